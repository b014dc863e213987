//! Every reduction from a term, breadth first. α-equal terms are one node.

use super::{Rule, contract_at, is_redex, is_too_large};
use pcf_syntax::{Program, Term};
use rustc_hash::FxHashMap;

/// A larger term is shown, but not reduced further.
const LARGEST_NODE: u32 = 400;

#[derive(Default)]
pub struct Graph {
    pub nodes: Vec<Node>,
    pub edges: Vec<(usize, usize, Rule)>,
}

pub struct Node {
    pub term: Term,
    pub is_start: bool,
    pub is_normal: bool,
    /// Whether some of its reductions are left out.
    pub is_cut: bool,
}

pub fn graph(program: &Program, starts: &[Term], most_nodes: usize) -> Graph {
    let (mut graph, mut known) = (Graph::default(), FxHashMap::<Term, usize>::default());
    let mut node = |graph: &mut Graph, term: Term, is_start: bool| {
        if !known.contains_key(&term) && (is_start || graph.nodes.len() < most_nodes) {
            known.insert(term.clone(), graph.nodes.len());
            graph.nodes.push(Node { term: term.clone(), is_start, is_normal: false, is_cut: false });
        }
        known.get(&term).copied()
    };
    for start in starts {
        node(&mut graph, start.clone(), true);
    }
    let mut from = 0;
    while let Some(term) = graph.nodes.get(from).map(|node| node.term.clone()) {
        let redexes: Vec<u32> =
            term.subterms().zip(0..).filter(|((part, _), _)| is_redex(part)).map(|(_, position)| position).collect();
        let first_edge = graph.edges.len();
        let is_small = term.size() <= LARGEST_NODE && !is_too_large(&term);
        graph.nodes[from].is_normal = redexes.is_empty();
        graph.nodes[from].is_cut = !redexes.is_empty() && !is_small;
        for (rule, reduct) in
            redexes.into_iter().filter(|_| is_small).filter_map(|position| contract_at(program, &term, position).ok())
        {
            match node(&mut graph, reduct, false) {
                Some(to) if graph.edges[first_edge..].contains(&(from, to, rule)) => {}
                Some(to) => graph.edges.push((from, to, rule)),
                None => graph.nodes[from].is_cut = true,
            }
        }
        from += 1;
    }
    graph
}
