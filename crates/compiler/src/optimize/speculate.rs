//! Cheap eagerness, by need. A thunk of a little arithmetic is computed at once when its inputs turn out to be small,
//! evaluated numbers: then it can neither fail nor take long. Otherwise the thunk is made as before.
//!
//! ```text
//! t = lazy                     t = if small(n) then
//!   m = force n          ⟹      n + 1
//!   m + 1                      else
//!                                lazy …
//! ```

use super::renaming::Renaming;
use crate::context::{Context, any_stmt, rewrite};
use crate::ir::{Atom, Block, Check, Lambda, Op, Stmt, Var};
use pcf_bytecode::FunctionKind;

const MOST_STATEMENTS: usize = 8;

pub fn speculate<'a>(cx: &mut Context<'a>, item: &Block<'a>) -> Option<Block<'a>> {
    if !any_stmt(item, |stmt| cheap_thunk(stmt).is_some()) {
        return None;
    }
    // A top-level thunk stays static.
    let is_local = |stmt: &Stmt| item.stmts.iter().all(|top| top.var != stmt.var);
    Some(rewrite(cx, item, &mut |cx, stmt, out| match cheap_thunk(&stmt) {
        Some(thunk) if is_local(&stmt) => out.push(guarded(cx, &stmt, &thunk.body)),
        _ => out.push(stmt),
    }))
}

fn cheap_thunk<'a>(stmt: &Stmt<'a>) -> Option<&'a Lambda<'a>> {
    let Op::Lambda(thunk @ Lambda { kind: FunctionKind::SharedThunk, recursive: false, .. }) = stmt.op else {
        return None;
    };
    let (before, Some(tail)) = thunk.body.split_tail() else { return None };
    let is_safe = |stmt: &Stmt| match (stmt.op, stmt.args) {
        (Op::Force, [Atom::Var(input)]) => before.iter().all(|inner| inner.var != *input),
        (Op::Binary(operator), [Atom::Var(_) | Atom::Small(_), rhs @ (Atom::Var(_) | Atom::Small(_))]) => {
            // A Boolean could make a later statement stuck.
            let gives_a_usable_result = !operator.is_comparison() || stmt.var == tail.var;
            gives_a_usable_result && (!operator.is_division() || matches!(rhs, Atom::Small(1..)))
        }
        _ => false,
    };
    (thunk.body.stmts.len() <= MOST_STATEMENTS && thunk.body.stmts.iter().all(is_safe)).then_some(thunk)
}

/// `if small(inputs) then body else thunk`
fn guarded<'a>(cx: &mut Context<'a>, stmt: &Stmt<'a>, body: &Block<'a>) -> Stmt<'a> {
    let is_inner = |var: Var| body.stmts.iter().any(|inner| inner.var == var);
    let mut inputs = Vec::new();
    for atom in body.stmts.iter().flat_map(|inner| inner.args) {
        if atom.var().is_some_and(|var| !is_inner(var)) && !inputs.contains(atom) {
            inputs.push(*atom);
        }
    }
    // A small number is its own value.
    let (forces, sums): (Vec<Stmt>, Vec<Stmt>) = body.stmts.iter().partition(|inner| matches!(inner.op, Op::Force));
    let mut copy = Renaming(forces.iter().map(|force| (force.var, force.args[0])).collect());
    let eager = copy.block(cx, &sums, body.result);
    eager_if(cx, Check::AllSmall, &inputs, eager, stmt)
}

/// Gives a thunk's variable the result of `eager` if the check holds, and otherwise the thunk.
pub fn eager_if<'a>(
    cx: &mut Context<'a>,
    check: Check<'a>,
    args: &[Atom],
    eager: Block<'a>,
    thunk: &Stmt<'a>,
) -> Stmt<'a> {
    let var = cx.twin(thunk.var);
    let lazy = cx.block(&[Stmt { var, ..*thunk }], Atom::Var(var));
    Stmt { op: Op::If(check, cx.arena.alloc([eager, lazy])), args: cx.arena.alloc_slice_copy(args), ..*thunk }
}
