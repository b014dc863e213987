//! The core term: de Bruijn indices for meaning, with the author's names kept for printing.

use crate::{Annotation, Arm, Casing, Constructor, Name, Natural, Operator, Primitive, Span, Test};
use std::hash::{Hash, Hasher};
use std::slice::from_ref;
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
    /// A constructor with all its fields.
    Construct(Constructor, Box<[Term]>),
    Case(Casing, Term, Box<[Arm]>),
    /// Writes its text and then a number, which it gives.
    Print(Name, Term),
}

/// The pattern for the nodes that have no subterms. Unlike `_`, it leaves a new kind of node to be dealt with.
#[macro_export]
macro_rules! leaf {
    () => {
        $crate::Kind::Var(_)
            | $crate::Kind::Free(_)
            | $crate::Kind::Global(..)
            | $crate::Kind::Nat(_)
            | $crate::Kind::Bool(_)
            | $crate::Kind::Primitive(_)
    };
}

/// The pattern for all the other nodes, where a match is only about leaves.
#[macro_export]
macro_rules! compound {
    () => {
        $crate::Kind::Fun(..)
            | $crate::Kind::App(..)
            | $crate::Kind::Fix(..)
            | $crate::Kind::Let(..)
            | $crate::Kind::Binary(..)
            | $crate::Kind::If(..)
            | $crate::Kind::Construct(..)
            | $crate::Kind::Case(..)
            | $crate::Kind::Print(..)
    };
}

#[derive(Clone, Debug)]
pub struct Binder {
    pub name: Name,
    pub span: Span,
    pub annotation: Option<Annotation>,
    /// It only lets a constructor or a selector be passed around, so binding it is no β-step.
    pub is_free: bool,
    pub head: Head,
}

/// How the `fun` or `fix` before a binder was written.
#[derive(Clone, Copy, Debug, Default)]
pub struct Head {
    /// As `λ` or `μ`.
    pub is_greek: bool,
    /// Right before this binder, as for the `y` of `λx. λy. t` and not of `λx y. t`.
    pub is_own: bool,
}

impl Binder {
    /// A binder that stands in no source.
    pub fn named(name: impl Into<Name>) -> Arc<Binder> {
        Binder::at(name, Span::NONE)
    }

    pub fn at(name: impl Into<Name>, span: Span) -> Arc<Binder> {
        Arc::new(Binder { name: name.into(), span, annotation: None, is_free: false, head: Head::default() })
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

/// A node without its subterms and the names of its binders.
#[derive(PartialEq, Eq, Hash)]
pub(crate) enum Label<'k> {
    Var(u32),
    Free(&'k Name),
    Global(u32),
    Nat(&'k Natural),
    Bool(bool),
    Primitive(Primitive),
    Fun,
    App,
    Fix,
    Let,
    Binary(Operator),
    If(Test),
    Construct(&'k Constructor),
    Case(Patterns<'k>),
    Print(&'k Name),
}

/// The patterns of some arms, without their names.
pub(crate) struct Patterns<'k>(&'k [Arm]);

impl PartialEq for Patterns<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0.iter().map(|arm| &arm.pattern.nodes).eq(other.0.iter().map(|arm| &arm.pattern.nodes))
    }
}

impl Eq for Patterns<'_> {}

impl Hash for Patterns<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        for arm in self.0 {
            arm.pattern.nodes.hash(state);
        }
    }
}

impl Kind {
    /// A subterm by its place in the written order, with the names that this node binds in it, outermost first.
    ///
    /// Every walk that only cares for a term's shape goes through here and through [`Term::map_children`].
    #[inline]
    pub fn child(&self, index: usize) -> Option<(&Term, &[Arc<Binder>])> {
        const NONE: &[Arc<Binder>] = &[];
        match self {
            leaf!() => None,
            Kind::Fun(binder, body) | Kind::Fix(binder, body) => [(body, from_ref(binder))].get(index).copied(),
            Kind::App(a, b) | Kind::Binary(_, a, b) => [(a, NONE), (b, NONE)].get(index).copied(),
            Kind::Let(binder, bound, body) => [(bound, NONE), (body, from_ref(binder))].get(index).copied(),
            Kind::If(_, subject, yes, no) => [(subject, NONE), (yes, NONE), (no, NONE)].get(index).copied(),
            Kind::Construct(_, fields) => fields.get(index).map(|field| (field, NONE)),
            Kind::Case(_, subject, _) if index == 0 => Some((subject, NONE)),
            Kind::Case(_, _, arms) => arms.get(index - 1).map(|arm| (&arm.body, &arm.pattern.binders[..])),
            Kind::Print(_, operand) => [(operand, NONE)].get(index).copied(),
        }
    }

    /// Each subterm with the names that this node binds in it.
    pub fn scopes(&self) -> impl Iterator<Item = (&Term, &[Arc<Binder>])> {
        (0..).map_while(|index| self.child(index))
    }

    /// Each subterm with the number of names that this node binds in it.
    pub fn children(&self) -> impl Iterator<Item = (&Term, u32)> {
        self.scopes().map(|(child, binders)| (child, binders.len() as u32))
    }

    /// What α-equivalence compares of a node, apart from its children.
    pub(crate) fn label(&self) -> Label<'_> {
        match self {
            Kind::Var(index) => Label::Var(*index),
            Kind::Free(name) => Label::Free(name),
            Kind::Global(item, _) => Label::Global(*item),
            Kind::Nat(n) => Label::Nat(n),
            Kind::Bool(holds) => Label::Bool(*holds),
            Kind::Primitive(primitive) => Label::Primitive(*primitive),
            Kind::Fun(..) => Label::Fun,
            Kind::App(..) => Label::App,
            Kind::Fix(..) => Label::Fix,
            Kind::Let(..) => Label::Let,
            Kind::Binary(operator, ..) => Label::Binary(*operator),
            Kind::If(test, ..) => Label::If(*test),
            Kind::Construct(constructor, _) => Label::Construct(constructor),
            Kind::Case(_, _, arms) => Label::Case(Patterns(arms)),
            Kind::Print(text, _) => Label::Print(text),
        }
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
        let mut applied = self;
        for argument in arguments {
            let span = argument.span();
            applied = Term::new(Kind::App(applied, argument), span);
        }
        applied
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
        // Taking the list where it is not shared keeps a chain of ascriptions linear.
        let mut all = match Arc::get_mut(&mut self.0).and_then(|node| node.ascriptions.take()) {
            Some(own) => Arc::unwrap_or_clone(own),
            None => self.ascriptions().to_vec(),
        };
        all.push(annotation);
        let Node { span, size, reach, .. } = *self.0;
        Term(Arc::new(Node { kind: self.kind().clone(), span, size, reach, ascriptions: Some(Arc::new(all)) }))
    }

    /// `fun …` or `fix f. fun …`, whose evaluation has no work to share.
    pub fn is_function(&self) -> bool {
        let inner = if let Kind::Fix(_, body) = self.kind() { body } else { self };
        matches!(inner.kind(), Kind::Fun(..))
    }

    /// [`Kind::scopes`] without the arms that define a selector, which nobody wrote.
    pub fn written_scopes(&self) -> impl Iterator<Item = (&Term, &[Arc<Binder>])> {
        let is_selector = matches!(self.kind(), Kind::Case(Casing::Selector(_), ..));
        self.kind().scopes().take(if is_selector { 1 } else { usize::MAX })
    }

    /// The primitive in `succ t`, `pred t` or `iszero t`.
    pub fn applied_primitive(&self) -> Option<Primitive> {
        let Kind::App(function, _) = self.kind() else { return None };
        if let Kind::Primitive(primitive) = function.kind() { Some(*primitive) } else { None }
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

    /// The host memory that would be freed with this term: the nodes that it shares with no other.
    pub fn own_bytes(&self) -> usize {
        let mut bytes = 0;
        let mut pending = vec![self];
        while let Some(term) = pending.pop() {
            if Arc::strong_count(&term.0) == 1 {
                bytes += Term::NODE_BYTES;
                pending.extend(term.kind().children().map(|(child, _)| child));
            }
        }
        bytes
    }

    /// This node with its `index`th child replaced.
    pub fn with_child(&self, index: usize, new: &Term) -> Term {
        let mut next = 0;
        self.map_children(|old, _| {
            let child = if next == index { new } else { old };
            next += 1;
            child.clone()
        })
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
            Kind::Construct(constructor, fields) => {
                Kind::Construct(constructor.clone(), fields.iter().map(|field| child(field, 0)).collect())
            }
            Kind::Case(casing, subject, arms) => {
                let subject = child(subject, 0);
                let arm = |Arm { pattern, body }: &Arm| Arm {
                    pattern: pattern.clone(),
                    body: child(body, pattern.binders.len() as u32),
                };
                Kind::Case(*casing, subject, arms.iter().map(arm).collect())
            }
            Kind::Print(text, operand) => Kind::Print(text.clone(), child(operand, 0)),
            leaf!() => return self.clone(),
        };
        Term::new(kind, self.span()).ascribed_as(self)
    }

    /// This term with the ascriptions of the one whose place it takes.
    pub(crate) fn ascribed_as(mut self, replaced: &Term) -> Term {
        for annotation in replaced.ascriptions() {
            self = self.ascribe(annotation.clone());
        }
        self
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
            && self.subterms().zip(other.subterms()).all(|(mine, theirs)| mine.kind().matches(theirs.kind()))
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        for term in self.subterms() {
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
            let mut adopt = |child: Term| {
                if let Some(unshared) = Arc::into_inner(child.0)
                    && unshared.size > 1
                {
                    orphans.push(unshared);
                }
            };
            match std::mem::replace(&mut node.kind, Kind::Bool(false)) {
                Kind::Fun(_, a) | Kind::Fix(_, a) | Kind::Print(_, a) => adopt(a),
                Kind::Construct(_, fields) => {
                    for field in fields {
                        adopt(field);
                    }
                }
                Kind::Case(_, subject, arms) => {
                    adopt(subject);
                    for arm in arms {
                        adopt(arm.body);
                    }
                }
                Kind::App(a, b) | Kind::Binary(_, a, b) | Kind::Let(_, a, b) => {
                    adopt(a);
                    adopt(b);
                }
                Kind::If(_, a, b, c) => {
                    adopt(a);
                    adopt(b);
                    adopt(c);
                }
                leaf!() => {}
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
