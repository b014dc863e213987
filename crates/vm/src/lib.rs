//! The machine: values, the heap and its collector, the interpreter, and the way back from values to terms.
//!
//! Internal to `pcf`; nothing here is a supported interface.
//!
//! The `unsafe` code rests on the verifier, for slots, jumps and arities, and on the rule in [`value`]: a value is
//! good until the next allocation. No safe public function reads through a value that its caller supplies.
#![deny(unsafe_code)]

#[allow(unsafe_code)]
mod arithmetic;
pub mod code;
#[allow(unsafe_code)]
mod engine;
mod fault;
#[allow(unsafe_code)]
mod heap;
#[allow(unsafe_code)]
pub mod info;
#[allow(unsafe_code)]
mod interpreter;
mod machine;
mod meter;
mod observer;
#[allow(unsafe_code)]
mod read_back;
pub mod routines;
#[allow(unsafe_code)]
mod runtime;
#[allow(unsafe_code)]
mod shown;
#[allow(unsafe_code)]
mod space;
#[allow(unsafe_code)]
mod strong;
#[allow(unsafe_code)]
pub mod value;

pub use engine::Engine;
pub use fault::{Cause, Fault, Sort};
pub use heap::{Nursery, Statistics};
pub use interpreter::Interpreter;
pub use machine::{Machine, Settings, StackUse};
pub use observer::{Declined, Entry, Interest, Observer, Pace, Step, Transfer};
pub use read_back::{Lines, evaluate};
pub use runtime::Roots;
pub use shown::{Callee, Glimpse, Shown, Sketch};
pub use space::{HUGE_PAGE, prefer_huge_pages};
pub use strong::{compare, normalize};
