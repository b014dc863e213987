//! What each instruction does.

use super::slow::Paused;
use super::{Flow, Over, Registers};
use crate::info::Info;
use crate::value::{CALLABLE_TAG, OTHER_TAG, SMALL_MASK, SMALL_SHIFT, Value};
use crate::{Cause, Interest, Observer, Sort};
use pcf_bytecode::{Instruction as I, Opcode, Slot};
use pcf_syntax::Operator;

enum Making {
    Closure,
    Cell,
}

#[inline(always)]
fn small(value: u32) -> Value {
    Value::small(value.into())
}

/// A `match` on an instruction whose opcode is a constant. Only that arm is compiled, which matters with hundreds of
/// handlers. An instruction without an arm is a compile error.
macro_rules! only_arm {
    ($opcode:ident, $instruction:expr, { $($name:ident { $($field:ident),* } => $body:expr,)* }) => {{
        let _is_exhaustive = |instruction: I| match instruction { $(I::$name { .. } => (),)* };
        $(if const { $opcode == Opcode::$name as u8 } {
            let I::$name { $($field,)* .. } = $instruction else { std::hint::unreachable_unchecked() };
            $body
        } else)* {
            std::hint::unreachable_unchecked()
        }
    }};
}

impl<O: Observer> Registers<'_, O> {
    /// Runs the instruction at `pc`, whose opcode is `OPCODE`.
    #[inline(always)]
    pub(super) unsafe fn execute<const OPCODE: u8>(&mut self) -> Flow {
        only_arm!(OPCODE, (*self.pc).instruction, {
            Move { dst, src } => self.store(dst, self.get(src)),
            MovePair { dst, first, second } => self.move_pair(dst, self.get(first), self.get(second)),
            Number { dst, value } => self.store(dst, small(value)),
            Constant { dst, index } => self.store(dst, self.constant(index)),
            Closure { dst, captures } => self.allocate(dst, captures, Making::Closure),

            Add { dst, lhs, rhs } => self.compute(dst, lhs, self.get(rhs), add),
            Subtract { dst, lhs, rhs } => self.compute(dst, lhs, self.get(rhs), subtract),
            Multiply { dst, lhs, rhs } => self.compute(dst, lhs, self.get(rhs), multiply),
            Divide { dst, lhs, rhs } => self.compute(dst, lhs, self.get(rhs), divide),
            Remainder { dst, lhs, rhs } => self.compute(dst, lhs, self.get(rhs), remainder),
            AddSmall { dst, lhs, value } => self.compute(dst, lhs, small(value), add),
            SubtractSmall { dst, lhs, value } => self.compute(dst, lhs, small(value), subtract),
            MultiplySmall { dst, lhs, value } => self.compute(dst, lhs, small(value), multiply),
            DivideSmall { dst, lhs, value } => self.compute(dst, lhs, small(value), divide),
            RemainderSmall { dst, lhs, value } => self.compute(dst, lhs, small(value), remainder),
            ShiftRight { bits, dst, lhs } => self.compute(dst, lhs, small(bits.into()), shift_right),
            LowBits { bits, dst, lhs } => self.compute(dst, lhs, small(bits.into()), low_bits),
            Compare { operator, dst, lhs, rhs } => {
                self.compute(dst, lhs, self.get(rhs), |a, b| Some(Value::boolean(relates(operator, a, b)).bits()))
            },

            Jump {} => self.jump_if(true),
            Loop { slots } => self.start_over(slots),
            JumpIfFalse { test } => match self.get(test) {
                found @ (Value::FALSE | Value::TRUE) => self.jump_if(found == Value::FALSE),
                found => self.mismatch(Sort::Boolean, found),
            },
            JumpIfNonzero { test } => self.compare(test, Operator::NotEqual, Value::ZERO),
            JumpIfLess { lhs, rhs } => self.compare(lhs, Operator::Less, self.get(rhs)),
            JumpIfAtLeast { lhs, rhs } => self.compare(lhs, Operator::GreaterOrEqual, self.get(rhs)),
            JumpIfEqual { lhs, rhs } => self.compare(lhs, Operator::Equal, self.get(rhs)),
            JumpIfUnequal { lhs, rhs } => self.compare(lhs, Operator::NotEqual, self.get(rhs)),
            JumpIfLessSmall { lhs, value } => self.compare(lhs, Operator::Less, small(value)),
            JumpIfAtLeastSmall { lhs, value } => self.compare(lhs, Operator::GreaterOrEqual, small(value)),
            JumpIfEqualSmall { lhs, value } => self.compare(lhs, Operator::Equal, small(value)),
            JumpIfUnequalSmall { lhs, value } => self.compare(lhs, Operator::NotEqual, small(value)),
            JumpUnlessSmall { test } => self.jump_if(!self.get(test).is_small()),

            JumpUnlessStrict { count, position, callee } => {
                let callee = self.get(callee);
                let forces_it = |info: &Info| info.arity == count && info.strict.wrapping_shr(position.into()) & 1 != 0;
                self.jump_if(!(callee.has_tag(CALLABLE_TAG) && forces_it(callee.info_at(CALLABLE_TAG))))
            },

            Call { base, function } => self.call(function, Some(base)),
            TailCall { function } => self.call(function, None),
            Apply { count, base, callee } => self.apply(self.get(callee), count, Some(base)),
            TailApply { count, callee } => self.apply(self.get(callee), count, None),
            Force { base, src } => self.force(src, Some(base)),
            TailForce { src } => self.force(src, None),
            Return { src } => self.leave(self.get(src)),

            Construct { dst, fields } => self.allocate(dst, fields, Making::Cell),
            Unpack { base, src } => self.take_fields(base, self.get(src)),
            JumpUnlessConstant { test, index } => self.jump_if(self.get(test) != self.constant(index)),
            JumpUnlessMade { test, constructor } => {
                self.jump_if(self.get(test).other_info().is_none_or(|info| info.id != constructor))
            },
            Switch { test, arms } => self.switch(self.get(test), arms),
            Arm {} => self.jump_if(false),
            Case {} => self.jump_if(false),
            NoMatch {} => self.fail(Cause::NoMatch),

            Reduce {} => self.in_general(),
            Update {} => {
                let marker = self.get(0);
                let value = self.get(1);
                self.machine.heap.overwrite(marker, self.machine.code.evaluated, value);
                self.pop(value)
            },
            Halt {} => Err(Over),
        })
    }

    #[inline(always)]
    unsafe fn constant(&self, index: u32) -> Value {
        *self.machine.constants.get_unchecked(index as usize)
    }

    #[inline(always)]
    unsafe fn take_fields(&mut self, base: Slot, cell: Value) -> Flow {
        let Some(info) = cell.other_info().filter(|info| std::ptr::eq(*info, (*self.pc).target.cast())) else {
            return self.fail(Cause::NoMatch);
        };
        let to = self.fp.add(base as usize);
        each_field!(word in info.fields => to.add(word - 1).write_volatile(*cell.untagged(OTHER_TAG).add(word)));
        self.jump_if(false)
    }

    #[inline(always)]
    unsafe fn switch(&mut self, subject: Value, arms: u32) -> Flow {
        let variant = subject.other_info().map_or(arms, |info| info.variant.min(arms));
        self.go_to(self.pc.add(1 + variant as usize));
        if variant < arms { self.jump_if(true) } else { Ok(()) }
    }

    #[inline(always)]
    unsafe fn move_pair(&mut self, dst: Slot, first: Value, second: Value) -> Flow {
        // Volatile keeps the two apart: a vector load of words just stored singly would stall.
        self.fp.add(dst as usize + 1).write_volatile(second);
        self.store(dst, first)
    }

    #[inline(always)]
    unsafe fn allocate(&mut self, dst: Slot, fields: u32, making: Making) -> Flow {
        let info = &*(*self.pc).target.cast::<Info>();
        let words = info.words as usize;
        if !self.machine.heap.has_room(words) {
            self.outside(|paused, machine| paused.reserve(machine, words))?;
        }
        let object = self.machine.heap.nursery.next;
        let list = self.machine.code.lists.as_ptr().add(fields as usize);
        *object = Value::header(info);
        each_field!(word in info.fields => object.add(word).write_volatile(self.get(*list.add(word - 1))));
        let value = Value::pointing(object, info.tag.into());
        let fields = std::slice::from_raw_parts(object.add(1).cast(), info.fields as usize);
        let answer = match making {
            Making::Closure => self.observer.stamp(info.id, fields, self.pace),
            Making::Cell => self.observer.construct(fields, self.pace),
        };
        let stamp = self.heed(answer)?;
        if O::INTEREST != Interest::Nothing && info.stamp_at != 0 {
            *object.add(info.stamp_at as usize).cast() = stamp;
        }
        self.machine.heap.nursery.next = object.add(words);
        self.store(dst, value)
    }

    #[inline(always)]
    unsafe fn compute(
        &mut self,
        dst: Slot,
        lhs: Slot,
        rhs: Value,
        operation: impl FnOnce(u64, u64) -> Option<u64>,
    ) -> Flow {
        let a = self.get(lhs).bits();
        let b = rhs.bits();
        if (a | b) & SMALL_MASK == 0
            && let Some(bits) = operation(a, b)
        {
            return self.store(dst, Value::from_bits(bits));
        }
        self.in_general()?;
        self.observer.big_number(self.paused().bytes_just_computed());
        Ok(())
    }

    #[inline(always)]
    unsafe fn compare(&mut self, lhs: Slot, operator: Operator, rhs: Value) -> Flow {
        let a = self.get(lhs).bits();
        let b = rhs.bits();
        if (a | b) & SMALL_MASK == 0 { self.jump_if(relates(operator, a, b)) } else { self.in_general() }
    }

    #[inline(always)]
    pub(super) unsafe fn jump_if(&mut self, holds: bool) -> Flow {
        if holds {
            // A volatile load keeps this a branch, which is predicted, and not a conditional move, which is waited for.
            self.go_to((&raw const (*self.pc).target).read_volatile().cast());
        } else {
            self.pc = self.pc.add(1);
        }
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
        // The verifier admits only comparisons.
        _ => a != b,
    }
}

// These work on tagged words, and give `None` where the result is not a small number.

#[inline(always)]
fn add(a: u64, b: u64) -> Option<u64> {
    a.checked_add(b)
}

#[inline(always)]
fn subtract(a: u64, b: u64) -> Option<u64> {
    Some(a.saturating_sub(b))
}

#[inline(always)]
fn multiply(a: u64, b: u64) -> Option<u64> {
    a.checked_mul(b >> SMALL_SHIFT)
}

#[inline(always)]
fn divide(a: u64, b: u64) -> Option<u64> {
    a.checked_div(b).map(|quotient| quotient << SMALL_SHIFT)
}

#[inline(always)]
fn remainder(a: u64, b: u64) -> Option<u64> {
    a.checked_rem(b)
}

#[inline(always)]
fn shift_right(a: u64, b: u64) -> Option<u64> {
    Some(a.wrapping_shr((b >> SMALL_SHIFT) as u32) & !SMALL_MASK)
}

#[inline(always)]
fn low_bits(a: u64, b: u64) -> Option<u64> {
    Some(a & (small(1).bits().wrapping_shl((b >> SMALL_SHIFT) as u32) - 1))
}
