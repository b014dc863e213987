//! Local loops. A function's tail calls of itself become a loop. If it has no other recursion it can then be inlined,
//! and otherwise unrolling has fewer calls to copy it into. A parameter that every tail call passes on unchanged stays
//! outside the loop, so inlining specialises it.
//!
//! ```text
//! f = fun(k, n)                f = fun(k, n)
//!   ifz n then                   f.2 = loop(n.2) from (n)
//!     k                  ⟹        ifz n.2 then
//!   else                             k
//!     f(k, n - 1)                  else
//!                                    jump f.2(n.2 - 1)
//! ```
//!
//! A tail call needs nothing of the frame that makes it, so it may as well reuse it.

use crate::context::{Context, VarInfo, any_stmt, map_blocks, rewrite};
use crate::ir::{Atom, Block, Lambda, Op, Stmt, Var};
use pcf_syntax::deep;
use rustc_hash::FxHashMap;

pub fn introduce<'a>(cx: &mut Context<'a>, item: &Block<'a>) -> Option<Block<'a>> {
    let recursive = |stmt: &Stmt<'a>| stmt.function().filter(|lambda| lambda.recursive);
    if !any_stmt(item, |stmt| recursive(stmt).is_some()) {
        return None;
    }
    let mut mentions = Mentions::default();
    mentions.count(item);
    let mut changed = false;
    let looped = rewrite(cx, item, &mut |cx, stmt, out| {
        let new = recursive(&stmt).and_then(|lambda| as_loop(cx, &stmt, lambda, *mentions.own.get(&stmt.var)?));
        changed |= new.is_some();
        out.push(new.unwrap_or(stmt));
    });
    changed.then_some(looped)
}

#[derive(Default)]
struct Mentions {
    so_far: FxHashMap<Var, usize>,
    /// How often each function is mentioned inside itself.
    own: FxHashMap<Var, usize>,
}

impl Mentions {
    fn count(&mut self, block: &Block) {
        for stmt in block.stmts {
            for atom in stmt.args {
                self.note(*atom);
            }
            for inner in stmt.blocks() {
                deep(|| self.count(inner));
            }
            // Whatever has mentioned the variable by now is inside its own statement.
            if let Some(count) = self.so_far.get(&stmt.var) {
                self.own.insert(stmt.var, *count);
            }
        }
        self.note(block.result);
    }

    fn note(&mut self, atom: Atom) {
        if let Atom::Var(var) = atom {
            *self.so_far.entry(var).or_default() += 1;
        }
    }
}

fn as_loop<'a>(cx: &mut Context<'a>, stmt: &Stmt<'a>, lambda: &Lambda<'a>, mentions: usize) -> Option<Stmt<'a>> {
    let own_call = |tail: &Stmt<'a>| {
        let (callee, args) = tail.call()?;
        (callee == Atom::Var(stmt.var) && args.len() == lambda.params.len()).then_some(args)
    };
    let mut calls = Vec::new();
    map_tails(cx, &lambda.body, &mut |tail| {
        calls.extend(own_call(tail));
        *tail
    });
    if calls.is_empty() {
        return None;
    }
    let varies = |index: &usize| calls.iter().any(|args| args[*index] != Atom::Var(lambda.params[*index]));
    let varying: Vec<usize> = (0..lambda.params.len()).filter(varies).collect();

    let name = cx.var(VarInfo { evaluated: true, ..cx.info(stmt.var) });
    let body = map_tails(cx, &lambda.body, &mut |tail| match own_call(tail) {
        Some(args) => Stmt { op: Op::Jump(name), args: cx.atoms(varying.iter().map(|&index| args[index])), ..*tail },
        None => *tail,
    });
    let (loop_params, params) = cx.take_over(lambda.params, &varying);
    let starts = cx.atoms(varying.iter().map(|&index| Atom::Var(params[index])));
    let entry = Stmt { var: name, op: Op::Loop(loop_params, cx.arena.alloc(body)), args: starts, span: stmt.span };
    let body = cx.block(&[entry], Atom::Var(name));
    Some(Stmt { op: cx.lambda(Lambda { params, body, recursive: calls.len() < mentions, ..*lambda }), ..*stmt })
}

/// Replaces each statement in tail position, looking through tests and inner loops.
fn map_tails<'a>(cx: &Context<'a>, block: &Block<'a>, replace: &mut impl FnMut(&Stmt<'a>) -> Stmt<'a>) -> Block<'a> {
    let (before, Some(tail)) = block.split_tail() else { return *block };
    let tail = match tail.op {
        Op::If(..) | Op::Try(..) | Op::Loop(..) => map_blocks(cx.arena, tail, |inner| map_tails(cx, inner, replace)),
        _ => replace(tail),
    };
    cx.block(&[before, &[tail]].concat(), block.result)
}
