//! The machine: values, the heap and its collector, the interpreter, and the way back from values to terms.
//!
//! Internal to `pcf`; nothing here is a supported interface.
//!
//! `unsafe` is confined to `value`, `heap`, `interpreter` and `runtime`. It rests on the verifier, for slots, jumps
//! and arities, and on the collector, for the rule in [`value`]: a value is good until the next allocation.
#![deny(unsafe_code)]

pub mod code;
mod fault;
#[allow(unsafe_code)]
mod heap;
#[allow(unsafe_code)]
mod interpreter;
mod limits;
mod machine;
mod observer;
mod read_back;
pub mod routines;
#[allow(unsafe_code)]
mod runtime;
mod strong;
#[allow(unsafe_code)]
pub mod value;

pub use fault::{Cause, Fault, Grown, Sort};
pub use heap::{Allocator, Nursery, Statistics};
pub use interpreter::Interpreter;
pub use limits::{Limits, Progress};
pub use machine::{Engine, Machine};
pub use observer::{Glimpse, Observer, Step, Transfer};
pub use read_back::evaluate;
pub use runtime::Roots;
pub use strong::{Difference, compare, normalize};
