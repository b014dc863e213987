//! Makes native code look at the clock now and then, at no cost in between.
//!
//! Code compares the gap between its stacks with a margin before it calls or loops. A thread sets that margin to the
//! largest number many times a second, so the next comparison fails and goes to the run-time system.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::Duration;

pub const TICK: usize = usize::MAX;

pub struct Ticker {
    margin: Arc<AtomicUsize>,
    /// Dropping this ends the thread.
    _running: Sender<()>,
}

impl Ticker {
    pub fn start() -> Option<Ticker> {
        let margin = Arc::new(AtomicUsize::new(TICK));
        let (running, stopped) = channel();
        let shared = margin.clone();
        let tick = move || {
            while stopped.recv_timeout(Duration::from_millis(20)) == Err(RecvTimeoutError::Timeout) {
                shared.store(TICK, Ordering::Relaxed);
            }
        };
        std::thread::Builder::new().stack_size(64 << 10).spawn(tick).ok()?;
        Some(Ticker { margin, _running: running })
    }

    pub fn margin(&self) -> Arc<AtomicUsize> {
        self.margin.clone()
    }
}
