//! Patterns, and the ways in which a `case` comes to be written.

use crate::{Binder, Constructor, Kind, Name, Natural, Span, Term};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Arm {
    pub pattern: Arc<Pattern>,
    pub body: Term,
}

/// Stored flat in prefix order, which is the order of matching.
#[derive(Clone, Debug)]
pub struct Pattern {
    pub nodes: Vec<PatternNode>,
    /// One for each `Bind`, in order.
    pub binders: Vec<Arc<Binder>>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum PatternNode {
    Any,
    Bind,
    Nat(Natural),
    Bool(bool),
    /// Followed by the patterns of its fields.
    Construct(Constructor),
}

/// What a `case` was written as. It does not count in α-equivalence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Casing {
    Written,
    Selector(Selector),
    /// It picks one of a group of recursive definitions, and costs nothing.
    Member,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Selector {
    First,
    Second,
    Null,
    Head,
    Tail,
    Absurd,
}

impl PatternNode {
    pub fn arity(&self) -> usize {
        if let PatternNode::Construct(constructor) = self { constructor.arity() } else { 0 }
    }

    /// Whether matching it needs the value.
    pub fn is_test(&self) -> bool {
        !matches!(self, PatternNode::Any | PatternNode::Bind)
    }

    /// Whether the outermost layer of a value passes the test.
    pub fn admits(&self, value: &Kind) -> bool {
        match self {
            PatternNode::Any | PatternNode::Bind => true,
            PatternNode::Nat(n) => matches!(value, Kind::Nat(found) if found == n),
            PatternNode::Bool(holds) => matches!(value, Kind::Bool(found) if found == holds),
            PatternNode::Construct(wanted) => matches!(value, Kind::Construct(found, _) if found == wanted),
        }
    }
}

impl Pattern {
    /// The term that is written as the pattern is, with these names for its variables.
    pub fn as_term(&self, names: &[Name]) -> Term {
        let mut names = names.iter().rev();
        let mut parts: Vec<Term> = Vec::new();
        for node in self.nodes.iter().rev() {
            let kind = match node {
                PatternNode::Any => Kind::Free("_".into()),
                PatternNode::Bind => Kind::Free(names.next().cloned().unwrap_or_else(|| "_".into())),
                PatternNode::Nat(n) => Kind::Nat(n.clone()),
                PatternNode::Bool(holds) => Kind::Bool(*holds),
                PatternNode::Construct(constructor) => {
                    let fields = parts.drain(parts.len() - constructor.arity()..).rev().collect();
                    Kind::Construct(constructor.clone(), fields)
                }
            };
            parts.push(kind.into());
        }
        parts.swap_remove(0)
    }
}

/// The arm that takes one field of a constructor.
fn field_arm(constructor: Constructor, index: usize, name: &Name, span: Span) -> Arm {
    let mut nodes = vec![PatternNode::Any; 1 + constructor.arity()];
    nodes[0] = PatternNode::Construct(constructor);
    nodes[1 + index] = PatternNode::Bind;
    let binders = vec![Binder::at(name.clone(), span)];
    Arm { pattern: Arc::new(Pattern { nodes, binders, span }), body: Term::new(Kind::Var(0), span) }
}

impl Selector {
    pub const ALL: [Selector; 6] =
        [Selector::First, Selector::Second, Selector::Null, Selector::Head, Selector::Tail, Selector::Absurd];

    pub fn name(self) -> &'static str {
        match self {
            Selector::First => "fst",
            Selector::Second => "snd",
            Selector::Null => "null",
            Selector::Head => "head",
            Selector::Tail => "tail",
            Selector::Absurd => "absurd",
        }
    }

    /// The `case` that it stands for.
    pub fn apply(self, subject: Term, span: Span) -> Term {
        let field = |constructor, index| field_arm(constructor, index, &"x".into(), span);
        let answer = |node, holds: bool| Arm {
            pattern: Arc::new(Pattern { nodes: vec![node], binders: Vec::new(), span }),
            body: Kind::Bool(holds).into(),
        };
        let arms = match self {
            Selector::First => vec![field(Constructor::tuple(2), 0)],
            Selector::Second => vec![field(Constructor::tuple(2), 1)],
            Selector::Null => {
                vec![answer(PatternNode::Construct(Constructor::nil()), true), answer(PatternNode::Any, false)]
            }
            Selector::Head => vec![field(Constructor::cons(), 0)],
            Selector::Tail => vec![field(Constructor::cons(), 1)],
            Selector::Absurd => Vec::new(),
        };
        Term::new(Kind::Case(Casing::Selector(self), subject, arms.into()), span)
    }
}

impl Term {
    /// One of the definitions in a group, which is a recursive tuple.
    pub fn member(self, tuple: &Constructor, index: usize, name: &Name) -> Term {
        let span = self.span();
        Term::new(Kind::Case(Casing::Member, self, [field_arm(tuple.clone(), index, name, span)].into()), span)
    }
}
