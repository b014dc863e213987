//! `Γ ⊢ M : σ`, and the same tree without its terms: a proof of σ, by Curry and Howard.
//!
//! There is one rule for each form of term, so the tree has the term's shape. Inference supplies the types.

use super::{Derivation, Room, Tree, rule_of};
use pcf_syntax::{
    Arm, Binder, Casing, Connectives, Diagnostic, Kind, Name, Notation, Pattern, Printer, Program, Selector, Term,
    Test, Typing, deep, grouped,
};
use std::sync::Arc;

/// Of a term in a judgment, and of the variables in its context.
const LONGEST_TERM: usize = 300;
const MOST_VARIABLES: usize = 20;
/// Of a term in a crowded tree.
const MOST_NODES_SHOWN: u32 = 1_000;
/// Of a term that is written out for its proof.
const MOST_NODES: u32 = 100_000;

/// For an ill-typed term, the tree as far as inference got, with `✗` on the rule that fails.
pub fn typing(printer: Printer, term: &Term, types: &Typing, room: &mut Room) -> Derivation {
    let tree = Builder::new(View::Typing(printer.annotated()), types, room).tree(term, 0);
    let mut notes = Vec::new();
    if types.failed.is_some() {
        notes.push("The rule marked ✗ does not apply, so what is below it has no type.".to_owned());
    }
    room.finish(tree, notes)
}

/// The term must be [`unshared`].
pub fn proof(term: &Term, types: &Typing, room: &mut Room) -> Derivation {
    let tree = Builder::new(View::Proof, types, room).tree(term, 0);
    room.finish(tree, Vec::new())
}

/// A term of the simply typed fragment with its top-level names written out, each copy to have types of its own.
pub fn unshared(program: &Program, term: &Term) -> Result<Term, Diagnostic> {
    Copier { program, nodes: 0, depth: 0 }.copy(term)
}

struct Copier<'p> {
    program: &'p Program,
    nodes: u32,
    /// The top-level names that are being written out.
    depth: usize,
}

impl Copier<'_> {
    fn copy(&mut self, term: &Term) -> Result<Term, Diagnostic> {
        self.nodes += 1;
        if self.nodes > MOST_NODES {
            let title = format!("written out, this term has more than {} nodes", grouped(MOST_NODES));
            return Err(Diagnostic::error(title).hint("prove its parts one by one"));
        }
        let mut copy = Term::new(deep(|| self.copy_kind(term))?, term.span());
        for annotation in term.ascriptions() {
            copy = copy.ascribe(annotation.clone());
        }
        Ok(copy)
    }

    fn copy_kind(&mut self, term: &Term) -> Result<Kind, Diagnostic> {
        match term.kind() {
            Kind::Global(_, name) if self.program.looks_ahead && self.depth > self.program.items.len() => {
                Err(Diagnostic::error(format!("`{name}` is recursive, so it proves nothing"))
                    .at(term.span(), "this needs itself")
                    .hint("`--as typing` derives the type of any term"))
            }
            Kind::Construct(constructor, fields) if is_connective(constructor.notation()) => {
                let fields = fields.iter().map(|field| self.copy(field)).collect::<Result<_, _>>()?;
                Ok(Kind::Construct(constructor.clone(), fields))
            }
            Kind::Case(casing, subject, arms) if arms.iter().all(|arm| is_logical(&arm.pattern)) => {
                let subject = self.copy(subject)?;
                Ok(Kind::Case(*casing, subject, arms.iter().map(|arm| self.copy_arm(arm)).collect::<Result<_, _>>()?))
            }
            Kind::Global(item, _) => {
                self.depth += 1;
                let copy = self.copy(&self.program.items[*item as usize].term)?;
                self.depth -= 1;
                Ok(copy.kind().clone())
            }
            Kind::Var(_) | Kind::Free(_) => Ok(term.kind().clone()),
            Kind::App(function, argument) => Ok(Kind::App(self.copy(function)?, self.copy(argument)?)),
            Kind::Fun(binder, body) => Ok(Kind::Fun(Arc::new(Binder::clone(binder)), self.copy(body)?)),
            Kind::Nat(_)
            | Kind::Bool(_)
            | Kind::Primitive(_)
            | Kind::Fix(..)
            | Kind::Let(..)
            | Kind::Binary(..)
            | Kind::Construct(..)
            | Kind::Case(..)
            | Kind::Print(..)
            | Kind::If(..) => {
                Err(Diagnostic::error("only variables, functions, applications, pairs and sums are proofs")
                    .at(term.span(), "this is outside the simply typed λ-calculus")
                    .hint("`--as typing` derives the type of any term"))
            }
        }
    }

    fn copy_arm(&mut self, Arm { pattern, body }: &Arm) -> Result<Arm, Diagnostic> {
        let binders = pattern.binders.iter().map(|binder| Arc::new(Binder::clone(binder))).collect();
        Ok(Arm { pattern: Arc::new(Pattern { binders, ..Pattern::clone(pattern) }), body: self.copy(body)? })
    }
}

fn is_connective(notation: Notation) -> bool {
    matches!(notation, Notation::Tuple | Notation::Sum)
}

fn is_logical(pattern: &Pattern) -> bool {
    pattern.nodes.iter().all(|node| match node {
        pcf_syntax::PatternNode::Construct(constructor) => is_connective(constructor.notation()),
        other => !other.is_test(),
    })
}

#[derive(Clone, Copy)]
enum View {
    Typing(Printer),
    Proof,
}

struct Assumption {
    name: Name,
    ty: String,
}

struct Builder<'t, 'b> {
    view: View,
    types: &'t Typing,
    /// The free variables, then the bound ones.
    context: Vec<Assumption>,
    room: &'t mut Room<'b>,
    has_failed: bool,
}

impl<'t, 'b> Builder<'t, 'b> {
    fn new(view: View, types: &'t Typing, room: &'t mut Room<'b>) -> Self {
        let mut builder = Builder { view, types, context: Vec::new(), room, has_failed: false };
        for (name, ty) in &types.context {
            builder.context.push(Assumption { name: name.clone(), ty: ty.spelled(builder.connectives()) });
        }
        builder
    }

    fn assume(&mut self, name: &Name, id: usize) {
        self.context.push(Assumption { name: name.clone(), ty: self.type_of(id) });
    }

    fn connectives(&self) -> Connectives {
        match self.view {
            View::Typing(_) => Connectives::OF_TYPES,
            View::Proof => Connectives { arrow: " ⇒ ", sum: " ∨ ", product: " ∧ ", unit: "⊤", void: "⊥" },
        }
    }

    fn type_of(&self, id: usize) -> String {
        self.types.types.get(&id).map_or("?".to_owned(), |ty| ty.spelled(self.connectives()))
    }

    fn tree(&mut self, term: &Term, height: usize) -> Tree {
        if !self.room.admits(height) {
            return Tree::cut();
        }
        let mut tree = match term.applied_primitive() {
            Some(primitive) => Tree::new(&format!("T-{}", rule_of(primitive)), self.judgment(term)),
            None => Tree::new(self.rule(term.kind()), self.judgment(term)),
        };
        self.room.holds(&tree);
        for (child, binders) in term.written_scopes().skip(usize::from(term.applied_primitive().is_some())) {
            if self.has_failed {
                break;
            }
            let outer = self.context.len();
            for binder in binders {
                self.assume(&binder.name, binder.id());
            }
            tree.push(deep(|| self.tree(child, height + 1)));
            self.context.truncate(outer);
        }
        if self.types.failed == Some(term.id()) {
            self.has_failed = true;
            tree.rule += " ✗";
        }
        tree
    }

    fn rule(&self, kind: &Kind) -> &'static str {
        match (self.view, kind) {
            (View::Proof, Kind::Fun(..)) => "⇒i",
            (View::Proof, Kind::App(..)) => "⇒e",
            (View::Proof, Kind::Var(_) | Kind::Free(_)) => "ax",
            (View::Proof, Kind::Construct(constructor, fields)) => {
                match (constructor.notation(), constructor.index()) {
                    (Notation::Sum, 0) => "∨i₁",
                    (Notation::Sum, _) => "∨i₂",
                    _ if fields.is_empty() => "⊤i",
                    _ => "∧i",
                }
            }
            (View::Proof, Kind::Case(Casing::Selector(Selector::First), ..)) => "∧e₁",
            (View::Proof, Kind::Case(Casing::Selector(Selector::Second), ..)) => "∧e₂",
            (View::Proof, Kind::Case(_, _, arms)) => ["⊥e", "∧e", "∨e"][arms.len().min(2)],
            (_, Kind::Construct(..)) => "T-Con",
            (_, Kind::Case(Casing::Selector(_), ..)) => "T-Sel",
            (_, Kind::Case(..)) => "T-Case",
            (_, Kind::Print(..)) => "T-Print",
            (_, Kind::Var(_) | Kind::Free(_)) => "T-Var",
            (_, Kind::Global(..)) => "T-Def",
            (_, Kind::Nat(_)) => "T-Nat",
            (_, Kind::Bool(_)) => "T-Bool",
            (_, Kind::Primitive(_)) => "T-Prim",
            (_, Kind::Fun(..)) => "T-Abs",
            (_, Kind::App(..)) => "T-App",
            (_, Kind::Fix(..)) => "T-Fix",
            (_, Kind::Let(..)) => "T-Let",
            (_, Kind::Binary(..)) => "T-Op",
            (_, Kind::If(Test::Zero, ..)) => "T-Ifz",
            (_, Kind::If(Test::True, ..)) => "T-If",
        }
    }

    fn judgment(&self, term: &Term) -> String {
        let ty = self.type_of(term.id());
        let conclusion = match self.view {
            View::Proof => ty,
            View::Typing(_) if self.room.is_crowded() && term.size() > MOST_NODES_SHOWN => {
                format!("(a term of {} nodes) : {ty}", grouped(term.size()))
            }
            View::Typing(printer) => {
                let reached = &self.context[self.context.len() - term.reach() as usize..];
                let scope: Vec<Name> = reached.iter().map(|assumption| assumption.name.clone()).collect();
                format!("{} : {ty}", printer.sketch(&term.open(&scope), LONGEST_TERM))
            }
        };
        format!("{} ⊢ {conclusion}", self.assumptions().join(", ")).trim_start().to_owned()
    }

    /// The innermost assumptions. Where they have names, one that is shadowed is left out.
    fn assumptions(&self) -> Vec<String> {
        let first = self.context.len().saturating_sub(MOST_VARIABLES);
        let mut shown = if first > 0 { vec!["…".to_owned()] } else { Vec::new() };
        for (index, Assumption { name, ty }) in self.context.iter().enumerate().skip(first) {
            let is_shadowed = self.context[index + 1..].iter().any(|inner| inner.name == *name);
            match self.view {
                View::Proof => shown.push(ty.clone()),
                View::Typing(_) if is_shadowed => {}
                View::Typing(_) => shown.push(format!("{name} : {ty}")),
            }
        }
        shown
    }
}
