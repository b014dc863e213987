//! Counts the calls that have been made before, anywhere in the run.

use super::seen::{Seen, Sighting};
use super::tally::{Reason, Tally};
use pcf_vm::{Declined, Pace};

/// Once the table is full, a function whose calls miss it this often in a row is no longer looked up.
const MOST_MISSES: u32 = 100_000;
const BATCH: usize = 1024;
/// After each batch, so many calls may be looked up at once.
const PROBES: u32 = 32;

pub struct Repeats<'r> {
    seen: Seen,
    /// The table is larger than the cache, so it is quicker to consult for many calls at once. These wait for that.
    waiting: [(Option<&'r Tally>, u64); BATCH],
    count: usize,
    /// While this is not 0, none wait.
    probes_left: u32,
    may_probe: bool,
}

impl<'r> Repeats<'r> {
    pub fn new(may_probe: bool) -> Self {
        Repeats { seen: Seen::new(), waiting: [(None, 0); BATCH], count: 0, probes_left: 0, may_probe }
    }

    /// Comes before a note.
    #[inline(always)]
    pub fn make_room(&mut self, pace: Pace) -> Result<(), Declined> {
        if self.count >= BATCH {
            pace.slow_to(Pace::Thorough)?;
            self.look_up_waiting();
            self.probes_left = if self.may_probe { PROBES } else { 0 };
        }
        Ok(())
    }

    /// If the call is a repeat, it will be counted in its function's tally.
    #[inline(always)]
    pub fn note(&mut self, tally: &'r Tally, call: u64) {
        if tally.reasons.has(Reason::Compared) {
            self.waiting[self.count % BATCH] = (Some(tally), call);
            self.count += 1;
        }
    }

    /// Whether the next call should go to [`Repeats::probe`].
    #[inline(always)]
    pub fn wants_to_probe(&self) -> bool {
        self.probes_left > 0
    }

    /// Looks a call up at once, and says whether it is a repeat. Probing ends with the first that is not.
    #[inline(never)]
    pub fn probe(&mut self, tally: &Tally, call: u64) -> bool {
        let is_repeat = tally.reasons.has(Reason::Compared) && self.look_up(tally, call);
        self.probes_left = if is_repeat { self.probes_left - 1 } else { 0 };
        is_repeat
    }

    #[inline(never)]
    pub fn look_up_waiting(&mut self) {
        let count = std::mem::take(&mut self.count);
        self.seen.fetch(self.waiting[..count].iter().map(|(_, call)| *call));
        for index in 0..count {
            if let (Some(tally), call) = self.waiting[index] {
                self.look_up(tally, call);
            }
        }
    }

    #[inline(always)]
    fn look_up(&mut self, tally: &Tally, call: u64) -> bool {
        match self.seen.see(call) {
            Sighting::First => {}
            Sighting::Repeat => {
                tally.repeats.add(1);
                tally.misses.set(0);
                return true;
            }
            Sighting::Unknown => {
                tally.is_unsure.set(true);
                tally.misses.update(|misses| misses + 1);
                if tally.misses.get() == MOST_MISSES {
                    tally.reasons.remove(Reason::Compared);
                }
            }
        }
        false
    }
}
