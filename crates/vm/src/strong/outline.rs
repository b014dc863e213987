//! A normal form under construction: nodes in an array, each before its children, which are side by side. Holes can
//! be filled in any order, and every pass is a loop.

use super::Parameter;
use crate::Machine;
use pcf_syntax::{Binder, Constructor, Exhausted, Kind, Operator, Term, Test};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy)]
pub enum Node {
    /// Not yet filled, or removed by η.
    Hole,
    /// The position of its binder.
    Variable(u32),
    /// A position among the leaves.
    Leaf(u32),
    Small(u32),
    /// The number of its constructor's info, its first field, and how many there are.
    Data(u32, u32, u16),
    /// A node with the form of one of the leaves, its first child, and how many there are.
    Like(u32, u32, u32),
    /// One variable of a pattern, around the rest of its arm.
    Bind(u32),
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
    /// The names that it binds in its children.
    fn binders(self) -> u32 {
        match self {
            Node::Fun(..) | Node::Fix(..) | Node::Bind(_) => 1,
            Node::Small(_) | Node::Data(..) | Node::Like(..) => 0,
            Node::Hole | Node::Variable(_) | Node::Leaf(_) | Node::Same(_) => 0,
            Node::App(_) | Node::Binary(..) | Node::If(..) => 0,
        }
    }
    fn children(self) -> std::ops::Range<usize> {
        let (first, count) = match self {
            Node::Hole | Node::Variable(_) | Node::Leaf(_) | Node::Small(_) => (0, 0),
            Node::Data(_, first, count) => (first, count.into()),
            Node::Like(_, first, count) => (first, count as usize),
            Node::Bind(first) => (first, 1),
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

    /// Fills a hole with a node like this one, and gives the first of its children.
    pub fn fill_like(&mut self, hole: u32, template: &Term) -> u32 {
        let leaf = self.leaves.len() as u32;
        self.leaves.push(template.clone());
        self.fill(hole, |first| Node::Like(leaf, first, template.kind().children().count() as u32))
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..]) + self.leaves.len() * Term::NODE_BYTES
    }

    /// `λx. f x` becomes `f` where `f` has no `x`, from the inside out.
    pub fn reduce_eta(&mut self) {
        // A variable comes after its binder, so going backwards a binder's uses are counted by the time it is met.
        let mut uses = vec![0u8; self.nodes.len()];
        for position in (0..self.nodes.len()).rev() {
            match self.nodes[position] {
                Node::Variable(binder) => uses[binder as usize] = uses[binder as usize].saturating_add(1),
                Node::Fun(_, body) if uses[position] == 1 => self.contract_eta(position as u32, body),
                _ => {}
            }
        }
    }

    /// Contracts the function at `binder`, whose variable is used once, if that use is its body's last argument.
    fn contract_eta(&mut self, binder: u32, body: u32) {
        let application = self.resolved(body);
        let Node::App(function) = self.nodes[application as usize] else { return };
        let argument = self.resolved(function + 1);
        if !matches!(self.nodes[argument as usize], Node::Variable(its_binder) if its_binder == binder) {
            return;
        }
        let kept = self.resolved(function);
        for gone in [body, application, function, function + 1, argument] {
            if gone != kept {
                self.nodes[gone as usize] = Node::Hole;
            }
        }
        self.nodes[binder as usize] = Node::Same(kept);
    }

    fn resolved(&self, position: u32) -> u32 {
        if let Node::Same(other) = self.nodes[position as usize] { other } else { position }
    }

    pub fn into_term(self, machine: &Machine) -> Result<Term, Exhausted> {
        let mut depths = vec![0u32; self.nodes.len()];
        for (position, node) in self.nodes.iter().enumerate() {
            let depth = depths[position] + node.binders();
            depths[node.children()].fill(depth);
        }
        let mut binders = FxHashMap::default();
        let mut variables = FxHashMap::default();
        let mut binder = |parameter: Parameter| {
            binders.entry(parameter).or_insert_with(|| Binder::named(parameter.name(machine).clone())).clone()
        };
        let mut terms: Vec<Option<Term>> = vec![None; self.nodes.len()];
        for (position, node) in self.nodes.iter().enumerate().rev() {
            machine.budget.check_now_and_then(position as u64)?;
            let mut children = node.children();
            let mut child = || children.next().and_then(|child| terms[child].take()).expect("children are built first");
            terms[position] = Some(match *node {
                Node::Hole => continue,
                Node::Variable(binder) => {
                    let index = depths[position] - depths[binder as usize] - 1;
                    variables.entry(index).or_insert_with(|| Term::from(Kind::Var(index))).clone()
                }
                Node::Leaf(leaf) => self.leaves[leaf as usize].clone(),
                Node::Small(n) => Kind::Nat(n.into()).into(),
                Node::Data(info, _, count) => Kind::Construct(
                    Constructor::clone(machine.code.constructor(info)),
                    (0..count).map(|_| child()).collect(),
                )
                .into(),
                Node::Like(leaf, ..) => self.leaves[leaf as usize].map_children(|_, _| child()),
                Node::Same(_) | Node::Bind(_) => child(),
                Node::Fun(parameter, _) => Kind::Fun(binder(parameter), child()).into(),
                Node::Fix(parameter, _) => Kind::Fix(binder(parameter), child()).into(),
                Node::App(_) => Kind::App(child(), child()).into(),
                Node::Binary(operator, _) => Kind::Binary(operator, child(), child()).into(),
                Node::If(test, _) => Kind::If(test, child(), child(), child()).into(),
            });
        }
        Ok(terms.swap_remove(0).expect("the root is built last"))
    }
}
