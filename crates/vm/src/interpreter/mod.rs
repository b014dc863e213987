//! The interpreter. Its registers are:
//!
//! - `pc`, the instruction being run;
//! - `fp`, slot 0 of the current frame on the value stack;
//! - `links`, the first free place on the control stack, where each unfinished call has left the `pc` to go on from.
//!
//! [`execute`] says once what each instruction does. It handles small numbers in line and leaves the rest to [`slow`].
//! It is inlined into the loop here, and into the handlers of [`threaded`] code.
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
pub(crate) mod slow;
pub(crate) mod threaded;

use crate::code::{Code, HALT, Linked};
use crate::value::{Stamp, Value};
use crate::{Cause, Engine, Entry, Fault, Machine, Observer, Shown, Sort, Step, Transfer};
use pcf_bytecode::{Instruction, MAX_ARITY, Opcode, Slot, with_opcodes};
use slow::{Link, Paused};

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
    code: &'r Code,
    observer: &'r mut O,
    pace: Pace,
    /// Whether `pc` has gone anywhere but to the next instruction. A handler for two instructions asks.
    has_jumped: bool,
}

/// How much of an instruction is done. It is a constant wherever the code is inlined.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Pace {
    /// Only what needs neither the run-time system nor a fault.
    Quick,
    Thorough,
}

/// The run is over, with the machine's fault or else with a result. At a quick pace, only the quick path is.
struct Over;

type Flow = Result<(), Over>;

impl<'r, O: Observer> Registers<'r, O> {
    #[inline(always)]
    unsafe fn at(Paused { pc, fp, links }: Paused, machine: &'r mut Machine, observer: &'r mut O, pace: Pace) -> Self {
        // The machine keeps its code for longer than any run.
        let code = &*std::rc::Rc::as_ptr(&machine.code);
        Registers { pc, fp, links, machine, code, observer, pace, has_jumped: false }
    }

    #[inline(always)]
    unsafe fn run(&mut self) {
        loop {
            if !O::WATCHES {
                self.run_threaded();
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
        if self.pace == Pace::Quick { Err(Over) } else { work(self.paused(), self.machine) }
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

    /// An entry without a closure from the instruction at `site`. The frame must hold so many arguments.
    #[inline(always)]
    unsafe fn entry(&self, function: u32, how: Transfer, site: *const Linked, count: u8) -> Entry<'r> {
        std::hint::assert_unchecked(!self.fp.is_null());
        let arguments = std::slice::from_raw_parts(self.fp.cast(), count.into());
        Entry {
            function,
            is_thunk: false,
            how,
            site: (*site).position,
            callee: None,
            stamp: Stamp::default(),
            arguments,
        }
    }

    #[inline(always)]
    fn entered(&mut self, entry: Entry) -> Flow {
        let (observer, step) = self.observed();
        if observer.enter(entry, step) { Ok(()) } else { self.fail(Cause::Stopped) }
    }

    /// The observer, and the machine as it sees it.
    #[inline(always)]
    fn observed(&mut self) -> (&mut O, Step<'_>) {
        let paused = self.paused();
        (self.observer, Step { machine: self.machine, paused })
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
