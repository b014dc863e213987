//! Call paths, with recursion folded: a path names each function once, in the order they were first entered. So its
//! size follows the program and not the run, and no cost is counted twice in a function's total.

use super::tally::{Counter, Tally};
use bumpalo::Bump;
use rustc_hash::FxHashMap;
use std::cell::Cell;

/// Past these, a new path hangs from the root.
const MOST_NODES: usize = 200_000;
const DEEPEST: u32 = 1_000;
const RECENT: usize = 16;

pub const ROOT: u32 = 0;

/// Paths point to each other and to their tallies, so that a call follows one without an index to check.
pub type Path<'r> = &'r Node<'r>;

pub struct Node<'r> {
    pub index: u32,
    pub parent: u32,
    /// The function that the path ends in, and its tally.
    pub row: u32,
    pub tally: &'r Tally,
    /// A leaf for a function that is further up the path already, and has been entered again.
    pub is_reentry: bool,
    /// While the path is being charged, this lacks the clock.
    pub own: Counter,
    pub allocated_bytes: Counter,
    pub cells: Counter,
    depth: u32,
    /// Where some calls from here have led, each at a place that its row gives.
    recent: [Cell<Option<Path<'r>>>; RECENT],
}

impl<'r> Node<'r> {
    fn root(tally: &'r Tally) -> Node<'r> {
        Node {
            index: ROOT,
            parent: ROOT,
            row: u32::MAX,
            tally,
            is_reentry: false,
            own: Counter::default(),
            allocated_bytes: Counter::default(),
            cells: Counter::default(),
            depth: 0,
            recent: Default::default(),
        }
    }

    /// Where a call of `row` leads from here, if it has lately been followed.
    #[inline(always)]
    pub fn lately(&self, row: u32) -> Option<Path<'r>> {
        self.recent[row as usize % RECENT].get().filter(|to| to.row == row)
    }

    /// From this reading of the clock on, cost goes to another path.
    #[inline(always)]
    pub fn hand_over(&self, to: &Node, clock: u64) {
        // Otherwise each step of a recursion would wait for the last one's two stores.
        if !std::ptr::addr_eq(self, to) {
            self.own.add(clock);
            to.own.subtract(clock);
        }
    }
}

pub struct Stacks<'r> {
    pub nodes: Vec<Path<'r>>,
    pub are_cut: bool,
    children: FxHashMap<(u32, u32), Path<'r>>,
    tallies: &'r [Tally],
    arena: &'r Bump,
}

impl<'r> Stacks<'r> {
    pub fn new(tallies: &'r [Tally], arena: &'r Bump) -> Stacks<'r> {
        let root = arena.alloc(Node::root(arena.alloc(Tally::default())));
        Stacks { nodes: vec![root], are_cut: false, children: FxHashMap::default(), tallies, arena }
    }

    /// Where a call of `row` leads from `from`.
    #[cold]
    #[inline(never)]
    pub fn follow(&mut self, from: Path<'r>, row: u32) -> Path<'r> {
        let base = if from.is_reentry && from.row != row { self.nodes[from.parent as usize] } else { from };
        let to = if base.row == row { base } else { self.child(base, row) };
        from.recent[row as usize % RECENT].set(Some(to));
        to
    }

    fn child(&mut self, parent: Path<'r>, row: u32) -> Path<'r> {
        if let Some(child) = self.children.get(&(parent.index, row)) {
            return child;
        }
        let depth = parent.depth + 1;
        if parent.index != ROOT && (depth > DEEPEST || self.nodes.len() >= MOST_NODES) {
            self.are_cut = true;
            return self.child(self.nodes[ROOT as usize], row);
        }
        let up = |node: &Path| (node.index != ROOT).then(|| self.nodes[node.parent as usize]);
        let is_reentry = std::iter::successors(Some(parent), up).any(|node| node.row == row);
        let index = self.nodes.len() as u32;
        let blank = Node::root(&self.tallies[row as usize]);

        let child = &*self.arena.alloc(Node { index, parent: parent.index, row, is_reentry, depth, ..blank });
        self.nodes.push(child);
        self.children.insert((parent.index, row), child);
        child
    }

    /// The cost in and under each node.
    pub fn totals(&self) -> Vec<u64> {
        let mut totals: Vec<u64> = self.nodes.iter().map(|node| node.own.get()).collect();
        for index in (1..totals.len()).rev() {
            totals[self.nodes[index].parent as usize] += totals[index];
        }
        totals
    }
}
