//! Two ways to know that an entry is ⊥, though evaluating it never ends.

use crate::Failure;
use crate::evaluate::Witness;
use crate::value::{Cell, Content, Env, Thunk, Value};
use pcf_syntax::{Kind, Term, deep};

/// Whether a function's body calls the variable `own` with `arity` arguments whatever its input is. Then F(⊥) is ⊥.
pub fn always_recurs(body: &Term, own: u32, arity: usize) -> bool {
    let recurs = |part: &Term| deep(|| always_recurs(part, own, arity));
    let (head, arguments) = body.spine();
    match head.kind() {
        Kind::Var(index) => *index == own && arguments.len() == arity,
        Kind::Primitive(_) => arguments.into_iter().any(recurs),
        Kind::Binary(_, lhs, rhs) => recurs(lhs) || recurs(rhs),
        Kind::If(_, subject, yes, no) => recurs(subject) || (recurs(yes) && recurs(no)),
        _ => false,
    }
}

/// Ends an evaluation that needs one of its own open judgments: that has no finite derivation.
#[derive(Default)]
pub struct Circles {
    open: Vec<Thunk>,
}

/// How far inside closures two environments are compared.
const DEEPEST: u32 = 3;

impl Witness for Circles {
    fn begin(&mut self, env: &Env, term: &Term) -> Result<(), Failure> {
        const SHALLOWEST_SEARCH: usize = 64;
        // In a circle, every judgment comes again. So one is looked for, each time the height doubles.
        let height = self.open.len();
        if height >= SHALLOWEST_SEARCH && height.is_power_of_two() {
            let (sample, later) = self.open[height / 2..].split_first().expect("it is high enough");
            if later.iter().any(|other| is_same_thunk(sample, other, 0)) {
                return Err(Failure::NeedsItself);
            }
        }
        self.open.push(Thunk::new(term, env));
        Ok(())
    }

    fn end(&mut self, _: &Result<Value, Failure>) {
        self.open.pop();
    }
}

fn is_same_thunk(a: &Thunk, b: &Thunk, depth: u32) -> bool {
    let agree = |index| !a.term.mentions(index) || is_same_cell(a.env.lookup(index), b.env.lookup(index), depth + 1);
    a.term.id() == b.term.id() && depth <= DEEPEST && (0..a.term.reach()).all(agree)
}

fn is_same_cell(a: &Cell, b: &Cell, depth: u32) -> bool {
    match (a.get(), b.get()) {
        _ if a.id() == b.id() => true,
        (Content::Value(Value::Literal(a)), Content::Value(Value::Literal(b))) => a == b,
        (Content::Value(Value::Closure { function: a, .. }), Content::Value(Value::Closure { function: b, .. }))
        | (Content::Suspended(a) | Content::Shared(a), Content::Suspended(b) | Content::Shared(b)) => {
            is_same_thunk(&a, &b, depth)
        }
        _ => false,
    }
}
