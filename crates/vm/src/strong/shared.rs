//! Remembers the large pairs that a comparison has found equal, so that it follows the sharing in `f t t`.
//!
//! A pair counts only once all its parts are done. Otherwise `f (f (…))` would equal any other way to write it, which
//! β-equality does not say.

use crate::value::Value;
use rustc_hash::FxHashSet;

/// A pair of fewer nodes is quicker to compare again than to look for.
const LARGE: u64 = 1 << 12;
/// The pairs that are looked for after a large one is done. Its copy comes soon, if at all.
const LOOKS: u32 = 1 << 7;

/// How far a comparison has come.
#[derive(Clone, Copy)]
pub struct Progress {
    /// The pairs that wait for their turn, and those put off until the end.
    pub waiting: usize,
    pub deferred: usize,
    pub nodes: u64,
    /// A collection moves values, so what was known of their addresses is lost.
    pub collections: u64,
}

#[derive(Default)]
pub struct Shared {
    /// The pairs whose parts are being compared, each with the progress before them.
    open: Vec<([Value; 2], Progress)>,
    equal: FxHashSet<[Value; 2]>,
    collections: u64,
    looks: u32,
}

impl Shared {
    /// Says whether a pair with several parts is known to be equal. If it is not, it is open from now on.
    #[inline]
    pub fn enter(&mut self, pair: [Value; 2], before: Progress) -> bool {
        if self.looks > 0 {
            self.looks -= 1;
            if self.collections == before.collections && self.equal.contains(&pair) {
                self.looks = LOOKS;
                return true;
            }
        }
        // A last part ends with its parent, so that a long list takes no room here.
        if self.open.last().is_none_or(|(_, parent)| parent.waiting < before.waiting) {
            self.open.push((pair, before));
        }
        false
    }

    /// Closes the pair that has no part left, if there is one.
    #[inline]
    pub fn leave(&mut self, now: Progress) {
        if let Some((pair, before)) = self.open.pop_if(|(_, before)| before.waiting >= now.waiting)
            && now.nodes - before.nodes >= LARGE
            && (before.collections, before.deferred) == (now.collections, now.deferred)
        {
            self.remember(pair, now.collections);
        }
    }

    #[cold]
    fn remember(&mut self, pair: [Value; 2], collections: u64) {
        if self.collections != collections {
            self.collections = collections;
            self.equal.clear();
        }
        self.equal.insert(pair);
        self.looks = LOOKS;
    }
}
