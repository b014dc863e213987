//! `pcf check`

use super::{Console, Outcome};
use crate::cli::input::{ReadFlags, Source};
use crate::cli::output::WriteFlags;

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
        let mut program = self.input.program(&self.read, console)?;
        let mut out = self.write.open_text(&self.read.files(&self.input.origin()), console)?;
        // With `--untyped`, reading the program was the whole check.
        if !self.read.untyped {
            let (lines, verdict) = program.types();
            lines.iter().try_for_each(|line| out.line(line))?;
            out.flush()?;
            verdict?;
        }
        out.finish()
    }
}
