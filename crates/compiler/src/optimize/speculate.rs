//! Cheap eagerness, by need. A thunk of a little arithmetic is computed at once when its inputs turn out to be small,
//! evaluated numbers: then it can neither fail nor take long. Otherwise the thunk is made as before.

use crate::context::{Context, any_stmt, rewrite};
use crate::ir::{Atom, Block, Check, Lambda, Op, Stmt, Var};
use pcf_bytecode::FunctionKind;

const MOST_STATEMENTS: usize = 8;

pub fn speculate<'a>(cx: &mut Context<'a>, item: &Block<'a>) -> Option<Block<'a>> {
    // A top-level thunk stays static.
    let is_local = |stmt: &Stmt| item.stmts.iter().all(|top| top.var != stmt.var);
    any_stmt(item, |stmt| cheap_thunk(stmt).is_some()).then(|| {
        rewrite(cx, item, &mut |cx, stmt, out| {
            out.push(
                cheap_thunk(&stmt).filter(|_| is_local(&stmt)).map_or(stmt, |thunk| guarded(cx, &stmt, &thunk.body)),
            );
        })
    })
}

fn cheap_thunk<'a>(stmt: &Stmt<'a>) -> Option<&'a Lambda<'a>> {
    let Op::Lambda(thunk @ Lambda { kind: FunctionKind::SharedThunk, recursive: false, .. }) = stmt.op else {
        return None;
    };
    let (before, tail) = thunk.body.split_tail();
    let is_safe = |stmt: &Stmt, is_last: bool| match (stmt.op, stmt.args) {
        (Op::Force, [Atom::Var(thunk)]) => before.iter().all(|inner| inner.var != *thunk),
        (Op::Binary(operator), [Atom::Var(_) | Atom::Small(_), rhs @ (Atom::Var(_) | Atom::Small(_))]) => {
            (is_last || !operator.is_comparison()) && (!operator.is_division() || matches!(rhs, Atom::Small(1..)))
        }
        _ => false,
    };
    (before.len() < MOST_STATEMENTS && is_safe(tail?, true) && before.iter().all(|stmt| is_safe(stmt, false)))
        .then_some(thunk)
}

/// `if small(inputs) then body else thunk`
fn guarded<'a>(cx: &mut Context<'a>, stmt: &Stmt<'a>, body: &Block<'a>) -> Stmt<'a> {
    let mut renamed: Vec<(Var, Atom)> = Vec::new();
    let mut inputs = Vec::new();
    let mut eager = Vec::new();
    for inner in body.stmts {
        let mut operand = |atom: &Atom| match renamed.iter().find(|(old, _)| Atom::Var(*old) == *atom) {
            Some((_, new)) => *new,
            None => {
                inputs.extend(atom.var().map(Atom::Var).filter(|input| !inputs.contains(input)));
                *atom
            }
        };
        let args: Vec<Atom> = inner.args.iter().map(&mut operand).collect();
        let value = if let Op::Force = inner.op { args[0] } else { cx.emit(&mut eager, inner.op, &args, inner.span) };
        renamed.push((inner.var, value));
    }
    let thunk = cx.twin(stmt.var);
    let branches =
        [cx.block(&eager, renamed[renamed.len() - 1].1), cx.block(&[Stmt { var: thunk, ..*stmt }], Atom::Var(thunk))];
    Stmt { op: Op::If(Check::AllSmall, cx.arena.alloc(branches)), args: cx.atoms(inputs), ..*stmt }
}
