//! `pcf equiv`

use super::{Console, Outcome, Stop};
use crate::choice::{Choice, one_of};
use crate::flags::{NotationFlag, RunFlags};
use crate::input::{Origin, ReadFlags};
use crate::output::WriteFlags;
use pcf::{Equality, Error, ErrorKind, Format};
use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;

const EQUALITIES: &[Choice<Equality>] =
    &[(Equality::Alpha, "alpha", ""), (Equality::Beta, "beta", ""), (Equality::BetaEta, "beta-eta", "")];

#[derive(clap::Args)]
#[command(after_help = "Example:\n  pcf equiv --prelude -e 'S K K' -e I")]
pub struct Equiv {
    /// Two inputs in all: source files, bytecode files, or - for standard input
    #[arg(value_name = "INPUT")]
    paths: Vec<PathBuf>,
    /// A program's text, in place of an INPUT; repeatable
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true)]
    texts: Vec<OsString>,
    /// What counts as equal
    #[arg(long, default_value = "beta", value_parser = one_of(EQUALITIES))]
    by: Equality,
    /// Print the conversion, step by step, from both sides; also as latex or html
    #[arg(long)]
    explain: bool,
    #[command(flatten)]
    notation: NotationFlag,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    running: RunFlags,
    #[command(flatten)]
    write: WriteFlags,
}

impl Equiv {
    pub fn run(self, console: &Console) -> Outcome {
        let [left, right] = self.origins()?;
        let pair = self.read.loader()?.pair(&left.read()?, &right.read()?)?;
        console.report(&pair.warnings());
        let _deferred = console.interrupts.defer();
        let formats: &[Format] =
            if self.explain { &[Format::Text, Format::Latex, Format::Html] } else { &[Format::Text] };
        let inputs = [self.read.files(&left), self.read.files(&right)].concat();
        let (format, mut out) = self.write.open(formats, &inputs, console)?;
        let options = self.running.options(None, console).notation(self.notation.notation(format));
        let difference = pair.equiv(self.by, &options)?;
        if format == Format::Text {
            writeln!(out, "{}", if difference.is_some() { "different" } else { "equal" })?;
        }
        if self.explain {
            out.render_all(format, &pair.explain(self.by, &options)?)?;
        }
        out.finish()?;
        let Some(difference) = difference else { return Ok(()) };
        console.say(&difference.to_string());
        Err(Stop::Told(crate::ANSWER_IS_NO))
    }

    fn origins(&self) -> Result<[Origin; 2], Error> {
        let mut origins: Vec<Origin> = self.paths.iter().map(Origin::of).collect();
        for (index, text) in self.texts.iter().enumerate() {
            origins.push(Origin::Text(if index == 0 { "<first text>" } else { "<second text>" }, text.clone()));
        }
        let hint = "each is a file or `-e TEXT`, as in `pcf equiv answer.lam -e 'λx. x'`";
        origins.try_into().map_err(|_| Error::new(ErrorKind::Usage, "`equiv` compares two inputs", hint))
    }
}
