//! Call paths, with recursion folded: a path names each function once, in the order they were first entered. So its
//! size follows the program and not the run, and no cost is counted twice in a function's total.

use rustc_hash::FxHashMap;

/// Past these, a new path hangs from the root.
const MOST_NODES: usize = 200_000;
const DEEPEST: u32 = 1_000;

pub const ROOT: u32 = 0;

#[derive(Clone, Copy, Default)]
pub struct Node {
    pub parent: u32,
    pub row: u32,
    /// A leaf for a function that is further up the path already, and has been entered again.
    pub is_reentry: bool,
    pub own: u64,
    pub allocated_bytes: u64,
    pub cells: u64,
    depth: u32,
}

/// A call of a row from a path, in one word, and the path that it leads to.
#[derive(Clone, Copy)]
struct Edge {
    call: u64,
    to: u32,
}

const RECENT: usize = 1 << 10;

pub struct Stacks {
    pub nodes: Vec<Node>,
    pub are_cut: bool,
    children: FxHashMap<(u32, u32), u32>,
    /// The edges last followed, each at a place that its hash gives.
    recent: [Edge; RECENT],
}

impl Stacks {
    pub fn new() -> Stacks {
        let root = Node { row: u32::MAX, ..Node::default() };
        let recent = [Edge { call: u64::MAX, to: ROOT }; RECENT];
        Stacks { nodes: vec![root], are_cut: false, children: FxHashMap::default(), recent }
    }

    /// Where a call of `row` leads from `from`.
    #[inline(always)]
    pub fn follow(&mut self, from: u32, row: u32) -> u32 {
        let call = u64::from(from) << 32 | u64::from(row);
        let place = from.wrapping_mul(73).wrapping_add(row) as usize % RECENT;
        if self.recent[place].call != call {
            self.recent[place] = Edge { call, to: self.find(from, row) };
        }
        self.recent[place].to
    }

    #[cold]
    #[inline(never)]
    fn find(&mut self, from: u32, row: u32) -> u32 {
        let node = self.nodes[from as usize];
        if node.row == row {
            return from;
        }
        let path = if node.is_reentry { node.parent } else { from };
        if self.nodes[path as usize].row == row { path } else { self.child(path, row) }
    }

    fn child(&mut self, parent: u32, row: u32) -> u32 {
        if let Some(child) = self.children.get(&(parent, row)) {
            return *child;
        }
        let depth = self.nodes[parent as usize].depth + 1;
        if parent != ROOT && (depth > DEEPEST || self.nodes.len() >= MOST_NODES) {
            self.are_cut = true;
            return self.child(ROOT, row);
        }
        let mut path = std::iter::successors(Some(parent), |node| {
            Some(self.nodes[*node as usize].parent).filter(|up| *up != ROOT)
        });
        let is_reentry = path.any(|node| self.nodes[node as usize].row == row);
        self.nodes.push(Node { parent, row, is_reentry, depth, ..Node::default() });
        self.children.insert((parent, row), self.nodes.len() as u32 - 1);
        self.nodes.len() as u32 - 1
    }

    /// The cost in and under each node.
    pub fn totals(&self) -> Vec<u64> {
        let mut totals: Vec<u64> = self.nodes.iter().map(|node| node.own).collect();
        for index in (1..totals.len()).rev() {
            totals[self.nodes[index].parent as usize] += totals[index];
        }
        totals
    }
}
