//! The machine's language: instructions, modules, the verifier, the file format and the disassembler.
//!
//! Internal to `pcf`. The file format is a supported interface; the types here are not.
#![forbid(unsafe_code)]

mod disassemble;
pub mod file;
mod flow;
mod instruction;
mod module;
mod verify;

pub use disassemble::{disassemble, show_instruction};
pub use flow::{Needed, Slots, TRACKED_SLOTS, overwritten, solve_backwards};
pub use instruction::{
    Arithmetic, Comparison, Instruction, OLDEST_REVISION, Opcode, Operand, REVISION, Right, Rule, Slot,
};
pub use module::{Constant, Function, FunctionKind, Held, MAX_ARITY, Module, Origin};
pub use verify::{Frame, Rejection, Verified, verify, verify_function};
