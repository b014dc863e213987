//! What an engine asks of the machine when it cannot go on alone: memory, `print`, and the rules of normalisation.

use crate::heap::Nursery;
use crate::info::{Shape, Stuck};
use crate::machine::grow_stack;
use crate::read_back::literal;
use crate::value::{Value, View};
use crate::{Cause, Machine, Sort, StackUse};
use pcf_bytecode::{Constant, Rule};
use pcf_syntax::{Exhausted, Test};
use std::ops::Range;

/// The stack as an engine leaves it when it calls the run-time system.
pub struct Roots<'e> {
    pub(crate) stack: StackUse,
    /// `None` between calls.
    top: Option<&'e dyn Fn() -> *mut Value>,
}

impl<'e> Roots<'e> {
    /// # Safety
    /// `top` must answer with the end of the value stack, below which every word is a good value; and the engine
    /// must keep no other value across the call.
    pub unsafe fn new(stack: StackUse, top: &'e dyn Fn() -> *mut Value) -> Self {
        Roots { stack, top: Some(top) }
    }

    /// Between calls, when the stack is empty.
    pub(crate) fn idle(machine: &Machine) -> Roots<'static> {
        Roots { stack: machine.idle(), top: None }
    }
}

impl Cause {
    /// The fault for a value of the wrong sort.
    ///
    /// # Safety
    /// The value must be good.
    #[cold]
    pub unsafe fn mismatch(wanted: Sort, found: Value) -> Cause {
        Cause::Stuck { wanted, found: found.sort() }
    }
}

impl Machine {
    /// Where native code finds the nursery.
    pub fn nursery_address(&mut self) -> *mut Nursery {
        &raw mut self.heap.nursery
    }

    /// Where native code finds what is left of the slice.
    pub fn slice_address(&mut self) -> *mut i64 {
        &raw mut self.meter.slice
    }

    pub fn value_stack(&self) -> Range<*mut Value> {
        self.stack.start..self.stack.end()
    }

    /// Makes room on the value stack for frames that start up to `used` bytes in.
    ///
    /// # Safety
    /// The stack may move, so the engine must find its frame again.
    pub unsafe fn grow_value_stack(&mut self, used: usize) -> Result<(), Exhausted> {
        grow_stack(&mut self.stack, used + self.code.stack_reserve())
    }

    /// The update marker that stands for a thunk that nothing refers to any more.
    pub fn unwanted_marker(&self) -> Value {
        self.heap.unwanted
    }

    /// Notes that a thunk outside the nursery has been overwritten.
    ///
    /// # Safety
    /// `thunk` must be such a thunk.
    pub unsafe fn remember(&mut self, thunk: Value) {
        self.heap.remember(thunk.address());
    }

    /// Makes room for `words`, and keeps `held` good if that takes a collection.
    ///
    /// # Safety
    /// The held values must be good, and the roots this machine's.
    #[inline]
    pub unsafe fn reserve(&mut self, words: usize, roots: &Roots, held: &mut [Value]) -> Result<(), Cause> {
        // SAFETY: the caller's.
        if self.heap.has_room(words) { Ok(()) } else { unsafe { self.collect(words, 0, roots, held) } }
    }

    /// `extra` bytes are about to be needed outside the heap.
    ///
    /// # Safety
    /// As for `reserve`.
    #[cold]
    pub(crate) unsafe fn collect(
        &mut self,
        words: usize,
        extra: usize,
        roots: &Roots,
        held: &mut [Value],
    ) -> Result<(), Cause> {
        let top = roots.top.map_or(self.stack.start, |top| top());
        let (front, back) = self.roots.as_mut_slices();
        let other_side = std::slice::from_mut(&mut self.other_side);
        let outside = roots.stack.bytes + self.result_bytes + extra;
        // SAFETY: `Roots::new` vouches for the stack, and these are all the places where values are kept.
        unsafe {
            let stack = std::slice::from_raw_parts_mut(self.stack.start, top.offset_from_unsigned(self.stack.start));
            self.heap.collect(&mut [stack, front, back, other_side, held], words, outside)?;
        }
        // The stack's allowance has changed, and a collection can be long.
        self.poll(roots.stack)
    }

    /// # Safety
    /// As for `reserve`.
    pub(crate) unsafe fn stuck(&mut self, stuck: Stuck, fields: &mut [Value], roots: &Roots) -> Result<Value, Cause> {
        // SAFETY: the caller's.
        unsafe { self.reserve(1 + fields.len(), roots, fields)? };
        Ok(self.heap.allocate(self.code.data(Shape::Stuck(stuck)), fields))
    }

    /// # Safety
    /// The values must be good.
    pub unsafe fn print(&self, text: Value, number: Value) -> Result<Value, Cause> {
        let (Some(Constant::Text(text)), Sort::Number) = (self.numbered(text), number.sort()) else {
            return Err(Cause::Stuck { wanted: Sort::Number, found: number.sort() });
        };
        let Some(mut lines) = self.lines else { return Ok(number) };
        // SAFETY: `evaluate` sets it from a borrow that it keeps, and does not use, until it has unset it.
        let wants_more = literal(self, number)?.is_none_or(|term| unsafe { lines.as_mut() }(text, term));
        if wants_more { Ok(number) } else { Err(Cause::Stopped) }
    }

    /// The instruction `Reduce`; operands that the rule does not have are ignored.
    ///
    /// # Safety
    /// The operands must be good, and the roots this machine's.
    pub unsafe fn reduce(
        &mut self,
        rule: Rule,
        mut operands: [Value; Rule::MOST_OPERANDS],
        roots: &Roots,
    ) -> Result<Value, Cause> {
        let [first, second, third] = operands;
        let is_stuck = first.stuck().is_some();
        // SAFETY: the caller's.
        unsafe {
            match rule {
                Rule::Unfold if self.frozen => self.stuck(Stuck::Fix, &mut [first], roots),
                Rule::Unfold => Ok(second),
                Rule::Print => self.print(first, second),
                Rule::IsStuck => Ok(Value::boolean(is_stuck)),
                Rule::IsNumber => Ok(Value::boolean(match (first.view(), second.view()) {
                    (View::Big(found), View::Big(wanted)) => found == wanted,
                    _ => first == second,
                })),
                // No file has a template, so the other operands are the compiler's own.
                Rule::Residual if matches!(self.numbered(first), Some(Constant::Template(_))) => {
                    self.stuck(Stuck::Residual, &mut operands, roots)
                }
                Rule::Residual => Err(Cause::NoMatch),
                Rule::Compute(primitive) if is_stuck => self.stuck(Stuck::Primitive(primitive), &mut [first], roots),
                Rule::Compute(primitive) => {
                    let (operator, rhs) = primitive.as_operator();
                    self.arithmetic(operator, [first, Value::small(rhs.into())], roots)
                }
                Rule::Choose(test) if is_stuck => self.stuck(Stuck::If(test), &mut operands, roots),
                Rule::Choose(test) => {
                    let (wanted, for_then) = match test {
                        Test::Zero => (Sort::Number, Value::ZERO),
                        Test::True => (Sort::Boolean, Value::TRUE),
                    };
                    if first.sort() != wanted {
                        return Err(Cause::mismatch(wanted, first));
                    }
                    Ok(if first == for_then { second } else { third })
                }
            }
        }
    }
}
