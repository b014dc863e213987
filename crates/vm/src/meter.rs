//! Counts steps. Fuel is handed out in slices: an engine only counts its slice down, and the rest of the budget is
//! looked at between slices.

use crate::Cause;
use pcf_syntax::Exhausted;

pub(crate) struct Meter {
    /// What is left of the slice; negative once it is overdrawn.
    pub slice: i64,
    /// The steps handed out so far.
    granted: u64,
    fuel: u64,
    /// The steps after which the run stops, so that another engine can start it over.
    pub pause: u64,
}

impl Meter {
    pub fn new(fuel: Option<u64>) -> Meter {
        Meter { slice: 0, granted: 0, fuel: fuel.unwrap_or(u64::MAX), pause: u64::MAX }
    }

    /// Settles the slice and starts one of at most `steps`.
    pub fn renew(&mut self, steps: u64) -> Result<(), Cause> {
        let spent = self.granted.wrapping_add_signed(-self.slice);
        let left = self.fuel.checked_sub(spent).ok_or(Exhausted::Fuel)?;
        if spent >= self.pause {
            return Err(Cause::Stopped);
        }
        let slice = steps.min(left);
        self.granted = spent + slice;
        self.slice = slice as i64;
        Ok(())
    }
}
