//! `pcf trace`

mod bytecode;
mod machine;
mod terms;

use super::{Console, Outcome, Output};
use crate::cli::flags::{RunFlags, StrategyName};
use crate::cli::input::{Applied, ReadFlags};
use crate::cli::output::{Format, WriteFlags};
use crate::cli::render::{self, Renderer, Row, Table};
use crate::{Error, ErrorKind, Options, Program};
use pcf_semantics::Failure;
use pcf_semantics::reduce::{self, Order};
use pcf_syntax::{Term, plural};
use pcf_vm::{Cause, Limits};

/// Unless `--fuel` says otherwise.
const MOST_STEPS: u64 = 1_000;
const MOST_GRAPH_NODES: u64 = 100;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Level {
    /// One reduction a line
    Terms,
    /// The states of the CEK, Krivine or lazy Krivine machine
    Machine,
    /// The VM, instruction by instruction
    Bytecode,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum OrderName {
    #[value(alias = "cbv")]
    Value,
    #[value(alias = "cbn")]
    Name,
    #[value(alias = "lazy")]
    Need,
    /// Leftmost outermost, under λ too
    Normal,
    /// Leftmost innermost, under λ too
    Applicative,
}

#[derive(clap::Args)]
#[command(after_help = "Formats: text, json, latex, html, and dot for the graph of all reductions.
--fuel is the number of steps shown (1000), or of terms in a graph (100).

Example:
  pcf trace -s name -e '(fun x. x + x) (2 * 3)'")]
pub struct Trace {
    #[command(flatten)]
    input: Applied,
    /// What a step is
    #[arg(long, default_value = "terms")]
    level: Level,
    /// Which redex comes next [default: value for PCF, need for the pure calculus]
    #[arg(short, long)]
    strategy: Option<OrderName>,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    running: RunFlags,
    #[command(flatten)]
    write: WriteFlags,
}

impl Trace {
    pub fn run(self, console: &Console) -> Outcome {
        let weak = self
            .strategy
            .and_then(|name| [StrategyName::Value, StrategyName::Name, StrategyName::Need].get(name as usize).copied());
        let strong = self
            .strategy
            .filter(|_| weak.is_none())
            .map(|name| if name == OrderName::Normal { Order::Normal } else { Order::Applicative });
        if strong.is_some() && self.level != Level::Terms {
            return Err(Error::usage(
                "no machine reduces under λ",
                "use `--level terms`, or one of the strategies `value`, `name` and `need`",
            )
            .into());
        }
        let program = self.input.program(&self.read, console)?;
        let options = self.running.options(weak, console);
        let suitable = &[Format::Text, Format::Json, Format::Latex, Format::Html, Format::Dot]
            [..if self.level == Level::Terms { 5 } else { 4 }];
        let (format, mut out) = self.write.open(suitable, &self.read.files(&self.input.origin()), console)?;
        if format != Format::Dot {
            return trace(&program, self.level, strong, &options, format, out);
        }
        program.last_result()?;
        let starts: Vec<Term> = program.core().results.iter().map(|item| program.core().subject(*item)).collect();
        let most = usize::try_from(options.limits.fuel.unwrap_or(MOST_GRAPH_NODES)).unwrap_or(usize::MAX);
        render::dot::graph(&reduce::graph(program.core(), &starts, most), program.printer(), &mut out)?;
        out.finish()
    }
}

/// Traces each result, up to the first that has no value. The trace is written whatever its outcome.
pub fn trace(
    program: &Program,
    level: Level,
    strong: Option<Order>,
    options: &Options,
    format: Format,
    mut out: Output,
) -> Outcome {
    program.last_result()?;
    let _deferred = out.console.interrupts.defer();
    let strategy = program.strategy(options);
    let renderer = render::renderer(format, &mut out)?;
    let most_steps = options.limits.fuel.unwrap_or(MOST_STEPS);
    let mut tracer = Tracer {
        program,
        renderer,
        out,
        limits: Limits { fuel: None, progress: None, ..options.start() },
        most_steps,
        held: None,
        steps: 0,
    };
    let mut failure = None;
    for &item in &program.core().results {
        let term = program.core().subject(item);
        failure = match level {
            Level::Terms => terms::trace(&mut tracer, &term, strong.unwrap_or(Order::Weak(strategy))),
            Level::Machine => machine::trace(&mut tracer, &term, strategy),
            Level::Bytecode => bytecode::trace(&mut tracer, item, strategy),
        }?;
        if failure.is_some() {
            break;
        }
    }
    tracer.renderer.finish(&mut tracer.out)?;
    let is_told = format == Format::Text && tracer.out.is_standard;
    tracer.out.keep()?;
    // A text trace has just said why it ended.
    failure.map_or(Ok(()), |(kind, why)| {
        Err(Error::new(
            kind,
            if is_told { Vec::new() } else { vec![pcf_syntax::Diagnostic::error(why)] },
            &program.core().sources,
        )
        .into())
    })
}

/// How a trace ends.
struct Ending {
    /// For JSON.
    word: &'static str,
    text: String,
    kind: Option<ErrorKind>,
}

impl Ending {
    fn reached(word: &'static str, text: String) -> Ending {
        Ending { word, text, kind: None }
    }

    fn limit(text: String) -> Ending {
        Ending { word: "limit", text, kind: Some(ErrorKind::Limit) }
    }

    fn too_large() -> Ending {
        Ending::limit("stopped: the next term is too large to show".to_owned())
    }

    fn failed(failure: Failure, detail: &str) -> Ending {
        match failure {
            Failure::OutOfFuel => Ending::too_large(),
            Failure::Stuck => {
                Ending { word: "stuck", text: format!("stuck: {detail}"), kind: Some(ErrorKind::Runtime) }
            }
            _ => {
                Ending { word: "stuck", text: format!("stuck: {}", failure.describe()), kind: Some(ErrorKind::Runtime) }
            }
        }
    }

    fn of_fault(cause: Cause) -> Ending {
        let kind = Error::fault(cause.into(), &Default::default()).kind();
        let word = match kind {
            ErrorKind::Runtime => "stuck",
            ErrorKind::Interrupted => "interrupted",
            _ => "limit",
        };
        Ending { word, text: cause.at(Default::default()).diagnostic().title, kind: Some(kind) }
    }
}

/// Why the command fails, if a trace did not reach a result.
type Failed = Option<(ErrorKind, String)>;

/// Numbers the rows of a trace and writes each as the next arrives, so that the last can carry the ending.
struct Tracer<'t> {
    program: &'t Program,
    renderer: Box<dyn Renderer>,
    out: Output<'t>,
    limits: Limits,
    most_steps: u64,
    held: Option<Row>,
    steps: u64,
}

impl Tracer<'_> {
    fn begin(&mut self, table: &Table) -> Outcome {
        self.steps = 0;
        self.renderer.begin_table(table, &mut self.out)
    }

    /// Why there may be no further step, if there may not.
    fn must_stop(&self) -> Option<Ending> {
        let more = || {
            format!(
                "stopped after {}; for more, give `--fuel {}`",
                plural(self.steps, "step"),
                self.steps.saturating_mul(10).max(10)
            )
        };
        self.limits
            .check()
            .err()
            .map(Ending::of_fault)
            .or_else(|| (self.held.is_some() && self.steps >= self.most_steps).then(|| Ending::limit(more())))
    }

    /// Adds a row; its number is put before its cells.
    fn step(&mut self, table: &Table, mut row: Row) -> Outcome {
        self.steps += u64::from(self.held.is_some());
        row.cells.insert(0, self.steps.to_string());
        self.held.replace(row).map_or(Ok(()), |earlier| self.renderer.row(table, &earlier, &mut self.out))
    }

    fn end(&mut self, table: &Table, Ending { word, mut text, kind }: Ending) -> Outcome<Failed> {
        if kind.is_none() {
            text = format!("reached {text}, in {}", plural(self.steps, "step"));
        }
        let last = self
            .held
            .take()
            .unwrap_or_else(|| Row { cells: vec![String::new(); table.columns.len()], ..Row::default() });
        self.renderer.row(table, &Row { outcome: Some(word), closing: vec![text.clone()], ..last }, &mut self.out)?;
        Ok(kind.map(|kind| (kind, text)))
    }
}
