//! Jumps and branches, within a unit and from one unit to another.

use super::super::abi::{FAST_LENGTH, Helper, Unit, Version};
use super::calls::Target;
use super::facts::Facts;
use super::survey::numeric_operands;
use super::{TRUSTED, Translator};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value, types::I64};
use cranelift_frontend::Switch;

/// An instruction that is jumped to.
#[derive(Clone)]
pub struct Label {
    block: Block,
    /// What holds on every way in so far.
    facts: Facts,
    /// Whether its code has been begun, and so relies on those facts.
    is_open: bool,
}

/// How often a branch is expected to be taken.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Taken {
    Often,
    Rarely,
}

impl Translator<'_, '_> {
    /// A block that follows from the current one, and so is cold if that is.
    pub(super) fn new_block(&mut self) -> Block {
        let block = self.b.create_block();
        if self.b.current_block().is_some_and(|current| self.b.func.layout.is_cold(current)) {
            self.b.set_cold_block(block);
        }
        block
    }

    /// Goes on in a block that several paths lead to.
    pub(super) fn enter(&mut self, block: Block) {
        self.b.switch_to_block(block);
        self.frame = None;
    }

    /// Goes on at an instruction, and says whether anything has jumped there.
    pub(super) fn open_label(&mut self, pc: usize) -> bool {
        let Some(label) = self.labels.get_mut(&pc) else { return false };
        label.is_open = true;
        let Label { block, facts, .. } = label.clone();
        self.enter(block);
        self.facts = facts;
        self.room = None;
        true
    }

    /// Ends the current block with a jump to an instruction.
    pub(super) fn jump(&mut self, target: usize) {
        if !self.range.contains(&target) {
            return self.leave(target);
        }
        let facts = if self.survey.is_loop_head(target) { self.prepare_for_loop(target) } else { self.facts.clone() };
        self.jump_with(target, facts);
    }

    /// The same, where the target's code is to rely on only these facts.
    pub(super) fn jump_with(&mut self, target: usize, facts: Facts) {
        let new = || Label { block: self.b.create_block(), facts: facts.clone(), is_open: false };
        let label = self.labels.entry(target).or_insert_with(new);
        if label.is_open && !self.facts.imply(&label.facts) {
            // This takes a jump into the middle of a loop, which the compiler never writes.
            return self.leave(target);
        }
        label.facts.meet(&facts);
        self.b.ins().jump(label.block, &[]);
    }

    /// A loop's facts are fixed before its body is seen. They are those that the body cannot change, and that the
    /// slots which it computes with are small, which every way in checks.
    fn prepare_for_loop(&mut self, head: usize) -> Facts {
        if self.is_general() {
            return Facts::default();
        }
        let numeric = self.survey.numeric[head].and(self.frames[head].live);
        self.require_small(numeric.iter(), head);
        let mut facts = self.facts.in_loop(self.survey.changed_in_loop(self.function, head));
        facts.small = facts.small.or(numeric);
        facts
    }

    /// Jumps if `condition` holds, with what `learn` then adds to the facts; otherwise goes on.
    pub(super) fn jump_if(&mut self, condition: Value, target: u32, learn: impl FnOnce(&mut Facts)) {
        self.exit_if(condition, Taken::Often, |this| {
            learn(&mut this.facts);
            this.jump(target as usize);
        });
    }

    /// If `condition` holds, runs `exit`, which must end its block; otherwise goes on with the facts as they were.
    pub(super) fn exit_if(&mut self, condition: Value, taken: Taken, exit: impl FnOnce(&mut Self)) {
        let aside = self.new_block();
        let next = self.new_block();
        self.b.ins().brif(condition, aside, &[], next, &[]);
        self.b.seal_block(aside);
        self.b.seal_block(next);
        if taken == Taken::Rarely {
            self.b.set_cold_block(aside);
        }
        let before = (self.facts.clone(), self.room, self.frame);
        self.b.switch_to_block(aside);
        exit(self);
        self.b.switch_to_block(next);
        (self.facts, self.room, self.frame) = before;
    }

    /// If `condition` holds, runs `detour`; then goes on either way.
    pub(super) fn detour_if(&mut self, condition: Value, taken: Taken, detour: impl FnOnce(&mut Self)) {
        let join = self.new_block();
        let mut after = Facts::default();
        self.exit_if(condition, taken, |this| {
            detour(this);
            after = this.facts.clone();
            this.b.ins().jump(join, &[]);
        });
        self.b.ins().jump(join, &[]);
        self.b.seal_block(join);
        self.enter(join);
        self.facts.meet(&after);
    }

    pub(super) fn leave_if(&mut self, condition: Value, pc: usize) {
        self.exit_if(condition, Taken::Rarely, |this| this.leave(pc));
    }

    /// Leaves for the general version at `pc`, with each live slot in its own word of the frame.
    fn leave(&mut self, pc: usize) {
        for slot in self.frames[pc].live.iter() {
            let value = self.get(slot);
            self.store_word(slot, value);
        }
        let part = Version::general_at(pc).range(self.function.code.len());
        let way_out = *self.ways_out.entry(part.start).or_insert_with(|| self.b.create_block());
        let pc = self.constant(pc);
        self.b.ins().jump(way_out, &[pc.into()]);
    }

    /// Fills in the blocks that hand over to each part of the general version, compiling it the first time.
    pub(super) fn finish_ways_out(&mut self) {
        for (start, block) in std::mem::take(&mut self.ways_out) {
            let pc = self.b.append_block_param(block, I64);
            self.b.set_cold_block(block);
            self.enter(block);
            self.facts = Facts::default();
            let unit = Unit { function: self.unit.function, version: Version::general_at(start) };
            let cell = self.linker.cell(unit).as_ptr().expose_provenance();
            let cell = self.constant(cell);
            let code = self.b.ins().load(I64, TRUSTED, cell, 0);
            let is_missing = self.b.ins().icmp_imm_s(IntCC::Equal, code, 0);
            self.detour_if(is_missing, Taken::Rarely, |this| {
                let function = this.constant(unit.function);
                this.helper(Helper::General, 0, &[function, pc]);
            });
            let code = self.b.ins().load(I64, TRUSTED, cell, 0);
            self.transfer(Target::Code(code), &[pc]);
        }
    }

    /// A part of the general version starts at whichever instruction another unit left for.
    pub(super) fn resume(&mut self, pc: Value) {
        let may_be_left_for = |place: &usize| {
            let has_check = *place < FAST_LENGTH && numeric_operands(self.function.code[*place]).is_some();
            has_check || *place == self.range.start || self.survey.is_target[*place]
        };
        let places: Vec<usize> = self.range.clone().filter(may_be_left_for).collect();
        let blocks: Vec<Block> = places.iter().map(|_| self.b.create_block()).collect();
        let mut switch = Switch::new();
        for (place, block) in places.iter().zip(&blocks) {
            switch.set_entry(*place as u128, *block);
        }
        switch.emit(self.b, pc, blocks[0]);
        for (place, block) in places.into_iter().zip(blocks) {
            self.enter(block);
            for slot in self.frames[place].live.iter() {
                let value = self.load_word(slot);
                self.set(slot, value);
            }
            self.jump(place);
        }
    }
}
