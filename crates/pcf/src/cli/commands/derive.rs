//! `pcf derive`

use super::{Console, Outcome};
use crate::choice::{Choice, one_of};
use crate::flags::{NotationFlag, OrderFlags, RunFlags};
use crate::input::{Applied, ReadFlags};
use crate::output::WriteFlags;
use pcf::{Derivation, Error, ErrorKind, Format, Judgment};

const JUDGMENTS: &[Choice<Judgment>] = &[
    (Judgment::Typing, "typing", "The tree of Γ ⊢ M : σ"),
    (Judgment::Evaluation, "evaluation", "The big-step tree of Γ ⊢ M ↪ V"),
    (Judgment::Step(None), "step", "The tree of one step M → M′"),
    (Judgment::Proof, "proof", "The natural deduction that the term is"),
    (Judgment::Denotation, "denotation", "The table of a first-order term, with the approximations of a fix"),
];
pub const FORMATS: &[Format] = &[Format::Text, Format::Json, Format::Latex, Format::Html];

#[derive(clap::Args)]
#[command(
    after_help = "Formats: text, json, latex, html.\n\nExample:\n  pcf derive --as typing -e 'fun f x. f (x + 1)'"
)]
pub struct Derive {
    #[command(flatten)]
    input: Applied,
    /// What to derive
    #[arg(long = "as", value_name = "KIND", value_parser = one_of(JUDGMENTS))]
    judgment: Judgment,
    #[command(flatten)]
    order: OrderFlags,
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
        let judgment = match (self.judgment, self.order.order()?) {
            (Judgment::Step(_), order) => Judgment::Step(order),
            (judgment, None) => judgment,
            (_, Some(_)) => {
                let hint = "use `--as step`, or one of the strategies `value`, `name` and `need`";
                return Err(Error::new(ErrorKind::Usage, "only a step is derived under λ", hint).into());
            }
        };
        let program = self.input.program(&self.read, console)?;
        let _deferred = console.interrupts.defer();
        let (format, mut out) = self.write.open(FORMATS, &self.read.files(&self.input.origin()), console)?;
        let options = self.running.options(self.order.strategy(), console);
        let options = options.eta(self.order.eta).notation(self.notation.notation(format));
        let derivations = program.derive(judgment, &options)?;
        out.render_all(format, &derivations)?;
        out.finish()?;
        match derivations.iter().find_map(Derivation::error) {
            Some(error) => Err(error.clone().into()),
            None => Ok(()),
        }
    }
}
