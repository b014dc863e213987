//! `pcf compile`

use super::{Console, Outcome, Output};
use crate::flags::interruptible;
use crate::input::{ReadFlags, Source};
use pcf::{Error, ErrorKind};
use std::io::Write;
use std::mem::ManuallyDrop;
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
        let Some(path) = self.output.or_else(|| Some(origin.path()?.with_extension("pcfb"))) else {
            let title = "there is no input file to name the output after";
            return Err(Error::new(ErrorKind::Usage, title, "name it with `-o OUT`").into());
        };
        let mut program = self.input.program(&self.read, console)?;
        if self.strip {
            program = ManuallyDrop::new(ManuallyDrop::into_inner(program).stripped());
        }
        let bytes = program.compile_with(&interruptible(None, console).optimize(!self.no_optimize))?;
        let mut out = Output::open(Some(&path), &self.read.files(&origin), console)?;
        if out.is_terminal {
            let hint = "name a file with `-o`, or read it with `pcf show --as bytecode`";
            return Err(Error::new(ErrorKind::Usage, "bytecode is not for a terminal", hint).into());
        }
        out.write_all(&bytes)?;
        out.finish()
    }
}
