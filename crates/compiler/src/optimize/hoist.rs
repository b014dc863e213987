//! Moves invariant arithmetic out of a loop.
//!
//! ```text
//! go = loop(a) from (1)        s = c * c
//!   …                          go = loop(a) from (1)
//!   s = c * c            ⟹      …
//!   … jump go(a + 1)             … jump go(a + 1)
//! ```
//!
//! The loop might not have reached the statement, so it must be unable to fail, and be one operation on numbers that
//! are there already. Its result is shared between rounds, which rules this out by name.

use super::prune::is_total;
use crate::context::{Context, any_stmt, map_blocks, rewrite};
use crate::ir::{Block, Op, Stmt, Var};

/// In statements. In a larger loop one operation hardly counts.
const LARGEST: u32 = 64;

pub fn hoist<'a>(cx: &mut Context<'a>, item: &Block<'a>) -> Option<Block<'a>> {
    if !any_stmt(item, |stmt| !invariants(cx, stmt).is_empty()) {
        return None;
    }
    Some(rewrite(cx, item, &mut |cx, stmt, out| {
        let moved = invariants(cx, &stmt);
        out.extend_from_slice(&moved);
        out.push(if moved.is_empty() { stmt } else { map_blocks(cx.arena, &stmt, |body| without(cx, body, &moved)) });
    }))
}

/// A value that is kept across a call has to be saved there, which costs more than computing it again.
fn invariants<'a>(cx: &Context<'a>, stmt: &Stmt<'a>) -> Vec<Stmt<'a>> {
    let Op::Loop(params, body) = stmt.op else { return Vec::new() };
    if body.size > LARGEST || any_stmt(body, |inner| matches!(inner.op, Op::Call | Op::Lambda(_))) {
        return Vec::new();
    }
    let mut bound = params.to_vec();
    body.each_stmt(&mut |inner| bound.extend([inner.var].iter().chain(inner.binds())));
    let mut found = Vec::new();
    repeated(body, stmt.var, &mut found);
    found.retain(|inner| {
        let varies = inner.args.iter().filter_map(|atom| atom.var()).any(|var| bound.contains(&var));
        matches!(inner.op, Op::Binary(operator) if !operator.is_comparison()) && is_total(cx, inner) && !varies
    });
    found
}

/// Collects the statements on the way to another round of the loop with this name.
fn repeated<'a>(block: &Block<'a>, name: Var, found: &mut Vec<Stmt<'a>>) {
    if any_stmt(block, |stmt| matches!(stmt.op, Op::Jump(target) if target == name)) {
        found.extend_from_slice(block.stmts);
        for inner in block.stmts.iter().flat_map(Stmt::blocks) {
            repeated(inner, name, found);
        }
    }
}

fn without<'a>(cx: &mut Context<'a>, body: &Block<'a>, moved: &[Stmt]) -> Block<'a> {
    rewrite(cx, body, &mut |_, stmt, out| {
        if moved.iter().all(|other| other.var != stmt.var) {
            out.push(stmt);
        }
    })
}
