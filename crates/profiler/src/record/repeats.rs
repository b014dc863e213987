//! Which calls have been seen before, in a table of fixed size. A call is known by a 64-bit fingerprint.

use pcf_vm::Glimpse;

const SLOTS: usize = 1 << 19;
/// Half the slots, so that probing stays short.
const MOST_CALLS: usize = SLOTS / 2;

pub struct Repeats {
    slots: Vec<u64>,
    filled: usize,
}

pub enum Sighting {
    First,
    Repeat,
    /// Not in the table, which is full: it may repeat a call that could not be kept.
    Unknown,
}

/// The finaliser of SplitMix64.
#[inline(always)]
const fn mix(mut word: u64) -> u64 {
    word = (word ^ (word >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    word = (word ^ (word >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ (word >> 31)
}

/// An unrelated odd number for each argument's position, and for the closure's.
const FACTORS: [u64; 16] = {
    let mut factors = [0; 16];
    let mut position = 0;
    while position < factors.len() {
        factors[position] = mix(position as u64 + 16) | 1;
        position += 1;
    }
    factors
};

/// An argument's share of its call's fingerprint, or `None` while it is not evaluated. Shares are added, so they may
/// come in any order.
#[inline(always)]
pub fn share(position: u32, argument: Glimpse) -> Option<u64> {
    let (sort, word) = match argument {
        Glimpse::Small(n) => (const { mix(1) }, n),
        Glimpse::Bool(holds) => (const { mix(2) }, holds.into()),
        #[allow(clippy::useless_conversion, reason = "a word has 32 bits on some targets")]
        Glimpse::Big(n) => (const { mix(3) }, n.as_words().iter().fold(0, |all, word| mix(all ^ u64::from(*word)))),
        Glimpse::Closure { function, stamp } => {
            (const { mix(4) }, stamp.wrapping_mul(mix(1)).wrapping_add(function.into()))
        }
        _ => return None,
    };
    Some(word.wrapping_add(sort).wrapping_mul(FACTORS[position as usize % FACTORS.len()]))
}

impl Repeats {
    pub fn new() -> Repeats {
        Repeats { slots: vec![0; SLOTS], filled: 0 }
    }

    #[inline]
    pub fn see(&mut self, fingerprint: u64) -> Sighting {
        let (fingerprint, mut index) = (fingerprint.max(1), (fingerprint >> (64 - SLOTS.ilog2())) as usize);
        while self.slots[index] != 0 {
            if self.slots[index] == fingerprint {
                return Sighting::Repeat;
            }
            index = (index + 1) % SLOTS;
        }
        if self.filled == MOST_CALLS {
            return Sighting::Unknown;
        }
        self.slots[index] = fingerprint;
        self.filled += 1;
        Sighting::First
    }
}
