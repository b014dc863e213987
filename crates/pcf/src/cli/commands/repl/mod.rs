//! `pcf repl`

mod editor;
mod entries;

use super::run::print_value;
use super::{Console, Outcome, Output, Stop};
use crate::flags::{RunFlags, StrategyFlag};
use crate::input::{Origin, ReadFlags};
use entries::Entries;
use pcf::{Error, Format, Host, Input, Next, Reply, Session};
use std::io::Write;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(after_help = "At the prompt, :help lists the commands.\n\nExample:\n  pcf repl --prelude")]
pub struct Repl {
    /// Files whose definitions to start with
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    strategy: StrategyFlag,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    running: RunFlags,
}

impl Repl {
    pub fn run(self, console: &Console) -> Outcome {
        let files = [&self.read.load[..], &self.files].concat();
        let options = self.running.options(self.strategy.strategy, console).notation(pcf::Notation::Textbook);
        let mut screen = Screen { console, out: Output::standard(console) };
        let mut session = Session::start(self.read.loader_without_files(), &files, options, &mut screen)?;
        let mut entries = Entries::open(console);
        while let Some(entry) = entries.next(&session) {
            let _deferred = console.interrupts.defer();
            console.begin_run();
            let outcome = session.enter(&entry, &mut screen);
            screen.out.flush()?;
            match outcome {
                Ok(Next::Quit) => break,
                Ok(_) => {}
                Err(Stop::Failed(error)) => console.report(&error.diagnostics()),
                Err(stop) => return Err(stop),
            }
            console.interrupts.take();
        }
        Ok(())
    }
}

struct Screen<'c> {
    console: &'c Console,
    out: Output<'c>,
}

impl Host for Screen<'_> {
    type Error = Stop;

    fn read(&mut self, path: &Path) -> Result<Input, Error> {
        Origin::File(path.to_owned()).read()
    }

    fn show(&mut self, reply: Reply) -> Outcome {
        match reply {
            Reply::Text(text) => self.out.write_all(text.as_bytes())?,
            Reply::Value(value, ty) => print_value(value, ty, &mut self.out, self.console)?,
            Reply::Step(step) => self.out.render(Format::Text, step)?,
            Reply::Derivation(derivation) => self.out.render(Format::Text, derivation)?,
            Reply::Report(report) => self.out.render(Format::Text, report)?,
            Reply::Problems(problems) => self.console.report(problems),
            _ => {}
        }
        Ok(self.out.flush()?)
    }
}
