//! Decides `Γ ⊢ τ` in intuitionistic logic, and ends with a normal deduction or a Kripke world that refutes it.
//!
//! The search keeps what is *known*: the assumptions, and all that eliminations draw from them. It repeats three moves
//! until introductions build the goal from what is known.
//!
//! 1. Take a known `τ ∧ σ` apart, and apply a known `τ ⇒ σ` if introductions build `τ`.
//! 2. Split on a known `τ ∨ σ` of which neither side is known. Both branches must then succeed, so nothing is undone.
//! 3. To build some `τ ⇒ σ` whose `τ` is not known, assume `τ` and search for `σ`. A failure leaves a world.
//!
//! When no move is left, the known atoms are a world that sees those of move 3. It forces all that is known and nothing
//! that could not be built, so it refutes the sequent.
//!
//! Like Dyckhoff's calculus this needs no check for loops: moves 2 and 3 assume a subformula that was not known, so the
//! depth is bounded. Unlike it, it makes up no formula and eliminates only from what is known, so each deduction is
//! normal as it stands. Every world and lemma is kept, and settles any later sequent that it fits.

use crate::deduction::{Deduction, Premise, Rule};
use crate::formula::{Formula, Formulas, Sequent, Shape};
use crate::kripke::{Frame, World};
use pcf_syntax::{Budget, Exhausted, Grown, deep};

/// Of one formula's lemmas, the latest that are tried.
const LEMMAS_TRIED: usize = 64;

pub enum Outcome {
    Proved(Deduction),
    Refuted(World),
}

/// Whether move 3 is allowed, and if so the worlds that its failures leave.
type Witnesses<'w> = Option<&'w mut Vec<World>>;

pub struct Search<'s> {
    formulas: &'s Formulas,
    budget: &'s Budget,
    assumptions: Vec<Formula>,
    /// By formula, for each that is known.
    deductions: Vec<Option<Deduction>>,
    /// In order of discovery.
    known: Vec<Formula>,
    /// By conclusion.
    lemmas: Vec<Vec<Deduction>>,
    pub frame: Frame,
    /// The sequents tried, which is what fuel counts.
    pub sequents: u64,
    rounds: u64,
    bytes: usize,
}

impl<'s> Search<'s> {
    pub fn new(formulas: &'s Formulas, budget: &'s Budget) -> Self {
        Search {
            formulas,
            budget,
            assumptions: Vec::new(),
            deductions: vec![None; formulas.count()],
            known: Vec::new(),
            lemmas: vec![Vec::new(); formulas.count()],
            frame: Frame::default(),
            sequents: 0,
            rounds: 0,
            bytes: 0,
        }
    }

    pub fn decide(&mut self, sequent: &Sequent) -> Result<Outcome, Exhausted> {
        self.assuming(&sequent.assumptions, sequent.goal)
    }

    /// Searches with more assumptions, and then forgets them and all that came of them.
    fn assuming(&mut self, more: &[Formula], goal: Formula) -> Result<Outcome, Exhausted> {
        self.sequents += 1;
        if self.budget.fuel.is_some_and(|fuel| self.sequents > fuel) {
            return Err(Exhausted::Fuel);
        }
        let (assumed, known) = (self.assumptions.len(), self.known.len());
        self.assumptions.extend(more);
        for &assumption in more {
            self.learn(Deduction::axiom(assumption));
        }
        let outcome = deep(|| self.recall_or_prove(goal));
        self.assumptions.truncate(assumed);
        for formula in self.known.drain(known..) {
            self.deductions[formula.index()] = None;
        }
        outcome
    }

    fn recall_or_prove(&mut self, goal: Formula) -> Result<Outcome, Exhausted> {
        let is_assumed = |used: &Formula| self.assumptions.contains(used);
        let mut lemmas = self.lemmas[goal.index()].iter().rev().take(LEMMAS_TRIED);
        if let Some(lemma) = lemmas.find(|lemma| lemma.open.iter().all(is_assumed)) {
            return Ok(Outcome::Proved(lemma.clone()));
        }
        if let Some(world) = self.frame.worlds().rev().find(|&world| self.refutes(world, goal)) {
            return Ok(Outcome::Refuted(world));
        }
        let outcome = self.prove(goal)?;
        if let Outcome::Proved(lemma) = &outcome {
            self.bytes += lemma.own_bytes();
            self.lemmas[goal.index()].push(lemma.clone());
        }
        Ok(outcome)
    }

    fn refutes(&self, world: World, goal: Formula) -> bool {
        let forces = |formula: &Formula| self.frame.forces(world, *formula);
        !forces(&goal) && self.assumptions.iter().rev().all(forces)
    }

    /// `∧i`, `⇒i` and `¬i` lose nothing, so they come first.
    fn prove(&mut self, goal: Formula) -> Result<Outcome, Exhausted> {
        if let Some(deduction) = self.deduction(goal) {
            return Ok(Outcome::Proved(deduction));
        }
        if let Some((antecedent, consequent)) = self.formulas.implication(goal) {
            return Ok(match self.assuming(&[antecedent], consequent)? {
                Outcome::Proved(body) => {
                    Outcome::Proved(Deduction::abstraction(goal, body.assuming(antecedent), self.formulas))
                }
                refuted => refuted,
            });
        }
        let Shape::And(left, right) = *self.formulas.shape(goal) else { return self.saturate(goal) };
        let mut parts = Vec::new();
        for part in [left, right] {
            match self.assuming(&[], part)? {
                Outcome::Proved(deduction) => parts.push(deduction),
                refuted => return Ok(refuted),
            }
        }
        Ok(Outcome::Proved(Deduction::new(Rule::AndIntro, goal, parts)))
    }

    fn saturate(&mut self, goal: Formula) -> Result<Outcome, Exhausted> {
        let mut witnesses = Vec::new();
        loop {
            if let Some(deduction) = self.eliminate(goal)? {
                return Ok(Outcome::Proved(deduction));
            }
            if let Some((disjunction, sides)) = self.best_split() {
                return self.split(disjunction, sides, goal);
            }
            if let Some(deduction) = self.build(goal, &mut Some(&mut witnesses))? {
                return Ok(Outcome::Proved(deduction));
            }
            let known = self.known.len();
            for index in 0..known {
                if let Some(&world) = witnesses.last().filter(|&&world| self.refutes(world, goal)) {
                    return Ok(Outcome::Refuted(world));
                }
                self.apply(self.known[index], &mut Some(&mut witnesses))?;
                if self.known.len() > known {
                    break;
                }
            }
            if self.known.len() == known {
                self.bytes += self.formulas.count();
                return Ok(Outcome::Refuted(self.frame.add(&self.known, &witnesses, self.formulas)));
            }
        }
    }

    /// Move 1, until it gives the goal or nothing new.
    fn eliminate(&mut self, goal: Formula) -> Result<Option<Deduction>, Exhausted> {
        loop {
            if let Some(deduction) = self.build(goal, &mut None)? {
                return Ok(Some(deduction));
            }
            if let Some(absurdity) = self.deduction(Formula::FALSE) {
                return Ok(Some(Deduction::new(Rule::FalseElim, goal, [absurdity])));
            }
            let known = self.known.len();
            let mut index = 0;
            while let Some(&formula) = self.known.get(index) {
                self.apply(formula, &mut None)?;
                self.project(formula);
                index += 1;
            }
            if self.known.len() == known {
                return Ok(None);
            }
        }
    }

    fn project(&mut self, formula: Formula) {
        let Shape::And(left, right) = *self.formulas.shape(formula) else { return };
        for (rule, part) in [(Rule::AndElim1, left), (Rule::AndElim2, right)] {
            if !self.knows(part) {
                self.learn(Deduction::new(rule, part, self.deduction(formula)));
            }
        }
    }

    fn apply(&mut self, formula: Formula, witnesses: &mut Witnesses) -> Result<(), Exhausted> {
        if let Some((antecedent, consequent)) = self.formulas.implication(formula)
            && !self.knows(consequent)
            && let Some(argument) = self.build(antecedent, witnesses)?
            && let Some(function) = self.deduction(formula)
        {
            self.learn(function.applied_to(argument, self.formulas));
        }
        Ok(())
    }

    /// The first disjunction that is still open, or better one with a side that is contradicted at once.
    fn best_split(&self) -> Option<(Formula, [Formula; 2])> {
        let open = self.known.iter().filter_map(|&formula| match *self.formulas.shape(formula) {
            Shape::Or(left, right) if !self.knows(left) && !self.knows(right) => Some((formula, [left, right])),
            _ => None,
        });
        let is_contradicted = |&side: &Formula| match *self.formulas.shape(side) {
            Shape::Not(negated) => self.knows(negated),
            _ => self.formulas.find(&Shape::Not(side)).is_some_and(|negation| self.knows(negation)),
        };
        open.clone().find(|(_, sides)| sides.iter().any(is_contradicted)).or(open.clone().next())
    }

    /// Move 2. A branch that makes no use of its side is the whole proof.
    fn split(&mut self, disjunction: Formula, sides: [Formula; 2], goal: Formula) -> Result<Outcome, Exhausted> {
        let mut premises = Vec::from_iter(self.deduction(disjunction).map(Premise::from));
        for side in sides {
            match self.assuming(&[side], goal)? {
                Outcome::Proved(branch) if branch.uses(side) => premises.push(branch.assuming(side)),
                settled => return Ok(settled),
            }
        }
        Ok(Outcome::Proved(Deduction::new(Rule::OrElim, goal, premises)))
    }

    /// A deduction by introductions from what is known.
    fn build(&mut self, formula: Formula, witnesses: &mut Witnesses) -> Result<Option<Deduction>, Exhausted> {
        self.rounds += 1;
        self.budget.check_now_and_then(self.rounds)?;
        if self.bytes > self.budget.memory {
            return Err(Exhausted::Memory(Grown::Search));
        }
        if self.knows(formula) {
            return Ok(self.deduction(formula));
        }
        deep(|| match *self.formulas.shape(formula) {
            Shape::Atom(_) | Shape::False => Ok(None),
            Shape::True => Ok(Some(Deduction::leaf(Rule::TrueIntro, formula))),
            Shape::And(left, right) => {
                let Some(left) = self.build(left, witnesses)? else { return Ok(None) };
                Ok(self.build(right, witnesses)?.map(|right| Deduction::new(Rule::AndIntro, formula, [left, right])))
            }
            Shape::Or(left, right) => match self.build(left, witnesses)? {
                Some(left) => Ok(Some(Deduction::new(Rule::OrIntro1, formula, [left]))),
                None => Ok(self.build(right, witnesses)?.map(|right| Deduction::new(Rule::OrIntro2, formula, [right]))),
            },
            Shape::Not(negated) => self.build_implication(formula, negated, Formula::FALSE, witnesses),
            Shape::Implies(antecedent, consequent) => {
                self.build_implication(formula, antecedent, consequent, witnesses)
            }
        })
    }

    fn build_implication(
        &mut self,
        formula: Formula,
        antecedent: Formula,
        consequent: Formula,
        witnesses: &mut Witnesses,
    ) -> Result<Option<Deduction>, Exhausted> {
        let body = match witnesses {
            // Move 3.
            Some(witnesses) if !self.knows(antecedent) => match self.assuming(&[antecedent], consequent)? {
                Outcome::Proved(body) => Some(body),
                Outcome::Refuted(world) => {
                    witnesses.push(world);
                    None
                }
            },
            _ => self.build(consequent, witnesses)?,
        };
        Ok(body.map(|body| Deduction::abstraction(formula, body.assuming(antecedent), self.formulas)))
    }

    fn knows(&self, formula: Formula) -> bool {
        self.deductions[formula.index()].is_some()
    }

    fn deduction(&self, formula: Formula) -> Option<Deduction> {
        self.deductions[formula.index()].clone()
    }

    fn learn(&mut self, deduction: Deduction) {
        let formula = deduction.conclusion;
        if !self.knows(formula) {
            self.bytes += deduction.own_bytes();
            self.known.push(formula);
            self.deductions[formula.index()] = Some(deduction);
        }
    }
}
