//! The frames whose return means something to the recorder. Each is known by the height of the stack with it on top,
//! so that the usual return is told from theirs by one comparison.

use super::super::tally::{Reason, Reasons};
use super::super::watch::Watch;

pub struct Marks {
    /// For a call that never ends. One compares arguments as they are given, and the other once they are evaluated.
    pub as_given: Watch,
    pub as_evaluated: Watch,
    /// The outermost call that repeats an earlier one, if the calls under it must do so too; or 0.
    repeat: usize,
    /// The reasons to hash a call that hold here. Under a repeat, no call needs comparing.
    pub heeded: Reasons,
    /// No higher frame has a sample of its own.
    sampled: usize,
    /// No higher frame is marked.
    highest: usize,
}

impl Marks {
    pub fn new() -> Marks {
        Marks {
            as_given: Watch::new(true),
            as_evaluated: Watch::new(true),
            repeat: 0,
            heeded: Reasons::all(),
            sampled: 0,
            highest: 0,
        }
    }

    /// A watch has marked the frame at this height.
    #[inline(always)]
    pub fn raise(&mut self, height: usize) {
        self.highest = self.highest.max(height);
    }

    pub fn sample(&mut self, height: usize) {
        self.sampled = height;
        self.raise(height);
    }

    #[inline(always)]
    pub fn enter_repeat(&mut self, height: usize) {
        self.repeat = height;
        self.heeded.remove(Reason::Compared);
        self.raise(height);
    }

    #[inline(always)]
    pub fn is_in_a_repeat(&self) -> bool {
        self.repeat != 0
    }

    /// Whether a return that leaves so many frames may be that of a marked one.
    #[inline(always)]
    pub fn are_above(&self, height: usize) -> bool {
        height < self.highest
    }

    /// Drops the marks above this height.
    #[inline(always)]
    pub fn returned(&mut self, height: usize) {
        if height < self.repeat {
            self.repeat = 0;
            self.heeded.add(Reason::Compared);
        }
        self.sampled = self.sampled.min(height);
        let watched = self.as_given.returned(height).max(self.as_evaluated.returned(height));
        self.highest = watched.max(self.repeat).max(self.sampled);
    }
}
