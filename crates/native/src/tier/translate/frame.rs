//! Slots, and their trips to the value stack. The pinned register points at the current frame there.

use super::facts::{bit, slots};
use super::{Helper, TRUSTED, Translator};
use cranelift_codegen::ir::{InstBuilder, Value, types::I64};
use pcf_bytecode::{Slot, TRACKED_SLOTS};

/// What is on the value stack across a call.
pub struct Saved {
    /// Each live slot and its word.
    slots: Vec<(Slot, u32)>,
    pub words: u32,
}

impl Translator<'_, '_> {
    pub(super) fn frame(&mut self) -> Value {
        *self.frame.get_or_insert_with(|| self.b.ins().get_pinned_reg(I64))
    }

    pub(super) fn load_word(&mut self, word: u32) -> Value {
        let frame = self.frame();
        self.b.ins().load(I64, TRUSTED, frame, 8 * word as i32)
    }

    pub(super) fn store_word(&mut self, word: u32, value: Value) {
        let frame = self.frame();
        self.b.ins().store(TRUSTED, value, frame, 8 * word as i32);
    }

    pub(super) fn get(&mut self, slot: Slot) -> Value {
        if slot < TRACKED_SLOTS { self.b.use_var(self.variables[slot as usize]) } else { self.load_word(slot) }
    }

    pub(super) fn set(&mut self, slot: Slot, value: Value) {
        self.facts.forget(slot);
        if slot < TRACKED_SLOTS {
            self.b.def_var(self.variables[slot as usize], value)
        } else {
            self.store_word(slot, value)
        }
    }

    /// Makes moves all at once.
    pub(super) fn copy(&mut self, moves: &[(Slot, Slot)]) {
        let read: Vec<_> =
            moves.iter().map(|(_, src)| (self.get(*src), self.facts.is_small(*src), self.facts.floor(*src))).collect();
        for ((dst, _), (value, is_small, floor)) in moves.iter().zip(read) {
            self.set(*dst, value);
            self.facts.small |= if is_small { bit(*dst) } else { 0 };
            self.facts.raise_floor(*dst, floor);
        }
    }

    /// Puts the slots in `live`, and the untracked ones below `limit`, where the collector finds them. Every word of
    /// the frame must then hold a value, so a narrow frame is packed and a wide one has its gaps cleared.
    pub(super) fn save(&mut self, live: u64, limit: Slot, at_least: u32) -> Saved {
        let kept: Vec<(Slot, u32)> =
            slots(live).zip(0..).map(|(slot, rank)| (slot, if self.is_wide { slot } else { rank })).collect();
        let words = if self.is_wide { limit } else { at_least.max(kept.len() as u32) };
        let mut layout = vec![None; words.min(TRACKED_SLOTS) as usize];
        for (slot, word) in &kept {
            layout[*word as usize] = Some(*slot);
        }
        for (word, content) in layout.iter().enumerate() {
            if content.is_none() || self.facts.saved.get(word) != Some(content) {
                let value = match content {
                    Some(slot) => self.get(*slot),
                    None => self.constant(0),
                };
                self.store_word(word as u32, value);
            }
        }
        self.facts.saved = layout;
        Saved { slots: kept, words }
    }

    /// The collector may have moved what the slots point to. A load whose result is not used costs nothing.
    pub(super) fn restore(&mut self, saved: &Saved) {
        for (slot, word) in &saved.slots {
            let value = self.load_word(*word);
            self.b.def_var(self.variables[*slot as usize], value);
        }
        self.room = None;
    }

    /// Register allocation is quadratic in a value's uses, so in a very long function the live slots take a trip
    /// through the value stack now and then.
    pub(super) fn shorten_live_ranges(&mut self) {
        const LONGEST_RANGE: usize = 256;
        if self.pc % LONGEST_RANGE == LONGEST_RANGE - 1 {
            let frame = self.frames[self.pc];
            let saved = self.save(frame.live, frame.height, 0);
            self.frame = None;
            self.restore(&saved);
        }
    }

    pub(super) fn move_frame(&mut self, words: i64) {
        if words != 0 {
            let frame = self.frame();
            let moved = self.b.ins().iadd_imm_s(frame, 8 * words);
            self.b.ins().set_pinned_reg(moved);
            self.frame = Some(moved);
        }
    }

    /// Calls a helper that may collect, keeping everything that is live before the current instruction.
    pub(super) fn collecting_helper(&mut self, helper: Helper, operands: &[Value]) -> Value {
        let frame = self.frames[self.pc];
        let saved = self.save(frame.live, frame.height, 0);
        let result = self.helper(helper, saved.words, operands);
        self.restore(&saved);
        result
    }
}
