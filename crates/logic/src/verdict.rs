//! The whole answer to a sequent: its proof and term, or its countermodel, checked and ready to be shown.

use crate::deduction::{Deduction, Premise, Rule};
use crate::formula::{Formula, Formulas, Sequent, Shape};
use crate::kripke::Model;
use crate::rules::System;
use crate::search::{Outcome, Search};
use crate::shorten::shorten;
use crate::{check, to_term};
use pcf_semantics::derive::{Derivation, Room};
use pcf_syntax::{Budget, Exhausted, Habits, Language, Name, Printer, grouped};

/// A longer proof's term is not written out.
const MOST_JUDGMENTS_IN_A_TERM: u64 = 200_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Logic {
    Intuitionistic,
    Classical,
}

pub struct Question {
    pub sequent: Sequent,
    pub formulas: Formulas,
    /// With none, intuitionistic and then classical.
    pub logic: Option<Logic>,
    pub classical_rule: Rule,
    pub has_derived: bool,
}

pub struct Verdict {
    pub sequent: String,
    /// The logic of the proof.
    pub logic: Option<Logic>,
    pub proof: Option<Derivation>,
    /// With its type.
    pub term: Option<(String, String)>,
    pub countermodel: Option<Countermodel>,
}

pub enum Countermodel {
    Valuation(Vec<(Name, bool)>),
    /// The first world forces the assumptions and not the goal.
    Kripke(Vec<KripkeWorld>),
}

pub struct KripkeWorld {
    pub atoms: Vec<Name>,
    /// The nearest worlds that it sees, by number.
    pub sees: Vec<usize>,
}

pub enum Failure {
    Exhausted(Exhausted),
    /// The checker refused what the search found.
    Unchecked,
}

impl From<Exhausted> for Failure {
    fn from(exhausted: Exhausted) -> Failure {
        Failure::Exhausted(exhausted)
    }
}

impl Question {
    pub fn answer(mut self, room: &mut Room, budget: &Budget) -> Result<Verdict, Failure> {
        budget.check()?;
        let sequent = self.formulas.print_sequent(&self.sequent.assumptions, self.sequent.goal);
        let mut verdict = Verdict { sequent, logic: None, proof: None, term: None, countermodel: None };
        let mut search = Search::new(&self.formulas, budget);
        match search.decide(&self.sequent)? {
            Outcome::Proved(proof) => {
                drop(search);
                self.show_intuitionistic(proof, &mut verdict, room, budget)?;
            }
            Outcome::Refuted(world) => {
                let model = search.frame.countermodel(world, &self.sequent, &self.formulas);
                verdict.countermodel = Some(self.kripke(&model)?);
                let budget = &Budget { fuel: budget.fuel.map(|fuel| fuel - search.sequents), ..budget.clone() };
                drop(search);
                if self.logic != Some(Logic::Intuitionistic) {
                    self.show_classical(&mut verdict, room, budget)?;
                }
            }
        }
        room.exhausted.map_or(Ok(verdict), |exhausted| Err(exhausted.into()))
    }

    fn show_intuitionistic(
        &mut self,
        proof: Deduction,
        verdict: &mut Verdict,
        room: &mut Room,
        budget: &Budget,
    ) -> Result<(), Failure> {
        let plain = self.polished(proof, System { classical: None, has_derived: false }, budget)?;
        let proof = match self.has_derived {
            true => self.polished(plain.clone(), System { classical: None, has_derived: true }, budget)?,
            false => plain.clone(),
        };
        let mut drawn = proof.draw(&self.sequent.assumptions, &self.formulas, room);
        if plain.size <= MOST_JUDGMENTS_IN_A_TERM {
            verdict.term = self.typed_term(&plain);
        } else {
            let most = grouped(MOST_JUDGMENTS_IN_A_TERM);
            drawn.notes.push(format!("The term is left out: the proof has more than {most} judgments."));
        }
        verdict.logic = self.logic.or(Some(Logic::Intuitionistic));
        verdict.proof = Some(drawn);
        Ok(())
    }

    /// By Glivenko's theorem, `Γ ⊢ τ` holds classically when `Γ, ¬τ ⊢ ⊥` holds intuitionistically.
    fn show_classical(&mut self, verdict: &mut Verdict, room: &mut Room, budget: &Budget) -> Result<(), Failure> {
        let mut formulas = self.formulas.clone();
        let negation = formulas.add(Shape::Not(self.sequent.goal));
        let assumptions = [&self.sequent.assumptions[..], &[negation]].concat();
        let mut search = Search::new(&formulas, budget);
        match search.decide(&Sequent { assumptions, goal: Formula::FALSE })? {
            Outcome::Proved(absurdity) => {
                let system = System { classical: Some(self.classical_rule), has_derived: self.has_derived };
                drop(search);
                self.formulas = formulas;
                let proof = self.by_contradiction(absurdity, negation);
                let proof = self.polished(proof, system, budget)?;
                verdict.logic = Some(Logic::Classical);
                verdict.proof = Some(proof.draw(&self.sequent.assumptions, &self.formulas, room));
            }
            Outcome::Refuted(world) => {
                verdict.countermodel = Some(self.valuation(&search.frame.valuation(world, &formulas))?);
            }
        }
        Ok(())
    }

    /// The goal, from a deduction of ⊥ that assumes its negation.
    fn by_contradiction(&mut self, absurdity: Deduction, negation: Formula) -> Deduction {
        let goal = self.sequent.goal;
        match self.classical_rule {
            Rule::NotNotElim => {
                let twice = self.formulas.add(Shape::Not(negation));
                let refutation = Deduction::new(Rule::NotIntro, twice, [absurdity.assuming(negation)]);
                Deduction::new(Rule::NotNotElim, goal, [refutation])
            }
            Rule::ExcludedMiddle => {
                let either = Deduction::leaf(Rule::ExcludedMiddle, self.formulas.add(Shape::Or(goal, negation)));
                let holds = Deduction::axiom(goal).assuming(goal);
                let fails = Deduction::new(Rule::FalseElim, goal, [absurdity]).assuming(negation);
                Deduction::new(Rule::OrElim, goal, [Premise::from(either), holds, fails])
            }
            _ => Deduction::new(Rule::Contradiction, goal, [absurdity.assuming(negation)]),
        }
    }

    /// The proof, shortened and then checked.
    fn polished(&mut self, proof: Deduction, system: System, budget: &Budget) -> Result<Deduction, Failure> {
        system.extend(&mut self.formulas);
        let proof = shorten(proof, &self.sequent.assumptions, system, &self.formulas, budget)?;
        let is_sound = check::proves(&proof, &self.sequent, |rule| system.allows(rule), &self.formulas);
        if is_sound { Ok(proof) } else { Err(Failure::Unchecked) }
    }

    fn typed_term(&mut self, proof: &Deduction) -> Option<(String, String)> {
        let term = to_term::term(proof, &self.sequent.assumptions, &self.formulas)?;
        let mut ty = self.sequent.goal;
        for &assumption in self.sequent.assumptions.iter().rev() {
            ty = self.formulas.add(Shape::Implies(assumption, ty));
        }
        Some((Printer::new(Language::Pcf).as_written(Habits::default()).print(&term), self.formulas.print(ty)))
    }

    fn kripke(&self, model: &Model) -> Result<Countermodel, Failure> {
        if !check::refutes(model, &self.sequent, &self.formulas) {
            return Err(Failure::Unchecked);
        }
        let name = |&atom: &Formula| Name::from(self.formulas.print(atom));
        let worlds = model
            .worlds
            .iter()
            .map(|world| KripkeWorld { atoms: world.atoms.iter().map(name).collect(), sees: world.sees.clone() });
        Ok(Countermodel::Kripke(worlds.collect()))
    }

    fn valuation(&self, model: &Model) -> Result<Countermodel, Failure> {
        if model.worlds.len() != 1 || !check::refutes(model, &self.sequent, &self.formulas) {
            return Err(Failure::Unchecked);
        }
        let holds = |atom| model.worlds[0].atoms.binary_search(&atom).is_ok();
        Ok(Countermodel::Valuation(self.formulas.atoms().map(|(atom, name)| (name.clone(), holds(atom))).collect()))
    }
}
