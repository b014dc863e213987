//! Derivations: typing, natural deduction and big-step evaluation as trees, and a fixed point's approximations.

mod denotation;
mod evaluation;
mod typing;

pub use denotation::{Approximations, denotation};
pub use evaluation::evaluation;
pub use typing::{proof, typing, unshared};

/// The judgments in one derivation, and its height. Past either, a branch ends in [`Tree::cut`].
pub const MOST_JUDGMENTS: usize = 500;
pub const TALLEST: usize = 100;

/// A conclusion, with the rule that gives it from its premises.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree {
    pub rule: String,
    pub conclusion: String,
    pub premises: Vec<Tree>,
}

pub struct Derivation {
    pub tree: Tree,
    /// What the names in it stand for, and anything else to be said.
    pub notes: Vec<String>,
}

impl Tree {
    /// Stands for premises that are left out.
    fn cut() -> Tree {
        Tree { rule: String::new(), conclusion: "⋮".to_owned(), premises: Vec::new() }
    }

    pub fn is_cut(&self) -> bool {
        self.rule.is_empty()
    }

    fn has_cut(&self) -> bool {
        self.is_cut() || self.premises.iter().any(Tree::has_cut)
    }

    /// Adds a premise, with one mark for any number of cuts in a row.
    fn push(&mut self, premise: Tree) {
        if !(premise.is_cut() && self.premises.last().is_some_and(Tree::is_cut)) {
            self.premises.push(premise);
        }
    }
}

impl Derivation {
    fn new(tree: Tree, mut notes: Vec<String>) -> Derivation {
        if tree.has_cut() {
            notes.push({
                format!("The tree is cut at ⋮: it is limited to {MOST_JUDGMENTS} judgments and {TALLEST} levels.")
            });
        }
        Derivation { tree, notes }
    }
}
