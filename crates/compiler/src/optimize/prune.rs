//! Removes dead code, and notes on each lambda how it is used. It walks backwards, so a dead use never counts.

use crate::context::Context;
use crate::ir::{Atom, Block, Lambda, Op, Stmt, Table, Usage, Var};
use pcf_bytecode::FunctionKind;
use pcf_syntax::deep;

pub type Uses = Table<Use>;

#[derive(Clone, Copy, Default)]
pub struct Use {
    count: u32,
    /// How many of the uses call or force it.
    entered: u32,
    /// The fewest and the most arguments that a call passes.
    arguments: Option<(u8, u8)>,
    /// For the last use seen, how many constructs around it may run more than once.
    repetition: u32,
}

pub fn prune<'a>(cx: &Context<'a>, uses: &mut Uses, item: &Block<'a>) -> Block<'a> {
    Pruner { cx, uses, repetition: 0, kept: Vec::new() }.block(item, true).unwrap_or(*item)
}

/// Whether a statement always finishes without an error, so that skipping it changes nothing.
pub fn is_total(cx: &Context, stmt: &Stmt) -> bool {
    match stmt.op {
        Op::Alias | Op::Lambda(_) => true,
        Op::Binary(operator) => {
            cx.program.typed && (!operator.is_division() || matches!(stmt.args[1], Atom::Small(1..)))
        }
        _ => false,
    }
}

/// Its methods give `None` for a node that stays as it is, so that a round which finds little allocates little.
struct Pruner<'a, 'c> {
    cx: &'c Context<'a>,
    uses: &'c mut Uses,
    repetition: u32,
    /// The statements of the blocks being walked, last first.
    kept: Vec<Stmt<'a>>,
}

impl<'a> Pruner<'a, '_> {
    fn note(&mut self, atom: Atom, entered_with: Option<u8>) {
        let Atom::Var(var) = atom else { return };
        let used = self.uses.at(var);
        used.count = used.count.saturating_add(1);
        used.repetition = self.repetition;
        if let Some(count) = entered_with {
            used.entered = used.entered.saturating_add(1);
            used.arguments =
                Some(used.arguments.map_or((count, count), |(fewest, most)| (fewest.min(count), most.max(count))));
        }
    }

    fn block(&mut self, block: &Block<'a>, is_top: bool) -> Option<Block<'a>> {
        self.note(block.result, None);
        let mark = self.kept.len();
        let mut changed = false;
        for stmt in block.stmts.iter().rev() {
            let used = self.uses.take(stmt.var);
            if used.count == 0 && is_total(self.cx, stmt) {
                changed = true;
                continue;
            }
            let op = self.op(stmt, used, is_top);
            changed |= op.is_some();
            self.kept.push(Stmt { op: op.unwrap_or(stmt.op), ..*stmt });
            for (index, atom) in stmt.args.iter().enumerate() {
                let is_entered = matches!(stmt.op, Op::Call | Op::Force) && index + 1 == stmt.args.len();
                self.note(*atom, is_entered.then_some(index as u8));
            }
        }
        self.kept[mark..].reverse();
        let pruned = changed.then(|| self.cx.block(&self.kept[mark..], block.result));
        self.kept.truncate(mark);
        pruned
    }

    fn op(&mut self, stmt: &Stmt<'a>, used: Use, is_top: bool) -> Option<Op<'a>> {
        match stmt.op {
            Op::Lambda(lambda) => self.lambda(stmt.var, lambda, used, is_top),
            Op::Loop(params, body) => Some(Op::Loop(params, self.cx.arena.alloc(self.body(params, body, true)?))),
            Op::If(check, old @ [yes, no]) => match [yes, no].map(|branch| self.body(&[], branch, false)) {
                [None, None] => None,
                new => Some(Op::If(check, self.cx.arena.alloc([0, 1].map(|side| new[side].unwrap_or(old[side]))))),
            },
            _ => None,
        }
    }

    fn body(&mut self, params: &[Var], body: &Block<'a>, repeats: bool) -> Option<Block<'a>> {
        self.repetition += u32::from(repeats);
        let body = deep(|| self.block(body, false));
        self.repetition -= u32::from(repeats);
        for param in params {
            self.uses.take(*param);
        }
        body
    }

    fn lambda(&mut self, own: Var, lambda: &Lambda<'a>, outside: Use, is_top: bool) -> Option<Op<'a>> {
        let is_shared = lambda.kind == FunctionKind::SharedThunk;
        let body = self.body(lambda.params, &lambda.body, !is_shared);
        let inside = self.uses.take(own);
        let arity = lambda.params.len() as u8;
        let recursive = inside.count > 0;
        let both = [outside, inside];
        // Only a shared thunk has work to lose by moving under a function. Later items may use a top-level lambda.
        let may_move = outside.repetition == self.repetition || (outside.entered == 1 && !is_shared);
        let usage = Usage {
            movable: outside.count == 1 && may_move && !recursive && !is_top,
            called: is_top || both.iter().any(|used| used.arguments.is_some_and(|(_, most)| most >= arity)),
            escapes: is_top
                || both.iter().any(|used| {
                    used.entered < used.count || used.arguments.is_some_and(|range| range != (arity, arity))
                }),
            ..lambda.usage
        };
        (body.is_some() || (recursive, usage) != (lambda.recursive, lambda.usage))
            .then(|| self.cx.lambda(Lambda { body: body.unwrap_or(lambda.body), recursive, usage, ..*lambda }))
    }
}
