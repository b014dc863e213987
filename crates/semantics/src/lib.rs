//! The textbook rules, written to be read. This crate knows only `syntax`, so it can judge the compiler and the VM.
//!
//! Internal to `pcf`; nothing here is a supported interface.
#![forbid(unsafe_code)]

pub mod church;
pub mod evaluate;
pub mod ski;
pub mod value;

/// Long numbers cost extra fuel, so that a budget stops repeated squaring too.
fn arithmetic_fuel(lhs: &pcf_syntax::Natural, rhs: &pcf_syntax::Natural) -> u64 {
    (lhs.as_words().len() + rhs.as_words().len()) as u64 / 8
}
