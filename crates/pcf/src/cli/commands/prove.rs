//! `pcf prove`

use super::derive::FORMATS;
use super::{Console, Outcome, Stop};
use crate::ANSWER_IS_NO;
use crate::choice::{Choice, one_of};
use crate::flags::{BudgetFlags, NotationFlag};
use crate::input::Origin;
use crate::output::WriteFlags;
use pcf::{ClassicalRule, Logic, Prover};
use std::ffi::OsString;

const LOGICS: &[Choice<Logic>] = &[(Logic::Intuitionistic, "intuitionistic", ""), (Logic::Classical, "classical", "")];

const CLASSICAL_RULES: &[Choice<ClassicalRule>] = &[
    (ClassicalRule::DoubleNegation, "dne", "From ¬¬τ to τ"),
    (ClassicalRule::Contradiction, "pbc", "From Γ, ¬τ ⊢ ⊥ to τ"),
    (ClassicalRule::ExcludedMiddle, "lem", "τ ∨ ¬τ"),
];

const HELP: &str = "Connectives, tightest first: ~ & | -> <->, or ¬ ∧ ∨ ⇒ ⇔. Formats: text, json, latex, html.
With no proof it prints a countermodel, and exits with 5.

Example:
  pcf prove 'P -> Q, ~Q |- ~P'";

#[derive(clap::Args)]
#[command(after_help = HELP)]
pub struct Prove {
    /// A sequent, a formula, or - for standard input
    sequent: OsString,
    /// The logic [default: intuitionistic, and then classical]
    #[arg(long, value_parser = one_of(LOGICS))]
    logic: Option<Logic>,
    /// The rule that a classical proof uses
    #[arg(long, value_name = "RULE", default_value = "pbc", value_parser = one_of(CLASSICAL_RULES))]
    classical_rule: ClassicalRule,
    /// Also use the derived rules ¬¬i and MT
    #[arg(long)]
    derived: bool,
    #[command(flatten)]
    budget: BudgetFlags,
    #[command(flatten)]
    write: WriteFlags,
}

impl Prove {
    pub fn run(self, console: &Console) -> Outcome {
        let mut prover = Prover::new().classical_rule(self.classical_rule);
        if let Some(logic) = self.logic {
            prover = prover.logic(logic);
        }
        if self.derived {
            prover = prover.derived_rules();
        }
        let origin = if self.sequent == "-" { Origin::Stdin } else { Origin::Text("<sequent>", self.sequent) };
        let sequent = origin.read()?;
        let _deferred = console.interrupts.defer();
        let (format, mut out) = self.write.open(FORMATS, &[], console)?;
        let options = self.budget.options(None, console).notation(NotationFlag::default().notation(format));
        let verdict = prover.prove(&sequent, &options)?;
        out.render(format, &verdict)?;
        out.finish()?;
        if verdict.logic().is_some() { Ok(()) } else { Err(Stop::Told(ANSWER_IS_NO)) }
    }
}
