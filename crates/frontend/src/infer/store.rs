//! Types under inference: a union-find graph, with Rémy's levels to say what a `let` may generalise.

use pcf_syntax::{Name, Span, Type, TypeName, TypeNode, deep, limits};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use std::sync::Arc;

pub type Ty = usize;

#[derive(Clone)]
pub enum Node {
    /// A variable, with the depth of the outermost `let` that knows it.
    Unknown(u32),
    Same(Ty),
    Nat,
    Bool,
    /// Equal only to itself. A `let` generalises one as it does a variable, so it has a level too.
    Opaque(Name, u32),
    Arrow(Ty, Ty),
    Data(Rc<(Arc<TypeName>, Vec<Ty>)>),
}

impl Node {
    pub fn data(head: &Arc<TypeName>, arguments: Vec<Ty>) -> Node {
        Node::Data(Rc::new((head.clone(), arguments)))
    }
}

pub enum Clash {
    /// The two parts that differ.
    Mismatch(Ty, Ty),
    /// A type would have to contain itself.
    Infinite,
    TooLarge,
}

/// Numbers the variables of several types alike, in order of appearance.
pub type Numbering = FxHashMap<Ty, u32>;

const GENERIC: u32 = u32::MAX;
/// The nodes that inference may hold, and visit, for one item.
const MOST_NODES: usize = 8 * limits::TYPE_SIZE;
const MOST_VISITS: usize = 100 * limits::TYPE_SIZE;

struct Entry {
    node: Node,
    /// The place that called for it.
    origin: Span,
    /// The last walk that saw it.
    seen: u32,
}

#[derive(Default)]
pub struct Store {
    nodes: Vec<Entry>,
    pub level: u32,
    /// Inside a definition, `'a` is opaque; outside any, it is whatever type fits.
    pub is_in_definition: bool,
    /// The type variables that the author has written, and that are not yet generalised.
    written: Vec<(Name, Ty)>,
    walk: u32,
    visits: usize,
    pending: Vec<Ty>,
}

impl Store {
    pub fn add(&mut self, node: Node, origin: Span) -> Ty {
        self.nodes.push(Entry { node, origin, seen: 0 });
        self.nodes.len() - 1
    }

    pub fn fresh(&mut self) -> Ty {
        self.add(Node::Unknown(self.level), Span::NONE)
    }

    pub fn find(&mut self, mut ty: Ty) -> Ty {
        while let Node::Same(parent) = self.nodes[ty].node {
            if let Node::Same(grandparent) = self.nodes[parent].node {
                self.nodes[ty].node = Node::Same(grandparent);
            }
            ty = parent;
        }
        ty
    }

    pub fn node(&mut self, ty: Ty) -> Node {
        let ty = self.find(ty);
        self.nodes[ty].node.clone()
    }

    pub fn origin(&mut self, ty: Ty) -> Span {
        let ty = self.find(ty);
        self.nodes[ty].origin
    }

    pub fn unify(&mut self, a: Ty, b: Ty) -> Result<(), Clash> {
        let a = self.find(a);
        let b = self.find(b);
        match (self.node(a), self.node(b)) {
            _ if a == b => Ok(()),
            (Node::Unknown(level), _) => self.solve(a, level, b),
            (_, Node::Unknown(level)) => self.solve(b, level, a),
            (Node::Nat, Node::Nat) | (Node::Bool, Node::Bool) => Ok(()),
            (Node::Opaque(x, _), Node::Opaque(y, _)) if x == y => Ok(()),
            (Node::Arrow(from, to), Node::Arrow(other_from, other_to)) => {
                deep(|| self.unify(from, other_from).and_then(|()| self.unify(to, other_to)))?;
                // Merged, so that a shared part is compared once.
                self.nodes[a].node = Node::Same(b);
                Ok(())
            }
            (Node::Data(mine), Node::Data(other)) if mine.0 == other.0 => {
                deep(|| mine.1.iter().zip(&other.1).try_for_each(|(mine, other)| self.unify(*mine, *other)))?;
                self.nodes[a].node = Node::Same(b);
                Ok(())
            }
            _ => Err(Clash::Mismatch(a, b)),
        }
    }

    fn solve(&mut self, variable: Ty, level: u32, solution: Ty) -> Result<(), Clash> {
        let mut occurs = false;
        self.each_variable(solution, |found, its_level| {
            occurs |= found == variable;
            *its_level = level.min(*its_level);
        })?;
        if occurs {
            return Err(Clash::Infinite);
        }
        self.nodes[variable].node = Node::Same(solution);
        Ok(())
    }

    fn each_variable(&mut self, ty: Ty, mut visit: impl FnMut(Ty, &mut u32)) -> Result<(), Clash> {
        self.walk += 1;
        let allowed = MOST_VISITS.min(self.visits + limits::TYPE_SIZE);
        self.pending.clear();
        self.pending.push(ty);
        while let Some(ty) = self.pending.pop() {
            let ty = self.find(ty);
            let Entry { node, seen, .. } = &mut self.nodes[ty];
            if *seen == self.walk {
                continue;
            }
            *seen = self.walk;
            match node {
                Node::Unknown(level) | Node::Opaque(_, level) => visit(ty, level),
                Node::Arrow(from, to) => self.pending.extend([*from, *to]),
                Node::Data(data) => self.pending.extend(&data.1),
                Node::Same(_) | Node::Nat | Node::Bool => {}
            }
            self.visits += 1;
            if self.visits > allowed {
                return Err(Clash::TooLarge);
            }
        }
        Ok(())
    }

    /// Quantifies the variables that no enclosing scope knows, and says whether there were any.
    pub fn generalize(&mut self, ty: Ty) -> Result<bool, Clash> {
        let current = self.level;
        let mut any = false;
        self.each_variable(ty, |_, level| {
            if *level > current {
                *level = GENERIC;
                any = true;
            }
        })?;
        let nodes = &self.nodes;
        self.written.retain(|(_, ty)| !matches!(nodes[*ty].node, Node::Opaque(_, level) if level > current));
        Ok(any)
    }

    /// A copy with fresh variables for the quantified ones.
    pub fn instantiate(&mut self, ty: Ty) -> Result<Ty, Clash> {
        let copy = self.copy(ty, &mut FxHashMap::default());
        if self.nodes.len() > MOST_NODES { Err(Clash::TooLarge) } else { Ok(copy) }
    }

    fn copy(&mut self, ty: Ty, copies: &mut FxHashMap<Ty, Ty>) -> Ty {
        let ty = self.find(ty);
        if let Some(copy) = copies.get(&ty) {
            return *copy;
        }
        let copy = match self.node(ty) {
            Node::Data(data) => {
                let arguments = deep(|| data.1.iter().map(|argument| self.copy(*argument, copies)).collect());
                self.add(Node::data(&data.0, arguments), self.nodes[ty].origin)
            }
            Node::Unknown(GENERIC) | Node::Opaque(_, GENERIC) => self.fresh(),
            Node::Arrow(from, to) => {
                let arrow = deep(|| Node::Arrow(self.copy(from, copies), self.copy(to, copies)));
                self.add(arrow, self.nodes[ty].origin)
            }
            Node::Unknown(_) | Node::Same(_) | Node::Nat | Node::Bool | Node::Opaque(..) => return ty,
        };
        copies.insert(ty, copy);
        copy
    }

    /// Brings in an annotation. Each of its type variables is the one in scope, or else a new one.
    pub fn declare(&mut self, ty: &Type, origin: Span) -> Result<Ty, Clash> {
        self.import(ty, origin, &[], |store, name| {
            if let Some((_, known)) = store.written.iter().rfind(|(known, _)| known == name) {
                return *known;
            }
            let is_rigid = store.is_in_definition || store.level > 0 || !name.starts_with('\'');
            let new = if is_rigid { store.add(Node::Opaque(name.clone(), store.level), origin) } else { store.fresh() };
            store.written.push((name.clone(), new));
            new
        })
    }

    /// Brings in a top-level item's type, with fresh variables for its own.
    pub fn instance_of(&mut self, ty: &Type, origin: Span) -> Result<Ty, Clash> {
        let mut fresh: FxHashMap<Name, Ty> = FxHashMap::default();
        self.import(ty, origin, &[], |store, name| *fresh.entry(name.clone()).or_insert_with(|| store.fresh()))
    }

    /// Brings in the type of a constructor's field, with these arguments for the parameters of its data type.
    pub fn field(&mut self, ty: &Type, arguments: &[Ty], origin: Span) -> Result<Ty, Clash> {
        self.import(ty, origin, arguments, |store, _| store.fresh())
    }

    fn import(
        &mut self,
        ty: &Type,
        origin: Span,
        arguments: &[Ty],
        mut written: impl FnMut(&mut Self, &Name) -> Ty,
    ) -> Result<Ty, Clash> {
        if self.nodes.len() + ty.0.len() > MOST_NODES {
            return Err(Clash::TooLarge);
        }
        let mut variables: FxHashMap<u32, Ty> = FxHashMap::default();
        self.pending.clear();
        for node in ty.0.iter().rev() {
            let part = match node {
                TypeNode::Nat => self.add(Node::Nat, origin),
                TypeNode::Bool => self.add(Node::Bool, origin),
                TypeNode::Opaque(name) if is_type_variable(name) => written(self, name),
                // At the outermost level, no `let` generalises it.
                TypeNode::Opaque(name) => self.add(Node::Opaque(name.clone(), 0), origin),
                TypeNode::Variable(number) if let Some(argument) = arguments.get(*number as usize) => *argument,
                TypeNode::Data(head) => {
                    let first = self.pending.len().checked_sub(head.arity as usize).ok_or(Clash::TooLarge)?;
                    let arguments = self.pending.drain(first..).rev().collect();
                    self.add(Node::data(head, arguments), origin)
                }
                TypeNode::Variable(number) => *variables.entry(*number).or_insert_with(|| self.fresh()),
                TypeNode::Arrow => {
                    let from = self.pending.pop().ok_or(Clash::TooLarge)?;
                    let to = self.pending.pop().ok_or(Clash::TooLarge)?;
                    self.add(Node::Arrow(from, to), origin)
                }
            };
            self.pending.push(part);
        }
        self.pending.pop().ok_or(Clash::TooLarge)
    }

    /// The type written out, if that takes at most `most` nodes.
    pub fn export(&mut self, ty: Ty, numbering: &mut Numbering, most: usize) -> Option<Type> {
        let mut nodes = Vec::new();
        self.pending.clear();
        self.pending.push(ty);
        while let Some(ty) = self.pending.pop() {
            let ty = self.find(ty);
            let next = numbering.len() as u32;
            nodes.push(match self.node(ty) {
                Node::Unknown(_) | Node::Same(_) => TypeNode::Variable(*numbering.entry(ty).or_insert(next)),
                Node::Nat => TypeNode::Nat,
                Node::Bool => TypeNode::Bool,
                Node::Opaque(name, _) => TypeNode::Opaque(name),
                Node::Arrow(from, to) => {
                    self.pending.extend([to, from]);
                    TypeNode::Arrow
                }
                Node::Data(data) => {
                    self.pending.extend(data.1.iter().rev());
                    TypeNode::Data(data.0.clone())
                }
            });
            if nodes.len() > most {
                return None;
            }
        }
        Some(Type(nodes.into()))
    }
}

/// `a` or `'a`, as opposed to `A`.
pub fn is_type_variable(name: &str) -> bool {
    name.starts_with(|c: char| c.is_lowercase() || c == '\'')
}
