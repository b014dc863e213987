//! `pcf show`

use super::{Console, Outcome};
use crate::choice::{Choice, one_of};
use crate::flags::{StrategyFlag, interruptible};
use crate::input::{ReadFlags, Source};
use crate::output::WriteFlags;
use pcf::{Form, Format};
use std::io::Write;

#[derive(Clone, Copy)]
enum Shown {
    Form(Form),
    Facts,
}

const CHOICES: &[Choice<Shown>] = &[
    (Shown::Form(Form::Core), "core", "The program without its sugar"),
    (Shown::Form(Form::Optimized), "optimized", "The optimiser's work, with thunks and forces written out"),
    (Shown::Form(Form::Closures), "closures", "Each function with its captures"),
    (Shown::Form(Form::Bytecode), "bytecode", "The disassembly"),
    (Shown::Form(Form::DeBruijn), "debruijn", "With de Bruijn indices"),
    (Shown::Form(Form::Ski), "ski", "As the combinators S, K and I"),
    (Shown::Form(Form::Parenthesized), "parenthesized", "With every parenthesis, and one binder for each λ"),
    (Shown::Facts, "facts", "Variables, length, subterms and redexes; also as json"),
];

#[derive(clap::Args)]
#[command(after_help = "Example:\n  pcf show --as bytecode -s need -e 'fun x. x + 1'")]
pub struct Show {
    #[command(flatten)]
    input: Source,
    /// What to print
    #[arg(long = "as", value_name = "FORM", value_parser = one_of(CHOICES))]
    shown: Shown,
    #[command(flatten)]
    strategy: StrategyFlag,
    /// Translate the program as written
    #[arg(long)]
    no_optimize: bool,
    /// For ski: use only the rules for I, K and S
    #[arg(long)]
    no_eta: bool,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    write: WriteFlags,
}

impl Show {
    pub fn run(self, console: &Console) -> Outcome {
        let program = self.input.program(&self.read, console)?;
        let formats: &[Format] = match self.shown {
            Shown::Form(_) => &[Format::Text],
            Shown::Facts => &[Format::Text, Format::Json],
        };
        let (format, mut out) = self.write.open(formats, &self.read.files(&self.input.origin()), console)?;
        let options = interruptible(self.strategy.strategy, console).optimize(!self.no_optimize);
        match self.shown {
            Shown::Facts => out.render_all(format, &program.facts(&options)?)?,
            Shown::Form(form) => {
                let form = if form == Form::Ski && self.no_eta { Form::PlainSki } else { form };
                program.show_each(form, &options, |lines| Outcome::Ok(out.write_all(lines.as_bytes())?))?;
            }
        }
        out.finish()
    }
}
