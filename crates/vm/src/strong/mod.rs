//! Strong reduction, after Grégoire and Leroy: run a term to a weak value, then go under its binder by applying it to
//! a fresh variable, which is a stuck value. Everything is done by the ordinary engines, by need.
//!
//! In the branches of a stuck test no `fix` is unfolded. Those branches are visited last, so that a thunk which they
//! share with the rest of the term has been evaluated in full by then.

mod compare;
mod normalize;
mod outline;
mod shared;

pub use compare::compare;
pub(crate) use normalize::complete;
pub use normalize::normalize;

use crate::info::{Shape, Stuck};
use crate::read_back::literal;
use crate::routines::Routine;
use crate::value::{Value, View};
use crate::{Cause, Fault, Machine, Roots};
use pcf_bytecode::{Constant, MAX_ARITY};
use pcf_syntax::{Arm, Constructor, Kind, Primitive, Term};

/// A parameter of a function of the module.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Parameter {
    function: u32,
    index: u8,
}

impl Parameter {
    /// The `index`th parameter that a closure still takes.
    fn of(machine: &Machine, mut closure: Value, mut index: u8) -> Parameter {
        while let View::Object(info, fields) = closure.view() {
            let Some(Routine::Curried { held }) = machine.code.routines.kind(info.id) else {
                return Parameter { function: info.id, index };
            };
            closure = fields[0];
            index += held as u8;
        }
        unreachable!("a closure is an object")
    }

    /// The parameter as one number, to label a variable with.
    fn to_label(self) -> u64 {
        u64::from(self.function) * MAX_ARITY as u64 + u64::from(self.index)
    }

    fn from_label(label: u64) -> Parameter {
        Parameter { function: (label / MAX_ARITY as u64) as u32, index: (label % MAX_ARITY as u64) as u8 }
    }

    fn name(self, machine: &Machine) -> &pcf_syntax::Name {
        &machine.code.module.functions[self.function as usize].parameters[usize::from(self.index)]
    }
}

/// The number of parameters, if the value is a function.
#[inline]
fn arity(value: Value) -> Option<u8> {
    match value.view() {
        View::Object(info, _) if info.shape == Shape::Function => Some(info.arity),
        _ => None,
    }
}

/// `succ`, `pred` or `iszero`, which are their own normal forms.
fn primitive(machine: &Machine, value: Value) -> Option<Primitive> {
    let View::Object(info, _) = value.view() else { return None };
    let origin = machine.code.module.functions.get(info.id as usize)?.origin.as_ref()?;
    if let Kind::Primitive(primitive) = origin.term.kind() { Some(*primitive) } else { None }
}

/// The term for a value that is its own normal form and has no parts.
fn leaf(machine: &Machine, value: Value) -> Result<Option<Term>, Cause> {
    match primitive(machine, value) {
        Some(primitive) => Ok(Some(Kind::Primitive(primitive).into())),
        None => literal(machine, value),
    }
}

/// Fresh variables that carry `labels`. `held` is kept good.
///
/// # Safety
/// The held values must be good.
unsafe fn variables(machine: &mut Machine, labels: &[u64], held: &mut [Value]) -> Result<[Value; MAX_ARITY], Fault> {
    let words = machine.code.data(Shape::Stuck(Stuck::Bound)).words as usize;
    // SAFETY: the caller's, and no call is under way.
    unsafe { machine.reserve(words * labels.len(), &Roots::idle(machine), held)? };
    let info = machine.code.data(Shape::Stuck(Stuck::Bound));
    let mut variables = [Value::ZERO; MAX_ARITY];
    for (variable, label) in variables.iter_mut().zip(labels) {
        *variable = machine.heap.allocate(info, &[Value::small(*label)]);
    }
    Ok(variables)
}

/// The `case` or `print` whose form a residual has, by the residual's first field.
fn template(machine: &Machine, number: Value) -> &Term {
    let Some(Constant::Template(term)) = machine.numbered(number) else { unreachable!("a residual has its template") };
    term
}

fn arms(template: &Term) -> &[Arm] {
    if let Kind::Case(_, _, arms) = template.kind() { arms } else { &[] }
}

fn fields<'h>(value: Value) -> &'h [Value] {
    if let View::Object(_, fields) = value.view() { fields } else { &[] }
}

/// Fresh variables for a pattern, with room after them for the tuples of both sides of a comparison.
///
/// # Safety
/// The held values must be good.
unsafe fn pattern_variables(machine: &mut Machine, labels: &[u64], held: &mut [Value]) -> Result<Vec<Value>, Fault> {
    let words = machine.code.data(Shape::Stuck(Stuck::Bound)).words as usize;
    // SAFETY: the caller's, and no call is under way.
    unsafe { machine.reserve((words + 2) * labels.len() + 2, &Roots::idle(machine), held)? };
    let info = machine.code.data(Shape::Stuck(Stuck::Bound));
    Ok(labels.iter().map(|label| machine.heap.allocate(info, &[Value::small(*label)])).collect())
}

/// What the function for an arm takes. The heap must have room.
fn arm_argument(machine: &mut Machine, variables: &[Value]) -> Value {
    match machine.code.info_of(&Constructor::tuple(variables.len())) {
        Some(tuple) if !variables.is_empty() => machine.heap.allocate(tuple, variables),
        _ => Value::ZERO,
    }
}

/// Going through one node of a normal form is a step, since a cyclic value unfolds without running any code.
#[inline(always)]
fn count_node(machine: &mut Machine) -> Result<(), Cause> {
    machine.meter.slice -= 1;
    if machine.meter.slice < 0 { machine.poll(machine.idle()) } else { Ok(()) }
}
