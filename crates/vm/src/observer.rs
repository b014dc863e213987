//! Watching a run. The interpreter is compiled once for each observer, so `()` costs nothing.

use crate::code::{Code, Linked};
use crate::interpreter::slow::Paused;
use crate::value::Stamp;
use crate::{Callee, Machine, Shown};
use pcf_bytecode::{Instruction, TRACKED_SLOTS};

/// What an observer wants to be told of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Interest {
    Nothing,
    /// Costs, calls, returns and allocations. The code between them runs as if nothing watched.
    Events,
    /// Those, and every instruction.
    Instructions,
}

/// How much of an instruction is done. It is a constant wherever the code is inlined.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pace {
    /// Only an event's simplest case, which needs the fewest registers.
    Brisk,
    /// Only what needs no call out of a handler.
    Quick,
    Thorough,
}

/// An observer's answer to an event. At a thorough pace it stops the run. At any other the event is told again,
/// more slowly, so the observer must have done nothing that it may not do twice.
pub struct Declined;

impl Pace {
    /// Comes before work that needs that pace.
    #[inline(always)]
    pub fn slow_to(self, needed: Pace) -> Result<(), Declined> {
        if (self as u8) < needed as u8 { Err(Declined) } else { Ok(()) }
    }
}

/// How a function or a thunk was entered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transfer {
    Call,
    /// In place of the function that was running.
    Tail,
    /// The running function starts over.
    Loop,
}

/// The start of a function or a thunk.
#[derive(Clone, Copy)]
pub struct Entry<'m> {
    /// For a loop it is not known.
    pub function: u32,
    pub is_thunk: bool,
    pub how: Transfer,
    pub(crate) site: &'m Linked,
    /// The closure or the thunk. A direct call has none, and a loop may not.
    pub callee: Option<Callee<'m>>,
    pub arguments: &'m [Shown<'m>],
}

impl Entry<'_> {
    /// The position of the instruction that led here.
    #[inline(always)]
    pub fn site(&self) -> u32 {
        self.site.position
    }

    /// That of the callee, or zeros.
    #[inline(always)]
    pub fn stamp(&self) -> Stamp {
        self.callee.map_or(Stamp::default(), Callee::stamp)
    }

    /// Whether the instruction says which function it enters.
    #[inline(always)]
    pub fn is_named(&self) -> bool {
        self.how == Transfer::Loop || self.callee.is_none()
    }
}

pub trait Observer {
    const INTEREST: Interest;

    /// What an instruction adds to the clock.
    fn cost(_instruction: Instruction) -> u8 {
        0
    }

    /// The clock goes on. It is up to date whenever a function is entered or left, or something is forced.
    #[inline(always)]
    fn spend(&mut self, _cost: u64) {}

    /// The host is about to apply something to so many arguments, or with none to force it.
    #[inline(always)]
    fn start(&mut self, _arguments: usize) {}

    /// Before each instruction, if that is its interest.
    #[inline(always)]
    fn instruction(&mut self, _step: Step) -> Result<(), Declined> {
        Ok(())
    }

    /// A function or a thunk is about to start, on stacks of so many bytes.
    #[inline(always)]
    fn enter(&mut self, _entry: Entry, _stack_bytes: usize, _pace: Pace) -> Result<(), Declined> {
        Ok(())
    }

    /// The running function returns.
    #[inline(always)]
    fn leave(&mut self, _result: Shown, _pace: Pace) -> Result<(), Declined> {
        Ok(())
    }

    /// What is in `slot` is about to be forced. It is told again if the rest of the instruction cannot be quick.
    #[inline(always)]
    fn force(&mut self, _slot: u32, _value: Shown, _pace: Pace) -> Result<(), Declined> {
        Ok(())
    }

    /// What was forced was a shared thunk that had been forced before.
    #[inline(always)]
    fn reuse(&mut self) {}

    /// The stamp for a new closure or thunk.
    #[inline(always)]
    fn stamp(&mut self, _function: u32, _captures: &[Shown], _pace: Pace) -> Result<Stamp, Declined> {
        Ok(Stamp::default())
    }

    /// The stamp for a new cell.
    #[inline(always)]
    fn construct(&mut self, _fields: &[Shown], _pace: Pace) -> Result<Stamp, Declined> {
        Ok(Stamp::default())
    }

    /// Arithmetic has made a big natural of this size.
    #[inline(always)]
    fn big_number(&mut self, _bytes: usize) {}
}

impl Observer for () {
    const INTEREST: Interest = Interest::Nothing;
}

/// A look at the machine between two instructions.
#[derive(Clone, Copy)]
pub struct Step<'m> {
    pub(crate) machine: &'m Machine,
    pub(crate) paused: Paused,
}

impl<'m> Step<'m> {
    #[inline(always)]
    pub fn code(&self) -> &'m Code {
        &self.machine.code
    }

    /// The frames below this one.
    pub fn depth(&self) -> usize {
        self.paused.depth(self.machine)
    }

    /// Whether a slot below the height may still be read.
    pub fn is_live(&self, slot: u32) -> bool {
        slot >= TRACKED_SLOTS || self.code().frames[self.position()].live.contains(slot)
    }
}
