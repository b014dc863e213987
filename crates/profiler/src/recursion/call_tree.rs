//! The shape of each recursion, from the calls that the run made.
//!
//! A function is recursive if one of its calls belongs to another. A call by name belongs to its caller. A call of a
//! closure belongs to whoever made the closure, so `twice (fun y. twice succ y)` is no recursion of `twice`, and in
//! `perm n = rep n (fun u. perm (n - 1))` it is `perm` that branches, not `rep`.
//!
//! The exception is a closure that ties a knot, as those of `fix`, `Y` and `Z` do. Its call belongs to the caller.

use super::Shape;
use pcf_syntax::{Kind, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// A position in the list of calls. A call comes after its caller, and after the maker of its closure.
pub type CallId = u32;
/// The first call stands for whatever is outside every function.
pub const HOST: CallId = 0;

#[derive(Clone, Copy)]
pub struct Call {
    pub function: u32,
    /// For a call that a thunk makes, the call that made the thunk.
    pub caller: CallId,
    pub callee: Callee,
    /// The maker of the function itself, where the callee is a partial application of it.
    pub origin: CallId,
    /// The same for two calls if tail calls lead from one to the other.
    pub frame: u32,
}

#[derive(Clone, Copy)]
pub struct Callee {
    /// The same for closures of the same code and the same captures.
    pub closure: u64,
    /// `None` if the function was called by name.
    pub maker: Option<CallId>,
}

impl Callee {
    pub fn named(closure: u64) -> Callee {
        Callee { closure, maker: None }
    }
}

/// The shape of each function, given the terms of those that were called.
pub fn shapes(calls: &[Call], terms: &[Option<&Term>]) -> Vec<Shape> {
    let owners = owners(calls, terms);
    let mut shapes = vec![Shape::None; terms.len()];
    // For each function, its calls that the walk is inside, and whether each has had a recursive call yet.
    let mut open: Vec<Vec<(&Call, bool)>> = vec![Vec::new(); terms.len()];
    for visit in walk(&owners) {
        let (Visit::Enter(id) | Visit::Leave(id)) = visit;
        let call = &calls[id];
        let open = &mut open[call.function as usize];
        if let Visit::Leave(_) = visit {
            open.pop();
            continue;
        }
        if let Some((outer, has_recursed)) = open.last_mut() {
            let shape = match (*has_recursed, outer.frame == call.frame) {
                (true, _) => Shape::Tree,
                (false, true) => Shape::Tail,
                (false, false) => Shape::Linear,
            };
            shapes[call.function as usize] = shapes[call.function as usize].max(shape);
            *has_recursed = true;
        }
        open.push((call, false));
    }
    shapes
}

/// The call that each call belongs to.
fn owners(calls: &[Call], terms: &[Option<&Term>]) -> Vec<CallId> {
    let knots = knots(calls, terms);
    let applies_itself: Vec<bool> = terms.iter().map(|term| term.is_some_and(has_self_application)).collect();
    let is_combinator: Vec<bool> = terms
        .iter()
        .zip(&applies_itself)
        .map(|(term, applies)| *applies && term.is_some_and(is_only_variables))
        .collect();
    let function_of = |id: CallId| calls[id as usize].function;
    let owner = |call: &Call| {
        let Some(maker) = call.callee.maker else { return call.caller };
        let ties_knot = applies_itself[call.function as usize]
            || is_combinator[function_of(maker) as usize]
            || knots.contains(&(call.callee.closure, function_of(call.caller)));
        if ties_knot {
            call.caller
        } else if is_fix(terms[call.function as usize]) {
            maker
        } else {
            // `twice twice` makes partial applications of itself, but only because it was given itself.
            call.origin
        }
    };
    calls.iter().map(owner).collect()
}

/// The closures that are called from inside themselves, each with the function that calls it there. Unless it is a
/// `fix`, the outer call must be by that function too: `apply apply` meets itself only once.
fn knots(calls: &[Call], terms: &[Option<&Term>]) -> FxHashSet<(u64, u32)> {
    const ANY_FUNCTION: u32 = u32::MAX;
    let mut knots = FxHashSet::default();
    if calls.iter().all(|call| call.callee.maker.is_none()) {
        return knots;
    }
    let caller_of = |call: &Call| calls[call.caller as usize].function;
    // Calls that would tie a knot with each other share a counter: that of the first of them.
    let mut firsts = FxHashMap::with_capacity_and_hasher(calls.len(), Default::default());
    let counter_for = |(id, call): (CallId, &Call)| {
        let by = if is_fix(terms[call.function as usize]) { ANY_FUNCTION } else { caller_of(call) };
        *firsts.entry((call.callee.closure, by)).or_insert(id)
    };
    let counters: Vec<CallId> = (0..).zip(calls).map(counter_for).collect();
    let mut open = vec![0u32; calls.len()];
    for visit in walk(&calls.iter().map(|call| call.caller).collect::<Vec<_>>()) {
        let (Visit::Enter(id) | Visit::Leave(id)) = visit;
        let count = &mut open[counters[id] as usize];
        if let Visit::Leave(_) = visit {
            *count -= 1;
            continue;
        }
        if *count > 0 {
            knots.insert((calls[id].callee.closure, caller_of(&calls[id])));
        }
        *count += 1;
    }
    knots
}

fn is_fix(function: Option<&Term>) -> bool {
    function.is_some_and(|term| matches!(term.kind(), Kind::Fix(..)))
}

fn is_only_variables(function: &Term) -> bool {
    function.subterms().all(|part| matches!(part.kind(), Kind::Var(_) | Kind::App(..) | Kind::Fun(..)))
}

/// Whether a function applies one of its parameters to itself, as in `λx. f (x x)`. A combinator is small.
fn has_self_application(function: &Term) -> bool {
    const MOST_NODES: usize = 200;
    let mut body = function;
    let mut arity = 0;
    while let Kind::Fun(_, inner) = body.kind() {
        body = inner;
        arity += 1;
    }
    let mut pending = vec![(body, 0)];
    for _ in 0..MOST_NODES {
        let Some((term, binders)) = pending.pop() else { break };
        if let Kind::App(a, b) = term.kind()
            && let (Kind::Var(a), Kind::Var(b)) = (a.kind(), b.kind())
            && a == b
            && (binders..binders + arity).contains(a)
        {
            return true;
        }
        pending.extend(term.kind().children().map(|(child, more)| (child, binders + more)));
    }
    false
}

#[derive(Clone, Copy)]
enum Visit {
    Enter(usize),
    Leave(usize),
}

/// Depth first through the tree in which each call has this parent.
fn walk(parents: &[CallId]) -> impl Iterator<Item = Visit> + use<> {
    // The host is nobody's child, so it marks the end of a list.
    let mut first_child = vec![HOST; parents.len()];
    let mut next_sibling = vec![HOST; parents.len()];
    for (id, &parent) in parents.iter().enumerate().skip(1).rev() {
        next_sibling[id] = first_child[parent as usize];
        first_child[parent as usize] = id as CallId;
    }
    let mut pending = vec![Visit::Enter(HOST as usize)];
    std::iter::from_fn(move || {
        let visit = pending.pop()?;
        let next = match visit {
            Visit::Enter(id) => {
                pending.push(Visit::Leave(id));
                first_child[id]
            }
            Visit::Leave(id) => next_sibling[id],
        };
        if next != HOST {
            pending.push(Visit::Enter(next as usize));
        }
        Some(visit)
    })
}
