//! Strong reduction, after Grégoire and Leroy: run a term to a weak value, then go under its binder by applying it to
//! a fresh variable, which is a stuck value. Everything is done by the ordinary engines, by need.
//!
//! In the branches of a stuck test no `fix` is unfolded. Those branches are visited last, so that a thunk which they
//! share with the rest of the term has been evaluated in full by then.

mod compare;
mod normalize;
mod outline;

pub use compare::{Difference, compare};
pub use normalize::normalize;

use crate::routines::Routine;
use crate::value::{Shape, Stuck, Value, View};
use crate::{Fault, Machine, Roots};
use pcf_bytecode::MAX_ARITY;
use pcf_syntax::{Kind, Primitive};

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
            index = index + held as u8;
        }
        unreachable!("a closure is an object")
    }

    fn name(self, machine: &Machine) -> &pcf_syntax::Name {
        &machine.code.module.functions[self.function as usize].parameters[usize::from(self.index)]
    }
}

/// The number of parameters, if the value is a function.
#[inline]
fn arity(value: Value) -> Option<u8> {
    if let View::Object(info, _) = value.view() {
        Some(info.arity).filter(|_| info.shape == Shape::Function)
    } else {
        None
    }
}

/// `succ`, `pred` or `iszero`, which are their own normal forms.
fn primitive(machine: &Machine, value: Value) -> Option<Primitive> {
    let View::Object(info, _) = value.view() else { return None };
    let origin = machine.code.module.functions.get(info.id as usize)?.origin.as_ref()?;
    if let Kind::Primitive(primitive) = origin.term.kind() { Some(*primitive) } else { None }
}

/// Fresh variables that carry `labels`. `held` is kept good.
fn variables(machine: &mut Machine, labels: &[u64], held: &mut [Value]) -> Result<[Value; MAX_ARITY], Fault> {
    machine.reserve(2 * labels.len(), &Roots::IDLE, held)?;
    let mut variables = [Value::ZERO; MAX_ARITY];
    let info = machine.code.data(Shape::Stuck(Stuck::Bound));
    for (variable, label) in variables.iter_mut().zip(labels) {
        *variable = machine.heap.allocate(info, &[Value::small(*label)]);
    }
    Ok(variables)
}

/// The label of a variable made by [`variables`].
fn label(fields: &[Value]) -> u64 {
    if let View::Small(label) = fields[0].view() { label } else { unreachable!("a variable holds its label") }
}
