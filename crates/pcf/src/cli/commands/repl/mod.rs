//! `pcf repl`

mod editor;
mod state;

use super::{Console, Outcome, Stop};
use crate::cli::flags::{RunFlags, StrategyFlag};
use crate::cli::input::ReadFlags;
use editor::Lines;
use state::{Next, State};
use std::path::PathBuf;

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
    pub fn run(mut self, console: &Console) -> Outcome {
        self.read.load.append(&mut self.files);
        let mut state = State::start(self.read, self.running, self.strategy.strategy, console)?;
        let mut lines = Lines::open(console);
        while let Some(entry) = lines.next(&state.program) {
            let _deferred = console.interrupts.defer();
            match state.enter(&entry) {
                Ok(Next::Quit) => break,
                Ok(Next::Prompt) | Err(Stop::Different) => {}
                Err(Stop::Failed(error)) => console.report(&error),
                Err(Stop::PipeClosed) => return Err(Stop::PipeClosed),
            }
            console.interrupts.take();
        }
        Ok(())
    }
}
