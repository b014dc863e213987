//! Reduction: one step at a time, on terms. `redex` has the rules; an order only says where to apply one.

mod choice;
mod conversion;
mod graph;
mod heap;
mod history;
mod redex;
mod strong;
mod weak;

pub use conversion::Conversions;
pub use graph::{Edge, Graph, Node, graph};
pub use history::History;
pub use redex::{Rule, Rules, awaited_variable, contract_at};
pub use strong::redexes;

use crate::{Failure, LONGEST_SHOWN_BYTES, digit_bytes};
use pcf_syntax::{Budget, Expander, Kind, Name, Program, Strategy, Term, deep};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// Nothing is reduced under a λ.
    Weak(Strategy),
    /// The leftmost, outermost redex.
    Normal(Rules),
    /// The leftmost, innermost redex.
    Applicative(Rules),
}

/// Where a reduction comes to rest.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum End {
    Value,
    WeakHeadNormalForm,
    NormalForm,
    /// Another reduction comes to the same term.
    CommonReduct,
    /// A rule would apply, if this free variable were a value.
    Waiting(Name),
    /// With the subterm that was to be reduced.
    Failed(Failure, Term),
}

/// A term, and what happens to it.
pub struct State {
    pub term: Term,
    /// The position of what the last redex became.
    pub contractum: Option<u32>,
    /// The position of the redex, or of the stuck subterm.
    pub focus: Option<u32>,
    pub next: Result<Rule, End>,
}

/// The states that a term goes through; the last is the one with an [`End`]. Whoever takes them counts the fuel.
pub fn states<'p>(
    program: &'p Program,
    term: &Term,
    order: Order,
    budget: &'p Budget,
) -> Box<dyn Iterator<Item = State> + 'p> {
    let strong = |is_innermost, rules| {
        // Only a `fix` can stay folded, so names that need each other are written as one.
        let term = if program.looks_ahead { Expander::new(program).expand(term) } else { term.clone() };
        Box::new(strong::Reduction { program, budget, term: Some(term), contractum: None, is_innermost, rules })
    };
    match order {
        Order::Weak(strategy) => Box::new(weak::Reduction::new(program, term, strategy, budget)),
        Order::Normal(rules) => strong(false, rules),
        Order::Applicative(rules) => strong(true, rules),
    }
}

/// A number, a Boolean, a primitive, a function, or a constructor around anything.
fn is_head_normal(term: &Term) -> bool {
    match term.kind() {
        Kind::Nat(_) | Kind::Bool(_) | Kind::Primitive(_) | Kind::Fun(..) | Kind::Construct(..) => true,
        Kind::Var(_) | Kind::Free(_) | Kind::Global(..) => false,
        Kind::App(..)
        | Kind::Fix(..)
        | Kind::Let(..)
        | Kind::Binary(..)
        | Kind::If(..)
        | Kind::Case(..)
        | Kind::Print(..) => false,
    }
}

/// The same, with values for fields.
fn is_value(term: &Term) -> bool {
    match term.kind() {
        Kind::Construct(_, fields) => deep(|| fields.iter().all(is_value)),
        _ => is_head_normal(term),
    }
}

/// A reduction must not be taken past a term of more nodes than this: each step walks the whole term.
pub const LARGEST_TERM: u32 = 1_000_000;

/// Whether a term has outgrown what a reduction can show, in nodes or in digits.
pub fn is_too_large(term: &Term) -> bool {
    term.size() > LARGEST_TERM || term.subterms().any(|part| digit_bytes(part.kind()) > LONGEST_SHOWN_BYTES)
}

/// Normal order, for as long as it is quick to follow.
fn first_states<'p>(
    program: &'p Program,
    term: &Term,
    rules: Rules,
    budget: &'p Budget,
) -> impl Iterator<Item = State> + use<'p> {
    /// In all its terms together.
    const MOST_NODES: u64 = 2_000_000;
    let mut nodes = 0;
    states(program, term, Order::Normal(rules), budget).take_while(move |state| {
        nodes += u64::from(state.term.size());
        nodes <= MOST_NODES && !is_too_large(&state.term) && budget.check().is_ok()
    })
}
