//! What is worked out once for a function, and used by each of its units.

use pcf_bytecode::{Function, Instruction, Needed, Right, Slots, overwritten, solve_backwards};

/// Each level of nested loops takes a pass, and unrolling alone can make eight levels.
const MOST_PASSES: usize = 24;

pub struct Survey {
    /// For each instruction that a `Loop` goes to, the last one that does.
    loop_ends: Vec<Option<usize>>,
    /// For each instruction, whether any jump goes there.
    pub is_target: Vec<bool>,
    /// For each instruction, the slots that some path from it uses as numbers. A loop checks those on the way in and
    /// then relies on them. This is a guess at what is worth checking; nothing unsafe follows if it is wrong.
    pub numeric: Vec<Slots>,
}

impl Survey {
    pub fn of(function: &Function) -> Survey {
        let length = function.code.len();
        let mut loop_ends = vec![None; length];
        let mut is_target = vec![false; length];
        for (pc, instruction) in function.code.iter().enumerate() {
            if let Instruction::Switch { arms, .. } = instruction {
                is_target[pc + 1 + *arms as usize] = true;
            }
            if let Some(target) = instruction.target() {
                is_target[target as usize] = true;
            }
            if let Instruction::Loop { target, .. } = instruction {
                loop_ends[*target as usize] = Some(pc);
            }
        }
        let numeric = solve_backwards(function, MOST_PASSES, numeric_before).unwrap_or(vec![Slots::NONE; length]);
        Survey { loop_ends, is_target, numeric }
    }

    pub fn is_loop_head(&self, pc: usize) -> bool {
        self.loop_ends[pc].is_some()
    }

    pub fn loop_end(&self, head: usize) -> Option<usize> {
        self.loop_ends[head]
    }

    /// The slots that are written in a loop. One inside it may reach past its own last jump back.
    pub fn changed_in_loop(&self, function: &Function, head: usize) -> Slots {
        let mut changed = Slots::NONE;
        let mut end = head;
        let mut pc = head;
        while pc <= end {
            end = self.loop_ends[pc].unwrap_or(end).max(end);
            changed = changed.or(overwritten(function.code[pc]));
            pc += 1;
        }
        changed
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
