//! Where a run's cost goes.

mod sweep;

pub use sweep::Sweep;

use crate::{Diagnostic, Error, ErrorKind, Options, Program, Strategy};
use pcf_compiler::Style;
use pcf_profiler::{Note, Run, Subject};
use pcf_syntax::{Budget, Span};
use pcf_vm::Settings;

/// Where one report takes many runs, none may run away: each has this much fuel unless a limit is given.
const FUEL_FOR_EACH_RUN: u64 = 50_000_000;

/// What [`Program::profile`] is to run.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Profiling {
    all_strategies: bool,
    normalizes: bool,
    sweep: Option<Sweep>,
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

    /// Takes a pure term on to its normal form. Otherwise a run stops at the first λ.
    ///
    /// ```
    /// use pcf::{Language, Loader, Options, Profiling};
    ///
    /// let program = Loader::new().language(Language::Lambda).source("under", "λx. (λy. y) x")?;
    /// let weak = program.profile(&Profiling::new(), &Options::new())?;
    /// assert_eq!(weak.notes()[0].hint(), Some("`--normalize` goes on to the normal form"));
    /// let strong = program.profile(&Profiling::new().normalize(), &Options::new())?;
    /// assert_eq!(strong.profiles().next().unwrap().cost(), 1);
    /// # Ok::<(), pcf::Error>(())
    /// ```
    pub fn normalize(self) -> Self {
        Profiling { normalizes: true, ..self }
    }

    /// Runs the last result on each number of a sweep.
    pub fn sweep(self, sweep: Sweep) -> Self {
        Profiling { sweep: Some(sweep), ..self }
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
        self.check_closed(self.results()?)?;
        if profiling.normalizes && !self.is_pure() {
            let hint = "give a function of PCF its arguments instead";
            return Err(Error::usage("only a pure term can be profiled to its normal form", hint));
        }
        let strategies = if profiling.all_strategies { &Strategy::ALL[..] } else { &[self.strategy(options)] };
        let has_many_runs = profiling.all_strategies || profiling.sweep.is_some();
        let has_own_fuel = profiling.sweep.as_ref().is_some_and(Sweep::is_picked);
        let mut runs = Vec::new();
        for &strategy in strategies {
            let mut budget = options.start()?;
            if has_many_runs && !has_own_fuel && options.timeout.is_none() {
                budget = budget.or_fuel(FUEL_FOR_EACH_RUN);
            }
            let mut run = match &profiling.sweep {
                Some(sweep) => self.sweep(sweep, profiling, strategy, &budget)?,
                None => Run { profile: self.profile_once(profiling, strategy, &budget)?, sweep: None },
            };
            if run.sweep.is_none()
                && run.profile.outcome_word() == "limit"
                && let Some(advice) = self.eagerness_advice(&options.clone().strategy(strategy))
            {
                run.profile.notes.push(Note { text: "the strategy is what keeps it from ending".to_owned(), advice });
            }
            runs.push(run);
        }
        Ok(Report { runs })
    }

    fn profile_once(
        &self,
        profiling: &Profiling,
        strategy: Strategy,
        budget: &Budget,
    ) -> Result<pcf_profiler::Profile, Error> {
        let program = self.core();
        let subject = Subject { program, strategy, normalizes: profiling.normalizes, prelude: self.prelude() };
        let compiled = self.module(pcf_compiler::Options {
            strategy,
            style: Style::Plain,
            roots: &program.to_run(strategy),
            budget,
        });
        match (compiled, budget.check()) {
            (Ok(module), _) => Ok(pcf_profiler::profile(subject, module, budget, Settings::default())),
            (Err(_), Err(exhausted)) => Ok(pcf_profiler::Profile::of_nothing(subject, exhausted.into())),
            (Err(error), Ok(())) => Err(error),
        }
    }

    /// Where its text is among the sources, if it is.
    fn prelude(&self) -> Span {
        let file = self.core().sources.files().iter().find(|file| file.text() == Some(pcf_frontend::PRELUDE));
        file.map_or(Span::NONE, |file| Span { start: file.start, end: file.end() - 1 })
    }
}

impl Report {
    /// Where the figures cover more or less than one might think. The text and HTML reports say so too.
    pub fn notes(&self) -> Vec<Diagnostic> {
        let as_warning = |note: Note| pcf_syntax::Diagnostic::warning(note.text).hint(note.advice);
        let warnings: Vec<_> = pcf_profiler::notes(&self.runs).into_iter().map(as_warning).collect();
        Diagnostic::all(&warnings, &Default::default())
    }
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

    /// Each line that has a cost in the source of this name, and that cost.
    ///
    /// ```
    /// let program = pcf::Loader::new().source("twice", "double x = x + x\n\ndouble (double 1)")?;
    /// let report = program.profile(&pcf::Profiling::new(), &pcf::Options::new())?;
    /// assert_eq!(report.profiles().next().unwrap().cost_by_line("twice"), [(1, 4)]);
    /// # Ok::<(), pcf::Error>(())
    /// ```
    pub fn cost_by_line(self, source: &str) -> Vec<(usize, u64)> {
        let profile = &self.0.profile;
        let file = profile.sources.files().iter().rfind(|file| file.name == source);
        file.map_or(Vec::new(), |file| Vec::from_iter(profile.cost_by_line(file)))
    }

    /// The class that a sweep's costs fit, as the JSON names it.
    pub fn growth(self) -> Option<&'static str> {
        Some(self.0.sweep.as_ref()?.verdict().growth.class())
    }

    /// What the figures say, each as a warning with its place and its advice.
    pub fn findings(self) -> Vec<Diagnostic> {
        let as_warning = |finding: pcf_profiler::Finding| {
            pcf_syntax::Diagnostic::warning(finding.text).at(finding.span, "here").hint(finding.advice)
        };
        let warnings: Vec<_> = self.0.profile.findings.iter().cloned().map(as_warning).collect();
        Diagnostic::all(&warnings, &self.0.profile.sources)
    }
}
