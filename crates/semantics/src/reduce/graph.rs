//! Every reduction from a term, breadth first. α-equal terms are one node.
//!
//! Breadth alone may fill the graph before it comes to the normal form, so room is kept for the way that normal order
//! takes there.

use super::{End, Rule, Rules, contract_at, first_states, is_too_large, strong};
use crate::fold::Keep;
use crate::{Failure, View};
use pcf_syntax::{Budget, Exhausted, Grown, Program, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// A larger term is shown, but not reduced further.
const LARGEST_NODE: u32 = 400;
/// The characters shown of a term.
const LONGEST_LABEL: usize = 400;

#[derive(Default)]
pub struct Graph {
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
}

pub struct Node {
    pub label: String,
    pub is_start: bool,
    pub is_normal: bool,
    /// Whether some of its reductions are left out.
    pub is_cut: bool,
}

pub struct Edge {
    pub from: usize,
    pub to: usize,
    /// `None` for several steps whose terms found no room.
    pub rule: Option<Rule>,
    /// Whether it is on normal order's way to the normal form.
    pub is_on_way: bool,
}

impl Edge {
    pub fn name(&self) -> &'static str {
        self.rule.map_or("many", Rule::name)
    }
}

/// The graph as far as the budget goes, whose fuel is its nodes, and what else ran out if something did.
pub fn graph(
    program: &Program,
    starts: &[Term],
    rules: Rules,
    view: &View,
    budget: &Budget,
) -> (Graph, Option<Exhausted>) {
    let most = budget.fuel.map_or(usize::MAX, |most| most as usize);
    let ways: Vec<Vec<Term>> =
        starts.iter().filter_map(|start| way_to_normal_form(program, start, rules, budget)).collect();
    let mut search = Search {
        program,
        rules,
        view,
        budget,
        graph: Graph::default(),
        terms: Vec::new(),
        known: FxHashMap::default(),
        most,
        awaited: FxHashSet::default(),
        bytes: 0,
    };
    let share = most.saturating_sub(starts.len()) / ways.len().max(1);
    for way in &ways {
        // The normal form comes first, in case there is room for no more.
        search.awaited.extend(way.last().into_iter().chain(&way[1..]).take(share).cloned());
    }
    for start in starts {
        let node = search.known.get(start).copied().unwrap_or_else(|| search.add(start.clone()));
        search.graph.nodes[node].is_start = true;
    }
    let mut next = 0;
    while next < search.terms.len() {
        if let Err(exhausted) = search.expand(next) {
            return (search.graph, Some(exhausted));
        }
        next += 1;
    }
    for way in &ways {
        search.mark(way);
    }
    (search.graph, None)
}

fn way_to_normal_form(program: &Program, start: &Term, rules: Rules, budget: &Budget) -> Option<Vec<Term>> {
    let mut way = vec![start.clone()];
    for state in first_states(program, start, rules, budget) {
        if way.last() != Some(&state.term) {
            way.push(state.term);
        }
        if state.next == Err(End::NormalForm) {
            return Some(way);
        }
    }
    None
}

struct Search<'p> {
    program: &'p Program,
    rules: Rules,
    view: &'p View,
    budget: &'p Budget,
    graph: Graph,
    /// The term of each node, and the node of each term.
    terms: Vec<Term>,
    known: FxHashMap<Term, usize>,
    most: usize,
    /// The terms for which room is kept.
    awaited: FxHashSet<Term>,
    bytes: usize,
}

impl Search<'_> {
    /// A node counts as cut until it has been expanded.
    fn add(&mut self, term: Term) -> usize {
        let label = self.view.sketch(&term, Keep { unrollings: true, ..Keep::default() }, LONGEST_LABEL);
        let is_normal = !is_too_large(&term) && self.redexes(&term).is_empty();
        self.bytes += size_of::<Node>() + label.len() + term.own_bytes();
        self.graph.nodes.push(Node { label, is_start: false, is_normal, is_cut: !is_normal });
        self.awaited.remove(&term);
        self.known.insert(term.clone(), self.terms.len());
        self.terms.push(term);
        self.terms.len() - 1
    }

    /// A person is spared the endless unrolling of a `fix` in branches that may never be taken.
    fn redexes(&self, term: &Term) -> Vec<u32> {
        if self.view.is_for_people {
            return strong::redexes(term, self.rules);
        }
        (0..).zip(term.subterms()).filter(|(_, part)| self.rules.apply_to(part)).map(|(position, _)| position).collect()
    }

    /// Adds the edges from a node.
    fn expand(&mut self, from: usize) -> Result<(), Exhausted> {
        let term = self.terms[from].clone();
        if term.size() > LARGEST_NODE || is_too_large(&term) {
            return Ok(());
        }
        let first_edge = self.graph.edges.len();
        let mut is_cut = false;
        for position in self.redexes(&term) {
            self.budget.check()?;
            self.budget.hold(self.bytes + size_of_val(&self.graph.edges[..]), Grown::Listing)?;
            let (rule, reduct) = match contract_at(self.program, &term, position, self.budget) {
                Ok(step) => step,
                Err(Failure::Exhausted(exhausted)) => return Err(exhausted),
                Err(_) => return Ok(()),
            };
            let Some(to) = self.node_for(reduct) else {
                is_cut = true;
                continue;
            };
            if !self.graph.edges[first_edge..].iter().any(|edge| (edge.to, edge.rule) == (to, Some(rule))) {
                self.graph.edges.push(Edge { from, to, rule: Some(rule), is_on_way: false });
            }
        }
        self.graph.nodes[from].is_cut = is_cut;
        Ok(())
    }

    /// `None` for a new term when the graph is full.
    fn node_for(&mut self, term: Term) -> Option<usize> {
        if let Some(node) = self.known.get(&term) {
            return Some(*node);
        }
        let has_room = self.terms.len() + self.awaited.len() < self.most || self.awaited.contains(&term);
        has_room.then(|| self.add(term))
    }

    /// Marks the edges of a way, and bridges its gaps.
    fn mark(&mut self, way: &[Term]) {
        if let Some(normal_form) = way.last() {
            self.node_for(normal_form.clone());
        }
        let nodes: Vec<usize> = way.iter().filter_map(|term| self.known.get(term).copied()).collect();
        for pair in nodes.windows(2) {
            match self.graph.edges.iter_mut().find(|edge| [edge.from, edge.to] == pair) {
                Some(edge) => edge.is_on_way = true,
                None => self.graph.edges.push(Edge { from: pair[0], to: pair[1], rule: None, is_on_way: true }),
            }
        }
    }
}
