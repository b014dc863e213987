//! When two values, or two calls, are the same. Each is known by a 64-bit hash, so a call can be compared with every
//! earlier one without keeping any.
//!
//! Closures are the same if they have the same code and the same captures. That hash is taken as a closure is made,
//! from those of its captures, so it costs the same at any depth. Cells are compared likewise, by their fields.

use crate::recursion::CallId;
use pcf_vm::value::Stamp;
use pcf_vm::{Glimpse, Step};

/// What the recorder writes on a closure or a thunk.
#[derive(Clone, Copy)]
pub struct Label {
    /// The hash of its captures.
    pub captures: u64,
    /// The call that made it.
    pub maker: CallId,
    /// The call path that a thunk's work is charged to.
    pub path: u32,
    /// For a thunk, whether it has been forced. For a partial application, whether its arguments cost nothing.
    pub is_marked: bool,
}

const MARKED: u64 = 1 << 63;

impl Label {
    #[inline(always)]
    pub fn of([captures, rest]: Stamp) -> Label {
        Label { captures, maker: rest as u32, path: ((rest & !MARKED) >> 32) as u32, is_marked: rest & MARKED != 0 }
    }

    #[inline(always)]
    pub fn stamp(self) -> Stamp {
        let mark = if self.is_marked { MARKED } else { 0 };
        [self.captures, u64::from(self.maker) | u64::from(self.path) << 32 | mark]
    }
}

/// The finaliser of SplitMix64.
#[inline(always)]
pub const fn mix(mut word: u64) -> u64 {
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

#[inline(always)]
pub fn of_closure(function: u32, captures: u64) -> u64 {
    (u64::from(function) + 1).wrapping_mul(const { mix(6) | 1 }).wrapping_add(captures)
}

/// The hash of a closure's captures or a cell's fields, which are in these slots.
#[inline(always)]
pub fn of_fields(slots: &[u32], unique: &mut u64, step: Step) -> u64 {
    let glimpse = step.glimpser();
    let mut all = 0u64;
    for slot in slots {
        all = (all.rotate_left(27) ^ of_any(glimpse(*slot), unique)).wrapping_mul(const { mix(7) | 1 });
    }
    mix(all)
}

/// What cannot be told from others of its kind gets the next of the `unique` hashes.
#[inline(always)]
pub fn of_any(value: Glimpse, unique: &mut u64) -> u64 {
    if let Some(hash) = of_value(value) {
        return hash;
    }
    std::hint::cold_path();
    *unique += 1;
    mix(!*unique)
}

/// `None` for what cannot be told from others of its kind.
#[inline(always)]
pub fn of_value(value: Glimpse) -> Option<u64> {
    let of_words = |start: u64, words: &mut dyn Iterator<Item = u64>| words.fold(start, |all, word| mix(all ^ word));
    Some(match value {
        Glimpse::Small(n) => n.wrapping_add(const { mix(1) }),
        Glimpse::Bool(true) => const { mix(2) },
        Glimpse::Bool(false) => const { mix(3) },
        #[allow(clippy::useless_conversion, reason = "a word has 32 bits on some targets")]
        Glimpse::Big(n) => of_words(mix(4), &mut n.as_words().iter().map(|word| u64::from(*word))),
        Glimpse::Free(name) => of_words(mix(5), &mut name.bytes().map(u64::from)),
        Glimpse::Applied { stamp } => Label::of(stamp).captures,
        Glimpse::Closure { function, stamp }
        | Glimpse::Thunk { function, stamp }
        | Glimpse::Data { info: function, stamp } => of_closure(function, Label::of(stamp).captures),
        Glimpse::Running | Glimpse::Stuck => return None,
    })
}

/// An argument's share of its call's hash. Shares are added, so they may come in any order.
#[inline(always)]
pub fn share(position: u32, value: u64) -> u64 {
    value.wrapping_mul(FACTORS[position as usize % FACTORS.len()])
}
