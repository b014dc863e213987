//! The native tier: verified bytecode to machine code, with Cranelift, as each function is first needed.
//!
//! It shares the heap, the collector and the slow paths with the interpreter. Return addresses are on a stack of its
//! own; a value that must outlive a call is put on the value stack, so the collector needs no stack maps.
//!
//! Internal to `pcf`; nothing here is a supported interface.

mod cost;
#[cfg_attr(all(unix, any(target_arch = "x86_64", target_arch = "aarch64")), path = "tier/mod.rs")]
#[cfg_attr(not(all(unix, any(target_arch = "x86_64", target_arch = "aarch64"))), path = "absent.rs")]
mod tier;

pub use cost::cost_in_steps;
pub use tier::{Available, Native, availability};
