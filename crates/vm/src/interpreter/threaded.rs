//! Threaded code, which is how a run goes unless an observer wants every instruction.
//!
//! Each instruction holds the address of a handler. That runs it and jumps to the next one's, with the registers as
//! arguments. The jump is most of an instruction's time, so a handler also runs the instruction that follows, if both
//! are common. The second keeps its own handler, for jumps that land on it.
//!
//! A handler has only an instruction's quick path. For anything else it pauses before the instruction has had an
//! effect, and the loop runs that one. So a handler keeps nothing on the host's stack, and an optimising build makes
//! its last call a jump. In other builds, which `build.rs` tells apart, one handler with a `match` serves for all.
//! Nothing on a quick path may lend a local to a function that is not inlined; `run_threaded` checks the result.

use super::slow::{Link, Paused};
use super::{Registers, observed};
use crate::code::{Code, Linked};
use crate::value::Value;
use crate::{Interest, Machine, Observer, Pace};
use pcf_bytecode::{Instruction, Opcode, with_opcodes};

/// Four arguments are in registers under every calling convention.
pub(crate) type Handler = unsafe fn(*const Linked, *mut Value, *mut Link, &mut Machine) -> HostDepth;

/// An address on the host's stack, by which tests see that every handler has jumped.
pub(super) type HostDepth = usize;

/// No instruction's opcode.
const ALONE: u8 = u8::MAX;

/// Defines `pair`, with a handler for any of the first instructions followed by any of the second.
macro_rules! pairs {
    ([$($first:ident)*], $seconds:tt) => {
        fn pair(first: Instruction, second: Instruction) -> Option<Handler> {
            match first {
                $(Instruction::$first { .. } => pairs!(@after $first, second, $seconds),)*
                _ => None,
            }
        }
    };
    (@after $first:ident, $instruction:ident, [$($second:ident)*]) => {
        match $instruction {
            $(Instruction::$second { .. } => Some(run::<{ Opcode::$first as u8 }, { Opcode::$second as u8 }>),)*
            _ => None,
        }
    };
}

pairs!(
    [
        Move MovePair Number Constant Closure Construct Unpack Force
        Add Subtract Multiply Remainder AddSmall SubtractSmall MultiplySmall RemainderSmall ShiftRight LowBits
        JumpIfNonzero JumpIfLess JumpIfAtLeast JumpIfEqual JumpIfUnequal JumpIfAtLeastSmall JumpIfUnequalSmall
        JumpIfLessSmall JumpIfEqualSmall JumpUnlessSmall JumpUnlessConstant JumpUnlessMade Jump Loop Call TailCall
    ],
    [
        Move MovePair Number Constant Closure Construct Unpack Force
        Add Subtract Multiply Remainder AddSmall SubtractSmall MultiplySmall ShiftRight LowBits
        JumpIfNonzero JumpIfLess JumpIfAtLeast JumpIfEqual JumpIfUnequal JumpIfAtLeastSmall JumpIfUnequalSmall
        JumpUnlessConstant JumpUnlessMade Switch Jump Loop Call TailCall Apply TailApply Return
    ]
);

fn single(instruction: Instruction) -> Handler {
    macro_rules! by_opcode {
        ($($name:ident)*) => {
            match instruction {
                $(Instruction::$name { .. } => run::<{ Opcode::$name as u8 }, ALONE>,)*
            }
        };
    }
    with_opcodes!(by_opcode)
}

/// Whether runs with this observer go through handlers.
pub(super) const fn is_threaded<O: Observer>() -> bool {
    match O::INTEREST {
        Interest::Nothing => true,
        Interest::Events => cfg!(tail_calls),
        Interest::Instructions => false,
    }
}

/// Whether an instruction always goes to its target.
const fn leads_to_target(opcode: u8) -> bool {
    use Opcode::{Call, Jump, Loop, TailCall};
    opcode == Jump as u8 || opcode == Loop as u8 || opcode == Call as u8 || opcode == TailCall as u8
}

/// Gives each instruction a handler of its own, once all have their tolls.
pub(super) fn thread<O: Observer>(code: &Code) {
    if const { !cfg!(tail_calls) || !is_threaded::<O>() } {
        return;
    }
    let is_watched = |linked: &Linked| O::INTEREST != Interest::Nothing && observed::is_eventful(linked);
    for (position, linked) in code.instructions.iter().enumerate() {
        let Linked { instruction, target, .. } = *linked;
        if const { matches!(O::INTEREST, Interest::Events) } && is_watched(linked) {
            linked.handler.set(observed::handler::<O>(instruction));
            continue;
        }
        let next = if leads_to_target(instruction.opcode()) { code.position_at(target.cast()) } else { position + 1 };
        let second = code.instructions.get(next).filter(|second| !is_watched(second));
        let both = second.and_then(|second| pair(instruction, second.instruction));
        linked.handler.set(both.unwrap_or_else(|| single(instruction)));
    }
}

/// The handler for the instruction with one opcode, and for the one that follows it unless that is [`ALONE`].
unsafe fn run<const FIRST: u8, const SECOND: u8>(
    pc: *const Linked,
    fp: *mut Value,
    links: *mut Link,
    machine: &mut Machine,
) -> HostDepth {
    let mut nobody = ();
    let mut registers = Registers::at(Paused { pc, fp, links }, machine, &mut nobody, Pace::Quick);
    if registers.execute::<FIRST>().is_err() {
        return pause(pc, fp, links, machine);
    }
    let is_at_second = leads_to_target(FIRST) || !registers.has_jumped;
    let Paused { pc, fp, links } = registers.paused();
    if SECOND == ALONE || !is_at_second {
        return (*pc).handler.get()(pc, fp, links, machine);
    }
    if registers.execute::<SECOND>().is_err() {
        return pause(pc, fp, links, machine);
    }
    let Paused { pc, fp, links } = registers.paused();
    (*pc).handler.get()(pc, fp, links, machine)
}

/// The handler for every instruction, where calls do not become jumps. It pauses after each slice, which matters in a
/// browser: there a busy function is optimised only for its next call.
pub(crate) unsafe fn run_any(pc: *const Linked, fp: *mut Value, links: *mut Link, machine: &mut Machine) -> HostDepth {
    let mut nobody = ();
    let mut registers = Registers::at(Paused { pc, fp, links }, machine, &mut nobody, Pace::Quick);
    while registers.execute_next().is_ok() {}
    let Paused { pc, fp, links } = registers.paused();
    pause(pc, fp, links, machine)
}

/// Hands an instruction to the loop.
#[cold]
#[inline(never)]
pub(super) unsafe fn pause(pc: *const Linked, fp: *mut Value, links: *mut Link, machine: &mut Machine) -> HostDepth {
    let paused = Paused { pc, fp, links };
    machine.paused = paused;
    (&raw const paused).addr()
}

impl<O: Observer> Registers<'_, O> {
    /// Runs handlers until one pauses.
    #[inline(always)]
    pub(super) unsafe fn run_threaded(&mut self) {
        self.machine.observer = std::ptr::from_mut(self.observer).cast();
        let depth = (*self.pc).handler.get()(self.pc, self.fp, self.links, self.machine);
        Paused { pc: self.pc, fp: self.fp, links: self.links } = self.machine.paused;
        if cfg!(tail_calls) {
            debug_assert_eq!(depth, pause(self.pc, self.fp, self.links, self.machine), "a handler has kept its frame");
        }
    }
}
