//! Whole programs, and the choices that give one its meaning.

use crate::{Kind, Name, Sources, Span, Term};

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

/// A definition, or a top-level term if it has no name. It mentions only earlier items.
#[derive(Clone, Debug)]
pub struct Item {
    pub name: Option<Name>,
    pub span: Span,
    pub term: Term,
}

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub language: Language,
    /// Whether the program must be well typed.
    pub typed: bool,
    pub sources: Sources,
    pub items: Vec<Item>,
    /// The first item of the input itself; those before it were loaded.
    pub first_own: usize,
    /// The items whose values the program prints.
    pub results: Vec<usize>,
}

impl Program {
    /// A term that refers to an item.
    pub fn reference(&self, item: usize) -> Term {
        let Item { name, span, .. } = &self.items[item];
        Term::new(Kind::Global(item as u32, name.clone().unwrap_or_else(|| "it".into())), *span)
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
            for term in self.items[item].term.subterms() {
                if let Kind::Global(used, _) = term.kind() {
                    pending.push(*used as usize);
                }
            }
        }
        reached
    }
}

/// Replaces top-level names by what they abbreviate, expanding each once.
pub struct Expander<'p> {
    program: &'p Program,
    done: rustc_hash::FxHashMap<u32, Term>,
}

impl<'p> Expander<'p> {
    pub fn new(program: &'p Program) -> Self {
        Expander { program, done: Default::default() }
    }

    pub fn expand(&mut self, term: &Term) -> Term {
        term.map_leaves(&mut |leaf, _| {
            let Kind::Global(item, _) = leaf else { return None };
            if !self.done.contains_key(item) {
                let expanded = crate::deep(|| self.expand(&self.program.items[*item as usize].term));
                self.done.insert(*item, expanded);
            }
            self.done.get(item).cloned()
        })
    }
}
