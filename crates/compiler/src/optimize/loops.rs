//! Local loops. A function that mentions itself only in tail calls becomes a plain function around a loop, which can
//! then be inlined. A parameter that every call passes on unchanged stays outside the loop, so inlining specialises it.

use crate::context::{Context, VarInfo, any_stmt, map_blocks, rewrite};
use crate::ir::{Atom, Block, Lambda, Op, Stmt, Var};
use pcf_syntax::deep;
use rustc_hash::FxHashMap;

pub fn introduce<'a>(cx: &mut Context<'a>, item: &Block<'a>) -> Option<Block<'a>> {
    let recursive = |stmt: &Stmt<'a>| stmt.function().filter(|lambda| lambda.recursive);
    if !any_stmt(item, |stmt| recursive(stmt).is_some()) {
        return None;
    }
    let mut mentions = FxHashMap::default();
    let mut changed = false;
    count_own_mentions(item, &mut mentions, &mut FxHashMap::default());
    let looped = rewrite(cx, item, &mut |cx, stmt, out| {
        let new = recursive(&stmt).and_then(|lambda| as_loop(cx, &stmt, lambda, *mentions.get(&stmt.var)?));
        changed |= new.is_some();
        out.push(new.unwrap_or(stmt));
    });
    changed.then_some(looped)
}

/// How often each function is mentioned inside itself. `so_far` counts every use seen up to now.
fn count_own_mentions(block: &Block, mentions: &mut FxHashMap<Var, usize>, so_far: &mut FxHashMap<Var, usize>) {
    for stmt in block.stmts {
        for var in stmt.args.iter().filter_map(|atom| atom.var()) {
            *so_far.entry(var).or_default() += 1;
        }
        for inner in stmt.blocks() {
            deep(|| count_own_mentions(inner, mentions, so_far));
        }
        mentions.extend(so_far.get(&stmt.var).map(|count| (stmt.var, *count)));
    }
    if let Some(var) = block.result.var() {
        *so_far.entry(var).or_default() += 1;
    }
}

fn as_loop<'a>(cx: &mut Context<'a>, stmt: &Stmt<'a>, lambda: &Lambda<'a>, mentions: usize) -> Option<Stmt<'a>> {
    let own_call = |tail: &Stmt<'a>| {
        tail.call()
            .filter(|(callee, args)| *callee == Atom::Var(stmt.var) && args.len() == lambda.params.len())
            .map(|(_, args)| args)
    };
    let mut calls = Vec::new();
    map_tails(cx, &lambda.body, &mut |tail| {
        calls.extend(own_call(tail));
        *tail
    });
    if calls.len() != mentions {
        return None;
    }
    let varying: Vec<usize> = (0..lambda.params.len())
        .filter(|&index| calls.iter().any(|args| args[index] != Atom::Var(lambda.params[index])))
        .collect();
    let name = cx.var(VarInfo { evaluated: true, ..cx.info(stmt.var) });
    let body = map_tails(cx, &lambda.body, &mut |tail| match own_call(tail) {
        Some(args) => Stmt { op: Op::Jump(name), args: cx.atoms(varying.iter().map(|&index| args[index])), ..*tail },
        None => *tail,
    });
    let params = cx.arena.alloc_slice_copy(lambda.params);
    for &index in &varying {
        params[index] = cx.twin(params[index]);
    }
    let op = Op::Loop(
        cx.arena.alloc_slice_fill_iter(varying.iter().map(|&index| lambda.params[index])),
        cx.arena.alloc(body),
    );
    let entry =
        Stmt { var: name, op, args: cx.atoms(varying.iter().map(|&index| Atom::Var(params[index]))), span: stmt.span };
    let body = cx.block(&[entry], Atom::Var(name));
    Some(Stmt { op: cx.lambda(Lambda { params, body, recursive: false, ..*lambda }), ..*stmt })
}

/// Replaces each statement in tail position, looking through tests and inner loops.
fn map_tails<'a>(cx: &Context<'a>, block: &Block<'a>, replace: &mut impl FnMut(&Stmt<'a>) -> Stmt<'a>) -> Block<'a> {
    let (before, Some(tail)) = block.split_tail() else { return *block };
    let tail = match tail.op {
        Op::If(..) | Op::Loop(..) => map_blocks(cx.arena, tail, |inner| map_tails(cx, inner, replace)),
        _ => replace(tail),
    };
    cx.block(&[before, &[tail]].concat(), block.result)
}
