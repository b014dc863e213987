//! The call tree. It has the first calls of each function, so that one busy function leaves room for the others.

use super::tally::{Reason, Tally};
use crate::recursion::{Call, CallId, Callee, HOST};

const MOST_CALLS_OF_ONE: u64 = 1 << 16;
const MOST_CALLS: usize = 1 << 20;

/// A frame gets its number with its first call that is in the tree.
pub const UNNUMBERED: u32 = 0;

pub struct CallTree {
    pub calls: Vec<Call>,
    /// The partial application through which the coming call is made.
    pub through: Option<Callee>,
}

impl CallTree {
    pub fn new(host: u32) -> CallTree {
        let root = Call { function: host, caller: HOST, callee: Callee::named(0), origin: HOST, frame: UNNUMBERED };
        CallTree { calls: vec![root], through: None }
    }

    /// Adds the call that has just been entered, if there is room. Gives its place in the tree, and its frame's number.
    pub fn add(&mut self, tally: &Tally, call: Arrival) -> Option<(CallId, u32)> {
        let Arrival { function, closure, origin, is_named, caller, frame } = call;
        if tally.recorded.get() == MOST_CALLS_OF_ONE || self.calls.len() == MOST_CALLS {
            tally.reasons.remove(Reason::Recorded);
            return None;
        }
        tally.recorded.add(1);
        let callee = match self.through.take() {
            Some(partial_application) => partial_application,
            None if is_named => Callee::named(closure),
            None => Callee { closure, maker: Some(origin) },
        };
        let id = self.calls.len() as CallId;
        let frame = if frame == UNNUMBERED { id } else { frame };
        self.calls.push(Call { function, caller, callee, origin, frame });
        Some((id, frame))
    }

    /// For a call of a closure that is not in the tree. Gives its owner: what it goes on to call is its maker's work.
    #[inline(always)]
    pub fn pass_over(&mut self, maker: CallId) -> CallId {
        self.through = None;
        maker
    }
}

/// What the recorder knows of a call.
pub struct Arrival {
    pub function: u32,
    pub closure: u64,
    /// The call that made the closure.
    pub origin: CallId,
    pub is_named: bool,
    pub caller: CallId,
    pub frame: u32,
}
