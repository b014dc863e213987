//! The handlers for instructions that an observer is told of. The rest keep the handlers of a plain run.
//!
//! An event is tried at up to three paces: briskly, quickly, and then thoroughly in the loop. What an observer needs
//! at an instruction changes only slowly, so one pass in a while settles which pace the next ones start at.

use super::Registers;
use super::slow::{Link, Paused};
use super::threaded::{Handler, HostDepth, pause};
use super::tolls::transfers;
use crate::code::Linked;
use crate::value::Value;
use crate::{Machine, Observer, Pace};
use pcf_bytecode::{Instruction, Opcode, with_opcodes};

const PASSES_BETWEEN_TRIALS: u64 = 64;

pub(super) fn is_eventful(linked: &Linked) -> bool {
    let allocates = matches!(linked.instruction, Instruction::Closure { .. } | Instruction::Construct { .. });
    allocates || transfers(linked.instruction) || linked.toll.get() > 0
}

pub(super) fn handler<O: Observer>(instruction: Instruction) -> Handler {
    macro_rules! by_opcode {
        ($($name:ident)*) => {
            match instruction {
                $(Instruction::$name { .. } => start_briskly::<O, { Opcode::$name as u8 }>,)*
            }
        };
    }
    with_opcodes!(by_opcode)
}

#[inline(always)]
unsafe fn registers<O: Observer>(paused: Paused, machine: &mut Machine, pace: Pace) -> Registers<'_, O> {
    let observer = &mut *machine.observer.cast::<O>();
    Registers::at(paused, machine, observer, pace)
}

unsafe fn start_briskly<O: Observer, const OPCODE: u8>(
    pc: *const Linked,
    fp: *mut Value,
    links: *mut Link,
    machine: &mut Machine,
) -> HostDepth {
    let mut registers = registers::<O>(Paused { pc, fp, links }, machine, Pace::Brisk);
    registers.pay_toll();
    if registers.execute::<OPCODE>().is_ok() {
        let Paused { pc, fp, links } = registers.paused();
        return (*pc).handler.get()(pc, fp, links, machine);
    }
    if (*pc).passes.get() % PASSES_BETWEEN_TRIALS == 1 {
        (*pc).handler.set(start_quickly::<O, OPCODE>);
    }
    go_on_quickly::<O, OPCODE>(pc, fp, links, machine)
}

unsafe fn start_quickly<O: Observer, const OPCODE: u8>(
    pc: *const Linked,
    fp: *mut Value,
    links: *mut Link,
    machine: &mut Machine,
) -> HostDepth {
    registers::<O>(Paused { pc, fp, links }, machine, Pace::Quick).pay_toll();
    if (*pc).passes.get().is_multiple_of(PASSES_BETWEEN_TRIALS) {
        std::hint::cold_path();
        (*pc).handler.set(start_briskly::<O, OPCODE>);
    }
    go_on_quickly::<O, OPCODE>(pc, fp, links, machine)
}

/// The toll has been paid.
#[inline(never)]
unsafe fn go_on_quickly<O: Observer, const OPCODE: u8>(
    pc: *const Linked,
    fp: *mut Value,
    links: *mut Link,
    machine: &mut Machine,
) -> HostDepth {
    let mut registers = registers::<O>(Paused { pc, fp, links }, machine, Pace::Quick);
    if registers.execute::<OPCODE>().is_err() {
        return pause(pc, fp, links, machine);
    }
    let Paused { pc, fp, links } = registers.paused();
    (*pc).handler.get()(pc, fp, links, machine)
}
