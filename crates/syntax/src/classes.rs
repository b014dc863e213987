//! Classes of α-equal terms, by hash-consing. A top-level name is in the class of what it abbreviates.
//!
//! Each shared node is looked at once, so two terms are compared in the time of their graphs and not of their trees.

use crate::{Kind, Program, Term, Type, deep};
use rustc_hash::FxHashMap;
use std::hash::{Hash, Hasher};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Class(usize);

pub struct Classes {
    /// The term of each item. Those that need each other have none, and are equal only to themselves.
    definitions: Vec<Option<Term>>,
    by_shape: FxHashMap<Shape, Class>,
    /// By the identity of a node, which is kept so that no other takes its address.
    by_node: FxHashMap<usize, (Term, Class)>,
}

/// A node, with the classes of its children.
struct Shape {
    node: Term,
    children: Vec<Class>,
}

impl Shape {
    /// `λx:Nat. x` is not `λx:Bool. x`.
    fn annotations(&self) -> impl Iterator<Item = Option<&Type>> {
        let binders = self.node.kind().scopes().flat_map(|(_, binders)| binders);
        binders.map(|binder| binder.annotation.as_ref().map(|annotation| &annotation.ty))
    }
}

impl PartialEq for Shape {
    fn eq(&self, other: &Shape) -> bool {
        self.children == other.children
            && self.node.kind().matches(other.node.kind())
            && self.annotations().eq(other.annotations())
    }
}

impl Eq for Shape {}

impl Hash for Shape {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.node.kind().label().hash(state);
        self.children.hash(state);
    }
}

impl Classes {
    pub fn new(program: &Program) -> Classes {
        let mut definitions: Vec<Option<Term>> = program.items.iter().map(|item| Some(item.term.clone())).collect();
        for group in program.recursive_groups() {
            for item in group {
                definitions[item] = None;
            }
        }
        Classes { definitions, by_shape: FxHashMap::default(), by_node: FxHashMap::default() }
    }

    pub fn of(&mut self, term: &Term) -> Class {
        if let Some((_, class)) = self.by_node.get(&term.id()) {
            return *class;
        }
        let class = deep(|| match self.definition(term) {
            Some(definition) => self.of(&definition.clone()),
            None => {
                let children = term.kind().children().map(|(child, _)| self.of(child)).collect();
                let next = Class(self.by_shape.len());
                *self.by_shape.entry(Shape { node: term.clone(), children }).or_insert(next)
            }
        });
        self.by_node.insert(term.id(), (term.clone(), class));
        class
    }

    /// The class of a node whose children have these, if some term has been found to be in it. Nothing is added.
    pub fn find(&self, node: &Term, children: Vec<Class>) -> Option<Class> {
        match self.definition(node) {
            Some(definition) => self.by_node.get(&definition.id()).map(|(_, class)| *class),
            None => self.by_shape.get(&Shape { node: node.clone(), children }).copied(),
        }
    }

    fn definition(&self, term: &Term) -> Option<&Term> {
        let Kind::Global(item, _) = term.kind() else { return None };
        self.definitions.get(*item as usize)?.as_ref()
    }
}
