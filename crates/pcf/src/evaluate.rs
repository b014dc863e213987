//! Running and normalising a program's results.

use crate::engine::Job;
use crate::{Error, Options, Program, Value};
use pcf_compiler::Style;
use pcf_syntax::Term;
use pcf_vm::{Engine, Fault};

impl Program {
    /// Each result, printed, among the lines that `print` writes.
    pub fn run(&self, options: &Options) -> Result<Vec<String>, Error> {
        let mut lines = Vec::new();
        self.run_each(options, |value| value.text().map(|text| lines.push(text)))?;
        Ok(lines)
    }

    /// Each result's β-normal form, printed.
    pub fn normalize(&self, options: &Options) -> Result<Vec<String>, Error> {
        let mut lines = Vec::new();
        self.normalize_each(options, |value| value.text().map(|text| lines.push(text)))?;
        Ok(lines)
    }

    /// Gives each result, and each line that `print` writes, as soon as it is known. An error from `each` ends the run.
    ///
    /// ```
    /// use pcf::{Loader, Options};
    ///
    /// let program = Loader::new().source("two", "1 + 1; 1 / 0")?;
    /// let mut seen = Vec::new();
    /// let outcome = program.run_each(&Options::new(), |value| value.text().map(|text| seen.push(text)));
    /// assert!(outcome.is_err() && seen == ["2"]);
    /// # Ok::<(), pcf::Error>(())
    /// ```
    pub fn run_each<E: From<Error>>(
        &self,
        options: &Options,
        each: impl FnMut(&Value) -> Result<(), E>,
    ) -> Result<(), E> {
        self.run_without_advice(options, each).map_err(|error| self.with_eagerness_hint(error, options))?
    }

    /// The outer error is the run's, and the inner one is from `each`.
    pub(crate) fn run_without_advice<E>(
        &self,
        options: &Options,
        mut each: impl FnMut(&Value) -> Result<(), E>,
    ) -> Result<Result<(), E>, Error> {
        self.results()?;
        let roots = &self.core().to_run(self.strategy(options));
        self.check_closed(roots)?;
        let budget = &options.start()?;
        let mut refused = None;
        let mut deliver = |line: Option<&str>, term| {
            refused = each(&Value { term, line, program: self, options, budget }).err();
            refused.is_none()
        };
        let mut job = Results::new(self, roots, Goal::Value, &mut deliver);
        // Only plain code can read a function back. So a PCF program is run again, plain, if a result turns out to be
        // one, and a pure term, whose value always is, runs plain from the start.
        let first_style = if self.is_pure() { Style::Plain } else { options.style() };
        for style in [first_style, Style::Plain] {
            let compile =
                || self.module(pcf_compiler::Options { strategy: self.strategy(options), style, roots, budget });
            self.execute(options.engine, budget, compile, &mut job)?;
            if job.is_over {
                break;
            }
        }
        Ok(refused.map_or(Ok(()), Err))
    }

    /// Gives each result's normal form as soon as it is known. [`Value::decode`] has an example.
    pub fn normalize_each<E: From<Error>>(
        &self,
        options: &Options,
        mut each: impl FnMut(&Value) -> Result<(), E>,
    ) -> Result<(), E> {
        let roots = self.results()?;
        let budget = &options.start()?;
        let mut refused = None;
        let mut deliver = |line: Option<&str>, term| {
            refused = each(&Value { term, line, program: self, options, budget }).err();
            refused.is_none()
        };
        let mut job = Results::new(self, roots, Goal::NormalForm { eta: options.eta }, &mut deliver);
        self.execute(options.engine, budget, || self.strong_module(options, roots, budget), &mut job)?;
        refused.map_or(Ok(()), Err)
    }
}

#[derive(Clone, Copy)]
enum Goal {
    Value,
    NormalForm { eta: bool },
}

/// Takes a result, or the text and the number of a line, and says whether it wants more.
type Deliver<'r> = &'r mut dyn FnMut(Option<&str>, Term) -> bool;

/// Works through some items in order. When started over, it passes on only what it had not reached.
struct Results<'r> {
    core: &'r pcf_syntax::Program,
    items: &'r [usize],
    goal: Goal,
    deliver: Deliver<'r>,
    /// The results and lines in this start, and in the one that got furthest.
    reached: u64,
    delivered: u64,
    is_over: bool,
}

impl<'r> Results<'r> {
    fn new(program: &'r Program, items: &'r [usize], goal: Goal, deliver: Deliver<'r>) -> Self {
        Results { core: program.core(), items, goal, deliver, reached: 0, delivered: 0, is_over: false }
    }

    /// Says whether the run is to go on.
    fn pass_on(&mut self, line: Option<&str>, term: Term) -> bool {
        self.reached += 1;
        if self.reached > self.delivered {
            self.delivered = self.reached;
            self.is_over = !(self.deliver)(line, term);
        }
        !self.is_over
    }
}

impl Job for Results<'_> {
    fn items(&self) -> &[usize] {
        self.items
    }

    fn run(&mut self, engine: &mut impl Engine) -> Result<(), Fault> {
        let core = self.core;
        self.reached = 0;
        for &item in self.items {
            let outcome = match self.goal {
                Goal::Value => {
                    pcf_vm::evaluate(engine, core, item, &mut |text, number| self.pass_on(Some(text), number))
                }
                Goal::NormalForm { eta } => pcf_vm::normalize(engine, item, eta).map(Some),
            };
            if self.is_over {
                break;
            }
            let Some(term) = outcome.map_err(|fault| fault.or_at(core.items[item].span))? else { return Ok(()) };
            let is_shown = core.shows(item) || matches!(self.goal, Goal::NormalForm { .. });
            if is_shown && !self.pass_on(None, term) {
                break;
            }
        }
        self.is_over = true;
        Ok(())
    }
}
