//! The interpreter. Its registers are:
//!
//! - `pc`, the instruction being run;
//! - `fp`, slot 0 of the current frame on the value stack;
//! - `links`, the first free place on the control stack, where each unfinished call has left the `pc` to go on from.
//!
//! [`execute`] says once what each instruction does. It handles small numbers in line and leaves the rest to [`slow`].
//! It is inlined into the loop here, into the handlers of [`threaded`] code, and into those of [`observed`] events.
//!
//! # Safety
//! Every unsafe function here requires that the registers be those of a run of verified code. The verifier has
//! proved that every slot read is filled, every slot written is within the widest frame, every jump lands in its
//! function, and every function, constant and list exists. A poll sizes the next slice so that neither stack can
//! overflow within it. A tag is checked before any value is used as an address.
#![allow(unsafe_op_in_unsafe_fn)]

/// Runs a statement for the word of each of an object's fields, which count from 1. Objects are too short for a loop,
/// let alone `memcpy`, to pay, so the first few are written out. A closure might not be inlined, and what it borrowed
/// would keep a handler's frame alive.
macro_rules! each_field {
    ($word:ident in $fields:expr => $body:expr) => {
        each_field!($word in $fields => $body, written out for 1 2 3 4 5, then above 5)
    };
    ($word:ident in $fields:expr => $body:expr, written out for $($first:literal)*, then above $last:literal) => {
        'fields: {
            let fields = $fields as usize;
            $(
                if fields < $first {
                    break 'fields;
                }
                let $word: usize = $first;
                $body;
            )*
            let mut $word = fields;
            while $word > $last {
                std::hint::cold_path();
                $body;
                $word -= 1;
            }
        }
    };
}

mod control;
mod execute;
mod observed;
pub(crate) mod slow;
pub(crate) mod threaded;
mod tolls;

use crate::code::{HALT, Linked};
use crate::value::Value;
use crate::{Cause, Declined, Engine, Fault, Interest, Machine, Observer, Pace, Shown, Sort, Step};
use pcf_bytecode::{Instruction, MAX_ARITY, Opcode, Slot, with_opcodes};
use slow::{Link, Paused};
use std::sync::atomic::{AtomicU64, Ordering};
use tolls::Tolls;

pub struct Interpreter<O = ()> {
    machine: Machine,
    pub observer: O,
    /// No other has it. A machine may pass from one to another, and handlers are for one type of observer.
    number: u64,
    tolls: Tolls,
}

impl<O: Observer> Interpreter<O> {
    pub fn new(machine: Machine, observer: O) -> Self {
        static MADE: AtomicU64 = AtomicU64::new(0);
        Interpreter { machine, observer, number: MADE.fetch_add(1, Ordering::Relaxed), tolls: Tolls::default() }
    }

    pub fn into_parts(self) -> (Machine, O) {
        (self.machine, self.observer)
    }

    /// Once the last run is over: brings the observer's clock up to date. Gives, for each position whose instruction
    /// has a cost, how often that was begun.
    pub fn settle(&mut self) -> Vec<u64> {
        let Machine { code, stopped_at, .. } = &self.machine;
        self.observer.spend(self.tolls.unpaid(code, *stopped_at));
        self.tolls.runs(code, *stopped_at)
    }

    fn prepare(&mut self) {
        let code = &self.machine.code;
        if code.prepared_for.replace(Some(self.number)) != Some(self.number) {
            if O::INTEREST != Interest::Nothing {
                self.tolls = Tolls::place(code, O::cost);
            }
            threaded::thread::<O>(code);
        }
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
        self.prepare();
        let Interpreter { machine, observer, .. } = self;
        observer.start(arguments.len());
        let pc = machine.code.instructions.as_ptr().add(HALT - 1);
        let start = Paused { pc, fp: machine.stack.start, links: machine.links.start.cast() };
        let mut registers = Registers::at(start, machine, observer, Pace::Thorough);
        registers.set(0, Value::ZERO);
        for (argument, slot) in arguments.iter().zip(BASE..) {
            registers.set(slot, *argument);
        }
        let started = if arguments.is_empty() {
            registers.run_thunk(callee, Some(BASE))
        } else {
            registers.apply(callee, arguments.len() as u8, Some(BASE))
        };
        if started.is_ok() {
            registers.run();
        }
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
    machine: &'r mut Machine,
    observer: &'r mut O,
    pace: Pace,
    /// Whether `pc` has gone anywhere but to the next instruction. A handler for two instructions asks.
    has_jumped: bool,
}

/// The run is over, with the machine's fault or else with a result. At a quick pace, only the quick path is.
struct Over;

type Flow = Result<(), Over>;

impl<'r, O: Observer> Registers<'r, O> {
    #[inline(always)]
    unsafe fn at(Paused { pc, fp, links }: Paused, machine: &'r mut Machine, observer: &'r mut O, pace: Pace) -> Self {
        Registers { pc, fp, links, machine, observer, pace, has_jumped: false }
    }

    #[inline(always)]
    unsafe fn run(&mut self) {
        loop {
            if const { threaded::is_threaded::<O>() } {
                self.run_threaded();
            } else if self.announce().is_err() {
                return;
            }
            if self.execute_next().is_err() {
                return;
            }
        }
    }

    #[inline(always)]
    unsafe fn execute_next(&mut self) -> Flow {
        macro_rules! by_opcode {
            ($($name:ident)*) => {
                match (*self.pc).instruction {
                    $(Instruction::$name { .. } => self.execute::<{ Opcode::$name as u8 }>(),)*
                }
            };
        }
        with_opcodes!(by_opcode)
    }

    /// Tells the observer of the next instruction, where no handler has.
    #[inline(always)]
    unsafe fn announce(&mut self) -> Flow {
        self.pay_toll();
        let answer = self.observer.instruction(Step { machine: self.machine, paused: self.paused() });
        self.heed(answer)
    }

    #[inline(always)]
    unsafe fn pay_toll(&mut self) {
        let Linked { toll, passes, .. } = &*self.pc;
        passes.set(passes.get().wrapping_add(1));
        self.observer.spend(toll.get().into());
    }

    /// An instruction must have had no effect before it tells the observer, since a handler gives up here.
    #[inline(always)]
    fn heed<R>(&mut self, answer: Result<R, Declined>) -> Result<R, Over> {
        let Ok(answer) = answer else {
            std::hint::cold_path();
            return self.outside(|paused, machine| Err(paused.fail(machine, Cause::Stopped)));
        };
        Ok(answer)
    }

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
    fn go_to(&mut self, pc: *const Linked) {
        self.pc = pc;
        self.has_jumped = true;
    }

    /// Goes to the run-time system. The instruction must have had no effect yet, since a handler gives up here.
    #[inline(always)]
    fn outside<R>(&mut self, work: impl FnOnce(Paused, &mut Machine) -> Result<R, Over>) -> Result<R, Over> {
        if self.pace == Pace::Thorough { work(self.paused(), self.machine) } else { Err(Over) }
    }

    #[inline(always)]
    fn fail(&mut self, cause: Cause) -> Flow {
        self.outside(|paused, machine| Err(paused.fail(machine, cause)))
    }

    #[inline(always)]
    unsafe fn mismatch(&mut self, wanted: Sort, found: Value) -> Flow {
        self.outside(|paused, machine| Err(paused.fail(machine, Cause::mismatch(wanted, found))))
    }

    #[inline(always)]
    fn count_step(&mut self) -> Flow {
        if self.machine.meter.slice > 0 {
            self.machine.meter.slice -= 1;
        } else {
            // The stacks may move.
            Paused { fp: self.fp, links: self.links, .. } = self.outside(Paused::overdraw)?;
        }
        Ok(())
    }
}

// A step is made only from the registers of a run, and cannot outlive its event.
impl<'m> Step<'m> {
    /// Of the next instruction.
    #[inline(always)]
    pub fn position(&self) -> usize {
        // SAFETY: the registers point to an instruction.
        unsafe { (*self.paused.pc).position as usize }
    }

    /// The slots that hold values.
    #[inline(always)]
    pub fn height(&self) -> u32 {
        // SAFETY: every instruction has a frame.
        unsafe { self.code().frames.get_unchecked(self.position()).height }
    }

    pub fn slots(&self) -> &'m [Shown<'m>] {
        // SAFETY: the verifier has proved the slots below the height filled.
        unsafe { std::slice::from_raw_parts(self.paused.fp.cast(), self.height() as usize) }
    }
}
