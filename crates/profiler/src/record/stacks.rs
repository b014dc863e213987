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
    /// The last two rows called from here, and where each led.
    recent: [(u32, u32); 2],
}

const NO_CALLS: [(u32, u32); 2] = [(u32::MAX, ROOT); 2];

pub struct Stacks {
    pub nodes: Vec<Node>,
    pub are_cut: bool,
    children: FxHashMap<(u32, u32), u32>,
}

impl Stacks {
    pub fn new() -> Stacks {
        let root = Node { row: u32::MAX, recent: NO_CALLS, ..Node::default() };
        Stacks { nodes: vec![root], are_cut: false, children: FxHashMap::default() }
    }

    /// Where a call of `row` leads from `from`.
    #[inline(always)]
    pub fn follow(&mut self, from: u32, row: u32) -> u32 {
        let node = &self.nodes[from as usize];
        match node.recent {
            _ if node.row == row => from,
            [(known, to), _] | [_, (known, to)] if known == row => to,
            _ => self.find(from, row),
        }
    }

    fn find(&mut self, from: u32, row: u32) -> u32 {
        let Node { parent, is_reentry, recent, .. } = self.nodes[from as usize];
        let path = if is_reentry { parent } else { from };
        let node = if self.nodes[path as usize].row == row { path } else { self.child(path, row) };
        self.nodes[from as usize].recent = [(row, node), recent[0]];
        node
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
        self.nodes.push(Node { parent, row, is_reentry, depth, recent: NO_CALLS, ..Node::default() });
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
