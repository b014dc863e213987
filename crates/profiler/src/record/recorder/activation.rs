//! The recorder's own stack, which has an activation for each function, thunk or routine that has yet to return.

use super::super::calls::UNNUMBERED;
use super::super::repeats::Repeats;
use super::super::samples::{Sample, TOP};
use super::super::stacks::Path;
use super::arguments::Arguments;
use crate::recursion::{CallId, HOST};
use pcf_vm::{Entry, Transfer};

#[derive(Clone, Copy)]
pub struct Activation<'r> {
    pub kind: Kind,
    /// The call path that its work is charged to. That of a function or an item ends in it.
    pub path: Path<'r>,
    /// The call that its own calls belong to: itself or, for a thunk, the one that made it.
    pub owner: CallId,
    pub arguments: Arguments,
    /// The number of its frame, and the instruction that opened it. A tail call keeps both.
    pub frame: u32,
    pub opened_at: u32,
    pub sample: Sample,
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
    /// It has returned, or makes a tail call.
    #[inline(always)]
    pub fn end(self, repeats: &mut Repeats<'r>) {
        if let Kind::Function | Kind::Item = self.kind {
            self.path.tally.live.subtract(1);
            self.arguments.end(self.path.tally, repeats);
        }
    }
}

impl Kind {
    /// What a thunk or a top-level term does last is no function's tail call.
    #[inline(always)]
    pub fn makes_tail_calls(self) -> bool {
        matches!(self, Kind::Function | Kind::Routine { is_tail_call: true, .. })
    }
}

/// Never empty: the first stands for the host, and the last is running.
pub struct Activations<'r>(Vec<Activation<'r>>);

impl<'r> Activations<'r> {
    pub fn new(root: Path<'r>) -> Self {
        Activations(vec![Activation {
            kind: Kind::Routine { site: 0, is_tail_call: false },
            path: root,
            owner: HOST,
            arguments: Arguments::NONE,
            frame: UNNUMBERED,
            opened_at: 0,
            sample: TOP,
        }])
    }

    #[inline(always)]
    pub fn all(&self) -> &[Activation<'r>] {
        &self.0
    }

    #[inline(always)]
    pub fn height(&self) -> usize {
        self.0.len()
    }

    #[inline(always)]
    pub fn running(&mut self) -> &mut Activation<'r> {
        self.0.last_mut().expect("the host's activation stays")
    }

    /// The activation for what is entered, with its caller's owner and sample. A tail call takes over the caller's.
    #[inline(always)]
    pub fn open(&mut self, entry: Entry, kind: Kind, path: Path<'r>) -> &mut Activation<'r> {
        let arguments = Arguments::NONE;
        if entry.how == Transfer::Call {
            let Activation { owner, sample, .. } = *self.running();
            let opened_at = entry.site;
            return self.0.push_mut(Activation { kind, path, owner, arguments, frame: UNNUMBERED, opened_at, sample });
        }
        let running = self.running();
        *running = Activation { kind, path, arguments, ..*running };
        running
    }

    /// Gives the activation that has returned, and the one that goes on.
    #[inline(always)]
    pub fn close(&mut self) -> (Activation<'r>, Activation<'r>) {
        let [.., resumed, ended] = self.0[..] else { unreachable!("the host does not return") };
        self.0.pop();
        (ended, resumed)
    }
}
