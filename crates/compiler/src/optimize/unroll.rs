//! Which recursions are worth a copy of themselves. `simplify` makes it.

use super::simplify::SMALL;
use crate::context::{any_stmt, mentions};
use crate::ir::{Atom, Lambda, Op, Stmt};

/// In statements. A function with only one call to put the copy in may be as large as any that is inlined.
const LARGEST: u32 = 16;

pub type Wanted = fn(&Stmt) -> bool;

fn small_recursion<'a>(stmt: &Stmt<'a>) -> Option<&'a Lambda<'a>> {
    let lambda = stmt.function().filter(|lambda| lambda.recursive)?;
    let size = lambda.body.size;
    (size <= LARGEST || (size <= SMALL && mentions(&lambda.body, stmt.var) == 1)).then_some(lambda)
}

/// A copy halves its calls.
pub fn is_first_order(stmt: &Stmt) -> bool {
    small_recursion(stmt).is_some_and(|lambda| !any_stmt(&lambda.body, |inner| matches!(inner.op, Op::Lambda(_))))
}

/// It passes itself a function that it has made, such as a continuation. A copy knows that one, and can inline it.
pub fn passes_a_lambda(stmt: &Stmt) -> bool {
    let Some(lambda) = small_recursion(stmt) else { return false };
    let mut made = Vec::new();
    lambda.body.each_stmt(&mut |inner| made.extend(inner.function().map(|_| Atom::Var(inner.var))));
    any_stmt(&lambda.body, |inner| {
        inner
            .call()
            .is_some_and(|(callee, args)| callee == Atom::Var(stmt.var) && args.iter().any(|arg| made.contains(arg)))
    })
}
