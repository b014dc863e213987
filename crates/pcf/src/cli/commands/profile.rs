//! `pcf profile`

use super::{Console, Outcome, Output};
use crate::cli::flags::{RunFlags, StrategyName, count};
use crate::cli::input::{Applied, ReadFlags};
use crate::cli::output::{Format, WriteFlags};
use crate::{Error, Options, Program};
use pcf_compiler::Style;
use pcf_profiler::Sweep;
use pcf_profiler::report::{self, Run};
use pcf_syntax::Strategy;
use pcf_vm::{Cause, Limits};
use std::iter::StepBy;
use std::ops::RangeInclusive;

/// Where one command makes many runs, none may run away: each has this much fuel unless a limit is given.
const DEFAULT_FUEL: u64 = 50_000_000;
const MOST_POINTS: u64 = 10_000;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Strategies {
    #[value(alias = "cbv")]
    Value,
    #[value(alias = "cbn")]
    Name,
    #[value(alias = "lazy")]
    Need,
    /// The three, side by side
    All,
}

type Inputs = StepBy<RangeInclusive<u64>>;

#[derive(clap::Args)]
#[command(after_help = "Formats: text, json, html, svg, folded.

Example:
  pcf profile -s all --sweep 100..1000:100 -e 'fix f. fun n. ifz n then 0 else n + f (n - 1)'")]
pub struct Profile {
    #[command(flatten)]
    input: Applied,
    /// When arguments are evaluated [default: value for PCF, need for the pure calculus]
    #[arg(short, long)]
    strategy: Option<Strategies>,
    /// Run once for each number from A to B, passed as the last argument, and fit the growth
    #[arg(long, value_name = "A..B[:STEP]", value_parser = inputs)]
    sweep: Option<Inputs>,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    running: RunFlags,
    #[command(flatten)]
    write: WriteFlags,
}

fn inputs(text: &str) -> Result<Inputs, String> {
    let (range, step) = text.split_once(':').unwrap_or((text, "1"));
    let (first, last) = range.split_once("..").ok_or("expected a range, such as 1..20 or 100..1000:100")?;
    match (count(first)?, count(last)?, count(step)?) {
        (first, last, _) if first > last => Err("the range is empty; put the smaller number first".into()),
        (.., 0) => Err("the step must be at least 1".into()),
        (first, last, step) if (last - first) / step >= MOST_POINTS => {
            Err(format!("that is more than {MOST_POINTS} runs; give a larger step"))
        }
        (first, last, step) => Ok((first..=last).step_by(usize::try_from(step).unwrap_or(usize::MAX))),
    }
}

impl Profile {
    pub fn run(self, console: &Console) -> Outcome {
        let program = self.input.program(&self.read, console)?;
        let suitable = [Format::Text, Format::Json, Format::Html, Format::Svg, Format::Folded];
        let (format, out) = self.write.open(&suitable, &self.read.files(&self.input.origin()), console)?;
        let one = self.strategy.and_then(|chosen| {
            [StrategyName::Value, StrategyName::Name, StrategyName::Need].get(chosen as usize).copied()
        });
        let mut options = self.running.options(one, console);
        let strategies = if self.strategy == Some(Strategies::All) {
            Strategy::ALL.to_vec()
        } else {
            vec![program.strategy(&options)]
        };
        if (strategies.len() > 1 || self.sweep.is_some()) && options.timeout.is_none() {
            options.limits.fuel = options.limits.fuel.or(Some(DEFAULT_FUEL));
        }
        profile(&program, &strategies, self.sweep, &options, format, out)
    }
}

/// Writes the report whatever the outcome. A comparison succeeds if some strategy gives a value.
pub fn profile(
    program: &Program,
    strategies: &[Strategy],
    inputs: Option<Inputs>,
    options: &Options,
    format: Format,
    mut out: Output,
) -> Outcome {
    program.last_result()?;
    let _deferred = out.console.interrupts.defer();
    let run = |strategy: &Strategy| match inputs.clone() {
        Some(inputs) => sweep(program, *strategy, inputs, &options.start()),
        None => Ok(Run { profile: once(program, *strategy, &options.start())?, sweep: None }),
    };
    let runs = strategies.iter().map(run).collect::<Result<Vec<Run>, Error>>()?;
    out.write(match format {
        Format::Json => report::json(&runs),
        Format::Html => report::html(&runs),
        Format::Svg => report::svg(&runs),
        Format::Folded => report::folded(&runs),
        _ => report::text(&runs, out.width().unwrap_or(100), out.wants_color()),
    })?;
    out.keep()?;
    let failed: Vec<_> =
        runs.iter().filter_map(|run| Some((*run.profile.outcome.as_ref().err()?, &run.profile.sources))).collect();
    let interrupted = failed.iter().find(|(fault, _)| fault.cause == Cause::Interrupted);
    match interrupted.or(failed.first().filter(|_| failed.len() == runs.len())) {
        Some((fault, sources)) => Err(Error::fault(*fault, sources).into()),
        None => Ok(()),
    }
}

fn once(program: &Program, strategy: Strategy, limits: &Limits) -> Result<pcf_profiler::Profile, Error> {
    let core = program.core();
    let module = program.module(strategy, Style::Plain, &program.core().results)?;
    pcf_profiler::profile(core, strategy, module, limits.clone()).map_err(|fault| Error::fault(fault, &core.sources))
}

/// Only the last result is run, so that the others do not add to every point.
fn sweep(program: &Program, strategy: Strategy, inputs: Inputs, limits: &Limits) -> Result<Run, Error> {
    let mut sweep = Sweep::default();
    let mut last = None;
    for n in inputs {
        let mut applied = program.clone().apply(&[&n.to_string()])?;
        applied.reader.program.results = vec![applied.last_result()?];
        let profile = last.insert(once(&applied, strategy, limits)?);
        if let Err(fault) = profile.outcome {
            sweep.stopped = Some((n, fault));
            break;
        }
        sweep.points.push((n, profile.counts));
    }
    Ok(Run { profile: last.expect("a range has a first number"), sweep: Some(sweep) })
}
