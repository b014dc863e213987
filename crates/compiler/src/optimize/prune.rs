//! Removes dead code, and notes on each lambda how it is used. It walks backwards, so a dead use never counts.
//!
//! ```text
//! a = n * n                    c = 1 / n
//! b = a + 1              ⟹    0
//! c = 1 / n
//! 0
//! ```
//!
//! Only a statement that cannot fail or loop is dropped, so the division stays.

use crate::context::Context;
use crate::ir::{Atom, Block, Lambda, Op, Stmt, Table, Usage, Var, blockless};
use pcf_bytecode::FunctionKind;
use pcf_syntax::deep;

pub type Uses = Table<Use>;

#[derive(Clone, Copy, Default)]
pub struct Use {
    count: u32,
    /// How many of the uses call or force it.
    entered: u32,
    /// The fewest and the most arguments that one of those passes.
    fewest_arguments: u8,
    most_arguments: u8,
    /// For the last use seen, how many constructs around it may run more than once.
    repetition: u32,
}

impl Use {
    fn calls_with_at_least(self, arity: u8) -> bool {
        self.entered > 0 && self.most_arguments >= arity
    }

    fn only_calls_with(self, arity: u8) -> bool {
        let are_exact = self.entered == 0 || (self.fewest_arguments == arity && self.most_arguments == arity);
        self.entered == self.count && are_exact
    }
}

pub fn prune<'a>(cx: &Context<'a>, uses: &mut Uses, item: &Block<'a>) -> Block<'a> {
    Pruner { cx, uses, repetition: 0, kept: Vec::new() }.block(item, Level::Top).unwrap_or(*item)
}

/// Whether a statement always finishes without an error, so that skipping it changes nothing.
pub fn is_total(cx: &Context, stmt: &Stmt) -> bool {
    match stmt.op {
        Op::Alias | Op::Lambda(_) | Op::Construct(_) => true,
        Op::Binary(operator) => {
            cx.program.typed && (!operator.is_division() || matches!(stmt.args[1], Atom::Small(1..)))
        }
        _ => false,
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Level {
    /// Later items may use what is bound here.
    Top,
    Local,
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
    fn note_use(&mut self, atom: Atom) {
        let Atom::Var(var) = atom else { return };
        let used = self.uses.at(var);
        used.count = used.count.saturating_add(1);
        used.repetition = self.repetition;
    }

    /// A call, or with no arguments a force.
    fn note_entry(&mut self, callee: Atom, arguments: u8) {
        let Atom::Var(var) = callee else { return };
        let used = self.uses.at(var);
        used.fewest_arguments = if used.entered == 0 { arguments } else { used.fewest_arguments.min(arguments) };
        used.most_arguments = used.most_arguments.max(arguments);
        used.entered = used.entered.saturating_add(1);
    }

    fn block(&mut self, block: &Block<'a>, level: Level) -> Option<Block<'a>> {
        self.note_use(block.result);
        let mark = self.kept.len();
        let mut changed = false;
        for stmt in block.stmts.iter().rev() {
            let used = self.uses.take(stmt.var);
            if used.count == 0 && is_total(self.cx, stmt) {
                changed = true;
                continue;
            }
            if let Some(op) = self.op(stmt, used, level) {
                changed = true;
                self.kept.push(Stmt { op, ..*stmt });
            } else {
                self.kept.push(*stmt);
            }
            for atom in stmt.args {
                self.note_use(*atom);
            }
            if let (Op::Call | Op::Force, [arguments @ .., callee]) = (stmt.op, stmt.args) {
                self.note_entry(*callee, arguments.len() as u8);
            }
        }
        self.kept[mark..].reverse();
        let pruned = changed.then(|| self.cx.block(&self.kept[mark..], block.result));
        self.kept.truncate(mark);
        pruned
    }

    fn op(&mut self, stmt: &Stmt<'a>, used: Use, level: Level) -> Option<Op<'a>> {
        match stmt.op {
            Op::Lambda(lambda) => self.lambda(stmt.var, lambda, used, level),
            Op::Loop(params, body) => Some(Op::Loop(params, self.cx.arena.alloc(self.repeated(params, body)?))),
            Op::If(check, branches) => Some(Op::If(check, self.branches(branches)?)),
            Op::Try(params, blocks) => Some(Op::Try(params, self.branches(blocks)?)),
            blockless!() => None,
        }
    }

    fn branches(&mut self, [yes, no]: &[Block<'a>; 2]) -> Option<&'a [Block<'a>; 2]> {
        match (self.once(yes), self.once(no)) {
            (None, None) => None,
            (new_yes, new_no) => Some(self.cx.arena.alloc([new_yes.unwrap_or(*yes), new_no.unwrap_or(*no)])),
        }
    }

    /// A block that runs at most once each time its statement does.
    fn once(&mut self, body: &Block<'a>) -> Option<Block<'a>> {
        deep(|| self.block(body, Level::Local))
    }

    /// A block that may run many times.
    fn repeated(&mut self, params: &[Var], body: &Block<'a>) -> Option<Block<'a>> {
        self.repetition += 1;
        let body = self.once(body);
        self.repetition -= 1;
        for param in params {
            self.uses.set(*param, Use::default());
        }
        body
    }

    fn lambda(&mut self, own: Var, lambda: &Lambda<'a>, outside: Use, level: Level) -> Option<Op<'a>> {
        let is_shared = lambda.kind == FunctionKind::SharedThunk;
        let body = if is_shared { self.once(&lambda.body) } else { self.repeated(lambda.params, &lambda.body) };
        let inside = self.uses.take(own);
        let recursive = inside.count > 0;
        let arity = lambda.params.len() as u8;
        let is_top = level == Level::Top;
        // Only a shared thunk has work to lose by moving under a function.
        let may_move = outside.repetition == self.repetition || (outside.entered == 1 && !is_shared);
        let usage = Usage {
            movable: outside.count == 1 && may_move && !recursive && !is_top,
            called: is_top || outside.calls_with_at_least(arity) || inside.calls_with_at_least(arity),
            escapes: is_top || !outside.only_calls_with(arity) || !inside.only_calls_with(arity),
            ..lambda.usage
        };
        if body.is_none() && recursive == lambda.recursive && usage == lambda.usage {
            return None;
        }
        Some(self.cx.lambda(Lambda { body: body.unwrap_or(lambda.body), recursive, usage, ..*lambda }))
    }
}
