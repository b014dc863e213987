//! The choices that a caller makes.

use crate::{Error, Strategy};
use pcf_semantics::reduce::Rules;
use pcf_syntax::{Budget, Clock};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

const DEFAULT_MEMORY: usize = 2 << 30;

/// The notation of a source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// PCF, with numbers, Booleans and types.
    #[default]
    Pcf,
    /// The pure, untyped λ-calculus.
    Lambda,
}

/// How the pure calculus reads a run of letters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Names {
    /// By words, unless reading by letters binds what that leaves free. A warning tells of it, and of any doubt.
    #[default]
    Auto,
    /// `xy` is one name.
    Words,
    /// `xy` is `x y`. A name is one letter with its digits, subscripts and primes, or a name that is defined.
    Letters,
}

/// What runs the bytecode. Every engine gives the same results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Interprets a short run, and moves a long one to machine code where that is available.
    #[default]
    Auto,
    /// Only interprets.
    Interpreter,
    /// Only runs machine code, and is an error where that is not available.
    Native,
}

/// How terms are written in traces, graphs and derivations.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// For programs, as in the command's JSON: one spelling, every step, and trees of up to 200,000 judgments.
    #[default]
    Exact,
    /// For people: in the author's spelling, with definitions and numerals by name, and trees of up to 500 judgments.
    Textbook,
    /// The same with nothing replaced by its name.
    Unfolded,
}

/// How to run a program, and what the run may spend. Every call that takes these obeys the same budget.
#[derive(Clone)]
#[must_use]
pub struct Options {
    pub(crate) strategy: Option<Strategy>,
    pub(crate) engine: Engine,
    pub(crate) optimize: bool,
    pub(crate) eta: bool,
    pub(crate) notation: Notation,
    pub(crate) timeout: Option<Duration>,
    /// Whether advice should name the prompt's commands in place of flags.
    pub(crate) is_at_prompt: bool,
    /// Without its deadline, which each run gets as it starts.
    pub(crate) budget: Budget,
}

impl Default for Options {
    fn default() -> Self {
        let budget = Budget { memory: DEFAULT_MEMORY, clock: system_clock(), ..Budget::unlimited() };
        Options {
            strategy: None,
            engine: Engine::Auto,
            optimize: true,
            eta: false,
            notation: Notation::Exact,
            timeout: None,
            is_at_prompt: false,
            budget,
        }
    }
}

/// WebAssembly has none of its own.
fn system_clock() -> Option<Clock> {
    if cfg!(all(target_family = "wasm", target_os = "unknown")) {
        return None;
    }
    let start = Instant::now();
    Some(Arc::new(move || start.elapsed()))
}

impl Options {
    /// By value for PCF and by need for the pure calculus, in at most 2 GiB, for as long as it takes.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the strategy. Normalising is always by need.
    pub fn strategy(self, strategy: Strategy) -> Self {
        Options { strategy: Some(strategy), ..self }
    }

    /// With `false`, the program is translated as written.
    pub fn optimize(self, optimize: bool) -> Self {
        Options { optimize, ..self }
    }

    /// With `true`, normal forms are η-reduced too, and so are terms in a graph or an [`Order`](crate::Order).
    pub fn eta(self, eta: bool) -> Self {
        Options { eta, ..self }
    }

    /// Sets how terms are written in traces, graphs and derivations.
    ///
    /// ```
    /// use pcf::{Loader, Notation, Options, Tracing};
    ///
    /// let program = Loader::new().source("fact", "Fact = μf. λn. ifz n then 1 else n * f (n - 1); Fact 2")?;
    /// let steps = program.trace(&Tracing::new(), &Options::new().notation(Notation::Textbook))?;
    /// assert_eq!(steps[2].field("term"), Some("2 * Fact (2 - 1)"));
    /// # Ok::<(), pcf::Error>(())
    /// ```
    pub fn notation(self, notation: Notation) -> Self {
        Options { notation, ..self }
    }

    /// Sets the engine.
    pub fn engine(self, engine: Engine) -> Self {
        Options { engine, ..self }
    }

    /// Sets a repeatable budget of steps, which every endless program uses up.
    pub fn fuel(mut self, steps: u64) -> Self {
        self.budget.fuel = Some(steps);
        self
    }

    /// Sets a limit on each run's time.
    pub fn timeout(self, timeout: Duration) -> Self {
        Options { timeout: Some(timeout), ..self }
    }

    /// Sets the bytes that the heap, the stack and the numbers may take together.
    pub fn max_memory(mut self, bytes: usize) -> Self {
        self.budget.memory = bytes;
        self
    }

    /// Stops the work with [`ErrorKind::Interrupted`](crate::ErrorKind::Interrupted) soon after the flag is set, by
    /// another thread or by a signal handler.
    ///
    /// ```
    /// use pcf::{ErrorKind, Loader, Options};
    /// use std::sync::Arc;
    /// use std::sync::atomic::{AtomicBool, Ordering};
    ///
    /// let stop = Arc::new(AtomicBool::new(false));
    /// let options = Options::new().cancel_on(stop.clone());
    /// let program = Loader::new().source("loop", "fix x. x")?;
    /// let run = std::thread::spawn(move || program.run(&options));
    /// stop.store(true, Ordering::Relaxed);
    /// assert_eq!(run.join().unwrap().unwrap_err().kind(), ErrorKind::Interrupted);
    /// # Ok::<(), pcf::Error>(())
    /// ```
    pub fn cancel_on(mut self, flag: Arc<AtomicBool>) -> Self {
        self.budget.cancelled = Some(flag);
        self
    }

    /// Replaces the system's clock. It gives the time since any fixed moment. In WebAssembly a timeout needs one.
    ///
    /// ```
    /// use pcf::{Loader, Options};
    /// use std::sync::atomic::{AtomicU64, Ordering};
    /// use std::time::Duration;
    ///
    /// // On this clock, each look takes an hour.
    /// let looks = AtomicU64::new(0);
    /// let clock = move || Duration::from_secs(3600 * looks.fetch_add(1, Ordering::Relaxed));
    /// let options = Options::new().clock(clock).timeout(Duration::from_secs(10 * 3600));
    /// let error = Loader::new().source("loop", "fix x. x")?.run(&options).unwrap_err();
    /// assert_eq!(error.diagnostics()[0].title(), "out of time");
    /// # Ok::<(), pcf::Error>(())
    /// ```
    pub fn clock(mut self, clock: impl Fn() -> Duration + Send + Sync + 'static) -> Self {
        self.budget.clock = Some(Arc::new(clock));
        self
    }

    /// Has a run report, many times a second, how many bytes it holds.
    ///
    /// ```
    /// use pcf::{Loader, Options};
    ///
    /// let (sender, reports) = std::sync::mpsc::channel();
    /// let options = Options::new().on_progress(move |bytes| sender.send(bytes).unwrap());
    /// Loader::new().source("deep", "(fix f. fun n. ifz n then 0 else 1 + f (n - 1)) 1000000")?.run(&options)?;
    /// assert!(reports.try_iter().max() > Some(1_000_000));
    /// # Ok::<(), pcf::Error>(())
    /// ```
    pub fn on_progress(mut self, report: impl Fn(usize) + Send + Sync + 'static) -> Self {
        self.budget.progress = Some(Arc::new(report));
        self
    }

    pub(crate) fn rules(&self) -> Rules {
        if self.eta { Rules::BetaEta } else { Rules::Beta }
    }

    /// The budget for a run that starts now.
    pub(crate) fn start(&self) -> Result<Budget, Error> {
        if self.timeout.is_some() && self.budget.clock.is_none() {
            return Err(Error::usage("this system has no clock for the timeout", "give one with `Options::clock`"));
        }
        let deadline = self.timeout.and_then(|timeout| self.budget.now().checked_add(timeout));
        Ok(Budget { deadline, ..self.budget.clone() })
    }
}

impl Language {
    pub(crate) fn of(inner: pcf_syntax::Language) -> Language {
        match inner {
            pcf_syntax::Language::Pcf => Language::Pcf,
            pcf_syntax::Language::Lambda => Language::Lambda,
        }
    }
    pub(crate) fn inner(self) -> pcf_syntax::Language {
        match self {
            Language::Pcf => pcf_syntax::Language::Pcf,
            Language::Lambda => pcf_syntax::Language::Lambda,
        }
    }
}

impl Names {
    pub(crate) fn inner(self) -> pcf_frontend::Names {
        match self {
            Names::Auto => pcf_frontend::Names::Auto,
            Names::Words => pcf_frontend::Names::Words,
            Names::Letters => pcf_frontend::Names::Letters,
        }
    }
}
