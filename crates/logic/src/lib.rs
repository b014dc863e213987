//! Propositional logic: natural deduction, the programs that its proofs are, proof search and countermodels.
//!
//! Internal to `pcf`; nothing here is a supported interface.
#![forbid(unsafe_code)]

mod check;
mod deduction;
mod formula;
mod from_term;
mod kripke;
mod parse;
mod rules;
mod search;
mod shorten;
mod to_term;
mod unshare;
mod verdict;

pub use deduction::Rule;
pub use formula::Formulas;
pub use from_term::deduce;
pub use parse::parse;
pub use unshare::unshared;
pub use verdict::{Countermodel, Failure, KripkeWorld, Logic, Question, Verdict};
