//! Ctrl-C. It ends the process at once, except during work that can stop tidily and say where it was.

use signal_hook::consts::SIGINT;
use signal_hook::flag;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

pub const INTERRUPTED: u8 = 130;

pub struct Interrupts {
    ends_process: Arc<AtomicBool>,
    /// Set by Ctrl-C, for whoever is working to see.
    pub raised: Arc<AtomicBool>,
}

/// While this lives, Ctrl-C only raises the flag.
pub struct Deferred<'i> {
    interrupts: &'i Interrupts,
    before: bool,
}

impl Interrupts {
    /// If a handler cannot be installed, the signal keeps its default effect, which will do.
    pub fn install() -> Interrupts {
        let ends_process = Arc::new(AtomicBool::new(true));
        let raised = Arc::new(AtomicBool::new(false));
        _ = flag::register_conditional_shutdown(SIGINT, INTERRUPTED.into(), ends_process.clone());
        // A second Ctrl-C, before the first has been seen to.
        _ = flag::register_conditional_shutdown(SIGINT, INTERRUPTED.into(), raised.clone());
        _ = flag::register(SIGINT, raised.clone());
        // Past `ulimit -f`, a write should fail and be reported, not kill the process.
        #[cfg(unix)]
        let _ = flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
        Interrupts { ends_process, raised }
    }

    pub fn defer(&self) -> Deferred<'_> {
        Deferred { interrupts: self, before: self.ends_process.swap(false, SeqCst) }
    }

    /// Whether Ctrl-C has been pressed since this was last asked.
    pub fn take(&self) -> bool {
        self.raised.swap(false, SeqCst)
    }
}

impl Drop for Deferred<'_> {
    fn drop(&mut self) {
        self.interrupts.ends_process.store(self.before, SeqCst);
    }
}
