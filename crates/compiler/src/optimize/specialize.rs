//! The static argument transformation. A recursion that calls a parameter, and always passes it on unchanged, takes it
//! once and recurs inside. The outer function can then be inlined, which gives each caller a copy that knows the
//! argument.
//!
//! ```text
//! map = fun(f, xs)                   map = fun(f, xs.2)
//!   … f(x) … map(f, rest) …    ⟹      map.2 = fun(xs)
//!                                        … f(x) … map.2(rest) …
//!                                      map.2(xs.2)
//! ```
//!
//! Every call sees the value, or the thunk, that it saw before. Where nothing is inlined, `lift` undoes this.

use crate::context::{Context, any_stmt, mentions, rewrite};
use crate::ir::{Atom, Block, Lambda, Op, Stmt, Usage, Var};
use pcf_syntax::Strategy;

/// In statements. A larger function would not be inlined.
const LARGEST: u32 = 48;

pub fn specialize<'a>(cx: &mut Context<'a>, item: &Block<'a>) -> Option<Block<'a>> {
    if !any_stmt(item, |stmt| varying_parameters(cx, stmt).is_some()) {
        return None;
    }
    Some(rewrite(cx, item, &mut |cx, stmt, out| match (stmt.function(), varying_parameters(cx, &stmt)) {
        (Some(lambda), Some(varying)) => out.push(nested(cx, &stmt, lambda, &varying)),
        _ => out.push(stmt),
    }))
}

/// By their positions, if some are functions that do not vary, and some others do.
fn varying_parameters(cx: &Context, stmt: &Stmt) -> Option<Vec<usize>> {
    let lambda = stmt.function().filter(|it| it.recursive && it.params.len() > 1 && it.body.size <= LARGEST)?;
    let mut own_calls = Vec::new();
    let mut callees = Vec::new();
    let mut forced = Vec::new();
    lambda.body.each_stmt(&mut |inner| match (inner.op, inner.call()) {
        (_, Some((callee, args))) if callee == Atom::Var(stmt.var) => own_calls.push(args),
        (_, Some((callee, _))) => callees.push(callee),
        (Op::Force, _) => forced.push((Atom::Var(inner.var), inner.args[0])),
        _ => {}
    });
    if mentions(&lambda.body, stmt.var) != own_calls.len()
        || own_calls.iter().any(|args| args.len() != lambda.params.len())
    {
        return None;
    }
    // By need, a thunk and its value are interchangeable.
    let stands_for = |atom: Atom, param: Atom| {
        atom == param || cx.options.strategy == Strategy::Need && forced.contains(&(atom, param))
    };
    let is_static_function = |index: &usize| {
        let param = Atom::Var(lambda.params[*index]);
        callees.iter().any(|callee| stands_for(*callee, param))
            && own_calls.iter().all(|args| stands_for(args[*index], param))
    };
    let varying: Vec<usize> = (0..lambda.params.len()).filter(|index| !is_static_function(index)).collect();
    (1..lambda.params.len()).contains(&varying.len()).then_some(varying)
}

fn nested<'a>(cx: &mut Context<'a>, stmt: &Stmt<'a>, lambda: &Lambda<'a>, varying: &[usize]) -> Stmt<'a> {
    let inner: Var = cx.twin(stmt.var);
    let call_of_inner =
        |cx: &Context<'a>, args: &[Atom]| cx.atoms(varying.iter().map(|&index| args[index]).chain([Atom::Var(inner)]));
    let body = rewrite(cx, &lambda.body, &mut |cx, one, out| match one.call() {
        Some((callee, args)) if callee == Atom::Var(stmt.var) => {
            out.push(Stmt { args: call_of_inner(cx, args), ..one })
        }
        _ => out.push(one),
    });
    let (inner_params, params) = cx.take_over(lambda.params, varying);
    let op = cx.lambda(Lambda { params: inner_params, body, usage: Usage::default(), ..*lambda });
    let mut stmts = vec![Stmt { var: inner, op, ..*stmt }];
    let call = call_of_inner(cx, cx.atoms(params.iter().copied().map(Atom::Var)));
    let result = cx.emit(&mut stmts, Op::Call, call, stmt.span);
    Stmt { op: cx.lambda(Lambda { params, body: cx.block(&stmts, result), recursive: false, ..*lambda }), ..*stmt }
}
