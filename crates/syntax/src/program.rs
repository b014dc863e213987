//! Whole programs, and the choices that give one its meaning.

use crate::{Binder, DataType, Kind, Name, Sources, Span, Strategy, Term};
use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Language {
    #[default]
    Pcf,
    Lambda,
}

/// The costs that belong to a program and a strategy, whatever runs it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub beta: u64,
    pub arithmetic: u64,
    pub branches: u64,
}

impl Counts {
    #[inline]
    pub fn total(&self) -> u64 {
        self.beta + self.arithmetic + self.branches
    }
}

/// A definition, or a top-level term if it has no name. Its own name is bound by a `fix`.
#[derive(Clone, Debug)]
pub struct Item {
    pub name: Option<Name>,
    pub span: Span,
    pub term: Term,
}

/// How a program's author writes the primitives.
#[derive(Clone, Copy, Debug, Default)]
pub struct Habits {
    /// `succ(x)` for `succ x`.
    pub calls: bool,
    /// `isZero` for `iszero`.
    pub capital_zero: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub language: Language,
    /// Whether the program must be well typed.
    pub typed: bool,
    pub sources: Sources,
    pub items: Vec<Item>,
    /// The items that are typed in a context, each with the free variables that its author declared.
    pub contexts: BTreeMap<usize, Vec<Arc<Binder>>>,
    /// The data types that it declares.
    pub data: Vec<Arc<DataType>>,
    /// Whether some item mentions a later one.
    pub looks_ahead: bool,
    /// Whether some term has a `let rec … and …`.
    pub has_local_groups: bool,
    /// Whether it uses `print`, which fixes the order of evaluation.
    pub prints: bool,
    pub habits: Habits,
    /// The first item of the input itself; those before it were loaded.
    pub first_own: usize,
    /// The items whose values the program prints.
    pub results: Vec<usize>,
}

impl Program {
    /// A term that refers to an item.
    pub fn reference(&self, item: usize) -> Term {
        Term::new(Kind::Global(item as u32, self.name(item)), self.items[item].span)
    }

    pub fn name(&self, item: usize) -> Name {
        self.items[item].name.clone().unwrap_or_else(|| "it".into())
    }

    /// The items that a run evaluates, in order. By value, a program that prints evaluates its definitions too.
    pub fn to_run(&self, strategy: Strategy) -> Vec<usize> {
        if !self.prints || strategy != Strategy::Value {
            return self.results.clone();
        }
        let is_run = |item: &usize| self.items[*item].name.is_some() || self.results.binary_search(item).is_ok();
        let mut items: Vec<usize> = (self.first_own..self.items.len()).filter(is_run).collect();
        items.extend(self.results.iter().filter(|result| **result < self.first_own));
        items
    }

    /// Whether a run shows an item's value. A program that prints and has no term shows none.
    pub fn shows(&self, item: usize) -> bool {
        !(self.prints && self.items[item].name.is_some())
    }

    /// An item as its author would write it to ask for its value: a definition's name, or the term itself.
    pub fn subject(&self, item: usize) -> Term {
        if self.items[item].name.is_some() { self.reference(item) } else { self.items[item].term.clone() }
    }

    /// For each item, whether one of `roots` depends on it.
    pub fn reachable(&self, roots: &[usize]) -> Vec<bool> {
        let is_every_item = roots.iter().copied().eq(0..self.items.len());
        if is_every_item {
            return vec![true; self.items.len()];
        }
        let mut reached = vec![false; self.items.len()];
        let mut pending = roots.to_vec();
        while let Some(item) = pending.pop() {
            if reached[item] {
                continue;
            }
            reached[item] = true;
            pending.extend(self.mentioned_by(item));
        }
        reached
    }
}
