//! What a piece of work may spend. Every loop that can run long asks the one [`Budget`] whether it may go on.

use crate::Diagnostic;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// The time since some fixed moment.
pub type Clock = Arc<dyn Fn() -> Duration + Send + Sync>;

/// Is told, many times a second, how many bytes a run holds.
pub type Progress = Arc<dyn Fn(usize) + Send + Sync>;

/// The clock and the means of cancelling come from the host.
#[derive(Clone)]
pub struct Budget {
    /// Steps. Each kind of work says what its step is, and counts them itself.
    pub fuel: Option<u64>,
    /// Bytes for a run's stack, heap and numbers together.
    pub memory: usize,
    /// A reading of the clock.
    pub deadline: Option<Duration>,
    pub clock: Option<Clock>,
    pub cancelled: Option<Arc<AtomicBool>>,
    pub progress: Option<Progress>,
}

/// Why work must stop short.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exhausted {
    Fuel,
    Time,
    Memory(Grown),
    Cancelled,
}

/// What took most of the memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grown {
    Stack,
    Heap,
    Numbers,
    NormalForm,
    Result,
    /// A trace or a graph.
    Listing,
    /// The lemmas and worlds of a proof search.
    Search,
}

impl Budget {
    pub fn unlimited() -> Budget {
        Budget { fuel: None, memory: usize::MAX, deadline: None, clock: None, cancelled: None, progress: None }
    }

    /// The same budget with this much fuel, unless it already has a limit.
    pub fn or_fuel(&self, fuel: u64) -> Budget {
        Budget { fuel: self.fuel.or(Some(fuel)), ..self.clone() }
    }

    /// Without a clock, time stands still.
    pub fn now(&self) -> Duration {
        self.clock.as_ref().map_or(Duration::ZERO, |clock| clock())
    }

    /// Looks at the clock, and for a request to stop.
    pub fn check(&self) -> Result<(), Exhausted> {
        if self.cancelled.as_ref().is_some_and(|cancelled| cancelled.load(Ordering::Relaxed)) {
            return Err(Exhausted::Cancelled);
        }
        if self.deadline.is_some_and(|deadline| self.now() >= deadline) {
            return Err(Exhausted::Time);
        }
        Ok(())
    }

    /// For a loop whose rounds are quicker than a look at the clock. Work of a few rounds always finishes.
    #[inline]
    pub fn check_now_and_then(&self, round: u64) -> Result<(), Exhausted> {
        const ROUNDS_BETWEEN_CHECKS: u64 = 1 << 10;
        if (round + 1).is_multiple_of(ROUNDS_BETWEEN_CHECKS) { self.check() } else { Ok(()) }
    }

    /// Checks that so many bytes fit, and reports them as progress.
    pub fn hold(&self, bytes: usize, what: Grown) -> Result<(), Exhausted> {
        self.report(bytes);
        if bytes > self.memory { Err(Exhausted::Memory(what)) } else { Ok(()) }
    }

    pub fn report(&self, bytes: usize) {
        if let Some(progress) = &self.progress {
            progress(bytes);
        }
    }
}

impl std::fmt::Debug for Budget {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let Budget { fuel, memory, deadline, .. } = self;
        write!(f, "Budget {{ fuel: {fuel:?}, memory: {memory}, deadline: {deadline:?} }}")
    }
}

impl Exhausted {
    pub fn diagnostic(self) -> Diagnostic {
        let out_of = |what: &str, flag: &str| {
            Diagnostic::error(format!("out of {what}"))
                .hint(format!("the program may never end; if it should, raise `{flag}`"))
        };
        match self {
            Exhausted::Fuel => out_of("fuel", "--fuel"),
            Exhausted::Time => out_of("time", "--timeout"),
            Exhausted::Cancelled => Diagnostic::error("interrupted"),
            Exhausted::Memory(grown) => {
                let (what, cause) = grown.describe();
                Diagnostic::error(format!("out of memory: {what} grew past the limit"))
                    .hint(format!("{cause}, raise `--max-memory`"))
            }
        }
    }
}

impl Grown {
    /// Its name, and the start of the hint.
    fn describe(self) -> (&'static str, &'static str) {
        match self {
            Grown::Stack => ("the stack", "a recursion may lack its base case; if it is only deep"),
            Grown::Heap => ("the heap", "cells, closures or thunks keep piling up; if they should"),
            Grown::Numbers => ("the numbers on the heap", "if they are meant to be this large"),
            Grown::NormalForm => ("the normal form", "the term may have none; if it is only large"),
            Grown::Result => ("the result", "it may be endless, so take a part of it; if it is only large"),
            Grown::Listing => ("the terms to show", "ask for fewer with `--fuel`; if all are wanted"),
            Grown::Search => ("the search", "it ends, but it can take exponential room; to go on"),
        }
    }
}
