//! Backward dataflow over the slots of a frame: which are needed, in some sense, before each instruction.

use crate::{Function, Instruction, Operand, Slot};

/// The slots that an analysis follows.
pub const TRACKED_SLOTS: u32 = u64::BITS;

/// A set of tracked slots. Higher ones are never members.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Slots(u64);

impl Slots {
    pub const NONE: Slots = Slots(0);
    pub const ALL: Slots = Slots(u64::MAX);

    #[inline]
    pub fn only(slot: Slot) -> Slots {
        Slots(1u64.checked_shl(slot).unwrap_or(0))
    }

    #[inline]
    pub fn below(limit: Slot) -> Slots {
        if limit < TRACKED_SLOTS { Slots((1 << limit) - 1) } else { Slots::ALL }
    }

    pub fn contains(self, slot: Slot) -> bool {
        self.and(Slots::only(slot)) != Slots::NONE
    }

    pub fn insert(&mut self, slot: Slot) {
        *self = self.or(Slots::only(slot));
    }

    pub fn remove(&mut self, slot: Slot) {
        *self = self.without(Slots::only(slot));
    }

    pub fn or(self, other: Slots) -> Slots {
        Slots(self.0 | other.0)
    }

    #[inline]
    pub fn and(self, other: Slots) -> Slots {
        Slots(self.0 & other.0)
    }

    #[inline]
    pub fn without(self, other: Slots) -> Slots {
        Slots(self.0 & !other.0)
    }

    /// From the lowest up.
    #[inline]
    pub fn iter(self) -> impl Iterator<Item = Slot> {
        let mut rest = self.0;
        std::iter::from_fn(move || {
            if rest == 0 {
                return None;
            }
            let lowest = rest.trailing_zeros();
            rest ^= 1 << lowest;
            Some(lowest)
        })
    }
}

/// The slots whose old values an instruction destroys.
pub fn overwritten(mut instruction: Instruction) -> Slots {
    let mut slots = Slots::NONE;
    if let Instruction::MovePair { dst, .. } = instruction {
        slots.insert(dst + 1);
    }
    instruction.operands(|operand| match operand {
        Operand::Dst(slot) => slots.insert(*slot),
        Operand::Base(slot) => slots = Slots::ALL.without(Slots::below(*slot)),
        _ => {}
    });
    slots
}

/// What is needed on the way through an instruction.
pub struct Needed {
    /// On some path after it.
    pub after: Slots,
    /// Those of them that it does not overwrite.
    pub through: Slots,
}

/// Applies `before` to each instruction, last first, until nothing changes. Nested loops settle in a pass for each
/// level; `None` if that takes more than `most_passes`. The function's jumps must be verified.
pub fn solve_backwards(
    function: &Function,
    most_passes: usize,
    before: impl Fn(Instruction, Needed) -> Slots,
) -> Option<Vec<Slots>> {
    let has_loop = function.code.iter().any(|instruction| matches!(instruction, Instruction::Loop { .. }));
    let mut needed = vec![Slots::NONE; function.code.len()];
    for _ in 0..most_passes {
        let mut changed = false;
        for (pc, instruction) in function.code.iter().copied().enumerate().rev() {
            let mut after = if instruction.falls_through() { needed[pc + 1] } else { Slots::NONE };
            if let Some(target) = instruction.target() {
                after = after.or(needed[target as usize]);
            }
            let new = before(instruction, Needed { after, through: after.without(overwritten(instruction)) });
            changed |= new != needed[pc];
            needed[pc] = new;
        }
        if !changed || !has_loop {
            return Some(needed);
        }
    }
    None
}
