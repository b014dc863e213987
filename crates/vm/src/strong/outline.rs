//! A normal form under construction: nodes in an array, each before its children, which are side by side. Holes can
//! be filled in any order, and every pass is a loop.

use super::Parameter;
use crate::Machine;
use pcf_syntax::{Binder, Kind, Operator, Term, Test};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy)]
pub enum Node {
    /// Not yet filled, or removed by η.
    Hole,
    /// The position of its binder.
    Variable(u32),
    /// A position among the leaves.
    Leaf(u32),
    Fun(Parameter, u32),
    Fix(Parameter, u32),
    App(u32),
    Binary(Operator, u32),
    If(Test, u32),
    /// What an η-redex has come to.
    Same(u32),
}

#[derive(Default)]
pub struct Outline {
    pub nodes: Vec<Node>,
    leaves: Vec<Term>,
}

impl Node {
    fn children(self) -> std::ops::Range<usize> {
        let (first, count) = match self {
            Node::Hole | Node::Variable(_) | Node::Leaf(_) => (0, 0),
            Node::Fun(_, first) | Node::Fix(_, first) | Node::Same(first) => (first, 1),
            Node::App(first) | Node::Binary(_, first) => (first, 2),
            Node::If(_, first) => (first, 3),
        };
        first as usize..first as usize + count
    }
}

impl Outline {
    /// Fills a hole with a node whose children are new holes, and gives the first of them.
    pub fn fill(&mut self, hole: u32, node: impl FnOnce(u32) -> Node) -> u32 {
        let first = self.nodes.len() as u32;
        let node = node(first);
        self.nodes[hole as usize] = node;
        self.nodes.extend(node.children().map(|_| Node::Hole));
        first
    }

    pub fn fill_leaf(&mut self, hole: u32, term: Term) {
        self.nodes[hole as usize] = Node::Leaf(self.leaves.len() as u32);
        self.leaves.push(term);
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..]) + self.leaves.len() * Term::NODE_BYTES
    }

    /// `λx. f x` becomes `f` where `f` has no `x`, from the inside out.
    pub fn reduce_eta(&mut self) {
        let mut uses = vec![0u8; self.nodes.len()];
        for position in (0..self.nodes.len()).rev() {
            let through =
                |position: u32| if let Node::Same(other) = self.nodes[position as usize] { other } else { position };
            match self.nodes[position] {
                Node::Variable(binder) => uses[binder as usize] = uses[binder as usize].saturating_add(1),
                Node::Fun(_, body) if uses[position] == 1 => {
                    let Node::App(function) = self.nodes[through(body) as usize] else { continue };
                    if matches!(self.nodes[through(function + 1) as usize], Node::Variable(binder) if binder as usize == position)
                    {
                        let kept = through(function);
                        let gone = [body, through(body), function, function + 1, through(function + 1)];
                        for other in gone.into_iter().filter(|other| *other != kept) {
                            self.nodes[other as usize] = Node::Hole;
                        }
                        self.nodes[position] = Node::Same(kept);
                    }
                }
                _ => {}
            }
        }
    }

    pub fn into_term(self, machine: &Machine) -> Term {
        let mut depths = vec![0u32; self.nodes.len()];
        for (position, node) in self.nodes.iter().enumerate() {
            let depth = depths[position] + u32::from(matches!(node, Node::Fun(..) | Node::Fix(..)));
            depths[node.children()].fill(depth);
        }
        let mut binders = FxHashMap::default();
        let mut variables = FxHashMap::default();
        let mut binder = |parameter: Parameter| {
            binders.entry(parameter).or_insert_with(|| Binder::named(parameter.name(machine).clone())).clone()
        };
        let mut terms: Vec<Option<Term>> = vec![None; self.nodes.len()];
        for (position, node) in self.nodes.iter().enumerate().rev() {
            let mut children = node.children();
            let mut child = || children.next().and_then(|child| terms[child].take()).expect("children are built first");
            terms[position] = Some(match *node {
                Node::Hole => continue,
                Node::Variable(binder) => {
                    let index = depths[position] - depths[binder as usize] - 1;
                    variables.entry(index).or_insert_with(|| Term::from(Kind::Var(index))).clone()
                }
                Node::Leaf(leaf) => self.leaves[leaf as usize].clone(),
                Node::Same(_) => child(),
                Node::Fun(parameter, _) => Kind::Fun(binder(parameter), child()).into(),
                Node::Fix(parameter, _) => Kind::Fix(binder(parameter), child()).into(),
                Node::App(_) => Kind::App(child(), child()).into(),
                Node::Binary(operator, _) => Kind::Binary(operator, child(), child()).into(),
                Node::If(test, _) => Kind::If(test, child(), child(), child()).into(),
            });
        }
        terms.swap_remove(0).expect("the root is built last")
    }
}
