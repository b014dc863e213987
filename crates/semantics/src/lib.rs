//! The textbook rules, written to be read. This crate shares no code with the compiler and the VM, so it can judge
//! them.
//!
//! Internal to `pcf`; nothing here is a supported interface.
#![forbid(unsafe_code)]

pub mod church;
pub mod derive;
pub mod evaluate;
pub mod facts;
pub mod fold;
pub mod machine;
mod matching;
mod notation;
pub mod reduce;
pub mod ski;
pub mod value;
mod view;

pub use view::View;

use pcf_syntax::{Budget, Exhausted, Grown, Kind, Operator, Term, natural};

/// Why a term has no value, or was not followed until it had one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    DivisionByZero,
    Stuck,
    NeedsItself,
    NoMatch,
    /// The next term is more than a view of each step can show.
    TooLarge,
    Exhausted(Exhausted),
}

impl Failure {
    pub fn describe(self) -> String {
        match self {
            Failure::DivisionByZero => "division by zero".to_owned(),
            Failure::Stuck => "stuck".to_owned(),
            Failure::NeedsItself => "a value needs itself".to_owned(),
            Failure::NoMatch => "no pattern matches the value".to_owned(),
            Failure::TooLarge => "the next term is too large to show".to_owned(),
            Failure::Exhausted(exhausted) => exhausted.diagnostic().title,
        }
    }
}

impl From<Exhausted> for Failure {
    fn from(exhausted: Exhausted) -> Failure {
        Failure::Exhausted(exhausted)
    }
}

/// The δ-rule, which every semantics here shares.
fn compute(operator: Operator, lhs: &Kind, rhs: &Kind, budget: &Budget) -> Result<Term, Failure> {
    let (Kind::Nat(lhs), Kind::Nat(rhs)) = (lhs, rhs) else { return Err(Failure::Stuck) };
    if operator.bytes_needed(lhs, rhs) > budget.memory {
        return Err(Exhausted::Memory(Grown::Numbers).into());
    }
    let result = operator.apply(lhs, rhs, budget)?.ok_or(Failure::DivisionByZero)?;
    Ok(result.into())
}

/// The line that `print` writes, without its end.
fn line(text: &str, operand: &Kind) -> Result<String, Failure> {
    if let Kind::Nat(n) = operand { Ok(format!("{text}{n}")) } else { Err(Failure::Stuck) }
}

/// The memory in a literal's digits.
fn digit_bytes(literal: &Kind) -> usize {
    if let Kind::Nat(n) = literal { natural::bytes(n) } else { 0 }
}

/// A view that prints each step stops at longer numbers. These have some 150,000 digits.
const LONGEST_SHOWN_BYTES: usize = 64_000;
