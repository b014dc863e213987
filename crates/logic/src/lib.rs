//! Propositional logic: natural deduction, and the programs that its proofs are.
//!
//! Internal to `pcf`; nothing here is a supported interface.
#![forbid(unsafe_code)]

mod deduction;
mod formula;
mod from_term;
mod unshare;

pub use from_term::deduce;
pub use unshare::unshared;
