//! The textbook rules, written to be read. This crate knows only `syntax`, so it can judge the compiler and the VM.
//!
//! Internal to `pcf`; nothing here is a supported interface.
#![forbid(unsafe_code)]

pub mod church;
pub mod derive;
pub mod evaluate;
pub mod machine;
mod notation;
pub mod reduce;
pub mod ski;
pub mod value;

use pcf_syntax::{Kind, Operator, Term};

/// Why a term has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    DivisionByZero,
    Stuck,
    NeedsItself,
    OutOfFuel,
}

impl Failure {
    pub fn describe(self) -> &'static str {
        ["division by zero", "stuck", "a value needs itself", "out of fuel"][self as usize]
    }
}

/// The δ-rule, which every semantics here shares.
fn compute(operator: Operator, lhs: &Kind, rhs: &Kind) -> Result<Term, Failure> {
    let (Kind::Nat(lhs), Kind::Nat(rhs)) = (lhs, rhs) else { return Err(Failure::Stuck) };
    operator.apply(lhs, rhs).map(Term::from).ok_or(Failure::DivisionByZero)
}

/// Long numbers cost extra fuel, so that a budget stops repeated squaring too.
fn arithmetic_fuel(operand: &Kind) -> u64 {
    if let Kind::Nat(n) = operand { n.as_words().len() as u64 / 4 } else { 0 }
}

/// A view that prints each step stops at numbers that cost more than this, which have some 150,000 digits.
const MOST_FUEL_FOR_ONE_STEP: u64 = 2_000;
