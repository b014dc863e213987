//! The rules of reduction. Every strategy finds a [`Redex`] and contracts it; they differ only in where they look.
//!
//! ```text
//! (fun x. t) u          → t[u/x]            beta
//! let x = u in t        → t[u/x]            let
//! fix x. t              → t[fix x. t / x]   fix
//! m op n                → its result        arithmetic
//! ifz 0 then t else u   → t                 branch, and likewise the other tests
//! case C u of C x -> t  → t[u/x]            branch
//! name                  → its definition    unfold
//! fun x. t x            → t                 eta, if it is asked for and x is not free in t
//! ```

use super::LARGEST_TERM;
use super::choice::{Choice, choose, needed_path};
use crate::{Failure, compute};
use pcf_syntax::{Binder, Budget, Casing, Kind, Name, Operator, Primitive, Program, Term, deep, leaf};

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
    /// Only the weak strategies write; elsewhere `print` is stuck.
    Print,
    Eta,
}

impl Rule {
    /// The rule that gives a function its argument.
    pub(super) fn of_parameter(binder: &Binder) -> Rule {
        if binder.is_free { Rule::Let } else { Rule::Beta }
    }
    pub fn name(self) -> &'static str {
        match self {
            Rule::Beta => "beta",
            Rule::Arithmetic => "arithmetic",
            Rule::Branch => "branch",
            Rule::Fix => "fix",
            Rule::Let => "let",
            Rule::Unfold => "unfold",
            Rule::Lookup => "lookup",
            Rule::Print => "print",
            Rule::Eta => "eta",
        }
    }
}

/// A term to which a rule applies at the root, taken apart. Finding one does no work.
pub enum Redex<'t> {
    Substitution { rule: Rule, body: &'t Term, arguments: Vec<&'t Term> },
    Operation { operator: Operator, lhs: &'t Term, rhs: &'t Term },
    Primitive { primitive: Primitive, operand: &'t Term },
    Branch { taken: &'t Term },
    Name { item: u32 },
}

impl<'t> Redex<'t> {
    /// The term as a redex, or why no rule applies.
    pub fn of(term: &'t Term) -> Result<Redex<'t>, Failure> {
        match term.kind() {
            Kind::App(function, argument) => match (function.kind(), argument.kind()) {
                (Kind::Fun(binder, body), _) => {
                    Ok(Redex::Substitution { rule: Rule::of_parameter(binder), body, arguments: vec![argument] })
                }
                (Kind::Primitive(primitive), Kind::Nat(_)) => {
                    Ok(Redex::Primitive { primitive: *primitive, operand: argument })
                }
                _ => Err(Failure::Stuck),
            },
            Kind::Let(_, bound, body) => Ok(Redex::Substitution { rule: Rule::Let, body, arguments: vec![bound] }),
            Kind::Fix(_, body) => Ok(Redex::Substitution { rule: Rule::Fix, body, arguments: vec![term] }),
            Kind::Case(casing, subject, arms) => match choose(subject, arms) {
                Choice::Arm(arm, arguments) => {
                    let rule = if *casing == Casing::Member { Rule::Let } else { Rule::Branch };
                    Ok(Redex::Substitution { rule, body: &arm.body, arguments })
                }
                Choice::Needs => Err(Failure::Stuck),
                Choice::NoMatch => Err(Failure::NoMatch),
            },
            Kind::Construct(..) | Kind::Print(..) => Err(Failure::Stuck),
            Kind::Binary(operator, lhs, rhs) => match (lhs.kind(), rhs.kind()) {
                (Kind::Nat(_), Kind::Nat(n)) if operator.is_division() && n.is_zero() => Err(Failure::DivisionByZero),
                (Kind::Nat(_), Kind::Nat(_)) => Ok(Redex::Operation { operator: *operator, lhs, rhs }),
                _ => Err(Failure::Stuck),
            },
            Kind::If(test, subject, yes, no) => {
                let holds = test.decide(subject.kind()).ok_or(Failure::Stuck)?;
                Ok(Redex::Branch { taken: if holds { yes } else { no } })
            }
            Kind::Global(item, _) => Ok(Redex::Name { item: *item }),
            Kind::Var(_) | Kind::Free(_) | Kind::Nat(_) | Kind::Bool(_) | Kind::Primitive(_) | Kind::Fun(..) => {
                Err(Failure::Stuck)
            }
        }
    }

    /// The rule, and what the term becomes.
    pub fn contract(self, program: &Program, budget: &Budget) -> Result<(Rule, Term), Failure> {
        Ok(match self {
            Redex::Substitution { rule, body, arguments } => {
                // One step can square a term's size.
                let copied =
                    |(argument, index): (&&Term, u32)| u64::from(body.occurrences(index)) * u64::from(argument.size());
                if arguments.iter().rev().zip(0..).map(copied).fold(0, u64::saturating_add) > LARGEST_TERM.into() {
                    return Err(Failure::TooLarge);
                }
                (rule, body.instantiate_all(&arguments.into_iter().cloned().collect::<Vec<_>>()))
            }
            Redex::Operation { operator, lhs, rhs } => {
                (Rule::Arithmetic, compute(operator, lhs.kind(), rhs.kind(), budget)?)
            }
            Redex::Primitive { primitive, operand } => {
                let (operator, rhs) = primitive.as_operator();
                (Rule::Arithmetic, compute(operator, operand.kind(), &Kind::Nat(rhs.into()), budget)?)
            }
            Redex::Branch { taken } => (Rule::Branch, taken.clone()),
            Redex::Name { item } => (Rule::Unfold, program.items[item as usize].term.clone()),
        })
    }
}

/// The `t` of `fun x. t x`, still under its binder.
fn eta_body(term: &Term) -> Option<&Term> {
    let Kind::Fun(_, body) = term.kind() else { return None };
    let Kind::App(function, argument) = body.kind() else { return None };
    (matches!(argument.kind(), Kind::Var(0)) && !function.mentions(0)).then_some(function)
}

/// Which rules are in force.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rules {
    Beta,
    BetaEta,
}

impl Rules {
    pub fn apply_to(self, term: &Term) -> bool {
        Redex::of(term).is_ok() || (self == Rules::BetaEta && eta_body(term).is_some())
    }

    /// The position of the redex that must go before the root can change: one that is under no λ and in no argument.
    pub fn head_redex(self, term: &Term) -> Option<u32> {
        if self.apply_to(term) {
            return Some(0);
        }
        inspected_parts(term).iter().find_map(|path| {
            let (part, start) = term.follow(path);
            Some(start + deep(|| Rules::Beta.head_redex(part))?)
        })
    }
}

/// The parts that must be values before a rule can apply at the root, each as the way to it.
fn inspected_parts(term: &Term) -> Vec<Vec<usize>> {
    match term.kind() {
        Kind::App(function, _) if matches!(function.kind(), Kind::Primitive(_)) => vec![vec![1]],
        Kind::App(..) | Kind::If(..) | Kind::Print(..) => vec![vec![0]],
        Kind::Binary(..) => vec![vec![0], vec![1]],
        Kind::Case(..) => Vec::from_iter(needed_path(term)),
        leaf!() | Kind::Fun(..) | Kind::Fix(..) | Kind::Let(..) | Kind::Construct(..) => Vec::new(),
    }
}

/// The free variable that keeps a term from being a redex or a value.
pub fn awaited_variable(term: &Term) -> Option<&Name> {
    if let Kind::Free(name) = term.kind() {
        return Some(name);
    }
    inspected_parts(term).iter().find_map(|path| deep(|| awaited_variable(term.follow(path).0)))
}

/// Contracts the redex at a position, and gives the whole term after that.
pub fn contract_at(program: &Program, term: &Term, position: u32, budget: &Budget) -> Result<(Rule, Term), Failure> {
    let (_, redex) = term.path_to(position);
    let (rule, reduct) = match eta_body(redex) {
        Some(function) => (Rule::Eta, function.shift(-1)),
        None => Redex::of(redex)?.contract(program, budget)?,
    };
    Ok((rule, term.replace_at(position, reduct)))
}
