//! What each instruction does.

use super::slow::Paused;
use super::{Flow, Over, Registers};
use crate::value::{Info, SMALL_MASK, SMALL_SHIFT, Value, View};
use crate::{Machine, Observer, Sort, Transfer};
use pcf_bytecode::{Instruction as I, Slot};
use pcf_syntax::Operator;

#[inline(always)]
fn small(value: u32) -> Value {
    Value::small(value.into())
}

// These work on tagged words, and give `None` where the result is not a small number.
const ADD: fn(u64, u64) -> Option<u64> = u64::checked_add;
const SUBTRACT: fn(u64, u64) -> Option<u64> = |a, b| Some(a.saturating_sub(b));
const MULTIPLY: fn(u64, u64) -> Option<u64> = |a, b| a.checked_mul(b >> SMALL_SHIFT);
const DIVIDE: fn(u64, u64) -> Option<u64> = |a, b| a.checked_div(b).map(|quotient| quotient << SMALL_SHIFT);
const REMAINDER: fn(u64, u64) -> Option<u64> = u64::checked_rem;

impl<O: Observer> Registers<'_, O> {
    /// Runs the instruction at `pc`, whose opcode is `OPCODE`. Knowing that leaves one arm of the `match`.
    #[inline(always)]
    pub(super) unsafe fn execute<const OPCODE: u8>(&mut self) -> Flow {
        let instruction = &(*self.pc).instruction;
        std::hint::assert_unchecked(instruction.opcode() == OPCODE);
        match *instruction {
            I::Move { dst, src } => self.store(dst, self.get(src)),
            I::MovePair { dst, first, second } => {
                let (first, second) = (self.get(first), self.get(second));
                // Volatile keeps the two apart: a vector load of words just stored singly would stall.
                self.fp.add(dst as usize + 1).write_volatile(second);
                self.store(dst, first)
            }
            I::Number { dst, value } => self.store(dst, small(value)),
            I::Constant { dst, index } => self.store(dst, *self.machine.constants.get_unchecked(index as usize)),
            I::Closure { dst, captures, .. } => self.closure(dst, captures),

            I::Add { dst, lhs, rhs } => self.compute(dst, lhs, self.get(rhs), ADD),
            I::Subtract { dst, lhs, rhs } => self.compute(dst, lhs, self.get(rhs), SUBTRACT),
            I::Multiply { dst, lhs, rhs } => self.compute(dst, lhs, self.get(rhs), MULTIPLY),
            I::Divide { dst, lhs, rhs } => self.compute(dst, lhs, self.get(rhs), DIVIDE),
            I::Remainder { dst, lhs, rhs } => self.compute(dst, lhs, self.get(rhs), REMAINDER),
            I::AddSmall { dst, lhs, value } => self.compute(dst, lhs, small(value), ADD),
            I::SubtractSmall { dst, lhs, value } => self.compute(dst, lhs, small(value), SUBTRACT),
            I::MultiplySmall { dst, lhs, value } => self.compute(dst, lhs, small(value), MULTIPLY),
            I::DivideSmall { dst, lhs, value } => self.compute(dst, lhs, small(value), DIVIDE),
            I::RemainderSmall { dst, lhs, value } => self.compute(dst, lhs, small(value), REMAINDER),
            I::ShiftRight { bits, dst, lhs } => {
                self.compute(dst, lhs, Value::ZERO, |a, _| Some(a.wrapping_shr(bits.into()) & !SMALL_MASK))
            }
            I::LowBits { bits, dst, lhs } => {
                self.compute(dst, lhs, Value::ZERO, |a, _| Some(a & (small(1).bits().wrapping_shl(bits.into()) - 1)))
            }
            I::Compare { operator, dst, lhs, rhs } => {
                self.compute(dst, lhs, self.get(rhs), |a, b| Some(Value::boolean(relates(operator, a, b)).bits()))
            }

            I::Jump { .. } => self.jump_if(true),
            I::Loop { .. } => {
                self.count_step()?;
                self.jump_if(true)?;
                self.entered(0, Transfer::Loop)
            }
            I::JumpIfFalse { test, .. } => match self.get(test) {
                found @ (Value::FALSE | Value::TRUE) => self.jump_if(found == Value::FALSE),
                found => self.fail(Machine::mismatch(Sort::Boolean, found)),
            },
            I::JumpIfNonzero { test, .. } => self.compare(test, Operator::NotEqual, Value::ZERO),
            I::JumpIfLess { lhs, rhs, .. } => self.compare(lhs, Operator::Less, self.get(rhs)),
            I::JumpIfAtLeast { lhs, rhs, .. } => self.compare(lhs, Operator::GreaterOrEqual, self.get(rhs)),
            I::JumpIfEqual { lhs, rhs, .. } => self.compare(lhs, Operator::Equal, self.get(rhs)),
            I::JumpIfUnequal { lhs, rhs, .. } => self.compare(lhs, Operator::NotEqual, self.get(rhs)),
            I::JumpIfLessSmall { lhs, value, .. } => self.compare(lhs, Operator::Less, small(value)),
            I::JumpIfAtLeastSmall { lhs, value, .. } => self.compare(lhs, Operator::GreaterOrEqual, small(value)),
            I::JumpIfEqualSmall { lhs, value, .. } => self.compare(lhs, Operator::Equal, small(value)),
            I::JumpIfUnequalSmall { lhs, value, .. } => self.compare(lhs, Operator::NotEqual, small(value)),
            I::JumpUnlessSmall { test, .. } => self.jump_if(!self.get(test).is_small()),

            I::Call { base, .. } => self.call(Some(base)),
            I::TailCall { .. } => self.call(None),
            I::Apply { count, base, callee } => self.apply(self.get(callee), count, Some(base)),
            I::TailApply { count, callee } => self.apply(self.get(callee), count, None),
            I::Force { base, src } => self.force(src, Some(base)),
            I::TailForce { src } => self.force(src, None),
            I::Return { src } => {
                self.observe(|observer, step| observer.leave(src, step));
                self.pop(self.get(src))
            }

            I::Reduce { .. } => self.in_general(),
            I::Update {} => {
                let (marker, value) = (self.get(0), self.get(1));
                self.machine.heap.overwrite(marker, self.code.evaluated, value);
                self.pop(value)
            }
            I::Halt {} => Err(Over),
        }
    }

    #[inline(always)]
    unsafe fn closure(&mut self, dst: Slot, captures: u32) -> Flow {
        let info = &*(*self.pc).target.cast::<Info>();
        let words = info.words as usize;
        if !self.machine.heap.has_room(words) {
            self.outside(|paused, machine| paused.reserve(machine, words))?;
        }
        let (object, list) = (self.machine.heap.nursery.next, self.code.lists.as_ptr().add(captures as usize));
        self.machine.heap.nursery.next = object.add(words);
        *object = Value::header(info);
        (0..info.fields as usize).for_each(|field| object.add(field + 1).write_volatile(self.get(*list.add(field))));
        if let Some(stamp) = self.observer.stamp(info.id, 8 * info.words).filter(|_| self.machine.stamped) {
            *object.add(words - 1) = Value::from_bits(stamp);
        }
        self.store(dst, Value::pointing(object, info.tag.into()))
    }

    #[inline(always)]
    unsafe fn compute(
        &mut self,
        dst: Slot,
        lhs: Slot,
        rhs: Value,
        operation: impl FnOnce(u64, u64) -> Option<u64>,
    ) -> Flow {
        let (a, b) = (self.get(lhs).bits(), rhs.bits());
        if (a | b) & SMALL_MASK == 0
            && let Some(bits) = operation(a, b)
        {
            return self.store(dst, Value::from_bits(bits));
        }
        self.in_general()?;
        // The result is read back from the instruction, so that the fast path keeps nothing for this one.
        if let Some(View::Big(n)) = (*self.pc.sub(1)).instruction.as_arithmetic().map(|sum| self.get(sum.dst).view()) {
            self.observer.big_number(crate::heap::digit_bytes(n));
        }
        Ok(())
    }

    #[inline(always)]
    unsafe fn compare(&mut self, lhs: Slot, operator: Operator, rhs: Value) -> Flow {
        let (a, b) = (self.get(lhs).bits(), rhs.bits());
        if (a | b) & SMALL_MASK == 0 { self.jump_if(relates(operator, a, b)) } else { self.in_general() }
    }

    #[inline(always)]
    unsafe fn jump_if(&mut self, holds: bool) -> Flow {
        // A volatile load keeps this a branch, which is predicted, and not a conditional move, which is waited for.
        self.pc = if holds { (&raw const (*self.pc).target).read_volatile().cast() } else { self.pc.add(1) };
        Ok(())
    }

    #[inline(always)]
    unsafe fn in_general(&mut self) -> Flow {
        self.pc = self.outside(|paused, machine| Paused::in_general(paused, machine))?;
        Ok(())
    }
}

#[inline(always)]
fn relates(operator: Operator, a: u64, b: u64) -> bool {
    match operator {
        Operator::Less => a < b,
        Operator::LessOrEqual => a <= b,
        Operator::Greater => a > b,
        Operator::GreaterOrEqual => a >= b,
        Operator::Equal => a == b,
        _ => a != b,
    }
}
