//! `pcf show`

use super::{Console, Outcome};
use crate::choice::{Choice, one_of};
use crate::flags::{StrategyFlag, interruptible};
use crate::input::{ReadFlags, Source};
use crate::output::WriteFlags;
use pcf::Form;
use std::io::Write;

const FORMS: &[Choice<Form>] = &[
    (Form::Core, "core", "The program without its sugar"),
    (Form::Optimized, "optimized", "The optimiser's work, with thunks and forces written out"),
    (Form::Closures, "closures", "Each function with its captures"),
    (Form::Bytecode, "bytecode", "The disassembly"),
    (Form::DeBruijn, "debruijn", "With de Bruijn indices, from 0"),
    (Form::Ski, "ski", "As the combinators S, K and I"),
];

#[derive(clap::Args)]
#[command(after_help = "Example:\n  pcf show --as bytecode -s need -e 'fun x. x + 1'")]
pub struct Show {
    #[command(flatten)]
    input: Source,
    /// What to print
    #[arg(long = "as", value_name = "FORM", value_parser = one_of(FORMS))]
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
        let options = interruptible(self.strategy.strategy, console).optimize(!self.no_optimize);
        program.show_each(self.form, &options, |lines| Outcome::Ok(out.write_all(lines.as_bytes())?))?;
        out.finish()
    }
}
