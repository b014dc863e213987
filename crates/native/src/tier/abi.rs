//! What generated code and Rust agree on: the units of code, the helpers, and the words that they share.

use pcf_bytecode::MAX_ARITY;
use pcf_vm::value::Value;
use std::ops::Range;
use std::sync::atomic::AtomicIsize;

/// The entry of a thunk that runs under another's update frame. The others are numbered by their arguments.
pub const BARE_ENTRY: usize = MAX_ARITY + 1;

/// Cranelift's time and memory grow faster than the code that it is given, so no unit is longer than this. The fast
/// version of a longer function stops here, and hands over to the general one.
pub const FAST_LENGTH: usize = 8 * PART_LENGTH;
const PART_LENGTH: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Version {
    /// Assumes small numbers. For a shared thunk, it also does the update.
    Fast,
    /// The same for a shared thunk that hands its update to the frame below.
    Bare,
    /// Takes over from the others when a number is not small. It comes in parts, which hand over to each other.
    General { part: u32 },
}

impl Version {
    /// The part of the general version that has this instruction.
    pub fn general_at(pc: usize) -> Version {
        Version::General { part: (pc / PART_LENGTH) as u32 }
    }

    /// The instructions that it has, of a function of so many.
    pub fn range(self, length: usize) -> Range<usize> {
        match self {
            Version::Fast | Version::Bare => 0..length.min(FAST_LENGTH),
            Version::General { part } => {
                let start = part as usize * PART_LENGTH;
                start..length.min(start + PART_LENGTH)
            }
        }
    }
}

/// What is compiled as one function of Cranelift's.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Unit {
    pub function: u32,
    pub version: Version,
}

/// A function of Rust's that generated code calls. Each takes the runtime, the top of the value stack, the stack
/// pointer and the instruction's position, and then its own operands.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Helper {
    Poll,
    Remember,
    Reserve,
    Arithmetic,
    Holds,
    Reduce,
    Fail,
    Resolve,
    General,
}

impl Helper {
    pub fn operands(self) -> usize {
        match self {
            Helper::Poll => 0,
            Helper::Remember | Helper::Reserve => 1,
            Helper::Fail | Helper::Resolve | Helper::General => 2,
            Helper::Arithmetic | Helper::Holds => 3,
            Helper::Reduce => 4,
        }
    }

    /// Whether it can be on a program's common path. The others are called through [`Stub::Aside`].
    pub fn may_be_hot(self) -> bool {
        matches!(self, Helper::Arithmetic | Helper::Holds | Helper::Reduce)
    }
}

/// For a helper that is called aside: the bytes saved, the position and up to two operands; then its result.
pub type Mailbox = [u64; 4];

/// Small generated functions that are not the code of any bytecode.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Stub {
    /// A [`FromHost`] for this many arguments.
    FromHost(usize),
    /// Stands in for this entry until it is compiled.
    Resolver(usize),
    /// Calls a helper and keeps every register, with the operands and the result in the mailbox. A rare path that
    /// goes through this leaves the register allocation of the common path alone.
    Aside(Helper),
}

/// Calls the first of an array of values with the others, in a frame that starts at the given place.
pub type FromHost = unsafe extern "C" fn(*const Value, *mut Value) -> u64;

/// Why generated code gives up.
#[derive(Clone, Copy)]
#[repr(u64)]
pub enum Failure {
    NotAFunction,
    NotABoolean,
    NeedsItself,
    NoMatch,
}

/// The least that the stack pointer less the frame may be before generated code must poll. One stack grows down and
/// the other up, so wherever they lie, that difference falls by just what they take together.
///
/// Another thread sets it to [`TICK`], so it is always read atomically.
pub type LeastGap = AtomicIsize;

/// More than any gap.
pub const TICK: isize = isize::MAX;

/// The things that generated code uses, by address.
#[derive(Clone, Copy)]
pub struct Addresses {
    pub runtime: usize,
    pub nursery: usize,
    pub slice: usize,
    pub least_gap: usize,
    pub mailbox: usize,
    pub helper: fn(Helper) -> *const u8,
}
