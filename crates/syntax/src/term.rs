//! The core term: de Bruijn indices for meaning, with the author's names kept for printing.

use crate::{Annotation, Name, Natural, Operator, Primitive, Span, Test};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// A shared, immutable term. `==` is α-equivalence: names of binders, spans and annotations do not count.
#[derive(Clone)]
pub struct Term(Arc<Node>);

#[derive(Clone, Debug)]
pub enum Kind {
    /// A bound variable: 0 is the nearest binder.
    Var(u32),
    Free(Name),
    /// A top-level name, by its position among the program's items.
    Global(u32, Name),
    Nat(Natural),
    Bool(bool),
    Primitive(Primitive),
    Fun(Arc<Binder>, Term),
    App(Term, Term),
    Fix(Arc<Binder>, Term),
    Let(Arc<Binder>, Term, Term),
    Binary(Operator, Term, Term),
    If(Test, Term, Term, Term),
}

#[derive(Debug)]
pub struct Binder {
    pub name: Name,
    pub span: Span,
    pub annotation: Option<Annotation>,
}

impl Binder {
    /// A binder that stands in no source.
    pub fn named(name: impl Into<Name>) -> Arc<Binder> {
        Arc::new(Binder { name: name.into(), span: Span::NONE, annotation: None })
    }

    pub fn id(&self) -> usize {
        std::ptr::from_ref(self).addr()
    }
}

struct Node {
    kind: Kind,
    span: Span,
    size: u32,
    reach: u32,
    /// Kept beside the node, so that only type inference has a case for `(t : T)`.
    ascriptions: Option<Arc<Vec<Annotation>>>,
}

impl Kind {
    /// The subterms in the order they are written, each with the number of binders put around it here.
    pub fn children(&self) -> impl DoubleEndedIterator<Item = (&Term, u32)> {
        match self {
            Kind::Fun(_, body) | Kind::Fix(_, body) => [Some((body, 1)), None, None],
            Kind::App(a, b) | Kind::Binary(_, a, b) => [Some((a, 0)), Some((b, 0)), None],
            Kind::Let(_, bound, body) => [Some((bound, 0)), Some((body, 1)), None],
            Kind::If(_, a, b, c) => [Some((a, 0)), Some((b, 0)), Some((c, 0))],
            _ => [None, None, None],
        }
        .into_iter()
        .flatten()
    }

    pub fn binder(&self) -> Option<&Arc<Binder>> {
        match self {
            Kind::Fun(binder, _) | Kind::Fix(binder, _) | Kind::Let(binder, ..) => Some(binder),
            _ => None,
        }
    }

    /// What α-equivalence compares of a node, apart from its children.
    fn label(&self) -> (std::mem::Discriminant<Kind>, u32, Option<&Name>, Option<&Natural>) {
        let (number, name, natural) = match self {
            Kind::Var(index) | Kind::Global(index, _) => (*index, None, None),
            Kind::Free(name) => (0, Some(name), None),
            Kind::Nat(n) => (0, None, Some(n)),
            Kind::Bool(b) => (u32::from(*b), None, None),
            Kind::Primitive(primitive) => (*primitive as u32, None, None),
            Kind::Binary(operator, ..) => (*operator as u32, None, None),
            Kind::If(test, ..) => (*test as u32, None, None),
            Kind::Fun(..) | Kind::App(..) | Kind::Fix(..) | Kind::Let(..) => (0, None, None),
        };
        (std::mem::discriminant(self), number, name, natural)
    }

    /// Whether two nodes agree, whatever their children are.
    pub fn matches(&self, other: &Kind) -> bool {
        self.label() == other.label()
    }
}

impl Term {
    /// The host memory that one node takes.
    pub const NODE_BYTES: usize = size_of::<Node>() + 3 * size_of::<usize>();

    pub fn new(kind: Kind, span: Span) -> Term {
        let mut size = 1u32;
        let mut reach = if let Kind::Var(index) = kind { index.saturating_add(1) } else { 0 };
        for (child, binders) in kind.children() {
            size = size.saturating_add(child.size());
            reach = reach.max(child.reach().saturating_sub(binders));
        }
        Term(Arc::new(Node { kind, span, size, reach, ascriptions: None }))
    }

    /// `function a₁ … aₙ`
    pub fn apply(self, arguments: impl IntoIterator<Item = Term>) -> Term {
        arguments.into_iter().fold(self, |function, argument| {
            let span = argument.span();
            Term::new(Kind::App(function, argument), span)
        })
    }

    pub fn kind(&self) -> &Kind {
        &self.0.kind
    }

    pub fn span(&self) -> Span {
        self.0.span
    }

    /// The number of nodes when written out, however much is shared. Saturates.
    pub fn size(&self) -> u32 {
        self.0.size
    }

    /// How many enclosing binders the term reaches out to; 0 if it needs none.
    pub fn reach(&self) -> u32 {
        self.0.reach
    }

    /// The identity of this node while it lives.
    pub fn id(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    pub fn ascriptions(&self) -> &[Annotation] {
        self.0.ascriptions.as_ref().map_or(&[], |all| all)
    }

    /// `(self : annotation)`
    pub fn ascribe(mut self, annotation: Annotation) -> Term {
        let mut all = Arc::get_mut(&mut self.0)
            .and_then(|node| node.ascriptions.take())
            .map_or_else(|| self.ascriptions().to_vec(), Arc::unwrap_or_clone);
        all.push(annotation);
        let Node { span, size, reach, .. } = *self.0;
        Term(Arc::new(Node { kind: self.kind().clone(), span, size, reach, ascriptions: Some(Arc::new(all)) }))
    }

    /// The head of an application and its arguments in order.
    pub fn spine(&self) -> (&Term, Vec<&Term>) {
        let mut head = self;
        let mut arguments = Vec::new();
        while let Kind::App(function, argument) = head.kind() {
            arguments.push(argument);
            head = function;
        }
        arguments.reverse();
        (head, arguments)
    }

    /// Every subterm in the order it is written, with the number of binders between it and this term.
    pub fn subterms(&self) -> impl Iterator<Item = (&Term, u32)> {
        let mut pending = vec![(self, 0)];
        std::iter::from_fn(move || {
            let (term, depth) = pending.pop()?;
            pending.extend(term.kind().children().rev().map(|(child, binders)| (child, depth + binders)));
            Some((term, depth))
        })
    }

    /// The subterm at a position of [`Term::subterms`], and the names of the binders around it.
    pub fn subterm_at(&self, mut position: u32) -> (&Term, Vec<Name>) {
        let mut term = self;
        let mut scope = Vec::new();
        while let Some(rest) = position.checked_sub(1) {
            position = rest;
            let holds_it =
                |(child, _): &(&Term, u32)| position.checked_sub(child.size()).map(|rest| position = rest).is_none();
            let Some((child, binders)) = term.kind().children().find(holds_it) else { break };
            scope.extend(term.kind().binder().filter(|_| binders > 0).map(|binder| binder.name.clone()));
            term = child;
        }
        (term, scope)
    }

    /// This node around new children; `child` is given each old one and the binders put around it.
    pub fn map_children(&self, mut child: impl FnMut(&Term, u32) -> Term) -> Term {
        let kind = match self.kind() {
            Kind::Fun(binder, body) => Kind::Fun(binder.clone(), child(body, 1)),
            Kind::Fix(binder, body) => Kind::Fix(binder.clone(), child(body, 1)),
            Kind::App(function, argument) => Kind::App(child(function, 0), child(argument, 0)),
            Kind::Let(binder, bound, body) => Kind::Let(binder.clone(), child(bound, 0), child(body, 1)),
            Kind::Binary(operator, lhs, rhs) => Kind::Binary(*operator, child(lhs, 0), child(rhs, 0)),
            Kind::If(test, subject, yes, no) => Kind::If(*test, child(subject, 0), child(yes, 0), child(no, 0)),
            _ => return self.clone(),
        };
        Term::new(kind, self.span())
    }
}

impl From<Kind> for Term {
    fn from(kind: Kind) -> Term {
        Term::new(kind, Span::NONE)
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        self.size() == other.size()
            && self.subterms().zip(other.subterms()).all(|(a, b)| a.0.kind().matches(b.0.kind()))
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        for (term, _) in self.subterms() {
            term.kind().label().hash(state);
        }
    }
}

impl std::fmt::Debug for Term {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&crate::Printer::new(crate::Language::Pcf).print(self))
    }
}

/// Frees with a worklist: a normal form can be millions of nodes deep.
impl Drop for Node {
    fn drop(&mut self) {
        fn detach(node: &mut Node, orphans: &mut Vec<Node>) {
            let mut adopt = |child: Term| orphans.extend(Arc::into_inner(child.0).filter(|node| node.size > 1));
            match std::mem::replace(&mut node.kind, Kind::Bool(false)) {
                Kind::Fun(_, a) | Kind::Fix(_, a) => adopt(a),
                Kind::App(a, b) | Kind::Binary(_, a, b) | Kind::Let(_, a, b) => {
                    adopt(a);
                    adopt(b);
                }
                Kind::If(_, a, b, c) => {
                    adopt(a);
                    adopt(b);
                    adopt(c);
                }
                _ => {}
            }
            node.size = 1;
        }
        const SAFE_TO_RECURSE: u32 = 64;
        if self.size > SAFE_TO_RECURSE {
            let mut orphans = Vec::new();
            detach(self, &mut orphans);
            while let Some(mut orphan) = orphans.pop() {
                detach(&mut orphan, &mut orphans);
            }
        }
    }
}
