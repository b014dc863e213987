//! The terms that are proofs.

use pcf_syntax::{Arm, Binder, Diagnostic, Kind, Notation, Pattern, Program, Term, deep, grouped};
use std::sync::Arc;

/// Of a term that is written out for its proof.
const MOST_NODES: u32 = 100_000;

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
