//! Standard error and the terminal: messages, notes, colour and the progress line.

use super::signals::Interrupts;
use crate::{Error, ErrorKind, Program};
use clap::ColorChoice;
use pcf_syntax::{Diagnostic, Sources};
use std::io::{IsTerminal, Write, stderr};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// How long a run is quiet, and then how often it shows its progress.
const PATIENCE: Duration = Duration::from_millis(1500);
const REFRESH: Duration = Duration::from_millis(200);

pub struct Console {
    color: ColorChoice,
    pub interrupts: Interrupts,
    /// When the progress line was last drawn, while it is on the screen.
    progress: Arc<Mutex<Option<Instant>>>,
}

impl Console {
    pub fn new(color: ColorChoice) -> Console {
        Console { color, interrupts: Interrupts::install(), progress: Arc::default() }
    }

    pub fn wants_color(&self, is_terminal: bool) -> bool {
        match self.color {
            ColorChoice::Auto => {
                is_terminal && is_capable() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
            }
            choice => choice == ColorChoice::Always,
        }
    }

    /// Writes to standard error. If that fails there is nobody left to tell.
    pub fn say(&self, text: &str) {
        self.clear_progress();
        if !text.is_empty() {
            _ = writeln!(stderr(), "{}", text.trim_end());
        }
    }

    pub fn report(&self, error: &Error) {
        self.say(&error.render(self.wants_color(stderr().is_terminal())));
    }

    pub fn warn(&self, warnings: Vec<Diagnostic>, sources: &Sources) {
        if !warnings.is_empty() {
            self.report(&Error::new(ErrorKind::Refused, warnings, sources));
        }
    }

    /// Shows the warnings that reading a program has left.
    pub fn warn_about(&self, program: &mut Program) {
        self.warn(std::mem::take(&mut program.reader.diagnostics), &program.core().sources);
    }

    /// Whether a person is there to read remarks.
    pub fn is_watched(&self) -> bool {
        stderr().is_terminal()
    }

    pub fn note(&self, text: &str) {
        self.say(&if self.wants_color(self.is_watched()) {
            format!("\x1b[2mnote: {text}\x1b[0m")
        } else {
            format!("note: {text}")
        });
    }

    /// What draws the progress line for a run that starts now, if a terminal is there for it.
    pub fn progress(&self) -> Option<pcf_vm::Progress> {
        let start = Instant::now();
        let drawn = self.progress.clone();
        let draw = move |bytes: usize| {
            if let Ok(mut drawn) = drawn.lock()
                && start.elapsed() >= PATIENCE
                && drawn.is_none_or(|last| last.elapsed() >= REFRESH)
            {
                *drawn = Some(Instant::now());
                _ = write!(
                    stderr(),
                    "\r\x1b[Krunning: {:.0?}, {} MiB; Ctrl-C stops it",
                    start.elapsed(),
                    bytes.div_ceil(1 << 20)
                );
            }
        };
        (self.is_watched() && is_capable()).then(|| Arc::new(draw) as pcf_vm::Progress)
    }

    pub fn clear_progress(&self) {
        if self.progress.lock().is_ok_and(|mut drawn| drawn.take().is_some()) {
            _ = write!(stderr(), "\r\x1b[K");
        }
    }
}

fn is_capable() -> bool {
    std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}
