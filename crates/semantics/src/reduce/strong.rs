//! Normal and applicative order, which reduce under λ too.
//!
//! Both decide a test before they look at its branches, and neither unfolds a `fix` in the branches of a test that
//! stays undecided. Otherwise no recursive function would have a normal form.

use super::{End, State, contract, contract_at, is_redex, is_value};
use pcf_syntax::{Kind, Program, Term, deep};

pub struct Reduction<'p> {
    pub program: &'p Program,
    pub term: Option<Term>,
    pub is_innermost: bool,
}

impl Iterator for Reduction<'_> {
    type Item = State;

    fn next(&mut self) -> Option<State> {
        let term = self.term.take()?;
        let redex = self.first(&term, 0, false, &|term, is_frozen| {
            is_redex(term) && !(is_frozen && matches!(term.kind(), Kind::Fix(..)))
        });
        if let Some((rule, reduct)) = redex.and_then(|position| contract_at(self.program, &term, position).ok()) {
            self.term = Some(reduct);
            return Some(State { term, focus: redex, next: Ok(rule) });
        }
        let focus = self.first(&term, 0, false, &|term, is_frozen| !is_frozen && is_wrong(term));
        let failed = focus
            .map(|position| term.subterm_at(position))
            .and_then(|(part, scope)| Some(End::Failed(contract(self.program, part).err()?, part.open(&scope))));
        Some(State { term, focus, next: Err(failed.unwrap_or(End::NormalForm)) })
    }
}

impl Reduction<'_> {
    /// The position of the first subterm, in this order, that is `wanted`.
    fn first(&self, term: &Term, position: u32, is_frozen: bool, wanted: &impl Fn(&Term, bool) -> bool) -> Option<u32> {
        let here = wanted(term, is_frozen).then_some(position);
        let is_test = matches!(term.kind(), Kind::If(..));
        if here.is_some() && (!self.is_innermost || is_test || matches!(term.kind(), Kind::Fix(..))) {
            return here;
        }
        let mut start = position + 1;
        let mut children = term.kind().children().enumerate();
        let inside = children.find_map(|(index, (child, _))| {
            start += child.size();
            deep(|| self.first(child, start - child.size(), is_frozen || (is_test && index > 0), wanted))
        });
        inside.or(here)
    }
}

/// Whether a term that is no redex has all its parts, so that it never will be one.
fn is_wrong(term: &Term) -> bool {
    match term.kind() {
        Kind::App(function, argument) if matches!(function.kind(), Kind::Primitive(_)) => is_value(argument),
        Kind::App(part, _) | Kind::If(_, part, ..) => is_value(part),
        Kind::Binary(_, lhs, rhs) => is_value(lhs) && is_value(rhs),
        _ => false,
    }
}
