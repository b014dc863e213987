//! Where a run's cost goes.

use crate::{Diagnostic, Error, ErrorKind, Options, Program, Strategy};
use pcf_compiler::Style;
use pcf_profiler::Run;
use pcf_syntax::Budget;
use pcf_vm::Settings;

/// Where one report takes many runs, none may run away: each has this much fuel unless a limit is given.
const FUEL_FOR_EACH_RUN: u64 = 50_000_000;
const MOST_POINTS: u64 = 10_000;

/// What [`Program::profile`] is to run.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Profiling {
    all_strategies: bool,
    sweep: Option<Sweep>,
}

/// The numbers that a program is run on, to see how its cost grows.
#[derive(Clone, Debug)]
pub struct Sweep {
    inputs: Vec<u64>,
}

/// The profiles of one or of three strategies.
pub struct Report {
    pub(crate) runs: Vec<Run>,
}

/// One strategy's part of a [`Report`]. In a sweep, its figures are those of the last input. The JSON has them all.
#[derive(Clone, Copy)]
pub struct Profile<'r>(&'r Run);

impl Profiling {
    /// One run, under the strategy of the options.
    pub fn new() -> Self {
        Self::default()
    }

    /// By value, by name and by need. Each has the whole budget.
    pub fn all_strategies(self) -> Self {
        Profiling { all_strategies: true, ..self }
    }

    /// Runs the last result on each number of a sweep.
    pub fn sweep(self, sweep: Sweep) -> Self {
        Profiling { sweep: Some(sweep), ..self }
    }
}

impl Sweep {
    /// `first`, `first + step`, and so on up to `last`.
    pub fn adding(first: u64, last: u64, step: u64) -> Result<Sweep, Error> {
        if first > last {
            return Err(Error::usage("the range is empty", "put the smaller number first"));
        }
        if step == 0 {
            return Err(Error::usage("the step is 0", "it must be at least 1"));
        }
        let steps = (last - first) / step;
        if steps >= MOST_POINTS {
            return Err(Error::usage(format!("that is more than {MOST_POINTS} runs"), "give a larger step"));
        }
        Ok(Sweep { inputs: (0..=steps).map(|index| first + index * step).collect() })
    }
}

impl Program {
    /// Runs the program as written, in the interpreter, and counts. A run that fails is reported as far as it got.
    ///
    /// ```
    /// use pcf::{Loader, Options, Profiling, Sweep};
    ///
    /// let program = Loader::new().source("fib", "fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)")?;
    /// let report = program.profile(&Profiling::new().sweep(Sweep::adding(10, 20, 1)?), &Options::new())?;
    /// let profile = report.profiles().next().unwrap();
    /// assert_eq!((profile.result()?, profile.cost()), ("6765", 98_508));
    /// assert_eq!(profile.growth(), Some("exponential"));
    /// assert_eq!(profile.findings()[0].title(), "21,870 of 21,891 calls to `fib` repeat an earlier one");
    /// # Ok::<(), pcf::Error>(())
    /// ```
    pub fn profile(&self, profiling: &Profiling, options: &Options) -> Result<Report, Error> {
        self.results()?;
        let strategies = if profiling.all_strategies { &Strategy::ALL[..] } else { &[self.strategy(options)] };
        let has_many_runs = profiling.all_strategies || profiling.sweep.is_some();
        let mut runs = Vec::new();
        for &strategy in strategies {
            let mut budget = options.start()?;
            if has_many_runs && options.timeout.is_none() {
                budget = budget.or_fuel(FUEL_FOR_EACH_RUN);
            }
            runs.push(match &profiling.sweep {
                Some(sweep) => self.profile_each(sweep, strategy, &budget)?,
                None => Run { profile: self.profile_once(strategy, &budget)?, sweep: None },
            });
        }
        Ok(Report { runs })
    }

    fn profile_once(&self, strategy: Strategy, budget: &Budget) -> Result<pcf_profiler::Profile, Error> {
        let core = self.core();
        let compiled =
            self.module(pcf_compiler::Options { strategy, style: Style::Plain, roots: &core.results, budget });
        match (compiled, budget.check()) {
            (Ok(module), _) => Ok(pcf_profiler::profile(core, strategy, module, budget, Settings::default())),
            (Err(_), Err(exhausted)) => {
                Ok(pcf_profiler::Profile::of_nothing(strategy, &core.sources, exhausted.into()))
            }
            (Err(error), Ok(())) => Err(error),
        }
    }

    /// Only the last result is run, so that the others do not add to every point.
    fn profile_each(&self, sweep: &Sweep, strategy: Strategy, budget: &Budget) -> Result<Run, Error> {
        let mut measured = pcf_profiler::Sweep::default();
        let mut last = None;
        for &n in &sweep.inputs {
            let mut applied = self.clone().apply(&[&n.to_string()])?;
            applied.reader.program.results = vec![applied.last_result()?];
            let profile = last.insert(applied.profile_once(strategy, budget)?);
            if let Err(fault) = profile.outcome {
                measured.stopped = Some((n, fault));
                break;
            }
            measured.points.push((n, profile.counts));
        }
        Ok(Run { profile: last.expect("a sweep has a first number"), sweep: Some(measured) })
    }
}

impl Report {
    /// One for each strategy.
    pub fn profiles(&self) -> impl Iterator<Item = Profile<'_>> {
        self.runs.iter().map(Profile)
    }

    /// Why the report counts as a failure: it was interrupted, or no strategy gave a value.
    pub fn error(&self) -> Option<Error> {
        let errors: Vec<Error> = self.profiles().filter_map(|profile| profile.result().err()).collect();
        if let Some(interrupted) = errors.iter().find(|error| error.kind() == ErrorKind::Interrupted) {
            return Some(interrupted.clone());
        }
        if errors.len() == self.runs.len() { errors.into_iter().next() } else { None }
    }
}

impl<'r> Profile<'r> {
    /// The strategy that it ran under.
    pub fn strategy(self) -> Strategy {
        self.0.profile.strategy
    }

    /// The last result, printed, or why there is none.
    pub fn result(self) -> Result<&'r str, Error> {
        let profile = &self.0.profile;
        profile.outcome.as_deref().map_err(|fault| Error::fault(*fault, &profile.sources))
    }

    /// The β-steps, operations and branches together.
    pub fn cost(self) -> u64 {
        self.0.profile.counts.total()
    }

    /// The class that a sweep's costs fit, as the JSON names it.
    pub fn growth(self) -> Option<&'static str> {
        Some(self.0.sweep.as_ref()?.growth().class())
    }

    /// What the figures say, each as a warning with its place and its advice.
    pub fn findings(self) -> Vec<Diagnostic> {
        let as_warning = |finding: pcf_profiler::Finding| {
            pcf_syntax::Diagnostic::warning(finding.text).at(finding.span, "here").hint(finding.advice)
        };
        let warnings: Vec<_> = self.0.profile.findings().into_iter().map(as_warning).collect();
        Diagnostic::all(&warnings, &self.0.profile.sources)
    }
}
