//! Which slots are still needed. The collector ignores the others, and native code does not save them.

use crate::{Frame, Function, Instruction, Operand, Slot};

/// Nested loops settle in a pass for each level; past this many, every slot is simply taken to be live.
const MOST_PASSES: usize = 16;

fn bit(slot: Slot) -> u64 {
    1u64.checked_shl(slot).unwrap_or(0)
}

fn below(slot: Slot) -> u64 {
    bit(slot).wrapping_sub(1)
}

impl Frame {
    /// The tracked slots below `limit` that are live.
    pub fn live_below(&self, limit: Slot) -> u64 {
        self.live & below(limit)
    }
}

/// Fills in `live` for a function whose heights are verified.
pub fn find_live_slots(function: &Function, functions: &[Function], frames: &mut [Frame]) {
    let has_loop = function.code.iter().any(|instruction| matches!(instruction, Instruction::Loop { .. }));
    for _ in 0..MOST_PASSES {
        let mut changed = false;
        for (pc, mut instruction) in function.code.iter().copied().enumerate().rev() {
            let mut live = if instruction.falls_through() { frames[pc + 1].live } else { 0 };
            live |= instruction.target().map_or(0, |target| frames[target as usize].live);
            if let Instruction::MovePair { dst, .. } = instruction {
                live &= !bit(dst + 1);
            }
            instruction.operands(|operand| match operand {
                Operand::Dst(slot) => live &= !bit(*slot),
                Operand::Base(slot) => live &= below(*slot),
                _ => {}
            });
            function.reads(instruction, functions, |slot| live |= bit(slot));
            changed |= std::mem::replace(&mut frames[pc].live, live) != live;
        }
        if !(changed && has_loop) {
            return;
        }
    }
    for frame in frames.iter_mut() {
        frame.live = below(frame.height);
    }
}
