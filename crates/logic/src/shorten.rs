//! Looks for the normal proof with the fewest judgments, which is the one that a teacher would write.
//!
//! Each sequent is tried with one judgment, then two, and so on, and remembers how far it got. That takes exponential
//! time, so the effort is bounded: where it runs out, the proof at hand keeps its last rule and its premises are tried.

use crate::deduction::{Deduction, Premise, Rule};
use crate::formula::{Formula, Formulas, Sequent, Shape};
use crate::rules::{Context, System, Want, Way};
use crate::search::{Outcome, Search};
use pcf_syntax::{Budget, Exhausted};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// In rules tried: for one sequent, and for the whole proof. Meeting a new sequent costs as much as its formulas.
const EFFORT: u64 = 3_000_000;
const WHOLE_EFFORT: u64 = 4 * EFFORT;
/// Larger proofs, and those of larger sequents, are left as they are.
const MOST_JUDGMENTS: u64 = 1_000;
const MOST_FORMULAS: usize = 1_000;

pub fn shorten(
    proof: Deduction,
    assumptions: &[Formula],
    system: System,
    formulas: &Formulas,
    budget: &Budget,
) -> Result<Deduction, Exhausted> {
    if proof.size > MOST_JUDGMENTS || formulas.count() > MOST_FORMULAS {
        return Ok(proof);
    }
    let budget = &Budget { fuel: Some(WHOLE_EFFORT / formulas.count() as u64), ..budget.clone() };
    let mut shortener = Shortener {
        formulas,
        system,
        budget,
        oracle: Search::new(formulas, budget),
        contexts: FxHashMap::default(),
        numbers: FxHashMap::default(),
        goals: Vec::new(),
        effort: 0,
        most_effort: 0,
    };
    shortener.improve(proof, assumptions)
}

struct Shortener<'s> {
    formulas: &'s Formulas,
    system: System,
    budget: &'s Budget,
    /// It tells which sequents have a proof at all.
    oracle: Search<'s>,
    contexts: FxHashMap<Vec<Formula>, Rc<Context<'s>>>,
    numbers: FxHashMap<(*const Context<'s>, Want), usize>,
    goals: Vec<Goal<'s>>,
    effort: u64,
    most_effort: u64,
}

struct Goal<'s> {
    context: Rc<Context<'s>>,
    formula: Formula,
    is_neutral: bool,
    /// No proof has fewer judgments.
    least: u64,
    shortest: Option<Deduction>,
    /// Worked out when they are first needed.
    attempts: Option<Rc<[Attempt]>>,
}

/// A rule, with what each premise assumes and the number of its goal.
type Attempt = (Rule, Vec<(Option<Formula>, usize)>);

impl<'s> Shortener<'s> {
    fn improve(&mut self, proof: Deduction, assumptions: &[Formula]) -> Result<Deduction, Exhausted> {
        self.most_effort = WHOLE_EFFORT.min(self.effort + EFFORT);
        let context = self.context(assumptions.to_vec());
        let (_, goal) = self.goal(&context, Want::Any(proof.conclusion));
        match self.shortest(goal, proof.size) {
            Ok(shortest) => return Ok(shortest.unwrap_or(proof)),
            Err(Exhausted::Fuel) if self.effort >= WHOLE_EFFORT => return Ok(proof),
            Err(Exhausted::Fuel) => {}
            Err(exhausted) => return Err(exhausted),
        }
        let mut premises = proof.premises.clone();
        for (index, Premise { assumes, deduction }) in premises.iter_mut().enumerate() {
            if major_premise(proof.rule) != Some(index) {
                let assumptions = [assumptions, assumes.as_slice()].concat();
                *deduction = self.improve(deduction.clone(), &assumptions)?;
            }
        }
        // A shorter branch may have no more use for its case.
        let ignores_its_case = |branch: &&Premise| branch.assumes.is_some_and(|side| !branch.deduction.uses(side));
        match premises.iter().find(ignores_its_case) {
            Some(branch) if proof.rule == Rule::OrElim => Ok(branch.deduction.clone()),
            _ => Ok(Deduction::new(proof.rule, proof.conclusion, premises)),
        }
    }

    /// The shortest proof, if it has at most so many judgments.
    fn shortest(&mut self, goal: usize, most: u64) -> Result<Option<Deduction>, Exhausted> {
        while self.goals[goal].shortest.is_none() && self.goals[goal].least <= most {
            let attempts = self.attempts(goal)?;
            let size = self.goals[goal].least;
            match self.most_constructive(self.goals[goal].formula, &attempts, size)? {
                Some(proof) => self.goals[goal].shortest = Some(proof),
                None if attempts.is_empty() => self.goals[goal].least = MOST_JUDGMENTS + 1,
                None => self.goals[goal].least = size + 1,
            }
        }
        Ok(self.goals[goal].shortest.clone().filter(|shortest| shortest.size <= most))
    }

    /// Of the proofs with so many judgments, the first with the fewest classical steps.
    fn most_constructive(
        &mut self,
        goal: Formula,
        attempts: &[Attempt],
        size: u64,
    ) -> Result<Option<Deduction>, Exhausted> {
        let mut proofs = Vec::new();
        for (rule, premises) in attempts {
            let Some(premises) = self.premises(premises, size - 1)? else { continue };
            let proof = Deduction::new(*rule, goal, premises);
            if classical_steps(&proof) == 0 {
                return Ok(Some(proof));
            }
            proofs.push(proof);
        }
        Ok(proofs.into_iter().min_by_key(classical_steps))
    }

    /// Their proofs, if these have at most so many judgments together.
    fn premises(&mut self, wanted: &[(Option<Formula>, usize)], most: u64) -> Result<Option<Vec<Premise>>, Exhausted> {
        self.spend(1)?;
        let mut premises = Vec::new();
        for &(assumes, goal) in wanted {
            let least: u64 = wanted.iter().map(|&(_, goal)| self.goals[goal].least).sum();
            let Some(spare) = most.checked_sub(least) else { return Ok(None) };
            let Some(deduction) = self.shortest(goal, self.goals[goal].least + spare)? else { return Ok(None) };
            premises.push(Premise { assumes, deduction });
        }
        let size: u64 = premises.iter().map(|premise| premise.deduction.size).sum();
        Ok((size <= most).then_some(premises))
    }

    fn spend(&mut self, effort: u64) -> Result<(), Exhausted> {
        self.effort += effort;
        if self.effort > self.most_effort { Err(Exhausted::Fuel) } else { self.budget.check_now_and_then(self.effort) }
    }

    fn attempts(&mut self, goal: usize) -> Result<Rc<[Attempt]>, Exhausted> {
        if let Some(attempts) = &self.goals[goal].attempts {
            return Ok(attempts.clone());
        }
        self.spend(self.formulas.count() as u64)?;
        let Goal { ref context, formula, is_neutral, .. } = self.goals[goal];
        let context = context.clone();
        let ways = match is_neutral {
            true => context.neutral_ways(formula),
            false if self.is_provable(&context, formula)? => context.ways(formula),
            false => Vec::new(),
        };
        let attempt = |(rule, wants): Way| (rule, wants.into_iter().map(|want| self.goal(&context, want)).collect());
        let attempts: Rc<[Attempt]> = ways.into_iter().map(attempt).collect();
        self.goals[goal].attempts = Some(attempts.clone());
        Ok(attempts)
    }

    /// By Glivenko's theorem, `Γ ⊢ τ` holds classically when `Γ, ¬τ ⊢ ⊥` holds intuitionistically.
    fn is_provable(&mut self, context: &Context, goal: Formula) -> Result<bool, Exhausted> {
        let mut sequent = Sequent { assumptions: context.assumptions.clone(), goal };
        if self.system.classical.is_some() {
            let Some(negation) = self.formulas.find(&Shape::Not(goal)) else { return Ok(true) };
            sequent.assumptions.push(negation);
            sequent.goal = Formula::FALSE;
        }
        Ok(matches!(self.oracle.decide(&sequent)?, Outcome::Proved(_)))
    }

    fn context(&mut self, mut assumptions: Vec<Formula>) -> Rc<Context<'s>> {
        assumptions.sort();
        assumptions.dedup();
        let context = self.contexts.entry(assumptions).or_insert_with_key(|assumptions| {
            self.effort += self.formulas.count() as u64;
            Rc::new(Context::new(assumptions.clone(), self.system, self.formulas))
        });
        context.clone()
    }

    fn goal(&mut self, context: &Rc<Context<'s>>, want: Want) -> (Option<Formula>, usize) {
        let (formula, is_neutral) = match want {
            Want::Neutral(formula) => (formula, true),
            Want::Any(formula) => (formula, false),
            Want::Assuming(assumption, formula) => {
                let context = self.context([&context.assumptions[..], &[assumption]].concat());
                return (Some(assumption), self.goal(&context, Want::Any(formula)).1);
            }
        };
        let number = *self.numbers.entry((Rc::as_ptr(context), want)).or_insert(self.goals.len());
        if number == self.goals.len() {
            let context = context.clone();
            self.goals.push(Goal { context, formula, is_neutral, least: 1, shortest: None, attempts: None });
        }
        (None, number)
    }
}

/// The premise that must stay neutral.
fn major_premise(rule: Rule) -> Option<usize> {
    match rule {
        Rule::AndElim1 | Rule::AndElim2 | Rule::ImpliesElim | Rule::OrElim | Rule::FalseElim => Some(0),
        Rule::NotElim => Some(1),
        _ => None,
    }
}

fn classical_steps(proof: &Deduction) -> usize {
    let above: usize = proof.premises.iter().map(|premise| classical_steps(&premise.deduction)).sum();
    if proof.rule.is_classical() { above + 1 } else { above }
}
