//! Normal and applicative order, which reduce under λ too.
//!
//! Both decide a test before they look at its branches, and neither unfolds a `fix` in the branches of a test that
//! stays undecided. Otherwise no recursive function would have a normal form. Those branches are *frozen*.

use super::choice::needed_path;
use super::redex::{Rules, contract_at};
use super::{End, State, is_head_normal};
use pcf_syntax::{Budget, Kind, Program, Term, deep, leaf};

pub struct Reduction<'p> {
    pub program: &'p Program,
    pub budget: &'p Budget,
    pub term: Option<Term>,
    pub contractum: Option<u32>,
    pub is_innermost: bool,
    pub rules: Rules,
}

/// Says whether a subterm is the one looked for, given whether it is frozen.
type Wanted<'w> = &'w dyn Fn(&Term, bool) -> bool;

impl Iterator for Reduction<'_> {
    type Item = State;

    fn next(&mut self) -> Option<State> {
        let term = self.term.take()?;
        // With no redex left, a subterm that is wrong is tried too, to learn what is wrong with it.
        let focus = self.first(&term, false, &|part, is_frozen| can_reduce(part, is_frozen, self.rules));
        let focus = focus.or_else(|| self.first(&term, false, &is_wrong));
        let contractum = std::mem::replace(&mut self.contractum, focus);
        let Some(position) = focus else { return Some(State { term, contractum, focus, next: Err(End::NormalForm) }) };
        let next = match contract_at(self.program, &term, position, self.budget) {
            Ok((rule, reduct)) => {
                self.term = Some(reduct);
                Ok(rule)
            }
            Err(failure) => Err(End::Failed(failure, term.subterm_at(position))),
        };
        Some(State { term, contractum, focus, next })
    }
}

impl Reduction<'_> {
    /// The position of the first wanted subterm, in this order.
    fn first(&self, term: &Term, is_frozen: bool, wanted: Wanted) -> Option<u32> {
        let is_wanted = wanted(term, is_frozen);
        if let Some(inside) = self.first_in_subject(term, is_frozen, wanted) {
            return Some(inside);
        }
        let is_test = is_test(term);
        let goes_before_its_parts = !self.is_innermost || is_test || matches!(term.kind(), Kind::Fix(..));
        if is_wanted && goes_before_its_parts {
            return Some(0);
        }
        let mut start = 1;
        for (index, (child, _)) in term.kind().children().enumerate() {
            let is_branch = is_test && index > 0;
            let is_searched =
                !is_branch && matches!(term.kind(), Kind::Case(..)) && (self.is_innermost || !is_head_normal(child));
            if !is_searched && let Some(inside) = deep(|| self.first(child, is_frozen || is_branch, wanted)) {
                return Some(start + inside);
            }
            start += child.size();
        }
        is_wanted.then_some(0)
    }

    /// What comes before a `case`: its whole subject in applicative order, else the part that a pattern waits for.
    fn first_in_subject(&self, case: &Term, is_frozen: bool, wanted: Wanted) -> Option<u32> {
        let Kind::Case(..) = case.kind() else { return None };
        let path = if self.is_innermost { vec![0] } else { needed_path(case)? };
        let (part, start) = case.follow(&path);
        Some(start + deep(|| self.first(part, is_frozen, wanted))?)
    }
}

/// The positions of all the redexes that are not kept folded.
pub fn redexes(term: &Term, rules: Rules) -> Vec<u32> {
    let mut found = Vec::new();
    let mut pending = vec![(term, 0, false)];
    while let Some((part, position, is_frozen)) = pending.pop() {
        if can_reduce(part, is_frozen, rules) {
            found.push(position);
        }
        let mut start = position + 1;
        for (index, (child, _)) in part.kind().children().enumerate() {
            pending.push((child, start, is_frozen || (is_test(part) && index > 0)));
            start += child.size();
        }
    }
    found.sort_unstable();
    found
}

fn is_test(term: &Term) -> bool {
    matches!(term.kind(), Kind::If(..) | Kind::Case(..))
}

fn can_reduce(term: &Term, is_frozen: bool, rules: Rules) -> bool {
    let stays_folded = is_frozen && matches!(term.kind(), Kind::Fix(..));
    !stays_folded && rules.apply_to(term)
}

/// Whether a term that is no redex has all its parts, so that it never will be one. A frozen one may never be needed.
fn is_wrong(term: &Term, is_frozen: bool) -> bool {
    let has_its_parts = match term.kind() {
        Kind::App(function, argument) if matches!(function.kind(), Kind::Primitive(_)) => is_head_normal(argument),
        Kind::App(part, _) | Kind::If(_, part, ..) => is_head_normal(part),
        Kind::Binary(_, lhs, rhs) => is_head_normal(lhs) && is_head_normal(rhs),
        Kind::Case(..) => needed_path(term).is_none(),
        leaf!() | Kind::Construct(..) | Kind::Print(..) | Kind::Fun(..) | Kind::Fix(..) | Kind::Let(..) => false,
    };
    has_its_parts && !is_frozen
}
