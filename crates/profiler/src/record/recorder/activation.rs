//! The recorder's own stack, which has an activation for each function, thunk or routine that has yet to return.
//!
//! It is a linked list that never shrinks, so a call or a return follows one pointer and has no index to check.

use super::super::calls::UNNUMBERED;
use super::super::samples::{Sample, TOP};
use super::super::stacks::Path;
use super::arguments::NOTHING;
use crate::recursion::{CallId, HOST};
use bumpalo::Bump;
use pcf_vm::{Declined, Entry, Pace, Transfer};
use std::cell::Cell;

/// How many are added when the stack is full.
const GROWTH: usize = 64;

/// The order keeps its two hashes apart. Side by side they are loaded as a vector, which stalls on their stores.
#[repr(C)]
pub struct Activation<'r> {
    /// While any argument is unseen, the hash of the call.
    pub call: Cell<u64>,
    below: Option<&'r Activation<'r>>,
    above: Cell<Option<&'r Activation<'r>>>,
    /// The call path that its work is charged to. That of a function or an item ends in it.
    pub path: Cell<Path<'r>>,
    /// The number of its frame, and the instruction that opened it. A tail call keeps both.
    pub frame: Cell<u32>,
    pub opened_at: Cell<u32>,
    pub kind: Cell<Kind>,
    /// The call that its own calls belong to: itself or, for a thunk, the one that made it.
    pub owner: Cell<CallId>,
    pub sample: Cell<Sample>,
    /// The arguments that are still thunks, one bit each, and the one being forced.
    pub unseen: Cell<u8>,
    pub forcing: Cell<u8>,
    /// The part of the call's hash that belongs to thunks.
    pub thunks: Cell<u64>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Function,
    Item,
    /// With the thunks in a row that wait for it, itself included.
    Thunk {
        chain: u32,
    },
    /// The run-time system, with the instruction that it works for and whether that is a function's tail call.
    Routine {
        site: u32,
        is_tail_call: bool,
    },
}

impl<'r> Activation<'r> {
    fn blank(below: Option<&'r Activation<'r>>, path: Path<'r>) -> Self {
        Activation {
            below,
            above: Cell::new(None),
            kind: Cell::new(Kind::Routine { site: 0, is_tail_call: false }),
            path: Cell::new(path),
            owner: Cell::new(HOST),
            frame: Cell::new(UNNUMBERED),
            opened_at: Cell::new(0),
            sample: Cell::new(TOP),
            unseen: Cell::new(0),
            forcing: Cell::new(NOTHING),
            call: Cell::new(0),
            thunks: Cell::new(0),
        }
    }

    /// Itself, and those that wait for it.
    pub fn and_below(&'r self) -> impl Iterator<Item = &'r Activation<'r>> {
        std::iter::successors(Some(self), |activation| activation.below)
    }

    /// The one that goes on when it returns.
    #[inline(always)]
    pub fn caller(&self) -> &'r Activation<'r> {
        self.below.expect("the host does not return")
    }

    /// Whether it is among the live activations of its path's tally.
    #[inline(always)]
    pub fn is_counted(&self) -> bool {
        matches!(self.kind.get(), Kind::Function | Kind::Item)
    }

    /// It has returned, or makes a tail call.
    #[inline(always)]
    pub fn end(&self) {
        if self.is_counted() {
            self.path.get().tally.live.subtract(1);
        }
    }

    /// What a thunk or a top-level term does last is no function's tail call.
    #[inline(always)]
    pub fn makes_tail_call(&self, how: Transfer) -> bool {
        match how {
            Transfer::Call => false,
            Transfer::Tail => matches!(self.kind.get(), Kind::Function | Kind::Routine { is_tail_call: true, .. }),
            Transfer::Loop => true,
        }
    }
}

/// Never empty: the lowest stands for the host.
pub struct Activations<'r> {
    pub running: &'r Activation<'r>,
    pub height: usize,
    arena: &'r Bump,
}

impl<'r> Activations<'r> {
    pub fn new(root: Path<'r>, arena: &'r Bump) -> Self {
        Activations { running: arena.alloc(Activation::blank(None, root)), height: 1, arena }
    }

    /// Where the activation for an entry will go. A tail call takes over the caller's.
    #[inline(always)]
    pub fn place_for(&self, entry: Entry, pace: Pace) -> Result<&'r Activation<'r>, Declined> {
        if entry.how != Transfer::Call {
            return Ok(self.running);
        }
        match self.running.above.get() {
            Some(above) => Ok(above),
            None => pace.slow_to(Pace::Thorough).map(|()| self.grow()),
        }
    }

    #[inline(never)]
    fn grow(&self) -> &'r Activation<'r> {
        let mut highest = self.running;
        for _ in 0..GROWTH {
            let above = &*self.arena.alloc(Activation::blank(Some(highest), highest.path.get()));
            highest.above.set(Some(above));
            highest = above;
        }
        self.running.above.get().expect("it has just been added")
    }

    /// Fills the place for an entry, but for its owner. A caller that it replaces ends.
    #[inline(always)]
    pub fn open(&mut self, place: &'r Activation<'r>, entry: Entry, kind: Kind, path: Path<'r>, sample: Sample) {
        match entry.how {
            Transfer::Call => {
                self.running = place;
                self.height += 1;
                place.sample.set(sample);
                place.frame.set(UNNUMBERED);
                place.opened_at.set(entry.site());
            }
            Transfer::Tail => place.end(),
            Transfer::Loop => return,
        }
        place.kind.set(kind);
        place.path.set(path);
    }
}
