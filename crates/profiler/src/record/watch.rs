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
    /// The calls that a round lasts, and those that are left of it. While none is watched they are put by.
    patience: u64,
    left: u64,
    put_by: u64,
}

impl Watch {
    /// Says whether this is the call that is being watched.
    #[inline(always)]
    pub fn meets(&mut self, call: u64, height: usize) -> bool {
        if call == self.call {
            std::hint::cold_path();
            if self.height > 0 && self.paused_in == 0 {
                return true;
            }
        }
        match self.left.checked_sub(1) {
            Some(left) => self.left = left,
            None => self.turn_to(call, height),
        }
        false
    }

    #[cold]
    #[inline(never)]
    fn turn_to(&mut self, call: u64, height: usize) {
        if self.put_by == 0 {
            self.patience = 2 * self.patience + 1;
            self.left = self.patience;
            self.paused_in = 0;
        } else {
            self.left = std::mem::take(&mut self.put_by) - 1;
        }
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
            self.put_by = std::mem::take(&mut self.left);
        }
        if height < self.paused_in {
            self.paused_in = 0;
        }
        self.highest = self.height.max(self.paused_in);
    }
}
