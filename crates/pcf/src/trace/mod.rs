//! Every step of a run, at one of three levels.

mod bytecode;
mod choices;
mod ending;
mod machine;
mod terms;
mod tracer;

use crate::{Error, ErrorKind, Options, Program};
use choices::Choices;
use pcf_document::{Row, Table};
use pcf_semantics::reduce;
use pcf_syntax::Grown;
use std::ops::Range;
use std::sync::Arc;
use terms::Extras;
use tracer::Tracer;

pub(crate) use ending::Ending;

/// Unless the fuel says otherwise.
const MOST_STEPS: u64 = 1_000;

/// What a step is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Level {
    /// One reduction.
    #[default]
    Terms,
    /// A transition of the CEK, Krivine or lazy Krivine machine.
    Machine,
    /// An instruction of the VM.
    Bytecode,
}

/// An order of reduction that goes under λ too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// The leftmost, outermost redex.
    Normal,
    /// The leftmost, innermost redex.
    Applicative,
}

impl Order {
    pub(crate) fn inner(self, options: &Options) -> reduce::Order {
        match self {
            Order::Normal => reduce::Order::Normal(options.rules()),
            Order::Applicative => reduce::Order::Applicative(options.rules()),
        }
    }
}

/// What [`Program::trace`] is to show.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Tracing {
    level: Level,
    order: Option<Order>,
    shows_contexts: bool,
    choices: Option<Vec<u64>>,
}

impl Tracing {
    /// Reductions, under the strategy of the options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets what a step is.
    pub fn level(self, level: Level) -> Self {
        Tracing { level, ..self }
    }

    /// Reduces in this order in place of a strategy. No machine can do that.
    pub fn order(self, order: Order) -> Self {
        Tracing { order: Some(order), ..self }
    }

    /// Shows each redex's [context](Step::context) under its term. The JSON always has it.
    pub fn contexts(self) -> Self {
        Tracing { shows_contexts: true, ..self }
    }

    /// For a stepper: finds each step's [choices](Step::choices) and [contractum](Step::contractum), and reduces these
    /// redexes in place of the strategy's. After each, the strategy goes on.
    ///
    /// ```
    /// use pcf::{Loader, Options, Tracing};
    ///
    /// let program = Loader::new().source("sum", "(1 + 2) * (3 + 4)")?;
    /// let steps = program.trace(&Tracing::new().choosing(&[]), &Options::new())?;
    /// let (right, characters) = steps[0].choices().next().unwrap();
    /// assert_eq!(characters, 11..16);
    /// let steps = program.trace(&Tracing::new().choosing(&[right]), &Options::new())?;
    /// assert_eq!((steps[1].field("term"), steps[1].contractum()), (Some("(1 + 2) * 7"), Some(10..11)));
    /// # Ok::<(), pcf::Error>(())
    /// ```
    pub fn choosing(self, choices: &[u64]) -> Self {
        Tracing { choices: Some(choices.to_vec()), ..self }
    }
}

/// One row of a trace.
#[derive(Clone, Debug)]
pub struct Step {
    pub(crate) table: Arc<Table>,
    pub(crate) row: Row,
    pub(crate) error: Option<Error>,
}

impl Step {
    /// A column by its name in the JSON, such as `step`, `rule`, `term` or `stack`.
    pub fn field(&self, name: &str) -> Option<&str> {
        let column = self.table.columns.iter().position(|column| column.name == name)?;
        Some(&self.row.cells[column])
    }

    /// The characters of `term` that are reduced next.
    pub fn redex(&self) -> Option<Range<usize>> {
        self.row.marked_characters()
    }

    /// With [`Tracing::choosing`]: the other redexes in sight, outermost first. Each has its number, which grows from
    /// step to step, and its characters in `term`.
    pub fn choices(&self) -> impl Iterator<Item = (u64, Range<usize>)> {
        self.row.links.choices.iter().map(|(choice, bytes)| (*choice, self.row.characters(bytes)))
    }

    /// With [`Tracing::choosing`]: the characters of `term` that the last redex became.
    pub fn contractum(&self) -> Option<Range<usize>> {
        Some(self.row.characters(self.row.links.contractum.as_ref()?))
    }

    /// The term with `■` in place of the redex.
    pub fn context(&self) -> Option<String> {
        self.row.context()
    }

    /// In the last step of a result's trace: how it ended, as the JSON names it.
    pub fn outcome(&self) -> Option<&str> {
        self.row.outcome
    }

    /// In the last step: why the trace did not reach a result, if it did not.
    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }
}

impl Program {
    /// The steps of each result, up to the first that has no value. [`Options::fuel`] is the most steps for one
    /// result, 1,000 by default.
    ///
    /// ```
    /// use pcf::{Loader, Options, Strategy, Tracing};
    ///
    /// let program = Loader::new().source("twice", "(fun x. x + x) (2 * 3)")?;
    /// let steps = program.trace(&Tracing::new(), &Options::new().strategy(Strategy::Name))?;
    /// assert_eq!(steps[1].field("term"), Some("2 * 3 + 2 * 3"));
    /// assert_eq!(steps[1].redex(), Some(0..5));
    /// assert_eq!(steps[4].outcome(), Some("value"));
    /// # Ok::<(), pcf::Error>(())
    /// ```
    pub fn trace(&self, tracing: &Tracing, options: &Options) -> Result<Vec<Step>, Error> {
        let mut steps = Vec::new();
        let mut bytes = 0;
        self.trace_each(tracing, options, |step| {
            bytes += size_of::<Step>() + step.row.cells.iter().map(String::capacity).sum::<usize>();
            steps.push(step);
            options.budget.hold(bytes, Grown::Listing).map_err(Error::exhausted)
        })?;
        Ok(steps)
    }

    /// For each pair of items, the reductions of both to a common reduct or, failing that, as far as they go.
    pub(crate) fn conversions(&self, pairs: &[[usize; 2]], options: &Options) -> Result<Vec<Step>, Error> {
        let core = self.core();
        let budget = &options.start()?.or_fuel(MOST_STEPS);
        let mut conversions = reduce::Conversions::new(core, options.rules(), budget);
        let mut steps = Vec::new();
        let mut keep = |step| {
            steps.push(step);
            true
        };
        for pair in pairs {
            let subjects = pair.map(|item| core.subject(item));
            let mut joined = conversions.explain(subjects.each_ref()).into_iter().flatten();
            for ((item, subject), side) in pair.iter().zip(&subjects).zip(["first", "second"]) {
                let view = &self.view(&[*item], options);
                let mut tracer = Tracer::new(self, view, budget.clone(), &mut keep);
                let ending = match joined.next() {
                    Some(states) => terms::show_all(
                        &mut tracer,
                        format!("From the {side} term"),
                        states.into_iter(),
                        Extras::default(),
                    ),
                    None => terms::trace(&mut tracer, subject, Order::Normal.inner(options), Extras::default()),
                };
                tracer.end(ending, None);
            }
        }
        Ok(steps)
    }

    /// Gives each step as it is made, and keeps none. An error from `each` ends the trace.
    ///
    /// ```
    /// use pcf::{Level, Loader, Options, Tracing};
    ///
    /// let program = Loader::new().source("count", "(fix f. fun n. f (n + 1)) 0")?;
    /// let mut last = None;
    /// program.trace_each(&Tracing::new().level(Level::Machine), &Options::new().fuel(50), |step| {
    ///     last = Some(step);
    ///     Ok::<(), pcf::Error>(())
    /// })?;
    /// let last = last.unwrap();
    /// assert_eq!((last.field("step"), last.outcome()), (Some("50"), Some("limit")));
    /// # Ok::<(), pcf::Error>(())
    /// ```
    pub fn trace_each<E: From<Error>>(
        &self,
        tracing: &Tracing,
        options: &Options,
        mut each: impl FnMut(Step) -> Result<(), E>,
    ) -> Result<(), E> {
        if tracing.order.is_some() && tracing.level != Level::Terms {
            let hint = "use `--level terms`, or one of the strategies `value`, `name` and `need`";
            return Err(Error::usage("no machine reduces under λ", hint).into());
        }
        let strategy = self.strategy(options);
        let order = tracing.order.map_or(reduce::Order::Weak(strategy), |order| order.inner(options));
        let choices = tracing.choices.as_deref().map(|made| Choices { made, rules: options.rules() });
        let extras = Extras { shows_contexts: tracing.shows_contexts, choices };
        let mut refused = None;
        let mut deliver = |step| {
            refused = each(step).err();
            refused.is_none()
        };
        let view = &self.view(self.results()?, options);
        let mut tracer = Tracer::new(self, view, options.start()?.or_fuel(MOST_STEPS), &mut deliver);
        for &item in self.results()? {
            let term = self.core().subject(item);
            let ending = match tracing.level {
                Level::Terms => terms::trace(&mut tracer, &term, order, extras),
                Level::Machine => machine::trace(&mut tracer, &term, strategy),
                Level::Bytecode => bytecode::trace(&mut tracer, item, strategy)?,
            };
            let is_cut_short = tracing.order.is_none() && ending.kind == Some(ErrorKind::Limit);
            let advice = if is_cut_short { self.eagerness_advice(options) } else { None };
            if !tracer.end(ending, advice) {
                break;
            }
        }
        refused.map_or(Ok(()), Err)
    }
}
