//! `pcf run`

use super::{Console, Outcome, Output};
use crate::flags::{RunFlags, StrategyFlag};
use crate::input::{Applied, ReadFlags};
use crate::output::WriteFlags;
use pcf::Value;
use std::io::Write;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  pcf run -s need -e 'fix f. fun n. ifz n then 1 else n * f (n - 1)' 25")]
pub struct Run {
    #[command(flatten)]
    input: Applied,
    #[command(flatten)]
    strategy: StrategyFlag,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    running: RunFlags,
    #[command(flatten)]
    write: WriteFlags,
}

impl Run {
    pub fn run(self, console: &Console) -> Outcome {
        let program = self.input.program(&self.read, console)?;
        let _deferred = console.interrupts.defer();
        let mut out = self.write.open_text(&self.read.files(&self.input.origin()), console)?;
        let options = self.running.options(self.strategy.strategy, console);
        program.run_each(&options, |value| print_value(value, None, &mut out, console))?;
        out.finish()
    }
}

/// Prints a result at once and, if a person is watching, what there is to say about it.
pub fn print_value(value: &Value, ty: Option<&str>, out: &mut Output, console: &Console) -> Outcome {
    write!(out, "{}", value.text()?)?;
    if let Some(ty) = ty {
        write!(out, " : {ty}")?;
    }
    writeln!(out)?;
    out.flush()?;
    if console.is_watched()
        && let Some(remark) = value.remark()
    {
        console.note(&remark);
    }
    Ok(())
}
