//! Cheap eagerness, by need. A thunk of a little arithmetic is computed at once when its inputs turn out to be small,
//! evaluated numbers: then it can neither fail nor take long. Otherwise the thunk is made as before.
//!
//! ```text
//! t = lazy                     t = if small(n) then
//!   m = force n          ⟹      n + 1
//!   m + 1                      else
//!                                lazy …
//! ```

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
    let mut copy = EagerCopy::default();
    for inner in body.stmts {
        let args: Vec<Atom> = inner.args.iter().map(|atom| copy.operand(*atom)).collect();
        // A small number is its own value.
        let value =
            if let Op::Force = inner.op { args[0] } else { cx.emit(&mut copy.stmts, inner.op, &args, inner.span) };
        copy.renamed.push((inner.var, value));
    }
    let result = copy.operand(body.result);
    let eager = cx.block(&copy.stmts, result);
    let thunk = cx.twin(stmt.var);
    let lazy = cx.block(&[Stmt { var: thunk, ..*stmt }], Atom::Var(thunk));
    Stmt { op: Op::If(Check::AllSmall, cx.arena.alloc([eager, lazy])), args: cx.atoms(copy.inputs), ..*stmt }
}

#[derive(Default)]
struct EagerCopy<'a> {
    stmts: Vec<Stmt<'a>>,
    /// What each variable of the thunk's body has become.
    renamed: Vec<(Var, Atom)>,
    /// The variables from outside it.
    inputs: Vec<Atom>,
}

impl EagerCopy<'_> {
    fn operand(&mut self, atom: Atom) -> Atom {
        let Atom::Var(var) = atom else { return atom };
        if let Some((_, new)) = self.renamed.iter().find(|(old, _)| *old == var) {
            return *new;
        }
        if !self.inputs.contains(&atom) {
            self.inputs.push(atom);
        }
        atom
    }
}
