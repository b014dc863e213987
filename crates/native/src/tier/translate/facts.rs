//! What is known at a point of a function, so that a check is not made twice and a slot is not saved twice.

use pcf_bytecode::{Function, Instruction, Operand, Right, Slot, TRACKED_SLOTS};

pub fn bit(slot: Slot) -> u64 {
    1u64.checked_shl(slot).unwrap_or(0)
}

pub fn slots(mask: u64) -> impl Iterator<Item = Slot> {
    (0..TRACKED_SLOTS).filter(move |slot| mask & bit(*slot) != 0)
}

#[derive(Clone, Default)]
pub struct Facts {
    /// The slots that hold small numbers.
    pub small: u64,
    /// The slots that are known to hold at least some number.
    floors: Vec<(Slot, u32)>,
    /// The slot whose present value is in each word of the frame on the value stack.
    pub saved: Vec<Option<Slot>>,
    /// Whether the gap between the stacks has been checked.
    pub has_stack: bool,
    /// Whether something on the way here lets the clock be looked at.
    pub has_polled: bool,
}

impl Facts {
    pub fn is_small(&self, slot: Slot) -> bool {
        self.small & bit(slot) != 0
    }

    pub fn floor(&self, slot: Slot) -> u32 {
        self.floors.iter().find(|floor| floor.0 == slot).map_or(0, |floor| floor.1)
    }

    pub fn raise_floor(&mut self, slot: Slot, floor: u32) {
        if floor > self.floor(slot) && slot < TRACKED_SLOTS {
            self.floors.retain(|floor| floor.0 != slot);
            self.floors.push((slot, floor));
        }
    }

    /// The slot has a new value.
    pub fn forget(&mut self, slot: Slot) {
        self.small &= !bit(slot);
        self.floors.retain(|floor| floor.0 != slot);
        for word in self.saved.iter_mut().filter(|word| **word == Some(slot)) {
            *word = None;
        }
    }

    /// Keeps what also holds on another path.
    pub fn meet(&mut self, other: &Facts) {
        self.small &= other.small;
        for floor in &mut self.floors {
            floor.1 = floor.1.min(other.floor(floor.0));
        }
        self.saved.truncate(other.saved.len());
        for (word, _) in self.saved.iter_mut().zip(&other.saved).filter(|(word, other)| word != other) {
            *word = None;
        }
        self.has_stack &= other.has_stack;
        self.has_polled &= other.has_polled;
    }
}

/// For each instruction, the slots that some path from it uses as numbers. A loop checks those on the way in and then
/// relies on them. This is a guess at what is worth checking; nothing unsafe follows if it is wrong.
pub fn numeric_slots(function: &Function) -> Vec<u64> {
    let mut numeric = vec![0; function.code.len() + 1];
    for _ in 0..2 {
        for (pc, mut instruction) in function.code.iter().copied().enumerate().rev() {
            let after = if instruction.falls_through() { numeric[pc + 1] } else { 0 };
            let after = after | instruction.target().map_or(0, |target| numeric[target as usize]);
            let carried = |dst: Slot, src: Slot| if after & bit(dst) == 0 { 0 } else { bit(src) };
            let mut before = after;
            instruction.operands(|operand| match operand {
                Operand::Dst(slot) => before &= !bit(*slot),
                Operand::Base(slot) => before &= bit(*slot).wrapping_sub(1),
                _ => {}
            });
            let sum = instruction.as_arithmetic().map(|sum| (sum.lhs, sum.rhs));
            numeric[pc] = match (instruction, sum.or(instruction.as_comparison().map(|jump| (jump.lhs, jump.rhs)))) {
                (_, Some((lhs, Right::Slot(rhs)))) => before | bit(lhs) | bit(rhs),
                (_, Some((lhs, _))) => before | bit(lhs),
                (Instruction::Move { dst, src }, _) => before | carried(dst, src),
                (Instruction::MovePair { dst, first, second }, _) => {
                    before & !bit(dst + 1) | carried(dst, first) | carried(dst + 1, second)
                }
                (Instruction::JumpUnlessSmall { test, .. }, _) => before & !bit(test),
                _ => before,
            };
        }
    }
    numeric
}
