//! `pcf normalize`

use super::run::print_value;
use super::{Console, Outcome};
use crate::choice::{Choice, one_of};
use crate::flags::{RunFlags, StrategyFlag};
use crate::input::{Applied, ReadFlags};
use crate::output::WriteFlags;
use pcf::Encoding;
use std::io::Write;

const ENCODINGS: &[Choice<Encoding>] =
    &[(Encoding::Nat, "nat", ""), (Encoding::Bool, "bool", ""), (Encoding::List, "list", "")];

#[derive(clap::Args)]
#[command(after_help = "Example:\n  pcf normalize --prelude --decode nat -e 'pow 2 10'")]
#[command(mut_arg("strategy", |strategy| strategy.hide(true)))]
pub struct Normalize {
    #[command(flatten)]
    input: Applied,
    /// Also η-reduce
    #[arg(long)]
    eta: bool,
    /// Print a Church-encoded result as what it encodes
    #[arg(long, value_name = "KIND", value_parser = one_of(ENCODINGS))]
    decode: Option<Encoding>,
    // A normal form is the same under every strategy, so the flag is accepted and has no effect.
    #[command(flatten)]
    strategy: StrategyFlag,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    running: RunFlags,
    #[command(flatten)]
    write: WriteFlags,
}

impl Normalize {
    pub fn run(self, console: &Console) -> Outcome {
        let program = self.input.program(&self.read, console)?;
        let _deferred = console.interrupts.defer();
        let mut out = self.write.open_text(&self.read.files(&self.input.origin()), console)?;
        // η would turn the numeral 1 into the identity before it could be decoded.
        let options = self.running.options(None, console).eta(self.eta && self.decode.is_none());
        program.normalize_each(&options, |value| {
            let Some(encoding) = self.decode else { return print_value(value, None, &mut out, console) };
            writeln!(out, "{}", value.decode(encoding)?)?;
            Ok(out.flush()?)
        })?;
        out.finish()
    }
}
