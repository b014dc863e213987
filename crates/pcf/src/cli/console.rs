//! Standard error and the terminal: messages, notes, colour and the progress line.

use crate::signals::Interrupts;
use anstream::{AutoStream, ColorChoice};
use anstyle::Style;
use pcf::{Diagnostic, Renderer};
use std::io::{self, IsTerminal, Write, stderr};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// How long a run is quiet, and then how often it shows its progress.
const PATIENCE: Duration = Duration::from_millis(1500);
const REFRESH: Duration = Duration::from_millis(200);
const ERASE_LINE: &str = "\r\x1b[K";
const NOTE: Style = Style::new().dimmed();

pub struct Console {
    pub interrupts: Interrupts,
    progress: Arc<Mutex<Progress>>,
}

struct Progress {
    start: Instant,
    /// When the line was last drawn, while it is on the screen.
    drawn: Option<Instant>,
}

/// If writing to standard error fails there is nobody left to tell, so nothing here reports that.
impl Console {
    pub fn new(color: clap::ColorChoice) -> Console {
        let choice = match color {
            clap::ColorChoice::Auto => ColorChoice::Auto,
            clap::ColorChoice::Always => ColorChoice::Always,
            clap::ColorChoice::Never => ColorChoice::Never,
        };
        choice.write_global();
        let progress = Arc::new(Mutex::new(Progress { start: Instant::now(), drawn: None }));
        Console { interrupts: Interrupts::install(), progress }
    }

    pub fn say(&self, text: &str) {
        self.clear_progress();
        _ = writeln!(anstream::stderr(), "{}", text.trim_end());
    }

    pub fn note(&self, text: &str) {
        self.say(&format!("{NOTE}note: {text}{NOTE:#}"));
    }

    /// Shows errors or warnings, with a blank line between two.
    pub fn report(&self, diagnostics: &[Diagnostic]) {
        let color = AutoStream::choice(&stderr()) != ColorChoice::Never;
        let rendered = |diagnostic| -> io::Result<String> {
            let mut renderer = Renderer::terminal(None, color, Vec::new());
            renderer.write(diagnostic)?;
            Ok(String::from_utf8_lossy(&renderer.finish()?).into_owned())
        };
        if !diagnostics.is_empty() {
            self.say(&diagnostics.iter().flat_map(rendered).collect::<Vec<_>>().join("\n"));
        }
    }

    /// Whether a person is there to read remarks.
    pub fn is_watched(&self) -> bool {
        stderr().is_terminal()
    }

    /// Times the progress line from now.
    pub fn begin_run(&self) {
        if let Ok(mut progress) = self.progress.lock() {
            progress.start = Instant::now();
        }
    }

    /// What draws the progress line, if a terminal is there for it.
    pub fn progress_line(&self) -> Option<impl Fn(usize) + Send + Sync + use<>> {
        let can_erase = std::env::var_os("TERM").is_none_or(|term| term != "dumb");
        let progress = self.progress.clone();
        let draw = move |bytes: usize| {
            if let Ok(mut progress) = progress.lock() {
                progress.draw(bytes);
            }
        };
        (self.is_watched() && can_erase).then_some(draw)
    }

    pub fn clear_progress(&self) {
        if self.progress.lock().is_ok_and(|mut progress| progress.drawn.take().is_some()) {
            _ = write!(stderr(), "{ERASE_LINE}");
        }
    }
}

impl Progress {
    fn draw(&mut self, bytes: usize) {
        let elapsed = self.start.elapsed();
        if elapsed >= PATIENCE && self.drawn.is_none_or(|last| last.elapsed() >= REFRESH) {
            self.drawn = Some(Instant::now());
            _ = write!(
                stderr(),
                "{ERASE_LINE}running: {elapsed:.0?}, {} MiB; Ctrl-C stops it",
                bytes.div_ceil(1 << 20)
            );
        }
    }
}
