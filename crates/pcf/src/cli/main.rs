//! The `pcf` command: flags, files, the terminal and exit codes. It uses the library as any other program would.
#![deny(unsafe_code)]

#[allow(unsafe_code)]
mod allocator;
mod choice;
mod commands;
mod console;
mod flags;
mod input;
mod output;
#[allow(unsafe_code)]
mod signals;

use clap::{ColorChoice, CommandFactory, FromArgMatches, Parser, ValueEnum};
use commands::Command;
use console::Console;
use pcf::{Error, ErrorKind};
use std::ffi::OsString;
use std::io;
use std::process::ExitCode;

const EXAMPLES: &str = "Examples:
  pcf run -e '(fix f. fun n. ifz n then 1 else n * f (n - 1)) 25'
  pcf normalize --prelude --decode nat -e 'pow 2 10'

Exit codes: 0 done, 1 input refused or output not written, 2 wrong use, 3 run-time error,
4 out of fuel, time or memory, 5 different (equiv) or no proof (prove), 130 interrupted.";

const ANSWER_IS_NO: u8 = 5;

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
    /// It has already said why, and this is the exit code.
    Told(u8),
    /// Whoever was reading the output has gone.
    PipeClosed,
}

type Outcome<T = ()> = Result<T, Stop>;

impl From<Error> for Stop {
    fn from(error: Error) -> Stop {
        Stop::Failed(error)
    }
}

/// Only output fails in this way, and its errors name their file.
impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Stop {
        let hint = match error.kind() {
            io::ErrorKind::BrokenPipe => return Stop::PipeClosed,
            io::ErrorKind::NotFound => "its folder must exist first",
            io::ErrorKind::StorageFull | io::ErrorKind::FileTooLarge | io::ErrorKind::QuotaExceeded => {
                "make room, or write somewhere else with `-o`"
            }
            _ => "write somewhere else with `-o`",
        };
        Stop::Failed(Error::new(ErrorKind::Refused, error.to_string(), hint))
    }
}

fn main() -> ExitCode {
    let cli = parse(&std::env::args_os().collect::<Vec<_>>());
    let console = Console::new(cli.color);
    allocator::report_refused_stacks();
    ExitCode::from(match cli.command.run(&console) {
        Ok(()) | Err(Stop::PipeClosed) => 0,
        Err(Stop::Told(code)) => code,
        Err(Stop::Failed(error)) => {
            console.report(&error.diagnostics());
            exit_code(error.kind())
        }
    })
}

fn exit_code(kind: ErrorKind) -> u8 {
    match kind {
        ErrorKind::Usage => 2,
        ErrorKind::Runtime => 3,
        ErrorKind::Limit => 4,
        ErrorKind::Interrupted => 130,
        _ => 1,
    }
}

fn command() -> clap::Command {
    Cli::command().version(format!("{} (bytecode format {})", env!("CARGO_PKG_VERSION"), pcf::FORMAT_VERSION))
}

fn parse(arguments: &[OsString]) -> Cli {
    let attempt = |arguments: &[OsString]| {
        let matches = command().color(color_asked_for(arguments)).try_get_matches_from(arguments)?;
        Cli::from_arg_matches(&matches)
    };
    attempt(arguments).unwrap_or_else(|error| {
        // The message quotes the arguments, so it is made again from ones that cannot drive the terminal.
        let inert = |argument: &OsString| argument.to_string_lossy().replace(char::is_control, "\u{fffd}").into();
        attempt(&arguments.iter().map(inert).collect::<Vec<_>>()).err().unwrap_or(error).exit()
    })
}

/// The last `--color`. It is looked for by hand, since it must apply to errors in the other arguments.
fn color_asked_for(arguments: &[OsString]) -> ColorChoice {
    let mut words = arguments.iter().filter_map(|word| word.to_str()).take_while(|word| *word != "--");
    let mut choice = ColorChoice::Auto;
    while let Some(word) = words.next() {
        let value = if word == "--color" { words.next() } else { word.strip_prefix("--color=") };
        if let Some(Ok(asked)) = value.map(|value| ColorChoice::from_str(value, false)) {
            choice = asked;
        }
    }
    choice
}
