//! Notices a reduction that comes back to an earlier term, in bounded memory. It remembers the latest few terms, and
//! the one from the last step that was a power of two, which in time catches a cycle of any length (Brent).

use pcf_syntax::Term;
use std::collections::VecDeque;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

const MOST_RECENT: usize = 256;

#[derive(Clone, Copy)]
struct Seen {
    fingerprint: u64,
    step: u64,
}

#[derive(Default)]
pub struct History {
    recent: VecDeque<Seen>,
    milestone: Option<Seen>,
}

impl History {
    /// Records the term of a step, and gives the earlier step that had the same one.
    pub fn see(&mut self, term: &Term, step: u64) -> Option<u64> {
        let now = Seen { fingerprint: BuildHasherDefault::<DefaultHasher>::default().hash_one(term), step };
        let mut remembered = self.recent.iter().chain(&self.milestone);
        let earlier = remembered.find(|seen| seen.fingerprint == now.fingerprint).map(|seen| seen.step);
        if self.recent.len() == MOST_RECENT {
            self.recent.pop_front();
        }
        self.recent.push_back(now);
        if step.is_power_of_two() {
            self.milestone = Some(now);
        }
        earlier
    }
}
