//! Calls that have been made before, anywhere in the run.

use super::tally::Tally;

const SLOTS: usize = 1 << 19;
/// Half the slots, so that probing stays short.
const MOST_CALLS: usize = SLOTS / 2;
/// As many as a byte can count.
const BATCH: usize = 256;

/// The hashes of the calls so far, in a table of fixed size.
pub struct Repeats<'r> {
    slots: Box<[u64; SLOTS]>,
    filled: usize,
    /// The table is larger than the cache, so it is quicker to consult for many calls at once. These wait for that.
    waiting: [(Option<&'r Tally>, u64); BATCH],
    next: u8,
}

enum Sighting {
    First,
    Repeat,
    /// Not in the table, which is full: it may repeat a call that could not be kept.
    Unknown,
}

impl<'r> Repeats<'r> {
    pub fn new() -> Self {
        let slots = vec![0; SLOTS].try_into().expect("the lengths agree");
        Repeats { slots, filled: 0, waiting: [(None, 0); BATCH], next: 0 }
    }

    fn home_of(call: u64) -> usize {
        (call >> (64 - SLOTS.ilog2())) as usize
    }

    /// If the call is a repeat, it will be counted in its function's tally.
    #[inline(always)]
    pub fn note(&mut self, tally: &'r Tally, call: u64) {
        if tally.is_compared() {
            let place = self.next;
            self.waiting[usize::from(place)] = (Some(tally), call);
            self.next = place.wrapping_add(1);
            if self.next == 0 {
                self.look_up(BATCH);
            }
        }
    }

    pub fn finish(&mut self) {
        let count = std::mem::take(&mut self.next);
        self.look_up(count.into());
    }

    #[cold]
    #[inline(never)]
    fn look_up(&mut self, count: usize) {
        // This brings their slots into the cache. No load waits for another, so their misses overlap.
        let homes = self.waiting[..count].iter().map(|(_, call)| self.slots[Self::home_of(*call)]);
        std::hint::black_box(homes.fold(0, |all, slot| all ^ slot));
        for index in 0..count {
            let (Some(tally), call) = self.waiting[index] else { continue };
            match self.see(call) {
                Sighting::First => {}
                Sighting::Repeat => {
                    tally.repeats.add(1);
                    tally.misses.set(0);
                }
                Sighting::Unknown => {
                    tally.is_unsure.set(true);
                    tally.misses.update(|misses| misses + 1);
                }
            }
        }
    }

    #[inline(always)]
    fn see(&mut self, call: u64) -> Sighting {
        // 0 marks an empty slot.
        let call = call.max(1);
        let mut index = Self::home_of(call);
        loop {
            match self.slots[index] {
                found if found == call => return Sighting::Repeat,
                0 => break,
                _ => index = (index + 1) % SLOTS,
            }
        }
        if self.filled == MOST_CALLS {
            return Sighting::Unknown;
        }
        self.slots[index] = call;
        self.filled += 1;
        Sighting::First
    }
}
