//! `pcf show`

use super::{Console, Outcome, Output};
use crate::cli::flags::StrategyFlag;
use crate::cli::input::{ReadFlags, Source};
use crate::cli::output::WriteFlags;
use crate::{Error, Options, Program};
use pcf_compiler::{Stage, Style};
use pcf_syntax::{Expander, Printer, Term};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Form {
    /// The program without its sugar
    Core,
    /// The optimiser's work, with thunks and forces written out
    Optimized,
    /// Each function with its captures
    Closures,
    /// The disassembly
    Bytecode,
    /// With de Bruijn indices, from 0
    Debruijn,
    /// As the combinators S, K and I
    Ski,
}

#[derive(clap::Args)]
#[command(after_help = "Example:\n  pcf show --as bytecode -s need -e 'fun x. x + 1'")]
pub struct Show {
    #[command(flatten)]
    input: Source,
    /// What to print
    #[arg(long = "as", value_name = "FORM")]
    form: Form,
    #[command(flatten)]
    strategy: StrategyFlag,
    /// Translate the program as written
    #[arg(long)]
    no_optimize: bool,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    write: WriteFlags,
}

impl Show {
    pub fn run(self, console: &Console) -> Outcome {
        let program = self.input.program(&self.read, console)?;
        let mut out = self.write.open_text(&self.read.files(&self.input.origin()), console)?;
        let options = Options { optimize: !self.no_optimize, ..Options::new() };
        show(
            &program,
            self.form,
            &self.strategy.strategy.into_iter().fold(options, |options, name| options.strategy(name.into())),
            &mut out,
        )?;
        out.finish()
    }
}

pub fn show(program: &Program, form: Form, options: &Options, out: &mut Output) -> Outcome {
    let core = program.core();
    let strategy = program.strategy(options);
    let style = if options.optimize { Style::Optimized } else { Style::Plain };
    let roots: Vec<usize> = program.own_items().collect();
    let stage = |stage| {
        pcf_compiler::show(core, pcf_compiler::Options { strategy, style, roots: &roots }, stage)
            .map_err(|error| program.refuse(error))
    };
    let mut expander = Expander::new(core);
    match form {
        Form::Core => items(program, program.printer(), |term| Ok(term.clone()), out),
        Form::Debruijn => items(program, program.printer().nameless(), |term| Ok(term.clone()), out),
        Form::Ski => items(
            program,
            program.printer(),
            |term| pcf_semantics::ski::translate(&expander.expand(term)).map_err(|error| program.refuse(error)),
            out,
        ),
        Form::Optimized => out.write(stage(Stage::Optimized)?),
        Form::Closures => out.write(stage(Stage::Closures)?),
        Form::Bytecode => {
            out.write(pcf_bytecode::disassemble(program.module(strategy, style, &roots)?.module(), &core.sources))
        }
    }
}

fn items(
    program: &Program,
    printer: Printer,
    mut convert: impl FnMut(&Term) -> Result<Term, Error>,
    out: &mut Output,
) -> Outcome {
    program.core().items[program.own_items()].iter().try_for_each(|item| {
        let head = item.name.as_ref().map(|name| format!("{name} = "));
        out.line(&(head.unwrap_or_default() + &printer.print(&convert(&item.term)?)))
    })
}
