//! Lays a graph of reductions out in layers, so that each step leads down unless it closes a cycle.

use pcf_semantics::reduce::Graph;
use pcf_syntax::deep;

/// The nodes of each layer, from left to right.
pub fn layers(graph: &Graph) -> Vec<Vec<usize>> {
    let mut search = Search {
        next: vec![Vec::new(); graph.nodes.len()],
        is_seen: vec![false; graph.nodes.len()],
        finished: Vec::new(),
    };
    for edge in &graph.edges {
        search.next[edge.from].push(edge.to);
    }
    for node in 0..graph.nodes.len() {
        search.visit(node);
    }

    // A node is one layer under the lowest that leads to it.
    let mut layers: Vec<Vec<usize>> = Vec::new();
    let mut depths = vec![0; graph.nodes.len()];
    let mut is_placed = vec![false; graph.nodes.len()];
    for &node in search.finished.iter().rev() {
        is_placed[node] = true;
        layers.resize(layers.len().max(depths[node] + 1), Vec::new());
        layers[depths[node]].push(node);
        for &later in search.next[node].iter().filter(|&&later| !is_placed[later]) {
            depths[later] = depths[later].max(depths[node] + 1);
        }
    }
    untangle(&mut layers, &search.next);
    layers
}

/// Depth first.
struct Search {
    next: Vec<Vec<usize>>,
    is_seen: Vec<bool>,
    finished: Vec<usize>,
}

impl Search {
    fn visit(&mut self, node: usize) {
        if !std::mem::replace(&mut self.is_seen[node], true) {
            for later in self.next[node].clone() {
                deep(|| self.visit(later));
            }
            self.finished.push(node);
        }
    }
}

/// Puts each node under the middle of those that lead to it, so that few edges cross.
fn untangle(layers: &mut [Vec<usize>], next: &[Vec<usize>]) {
    let mut places_above: Vec<Vec<f64>> = vec![Vec::new(); next.len()];
    for layer in layers {
        let middle = |node: usize| places_above[node].iter().sum::<f64>() / places_above[node].len().max(1) as f64;
        layer.sort_by(|&one, &other| middle(one).total_cmp(&middle(other)).then(one.cmp(&other)));
        for (index, &node) in layer.iter().enumerate() {
            for &later in &next[node] {
                places_above[later].push(index as f64 - (layer.len() - 1) as f64 / 2.0);
            }
        }
    }
}
