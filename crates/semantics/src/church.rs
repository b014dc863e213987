//! Reads numbers, Booleans and lists out of normal forms.

use pcf_syntax::{Kind, Term};

/// The body of `λa b. body`.
fn under_two(term: &Term) -> Option<&Term> {
    let Kind::Fun(_, inner) = term.kind() else { return None };
    if let Kind::Fun(_, body) = inner.kind() { Some(body) } else { None }
}

fn is_variable(term: &Term, index: u32) -> bool {
    matches!(term.kind(), Kind::Var(found) if *found == index)
}

/// The two arguments of `x a b`, where `x` has this index.
fn applied_to_two(term: &Term, index: u32) -> Option<(&Term, &Term)> {
    let Kind::App(partial, second) = term.kind() else { return None };
    let Kind::App(head, first) = partial.kind() else { return None };
    is_variable(head, index).then_some((first, second))
}

/// `λs z. s (… (s z))`
pub fn natural(term: &Term) -> Option<u64> {
    let mut rest = under_two(term)?;
    let mut count = 0;
    while let Kind::App(function, argument) = rest.kind() {
        rest = is_variable(function, 1).then_some(argument)?;
        count += 1;
    }
    is_variable(rest, 0).then_some(count)
}

/// `λt f. t` or `λt f. f`
pub fn boolean(term: &Term) -> Option<bool> {
    let body = under_two(term)?;
    [true, false].into_iter().find(|holds| is_variable(body, u32::from(*holds)))
}

/// A list as its own right fold, `λc n. c a (c b n)`, or as nested pairs, `λp. p a (λp. p b nil)`.
pub fn list(term: &Term) -> Option<Vec<&Term>> {
    as_fold(term).or_else(|| as_pairs(term)).filter(|elements| elements.iter().all(|element| element.reach() == 0))
}

fn as_fold(term: &Term) -> Option<Vec<&Term>> {
    let mut rest = under_two(term)?;
    let mut elements = Vec::new();
    while let Some((head, tail)) = applied_to_two(rest, 1) {
        elements.push(head);
        rest = tail;
    }
    is_variable(rest, 0).then_some(elements)
}

/// The empty list is `false` or `λx. true`.
fn as_pairs(mut rest: &Term) -> Option<Vec<&Term>> {
    let mut elements = Vec::new();
    while let Kind::Fun(_, body) = rest.kind() {
        if boolean(rest) == Some(false) || boolean(body) == Some(true) {
            return Some(elements);
        }
        let (head, tail) = applied_to_two(body, 0)?;
        elements.push(head);
        rest = tail;
    }
    None
}
