//! `Γ ⊢ M : σ`, and the same tree without its terms: a proof of σ, by Curry and Howard.
//!
//! There is one rule for each form of term, so the tree has the term's shape. Inference supplies the types.

use super::{Derivation, MOST_JUDGMENTS, TALLEST, Tree};
use pcf_syntax::markup::clip;
use pcf_syntax::{Binder, Diagnostic, Kind, Name, Printer, Program, Term, Test, Typing, deep, grouped};
use std::sync::Arc;

/// Of a term in a judgment, and of the variables in its context.
const LONGEST_TERM: usize = 300;
const MOST_VARIABLES: usize = 20;

/// For an ill-typed term, the tree as far as inference got, with `✗` on the rule that fails.
pub fn typing(printer: Printer, term: &Term, types: &Typing) -> Derivation {
    let tree = Builder::new(Some(printer.annotated()), term, types).tree(term, 0);
    Derivation::new(
        tree,
        types
            .failed
            .map(|_| "The rule marked ✗ does not apply, so what is below it has no type.".to_owned())
            .into_iter()
            .collect(),
    )
}

/// The term must be [`unshared`].
pub fn proof(term: &Term, types: &Typing) -> Derivation {
    Derivation::new(Builder::new(None, term, types).tree(term, 0), Vec::new())
}

/// A term of the simply typed fragment with its top-level names written out, each copy to have types of its own.
pub fn unshared(program: &Program, term: &Term) -> Result<Term, Diagnostic> {
    const MOST_NODES: u32 = 100_000;
    fn copy(program: &Program, term: &Term, room: &mut u32) -> Result<Term, Diagnostic> {
        let too_large = || {
            Diagnostic::error(format!("written out, this term has more than {} nodes", grouped(MOST_NODES)))
                .hint("prove its parts one by one")
        };
        *room = room.checked_sub(1).ok_or_else(too_large)?;
        let kind = deep(|| match term.kind() {
            Kind::Global(item, _) => {
                copy(program, &program.items[*item as usize].term, room).map(|term| term.kind().clone())
            }
            Kind::Var(_) | Kind::Free(_) => Ok(term.kind().clone()),
            Kind::App(function, argument) => {
                Ok(Kind::App(copy(program, function, room)?, copy(program, argument, room)?))
            }
            Kind::Fun(binder, body) => {
                let binder =
                    Binder { name: binder.name.clone(), span: binder.span, annotation: binder.annotation.clone() };
                Ok(Kind::Fun(Arc::new(binder), copy(program, body, room)?))
            }
            _ => Err(Diagnostic::error("only variables, functions and applications are proofs")
                .at(term.span(), "this is outside the simply typed λ-calculus")
                .hint("`--as typing` derives the type of any term")),
        })?;
        Ok(term.ascriptions().iter().cloned().fold(Term::new(kind, term.span()), Term::ascribe))
    }
    copy(program, term, &mut { MOST_NODES })
}

struct Builder<'t> {
    /// `None` for a proof, which shows no terms.
    printer: Option<Printer>,
    types: &'t Typing,
    /// The free variables, then the bound ones.
    context: Vec<(Name, String)>,
    room: usize,
    has_failed: bool,
}

impl<'t> Builder<'t> {
    fn new(printer: Option<Printer>, term: &Term, types: &'t Typing) -> Self {
        let mut builder = Builder { printer, types, context: Vec::new(), room: MOST_JUDGMENTS, has_failed: false };
        for (part, _) in term.subterms() {
            if let Kind::Free(name) = part.kind()
                && builder.context.len() < MOST_VARIABLES
                && builder.context.iter().all(|known| known.0 != *name)
            {
                builder.context.push((name.clone(), builder.type_of(part.id())));
            }
        }
        builder
    }

    fn type_of(&self, id: usize) -> String {
        self.types
            .types
            .get(&id)
            .map_or("?".to_owned(), |ty| ty.spelled(if self.printer.is_some() { " -> " } else { " ⇒ " }))
    }

    fn tree(&mut self, term: &Term, height: usize) -> Tree {
        if self.room == 0 || height == TALLEST {
            return Tree::cut();
        }
        self.room -= 1;
        let mut tree =
            Tree { rule: self.rule(term.kind()).to_owned(), conclusion: self.judgment(term), premises: Vec::new() };
        for (child, binders) in term.kind().children() {
            let bound = term
                .kind()
                .binder()
                .filter(|_| binders > 0)
                .map(|binder| (binder.name.clone(), self.type_of(binder.id())));
            let outer = self.context.len();
            self.context.extend(bound);
            if !self.has_failed {
                tree.push(self.tree(child, height + 1));
            }
            self.context.truncate(outer);
        }
        if self.types.failed == Some(term.id()) {
            self.has_failed = true;
            tree.rule += " ✗";
        }
        tree
    }

    fn rule(&self, kind: &Kind) -> &'static str {
        match (kind, self.printer) {
            (Kind::Fun(..), None) => "⇒i",
            (Kind::App(..), None) => "⇒e",
            (_, None) => "ax",
            (Kind::Var(_) | Kind::Free(_), _) => "T-Var",
            (Kind::Global(..), _) => "T-Def",
            (Kind::Nat(_), _) => "T-Nat",
            (Kind::Bool(_), _) => "T-Bool",
            (Kind::Primitive(_), _) => "T-Prim",
            (Kind::Fun(..), _) => "T-Abs",
            (Kind::App(..), _) => "T-App",
            (Kind::Fix(..), _) => "T-Fix",
            (Kind::Let(..), _) => "T-Let",
            (Kind::Binary(..), _) => "T-Op",
            (Kind::If(Test::Zero, ..), _) => "T-Ifz",
            (Kind::If(Test::True, ..), _) => "T-If",
        }
    }

    fn judgment(&self, term: &Term) -> String {
        let context = &self.context;
        let ty = self.type_of(term.id());
        let is_visible = |index: &usize| {
            self.printer.is_none() || context[index + 1..].iter().all(|inner| inner.0 != context[*index].0)
        };
        let first = context.len().saturating_sub(MOST_VARIABLES);
        let entry = |index: usize| {
            if self.printer.is_some() {
                format!("{} : {}", context[index].0, context[index].1)
            } else {
                context[index].1.clone()
            }
        };
        let entries: Vec<String> = (first > 0)
            .then(|| "…".to_owned())
            .into_iter()
            .chain((first..context.len()).filter(is_visible).map(entry))
            .collect();
        let scope: Vec<Name> = context.iter().map(|entry| entry.0.clone()).collect();
        let subject =
            self.printer.map(|printer| format!("{} : ", clip(&printer.print(&term.open(&scope)), LONGEST_TERM)));
        format!("{} ⊢ {}{ty}", entries.join(", "), subject.unwrap_or_default()).trim_start().to_owned()
    }
}
