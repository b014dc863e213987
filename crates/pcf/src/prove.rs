//! Proofs and countermodels in propositional logic.

use crate::error::refusal;
use crate::input::Content;
use crate::{Error, ErrorKind, Input, Notation, Options, Tree};
use pcf_logic::{Countermodel, Failure, Formulas, Question, Rule};
use pcf_semantics::derive::Room;
use pcf_syntax::{Diagnostic, Exhausted, Sources};

/// Which rules a proof may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Logic {
    /// Those whose proofs are programs.
    Intuitionistic,
    /// Also one [`ClassicalRule`].
    Classical,
}

/// The rule that makes a logic classical.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ClassicalRule {
    /// `PBC`: from Γ, ¬τ ⊢ ⊥ to τ.
    #[default]
    Contradiction,
    /// `¬¬e`: from ¬¬τ to τ.
    DoubleNegation,
    /// `LEM`: τ ∨ ¬τ.
    ExcludedMiddle,
}

/// Proves sequents by natural deduction.
///
/// ```
/// use pcf::{Input, Logic, Options, Prover};
///
/// let prove = |sequent| Prover::new().prove(&Input::text("exercise", sequent), &Options::new());
/// assert_eq!(prove("P & Q -> Q & P")?.term(), Some("λp. (snd p, fst p)"));
/// assert_eq!(prove("~~P |- P")?.logic(), Some(Logic::Classical));
/// assert_eq!(prove("P -> Q |- Q -> P")?.countermodel().unwrap()[0].atoms, ["Q"]);
/// # Ok::<(), pcf::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Prover {
    logic: Option<Logic>,
    classical_rule: ClassicalRule,
    has_derived: bool,
}

/// A proof, a countermodel or both, which a checker has accepted.
pub struct Verdict(pub(crate) pcf_logic::Verdict);

/// A world of a Kripke model.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct World {
    /// Those that hold in it.
    pub atoms: Vec<String>,
    /// The nearest worlds that it sees, by their places in the model. It sees all that they see.
    pub sees: Vec<usize>,
}

impl Prover {
    /// Looks for an intuitionistic proof, and then for a classical one.
    pub fn new() -> Self {
        Self::default()
    }

    /// Fixes the logic.
    pub fn logic(self, logic: Logic) -> Self {
        Prover { logic: Some(logic), ..self }
    }

    /// Sets the classical rule.
    pub fn classical_rule(self, classical_rule: ClassicalRule) -> Self {
        Prover { classical_rule, ..self }
    }

    /// Allows `¬¬i` and `MT`.
    pub fn derived_rules(self) -> Self {
        Prover { has_derived: true, ..self }
    }

    /// Decides `P, P ⇒ Q ⊢ Q`, or a formula alone. Fuel counts the sequents that the search tries.
    pub fn prove(&self, sequent: &Input, options: &Options) -> Result<Verdict, Error> {
        let budget = &options.start()?;
        let mut room = match options.notation {
            Notation::Exact => Room::for_a_program(budget),
            Notation::Textbook | Notation::Unfolded => Room::on_a_page(budget),
        };
        self.question(sequent)?.answer(&mut room, budget).map(Verdict).map_err(explain)
    }

    fn question(&self, input: &Input) -> Result<Question, Error> {
        let Content::Text(text) = &input.content else {
            let error = Diagnostic::error(format!("`{}` is bytecode, and not a sequent", input.name));
            return Err(refusal(error.hint("`derive --as proof` draws the proof that a program is")));
        };
        let mut sources = Sources::default();
        let start = sources.add(&input.name, text.clone()).start;
        let mut formulas = Formulas::default();
        let sequent = pcf_logic::parse(text, start, &mut formulas).map_err(|error| Error::refused(error, &sources))?;
        let logic = self.logic.map(|logic| match logic {
            Logic::Intuitionistic => pcf_logic::Logic::Intuitionistic,
            Logic::Classical => pcf_logic::Logic::Classical,
        });
        let classical_rule = match self.classical_rule {
            ClassicalRule::Contradiction => Rule::Contradiction,
            ClassicalRule::DoubleNegation => Rule::NotNotElim,
            ClassicalRule::ExcludedMiddle => Rule::ExcludedMiddle,
        };
        Ok(Question { sequent, formulas, logic, classical_rule, has_derived: self.has_derived })
    }
}

fn explain(failure: Failure) -> Error {
    let out_of = |what: &str, flag: &str| {
        let hint = format!("the search ends, but it can take exponential time; to go on, raise `{flag}`");
        Error::new(ErrorKind::Limit, format!("out of {what}"), hint)
    };
    match failure {
        Failure::Exhausted(Exhausted::Fuel) => out_of("fuel", "--fuel"),
        Failure::Exhausted(Exhausted::Time) => out_of("time", "--timeout"),
        Failure::Exhausted(exhausted) => Error::exhausted(exhausted),
        Failure::Unchecked => {
            let hint = "this is a fault in pcf; please report the sequent";
            Error::new(ErrorKind::Runtime, "the checker refused the answer that the search found", hint)
        }
    }
}

impl Verdict {
    /// The logic of the proof, if there is one.
    pub fn logic(&self) -> Option<Logic> {
        self.0.logic.map(|logic| match logic {
            pcf_logic::Logic::Intuitionistic => Logic::Intuitionistic,
            pcf_logic::Logic::Classical => Logic::Classical,
        })
    }

    /// A normal deduction.
    pub fn proof(&self) -> Option<Tree<'_>> {
        self.0.proof.as_ref().map(|proof| Tree(&proof.tree))
    }

    /// The program that an intuitionistic proof is. It is closed: it takes the assumptions one by one.
    pub fn term(&self) -> Option<&str> {
        self.0.term.as_ref().map(|(term, _)| term.as_str())
    }

    /// A Kripke model whose first world forces the assumptions and not the goal. A valuation is one world.
    pub fn countermodel(&self) -> Option<Vec<World>> {
        Some(match self.0.countermodel.as_ref()? {
            Countermodel::Valuation(values) => {
                let atoms = values.iter().filter(|(_, holds)| *holds).map(|(atom, _)| atom.to_string());
                vec![World { atoms: atoms.collect(), sees: Vec::new() }]
            }
            Countermodel::Kripke(worlds) => {
                let world = |world: &pcf_logic::KripkeWorld| World {
                    atoms: world.atoms.iter().map(ToString::to_string).collect(),
                    sees: world.sees.clone(),
                };
                worlds.iter().map(world).collect()
            }
        })
    }
}
