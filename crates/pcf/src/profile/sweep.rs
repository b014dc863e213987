//! Running a program on a range of numbers.

use super::Profiling;
use crate::{Error, Program, Strategy};
use pcf_profiler::{Profile, Run};
use pcf_syntax::{Budget, Exhausted, limits};
use pcf_vm::Cause;

const MOST_POINTS: u64 = 10_000;
/// When the range is picked, each run has this much fuel unless a limit is given.
const FUEL_FOR_A_PICKED_POINT: u64 = 2_000_000;
const LARGEST_PICKED: u64 = 1 << 20;
/// If the budget ends below this input, cost grows too fast for doubling to give enough points.
const LEAST_FOR_DOUBLING: u64 = 256;
const POINTS_WHEN_ADDING: u64 = 32;

/// The numbers that a program is run on, to see how its cost grows.
#[derive(Clone, Debug)]
pub struct Sweep {
    /// `None` if they are to be picked.
    inputs: Option<Vec<u64>>,
}

impl Sweep {
    /// `first`, `first + step`, and so on up to `last`.
    pub fn adding(first: u64, last: u64, step: u64) -> Result<Sweep, Error> {
        check_order(first, last)?;
        if step == 0 {
            return Err(Error::usage("the step is 0", "it must be at least 1"));
        }
        let steps = (last - first) / step;
        if steps >= MOST_POINTS {
            return Err(Error::usage(format!("that is more than {MOST_POINTS} runs"), "give a larger step"));
        }
        Ok(Sweep { inputs: Some((0..=steps).map(|index| first + index * step).collect()) })
    }

    /// `first`, `first * factor`, and so on up to `last`.
    ///
    /// ```
    /// use pcf::{Loader, Options, Profiling, Sweep};
    ///
    /// let program = Loader::new().source("log", "log n = if n < 2 then 0 else 1 + log (n / 2)")?;
    /// for sweep in [Sweep::multiplying(16, 65536, 2)?, Sweep::within_budget()] {
    ///     let report = program.profile(&Profiling::new().sweep(sweep), &Options::new())?;
    ///     assert_eq!(report.profiles().next().unwrap().growth(), Some("logarithmic"));
    /// }
    /// # Ok::<(), pcf::Error>(())
    /// ```
    pub fn multiplying(first: u64, last: u64, factor: u64) -> Result<Sweep, Error> {
        check_order(first, last)?;
        if first == 0 || factor < 2 {
            return Err(Error::usage("multiplying gets nowhere", "start from 1 or more, with a factor of at least 2"));
        }
        Ok(Sweep { inputs: Some(multiples(first, last, factor)) })
    }

    /// From 1, as far as a run still fits in the fuel: 2 million steps unless the options say otherwise.
    pub fn within_budget() -> Sweep {
        Sweep { inputs: None }
    }

    pub(super) fn is_picked(&self) -> bool {
        self.inputs.is_none()
    }
}

fn check_order(first: u64, last: u64) -> Result<(), Error> {
    if first > last { Err(Error::usage("the range is empty", "put the smaller number first")) } else { Ok(()) }
}

fn multiples(first: u64, last: u64, factor: u64) -> Vec<u64> {
    std::iter::successors(Some(first), |n| n.checked_mul(factor)).take_while(|n| *n <= last).collect()
}

/// A sweep as far as it went.
struct Measured {
    sweep: pcf_profiler::Sweep,
    last_finished: Option<Profile>,
    unfinished: Option<Profile>,
}

impl Measured {
    fn has_met_limit(&self) -> bool {
        let is_limit = |cause| matches!(cause, Cause::Exhausted(why) if why != Exhausted::Cancelled);
        self.sweep.stopped.is_some_and(|(_, fault)| is_limit(fault.cause))
    }

    fn into_run(self) -> Run {
        let profile = self.unfinished.or(self.last_finished).expect("a sweep has a first number");
        Run { profile, sweep: Some(self.sweep) }
    }
}

impl Program {
    pub(super) fn sweep(
        &self,
        sweep: &Sweep,
        profiling: &Profiling,
        strategy: Strategy,
        budget: &Budget,
    ) -> Result<Run, Error> {
        if let Some(inputs) = &sweep.inputs {
            return Ok(self.measure(inputs, profiling, strategy, budget)?.into_run());
        }
        let budget = &budget.or_fuel(FUEL_FOR_A_PICKED_POINT);
        let largest = if self.is_pure() { limits::CHURCH_NUMERAL as u64 } else { LARGEST_PICKED };
        let mut measured = self.measure(&multiples(1, largest, 2), profiling, strategy, budget)?;
        if let Some((too_large, _)) = measured.sweep.stopped
            && measured.has_met_limit()
            && too_large <= LEAST_FOR_DOUBLING
            && budget.check().is_ok()
        {
            let step = (too_large / POINTS_WHEN_ADDING).max(1);
            let inputs: Vec<u64> = (1..=too_large / step).map(|index| index * step).collect();
            let finer = self.measure(&inputs, profiling, strategy, budget)?;
            if finer.sweep.points.len() >= measured.sweep.points.len() {
                measured = finer;
            }
        }
        // The limit only marks the end of the range.
        if measured.has_met_limit() && measured.last_finished.is_some() {
            measured.unfinished = None;
            measured.sweep.stopped = None;
        }
        Ok(measured.into_run())
    }

    /// Only the last result is run, so that the others do not add to every point.
    fn measure(
        &self,
        inputs: &[u64],
        profiling: &Profiling,
        strategy: Strategy,
        budget: &Budget,
    ) -> Result<Measured, Error> {
        let mut measured = Measured { sweep: Default::default(), last_finished: None, unfinished: None };
        for &n in inputs {
            let mut applied = self.clone().apply(&[&n.to_string()])?;
            applied.reader.program.results = vec![applied.last_result()?];
            let profile = applied.profile_once(profiling, strategy, budget)?;
            if let Err(fault) = profile.outcome {
                measured.sweep.stopped = Some((n, fault));
                measured.unfinished = Some(profile);
                break;
            }
            measured.sweep.points.push((n, profile.counts));
            measured.last_finished = Some(profile);
        }
        Ok(measured)
    }
}
