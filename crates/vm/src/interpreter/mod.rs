//! The interpreter. Its registers are:
//!
//! - `pc`, the instruction being run;
//! - `fp`, slot 0 of the current frame on the value stack;
//! - `links`, the first free place on the control stack, where each unfinished call has left the `pc` to go on from;
//! - `slice`, the steps left before the limits are looked at.
//!
//! Each instruction handles small numbers in line and leaves the rest to [`slow`]. Everything else is inlined into
//! one loop, so the registers stay in the processor's.
//!
//! # Safety
//! Every unsafe function here requires that the registers be those of a run of verified code. The verifier has
//! proved that every slot read is filled, every slot written is within the widest frame, every jump lands in its
//! function, and every function, constant and list exists. `poll` sizes each slice so that neither stack can
//! overflow within it. A tag is checked before any value is used as an address.
#![allow(unsafe_op_in_unsafe_fn)]

mod control;
pub(crate) mod dispatch;
mod execute;
mod slow;

use crate::code::{Code, HALT, Linked};
use crate::value::Value;
use crate::{Cause, Engine, Fault, Machine, Observer, Step, Transfer};
use pcf_bytecode::{MAX_ARITY, Slot};
use slow::{Link, Paused, position};

pub struct Interpreter<O = ()> {
    machine: Machine,
    pub observer: O,
}

impl<O> Interpreter<O> {
    pub fn new(machine: Machine, observer: O) -> Self {
        Interpreter { machine, observer }
    }

    pub fn into_parts(self) -> (Machine, O) {
        (self.machine, self.observer)
    }
}

// SAFETY: the result is read from the stack, where the collector keeps it good.
unsafe impl<O: Observer> Engine for Interpreter<O> {
    fn machine(&mut self) -> &mut Machine {
        &mut self.machine
    }

    /// The registers start as those of a frame that has only the arguments above slot 0, and that calls from the
    /// instruction before `Halt`.
    unsafe fn run(&mut self, callee: Value, arguments: &[Value]) -> Result<Value, Fault> {
        const BASE: Slot = 1;
        assert!(arguments.len() <= MAX_ARITY);
        let Interpreter { machine, observer } = self;
        // The machine keeps its code for longer than this call.
        let code = &*std::rc::Rc::as_ptr(&machine.code);
        let mut registers = Registers {
            pc: code.instructions.as_ptr().add(HALT - 1),
            fp: machine.stack.start,
            links: machine.links.start.cast(),
            slice: machine.meter.slice,
            machine,
            code,
            observer,
            is_to_resume: false,
        };
        registers.set(0, Value::ZERO);
        for (argument, slot) in arguments.iter().zip(BASE..) {
            registers.set(slot, *argument);
        }
        let started = if arguments.is_empty() {
            registers.run_thunk(callee, Some(BASE))
        } else {
            registers.apply(callee, arguments.len() as u8, Some(BASE))
        };
        if cfg!(target_family = "wasm") {
            registers.is_to_resume = started.is_ok();
            while registers.is_to_resume {
                registers = registers.resume();
            }
        } else if started.is_ok() {
            registers.run();
        }
        machine.meter.slice = registers.slice;
        match machine.fault.take() {
            Some(fault) => Err(fault),
            None => Ok(*machine.stack.start.add(BASE as usize)),
        }
    }
}

struct Registers<'r, O> {
    pc: *const Linked,
    fp: *mut Value,
    links: *mut Link,
    slice: i64,
    machine: &'r mut Machine,
    code: &'r Code,
    observer: &'r mut O,
    is_to_resume: bool,
}

/// The run is over, with the machine's fault or else with a result.
struct Over;

type Flow = Result<(), Over>;

impl<'r, O: Observer> Registers<'r, O> {
    #[inline(always)]
    unsafe fn get(&self, slot: Slot) -> Value {
        *self.fp.add(slot as usize)
    }

    #[inline(always)]
    unsafe fn set(&mut self, slot: Slot, value: Value) {
        *self.fp.add(slot as usize) = value;
    }

    /// Finishes an instruction by writing its result.
    #[inline(always)]
    unsafe fn store(&mut self, dst: Slot, value: Value) -> Flow {
        self.set(dst, value);
        self.pc = self.pc.add(1);
        Ok(())
    }

    #[inline(always)]
    fn paused(&self) -> Paused {
        Paused { pc: self.pc, fp: self.fp, links: self.links }
    }

    #[inline(always)]
    fn fail(&mut self, cause: Cause) -> Flow {
        Err(self.paused().fail(self.machine, cause))
    }

    /// Leaves the loop for the run-time system, which may spend fuel.
    #[inline(always)]
    fn outside<R>(&mut self, work: impl FnOnce(Paused, &mut Machine) -> Result<R, Over>) -> Result<R, Over> {
        self.machine.meter.slice = self.slice;
        let outcome = work(self.paused(), self.machine);
        self.slice = self.machine.meter.slice;
        outcome
    }

    #[inline(always)]
    fn count_step(&mut self) -> Flow {
        self.slice -= 1;
        if self.slice < 0 {
            // The stacks may have moved.
            let paused = self.outside(Paused::poll)?;
            self.fp = paused.fp;
            self.links = paused.links;
        }
        Ok(())
    }

    /// A browser optimises a busy function only for its next call. So there the loop is left after each slice, before
    /// an instruction that has had no effect yet, and entered again.
    #[inline(always)]
    fn pause_in_a_browser(&mut self) -> Flow {
        if cfg!(target_family = "wasm") && O::FUSES && self.slice <= 0 {
            self.count_step()?;
            self.slice += 1;
            self.is_to_resume = true;
            return Err(Over);
        }
        Ok(())
    }

    #[inline(never)]
    unsafe fn resume(self) -> Self {
        let mut registers = Registers { is_to_resume: false, ..self };
        registers.run();
        registers
    }

    /// The machine as an observer sees it. The step must not be kept past the event.
    #[inline(always)]
    unsafe fn step(&self) -> Step<'r> {
        let code = self.code;
        let paused = self.paused();
        let stack_bytes = paused.stack_bytes(self.machine);
        let depth = paused.depth(self.machine);
        Step { code, position: position(code, self.pc), stack_bytes, depth, frame: self.fp }
    }

    #[inline(always)]
    unsafe fn entered(&mut self, function: u32, how: Transfer) -> Flow {
        if self.observer.enter(function, how, self.step()) { Ok(()) } else { self.fail(Cause::Stopped) }
    }
}

impl Step<'_> {
    #[inline(always)]
    pub(crate) fn slot(&self, slot: Slot) -> Value {
        assert!(slot < self.height());
        // SAFETY: a step is made only by `Registers::step`, for the frame at its position, and cannot outlive the
        // event.
        unsafe { *self.frame.add(slot as usize) }
    }
}
