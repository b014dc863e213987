//! When two values, or two calls, are the same. Each is known by a 64-bit hash, so a call can be compared with every
//! earlier one without keeping any.
//!
//! Closures are the same if they have the same code and the same captures. That hash is taken as a closure is made,
//! from those of its captures, so it costs the same at any depth. Cells are compared likewise, by their fields.

use crate::recursion::CallId;
use pcf_bytecode::MAX_ARITY;
use pcf_vm::code::Code;
use pcf_vm::value::Stamp;
use pcf_vm::{Declined, Glimpse, Pace, Shown, Sketch};
use std::rc::Rc;

/// What the recorder writes on a closure or a thunk. A cell needs only the hash.
#[derive(Clone, Copy, Default)]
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
const fn mix(mut word: u64) -> u64 {
    word = (word ^ (word >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    word = (word ^ (word >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ (word >> 31)
}

/// Adds a word to a hash. The product's high half is folded in: without it the hash would be a polynomial modulo 2⁶⁴,
/// on which the Thue–Morse sequence and its complement agree.
#[inline(always)]
fn absorb(hash: u64, word: u64) -> u64 {
    let product = u128::from(hash ^ word) * u128::from(const { mix(7) | 1 });
    product as u64 ^ (product >> 64) as u64
}

/// A call's hash is a polynomial in this number, with a term for each argument and the highest for the closure.
const BASE: u64 = mix(16) | 1;

/// The powers of the base from the first, one for each argument's position.
const FACTORS: [u64; MAX_ARITY] = {
    let mut factors = [BASE; MAX_ARITY];
    let mut position = 1;
    while position < factors.len() {
        factors[position] = factors[position - 1].wrapping_mul(BASE);
        position += 1;
    }
    factors
};

/// Never 0, or a call would look the same before and after an argument is found to be 0.
#[inline(always)]
pub fn of_small(word: u64) -> u64 {
    word | 1
}

/// Also of a thunk or a cell, by the number of its info. The factor keeps it far from the hash of the captures alone,
/// which [`absorb`] would all but cancel.
#[inline(always)]
pub fn of_closure(function: u32, captures: u64) -> u64 {
    (u64::from(function) + 1).wrapping_mul(const { mix(6) | 1 }).wrapping_add(captures)
}

/// A step of Horner's rule: the hash of the closure and the later arguments, with one more argument before them.
#[inline(always)]
pub fn before(later: u64, value: u64) -> u64 {
    later.wrapping_add(value).wrapping_mul(BASE)
}

/// An argument's share of its call's hash. Shares are added, so they may come in any order.
#[inline(always)]
pub fn share(position: usize, value: u64) -> u64 {
    value.wrapping_mul(FACTORS[position % MAX_ARITY])
}

#[derive(Clone, Copy)]
pub struct Identity {
    pub hash: u64,
    /// Whether it has yet to be evaluated.
    pub is_thunk: bool,
}

pub struct Identities {
    code: Rc<Code>,
    /// How many values have been met that cannot be told from others of their kind. Each gets a hash of its own.
    unique: u64,
}

impl Identities {
    pub fn new(code: Rc<Code>) -> Identities {
        Identities { code, unique: 0 }
    }

    #[inline(always)]
    pub fn of(&mut self, value: Shown, pace: Pace) -> Result<Identity, Declined> {
        Ok(match value.sketch() {
            Sketch::Small(word) => Identity { hash: of_small(word), is_thunk: false },
            Sketch::Bool(holds) => Identity { hash: const { mix(2) } + u64::from(holds), is_thunk: false },
            Sketch::Stamped { info, stamp, is_thunk } => {
                Identity { hash: of_closure(info, Label::of(stamp).captures), is_thunk }
            }
            Sketch::Other => {
                pace.slow_to(Pace::Thorough)?;
                self.of_unstamped(value)
            }
        })
    }

    #[cold]
    #[inline(never)]
    fn of_unstamped(&mut self, value: Shown) -> Identity {
        let of_words =
            |start: u64, words: &mut dyn Iterator<Item = u64>| words.fold(start, |all, word| mix(all ^ word));
        let glimpse = value.glimpse(&self.code);
        let hash = match glimpse {
            #[allow(clippy::useless_conversion, reason = "a word has 32 bits on some targets")]
            Glimpse::Big(n) => of_words(mix(4), &mut n.as_words().iter().map(|word| u64::from(*word))),
            Glimpse::Free(name) => of_words(mix(5), &mut name.bytes().map(u64::from)),
            _ => {
                self.unique += 1;
                mix(!self.unique)
            }
        };
        Identity { hash, is_thunk: glimpse == Glimpse::Running }
    }

    /// The hash of a closure's captures or a cell's fields. That of none is 0, as in the stamp of a static object.
    #[inline(always)]
    pub fn of_fields(&mut self, fields: &[Shown], pace: Pace) -> Result<u64, Declined> {
        let mut all = 0;
        for field in fields {
            all = absorb(all, self.of(*field, pace)?.hash);
        }
        Ok(all)
    }
}
