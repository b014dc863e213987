//! Watching a run. The interpreter is compiled once for each observer, so `()` costs nothing.

use crate::code::Code;
use crate::interpreter::slow::Paused;
use crate::value::Stamp;
use crate::{Machine, Shown};
use pcf_bytecode::TRACKED_SLOTS;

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
    /// The position of the instruction that led here.
    pub site: u32,
    /// The closure or the thunk. A direct call has none.
    pub callee: Option<Shown<'m>>,
    pub stamp: Stamp,
    pub arguments: &'m [Shown<'m>],
}

impl Entry<'_> {
    /// Whether the instruction says which function it enters.
    #[inline(always)]
    pub fn is_named(&self) -> bool {
        self.how == Transfer::Loop || self.callee.is_none()
    }
}

pub trait Observer {
    /// Whether it wants any event. Threaded code reports none.
    const WATCHES: bool = true;

    /// The host is about to apply something to so many arguments, or with none to force it.
    #[inline(always)]
    fn start(&mut self, _arguments: usize) {}

    /// Before each instruction. `false` stops the run.
    #[inline(always)]
    fn instruction(&mut self, _opcode: u8, _step: Step) -> bool {
        true
    }

    /// Once a function's frame is set up. `false` stops the run.
    #[inline(always)]
    fn enter(&mut self, _entry: Entry, _step: Step) -> bool {
        true
    }

    /// The running function returns.
    #[inline(always)]
    fn leave(&mut self, _result: Shown) {}

    /// What is in `slot` is about to be forced.
    #[inline(always)]
    fn force(&mut self, _slot: u32, _value: Shown) {}

    /// The stamp for a new closure or thunk.
    #[inline(always)]
    fn stamp(&mut self, _function: u32, _captures: &[Shown]) -> Stamp {
        Stamp::default()
    }

    /// The stamp for a new cell.
    #[inline(always)]
    fn construct(&mut self, _fields: &[Shown]) -> Stamp {
        Stamp::default()
    }

    /// Arithmetic has made a big natural of this size.
    #[inline(always)]
    fn big_number(&mut self, _bytes: usize) {}
}

impl Observer for () {
    const WATCHES: bool = false;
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

    #[inline(always)]
    pub fn stack_bytes(&self) -> usize {
        self.paused.stack_bytes(self.machine)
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
