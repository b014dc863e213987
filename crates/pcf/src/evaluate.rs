//! Running and normalising a program's results.

use crate::engine::Job;
use crate::{Error, Options, Program, Value};
use pcf_compiler::Style;
use pcf_syntax::Term;
use pcf_vm::{Engine, Fault};

impl Program {
    /// Each result, printed.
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

    /// Gives each result as soon as it is known. An error from `each` ends the run.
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
        let roots = self.results()?;
        let budget = &options.start()?;
        let mut refused = None;
        let mut deliver = |term| {
            refused = each(&Value { term, program: self, options, budget }).err();
            refused.is_none()
        };
        let mut job = Results::new(self, Goal::Value, &mut deliver);
        // Only plain code can read a function back. So a PCF program is run again, plain, if a result turns out to be
        // one, and a pure term, whose value always is, runs plain from the start.
        let first_style = if self.is_pure() { Style::Plain } else { options.style() };
        for style in [first_style, Style::Plain] {
            let compile =
                || self.module(pcf_compiler::Options { strategy: self.strategy(options), style, roots, budget });
            self.execute(options.engine, budget, compile, &mut job)?;
            if job.is_over() {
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
        let mut deliver = |term| {
            refused = each(&Value { term, program: self, options, budget }).err();
            refused.is_none()
        };
        let mut job = Results::new(self, Goal::NormalForm { eta: options.eta }, &mut deliver);
        self.execute(options.engine, budget, || self.strong_module(options, roots, budget), &mut job)?;
        refused.map_or(Ok(()), Err)
    }
}

#[derive(Clone, Copy)]
enum Goal {
    Value,
    NormalForm { eta: bool },
}

/// Works through the results in order. When started over, it passes on only those that it had not reached.
struct Results<'r> {
    core: &'r pcf_syntax::Program,
    goal: Goal,
    /// Takes a result, and says whether it wants more.
    deliver: &'r mut dyn FnMut(Term) -> bool,
    delivered: usize,
    wants_more: bool,
}

impl<'r> Results<'r> {
    fn new(program: &'r Program, goal: Goal, deliver: &'r mut dyn FnMut(Term) -> bool) -> Self {
        Results { core: program.core(), goal, deliver, delivered: 0, wants_more: true }
    }

    fn is_over(&self) -> bool {
        !self.wants_more || self.delivered == self.core.results.len()
    }
}

impl Job for Results<'_> {
    fn items(&self) -> &[usize] {
        &self.core.results
    }

    fn run(&mut self, engine: &mut impl Engine) -> Result<(), Fault> {
        for (index, &item) in self.core.results.iter().enumerate() {
            let outcome = match self.goal {
                Goal::Value => pcf_vm::evaluate(engine, self.core, item),
                Goal::NormalForm { eta } => pcf_vm::normalize(engine, item, eta).map(Some),
            };
            let Some(term) = outcome.map_err(|fault| fault.or_at(self.core.items[item].span))? else { break };
            if index == self.delivered {
                self.delivered += 1;
                self.wants_more = (self.deliver)(term);
            }
            if self.is_over() {
                break;
            }
        }
        Ok(())
    }
}
