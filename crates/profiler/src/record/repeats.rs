//! Calls that have been made before, anywhere in the run.

use super::tally::Tally;

const SLOTS: usize = 1 << 19;
/// Half the slots, so that probing stays short.
const MOST_CALLS: usize = SLOTS / 2;
const BATCH: usize = u8::MAX as usize;

/// The hashes of the calls so far, in a table of fixed size.
pub struct Repeats {
    slots: Box<[u64; SLOTS]>,
    filled: usize,
    /// The table is larger than the cache, so it is quicker to consult for many calls at once. These wait for that,
    /// each with its function.
    waiting: [(u32, u64); BATCH],
    next: u8,
}

enum Sighting {
    First,
    Repeat,
    /// Not in the table, which is full: it may repeat a call that could not be kept.
    Unknown,
}

impl Repeats {
    pub fn new() -> Repeats {
        Repeats {
            slots: vec![0; SLOTS].try_into().expect("the lengths agree"),
            filled: 0,
            waiting: [(0, 0); BATCH],
            next: 0,
        }
    }

    fn home_of(call: u64) -> usize {
        (call >> (64 - SLOTS.ilog2())) as usize
    }

    /// A repeat is counted in its function's tally, by the next `catch_up` at the latest.
    #[inline(always)]
    pub fn note(&mut self, function: u32, call: u64, tallies: &mut [Tally]) {
        if usize::from(self.next) == BATCH {
            self.catch_up(tallies);
        }
        self.waiting[usize::from(self.next)] = (function, call);
        self.next += 1;
    }

    #[cold]
    #[inline(never)]
    pub fn catch_up(&mut self, tallies: &mut [Tally]) {
        let count = usize::from(std::mem::take(&mut self.next));
        // This brings their slots into the cache. No load waits for another, so their misses overlap.
        let homes = self.waiting[..count].iter().map(|(_, call)| self.slots[Self::home_of(*call)]);
        std::hint::black_box(homes.fold(0, |all, slot| all ^ slot));
        for index in 0..count {
            let (function, call) = self.waiting[index];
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
