//! Tests a tree recursion's base cases before each call. Most of a tree is leaves, and those then cost no call.
//!
//! ```text
//! fib = fun(n)                  fib = fun(n)
//!   if n < 2 then n               if n < 2 then n
//!   else                    ⟹     else
//!     a = fib(n - 1)                m = n - 1
//!     …                             a = if m < 2 then m else fib(m)
//!                                   …
//! ```
//!
//! The copied tests are the first thing that the call would have done, and they only compute with its arguments. So if
//! one fails it fails at the same point, and nothing comes to be shared.

use super::renaming::Renaming;
use crate::context::{Context, any_stmt, map_blocks, mentions, rewrite};
use crate::ir::{Atom, Block, Check, Lambda, Op, Stmt, Var};

/// In statements: the function, and its test or its base case.
const LARGEST: u32 = 64;
const TINY: usize = 2;
const MOST_BASE_CASES: usize = 3;

pub fn peel<'a>(cx: &mut Context<'a>, item: &Block<'a>) -> Option<Block<'a>> {
    if !any_stmt(item, |stmt| Guard::of(stmt).is_some()) {
        return None;
    }
    Some(rewrite(cx, item, &mut |cx, stmt, out| match Guard::of(&stmt) {
        Some(guard) => {
            let body = guard.before_each_call(cx, &guard.lambda.body, Position::Tail);
            out.push(Stmt { op: cx.lambda(Lambda { body, ..*guard.lambda }), ..stmt });
        }
        None => out.push(stmt),
    }))
}

/// How a function begins.
struct Guard<'a> {
    function: Var,
    lambda: &'a Lambda<'a>,
    /// The lambda's parameters, but for those that a loop round its body takes over.
    params: Vec<Var>,
    /// Each is tried if the one before has failed.
    base_cases: Vec<BaseCase<'a>>,
}

/// `before; if check(test.args) then … else …`
struct BaseCase<'a> {
    before: &'a [Stmt<'a>],
    test: &'a Stmt<'a>,
    check: Check<'a>,
    /// Which of the two branches it is.
    branch: usize,
}

impl<'a> BaseCase<'a> {
    fn at_start_of(block: &Block<'a>) -> Option<BaseCase<'a>> {
        let (before, Some(test)) = block.split_tail() else { return None };
        let Op::If(check @ (Check::Test(_) | Check::Is(_, [])), branches) = test.op else { return None };
        let branch = branches.iter().position(|branch| is_tiny(branch.stmts))?;
        is_tiny(before).then_some(BaseCase { before, test, check, branch })
    }

    fn next(&self) -> Option<BaseCase<'a>> {
        BaseCase::at_start_of(&self.test.blocks()[1 - self.branch])
    }

    fn looks_at(&self, var: Var) -> bool {
        self.before.iter().chain([self.test]).any(|stmt| stmt.args.contains(&Atom::Var(var)))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    Tail,
    Inner,
}

fn is_tiny(stmts: &[Stmt]) -> bool {
    stmts.len() <= TINY && stmts.iter().all(|stmt| matches!(stmt.op, Op::Binary(_) | Op::Construct(_)))
}

fn calls(stmt: &Stmt, function: Var) -> bool {
    stmt.call().is_some_and(|(callee, _)| callee == Atom::Var(function))
}

/// The most calls of a function on one way through a block.
fn most_calls(block: &Block, function: Var) -> usize {
    let of = |stmt: &Stmt| match stmt.op {
        Op::Lambda(_) => 0,
        _ if calls(stmt, function) => 1,
        _ => stmt.blocks().iter().map(|inner| most_calls(inner, function)).max().unwrap_or(0),
    };
    block.stmts.iter().map(of).sum()
}

/// The block that a function starts with, and the variables that have its arguments there.
fn first_round<'a>(lambda: &'a Lambda<'a>) -> (Vec<Var>, &'a Block<'a>) {
    if let Some(Stmt { op: Op::Loop(vars, body), args: starts, .. }) = lambda.body.only() {
        let inside =
            |param: &Var| starts.iter().position(|start| *start == Atom::Var(*param)).map_or(*param, |at| vars[at]);
        let params: Vec<Var> = lambda.params.iter().map(inside).collect();
        let are_spent = starts.iter().filter_map(|start| start.var()).all(|start| mentions(body, start) == 0);
        if are_spent && vars.iter().all(|var| params.contains(var)) {
            return (params, body);
        }
    }
    (lambda.params.to_vec(), &lambda.body)
}

impl<'a> Guard<'a> {
    fn of(stmt: &Stmt<'a>) -> Option<Guard<'a>> {
        let lambda = stmt.function().filter(|lambda| lambda.recursive && lambda.body.size <= LARGEST)?;
        let (params, body) = first_round(lambda);
        let base_cases: Vec<BaseCase> =
            std::iter::successors(BaseCase::at_start_of(body), BaseCase::next).take(MOST_BASE_CASES).collect();
        let is_worth_it = !base_cases.is_empty() && most_calls(&lambda.body, stmt.var) > 1;
        is_worth_it.then_some(Guard { function: stmt.var, lambda, params, base_cases })
    }

    /// A tail call is a loop, and cheap already. A lambda is left small.
    fn before_each_call(&self, cx: &mut Context<'a>, block: &Block<'a>, position: Position) -> Block<'a> {
        let mut out = Vec::new();
        let (before, tail) = block.split_tail();
        let inner_stmts = before.iter().map(|stmt| (stmt, Position::Inner));
        for (stmt, position) in inner_stmts.chain(tail.map(|tail| (tail, position))) {
            match stmt.op {
                Op::Lambda(_) => out.push(*stmt),
                _ if position == Position::Inner && self.is_own_call(stmt) => {
                    let mut copy = Renaming(self.params.iter().copied().zip(stmt.args.iter().copied()).collect());
                    self.guard(cx, stmt, &self.base_cases, &mut copy, &mut out);
                }
                _ => out.push(map_blocks(cx.arena, stmt, |inner| self.before_each_call(cx, inner, position))),
            }
        }
        cx.block(&out, block.result)
    }

    fn is_own_call(&self, stmt: &Stmt) -> bool {
        calls(stmt, self.function) && stmt.args.len() == self.params.len() + 1
    }

    /// Appends `call` to `out`, inside the tests of those base cases that it may meet.
    fn guard(
        &self,
        cx: &mut Context<'a>,
        call: &Stmt<'a>,
        base_cases: &[BaseCase<'a>],
        copy: &mut Renaming,
        out: &mut Vec<Stmt<'a>>,
    ) {
        let [case, later @ ..] = base_cases else { return out.push(*call) };
        // A call that passes on all that is tested, as `ack m (n - 1)` does `m`, will fail the test as this one has.
        if !copy.0.iter().any(|(old, new)| *new != Atom::Var(*old) && case.looks_at(*old)) {
            return self.guard(cx, call, later, copy, out);
        }
        copy.stmts(cx, case.before, out);
        let args = cx.atoms(case.test.args.iter().map(|atom| copy.atom(*atom)));
        let result = cx.twin(call.var);
        let mut otherwise = Vec::new();
        self.guard(cx, &Stmt { var: result, ..*call }, later, copy, &mut otherwise);
        let mut branches = [cx.block(&otherwise, Atom::Var(result)); 2];
        let base = &case.test.blocks()[case.branch];
        branches[case.branch] = copy.block(cx, base.stmts, base.result);
        let op = Op::If(case.check, cx.arena.alloc(branches));
        out.push(Stmt { var: call.var, op, args, span: case.test.span });
    }
}
