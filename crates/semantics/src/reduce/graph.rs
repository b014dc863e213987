//! Every reduction from a term, breadth first. α-equal terms are one node.

use super::redex::{Redex, contract_at};
use super::{Rule, is_too_large};
use crate::Failure;
use pcf_syntax::{Budget, Exhausted, Grown, Printer, Program, Term};
use rustc_hash::FxHashMap;

/// A larger term is shown, but not reduced further.
const LARGEST_NODE: u32 = 400;
/// The characters shown of a term.
const LONGEST_LABEL: usize = 400;

#[derive(Default)]
pub struct Graph {
    pub nodes: Vec<Node>,
    pub edges: Vec<(usize, usize, Rule)>,
}

pub struct Node {
    pub label: String,
    pub is_start: bool,
    pub is_normal: bool,
    /// Whether some of its reductions are left out.
    pub is_cut: bool,
}

/// The graph as far as the budget goes, whose fuel is its nodes, and what else ran out if something did.
pub fn graph(program: &Program, starts: &[Term], budget: &Budget) -> (Graph, Option<Exhausted>) {
    let mut search =
        Search { program, budget, graph: Graph::default(), terms: Vec::new(), known: FxHashMap::default(), bytes: 0 };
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
    (search.graph, None)
}

struct Search<'p> {
    program: &'p Program,
    budget: &'p Budget,
    graph: Graph,
    /// The term of each node, and the node of each term.
    terms: Vec<Term>,
    known: FxHashMap<Term, usize>,
    bytes: usize,
}

impl Search<'_> {
    /// A node counts as cut until it has been expanded.
    fn add(&mut self, term: Term) -> usize {
        let label = Printer::new(self.program.language).sketch(&term, LONGEST_LABEL);
        let is_normal = !is_too_large(&term) && redexes(&term).next().is_none();
        self.bytes += size_of::<Node>() + label.len() + term.own_bytes();
        self.graph.nodes.push(Node { label, is_start: false, is_normal, is_cut: !is_normal });
        self.known.insert(term.clone(), self.terms.len());
        self.terms.push(term);
        self.terms.len() - 1
    }

    /// Adds the edges from a node.
    fn expand(&mut self, from: usize) -> Result<(), Exhausted> {
        let term = self.terms[from].clone();
        if term.size() > LARGEST_NODE || is_too_large(&term) {
            return Ok(());
        }
        let first_edge = self.graph.edges.len();
        let mut is_cut = false;
        for position in redexes(&term) {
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
            if !self.graph.edges[first_edge..].contains(&(from, to, rule)) {
                self.graph.edges.push((from, to, rule));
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
        let is_full = self.budget.fuel.is_some_and(|most| self.terms.len() as u64 >= most);
        if is_full { None } else { Some(self.add(term)) }
    }
}

/// The positions of all the redexes.
fn redexes(term: &Term) -> impl Iterator<Item = u32> {
    (0..).zip(term.subterms()).filter(|(_, part)| Redex::of(part).is_ok()).map(|(position, _)| position)
}
