//! Strictness at run time, by need. Where the callee is not known, its closure is asked whether it would force an
//! argument straight away. If so, the argument is evaluated without a thunk, an update or the callee's frame.
//!
//! ```text
//! t = lazy                     t = if strict(f, 1 of 1) then
//!   g(x)                 ⟹      g(x)
//! f(t)                         else
//!                                lazy …
//!                              f(t)
//! ```
//!
//! As in `worker`, the thunk would have been forced anyway, so only the order of the work changes.

use super::renaming::Renaming;
use super::simplify::Facts;
use super::speculate::eager_if;
use crate::context::{Context, any_stmt, rewrite};
use crate::ir::{Atom, Block, Check, Lambda, Op, Stmt};
use pcf_bytecode::FunctionKind;

/// The most in a thunk, whose code is then there twice.
const MOST_STATEMENTS: usize = 6;

pub fn ask<'a>(cx: &mut Context<'a>, facts: &Facts<'a>, item: &Block<'a>) -> Option<Block<'a>> {
    if !any_stmt(item, |stmt| unknown_call(facts, stmt).is_some()) {
        return None;
    }
    let mut changed = false;
    let asking = rewrite(cx, item, &mut |cx, stmt, out| {
        if let Some((callee, args)) = unknown_call(facts, &stmt) {
            // Nothing but allocation may come between a thunk and the call.
            let is_passed_over = |made: &&mut Stmt| matches!(made.op, Op::Lambda(_)) && Atom::Var(made.var) != callee;
            for made in out.iter_mut().rev().take_while(is_passed_over) {
                let position = args.iter().position(|arg| *arg == Atom::Var(made.var));
                if let (Some(position), Some(body)) = (position, short_body(made)) {
                    let check = Check::Strict { count: args.len() as u8, position: position as u8 };
                    let eager = Renaming::default().block(cx, body.stmts, body.result);
                    *made = eager_if(cx, check, &[callee], eager, made);
                    changed = true;
                }
            }
        }
        out.push(stmt);
    });
    changed.then_some(asking)
}

fn unknown_call<'a>(facts: &Facts, stmt: &Stmt<'a>) -> Option<(Atom, &'a [Atom])> {
    stmt.call().filter(|(callee, _)| facts.function(*callee).is_none())
}

/// That of a shared thunk which runs straight through, and makes a call. Mere arithmetic is for `speculate`.
fn short_body<'a>(stmt: &Stmt<'a>) -> Option<&'a Block<'a>> {
    let Op::Lambda(Lambda { kind: FunctionKind::SharedThunk, recursive: false, body, .. }) = stmt.op else {
        return None;
    };
    let is_simple = |inner: &Stmt| matches!(inner.op, Op::Force | Op::Call | Op::Binary(_) | Op::Construct(_));
    let calls = body.stmts.iter().any(|inner| matches!(inner.op, Op::Call));
    (calls && body.stmts.len() <= MOST_STATEMENTS && body.stmts.iter().all(is_simple)).then_some(body)
}
