//! `pcf check`

use super::{Console, Outcome};
use crate::input::{ReadFlags, Source};
use crate::output::WriteFlags;
use std::io::Write;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  pcf check -e 'twice f x = f (f x)'")]
pub struct Check {
    #[command(flatten)]
    input: Source,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    write: WriteFlags,
}

impl Check {
    pub fn run(self, console: &Console) -> Outcome {
        let program = self.input.program(&self.read, console)?;
        let mut out = self.write.open_text(&self.read.files(&self.input.origin()), console)?;
        // With `--untyped`, reading the program was the whole check.
        if !self.read.untyped {
            let verdict = program.check_each(|line| Outcome::Ok(writeln!(out, "{line}")?));
            out.flush()?;
            verdict?;
        }
        out.finish()
    }
}
