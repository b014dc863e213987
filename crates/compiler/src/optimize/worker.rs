//! Uses strictness. A thunk that is sure to be forced is evaluated on the spot. A strict function becomes a worker
//! that takes values, and a wrapper that forces them; inlining the wrapper then removes its callers' thunks.
//!
//! ```text
//! f = fun(n)                   worker = fun(n)
//!   m = force n                  n + n
//!   m + m                ⟹    f = fun(n)
//!                                m = force n
//!                                worker(m)
//! ```
//!
//! The thunk would have been forced anyway, so only the order of the work changes.

use super::strictness::Strictness;
use crate::context::{Context, any_stmt, map_blocks, rewrite};
use crate::ir::{Atom, Block, Lambda, Op, Stmt, Usage, Var};

/// Splitting renames a recursive function's body, so nested ones are split only within this many passes over the item.
const MOST_PASSES: u32 = 8;

pub fn exploit<'a>(cx: &mut Context<'a>, strictness: &Strictness, item: &Block<'a>) -> Option<Block<'a>> {
    let is_strict = |stmt: &Stmt| match stmt.op {
        Op::Lambda(Lambda { params: [], .. }) => strictness.is_strict(stmt.var),
        Op::Lambda(lambda) => {
            !lambda.usage.is_wrapper && lambda.params.iter().any(|param| strictness.is_strict(*param))
        }
        Op::Loop(params, _) => params.iter().any(|param| strictness.is_strict(*param)),
        _ => false,
    };
    let mut allowance = item.size.saturating_mul(MOST_PASSES);
    if !any_stmt(item, is_strict) {
        return None;
    }
    Some(rewrite(cx, item, &mut |cx, stmt, out| match stmt.op {
        Op::Lambda(thunk @ Lambda { params: [], .. }) if is_strict(&stmt) => {
            out.extend_from_slice(thunk.body.stmts);
            out.push(Stmt { op: Op::Alias, args: cx.atoms([thunk.body.result]), ..stmt });
        }
        Op::Lambda(lambda) if is_strict(&stmt) => {
            if lambda.usage.called && lambda.body.size <= allowance {
                allowance -= lambda.body.size;
                split(cx, strictness, &stmt, lambda, out);
            } else {
                out.push(force_on_entry(cx, strictness, &stmt, lambda));
            }
        }
        Op::Loop(..) => force_arguments(cx, strictness, stmt.var, stmt, out),
        Op::Jump(name) => force_arguments(cx, strictness, name, stmt, out),
        _ => out.push(stmt),
    }))
}

/// A loop needs no wrapper: every way into it is at hand, and can pass values for its strict parameters.
fn force_arguments<'a>(
    cx: &mut Context<'a>,
    strictness: &Strictness,
    name: Var,
    stmt: Stmt<'a>,
    out: &mut Vec<Stmt<'a>>,
) {
    let mut args = stmt.args.to_vec();
    for (arg, param) in args.iter_mut().zip(strictness.parameters(name)) {
        if strictness.is_strict(*param) {
            *arg = cx.emit(out, Op::Force, &[*arg], stmt.span);
            cx.set_evaluated(*param, true);
        }
    }
    out.push(Stmt { args: cx.atoms(args), ..stmt });
}

/// A function that only unknown callers reach can still force its parameters first, for its closures' sake.
fn force_on_entry<'a>(cx: &mut Context<'a>, strictness: &Strictness, stmt: &Stmt<'a>, lambda: &Lambda<'a>) -> Stmt<'a> {
    let mut stmts = Vec::new();
    for param in lambda.params.iter().filter(|param| strictness.is_strict(**param)) {
        cx.emit(&mut stmts, Op::Force, &[Atom::Var(*param)], stmt.span);
    }
    stmts.extend_from_slice(lambda.body.stmts);
    Stmt { op: cx.lambda(Lambda { body: cx.block(&stmts, lambda.body.result), ..*lambda }), ..*stmt }
}

/// `f = fun x. body` becomes `w = fun x. (f' = wrapper of w; body[f'/f]); f = wrapper of w`.
fn split<'a>(
    cx: &mut Context<'a>,
    strictness: &Strictness,
    stmt: &Stmt<'a>,
    lambda: &Lambda<'a>,
    out: &mut Vec<Stmt<'a>>,
) {
    let worker = cx.twin(stmt.var);
    let inner = cx.twin(stmt.var);
    let [inside, outside] =
        [inner, stmt.var].map(|var| Stmt { var, op: wrapper(cx, strictness, worker, stmt, lambda), ..*stmt });
    for param in lambda.params.iter().filter(|param| strictness.is_strict(**param)) {
        cx.set_evaluated(*param, true);
    }
    let mut body = lambda.body;
    if lambda.recursive {
        body = rename(cx, &body, stmt.var, inner);
        body = cx.block(&[&[inside], body.stmts].concat(), body.result);
    }
    out.extend([Stmt { var: worker, op: cx.lambda(Lambda { body, ..*lambda }), ..*stmt }, outside]);
}

fn wrapper<'a>(
    cx: &mut Context<'a>,
    strictness: &Strictness,
    worker: Var,
    stmt: &Stmt<'a>,
    lambda: &Lambda<'a>,
) -> Op<'a> {
    let params = cx.twins(lambda.params);
    let mut body = Vec::new();
    let mut call = Vec::new();
    for (old, new) in lambda.params.iter().zip(params) {
        let arg = Atom::Var(*new);
        call.push(if strictness.is_strict(*old) { cx.emit(&mut body, Op::Force, &[arg], stmt.span) } else { arg });
    }
    call.push(Atom::Var(worker));
    let result = cx.emit(&mut body, Op::Call, &call, stmt.span);
    let usage = Usage { is_wrapper: true, ..Usage::default() };
    cx.lambda(Lambda { params, body: cx.block(&body, result), recursive: false, usage, ..*lambda })
}

fn rename<'a>(cx: &Context<'a>, block: &Block<'a>, from: Var, to: Var) -> Block<'a> {
    let atom = |atom: &Atom| if *atom == Atom::Var(from) { Atom::Var(to) } else { *atom };
    let stmt = |stmt: &Stmt<'a>| {
        map_blocks(cx.arena, &Stmt { args: cx.atoms(stmt.args.iter().map(atom)), ..*stmt }, |inner| {
            rename(cx, inner, from, to)
        })
    };
    cx.block(&block.stmts.iter().map(stmt).collect::<Vec<_>>(), atom(&block.result))
}
