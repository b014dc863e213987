//! Arithmetic on any two values. The engines handle small numbers themselves, and come here for big and stuck ones.

use crate::info::{Shape, Stuck};
use crate::value::{Value, View};
use crate::{Cause, Machine, Roots, Sort};
use pcf_syntax::{Exhausted, Grown, Kind, Natural, Operator, natural};
use std::borrow::Cow;

/// Work on long numbers costs a step for so many bytes of them.
const BYTES_PER_STEP: usize = 64;

impl Machine {
    /// `lhs operator rhs`
    ///
    /// # Safety
    /// The operands must be good, and the roots this machine's.
    pub unsafe fn arithmetic(
        &mut self,
        operator: Operator,
        mut operands: [Value; 2],
        roots: &Roots,
    ) -> Result<Value, Cause> {
        for operand in operands {
            if operand.sort() != Sort::Number && operand.stuck().is_none() {
                return Err(Cause::Stuck { wanted: Sort::Number, found: operand.sort() });
            }
        }
        // A branch that may never be taken must not fail the whole normal form.
        let is_deferred = self.frozen && operator.is_division() && operands[1] == Value::ZERO;
        let (steps, needed) = match operands.map(number) {
            [Ok(lhs), Ok(rhs)] if !is_deferred => {
                ((natural::bytes(&lhs) + natural::bytes(&rhs)) / BYTES_PER_STEP, operator.bytes_needed(&lhs, &rhs))
            }
            // SAFETY: the caller's.
            _ => return unsafe { self.stuck(Stuck::Binary(operator), &mut operands, roots) },
        };
        self.spend(steps as u64, roots.stack)?;
        // SAFETY: the caller's.
        unsafe { self.make_room_for_number(needed, roots, &mut operands)? };

        let [lhs, rhs] = operands.map(number);
        match operator.apply(&*lhs?, &*rhs?, &self.budget)? {
            Some(Kind::Nat(n)) => {
                Ok(Value::try_small(&n).unwrap_or_else(|| self.heap.allocate_big(self.code.data(Shape::Big), n)))
            }
            Some(Kind::Bool(holds)) => Ok(Value::boolean(holds)),
            _ => Err(Cause::DivisionByZero),
        }
    }

    /// Room on the heap for a number's object, and within the limit for `needed` bytes of digits.
    ///
    /// # Safety
    /// As for [`Machine::reserve`].
    unsafe fn make_room_for_number(&mut self, needed: usize, roots: &Roots, held: &mut [Value]) -> Result<(), Cause> {
        let words = self.code.data(Shape::Big).words as usize;
        if roots.stack.bytes + needed + self.heap.footprint() <= self.budget.memory {
            // SAFETY: the caller's.
            return unsafe { self.reserve(words, roots, held) };
        }
        // SAFETY: the caller's.
        match unsafe { self.collect(words, needed, roots, held) } {
            Err(Cause::Exhausted(Exhausted::Memory(_))) if needed > roots.stack.bytes => {
                Err(Exhausted::Memory(Grown::Numbers).into())
            }
            outcome => outcome,
        }
    }

    /// Decides a comparison for a jump, which cannot wait on a stuck term.
    ///
    /// # Safety
    /// The operands must be good.
    pub unsafe fn holds(&self, operator: Operator, operands: [Value; 2]) -> Result<bool, Cause> {
        let [lhs, rhs] = operands.map(number);
        Ok(matches!(operator.apply(&*lhs?, &*rhs?, &self.budget)?, Some(Kind::Bool(true))))
    }
}

fn number<'h>(value: Value) -> Result<Cow<'h, Natural>, Cause> {
    match value.view() {
        View::Small(n) => Ok(Cow::Owned(n.into())),
        View::Big(n) => Ok(Cow::Borrowed(n)),
        View::Bool(_) | View::Object(..) => Err(Cause::Stuck { wanted: Sort::Number, found: value.sort() }),
    }
}
