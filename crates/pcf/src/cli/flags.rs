//! The flags that say how to run a program.

use super::console::Console;
use crate::{Engine, Options, Strategy};
use clap::{Args, ValueEnum};
use std::time::Duration;

/// Below this the machine could not start.
const LEAST_MEMORY: f64 = 1024.0;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum StrategyName {
    #[value(alias = "cbv")]
    Value,
    #[value(alias = "cbn")]
    Name,
    #[value(alias = "lazy")]
    Need,
}

#[derive(Clone, Copy, ValueEnum)]
enum EngineName {
    Auto,
    Interpreter,
    Native,
}

#[derive(Args, Clone, Copy)]
pub struct StrategyFlag {
    /// When arguments are evaluated; also `cbv`, `cbn`, `lazy` [default: value for PCF, need for the pure calculus]
    #[arg(short, long)]
    pub strategy: Option<StrategyName>,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Running")]
pub struct RunFlags {
    /// What runs the bytecode
    #[arg(long, default_value = "auto")]
    engine: EngineName,
    /// Translate the program as written
    #[arg(long)]
    pub no_optimize: bool,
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

impl From<StrategyName> for Strategy {
    fn from(name: StrategyName) -> Strategy {
        [Strategy::Value, Strategy::Name, Strategy::Need][name as usize]
    }
}

impl RunFlags {
    pub fn options(&self, strategy: Option<StrategyName>, console: &Console) -> Options {
        let engine = [Engine::Auto, Engine::Interpreter, Engine::Native][self.engine as usize];
        let mut options = Options::new().engine(engine).max_memory(self.max_memory);
        options.optimize = !self.no_optimize;
        options.timeout = self.timeout;
        options.limits.fuel = self.fuel;
        options.limits.interrupt = console.interrupts.raised.clone();
        options.limits.progress = console.progress();
        strategy.into_iter().fold(options, |options, name| options.strategy(name.into()))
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
    let power = ["", "K", "M", "G", "T"]
        .iter()
        .position(|prefix| ["", "B", "IB"].iter().any(|suffix| unit.trim() == format!("{prefix}{suffix}")));
    let bytes = upper[..upper.len() - unit.len()]
        .parse::<f64>()
        .ok()
        .zip(power)
        .map(|(number, power)| number * 1024f64.powi(power as i32));
    match bytes {
        Some(bytes) if bytes >= LEAST_MEMORY => Ok((bytes as usize).min(usize::MAX >> 8)),
        Some(_) => Err("that is under 1K; is a unit missing, as in 64M?".into()),
        None => Err("expected a size, such as 64M or 2G".into()),
    }
}
