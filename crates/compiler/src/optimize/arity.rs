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
//! `f n` alone now does its work at each later call, so that work must be cheap, and by value unable to fail. It may
//! include `f (n - 1)`, which becomes a partial application and so does nothing; by value, only if that is sure to end.

use super::prune::is_total;
use super::simplify::Facts;
use super::termination::counts_to_an_end;
use crate::context::{Context, any_stmt, map_blocks, rewrite};
use crate::ir::{Atom, Block, Lambda, Op, Stmt, Var};
use pcf_bytecode::{FunctionKind, MAX_ARITY};
use pcf_syntax::{Operator, Span, Strategy};
use rustc_hash::FxHashMap;

/// The most statements before the returned function that a call may come to repeat.
const CHEAP: u32 = 24;
/// The most statements in a shared thunk whose sharing is not worth keeping.
const CHEAP_THUNK: u32 = 8;

pub fn raise<'a>(cx: &mut Context<'a>, facts: &Facts<'a>, item: &Block<'a>) -> Option<Block<'a>> {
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
        let new = raise_function(cx, facts, &stmt).or_else(|| call_in_branches(cx, &stmt, &uses, out));
        changed |= new.is_some();
        out.push(new.unwrap_or(stmt));
    });
    changed.then_some(raised)
}

fn raise_function<'a>(cx: &mut Context<'a>, facts: &Facts<'a>, stmt: &Stmt<'a>) -> Option<Stmt<'a>> {
    let lambda = stmt.function().filter(|lambda| !lambda.usage.is_wrapper)?;
    let mut candidate = Candidate { cx, facts, name: stmt.var, lambda, allowance: CHEAP };
    let returned = candidate.returned_parameters(&lambda.body)?;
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

/// A function whose arity might be raised.
struct Candidate<'a, 'c> {
    cx: &'c Context<'a>,
    facts: &'c Facts<'a>,
    name: Var,
    lambda: &'a Lambda<'a>,
    /// The statements that may still be repeated.
    allowance: u32,
}

impl<'a> Candidate<'a, '_> {
    /// The shortest parameter list among the functions a block returns, if every path cheaply reaches one.
    fn returned_parameters(&mut self, block: &Block<'a>) -> Option<&'a [Var]> {
        let (before, tail) = block.split_tail();
        self.allowance = self.allowance.checked_sub(block.stmts.len() as u32)?;
        if !before.iter().all(|stmt| self.is_cheap(stmt)) {
            return None;
        }
        let returned = match tail {
            // By value `f n` must still fail where it did, so the test has to be one that cannot.
            Some(Stmt { op: Op::If(_, [yes, no]), .. }) if self.cx.program.typed || self.is_lazy() => {
                let yes = self.returned_parameters(yes)?;
                let no = self.returned_parameters(no)?;
                return Some(if no.len() < yes.len() { no } else { yes });
            }
            Some(stmt) => stmt.function(),
            None => self.facts.function(block.result),
        };
        returned.map(|lambda| lambda.params)
    }

    fn is_lazy(&self) -> bool {
        self.cx.options.strategy != Strategy::Value
    }

    /// Whether a statement may run at each later call instead of once.
    ///
    /// A lazy program evaluates a function only to call it, or to print it, which uses plain code. So there a
    /// statement may be put off even if it can fail.
    fn is_cheap(&self, stmt: &Stmt) -> bool {
        let arity = self.lambda.params.len();
        let is_own_call = |(callee, args): (Atom, &[Atom])| callee == Atom::Var(self.name) && args.len() == arity;
        match stmt.op {
            Op::Force => self.is_lazy(),
            Op::Call if stmt.call().is_some_and(is_own_call) => {
                self.is_lazy() || counts_to_an_end(self.name, self.lambda)
            }
            Op::Binary(operator) => {
                let is_light = operator.is_comparison() || matches!(operator, Operator::Add | Operator::Subtract);
                (is_light || matches!(stmt.args[1], Atom::Small(_))) && (self.is_lazy() || is_total(self.cx, stmt))
            }
            Op::Lambda(Lambda { kind: FunctionKind::SharedThunk, body, .. }) => {
                body.size <= CHEAP_THUNK && body.stmts.iter().all(|inner| self.is_cheap(inner))
            }
            Op::Lambda(_) => true,
            _ => false,
        }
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
