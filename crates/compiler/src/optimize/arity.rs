//! Arity raising. A function that only picks which function to return takes that one's parameters too, so that
//! `f n s` is one call. Likewise `(if c then f else g) x` passes `x` in each branch, where the callee may be known.
//!
//! ```text
//! f = fun(n)                   f = fun(n, s)
//!   ifz n then                   ifz n then
//!     fun(s) s           ⟹        s
//!   else                         else
//!     fun(s) n                     n
//! ```
//!
//! `f n` alone now does its work at each later call, so that work must be cheap, and by value unable to fail.

use super::prune::is_total;
use crate::context::{Context, any_stmt, map_blocks, rewrite};
use crate::ir::{Atom, Block, Lambda, Op, Stmt, Var};
use pcf_bytecode::{FunctionKind, MAX_ARITY};
use pcf_syntax::{Operator, Span, Strategy};
use rustc_hash::FxHashMap;

/// The most statements before the returned function that a call may come to repeat.
const CHEAP: u32 = 24;
/// The most statements in a shared thunk whose sharing is not worth keeping.
const CHEAP_THUNK: u32 = 4;

pub fn raise<'a>(cx: &mut Context<'a>, item: &Block<'a>) -> Option<Block<'a>> {
    let returns_lambda = |stmt: &Stmt<'a>| {
        stmt.blocks().iter().any(|block| block.split_tail().1.is_some_and(|tail| tail.function().is_some()))
    };
    if !any_stmt(item, returns_lambda) {
        return None;
    }
    let mut uses: FxHashMap<Var, u32> = FxHashMap::default();
    item.each_use(&mut |var| *uses.entry(var).or_default() += 1);
    let mut changed = false;
    let raised = rewrite(cx, item, &mut |cx, stmt, out| {
        let new = raise_function(cx, &stmt).or_else(|| call_in_branches(cx, &stmt, &uses, out));
        changed |= new.is_some();
        out.push(new.unwrap_or(stmt));
    });
    changed.then_some(raised)
}

fn raise_function<'a>(cx: &mut Context<'a>, stmt: &Stmt<'a>) -> Option<Stmt<'a>> {
    let lambda = stmt.function().filter(|lambda| !lambda.usage.is_wrapper)?;
    let mut allowance = CHEAP;
    let returned = returned_parameters(cx, &lambda.body, &mut allowance)?;
    let room = MAX_ARITY - lambda.params.len();
    let further = cx.twins(&returned[..returned.len().min(room)]);
    if further.is_empty() {
        return None;
    }
    let args: Vec<Atom> = further.iter().copied().map(Atom::Var).collect();
    let body = call_at_leaves(cx, &lambda.body, &args, stmt.span, 0);
    let params = cx.arena.alloc_slice_copy(&[lambda.params, further].concat());
    Some(Stmt { op: cx.lambda(Lambda { params, body, ..*lambda }), ..*stmt })
}

/// The shortest parameter list among the functions a block returns, if every path cheaply reaches one.
fn returned_parameters<'a>(cx: &Context<'a>, block: &Block<'a>, allowance: &mut u32) -> Option<&'a [Var]> {
    let (before, tail) = block.split_tail();
    *allowance = allowance.checked_sub(block.stmts.len() as u32)?;
    if !before.iter().all(|stmt| is_cheap(cx, stmt)) {
        return None;
    }
    match tail?.op {
        // By value `f n` must still fail where it did, so the test has to be one that cannot.
        Op::If(_, [yes, no]) if cx.program.typed || cx.options.strategy != Strategy::Value => {
            let yes = returned_parameters(cx, yes, allowance)?;
            let no = returned_parameters(cx, no, allowance)?;
            Some(if no.len() < yes.len() { no } else { yes })
        }
        _ => tail?.function().map(|lambda| lambda.params),
    }
}

/// Whether a statement may run at each later call instead of once.
///
/// A lazy program evaluates a function only to call it, or to print it, which uses plain code. So there a statement
/// may be put off even if it can fail.
fn is_cheap(cx: &Context, stmt: &Stmt) -> bool {
    let is_lazy = cx.options.strategy != Strategy::Value;
    match stmt.op {
        Op::Force => is_lazy,
        Op::Binary(operator) => {
            let is_light = operator.is_comparison() || matches!(operator, Operator::Add | Operator::Subtract);
            (is_light || matches!(stmt.args[1], Atom::Small(_))) && (is_lazy || is_total(cx, stmt))
        }
        Op::Lambda(Lambda { kind: FunctionKind::SharedThunk, body, .. }) => {
            body.size <= CHEAP_THUNK && body.stmts.iter().all(|inner| is_cheap(cx, inner))
        }
        Op::Lambda(_) => true,
        _ => false,
    }
}

fn call_in_branches<'a>(
    cx: &mut Context<'a>,
    stmt: &Stmt<'a>,
    uses: &FxHashMap<Var, u32>,
    out: &mut Vec<Stmt<'a>>,
) -> Option<Stmt<'a>> {
    let (callee, args) = stmt.call()?;
    let test = out.last()?;
    let picks_the_callee = matches!(test.op, Op::If(..)) && Atom::Var(test.var) == callee;
    if !picks_the_callee || uses.get(&test.var) != Some(&1) {
        return None;
    }
    let test = map_blocks(cx.arena, test, |branch| call_at_leaves(cx, branch, args, stmt.span, 0));
    out.pop();
    Some(Stmt { var: stmt.var, ..test })
}

/// The block with its result applied to `args`, as deep in its tests as is worth the copies.
fn call_at_leaves<'a>(cx: &mut Context<'a>, block: &Block<'a>, args: &[Atom], span: Span, depth: u32) -> Block<'a> {
    let (before, tail) = block.split_tail();
    if let Some(test @ Stmt { op: Op::If(..), .. }) = tail
        && depth < CHEAP
    {
        let test = map_blocks(cx.arena, test, |branch| call_at_leaves(cx, branch, args, span, depth + 1));
        return cx.block(&[before, &[test]].concat(), block.result);
    }
    let mut stmts = block.stmts.to_vec();
    let result = cx.emit(&mut stmts, Op::Call, &[args, &[block.result]].concat(), span);
    cx.block(&stmts, result)
}
