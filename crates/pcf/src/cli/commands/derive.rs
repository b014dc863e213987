//! `pcf derive`

use super::{Console, Outcome};
use crate::choice::{Choice, one_of};
use crate::flags::{NotationFlag, RunFlags, StrategyFlag};
use crate::input::{Applied, ReadFlags};
use crate::output::WriteFlags;
use pcf::{Derivation, Format, Judgment};

const JUDGMENTS: &[Choice<Judgment>] = &[
    (Judgment::Typing, "typing", "The tree of Γ ⊢ M : σ"),
    (Judgment::Evaluation, "evaluation", "The big-step tree of Γ ⊢ M ↪ V"),
    (Judgment::Proof, "proof", "The typing tree without its terms, as natural deduction"),
    (Judgment::Denotation, "denotation", "The approximations of a fix on naturals"),
];
const FORMATS: &[Format] = &[Format::Text, Format::Json, Format::Latex];

#[derive(clap::Args)]
#[command(after_help = "Formats: text, json, latex.\n\nExample:\n  pcf derive --as typing -e 'fun f x. f (x + 1)'")]
pub struct Derive {
    #[command(flatten)]
    input: Applied,
    /// What to derive
    #[arg(long = "as", value_name = "KIND", value_parser = one_of(JUDGMENTS))]
    judgment: Judgment,
    #[command(flatten)]
    strategy: StrategyFlag,
    #[command(flatten)]
    notation: NotationFlag,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    running: RunFlags,
    #[command(flatten)]
    write: WriteFlags,
}

impl Derive {
    pub fn run(mut self, console: &Console) -> Outcome {
        // A type error is to be shown in the tree, so it must not stop the reading.
        self.read.untyped |= matches!(self.judgment, Judgment::Typing | Judgment::Proof);
        let program = self.input.program(&self.read, console)?;
        let _deferred = console.interrupts.defer();
        let (format, mut out) = self.write.open(FORMATS, &self.read.files(&self.input.origin()), console)?;
        let options = self.running.options(self.strategy.strategy, console).notation(self.notation.notation(format));
        let derivations = program.derive(self.judgment, &options)?;
        let mut renderer = out.renderer(format);
        for derivation in &derivations {
            renderer.write(derivation)?;
        }
        renderer.finish()?;
        out.finish()?;
        match derivations.iter().find_map(Derivation::error) {
            Some(error) => Err(error.clone().into()),
            None => Ok(()),
        }
    }
}
