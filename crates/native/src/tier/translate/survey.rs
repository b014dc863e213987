//! What is worked out once for a function, and used by each of its units.

use pcf_bytecode::{Function, Instruction, Needed, Right, Slots, solve_backwards};

const MOST_PASSES: usize = 8;

pub struct Survey {
    /// For each instruction: whether a `Loop` goes there, and whether any jump does.
    pub is_loop_head: Vec<bool>,
    pub is_target: Vec<bool>,
    /// For each instruction, the slots that some path from it uses as numbers. A loop checks those on the way in and
    /// then relies on them. This is a guess at what is worth checking; nothing unsafe follows if it is wrong.
    pub numeric: Vec<Slots>,
}

impl Survey {
    pub fn of(function: &Function) -> Survey {
        let length = function.code.len();
        let mut is_loop_head = vec![false; length];
        let mut is_target = vec![false; length];
        for (pc, instruction) in function.code.iter().enumerate() {
            if let Instruction::Switch { arms, .. } = instruction {
                is_target[pc + 1 + *arms as usize] = true;
            }
            if let Some(target) = instruction.target() {
                is_target[target as usize] = true;
                is_loop_head[target as usize] |= matches!(instruction, Instruction::Loop { .. });
            }
        }
        let numeric = solve_backwards(function, MOST_PASSES, numeric_before).unwrap_or(vec![Slots::NONE; length]);
        Survey { is_loop_head, is_target, numeric }
    }
}

/// The slots that an instruction computes with or compares, if it does either.
pub fn numeric_operands(instruction: Instruction) -> Option<(u32, Right)> {
    let of_arithmetic = instruction.as_arithmetic().map(|sum| (sum.lhs, sum.rhs));
    of_arithmetic.or(instruction.as_comparison().map(|jump| (jump.lhs, jump.rhs)))
}

fn numeric_before(instruction: Instruction, Needed { after, through }: Needed) -> Slots {
    let mut numeric = through;
    if let Some((lhs, rhs)) = numeric_operands(instruction) {
        numeric.insert(lhs);
        if let Right::Slot(rhs) = rhs {
            numeric.insert(rhs);
        }
    }
    let mut carry = |dst, src| {
        if after.contains(dst) {
            numeric.insert(src);
        }
    };
    match instruction {
        Instruction::Move { dst, src } => carry(dst, src),
        Instruction::MovePair { dst, first, second } => {
            carry(dst, first);
            carry(dst + 1, second);
        }
        // The code is ready for anything there.
        Instruction::JumpUnlessSmall { test, .. } => numeric.remove(test),
        _ => {}
    }
    numeric
}
