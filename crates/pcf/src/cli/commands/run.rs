//! `pcf run`

use super::{Console, Outcome, Output};
use crate::cli::flags::{RunFlags, StrategyFlag};
use crate::cli::input::{Applied, ReadFlags};
use crate::cli::output::WriteFlags;
use crate::{Options, Program};
use pcf_syntax::{Kind, Language, Term};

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
        let mut out = self.write.open_text(&self.read.files(&self.input.origin()), console)?;
        print_results(&program, &self.running.options(self.strategy.strategy, console), &mut out, |text| text)?;
        out.finish()
    }
}

/// Prints each result as soon as it is known, as `dress` wants it.
pub fn print_results(
    program: &Program,
    options: &Options,
    out: &mut Output,
    mut dress: impl FnMut(String) -> String,
) -> Outcome {
    let console = out.console;
    let _deferred = console.interrupts.defer();
    program.evaluate(options, &mut |term| {
        out.line(&dress(program.printer().print(&term)))?;
        out.flush()?;
        if console.is_watched() && has_redex(&term) {
            console.note(
                "nothing is reduced under a λ or in a waiting argument; `pcf normalize` goes on to the normal form",
            );
        } else if console.is_watched() && program.core().language == Language::Lambda {
            super::normalize::say_what_it_is(program, options, &term, console);
        }
        Ok(())
    })
}

fn has_redex(term: &Term) -> bool {
    term.subterms().any(|(part, _)| match part.kind() {
        Kind::App(function, _) => matches!(function.kind(), Kind::Fun(..)),
        kind => matches!(kind, Kind::Let(..)),
    })
}
