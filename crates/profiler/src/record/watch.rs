//! Finds a call that is made again before it has returned, and so never will. As in Brent's search for a cycle, one
//! call is watched, for twice as long each time.

#[derive(Default)]
pub struct Watch {
    call: u64,
    /// The height of the stack with the watched call's frame on it; 0 if none is watched.
    height: usize,
    /// The same for the frame that the watch is paused in.
    paused_in: usize,
    /// The greater of those two.
    highest: usize,
    /// The clock at the end of the round, and when another call is due to be watched: then, or at once if none is.
    round_ends: u64,
    due: u64,
}

impl Watch {
    /// Says whether this is the call that is being watched.
    #[inline(always)]
    pub fn meets(&mut self, call: u64, clock: u64, height: usize) -> bool {
        if call == self.call {
            std::hint::cold_path();
            if self.height > 0 && self.paused_in == 0 {
                return true;
            }
        }
        if clock >= self.due {
            self.turn_to(call, clock, height);
        }
        false
    }

    #[cold]
    #[inline(never)]
    fn turn_to(&mut self, call: u64, clock: u64, height: usize) {
        if clock >= self.round_ends {
            self.round_ends = 2 * clock + 1;
            self.paused_in = 0;
        }
        self.due = self.round_ends;

        self.call = call;
        self.height = height;
        self.highest = height.max(self.paused_in);
    }

    /// Takes no notice of calls until the frame at this height returns.
    #[inline(always)]
    pub fn pause(&mut self, height: usize) {
        if self.height > 0 && self.paused_in == 0 {
            self.paused_in = height;
            self.highest = height.max(self.height);
        }
    }

    /// A frame has returned, leaving so many.
    #[inline(always)]
    pub fn returned(&mut self, height: usize) {
        if height >= self.highest {
            return;
        }
        std::hint::cold_path();
        if height < self.height {
            self.height = 0;
            self.due = 0;
        }
        if height < self.paused_in {
            self.paused_in = 0;
        }
        self.highest = self.height.max(self.paused_in);
    }
}
