//! Running, normalising and comparing a program's results.

use crate::engine::{Job, execute};
use crate::{Error, Options, Program};
use pcf_compiler::Style;
use pcf_syntax::{Language, Strategy, Term};
use pcf_vm::{Difference, Engine, Fault, Limits};

/// Takes each result as soon as it is known.
type Sink<'s, E> = &'s mut dyn FnMut(Term) -> Result<(), E>;

#[derive(Clone, Copy)]
enum Goal {
    Value,
    NormalForm { eta: bool },
}

/// Works through the results in order. When started over, it passes on only those it had not reached.
struct Results<'r, E> {
    core: &'r pcf_syntax::Program,
    goal: Goal,
    sink: Sink<'r, E>,
    delivered: usize,
    /// Why the sink wants no more.
    refused: Option<E>,
}

impl<E> Job for Results<'_, E> {
    fn run(&mut self, engine: &mut impl Engine) -> Result<(), Fault> {
        for (index, &item) in self.core.results.iter().enumerate() {
            let outcome = match self.goal {
                Goal::Value => pcf_vm::evaluate(engine, self.core, item),
                Goal::NormalForm { eta } => pcf_vm::normalize(engine, item, eta).map(Some),
            };
            let Some(term) = outcome.map_err(|fault| fault.or_at(self.core.items[item].span))? else { break };
            if index == self.delivered {
                self.delivered += 1;
                self.refused = (self.sink)(term).err();
            }
            if self.refused.is_some() {
                break;
            }
        }
        Ok(())
    }
}

struct Comparisons<'c> {
    core: &'c pcf_syntax::Program,
    pairs: &'c [[usize; 2]],
    eta: bool,
    found: Option<(usize, Difference)>,
}

impl Job for Comparisons<'_> {
    fn run(&mut self, engine: &mut impl Engine) -> Result<(), Fault> {
        for (index, pair) in self.pairs.iter().enumerate() {
            if let Some(difference) =
                pcf_vm::compare(engine, *pair, self.eta).map_err(|fault| fault.or_at(self.core.items[pair[0]].span))?
            {
                self.found = Some((index, difference));
                break;
            }
        }
        Ok(())
    }
}

impl Program {
    /// Only plain code can read a function back. So a PCF program is run again, plain, if a result turns out to be
    /// one, and a pure term, whose value always is, runs plain from the start.
    pub(crate) fn evaluate<E: From<Error>>(&self, options: &Options, sink: Sink<E>) -> Result<(), E> {
        self.last_result()?;
        let core = self.core();
        let limits = options.start();
        let mut job = Results { core, goal: Goal::Value, sink, delivered: 0, refused: None };
        let first = (options.optimize && core.language == Language::Pcf).then_some(Style::Optimized);
        for style in first.into_iter().chain([Style::Plain]) {
            if job.delivered < core.results.len() && job.refused.is_none() {
                self.execute(options, &limits, self.module(self.strategy(options), style, &core.results)?, &mut job)?;
            }
        }
        job.refused.map_or(Ok(()), Err)
    }

    pub(crate) fn normal_forms<E: From<Error>>(&self, options: &Options, eta: bool, sink: Sink<E>) -> Result<(), E> {
        self.last_result()?;
        let mut job = Results { core: self.core(), goal: Goal::NormalForm { eta }, sink, delivered: 0, refused: None };
        self.execute(options, &options.start(), self.strong_module(options, &self.core().results)?, &mut job)?;
        job.refused.map_or(Ok(()), Err)
    }

    /// The first pair of items whose normal forms differ, and where.
    pub(crate) fn first_difference(
        &self,
        options: &Options,
        pairs: &[[usize; 2]],
        eta: bool,
    ) -> Result<Option<(usize, Difference)>, Error> {
        let mut job = Comparisons { core: self.core(), pairs, eta, found: None };
        self.execute(options, &options.start(), self.strong_module(options, pairs.as_flattened())?, &mut job)?;
        Ok(job.found)
    }

    /// A pure term has no test to get stuck on, so its ordinary code by need serves.
    pub(crate) fn strong_module(&self, options: &Options, roots: &[usize]) -> Result<pcf_bytecode::Verified, Error> {
        let style = match self.core().language {
            Language::Pcf => Style::Strong,
            Language::Lambda if options.optimize => Style::Optimized,
            Language::Lambda => Style::Plain,
        };
        self.module(Strategy::Need, style, roots)
    }

    fn execute(
        &self,
        options: &Options,
        limits: &Limits,
        module: pcf_bytecode::Verified,
        job: &mut impl Job,
    ) -> Result<(), Error> {
        execute(options.engine, module, limits, job)?.map_err(|fault| Error::fault(fault, &self.core().sources))
    }
}
