//! The choices that a caller makes. They mirror the inner crates' types, so that those stay free to change.

use pcf_vm::Limits;
use std::time::{Duration, Instant};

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

/// When arguments are evaluated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// Before the call, used or not.
    Value,
    /// At each use.
    Name,
    /// At the first use only.
    Need,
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

/// How to run a program.
#[derive(Clone)]
#[must_use]
pub struct Options {
    pub(crate) strategy: Option<pcf_syntax::Strategy>,
    pub(crate) engine: Engine,
    pub(crate) optimize: bool,
    pub(crate) timeout: Option<Duration>,
    pub(crate) limits: Limits,
}

impl Default for Options {
    fn default() -> Self {
        Options { strategy: None, engine: Engine::Auto, optimize: true, timeout: None, limits: Limits::default() }
    }
}

impl Options {
    /// By value for PCF and by need for the pure calculus, in at most 2 GiB, for as long as it takes.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the strategy. Normalising is always by need.
    pub fn strategy(self, strategy: Strategy) -> Self {
        let strategy = match strategy {
            Strategy::Value => pcf_syntax::Strategy::Value,
            Strategy::Name => pcf_syntax::Strategy::Name,
            Strategy::Need => pcf_syntax::Strategy::Need,
        };
        Options { strategy: Some(strategy), ..self }
    }

    /// Sets the engine.
    pub fn engine(self, engine: Engine) -> Self {
        Options { engine, ..self }
    }

    /// Sets a repeatable budget of steps, which every endless program uses up.
    pub fn fuel(mut self, steps: u64) -> Self {
        self.limits.fuel = Some(steps);
        self
    }

    /// Sets a limit on each run's time.
    pub fn timeout(self, timeout: Duration) -> Self {
        Options { timeout: Some(timeout), ..self }
    }

    /// Sets the bytes that the heap, the stack and the numbers may take together.
    pub fn max_memory(mut self, bytes: usize) -> Self {
        self.limits.memory = bytes;
        self
    }

    /// The limits for a run that starts now.
    pub(crate) fn start(&self) -> Limits {
        Limits { deadline: self.timeout.and_then(|timeout| Instant::now().checked_add(timeout)), ..self.limits.clone() }
    }
}

impl Language {
    pub(crate) fn inner(self) -> pcf_syntax::Language {
        match self {
            Language::Pcf => pcf_syntax::Language::Pcf,
            Language::Lambda => pcf_syntax::Language::Lambda,
        }
    }
}
