//! What a run may spend, and the meter that counts it.

use crate::Cause;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

/// Is told, many times a second, how many bytes the run holds.
pub type Progress = Arc<dyn Fn(usize) + Send + Sync>;

#[derive(Clone)]
pub struct Limits {
    /// Steps: calls, thunks run, rounds of a loop, and work on long numbers.
    pub fuel: Option<u64>,
    pub deadline: Option<Instant>,
    /// Bytes for the stack, the heap and the numbers together.
    pub memory: usize,
    pub interrupt: Arc<AtomicBool>,
    pub progress: Option<Progress>,
    /// Fixes the nursery at this many bytes. Tests make it tiny, so that the collector runs all the time.
    pub nursery: Option<usize>,
}

impl Default for Limits {
    fn default() -> Self {
        Limits { fuel: None, deadline: None, memory: 2 << 30, interrupt: Arc::default(), progress: None, nursery: None }
    }
}

impl Limits {
    /// Looks at the clock and the interrupt.
    pub fn check(&self) -> Result<(), Cause> {
        if self.interrupt.load(Ordering::Relaxed) {
            Err(Cause::Interrupted)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Cause::OutOfTime)
        } else {
            Ok(())
        }
    }
}

/// Fuel is handed out in slices. An engine only counts a slice down, and everything else is checked between slices.
#[derive(Default)]
pub(crate) struct Meter {
    /// What is left of the slice; negative once it is overdrawn.
    pub slice: i64,
    /// The steps handed out so far.
    granted: u64,
}

impl Meter {
    pub fn spent(&self) -> u64 {
        self.granted.wrapping_sub(self.slice as u64)
    }

    /// Settles the slice and starts one of at most `steps`.
    pub fn renew(&mut self, fuel: Option<u64>, steps: u64) -> Result<(), Cause> {
        let left = fuel.unwrap_or(u64::MAX).checked_sub(self.spent()).ok_or(Cause::OutOfFuel)?;
        self.granted = self.spent() + steps.min(left);
        self.slice = steps.min(left) as i64;
        Ok(())
    }
}
