//! `pcf compile`

use super::{Console, Outcome, Output};
use crate::Error;
use crate::cli::input::{ReadFlags, Source};
use pcf_compiler::Style;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  pcf compile -e 'fun n. n * n' -o square.pcfb")]
pub struct Compile {
    #[command(flatten)]
    input: Source,
    /// The file to write [default: INPUT with the extension .pcfb]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Leave the source text out; errors still give their line and column
    #[arg(long)]
    strip: bool,
    /// Translate the program as written
    #[arg(long)]
    no_optimize: bool,
    #[command(flatten)]
    read: ReadFlags,
}

impl Compile {
    pub fn run(self, console: &Console) -> Outcome {
        let origin = self.input.origin();
        let path = self.output.or_else(|| origin.path().map(|path| path.with_extension("pcfb")));
        let path = path
            .ok_or_else(|| Error::usage("there is no input file to name the output after", "name it with `-o OUT`"))?;
        let program = self.input.program(&self.read, console)?;
        let bytes = program.bytecode(if self.no_optimize { Style::Plain } else { Style::Optimized }, !self.strip)?;
        let mut out = Output::open(Some(&path), &self.read.files(&origin), console)?;
        if out.is_terminal {
            return Err(Error::usage(
                "bytecode is not for a terminal",
                "name a file with `-o`, or read it with `pcf show --as bytecode`",
            )
            .into());
        }
        out.write(bytes)?;
        out.finish()
    }
}
