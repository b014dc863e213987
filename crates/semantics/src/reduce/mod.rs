//! Reduction: one step at a time, on terms. [`contract`] has the rules; a strategy only says where to apply one.

mod graph;
mod heap;
mod strong;
mod weak;

pub use graph::{Graph, graph};

use crate::{Failure, compute};
use pcf_syntax::{Kind, Program, Strategy, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// Nothing is reduced under a λ.
    Weak(Strategy),
    /// The leftmost, outermost redex.
    Normal,
    /// The leftmost, innermost redex.
    Applicative,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    Beta,
    Arithmetic,
    Branch,
    Fix,
    Let,
    Unfold,
    /// By need, a shared variable is replaced by its value.
    Lookup,
}

impl Rule {
    pub fn name(self) -> &'static str {
        ["beta", "arithmetic", "branch", "fix", "let", "unfold", "lookup"][self as usize]
    }
}

/// Where a reduction comes to rest.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum End {
    Value,
    WeakHeadNormalForm,
    NormalForm,
    /// With the subterm to which no rule applies.
    Failed(Failure, Term),
}

/// A term, and what happens to it.
pub struct State {
    pub term: Term,
    /// The position of the redex, or of the stuck subterm, among the term's subterms.
    pub focus: Option<u32>,
    pub next: Result<Rule, End>,
}

/// The states that a term goes through; the last is the one with an [`End`].
pub fn states<'p>(program: &'p Program, term: &Term, order: Order) -> Box<dyn Iterator<Item = State> + 'p> {
    match order {
        Order::Weak(strategy) => Box::new(weak::Reduction::new(program, term, strategy)),
        _ => {
            Box::new(strong::Reduction { program, term: Some(term.clone()), is_innermost: order == Order::Applicative })
        }
    }
}

/// The rules, at the root of a term.
///
/// ```text
/// (fun x. t) u          → t[u/x]            beta
/// let x = u in t        → t[u/x]            let
/// fix x. t              → t[fix x. t / x]   fix
/// m op n                → its result        arithmetic
/// ifz 0 then t else u   → t                 branch, and likewise the other tests
/// name                  → its definition    unfold
/// ```
fn contract(program: &Program, term: &Term) -> Result<(Rule, Term), Failure> {
    Ok(match term.kind() {
        Kind::App(function, argument) => match function.kind() {
            Kind::Fun(_, body) => (Rule::Beta, body.instantiate(argument)),
            Kind::Primitive(primitive) => {
                let (operator, rhs) = primitive.as_operator();
                (Rule::Arithmetic, compute(operator, argument.kind(), &Kind::Nat(rhs.into()))?)
            }
            _ => return Err(Failure::Stuck),
        },
        Kind::Let(_, bound, body) => (Rule::Let, body.instantiate(bound)),
        Kind::Fix(_, body) => (Rule::Fix, body.instantiate(term)),
        Kind::Binary(operator, lhs, rhs) => (Rule::Arithmetic, compute(*operator, lhs.kind(), rhs.kind())?),
        Kind::If(test, subject, yes, no) => {
            (Rule::Branch, if test.decide(subject.kind()).ok_or(Failure::Stuck)? { yes } else { no }.clone())
        }
        Kind::Global(item, _) => (Rule::Unfold, program.items[*item as usize].term.clone()),
        _ => return Err(Failure::Stuck),
    })
}

/// Whether [`contract`] would succeed, without the work.
fn is_redex(term: &Term) -> bool {
    let number = |term: &Term| if let Kind::Nat(n) = term.kind() { Some(n.is_zero()) } else { None };
    match term.kind() {
        Kind::App(function, argument) => match function.kind() {
            Kind::Primitive(_) => number(argument).is_some(),
            kind => matches!(kind, Kind::Fun(..)),
        },
        Kind::Binary(operator, lhs, rhs) => {
            number(lhs).and(number(rhs)).is_some_and(|is_zero| !(is_zero && operator.is_division()))
        }
        Kind::If(test, subject, ..) => test.decide(subject.kind()).is_some(),
        kind => matches!(kind, Kind::Let(..) | Kind::Fix(..) | Kind::Global(..)),
    }
}

/// A number, a Boolean, a primitive or a function.
fn is_value(term: &Term) -> bool {
    matches!(term.kind(), Kind::Nat(_) | Kind::Bool(_) | Kind::Primitive(_) | Kind::Fun(..))
}

/// The term with its `index`th child replaced.
fn with_child(term: &Term, index: usize, child: &Term) -> Term {
    let mut indices = 0..;
    term.map_children(|old, _| if indices.next() == Some(index) { child } else { old }.clone())
}

/// Contracts the redex at a position among a term's subterms.
fn contract_at(program: &Program, term: &Term, position: u32) -> Result<(Rule, Term), Failure> {
    let Some(mut rest) = position.checked_sub(1) else { return contract(program, term) };
    for (index, (child, _)) in term.kind().children().enumerate() {
        if rest < child.size() {
            let (rule, child) = pcf_syntax::deep(|| contract_at(program, child, rest))?;
            return Ok((rule, with_child(term, index, &child)));
        }
        rest -= child.size();
    }
    Err(Failure::Stuck)
}

/// A reduction must not be taken past a term of more nodes than this: each step walks the whole term.
pub const LARGEST_TERM: u32 = 1_000_000;

/// Whether a term has outgrown what a reduction can show, in nodes or in digits.
pub fn is_too_large(term: &Term) -> bool {
    term.size() > LARGEST_TERM
        || term.subterms().any(|(part, _)| crate::arithmetic_fuel(part.kind()) > crate::MOST_FUEL_FOR_ONE_STEP)
}
