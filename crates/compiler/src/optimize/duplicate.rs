//! Tail duplication: copies the end of a loop's round into the branches of a conditional that comes before it.
//!
//! ```text
//! j = i + 1                    if p then
//! n = if p then 1 else 0         jump go(i + 1, found + 1)
//! more = found + n       ⟹    else
//! jump go(j, more)               jump go(i + 1, found)
//! ```
//!
//! The branches no longer join, and what each gives can be folded into its copy.

use super::prune::is_total;
use super::renaming::Renaming;
use crate::context::{Context, any_stmt, map_blocks, mentions, rewrite};
use crate::ir::{Atom, Block, Op, Stmt};
use pcf_syntax::Operator;

/// The most statements in a copy.
const LONGEST_TAIL: usize = 4;
/// In statements. In a larger block one join hardly counts.
const LARGEST: u32 = 64;

pub fn duplicate<'a>(cx: &mut Context<'a>, item: &Block<'a>) -> Option<Block<'a>> {
    if !any_stmt(item, |stmt| stmt.blocks().iter().any(|block| Join::at_end_of(cx, block).is_some())) {
        return None;
    }
    Some(rewrite(cx, item, &mut |cx, stmt, out| {
        out.push(map_blocks(cx.arena, &stmt, |block| Join::at_end_of(cx, block).map_or(*block, |join| join.undo(cx))));
    }))
}

/// A block in three parts. The tail ends in a jump.
struct Join<'a> {
    before: Vec<Stmt<'a>>,
    conditional: &'a Stmt<'a>,
    tail: Vec<Stmt<'a>>,
}

impl<'a> Join<'a> {
    fn at_end_of(cx: &Context<'a>, block: &Block<'a>) -> Option<Join<'a>> {
        let (_, Some(jump @ Stmt { op: Op::Jump(_), .. })) = block.split_tail() else { return None };
        let at = block.stmts.iter().rposition(|stmt| !matches!(stmt.op, Op::Binary(_) | Op::Jump(_)))?;
        let conditional = &block.stmts[at];
        if !matches!(conditional.op, Op::If(..)) || block.size > LARGEST {
            return None;
        }
        // Arithmetic that only the jump needs goes with it, and is then computed straight into its slot.
        let goes_along = |stmt: &Stmt| {
            let is_only_for_jump = jump.args.contains(&Atom::Var(stmt.var)) && mentions(block, stmt.var) == 1;
            matches!(stmt.op, Op::Binary(_)) && is_total(cx, stmt) && is_only_for_jump
        };
        let (mut tail, before): (Vec<Stmt>, Vec<Stmt>) = block.stmts[..at].iter().copied().partition(goes_along);
        tail.extend_from_slice(&block.stmts[at + 1..]);
        (tail.len() <= LONGEST_TAIL).then_some(Join { before, conditional, tail })
    }

    fn undo(&self, cx: &mut Context<'a>) -> Block<'a> {
        self.branch_out(cx, &self.before, self.conditional)
    }

    /// These statements, and then a conditional with the tail in each branch.
    fn branch_out(&self, cx: &mut Context<'a>, stmts: &[Stmt<'a>], conditional: &Stmt<'a>) -> Block<'a> {
        let last = map_blocks(cx.arena, conditional, |branch| self.append_tail(cx, branch));
        let var = cx.twin(last.var);
        cx.block(&[stmts, &[Stmt { var, ..last }]].concat(), Atom::Var(var))
    }

    fn append_tail(&self, cx: &mut Context<'a>, branch: &Block<'a>) -> Block<'a> {
        match branch.split_tail() {
            (_, Some(Stmt { op: Op::Fail, .. })) => *branch,
            (stmts, Some(inner @ Stmt { op: Op::If(..), .. })) => self.branch_out(cx, stmts, inner),
            _ => {
                let mut copy = Vec::new();
                Renaming(vec![(self.conditional.var, branch.result)]).stmts(cx, &self.tail, &mut copy);
                let mut stmts = branch.stmts.to_vec();
                stmts.extend(copy.iter().map(|stmt| without_zero(cx, stmt)));
                cx.block(&stmts, Atom::Var(copy[copy.len() - 1].var))
            }
        }
    }
}

/// `n + 0` is `n`, if types say that it is a number. Anywhere but before a jump this could make a tail call, and so
/// turn a recursion that runs out of stack into one that never stops.
fn without_zero<'a>(cx: &Context<'a>, stmt: &Stmt<'a>) -> Stmt<'a> {
    match (stmt.op, stmt.args) {
        (Op::Binary(Operator::Add), [n, Atom::Small(0)] | [Atom::Small(0), n]) if cx.program.typed => {
            Stmt { op: Op::Alias, args: std::slice::from_ref(n), ..*stmt }
        }
        _ => *stmt,
    }
}
