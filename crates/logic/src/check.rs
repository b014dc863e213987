//! Checks each proof and each countermodel before it is shown. It trusts nothing that the search has worked out.

use crate::deduction::{Deduction, Rule};
use crate::formula::{Formula, Formulas, Sequent, Shape};
use crate::kripke::Model;
use pcf_syntax::deep;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// Whether every inference follows its rule, which `allows` admits, and only the sequent's assumptions stay open.
pub fn proves(deduction: &Deduction, sequent: &Sequent, allows: impl Fn(Rule) -> bool, formulas: &Formulas) -> bool {
    let assumptions = BTreeSet::from_iter(sequent.assumptions.iter().copied());
    let mut checker = Checker { formulas, allows: &allows, open: FxHashMap::default() };
    deduction.conclusion == sequent.goal
        && checker.check(deduction)
        && checker.open[&deduction.id()].iter().all(|used| assumptions.contains(used))
}

struct Checker<'c> {
    formulas: &'c Formulas,
    allows: &'c dyn Fn(Rule) -> bool,
    /// The open assumptions of each deduction that has passed.
    open: FxHashMap<usize, Vec<Formula>>,
}

impl Checker<'_> {
    fn check(&mut self, deduction: &Deduction) -> bool {
        if self.open.contains_key(&deduction.id()) {
            return true;
        }
        let mut open = Vec::from_iter((deduction.rule == Rule::Axiom).then_some(deduction.conclusion));
        for premise in &deduction.premises {
            if !deep(|| self.check(&premise.deduction)) {
                return false;
            }
            open.extend(self.open[&premise.deduction.id()].iter().filter(|&&used| Some(used) != premise.assumes));
        }
        open.sort();
        open.dedup();
        self.open.insert(deduction.id(), open);
        (self.allows)(deduction.rule) && self.follows(deduction)
    }

    /// Each premise is what it may assume, and what it concludes.
    fn follows(&self, deduction: &Deduction) -> bool {
        use Shape::{And, False, Implies, Not, Or, True};
        let is = |formula: Formula, shape: Shape| *self.formulas.shape(formula) == shape;
        let is_twice_negated = |outer: Formula, inner: Formula| match *self.formulas.shape(outer) {
            Not(middle) => is(middle, Not(inner)),
            _ => false,
        };
        let goal = deduction.conclusion;
        let premises: Vec<_> =
            deduction.premises.iter().map(|premise| (premise.assumes, premise.deduction.conclusion)).collect();
        match (deduction.rule, &premises[..]) {
            (Rule::Axiom, []) => true,
            (Rule::TrueIntro, []) => is(goal, True),
            (Rule::AndIntro, &[(None, a), (None, b)]) => is(goal, And(a, b)),
            (Rule::AndElim1, &[(None, both)]) => matches!(*self.formulas.shape(both), And(a, _) if a == goal),
            (Rule::AndElim2, &[(None, both)]) => matches!(*self.formulas.shape(both), And(_, b) if b == goal),
            (Rule::ImpliesIntro, &[(Some(a), b)]) => is(goal, Implies(a, b)),
            (Rule::ImpliesElim, &[(None, function), (None, a)]) => is(function, Implies(a, goal)),
            (Rule::OrIntro1, &[(None, a)]) => matches!(*self.formulas.shape(goal), Or(left, _) if left == a),
            (Rule::OrIntro2, &[(None, b)]) => matches!(*self.formulas.shape(goal), Or(_, right) if right == b),
            (Rule::OrElim, &[(None, either), (Some(a), one), (Some(b), other)]) => {
                is(either, Or(a, b)) && one == goal && other == goal
            }
            (Rule::NotIntro, &[(Some(a), absurd)]) => is(goal, Not(a)) && is(absurd, False),
            (Rule::NotElim, &[(None, a), (None, negation)]) => is(negation, Not(a)) && is(goal, False),
            (Rule::FalseElim, &[(None, absurd)]) => is(absurd, False),
            (Rule::NotNotIntro, &[(None, a)]) => is_twice_negated(goal, a),
            (Rule::ModusTollens, &[(None, function), (None, negation)]) => match *self.formulas.shape(function) {
                Implies(a, b) => is(negation, Not(b)) && is(goal, Not(a)),
                _ => false,
            },
            (Rule::NotNotElim, &[(None, twice)]) => is_twice_negated(twice, goal),
            (Rule::Contradiction, &[(Some(negation), absurd)]) => is(negation, Not(goal)) && is(absurd, False),
            (Rule::ExcludedMiddle, []) => matches!(*self.formulas.shape(goal), Or(a, b) if is(b, Not(a))),
            _ => false,
        }
    }
}

/// Whether this is a Kripke model whose root forces the assumptions and not the goal.
pub fn refutes(model: &Model, sequent: &Sequent, formulas: &Formulas) -> bool {
    let worlds = &model.worlds;
    let mut forced = vec![vec![false; formulas.count()]; worlds.len()];
    for (index, world) in worlds.iter().enumerate().rev() {
        if world.sees.iter().any(|&later| later <= index || later >= worlds.len()) {
            return false;
        }
        for atom in &world.atoms {
            forced[index][atom.index()] = true;
        }
        for formula in formulas.all() {
            let holds = |part: Formula| forced[index][part.index()];
            let holds_later = world.sees.iter().all(|&later| forced[later][formula.index()]);
            forced[index][formula.index()] = match *formulas.shape(formula) {
                // What is known stays known.
                Shape::Atom(_) if holds(formula) && !holds_later => return false,
                Shape::Atom(_) => holds(formula),
                Shape::True => true,
                Shape::False => false,
                Shape::And(a, b) => holds(a) && holds(b),
                Shape::Or(a, b) => holds(a) || holds(b),
                Shape::Not(a) => holds_later && !holds(a),
                Shape::Implies(a, b) => holds_later && (holds(b) || !holds(a)),
            };
        }
    }
    let Some(root) = forced.first() else { return false };
    sequent.assumptions.iter().all(|assumption| root[assumption.index()]) && !root[sequent.goal.index()]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kripke::State;

    fn read(text: &str) -> (Sequent, Formulas) {
        let mut formulas = Formulas::default();
        (crate::parse::parse(text, 1, &mut formulas).unwrap(), formulas)
    }

    #[test]
    fn a_faulty_proof_is_refused() {
        let (sequent, formulas) = read("P ∧ Q ⊢ Q");
        let by = |rule| Deduction::new(rule, sequent.goal, [Deduction::axiom(sequent.assumptions[0])]);
        assert!(proves(&by(Rule::AndElim2), &sequent, |_| true, &formulas));
        assert!(!proves(&by(Rule::AndElim2), &sequent, |rule| rule == Rule::Axiom, &formulas));
        assert!(!proves(&by(Rule::AndElim1), &sequent, |_| true, &formulas));
        assert!(!proves(&Deduction::axiom(sequent.goal), &sequent, |_| true, &formulas));
    }

    #[test]
    fn a_faulty_model_is_refused() {
        let (sequent, formulas) = read("P ∨ ¬P");
        let p = formulas.atoms().next().unwrap().0;
        let model = |first: &[Formula], second: &[Formula]| Model {
            worlds: vec![
                State { atoms: first.to_vec(), sees: vec![1] },
                State { atoms: second.to_vec(), sees: vec![] },
            ],
        };
        assert!(refutes(&model(&[], &[p]), &sequent, &formulas));
        assert!(!refutes(&model(&[], &[]), &sequent, &formulas));
        let unprovable = Sequent { assumptions: Vec::new(), goal: Formula::FALSE };
        assert!(!refutes(&model(&[p], &[]), &unprovable, &formulas));
    }
}
