//! Whether two programs have the same results.

use crate::engine::Job;
use crate::{Diagnostic, Error, ErrorKind, Input, Loader, Options, Program, Step};
use pcf_frontend::Role;
use pcf_semantics::reduce::Conversions;
use pcf_syntax::markup::inert;
use pcf_syntax::{Budget, Classes, Expander, limits, plural};
use pcf_vm::{Cause, Engine, Fault};
use std::collections::VecDeque;

/// The steps after which two terms are suspected of having no normal form.
const STEPS_BEFORE_A_SEARCH: u64 = 100_000;

/// What counts as equal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Equality {
    /// The terms as written, up to the names of bound variables. A binder without a type matches one with any.
    Alpha,
    /// Their normal forms, or else a common reduct that a small search finds.
    #[default]
    Beta,
    /// The same, up to η.
    BetaEta,
}

/// Two programs that see the same libraries, but not each other's definitions.
#[derive(Clone, Debug)]
pub struct Pair {
    pub(crate) program: Program,
    sides: [Side; 2],
}

#[derive(Clone, Debug)]
struct Side {
    name: String,
    results: Vec<usize>,
}

/// Where two programs first differ. [`Display`](std::fmt::Display) says so in words.
#[derive(Clone, Debug)]
pub struct Difference {
    text: String,
    terms: Option<[String; 2]>,
}

impl Loader {
    /// Reads two inputs to compare.
    pub fn pair(&self, left: &Input, right: &Input) -> Result<Pair, Error> {
        let stored = left.stored_language().or_else(|| right.stored_language());
        self.libraries_in(stored.unwrap_or(self.language_for(&[left, right])))?.into_pair(left, right)
    }
}

impl Program {
    pub(crate) fn into_pair(mut self, left: &Input, right: &Input) -> Result<Pair, Error> {
        let sides = [self.add_side(left)?, self.add_side(right)?];
        Ok(Pair { program: self, sides })
    }

    fn add_side(&mut self, input: &Input) -> Result<Side, Error> {
        let scope = self.reader.scope();
        self.add(input, Role::Input)?;
        self.reader.restore(scope);
        Ok(Side { name: inert(&input.name), results: self.results()?.to_vec() })
    }
}

impl Pair {
    /// What reading the two found doubtful.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.program.warnings()
    }

    /// `None` if the results are equal, in order. Running out of the budget decides nothing, and is an error.
    ///
    /// ```
    /// use pcf::{Equality, Input, Language, Loader, Options};
    ///
    /// let loader = Loader::new().language(Language::Lambda);
    /// let pair = loader.pair(&Input::text("mine", "λx. f x"), &Input::text("yours", "f"))?;
    /// assert!(pair.equiv(Equality::BetaEta, &Options::new())?.is_none());
    /// let difference = pair.equiv(Equality::Beta, &Options::new())?.unwrap();
    /// assert_eq!(difference.terms(), Some(["λx. …", "f"]));
    /// # Ok::<(), pcf::Error>(())
    /// ```
    pub fn equiv(&self, equality: Equality, options: &Options) -> Result<Option<Difference>, Error> {
        let [left, right] = &self.sides;
        if left.results.len() != right.results.len() {
            let has = |side: &Side| format!("{} has {}", side.name, plural(side.results.len(), "result"));
            return Ok(Some(Difference { text: format!("{}, but {}", has(left), has(right)), terms: None }));
        }
        let pairs = self.pairs();
        let budget = options.start()?;
        let outcome = match equality {
            Equality::Alpha => {
                self.as_written(&pairs, &budget).map_err(|cause| Error::fault(cause.into(), &Default::default()))
            }
            Equality::Beta | Equality::BetaEta => self.converted(&pairs, &equality.in_options(options), &budget),
        };
        match outcome {
            Ok(found) => Ok(found.map(|found| self.describe(found, equality))),
            Err(error) if error.kind() == ErrorKind::Limit => Err(error.prefixed("undecided: ")),
            Err(error) => Err(error),
        }
    }

    /// For each pair of results, the trace of each side to their common reduct or, failing that, as far as it goes.
    ///
    /// ```
    /// use pcf::{Equality, Input, Language, Loader, Options};
    ///
    /// let loader = Loader::new().language(Language::Lambda).prelude();
    /// let pair = loader.pair(&Input::text("left", "Y f"), &Input::text("right", "f (Y f)"))?;
    /// let steps = pair.explain(Equality::Beta, &Options::new())?;
    /// let last = steps.last().unwrap();
    /// assert_eq!(last.field("term"), Some("f ((λx. f (x x)) (λx. f (x x)))"));
    /// assert_eq!(last.outcome(), Some("common-reduct"));
    /// # Ok::<(), pcf::Error>(())
    /// ```
    pub fn explain(&self, equality: Equality, options: &Options) -> Result<Vec<Step>, Error> {
        if equality == Equality::Alpha {
            return Ok(Vec::new());
        }
        self.program.conversions(&self.pairs(), &equality.in_options(options))
    }

    fn pairs(&self) -> Vec<[usize; 2]> {
        let [left, right] = &self.sides;
        left.results.iter().zip(&right.results).map(|(a, b)| [*a, *b]).collect()
    }

    /// Top-level names are abbreviations, so they count as what they stand for.
    fn as_written(&self, pairs: &[[usize; 2]], budget: &Budget) -> Result<Option<Found>, Cause> {
        let core = self.program.core();
        let mut expander = Expander::new(core);
        let mut classes = Classes::new(core);
        for (result, pair) in pairs.iter().enumerate() {
            budget.check()?;
            if classes.of(&core.items[pair[0]].term) == classes.of(&core.items[pair[1]].term) {
                continue;
            }
            let [left, right] = pair.map(|item| expander.expand(&core.items[item].term));
            if left.size().max(right.size()) > limits::PRINTED_NODES {
                return Err(Cause::TooLarge);
            }
            if let Some(difference) = left.first_difference(&right, budget)? {
                return Ok(Some(Found { result, difference }));
            }
        }
        Ok(None)
    }

    /// Compares normal forms. If they do not soon come, common reducts are looked for before that goes on.
    fn converted(&self, pairs: &[[usize; 2]], options: &Options, budget: &Budget) -> Result<Option<Found>, Error> {
        let program = &self.program;
        let core = program.core();
        let items = pairs.as_flattened();
        let module = program.strong_module(options, items, budget)?;
        let open = pairs.iter().copied().enumerate().collect();
        let mut job = Comparisons { core, items, open, eta: options.eta, found: None, cause: None };

        let fuel = budget.fuel.map_or(STEPS_BEFORE_A_SEARCH, |fuel| fuel.min(STEPS_BEFORE_A_SEARCH));
        let engine = if options.engine == crate::Engine::Auto { crate::Engine::Interpreter } else { options.engine };
        let briefly =
            program.execute(engine, &Budget { fuel: Some(fuel), ..budget.clone() }, || Ok(module.clone()), &mut job);
        if !matches!(job.cause, Some(Cause::Exhausted(_) | Cause::NeedsItself)) {
            return briefly.map(|()| job.found);
        }
        let mut conversions = Conversions::new(core, options.rules(), budget);
        let shares = job.open.len();
        job.open.retain(|(_, pair)| !conversions.finds(pair.map(|item| &core.items[item].term), shares));
        if !job.open.is_empty() {
            program.execute(options.engine, budget, || Ok(module.clone()), &mut job)?;
        }
        Ok(job.found)
    }

    fn describe(&self, Found { result, difference }: Found, equality: Equality) -> Difference {
        let printer = self.program.printer();
        let printer = if equality == Equality::Alpha { printer.annotated() } else { printer };
        let terms = difference.sides.map(|term| printer.sketch(&term, 200));
        let mut text = "the first difference".to_owned();
        if self.sides[0].results.len() > 1 {
            text += &format!(" in result {}", result + 1);
        }
        text += &match difference.alike {
            0 => " is at the top:".to_owned(),
            alike => format!(" is after {} alike:", plural(alike, "part")),
        };
        for (side, term) in self.sides.iter().zip(&terms) {
            text += &format!("\n  {} has  {term}", side.name);
        }
        Difference { text, terms: Some(terms) }
    }
}

impl Equality {
    fn in_options(self, options: &Options) -> Options {
        options.clone().eta(self == Equality::BetaEta)
    }
}

impl Difference {
    /// What each side has there; `None` if they differ in their number of results.
    pub fn terms(&self) -> Option<[&str; 2]> {
        self.terms.as_ref().map(|[left, right]| [left.as_str(), right.as_str()])
    }
}

impl std::fmt::Display for Difference {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&self.text)
    }
}

struct Found {
    /// Which of the results, from 0.
    result: usize,
    difference: pcf_syntax::Difference,
}

struct Comparisons<'c> {
    core: &'c pcf_syntax::Program,
    items: &'c [usize],
    /// The pairs that are not yet known to be equal, each with its number.
    open: VecDeque<(usize, [usize; 2])>,
    eta: bool,
    found: Option<Found>,
    /// What ended the last run, if it did not finish.
    cause: Option<Cause>,
}

impl Job for Comparisons<'_> {
    fn items(&self) -> &[usize] {
        self.items
    }

    fn run(&mut self, engine: &mut impl Engine) -> Result<(), Fault> {
        while let Some(&(result, pair)) = self.open.front() {
            let outcome = pcf_vm::compare(engine, pair, self.eta);
            self.cause = outcome.as_ref().err().map(|fault| fault.cause);
            if let Some(difference) = outcome.map_err(|fault| fault.or_at(self.core.items[pair[0]].span))? {
                self.found = Some(Found { result, difference });
                break;
            }
            self.open.pop_front();
        }
        Ok(())
    }
}
