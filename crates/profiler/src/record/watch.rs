//! Finds a call that is made again before it has returned, and so never will. As in Brent's search for a cycle, one
//! call is watched in each round, and a round is twice as long as the last. If the call returns, the next is watched.
//!
//! While a watch is kept every call is hashed, so a long round has one only at its start. That part grows too, and so
//! comes to hold any cycle.

/// A watch lasts for this share of its round, or for this much cost if that is more.
const SHARE: u64 = 16;
const SHORTEST: u64 = 1 << 20;

/// When the present watch and its round end, by the clock.
#[derive(Default)]
pub struct Rounds {
    watch_ends: u64,
    round_ends: u64,
}

impl Rounds {
    /// `Some(true)` if a watch starts now, and `Some(false)` if one ends.
    pub fn change_at(&mut self, clock: u64) -> Option<bool> {
        if clock >= self.round_ends {
            self.round_ends = 2 * clock + 1;
            self.watch_ends = clock + SHORTEST.max(clock / SHARE);
            return Some(true);
        }
        (clock >= self.watch_ends).then(|| {
            self.watch_ends = u64::MAX;
            false
        })
    }
}

pub struct Watch {
    call: u64,
    wants_a_call: bool,
    /// The height of the stack with the watched call's frame on it; 0 if none is watched.
    height: usize,
    /// The same for the frame that the watch is paused in.
    paused_in: usize,
}

impl Watch {
    /// One that is not kept never takes a call.
    pub fn new(is_kept: bool) -> Watch {
        Watch { call: 0, wants_a_call: is_kept, height: 0, paused_in: 0 }
    }

    /// Whether this is the call that is being watched.
    #[inline(always)]
    pub fn is_on(&self, call: u64) -> bool {
        if call != self.call {
            return false;
        }
        std::hint::cold_path();
        self.height > 0 && self.paused_in == 0
    }

    /// Some other call is made. Says whether it is now the one watched.
    #[inline(always)]
    pub fn takes(&mut self, call: u64, height: usize) -> bool {
        if !self.wants_a_call {
            return false;
        }
        std::hint::cold_path();
        self.wants_a_call = false;
        self.call = call;
        self.height = height;
        true
    }

    /// Takes no notice of calls until the frame at this height returns. Says whether that is a change.
    #[inline(always)]
    pub fn pauses(&mut self, height: usize) -> bool {
        let is_running = self.height > 0 && self.paused_in == 0;
        if is_running {
            self.paused_in = height;
        }
        is_running
    }

    /// A frame has returned, leaving so many. Gives the height of the next frame whose return matters.
    #[inline(always)]
    pub fn returned(&mut self, height: usize) -> usize {
        if height < self.height {
            self.height = 0;
            self.wants_a_call = true;
        }
        if height < self.paused_in {
            self.paused_in = 0;
        }
        self.height.max(self.paused_in)
    }
}
