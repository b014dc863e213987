//! The rules that a proof may use, and the ways in which they can reach a goal.

use crate::deduction::Rule;
use crate::formula::{Formula, Formulas, Shape};
use std::collections::BTreeSet;

#[derive(Clone, Copy)]
pub struct System {
    /// `PBC`, `¬¬e` or `LEM`; none for intuitionistic logic.
    pub classical: Option<Rule>,
    pub has_derived: bool,
}

impl System {
    pub fn allows(self, rule: Rule) -> bool {
        match rule {
            Rule::NotNotIntro | Rule::ModusTollens => self.has_derived,
            _ if rule.is_classical() => self.classical == Some(rule),
            _ => true,
        }
    }

    /// Adds what the rules say of each formula, beyond its subformulas.
    pub fn extend(self, formulas: &mut Formulas) {
        if self.classical.is_none() && !self.has_derived {
            return;
        }
        for formula in formulas.all() {
            let negation = formulas.add(Shape::Not(formula));
            match self.classical {
                Some(Rule::NotNotElim) => _ = formulas.add(Shape::Not(negation)),
                Some(Rule::ExcludedMiddle) => _ = formulas.add(Shape::Or(formula, negation)),
                _ => {}
            }
        }
    }
}

/// What is asked of a premise. In a normal proof, the formula that an elimination takes apart is *neutral*: it comes
/// from an assumption by eliminations.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Want {
    Neutral(Formula),
    Any(Formula),
    /// The first formula is assumed for the second.
    Assuming(Formula, Formula),
}

/// A rule with its premises.
pub type Way = (Rule, Vec<Want>);

/// The rules under one set of assumptions.
pub struct Context<'f> {
    formulas: &'f Formulas,
    system: System,
    pub assumptions: Vec<Formula>,
    /// All that could be neutral.
    reachable: BTreeSet<Formula>,
}

impl<'f> Context<'f> {
    pub fn new(assumptions: Vec<Formula>, system: System, formulas: &'f Formulas) -> Self {
        let mut context = Context { formulas, system, assumptions, reachable: BTreeSet::new() };
        let mut pending = context.assumptions.clone();
        pending.extend(formulas.all().filter(|&formula| context.is_excluded_middle(formula)));
        while let Some(formula) = pending.pop() {
            if context.reachable.insert(formula) {
                pending.extend(context.eliminations(formula).into_iter().map(|(conclusion, _)| conclusion));
            }
        }
        context
    }

    fn is_excluded_middle(&self, formula: Formula) -> bool {
        let Shape::Or(left, right) = *self.formulas.shape(formula) else { return false };
        self.system.allows(Rule::ExcludedMiddle) && *self.formulas.shape(right) == Shape::Not(left)
    }

    fn negation(&self, formula: Formula) -> Option<Formula> {
        self.formulas.find(&Shape::Not(formula))
    }

    fn negated(&self, formula: Formula) -> Option<Formula> {
        if let Shape::Not(negated) = *self.formulas.shape(formula) { Some(negated) } else { None }
    }

    /// What a neutral formula gives that is neutral too, and how.
    fn eliminations(&self, major: Formula) -> Vec<(Formula, Way)> {
        use Want::{Any, Neutral};
        let mut ways = Vec::new();
        match *self.formulas.shape(major) {
            Shape::And(left, right) => {
                ways.push((left, (Rule::AndElim1, vec![Neutral(major)])));
                ways.push((right, (Rule::AndElim2, vec![Neutral(major)])));
            }
            Shape::Implies(antecedent, consequent) => {
                ways.push((consequent, (Rule::ImpliesElim, vec![Neutral(major), Any(antecedent)])));
                if let (Some(conclusion), Some(minor)) = (self.negation(antecedent), self.negation(consequent)) {
                    ways.push((conclusion, (Rule::ModusTollens, vec![Neutral(major), Any(minor)])));
                }
            }
            Shape::Not(negated) => {
                ways.push((Formula::FALSE, (Rule::NotElim, vec![Any(negated), Neutral(major)])));
                ways.extend(self.negated(negated).map(|inner| (inner, (Rule::NotNotElim, vec![Neutral(major)]))));
            }
            Shape::Atom(_) | Shape::True | Shape::False | Shape::Or(..) => {}
        }
        ways.retain(|(_, (rule, _))| self.system.allows(*rule));
        ways
    }

    pub fn neutral_ways(&self, goal: Formula) -> Vec<Way> {
        if self.assumptions.contains(&goal) {
            return vec![(Rule::Axiom, Vec::new())];
        }
        if self.is_excluded_middle(goal) {
            return vec![(Rule::ExcludedMiddle, Vec::new())];
        }
        if !self.reachable.contains(&goal) {
            return Vec::new();
        }
        let eliminations = self.reachable.iter().flat_map(|&major| self.eliminations(major));
        eliminations.filter(|(conclusion, _)| *conclusion == goal).map(|(_, way)| way).collect()
    }

    /// The most direct first.
    pub fn ways(&self, goal: Formula) -> Vec<Way> {
        use Want::{Any, Assuming, Neutral};
        let mut ways = self.neutral_ways(goal);
        ways.extend(self.introductions(goal));
        if goal != Formula::FALSE && self.reachable.contains(&Formula::FALSE) {
            ways.push((Rule::FalseElim, vec![Neutral(Formula::FALSE)]));
        }
        let is_new = |formula: &Formula| !self.assumptions.contains(formula);
        for &major in &self.reachable {
            if let Shape::Or(left, right) = *self.formulas.shape(major)
                && [left, right].iter().all(is_new)
            {
                ways.push((Rule::OrElim, vec![Neutral(major), Assuming(left, goal), Assuming(right, goal)]));
            }
        }
        // A contradiction, or a negation, never needs a classical rule as its last.
        if goal != Formula::FALSE
            && self.negated(goal).is_none()
            && let Some(negation) = self.negation(goal).filter(is_new)
        {
            ways.push((Rule::Contradiction, vec![Assuming(negation, Formula::FALSE)]));
            ways.extend(self.negation(negation).map(|twice| (Rule::NotNotElim, vec![Any(twice)])));
        }
        ways.retain(|(rule, _)| self.system.allows(*rule));
        ways
    }

    fn introductions(&self, goal: Formula) -> Vec<Way> {
        use Want::{Any, Assuming};
        match *self.formulas.shape(goal) {
            Shape::Atom(_) | Shape::False => Vec::new(),
            Shape::True => vec![(Rule::TrueIntro, Vec::new())],
            Shape::And(left, right) => vec![(Rule::AndIntro, vec![Any(left), Any(right)])],
            Shape::Or(left, right) => vec![(Rule::OrIntro1, vec![Any(left)]), (Rule::OrIntro2, vec![Any(right)])],
            Shape::Implies(antecedent, consequent) => {
                vec![(Rule::ImpliesIntro, vec![Assuming(antecedent, consequent)])]
            }
            Shape::Not(negated) => {
                let mut ways = vec![(Rule::NotIntro, vec![Assuming(negated, Formula::FALSE)])];
                ways.extend(self.negated(negated).map(|inner| (Rule::NotNotIntro, vec![Any(inner)])));
                ways
            }
        }
    }
}
