//! Chooses a name for each binder: the author's, unless that would capture something.
//!
//! Nodes are numbered in the order they print, so a binder's scope is a range of positions. A name captures when the
//! variable that now has it occurs in that range. Each variable keeps its occurrences as a queue, which makes the
//! question one comparison and the whole choice linear.

use crate::{Kind, Language, Name, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

pub struct Names<'t> {
    language: Language,
    /// The occurrences yet to print of each variable: binders in the order they print, mixed with free names.
    occurrences: Vec<VecDeque<u32>>,
    /// The variables of the binders yet to print, last first.
    binders: Vec<usize>,
    free: FxHashMap<&'t str, usize>,
    /// The variables that each name has stood for in the enclosing scopes.
    holders: FxHashMap<Name, Vec<usize>>,
    written: FxHashSet<&'t str>,
    /// The `let`s whose right-hand side is being printed, innermost last, and how many have each name.
    defining: Vec<Choice<'t>>,
    being_defined: FxHashMap<Name, u32>,
    /// For each stem, the last suffix that a renamed binder in scope has taken.
    suffixes: FxHashMap<&'t str, u32>,
    scope: Vec<Choice<'t>>,
}

pub struct Choice<'t> {
    pub name: Name,
    variable: usize,
    /// The stem and its earlier suffix, if the binder was renamed.
    renamed: Option<(&'t str, u32)>,
}

/// The name by which a leaf refers to something outside the term.
pub fn outer_name(kind: &Kind) -> Option<&str> {
    match kind {
        Kind::Free(name) | Kind::Global(_, name) => Some(name),
        Kind::Bool(value) => Some(if *value { "true" } else { "false" }),
        Kind::Primitive(primitive) => Some(primitive.name()),
        _ => None,
    }
}

impl<'t> Names<'t> {
    pub fn new(term: &'t Term, language: Language) -> Self {
        let mut names = Names {
            language,
            occurrences: Vec::new(),
            binders: Vec::new(),
            free: FxHashMap::default(),
            holders: FxHashMap::default(),
            written: FxHashSet::default(),
            defining: Vec::new(),
            being_defined: FxHashMap::default(),
            suffixes: FxHashMap::default(),
            scope: Vec::new(),
        };
        let mut scope: Vec<usize> = Vec::new();
        let mut pending: Vec<(&Term, usize, Option<usize>)> = vec![(term, 0, None)];
        let mut position = 0;
        while let Some((term, depth, binds)) = pending.pop() {
            scope.truncate(depth);
            scope.extend(binds);
            let own = term.kind().binder().map(|binder| {
                names.written.insert(&binder.name);
                names.occurrences.push(VecDeque::new());
                names.binders.push(names.occurrences.len() - 1);
                names.occurrences.len() - 1
            });
            let variable = match term.kind() {
                Kind::Var(index) => scope.iter().rev().nth(*index as usize).copied(),
                kind => outer_name(kind).map(|name| names.free_variable(name)),
            };
            if let Some(variable) = variable {
                names.occurrences[variable].push_back(position);
            }
            let children = term.kind().children().rev();
            pending.extend(children.map(|(child, binders)| (child, scope.len(), own.filter(|_| binders > 0))));
            position += 1;
        }
        names.binders.reverse();
        names
    }

    fn free_variable(&mut self, name: &'t str) -> usize {
        *self.free.entry(name).or_insert_with(|| {
            self.written.insert(name);
            self.holders.insert(name.into(), vec![self.occurrences.len()]);
            self.occurrences.push(VecDeque::new());
            self.occurrences.len() - 1
        })
    }

    /// Names the next binder, whose scope covers these positions.
    pub fn choose(&mut self, hint: &'t Name, scope: std::ops::Range<u32>, must_be_new: bool) -> Choice<'t> {
        let variable = self.binders.pop().unwrap_or_default();
        let holder = self.holders.get(hint).and_then(|holders| holders.last());
        let captures = holder.is_some_and(|&holder| {
            let occurrences = &self.occurrences[holder];
            let next = occurrences.get(occurrences.partition_point(|&at| at < scope.start));
            must_be_new || next.is_some_and(|&at| at < scope.end)
        });
        let captures = captures || (must_be_new && self.being_defined.get(hint).is_some_and(|count| *count > 0));
        if !captures && (self.language == Language::Lambda || is_pcf_name(hint)) {
            return Choice { name: hint.clone(), variable, renamed: None };
        }
        let stem = hint.trim_end_matches(|c: char| c.is_ascii_digit());
        let stem = if stem.starts_with(|c: char| c.is_alphabetic() || c == '_') { stem } else { "x" };
        let suffix = self.suffixes.entry(stem).or_default();
        let earlier = *suffix;
        loop {
            *suffix += 1;
            let name = format!("{stem}{suffix}");
            if !self.written.contains(name.as_str()) {
                return Choice { name: name.into(), variable, renamed: Some((stem, earlier)) };
            }
        }
    }

    /// Holds a `let`'s name until its right-hand side is printed.
    pub fn begin_definition(&mut self, choice: Choice<'t>) {
        *self.being_defined.entry(choice.name.clone()).or_default() += 1;
        self.defining.push(choice);
    }

    pub fn end_definition(&mut self) {
        let Some(choice) = self.defining.pop() else { return };
        self.being_defined.entry(choice.name.clone()).and_modify(|count| *count -= 1);
        self.enter(choice);
    }

    pub fn enter(&mut self, choice: Choice<'t>) {
        self.holders.entry(choice.name.clone()).or_default().push(choice.variable);
        self.scope.push(choice);
    }

    pub fn leave(&mut self) {
        let Some(choice) = self.scope.pop() else { return };
        self.holders.get_mut(&choice.name).and_then(Vec::pop);
        self.suffixes.extend(choice.renamed);
    }

    /// The name of the variable with this index, at its next occurrence.
    pub fn bound(&mut self, index: u32) -> Option<&str> {
        let choice = self.scope.iter().rev().nth(index as usize)?;
        self.occurrences[choice.variable].pop_front();
        Some(&choice.name)
    }
}

/// Whether PCF can spell a name, which one from a loaded `.lam` file need not be.
fn is_pcf_name(name: &str) -> bool {
    let keyword =
        matches!(name, "fun" | "lambda" | "fix" | "let" | "in" | "if" | "ifz" | "ifZ" | "then" | "else" | "type");
    !keyword && name.starts_with(|c: char| c.is_alphabetic() || c == '_')
}
