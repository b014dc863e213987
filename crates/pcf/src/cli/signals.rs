//! Signals. Ctrl-C ends the process at once, except during work that can stop tidily and say where it was. However
//! a signal ends it, an unfinished file is removed first.

use pcf::ErrorKind;
use signal_hook::consts::SIGINT;
use signal_hook::low_level;
use std::ffi::{CString, c_char};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering::SeqCst};

static IS_DEFERRED: AtomicBool = AtomicBool::new(false);
/// The path of the temporary file, or null. It is never freed, since a handler may be reading it.
static UNFINISHED: AtomicPtr<c_char> = AtomicPtr::new(std::ptr::null_mut());

pub struct Interrupts {
    /// Set by Ctrl-C, for whoever is working to see.
    pub raised: Arc<AtomicBool>,
}

/// While this lives, Ctrl-C only raises the flag.
pub struct Deferred {
    before: bool,
}

impl Interrupts {
    /// If a handler cannot be installed, the signal keeps its default effect, which will do.
    pub fn install() -> Interrupts {
        let raised = Arc::new(AtomicBool::new(false));
        let flag = raised.clone();
        let on_interrupt = move || {
            let is_second = flag.swap(true, SeqCst);
            if is_second || !IS_DEFERRED.load(SeqCst) {
                exit_at_once(ErrorKind::Interrupted);
            }
        };
        // SAFETY: the handler uses only atomics, `unlink` and `_exit`.
        _ = unsafe { low_level::register(SIGINT, on_interrupt) };
        #[cfg(unix)]
        install_for_unix();
        Interrupts { raised }
    }

    pub fn defer(&self) -> Deferred {
        Deferred { before: IS_DEFERRED.swap(true, SeqCst) }
    }

    /// Whether Ctrl-C has been pressed since this was last asked.
    pub fn take(&self) -> bool {
        self.raised.swap(false, SeqCst)
    }
}

impl Drop for Deferred {
    fn drop(&mut self) {
        IS_DEFERRED.store(self.before, SeqCst);
    }
}

#[cfg(unix)]
fn install_for_unix() {
    use signal_hook::consts::{SIGHUP, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};
    // Past `ulimit -f`, a write should fail and be reported, not kill the process.
    _ = signal_hook::flag::register(SIGXFSZ, Arc::default());
    for signal in [SIGTERM, SIGHUP, SIGQUIT, SIGXCPU] {
        // SAFETY: the first call only reads the signal's present action. The handler uses only an atomic, `unlink`
        // and the signal's default action.
        unsafe {
            let mut present: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut present);
            // `nohup` asks for one to be ignored.
            if present.sa_sigaction != libc::SIG_IGN {
                _ = low_level::register(signal, move || {
                    remove_unfinished();
                    _ = low_level::emulate_default_handler(signal);
                });
            }
        }
    }
}

/// Names the file to remove if the process is ended, in place of any earlier one.
pub fn set_unfinished(path: Option<&Path>) {
    let path = path.and_then(|path| CString::new(path.as_os_str().as_encoded_bytes()).ok());
    UNFINISHED.store(path.map_or(std::ptr::null_mut(), CString::into_raw), SeqCst);
}

fn remove_unfinished() {
    let path = UNFINISHED.load(SeqCst);
    if !path.is_null() {
        // SAFETY: it is a C string that is never freed.
        unsafe { libc::unlink(path) };
    }
}

/// Safe in a signal handler, and without memory.
pub fn exit_at_once(kind: ErrorKind) -> ! {
    remove_unfinished();
    low_level::exit(crate::exit_code(kind).into())
}
