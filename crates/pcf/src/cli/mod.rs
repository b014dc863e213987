//! The command line: one file a command, and the only code that touches files, the terminal or exit codes.

mod commands;
mod console;
mod flags;
mod input;
mod output;
mod render;
mod signals;

use crate::{Error, ErrorKind};
use clap::{ColorChoice, CommandFactory, FromArgMatches, Parser};
use commands::Command;
use console::Console;
use std::io::Write;
use std::process::ExitCode;

const EXAMPLES: &str = "Examples:
  pcf run -e '(fix f. fun n. ifz n then 1 else n * f (n - 1)) 25'
  pcf normalize --prelude --decode nat -e 'pow 2 10'

Exit codes: 0 done, 1 input refused or output not written, 2 wrong use, 3 run-time error,
4 out of fuel, time or memory, 5 different (equiv), 130 interrupted.";

/// Compiles PCF and the λ-calculus to bytecode, and runs it by value, by name or by need
#[derive(Parser)]
#[command(name = "pcf", after_help = EXAMPLES, args_override_self = true, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// When to use colour; `auto` honours NO_COLOR and pipes
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", display_order = 900)]
    color: ColorChoice,
}

/// Why a command ends other than with success.
enum Stop {
    Failed(Error),
    /// `equiv` found a difference.
    Different,
    /// Whoever was reading the output has gone.
    PipeClosed,
}

impl From<Error> for Stop {
    fn from(error: Error) -> Stop {
        Stop::Failed(error)
    }
}

type Outcome<T = ()> = Result<T, Stop>;

fn command() -> clap::Command {
    Cli::command().version(format!("{} (bytecode format {})", env!("CARGO_PKG_VERSION"), pcf_bytecode::file::VERSION))
}

/// Runs the command given by the process's arguments.
pub fn main() -> ExitCode {
    let cli = Cli::from_arg_matches(&command().get_matches()).unwrap_or_else(|error| error.exit());
    let console = Console::new(cli.color);
    report_refused_stack();
    ExitCode::from(match cli.command.run(&console) {
        Ok(()) | Err(Stop::PipeClosed) => 0,
        Err(Stop::Different) => 5,
        Err(Stop::Failed(error)) => {
            console.report(&error);
            exit_code(error.kind())
        }
    })
}

fn exit_code(kind: ErrorKind) -> u8 {
    match kind {
        ErrorKind::Refused => 1,
        ErrorKind::Usage => 2,
        ErrorKind::Runtime => 3,
        ErrorKind::Limit => 4,
        ErrorKind::Interrupted => signals::INTERRUPTED,
    }
}

/// Ends the process when the system refuses memory, as it does under `ulimit -v`. It must not allocate.
pub fn out_of_memory() -> ! {
    let message =
        "error: out of memory: the system will give no more\nhint: raise `ulimit -v`, or try a smaller program\n";
    _ = std::io::stderr().write_all(message.as_bytes());
    signal_hook::low_level::exit(exit_code(ErrorKind::Limit).into())
}

/// `stacker` can only panic when the system refuses it a stack segment, which is lack of memory and not a bug.
fn report_refused_stack() {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| match panic.location() {
        Some(place) if place.file().contains("stacker") => out_of_memory(),
        _ => usual(panic),
    }));
}
