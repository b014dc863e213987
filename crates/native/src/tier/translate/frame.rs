//! Slots, and their trips to the value stack. The pinned register points at the current frame there.

use super::{Helper, TRUSTED, Translator, WORD};
use cranelift_codegen::ir::{InstBuilder, Value, types::I64};
use pcf_bytecode::{Slot, Slots, TRACKED_SLOTS};

/// What is on the value stack across a call.
pub struct Saved {
    /// For each word, the tracked slot that is in it.
    layout: Vec<Option<Slot>>,
    pub words: u32,
}

impl Translator<'_, '_> {
    pub(super) fn frame(&mut self) -> Value {
        *self.frame.get_or_insert_with(|| self.b.ins().get_pinned_reg(I64))
    }

    pub(super) fn set_frame(&mut self, frame: Value) {
        self.b.ins().set_pinned_reg(frame);
        self.frame = Some(frame);
    }

    pub(super) fn move_frame(&mut self, words: i64) {
        if words != 0 {
            let frame = self.frame();
            let moved = self.b.ins().iadd_imm_s(frame, i64::from(WORD) * words);
            self.set_frame(moved);
        }
    }

    pub(super) fn load_word(&mut self, word: u32) -> Value {
        let frame = self.frame();
        self.b.ins().load(I64, TRUSTED, frame, WORD * word as i32)
    }

    pub(super) fn store_word(&mut self, word: u32, value: Value) {
        let frame = self.frame();
        self.b.ins().store(TRUSTED, value, frame, WORD * word as i32);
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

    /// Makes moves, each from the second slot to the first, all at once.
    pub(super) fn copy(&mut self, moves: &[(Slot, Slot)]) {
        let values: Vec<Value> = moves.iter().map(|(_, src)| self.get(*src)).collect();
        let before = self.facts.clone();
        for (&(dst, src), value) in moves.iter().zip(values) {
            self.set(dst, value);
            if before.small.contains(src) {
                self.facts.small.insert(dst);
            }
            self.facts.narrow(dst, before.bounds(src));
        }
    }

    /// Where the live slots below `limit` go. A narrow frame is packed; in a wide one, each slot has its own word.
    pub(super) fn lay_out(&self, live: Slots, limit: Slot) -> Saved {
        let live = live.and(Slots::below(limit));
        if self.is_wide {
            let layout = (0..limit.min(TRACKED_SLOTS)).map(|slot| live.contains(slot).then_some(slot)).collect();
            return Saved { layout, words: limit };
        }
        let layout: Vec<Option<Slot>> = live.iter().map(Some).collect();
        Saved { words: layout.len() as u32, layout }
    }

    /// Puts slots where the collector finds them. Every word of the frame must then hold a value, so gaps are cleared.
    pub(super) fn save(&mut self, saved: &Saved) {
        for (word, content) in saved.layout.iter().enumerate() {
            let value = match content {
                Some(_) if self.facts.saved.get(word) == Some(content) => continue,
                Some(slot) => self.get(*slot),
                None => self.constant(0),
            };
            self.store_word(word as u32, value);
        }
        self.facts.saved.clone_from(&saved.layout);
    }

    /// The collector may have moved what the slots point to. A load whose result is not used costs nothing.
    pub(super) fn restore(&mut self, saved: &Saved) {
        for (content, word) in saved.layout.iter().zip(0..) {
            if let Some(slot) = content {
                let value = self.load_word(word);
                self.b.def_var(self.variables[*slot as usize], value);
            }
        }
        self.room = None;
    }

    /// Calls a helper that may collect, keeping everything that is live before the current instruction.
    pub(super) fn collecting_helper(&mut self, helper: Helper, operands: &[Value]) -> Value {
        let frame = self.frames[self.pc];
        let saved = self.lay_out(frame.live, frame.height);
        self.save(&saved);
        let result = self.helper(helper, saved.words, operands);
        self.restore(&saved);
        result
    }
}

impl Saved {
    /// The same, with a blank word if there would be none.
    pub fn not_empty(self) -> Saved {
        if self.words == 0 { Saved { layout: vec![None], words: 1 } } else { self }
    }
}
