//! The machine's language: instructions, modules, the verifier, the file format and the disassembler.
//!
//! Internal to `pcf`. The file format is a supported interface; the types here are not.
#![forbid(unsafe_code)]

mod disassemble;
pub mod file;
mod instruction;
mod liveness;
mod module;
mod verify;

pub use disassemble::{disassemble, show_instruction};
pub use instruction::{Arithmetic, Comparison, Instruction, Opcode, Operand, REVISION, Right, Rule, Slot};
pub use module::{Constant, Function, FunctionKind, Held, MAX_ARITY, Module, Origin};
pub use verify::{Frame, Rejection, TRACKED_SLOTS, Verified, verify, verify_function};
