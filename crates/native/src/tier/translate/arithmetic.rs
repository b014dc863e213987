//! Arithmetic and comparisons, on tagged words.

use super::bounds::Bounds;
use super::facts::Facts;
use super::{Helper, Taken, Translator};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value, types::I64};
use pcf_bytecode::{Arithmetic, Comparison, Right, Slot};
use pcf_syntax::Operator;
use pcf_vm::value::{SMALL_MASK, SMALL_SHIFT, Value as Word};

fn condition_code(operator: Operator) -> IntCC {
    match operator {
        Operator::Less => IntCC::UnsignedLessThan,
        Operator::LessOrEqual => IntCC::UnsignedLessThanOrEqual,
        Operator::Greater => IntCC::UnsignedGreaterThan,
        Operator::GreaterOrEqual => IntCC::UnsignedGreaterThanOrEqual,
        Operator::Equal => IntCC::Equal,
        _ => IntCC::NotEqual,
    }
}

fn operand_slots(lhs: Slot, rhs: Right) -> Vec<Slot> {
    match rhs {
        Right::Slot(rhs) => vec![lhs, rhs],
        Right::Small(_) => vec![lhs],
    }
}

/// A slot does not hold `number`. If that was the least it could hold, the next one now is.
fn rule_out(facts: &mut Facts, slot: Slot, number: u32) {
    if facts.bounds(slot).floor == u64::from(number) {
        facts.narrow(slot, Bounds::at_least(u64::from(number) + 1));
    }
}

impl Translator<'_, '_> {
    /// Nonzero if one of the slots is not a small number; `None` if all are known to be.
    pub(super) fn any_not_small(&mut self, slots: impl IntoIterator<Item = Slot>) -> Option<Value> {
        let unknown: Vec<Slot> = slots.into_iter().filter(|slot| !self.facts.small.contains(*slot)).collect();
        let values: Vec<Value> = unknown.into_iter().map(|slot| self.get(slot)).collect();
        let together = values.into_iter().reduce(|a, b| self.b.ins().bor(a, b))?;
        Some(self.b.ins().band_imm_s(together, SMALL_MASK as i64))
    }

    /// In the fast version: leaves for `pc` of the general one unless these slots are small.
    pub(super) fn require_small(&mut self, slots: impl IntoIterator<Item = Slot>, pc: usize) {
        let slots: Vec<Slot> = slots.into_iter().collect();
        if let Some(condition) = self.any_not_small(slots.iter().copied()) {
            self.leave_if(condition, pc);
        }
        for slot in slots {
            self.facts.small.insert(slot);
        }
    }

    fn right(&mut self, rhs: Right) -> Value {
        match rhs {
            Right::Slot(slot) => self.get(slot),
            Right::Small(value) => self.constant(Word::small(value.into()).bits()),
        }
    }

    fn operand_bounds(&self, sum: Arithmetic) -> (Bounds, Bounds) {
        let right = match sum.rhs {
            Right::Slot(slot) => self.facts.bounds(slot),
            Right::Small(value) => Bounds::exactly(value.into()),
        };
        (self.facts.bounds(sum.lhs), right)
    }

    pub(super) fn arithmetic(&mut self, sum: Arithmetic) {
        if self.is_general() { self.general_arithmetic(sum) } else { self.fast_arithmetic(sum) }
    }

    /// Leaves for the general version unless the operands and the result are small.
    fn fast_arithmetic(&mut self, sum: Arithmetic) {
        let Arithmetic { operator, dst, lhs, rhs } = sum;
        let a = self.get(lhs);
        let b = self.right(rhs);
        self.require_small(operand_slots(lhs, rhs), self.pc);
        let result = self.on_small(sum, a, b, &mut |this, condition| this.leave_if(condition, this.pc));
        let (left, right) = self.operand_bounds(sum);
        self.set(dst, result);
        self.facts.narrow(dst, Bounds::of(operator, left, right));
        if !operator.is_comparison() {
            self.facts.small.insert(dst);
        }
    }

    /// Calls the run-time system unless the operands and the result are small.
    fn general_arithmetic(&mut self, sum: Arithmetic) {
        let Arithmetic { operator, dst, lhs, rhs } = sum;
        let a = self.get(lhs);
        let b = self.right(rhs);
        let slow = self.b.create_block();
        let join = self.b.create_block();
        let mut go_slow = |this: &mut Self, condition| {
            this.exit_if(condition, Taken::Rarely, |this| _ = this.b.ins().jump(slow, &[]))
        };
        if let Some(condition) = self.any_not_small(operand_slots(lhs, rhs)) {
            go_slow(self, condition);
        }
        let result = self.on_small(sum, a, b, &mut go_slow);
        self.b.ins().jump(join, &[result.into()]);
        self.enter(slow);
        let operator = self.constant(operator as u8);
        let result = self.collecting_helper(Helper::Arithmetic, &[operator, a, b]);
        self.b.ins().jump(join, &[result.into()]);
        let result = self.b.append_block_param(join, I64);
        self.enter(join);
        self.facts.saved.clear();
        self.set(dst, result);
    }

    /// The operation on two small numbers. `give_up_if` gets each condition under which that is not enough.
    fn on_small(&mut self, sum: Arithmetic, a: Value, b: Value, give_up_if: &mut dyn FnMut(&mut Self, Value)) -> Value {
        let shift = i64::from(SMALL_SHIFT);
        let (left, right) = self.operand_bounds(sum);
        let fits = Bounds::of(sum.operator, left, right).are_small();
        match (sum.operator, sum.rhs) {
            // Cranelift would merge a chain of additions into x86's three-part `lea`, which takes twice as long.
            (Operator::Add, Right::Small(more)) if fits => {
                let negated = self.constant(Word::small(more.into()).bits().wrapping_neg());
                self.b.ins().isub(a, negated)
            }
            (Operator::Add, _) if fits => self.b.ins().iadd(a, b),
            (Operator::Add, _) => {
                let result = self.b.ins().iadd(a, b);
                let carries = self.b.ins().icmp(IntCC::UnsignedLessThan, result, a);
                give_up_if(self, carries);
                result
            }
            (Operator::Subtract, _) if left.floor >= right.ceiling => self.b.ins().isub(a, b),
            (Operator::Subtract, _) => {
                let larger = self.b.ins().umax(a, b);
                self.b.ins().isub(larger, b)
            }
            (Operator::Multiply, Right::Small(factor)) if fits => self.product(a, factor),
            (Operator::Multiply, Right::Small(factor)) => {
                let overflows = self.b.ins().icmp_imm_s(
                    IntCC::UnsignedGreaterThan,
                    a,
                    (u64::MAX / u64::from(factor.max(1))) as i64,
                );
                give_up_if(self, overflows);
                self.product(a, factor)
            }
            (Operator::Multiply, _) => {
                let factor = self.b.ins().ushr_imm_u(b, shift);
                if fits {
                    return self.b.ins().imul(a, factor);
                }
                let (result, overflows) = self.b.ins().umul_overflow(a, factor);
                give_up_if(self, overflows);
                result
            }
            (Operator::Divide, Right::Small(divisor)) => {
                let quotient = self.quotient(a, divisor);
                self.b.ins().ishl_imm_u(quotient, shift)
            }
            (Operator::Remainder, Right::Small(divisor)) if divisor.is_power_of_two() => {
                self.b.ins().band_imm_s(a, Word::small(divisor.into()).bits() as i64 - 1)
            }
            (Operator::Remainder, Right::Small(divisor)) => {
                let quotient = self.quotient(a, divisor);
                let whole = self.b.ins().imul(quotient, b);
                self.b.ins().isub(a, whole)
            }
            (Operator::Divide | Operator::Remainder, _) => {
                if right.floor == 0 {
                    let is_zero = self.b.ins().icmp_imm_s(IntCC::Equal, b, 0);
                    give_up_if(self, is_zero);
                }
                if sum.operator == Operator::Remainder {
                    return self.b.ins().urem(a, b);
                }
                let quotient = self.b.ins().udiv(a, b);
                self.b.ins().ishl_imm_u(quotient, shift)
            }
            (comparison, _) => {
                let holds = self.b.ins().icmp(condition_code(comparison), a, b);
                let [yes, no] = [Word::TRUE, Word::FALSE].map(|word| self.constant(word.bits()));
                self.b.ins().select(holds, yes, no)
            }
        }
    }

    /// A shift, or a shift and an addition, is ready sooner than a multiplication.
    fn product(&mut self, tagged: Value, factor: u32) -> Value {
        if factor.is_power_of_two() {
            self.b.ins().ishl_imm_u(tagged, i64::from(factor.ilog2()))
        } else if factor.saturating_sub(1).is_power_of_two() {
            let most = self.product(tagged, factor - 1);
            self.b.ins().iadd(tagged, most)
        } else {
            self.b.ins().imul_imm_s(tagged, i64::from(factor))
        }
    }

    /// The untagged quotient of a tagged number and a constant, by multiplying with its rounded-up reciprocal
    /// (Granlund and Montgomery). The two tag bits leave just the spare precision that makes this exact.
    fn quotient(&mut self, tagged: Value, divisor: u32) -> Value {
        let bits = u64::from(divisor).next_power_of_two().ilog2();
        if divisor.is_power_of_two() {
            return self.b.ins().ushr_imm_u(tagged, i64::from(bits + SMALL_SHIFT));
        }
        let reciprocal = self.constant((1u128 << (64 - SMALL_SHIFT + bits)).div_ceil(divisor.into()));
        let high = self.b.ins().umulhi(tagged, reciprocal);
        self.b.ins().ushr_imm_u(high, i64::from(bits))
    }

    pub(super) fn comparison(&mut self, Comparison { operator, lhs, rhs, target }: Comparison) {
        let a = self.get(lhs);
        let b = self.right(rhs);
        if !self.is_general() {
            self.require_small(operand_slots(lhs, rhs), self.pc);
        } else if let Some(is_not_small) = self.any_not_small(operand_slots(lhs, rhs)) {
            self.exit_if(is_not_small, Taken::Rarely, |this| {
                let operator = this.constant(operator as u8);
                let holds = this.helper(Helper::Holds, 0, &[operator, a, b]);
                this.jump_if(holds, target, |_| {});
                this.jump(this.pc + 1);
            });
        }
        // Knowing `n ≥ 1` lets `n - 1` go without its test for zero.
        let holds = self.b.ins().icmp(condition_code(operator), a, b);
        self.jump_if(holds, target, |facts| match (operator, rhs) {
            (Operator::GreaterOrEqual, Right::Small(floor)) => facts.narrow(lhs, Bounds::at_least(floor.into())),
            (Operator::NotEqual, Right::Small(other)) => rule_out(facts, lhs, other),
            _ => {}
        });
        match (operator, rhs) {
            (Operator::Less, Right::Small(floor)) => self.facts.narrow(lhs, Bounds::at_least(floor.into())),
            (Operator::Equal, Right::Small(other)) => rule_out(&mut self.facts, lhs, other),
            _ => {}
        }
    }
}
