//! The flags that say how to run a program.

use crate::choice::{self, Choice, one_of};
use crate::console::Console;
use clap::Args;
use pcf::{Engine, Error, ErrorKind, Format, Notation, Options, Order, Strategy};
use std::time::Duration;

/// Below this the machine could not start.
const LEAST_MEMORY: f64 = 1024.0;
/// More than any system has, and little enough that sums of sizes cannot overflow.
const MOST_MEMORY: usize = usize::MAX / 4;

const ENGINES: &[Choice<Engine>] =
    &[(Engine::Auto, "auto", ""), (Engine::Interpreter, "interpreter", ""), (Engine::Native, "native", "")];

#[derive(Args, Clone, Copy)]
pub struct StrategyFlag {
    /// When arguments are evaluated; also `cbv`, `cbn`, `lazy` [default: value for PCF, need for the pure calculus]
    #[arg(short, long, value_parser = choice::strategy())]
    pub strategy: Option<Strategy>,
}

/// Which redex comes next.
#[derive(Clone, Copy)]
enum Pick {
    Weak(Strategy),
    Strong(Order),
}

const ORDERS: &[Choice<Pick>] = &[
    (Pick::Strong(Order::Normal), "normal", "Leftmost outermost, under λ too"),
    (Pick::Strong(Order::Applicative), "applicative", "Leftmost innermost, under λ too"),
];

#[derive(Args, Clone, Copy)]
pub struct OrderFlags {
    /// Which redex comes next [default for PCF: value]
    #[arg(short, long, value_parser = choice::strategy_or(Pick::Weak, ORDERS))]
    strategy: Option<Pick>,
    /// Also take η-steps, in normal order unless another is given
    #[arg(long)]
    pub eta: bool,
}

impl OrderFlags {
    pub fn strategy(self) -> Option<Strategy> {
        if let Some(Pick::Weak(strategy)) = self.strategy { Some(strategy) } else { None }
    }

    pub fn order(self) -> Result<Option<Order>, Error> {
        match self.strategy {
            Some(Pick::Weak(strategy)) if self.eta => {
                let title = format!("by {}, no step looks into a λ, so none is an η-step", strategy.name());
                Err(Error::new(ErrorKind::Usage, title, "give `--eta` with `-s normal` or `-s applicative`"))
            }
            Some(Pick::Strong(order)) => Ok(Some(order)),
            _ => Ok(self.eta.then_some(Order::Normal)),
        }
    }
}

#[derive(Args, Clone, Copy, Default)]
pub struct NotationFlag {
    /// Do not show definitions and Church numerals by their names
    #[arg(long)]
    unfolded: bool,
}

impl NotationFlag {
    pub fn notation(self, format: Format) -> Notation {
        match format {
            Format::Json => Notation::Exact,
            _ if self.unfolded => Notation::Unfolded,
            _ => Notation::Textbook,
        }
    }
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Running")]
pub struct RunFlags {
    /// What runs the bytecode
    #[arg(long, default_value = "auto", value_parser = one_of(ENGINES))]
    engine: Engine,
    /// Translate the program as written
    #[arg(long)]
    pub no_optimize: bool,
    #[command(flatten)]
    pub budget: BudgetFlags,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Running")]
pub struct BudgetFlags {
    /// A repeatable budget of steps, which every endless program uses up
    #[arg(long, value_name = "N", value_parser = count)]
    pub fuel: Option<u64>,
    /// Stop after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Memory for the heap, the stack and numbers together, as in 64M
    #[arg(long, value_name = "SIZE", default_value = "2G", value_parser = size)]
    max_memory: usize,
}

/// Options with no budget of their own, which stop at Ctrl-C.
pub fn interruptible(strategy: Option<Strategy>, console: &Console) -> Options {
    let options = Options::new().cancel_on(console.interrupts.raised.clone());
    match strategy {
        Some(strategy) => options.strategy(strategy),
        None => options,
    }
}

impl RunFlags {
    pub fn options(&self, strategy: Option<Strategy>, console: &Console) -> Options {
        self.budget.options(strategy, console).engine(self.engine).optimize(!self.no_optimize)
    }
}

impl BudgetFlags {
    pub fn options(&self, strategy: Option<Strategy>, console: &Console) -> Options {
        let mut options = interruptible(strategy, console).max_memory(self.max_memory);
        if let Some(fuel) = self.fuel {
            options = options.fuel(fuel);
        }
        if let Some(timeout) = self.timeout {
            options = options.timeout(timeout);
        }
        if let Some(draw) = console.progress_line() {
            options = options.on_progress(draw);
        }
        console.begin_run();
        options
    }
}

/// `1000000`, `1_000_000` or `1e6`.
pub fn count(text: &str) -> Result<u64, String> {
    let digits = text.replace('_', "");
    let in_powers = || digits.parse::<f64>().ok().filter(|n| n.fract() == 0.0 && *n >= 0.0).map(|n| n as u64);
    digits.parse().ok().or_else(in_powers).ok_or_else(|| "expected a whole number, such as 1000000 or 1e6".into())
}

fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse().ok().and_then(|n| Duration::try_from_secs_f64(n).ok());
    seconds.ok_or_else(|| "expected a number of seconds, such as 10 or 0.5".into())
}

/// Bytes, or a number with K, M, G or T for the powers of 1024.
fn size(text: &str) -> Result<usize, String> {
    let upper = text.to_ascii_uppercase();
    let unit = upper.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    let number: Option<f64> = upper[..upper.len() - unit.len()].parse().ok();
    let is_unit = |prefix: &&str| ["", "B", "IB"].iter().any(|suffix| unit.trim() == format!("{prefix}{suffix}"));
    let power = ["", "K", "M", "G", "T"].iter().position(is_unit);
    let bytes = number.zip(power).map(|(number, power)| number * 1024f64.powi(power as i32));
    match bytes {
        Some(bytes) if bytes >= LEAST_MEMORY => Ok((bytes as usize).min(MOST_MEMORY)),
        Some(_) => Err("that is under 1K; is a unit missing, as in 64M?".into()),
        None => Err("expected a size, such as 64M or 2G".into()),
    }
}
