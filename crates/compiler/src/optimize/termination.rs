//! Sees that a recursion ends, in the plainest case: it has one call, which counts down to zero or up to a limit.
//!
//! ```text
//! f = fun(n)              g = fun(from, to)
//!   ifz n then …            if to < from then …
//!   else … f(n - 1) …       else … g(from + 1, to) …
//! ```

use crate::ir::{Atom, Block, Check, Lambda, Op, Stmt, Var};
use pcf_syntax::{Operator, Test};

/// What a test has shown: that one number is below another, or at most that.
#[derive(Clone, Copy)]
enum Order {
    Below(Atom, Atom),
    AtMost(Atom, Atom),
}

/// Whether `name`, which is bound to `lambda`, calls itself only finitely often before it returns. Calls inside the
/// lambdas that it makes are not part of that.
pub fn counts_to_an_end(name: Var, lambda: &Lambda) -> bool {
    let mut walk = Walk { name, params: lambda.params, sums: Vec::new(), known: Vec::new(), calls: Vec::new() };
    walk.block(&lambda.body);
    walk.calls == [true]
}

struct Walk<'a> {
    name: Var,
    params: &'a [Var],
    /// The arithmetic so far, and what the tests on the way here have shown.
    sums: Vec<&'a Stmt<'a>>,
    known: Vec<Order>,
    /// For each call of itself, whether it is a step towards the end.
    calls: Vec<bool>,
}

impl<'a> Walk<'a> {
    fn block(&mut self, block: &Block<'a>) {
        for stmt in block.stmts {
            match (stmt.op, stmt.call()) {
                (Op::Lambda(_), _) => {}
                (Op::Binary(_), _) => self.sums.push(stmt),
                (_, Some((callee, args))) if callee == Atom::Var(self.name) => self.calls.push(self.is_step(args)),
                _ => {
                    for (inner, shown) in stmt.blocks().iter().zip(self.shown_by(stmt)) {
                        let mark = self.known.len();
                        self.known.extend(shown);
                        pcf_syntax::deep(|| self.block(inner));
                        self.known.truncate(mark);
                    }
                }
            }
        }
    }

    fn sum(&self, atom: Atom) -> Option<(Operator, Atom, Atom)> {
        match self.sums.iter().rfind(|sum| Atom::Var(sum.var) == atom)? {
            Stmt { op: Op::Binary(operator), args: [lhs, rhs], .. } => Some((*operator, *lhs, *rhs)),
            _ => None,
        }
    }

    /// In each of a statement's blocks.
    fn shown_by(&self, stmt: &Stmt) -> [Option<Order>; 2] {
        use Order::{AtMost, Below};
        const ZERO: Atom = Atom::Small(0);
        let comparison = match stmt.op {
            Op::If(Check::Test(Test::Zero), _) => Some((Operator::Equal, stmt.args[0], ZERO)),
            Op::If(Check::Test(Test::True), _) => self.sum(stmt.args[0]),
            _ => None,
        };
        match comparison {
            Some((Operator::Equal, n, ZERO)) => [None, Some(Below(ZERO, n))],
            Some((Operator::Less, a, b) | (Operator::Greater, b, a)) => [Some(Below(a, b)), Some(AtMost(b, a))],
            Some((Operator::LessOrEqual, a, b) | (Operator::GreaterOrEqual, b, a)) => {
                [Some(AtMost(a, b)), Some(Below(b, a))]
            }
            _ => [None, None],
        }
    }

    fn is_step(&self, args: &[Atom]) -> bool {
        let passed = || self.params.iter().copied().map(Atom::Var).zip(args.iter().copied());
        let is_fixed = |limit: Atom| matches!(limit, Atom::Small(_)) || passed().any(|pair| pair == (limit, limit));
        passed().any(|(param, arg)| match self.sum(arg) {
            // Subtraction stops at zero, so there it is no step.
            Some((Operator::Subtract, from, Atom::Small(1..))) if from == param => self
                .known
                .iter()
                .any(|order| matches!(*order, Order::Below(_, n) | Order::AtMost(Atom::Small(1..), n) if n == param)),
            Some((Operator::Add, from, Atom::Small(1..))) if from == param => self
                .known
                .iter()
                .any(|&(Order::Below(n, limit) | Order::AtMost(n, limit))| n == param && is_fixed(limit)),
            _ => false,
        })
    }
}
