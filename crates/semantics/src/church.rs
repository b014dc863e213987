//! Reads numbers, Booleans and lists out of normal forms.

use pcf_syntax::{Kind, Natural, Term, deep};

/// What a normal form encodes.
pub enum Decoded<'t> {
    Natural(Natural),
    Boolean(bool),
    List(Elements<'t>),
    /// An element of a list that encodes nothing.
    Term(&'t Term),
}

pub struct Elements<'t>(Vec<Decoded<'t>>);

impl<'t> Elements<'t> {
    pub fn drain(&mut self) -> impl Iterator<Item = Decoded<'t>> {
        self.0.drain(..)
    }
}

/// Lists can be nested as deeply as a normal form can.
impl Drop for Elements<'_> {
    fn drop(&mut self) {
        deep(|| self.0.clear());
    }
}

/// Where a number is asked for, `λs. s` is 1 too. It is what `n m` gives for m⁰.
pub fn natural_up_to_eta(term: &Term) -> Option<Decoded<'_>> {
    let is_identity = matches!(term.kind(), Kind::Fun(_, body) if is_variable(body, 0));
    if is_identity { Some(Decoded::Natural(Natural::ONE)) } else { natural(term) }
}

/// `λs z. s (… (s z))`, or a number of PCF.
fn natural(term: &Term) -> Option<Decoded<'_>> {
    if let Kind::Nat(n) = term.kind() {
        return Some(Decoded::Natural(n.clone()));
    }
    Some(Decoded::Natural(numeral(term)?.into()))
}

/// The n of `λs z. sⁿ z`.
pub fn numeral(term: &Term) -> Option<u64> {
    let mut rest = under_two(term)?;
    let mut count = 0;
    while let Kind::App(function, argument) = rest.kind()
        && is_variable(function, 1)
    {
        rest = argument;
        count += 1;
    }
    is_variable(rest, 0).then_some(count)
}

/// `λt f. t` or `λt f. f`, or a Boolean of PCF.
pub fn boolean(term: &Term) -> Option<Decoded<'_>> {
    if let Kind::Bool(holds) = term.kind() {
        return Some(Decoded::Boolean(*holds));
    }
    Some(Decoded::Boolean(chooser(term)?))
}

/// Whether a function of two arguments gives the first; `None` if it gives neither.
fn chooser(term: &Term) -> Option<bool> {
    match under_two(term)?.kind() {
        Kind::Var(1) => Some(true),
        Kind::Var(0) => Some(false),
        _ => None,
    }
}

/// A list as its own right fold, `λc n. c a (c b n)`, or as nested pairs, `λp. p a (λp. p b nil)`.
///
/// `0`, `false` and `nil` are one term. Among `true`s it is read as `false`, among lists as `[]`, and otherwise as `0`.
pub fn list(term: &Term) -> Option<Decoded<'_>> {
    type Decoder = fn(&Term) -> Option<Decoded<'_>>;
    let elements = as_fold(term).or_else(|| as_pairs(term))?;
    if elements.iter().any(|element| element.reach() > 0) {
        return None;
    }
    let mixed: Decoder = |element| natural(element).or_else(|| boolean(element)).or(Some(Decoded::Term(element)));
    let all_by = |decode: Decoder| deep(|| elements.iter().map(|element| decode(element)).collect());
    let decoded = [natural, boolean, list, mixed].into_iter().find_map(all_by)?;
    Some(Decoded::List(Elements(decoded)))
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
        if chooser(rest) == Some(false) || chooser(body) == Some(true) {
            return Some(elements);
        }
        let (head, tail) = applied_to_two(body, 0)?;
        elements.push(head);
        rest = tail;
    }
    None
}

/// The body of `λa b. body`.
fn under_two(term: &Term) -> Option<&Term> {
    let Kind::Fun(_, inner) = term.kind() else { return None };
    let Kind::Fun(_, body) = inner.kind() else { return None };
    Some(body)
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
