//! Trees of judgments, and how large they may grow.

use crate::View;
use pcf_syntax::{Budget, Exhausted, Grown, deep, grouped};

/// A conclusion, with the rule that gives it from its premises.
#[derive(Debug)]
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
    pub fn new(rule: &str, conclusion: String) -> Tree {
        Tree { rule: rule.to_owned(), conclusion, premises: Vec::new() }
    }

    /// Stands for premises that are left out.
    pub fn cut() -> Tree {
        Tree::new("", "⋮".to_owned())
    }

    pub fn is_cut(&self) -> bool {
        self.rule.is_empty()
    }

    /// Adds a premise, with one mark for any number of cuts in a row.
    pub fn push(&mut self, premise: Tree) {
        if !(premise.is_cut() && self.premises.last().is_some_and(Tree::is_cut)) {
            self.premises.push(premise);
        }
    }

    /// Every judgment, conclusions first.
    pub fn judgments(&self) -> impl Iterator<Item = &Tree> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let tree = pending.pop()?;
            pending.extend(tree.premises.iter().rev());
            Some(tree)
        })
    }
}

impl Drop for Tree {
    fn drop(&mut self) {
        deep(|| self.premises.clear());
    }
}

/// What a tree may still take. Past it, a branch ends in [`Tree::cut`].
pub struct Room<'b> {
    most: usize,
    tallest: usize,
    budget: &'b Budget,
    drawn: usize,
    bytes: usize,
    /// What ran out, if the budget did.
    pub exhausted: Option<Exhausted>,
}

/// The judgments and the levels that a person can read.
const ON_A_PAGE: (usize, usize) = (500, 100);
const FOR_A_PROGRAM: (usize, usize) = (200_000, 200_000);

impl<'b> Room<'b> {
    pub fn new(view: &View, budget: &'b Budget) -> Self {
        if view.is_for_people { Room::on_a_page(budget) } else { Room::for_a_program(budget) }
    }

    pub fn on_a_page(budget: &'b Budget) -> Self {
        Room::of(ON_A_PAGE, budget)
    }

    pub fn for_a_program(budget: &'b Budget) -> Self {
        Room::of(FOR_A_PROGRAM, budget)
    }

    fn of((most, tallest): (usize, usize), budget: &'b Budget) -> Self {
        Room { most, tallest, budget, drawn: 0, bytes: 0, exhausted: None }
    }

    pub fn is_on_a_page(&self) -> bool {
        (self.most, self.tallest) == ON_A_PAGE
    }

    /// Takes the room for one judgment with so many below it, if there is any.
    pub fn admits(&mut self, height: usize) -> bool {
        let memory = (self.bytes > self.budget.memory).then_some(Exhausted::Memory(Grown::Listing));
        self.exhausted = self.exhausted.or(memory).or(self.budget.check_now_and_then(self.drawn as u64).err());
        let has_room = self.drawn < self.most && height < self.tallest && self.exhausted.is_none();
        if has_room {
            self.drawn += 1;
        }
        has_room
    }

    /// Counts a judgment's memory.
    pub fn holds(&mut self, tree: &Tree) {
        self.bytes += size_of::<Tree>() + tree.conclusion.len();
    }

    /// Whether so much is drawn that a judgment must be quick to write.
    pub fn is_crowded(&self) -> bool {
        self.drawn > ON_A_PAGE.0
    }

    pub fn finish(&self, tree: Tree, mut notes: Vec<String>) -> Derivation {
        if self.exhausted.is_none() && tree.judgments().any(Tree::is_cut) {
            let levels = if self.tallest < self.most { format!(" and {} levels", self.tallest) } else { String::new() };
            notes.push(format!("The tree is cut at ⋮: it is limited to {} judgments{levels}.", grouped(self.most)));
        }
        Derivation { tree, notes }
    }
}
