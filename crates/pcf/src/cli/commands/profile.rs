//! `pcf profile`

use super::{Console, Outcome};
use crate::choice::{Choice, strategy_or};
use crate::flags::{RunFlags, count};
use crate::input::{Applied, ReadFlags};
use crate::output::WriteFlags;
use pcf::{Format, Profiling, Strategy, Sweep};
use std::io::IsTerminal;

#[derive(Clone, Copy)]
enum Under {
    One(Strategy),
    All,
}

const ALL: &[Choice<Under>] = &[(Under::All, "all", "The three, side by side")];
const FORMATS: &[Format] = &[Format::Text, Format::Json, Format::Html, Format::Svg, Format::Folded];

#[derive(clap::Args)]
#[command(after_help = "Formats: text, json, html, svg, folded.

Example:
  pcf profile -s all --sweep 100..1000:100 -e 'fix f. fun n. ifz n then 0 else n + f (n - 1)'")]
pub struct Profile {
    #[command(flatten)]
    input: Applied,
    /// When arguments are evaluated [default: value for PCF, need for the pure calculus]
    #[arg(short, long, value_parser = strategy_or(Under::One, ALL))]
    strategy: Option<Under>,
    /// Run once for each number from A to B, passed as the last argument, and fit the growth. A step of x2 doubles;
    /// with no range, one is picked
    #[arg(long, value_name = "A..B[:STEP]", value_parser = sweep, num_args = 0..=1)]
    sweep: Option<Option<Sweep>>,
    /// Take a pure term on to its normal form
    #[arg(long)]
    normalize: bool,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    running: RunFlags,
    #[command(flatten)]
    write: WriteFlags,
}

const NOT_A_RANGE: &str =
    "expected a range, such as 1..20, 100..1000:100 or 16..65536:x2; with no range, `--sweep` goes after the input";

fn sweep(text: &str) -> Result<Sweep, String> {
    let (range, step) = text.split_once(':').unwrap_or((text, "1"));
    let (first, last) = range.split_once("..").ok_or(NOT_A_RANGE)?;
    let sweep = match step.strip_prefix(['x', '×', '*']) {
        Some(factor) => Sweep::multiplying(count(first)?, count(last)?, count(factor)?),
        None => Sweep::adding(count(first)?, count(last)?, count(step)?),
    };
    sweep.map_err(|error| {
        let problem = &error.diagnostics()[0];
        format!("{}; {}", problem.title(), problem.hint().unwrap_or_default())
    })
}

impl Profile {
    /// Writes the report whatever the outcome.
    pub fn run(self, console: &Console) -> Outcome {
        let program = self.input.program(&self.read, console)?;
        let _deferred = console.interrupts.defer();
        let (format, mut out) = self.write.open(FORMATS, &self.read.files(&self.input.origin()), console)?;
        let (mut profiling, strategy) = match self.strategy {
            Some(Under::All) => (Profiling::new().all_strategies(), None),
            Some(Under::One(strategy)) => (Profiling::new(), Some(strategy)),
            None => (Profiling::new(), None),
        };
        if let Some(sweep) = self.sweep {
            profiling = profiling.sweep(sweep.unwrap_or_else(Sweep::within_budget));
        }
        if self.normalize {
            profiling = profiling.normalize();
        }
        let report = program.profile(&profiling, &self.running.options(strategy, console))?;
        out.render(format, &report)?;
        let are_notes_in_sight = format == Format::Text && out.is_standard && std::io::stdout().is_terminal();
        out.keep()?;
        if !are_notes_in_sight {
            console.report(&report.notes());
        }
        report.error().map_or(Ok(()), |error| Err(error.into()))
    }
}
