//! Makes native code look at the budget now and then, at no cost in between.
//!
//! Code checks the room on its stacks before it calls or loops. Many times a second a thread makes that check
//! impossible to pass, so the next one goes to the run-time system.

use super::abi::{LeastGap, TICK};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::Duration;

const PERIOD: Duration = Duration::from_millis(20);
const STACK_BYTES: usize = 64 << 10;

pub struct Ticker {
    /// Dropping this ends the thread.
    _running: Sender<()>,
}

impl Ticker {
    /// `None` if the system refuses a thread.
    pub fn start(least_gap: Arc<LeastGap>) -> Option<Ticker> {
        let (running, stopped) = channel();
        let tick = move || {
            while stopped.recv_timeout(PERIOD) == Err(RecvTimeoutError::Timeout) {
                least_gap.store(TICK, Ordering::Relaxed);
            }
        };
        std::thread::Builder::new().stack_size(STACK_BYTES).spawn(tick).ok()?;
        Some(Ticker { _running: running })
    }
}
