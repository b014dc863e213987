//! The hashes of the calls so far: a set with open addressing, and a limit to its size.

use pcf_vm::{HUGE_PAGE, prefer_huge_pages};

/// The table has one of two sizes. The first fits in the processor's cache, and costs a short run nothing to clear.
const FEW_SLOTS: usize = 1 << 14;
const MOST_SLOTS: usize = 1 << 19;
const EMPTY: u64 = 0;

pub enum Sighting {
    First,
    Repeat,
    /// Not in the table, which is full: it may repeat a call that could not be kept.
    Unknown,
}

pub struct Seen {
    /// The slots start at `first`.
    words: Vec<u64>,
    first: usize,
    slots: usize,
    filled: usize,
}

impl Seen {
    pub fn new() -> Seen {
        Seen { words: vec![EMPTY; FEW_SLOTS], first: 0, slots: FEW_SLOTS, filled: 0 }
    }

    #[inline(always)]
    fn home_of(&self, call: u64) -> usize {
        (call >> (u64::BITS - MOST_SLOTS.ilog2())) as usize & (self.slots - 1)
    }

    /// Brings the slots for these calls into the cache. No load waits for another, so their misses overlap.
    pub fn fetch(&self, calls: impl Iterator<Item = u64>) {
        if self.slots == MOST_SLOTS {
            std::hint::black_box(calls.fold(0, |all, call| all ^ self.words[self.first + self.home_of(call)]));
        }
    }

    /// Adds the call, if it is new and there is room.
    #[inline(always)]
    pub fn see(&mut self, call: u64) -> Sighting {
        let call = call.max(EMPTY + 1);
        let mut index = self.home_of(call);
        loop {
            match self.words[self.first + index] {
                found if found == call => return Sighting::Repeat,
                EMPTY => break,
                _ => index = (index + 1) & (self.slots - 1),
            }
        }
        // Half the slots stay empty, so that probing is short.
        if self.filled == MOST_SLOTS / 2 {
            return Sighting::Unknown;
        }
        self.words[self.first + index] = call;
        self.filled += 1;
        if self.filled == FEW_SLOTS / 4 && self.slots == FEW_SLOTS {
            self.grow();
        }
        Sighting::First
    }

    /// The large table is read at random. On ordinary pages, finding the page would take most of the time.
    #[cold]
    fn grow(&mut self) {
        let words = vec![EMPTY; MOST_SLOTS + HUGE_PAGE / size_of::<u64>()];
        prefer_huge_pages(words.as_ptr().cast(), size_of_val(&words[..]));
        let first = words.as_ptr().addr().wrapping_neg() % HUGE_PAGE / size_of::<u64>();
        let old = std::mem::replace(self, Seen { words, first, slots: MOST_SLOTS, filled: 0 });
        for call in old.words.into_iter().filter(|call| *call != EMPTY) {
            self.see(call);
        }
    }
}
