//! Top-level definitions that need each other, and what a name abbreviates.

use crate::{Binder, Constructor, Kind, Program, Term, deep};
use rustc_hash::FxHashMap;
use std::ops::Range;

impl Program {
    pub fn mentioned_by(&self, item: usize) -> impl Iterator<Item = usize> {
        let item_of = |term: &Term| if let Kind::Global(used, _) = term.kind() { Some(*used as usize) } else { None };
        self.items[item].term.subterms().filter_map(item_of)
    }

    /// The groups of more than one item.
    pub fn recursive_groups(&self) -> Vec<Vec<usize>> {
        let mut groups = if self.looks_ahead { self.groups(0..self.items.len()) } else { Vec::new() };
        groups.retain(|group| group.len() > 1);
        groups
    }

    /// These items in recursive groups, each after those that it needs, by Tarjan's algorithm.
    pub fn groups(&self, items: Range<usize>) -> Vec<Vec<usize>> {
        if !self.looks_ahead {
            return items.map(|item| vec![item]).collect();
        }
        let mut search = Search {
            program: self,
            first: items.start,
            lowest: FxHashMap::default(),
            open: Vec::new(),
            groups: Vec::new(),
        };
        for item in items {
            search.visit(item);
        }
        search.groups
    }
}

const DONE: usize = usize::MAX;

struct Search<'p> {
    program: &'p Program,
    first: usize,
    /// For each item that has been met, the lowest place in `open` that it leads to.
    lowest: FxHashMap<usize, usize>,
    open: Vec<usize>,
    groups: Vec<Vec<usize>>,
}

impl Search<'_> {
    fn visit(&mut self, item: usize) -> usize {
        if item < self.first {
            return DONE;
        }
        if let Some(known) = self.lowest.get(&item) {
            return *known;
        }
        let place = self.open.len();
        self.open.push(item);
        self.lowest.insert(item, place);
        let program = self.program;
        let lowest = deep(|| program.mentioned_by(item).map(|used| self.visit(used)).fold(place, usize::min));
        self.lowest.insert(item, lowest);
        if lowest < place {
            return lowest;
        }
        let mut group = self.open.split_off(place);
        group.sort_unstable();
        self.lowest.extend(group.iter().map(|member| (*member, DONE)));
        self.groups.push(group);
        DONE
    }
}

/// Replaces top-level names by what they abbreviate, expanding each once.
pub struct Expander<'p> {
    program: &'p Program,
    /// The groups of more than one, and for each of their members its group.
    groups: Vec<Vec<usize>>,
    group_of: FxHashMap<usize, usize>,
    done: FxHashMap<usize, Term>,
}

impl<'p> Expander<'p> {
    pub fn new(program: &'p Program) -> Self {
        let groups = program.recursive_groups();
        let members = groups.iter().enumerate().flat_map(|(index, group)| group.iter().map(move |item| (*item, index)));
        Expander { program, group_of: members.collect(), groups, done: FxHashMap::default() }
    }

    pub fn expand(&mut self, term: &Term) -> Term {
        term.map_leaves(&mut |leaf, _| {
            if let Kind::Global(item, _) = leaf { Some(self.item(*item as usize)) } else { None }
        })
    }

    fn item(&mut self, item: usize) -> Term {
        if !self.done.contains_key(&item) {
            match self.group_of.get(&item) {
                Some(&group) => deep(|| self.expand_group(&self.groups[group].clone())),
                None => {
                    let expanded = deep(|| self.expand(&self.program.items[item].term));
                    self.done.insert(item, expanded);
                }
            }
        }
        self.done[&item].clone()
    }

    /// Each is a member of `fix group. (…, …)`.
    fn expand_group(&mut self, group: &[usize]) {
        let program = self.program;
        let tuple = Constructor::tuple(group.len());
        let member = |of: Term, index: usize| of.member(&tuple, index, &program.name(group[index]));
        let mut fields = Vec::new();
        for item in group {
            fields.push(program.items[*item].term.map_leaves(&mut |leaf, depth| {
                let Kind::Global(used, _) = leaf else { return None };
                Some(match group.binary_search(&(*used as usize)) {
                    Ok(index) => member(Kind::Var(depth).into(), index),
                    Err(_) => self.item(*used as usize),
                })
            }));
        }
        let whole: Term =
            Kind::Fix(Binder::named("group"), Kind::Construct(tuple.clone(), fields.into()).into()).into();
        for (index, item) in group.iter().enumerate() {
            self.done.insert(*item, member(whole.clone(), index));
        }
    }
}
