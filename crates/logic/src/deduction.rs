//! Natural deductions, and how they are drawn.

use crate::formula::{Formula, Formulas, Shape};
use pcf_semantics::derive::{Derivation, Room, Tree};
use pcf_syntax::deep;
use std::rc::Rc;

/// The assumptions that a person is shown in one judgment.
const MOST_ASSUMPTIONS: usize = 20;

/// [`crate::check`] says what each rule asks of its premises.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    Axiom,
    TrueIntro,
    AndIntro,
    AndElim1,
    AndElim2,
    ImpliesIntro,
    ImpliesElim,
    OrIntro1,
    OrIntro2,
    OrElim,
    NotIntro,
    NotElim,
    FalseElim,
    NotNotIntro,
    ModusTollens,
    NotNotElim,
    Contradiction,
    ExcludedMiddle,
}

impl Rule {
    pub fn is_classical(self) -> bool {
        matches!(self, Rule::NotNotElim | Rule::Contradiction | Rule::ExcludedMiddle)
    }

    pub fn name(self) -> &'static str {
        match self {
            Rule::Axiom => "ax",
            Rule::TrueIntro => "⊤i",
            Rule::AndIntro => "∧i",
            Rule::AndElim1 => "∧e1",
            Rule::AndElim2 => "∧e2",
            Rule::ImpliesIntro => "⇒i",
            Rule::ImpliesElim => "⇒e",
            Rule::OrIntro1 => "∨i1",
            Rule::OrIntro2 => "∨i2",
            Rule::OrElim => "∨e",
            Rule::NotIntro => "¬i",
            Rule::NotElim => "¬e",
            Rule::FalseElim => "⊥e",
            Rule::NotNotIntro => "¬¬i",
            Rule::ModusTollens => "MT",
            Rule::NotNotElim => "¬¬e",
            Rule::Contradiction => "PBC",
            Rule::ExcludedMiddle => "LEM",
        }
    }
}

/// A deduction names no context, so it can stand wherever its open assumptions hold, and be shared.
#[derive(Clone)]
pub struct Deduction(Rc<Inference>);

pub struct Inference {
    pub rule: Rule,
    pub conclusion: Formula,
    pub premises: Vec<Premise>,
    /// The assumptions that it uses and does not discharge, in order.
    pub open: Vec<Formula>,
    /// Its judgments, when written out as a tree.
    pub size: u64,
}

#[derive(Clone)]
pub struct Premise {
    /// What the rule lets it assume.
    pub assumes: Option<Formula>,
    pub deduction: Deduction,
}

impl From<Deduction> for Premise {
    fn from(deduction: Deduction) -> Premise {
        Premise { assumes: None, deduction }
    }
}

impl std::ops::Deref for Deduction {
    type Target = Inference;

    fn deref(&self) -> &Inference {
        &self.0
    }
}

impl Drop for Inference {
    fn drop(&mut self) {
        deep(|| self.premises.clear());
    }
}

impl Deduction {
    pub fn new(rule: Rule, conclusion: Formula, premises: impl IntoIterator<Item = impl Into<Premise>>) -> Self {
        let premises: Vec<Premise> = premises.into_iter().map(Into::into).collect();
        let mut open = if rule == Rule::Axiom { vec![conclusion] } else { Vec::new() };
        let mut size = 1u64;
        for Premise { assumes, deduction } in &premises {
            open.extend(deduction.open.iter().filter(|&&used| Some(used) != *assumes));
            size = size.saturating_add(deduction.size);
        }
        open.sort();
        open.dedup();
        Deduction(Rc::new(Inference { rule, conclusion, premises, open, size }))
    }

    /// A rule with no premises.
    pub fn leaf(rule: Rule, conclusion: Formula) -> Self {
        Deduction::new(rule, conclusion, Vec::<Premise>::new())
    }

    pub fn axiom(assumption: Formula) -> Self {
        Deduction::leaf(Rule::Axiom, assumption)
    }

    pub fn assuming(self, assumption: Formula) -> Premise {
        Premise { assumes: Some(assumption), deduction: self }
    }

    /// `⇒i` or `¬i`, as suits the conclusion.
    pub fn abstraction(conclusion: Formula, body: Premise, formulas: &Formulas) -> Self {
        let is_negation = matches!(formulas.shape(conclusion), Shape::Not(_));
        Deduction::new(if is_negation { Rule::NotIntro } else { Rule::ImpliesIntro }, conclusion, [body])
    }

    /// `⇒e`, or else `¬e`.
    pub fn applied_to(self, argument: Deduction, formulas: &Formulas) -> Self {
        match *formulas.shape(self.conclusion) {
            Shape::Implies(_, consequent) => Deduction::new(Rule::ImpliesElim, consequent, [self, argument]),
            _ => Deduction::new(Rule::NotElim, Formula::FALSE, [argument, self]),
        }
    }

    pub fn uses(&self, assumption: Formula) -> bool {
        self.open.binary_search(&assumption).is_ok()
    }

    pub fn id(&self) -> usize {
        Rc::as_ptr(&self.0).addr()
    }

    /// The memory of its last inference.
    pub fn own_bytes(&self) -> usize {
        size_of::<Inference>() + size_of_val(&self.premises[..]) + size_of_val(&self.open[..])
    }

    /// The tree of sequents, under these assumptions.
    pub fn draw(&self, assumptions: &[Formula], formulas: &Formulas, room: &mut Room) -> Derivation {
        let tree = self.tree(&mut assumptions.to_vec(), 0, formulas, room);
        room.finish(tree, Vec::new())
    }

    fn tree(&self, context: &mut Vec<Formula>, height: usize, formulas: &Formulas, room: &mut Room) -> Tree {
        if !room.admits(height) {
            return Tree::cut();
        }
        let hidden = if room.is_on_a_page() { context.len().saturating_sub(MOST_ASSUMPTIONS) } else { 0 };
        let sequent = formulas.print_sequent(&context[hidden..], self.conclusion);
        let mut tree = Tree::new(self.rule.name(), if hidden > 0 { format!("…, {sequent}") } else { sequent });
        room.holds(&tree);
        for Premise { assumes, deduction } in &self.premises {
            let outer = context.len();
            context.extend(assumes);
            tree.push(deep(|| deduction.tree(context, height + 1, formulas, room)));
            context.truncate(outer);
        }
        tree
    }
}
