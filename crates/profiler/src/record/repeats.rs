//! Calls that have been made before: anywhere in the run, or on the way to the present one.

use super::tally::Tally;

const SLOTS: usize = 1 << 19;
/// Half the slots, so that probing stays short.
const MOST_CALLS: usize = SLOTS / 2;

/// The hashes of the calls so far, in a table of fixed size.
pub struct Repeats {
    slots: Box<[u64; SLOTS]>,
    filled: usize,
}

enum Sighting {
    First,
    Repeat,
    /// Not in the table, which is full: it may repeat a call that could not be kept.
    Unknown,
}

impl Repeats {
    pub fn new() -> Repeats {
        Repeats { slots: vec![0; SLOTS].try_into().expect("the lengths agree"), filled: 0 }
    }

    fn home_of(call: u64) -> usize {
        (call >> (64 - SLOTS.ilog2())) as usize
    }

    /// Counts the repeats among some calls, each with its function.
    #[inline(never)]
    pub fn look_up(&mut self, calls: &[(u32, u64)], tallies: &mut [Tally]) {
        // This brings their slots into the cache. No load waits for another, so their misses overlap.
        std::hint::black_box(calls.iter().fold(0, |all, (_, call)| all ^ self.slots[Self::home_of(*call)]));
        for &(function, call) in calls {
            let tally = &mut tallies[function as usize];
            if !tally.is_compared() {
                continue;
            }
            match self.see(call) {
                Sighting::First => {}
                Sighting::Repeat => {
                    tally.repeats += 1;
                    tally.misses = 0;
                }
                Sighting::Unknown => {
                    tally.is_unsure = true;
                    tally.misses += 1;
                }
            }
        }
    }

    #[inline]
    fn see(&mut self, call: u64) -> Sighting {
        // 0 marks an empty slot.
        let call = call.max(1);
        let mut index = Self::home_of(call);
        while self.slots[index] != 0 {
            if self.slots[index] == call {
                return Sighting::Repeat;
            }
            index = (index + 1) % SLOTS;
        }
        if self.filled == MOST_CALLS {
            return Sighting::Unknown;
        }
        self.slots[index] = call;
        self.filled += 1;
        Sighting::First
    }
}

/// Finds a call that is made again before it has returned, and so never will. As in Brent's search for a cycle, one
/// call is watched, for twice as long each time.
#[derive(Default)]
pub struct Watch {
    call: u64,
    /// The height of the stack with the watched call's frame on it; 0 if none is watched.
    height: usize,
    /// The same for the frame that the watch is paused in.
    paused_in: usize,
    patience: u64,
    waited: u64,
}

impl Watch {
    /// Says whether this is the call that is being watched.
    #[inline(always)]
    pub fn meets(&mut self, call: u64, height: usize) -> bool {
        let is_uneventful = call != self.call && self.height > 0 && self.waited < self.patience;
        if is_uneventful {
            self.waited += 1;
            return false;
        }
        std::hint::cold_path();
        if call == self.call && self.height > 0 && self.paused_in == 0 {
            return true;
        }
        self.waited += 1;
        if self.waited > self.patience {
            *self = Watch { call, height, paused_in: 0, patience: 2 * self.patience + 1, waited: 0 };
        } else if self.height == 0 {
            self.call = call;
            self.height = height;
        }
        false
    }

    /// Takes no notice of calls until the frame at this height returns.
    #[inline(always)]
    pub fn pause(&mut self, height: usize) {
        if self.height > 0 && self.paused_in == 0 {
            self.paused_in = height;
        }
    }

    /// A frame has returned, leaving so many.
    #[inline(always)]
    pub fn returned(&mut self, height: usize) {
        if height < self.height {
            std::hint::cold_path();
            self.height = 0;
        }
        if height < self.paused_in {
            std::hint::cold_path();
            self.paused_in = 0;
        }
    }
}
