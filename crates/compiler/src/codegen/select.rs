//! Picks the instruction for an operation, using the immediate forms where it can.

use pcf_bytecode::{Instruction as I, Right, Slot};
use pcf_syntax::Operator::{self, *};

/// The operator that gives the same result with its operands swapped, if there is one.
pub fn mirrored(operator: Operator) -> Option<Operator> {
    match operator {
        Add | Multiply | Equal | NotEqual => Some(operator),
        Less => Some(Greater),
        Greater => Some(Less),
        LessOrEqual => Some(GreaterOrEqual),
        GreaterOrEqual => Some(LessOrEqual),
        Subtract | Divide | Remainder => None,
    }
}

/// Whether [`arithmetic`] can take this right operand as an immediate.
pub fn has_immediate_form(operator: Operator, value: u32) -> bool {
    !(operator.is_comparison() || operator.is_division() && value == 0)
}

/// `dst ← lhs operator rhs`
pub fn arithmetic(operator: Operator, dst: Slot, lhs: Slot, rhs: Right) -> I {
    match (operator, rhs) {
        (Add, Right::Slot(rhs)) => I::Add { dst, lhs, rhs },
        (Subtract, Right::Slot(rhs)) => I::Subtract { dst, lhs, rhs },
        (Multiply, Right::Slot(rhs)) => I::Multiply { dst, lhs, rhs },
        (Divide, Right::Slot(rhs)) => I::Divide { dst, lhs, rhs },
        (Remainder, Right::Slot(rhs)) => I::Remainder { dst, lhs, rhs },
        (_, Right::Slot(rhs)) => I::Compare { operator, dst, lhs, rhs },
        (Add, Right::Small(value)) => I::AddSmall { dst, lhs, value },
        (Subtract, Right::Small(value)) => I::SubtractSmall { dst, lhs, value },
        (Multiply, Right::Small(value)) => I::MultiplySmall { dst, lhs, value },
        (Divide, Right::Small(value)) if value.is_power_of_two() => {
            I::ShiftRight { bits: value.ilog2() as u8, dst, lhs }
        }
        (Divide, Right::Small(value)) => I::DivideSmall { dst, lhs, value },
        (_, Right::Small(value)) if value.is_power_of_two() => I::LowBits { bits: value.ilog2() as u8, dst, lhs },
        (_, Right::Small(value)) => I::RemainderSmall { dst, lhs, value },
    }
}

/// `if not (lhs operator rhs) then pc ← target`. An immediate is below `u32::MAX`.
pub fn jump_unless(operator: Operator, lhs: Slot, rhs: Right, target: u32) -> I {
    match (operator, rhs) {
        (Less, Right::Slot(rhs)) => I::JumpIfAtLeast { lhs, rhs, target },
        (GreaterOrEqual, Right::Slot(rhs)) => I::JumpIfLess { lhs, rhs, target },
        (Greater, Right::Slot(rhs)) => I::JumpIfAtLeast { lhs: rhs, rhs: lhs, target },
        (LessOrEqual, Right::Slot(rhs)) => I::JumpIfLess { lhs: rhs, rhs: lhs, target },
        (Equal, Right::Slot(rhs)) => I::JumpIfUnequal { lhs, rhs, target },
        (_, Right::Slot(rhs)) => I::JumpIfEqual { lhs, rhs, target },
        (Less, Right::Small(value)) => I::JumpIfAtLeastSmall { lhs, value, target },
        (GreaterOrEqual, Right::Small(value)) => I::JumpIfLessSmall { lhs, value, target },
        (Greater, Right::Small(value)) => I::JumpIfLessSmall { lhs, value: value + 1, target },
        (LessOrEqual, Right::Small(value)) => I::JumpIfAtLeastSmall { lhs, value: value + 1, target },
        (Equal, Right::Small(value)) => I::JumpIfUnequalSmall { lhs, value, target },
        (_, Right::Small(value)) => I::JumpIfEqualSmall { lhs, value, target },
    }
}
