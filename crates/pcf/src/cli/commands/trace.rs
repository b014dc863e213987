//! `pcf trace`

use super::{Console, Outcome, Output, Stop};
use crate::choice::{Choice, one_of};
use crate::flags::{NotationFlag, OrderFlags, RunFlags};
use crate::input::{Applied, ReadFlags};
use crate::output::WriteFlags;
use pcf::{Format, Level, Options, Program, Tracing};

const LEVELS: &[Choice<Level>] = &[
    (Level::Terms, "terms", "One reduction a line"),
    (Level::Machine, "machine", "The states of the CEK, Krivine or lazy Krivine machine"),
    (Level::Bytecode, "bytecode", "The VM, instruction by instruction"),
];
const FORMATS_FOR_TERMS: &[Format] = &[Format::Text, Format::Json, Format::Latex, Format::Html, Format::Dot];
const FORMATS_FOR_MACHINES: &[Format] = &[Format::Text, Format::Json, Format::Latex, Format::Html];

#[derive(clap::Args)]
#[command(after_help = "Formats: text, json, latex, html, and dot for the graph of all reductions.
--fuel is the number of steps shown (1000), or of terms in a graph (30).
A pure term is reduced by need, unless -s says otherwise.

Example:
  pcf trace -s name -e '(fun x. x + x) (2 * 3)'")]
pub struct Trace {
    #[command(flatten)]
    input: Applied,
    /// What a step is
    #[arg(long, default_value = "terms", value_parser = one_of(LEVELS))]
    level: Level,
    #[command(flatten)]
    order: OrderFlags,
    /// Show each redex's context: the term with ■ in its place
    #[arg(long)]
    contexts: bool,
    #[command(flatten)]
    notation: NotationFlag,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    running: RunFlags,
    #[command(flatten)]
    write: WriteFlags,
}

impl Trace {
    pub fn run(self, console: &Console) -> Outcome {
        let program = self.input.program(&self.read, console)?;
        let _deferred = console.interrupts.defer();
        let formats = if self.level == Level::Terms { FORMATS_FOR_TERMS } else { FORMATS_FOR_MACHINES };
        let (format, out) = self.write.open(formats, &self.read.files(&self.input.origin()), console)?;
        let mut tracing = Tracing::new().level(self.level);
        if self.contexts {
            tracing = tracing.contexts();
        }
        if let Some(order) = self.order.order()? {
            tracing = tracing.order(order);
        }
        let options = self.running.options(self.order.strategy(), console);
        let options = options.eta(self.order.eta).notation(self.notation.notation(format));
        if format == Format::Dot {
            graph(&program, &options, out)
        } else {
            steps(&program, &tracing, &options, format, out)
        }
    }
}

/// Writes the trace whatever its outcome.
fn steps(program: &Program, tracing: &Tracing, options: &Options, format: Format, mut out: Output) -> Outcome {
    let mut renderer = out.renderer(format);
    let mut failure = None;
    program.trace_each(tracing, options, |step| {
        failure = step.error().cloned();
        Outcome::Ok(renderer.write(&step)?)
    })?;
    renderer.finish()?;
    let has_said_why = format == Format::Text && out.is_standard;
    out.keep()?;
    match failure {
        None => Ok(()),
        Some(error) if has_said_why => Err(Stop::Told(crate::exit_code(error.kind()))),
        Some(error) => Err(error.into()),
    }
}

/// Writes the graph as far as the budget went.
fn graph(program: &Program, options: &Options, mut out: Output) -> Outcome {
    let graph = std::mem::ManuallyDrop::new(program.reductions(options)?);
    out.render(Format::Dot, &*graph)?;
    out.keep()?;
    graph.error().map_or(Ok(()), |error| Err(error.clone().into()))
}
