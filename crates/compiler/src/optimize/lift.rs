//! Lambda lifting. A local function that is only ever called takes its free variables as further parameters. It then
//! needs no closure, and its calls are direct.
//!
//! ```text
//! g = fun(n)                   g = fun(n, k.2)
//!   … k … g(n - 1)       ⟹      … k.2 … g(n - 1, k.2)
//! g(9)                         g(9, k)
//! ```
//!
//! Every call is in sight and in the scope of `k`, so each can pass it.

use crate::context::{Context, any_stmt, map_blocks};
use crate::free::FreeVariables;
use crate::ir::{Atom, Block, Lambda, Op, Stmt, Table, Var};
use pcf_bytecode::MAX_ARITY;
use pcf_syntax::deep;

#[derive(Default)]
pub struct Lifter<'a> {
    free: FreeVariables<'a>,
    /// For a function that needs no closure, the variables that its calls pass instead.
    extras: Table<Option<&'a [Var]>>,
    /// Inside a lifted function, the parameter that stands for a free variable.
    stand_ins: Table<Option<Var>>,
}

impl<'a> Lifter<'a> {
    pub fn lift(&mut self, cx: &mut Context<'a>, item: &Block<'a>) -> Option<Block<'a>> {
        let has_candidate = any_stmt(item, |stmt| stmt.function().is_some_and(|lambda| !lambda.usage.escapes));
        if !has_candidate {
            return None;
        }
        // An item with too many captures is refused later, by closure conversion.
        self.free.analyze(cx.arena, item.stmts).ok()?;
        Some(self.block(cx, item))
    }

    fn atom(&self, atom: Atom) -> Atom {
        atom.var().and_then(|var| self.stand_ins.get(var)).map_or(atom, Atom::Var)
    }

    fn block(&mut self, cx: &mut Context<'a>, block: &Block<'a>) -> Block<'a> {
        let stmts: Vec<Stmt> = block.stmts.iter().map(|stmt| self.stmt(cx, stmt)).collect();
        cx.block(&stmts, self.atom(block.result))
    }

    fn stmt(&mut self, cx: &mut Context<'a>, stmt: &Stmt<'a>) -> Stmt<'a> {
        if let Some(lambda) = stmt.function()
            && let Some(extras) = self.extras_for(stmt.var, lambda)
        {
            return Stmt { op: self.lifted(cx, stmt.var, lambda, &extras), ..*stmt };
        }
        let mut args = stmt.args.to_vec();
        if let Some(extras) = stmt.call().and_then(|(callee, _)| self.extras.get(callee.var()?)) {
            let callee = args.pop();
            args.extend(extras.iter().copied().map(Atom::Var));
            args.extend(callee);
        }
        let stmt = Stmt { args: cx.atoms(args.into_iter().map(|atom| self.atom(atom))), ..*stmt };
        map_blocks(cx.arena, &stmt, |inner| self.block(cx, inner))
    }

    /// What a function's calls must pass, if it can do without a closure.
    fn extras_for(&self, own: Var, lambda: &Lambda) -> Option<Vec<Var>> {
        let mut extras = Vec::new();
        for var in self.free.of(own) {
            // To call a function that has been lifted takes what that one's calls pass.
            match self.extras.get(*var) {
                Some(its_extras) => extras.extend_from_slice(its_extras),
                None => extras.push(*var),
            }
        }
        extras.sort_unstable();
        extras.dedup();
        let can_take_them = !lambda.usage.escapes && lambda.params.len() + extras.len() <= MAX_ARITY;
        (extras.is_empty() || can_take_them).then_some(extras)
    }

    fn lifted(&mut self, cx: &mut Context<'a>, own: Var, lambda: &Lambda<'a>, extras: &[Var]) -> Op<'a> {
        self.extras.set(own, Some(cx.arena.alloc_slice_copy(extras)));
        let further = cx.twins(extras);
        let outer: Vec<Option<Var>> =
            extras.iter().zip(further).map(|(var, param)| self.stand_ins.at(*var).replace(*param)).collect();
        let body = deep(|| self.block(cx, &lambda.body));
        for (var, earlier) in extras.iter().zip(outer) {
            self.stand_ins.set(*var, earlier);
        }
        cx.lambda(Lambda { params: cx.arena.alloc_slice_copy(&[lambda.params, further].concat()), body, ..*lambda })
    }
}
