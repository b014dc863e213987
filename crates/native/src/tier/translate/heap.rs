//! Allocation, which is an inline bump of a pointer, and thunks: forcing, update frames and the write barrier.

use super::super::abi::{BARE_ENTRY, Version};
use super::calls::{Entering, Target};
use super::{Facts, Failure, Helper, TRUSTED, Taken, Translator, WORD, stubs};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value, types::I64};
use pcf_bytecode::{Instruction as I, Slot};
use pcf_vm::Nursery;
use pcf_vm::info::{Info, Shape};
use pcf_vm::value::{MARKER_TAG, SMALL_MASK, TAG_MASK, THUNK_TAG};
use std::mem::offset_of;

/// The most instructions that share one check for room.
const LONGEST_RUN: usize = 16;

/// A part of the nursery that has been taken for a run of allocations.
#[derive(Clone, Copy)]
pub struct Room {
    start: Value,
    words: u32,
    used: u32,
}

impl Translator<'_, '_> {
    /// Loads some of the nursery's words.
    fn nursery<const N: usize>(&mut self, offsets: [usize; N]) -> [Value; N] {
        let nursery = self.constant(self.linker.addresses.nursery);
        offsets.map(|offset| self.b.ins().load(I64, TRUSTED, nursery, offset as i32))
    }

    fn set_header(&mut self, thunk: Value, info: &Info) {
        let header = self.constant(std::ptr::from_ref(info).addr());
        self.b.ins().store(TRUSTED, header, thunk, -(THUNK_TAG as i32));
    }

    /// The words that this instruction and the ones straight after it allocate.
    fn words_in_run(&self) -> u32 {
        let words = |instruction: &I| match instruction {
            I::Closure { function, .. } => Some(self.code.infos[*function as usize].words),
            I::Construct { constructor, .. } => Some(self.constructor_info(*constructor).words),
            I::Move { .. } | I::MovePair { .. } | I::Number { .. } | I::Constant { .. } => Some(0),
            _ => None,
        };
        let unbroken = (self.pc + 1..self.range.end).take(LONGEST_RUN - 1).take_while(|pc| !self.survey.is_target[*pc]);
        self.function.code[self.pc..=self.pc + unbroken.count()].iter().map_while(words).sum()
    }

    fn make_room(&mut self) -> Room {
        let words = self.words_in_run();
        let start = self.b.declare_var(I64);
        let bytes = i64::from(WORD) * i64::from(words);
        let [next, limit] = self.nursery([offset_of!(Nursery, next), offset_of!(Nursery, limit)]);
        self.b.def_var(start, next);
        let end = self.b.ins().iadd_imm_s(next, bytes);
        let is_full = self.b.ins().icmp(IntCC::UnsignedGreaterThan, end, limit);
        self.detour_if(is_full, Taken::Rarely, |this| {
            let words = this.constant(words);
            this.collecting_helper(Helper::Reserve, &[words]);
            let [next] = this.nursery([offset_of!(Nursery, next)]);
            this.b.def_var(start, next);
        });
        let start = self.b.use_var(start);
        let end = self.b.ins().iadd_imm_s(start, bytes);
        let nursery = self.constant(self.linker.addresses.nursery);
        self.b.ins().store(TRUSTED, end, nursery, offset_of!(Nursery, next) as i32);
        // Whatever keeps allocating soon collects, and a collection looks at the clock.
        self.facts.has_polled = true;
        Room { start, words, used: 0 }
    }

    /// Makes an object of the slots that the current instruction lists.
    pub(super) fn allocate(&mut self, dst: Slot, info: &Info) {
        let room = self.room.filter(|room| room.used + info.words <= room.words).unwrap_or_else(|| self.make_room());
        let header = self.constant(std::ptr::from_ref(info).addr());
        for (value, word) in [header].into_iter().chain(self.listed()).zip(room.used as i32..) {
            self.b.ins().store(TRUSTED, value, room.start, WORD * word);
        }
        self.room = Some(Room { used: room.used + info.words, ..room });
        let tagged = self.b.ins().iadd_imm_s(room.start, i64::from(WORD) * i64::from(room.used) + i64::from(info.tag));
        self.set(dst, tagged);
    }

    /// Gives `ready` the thunk's value if it has one. Otherwise goes on, with the info of a thunk that can run.
    fn exit_if_evaluated(&mut self, cell: Value, ready: impl FnOnce(&mut Self, Value)) -> Value {
        let info = stubs::header(self.b, cell, THUNK_TAG);
        if self.linker.thunks.shared {
            let shape = self.b.ins().uload8(I64, TRUSTED, info, offset_of!(Info, shape) as i32);
            let is_evaluated = self.b.ins().icmp_imm_s(IntCC::Equal, shape, Shape::Evaluated.code());
            self.exit_if(is_evaluated, Taken::Often, |this| {
                let value = this.b.ins().load(I64, TRUSTED, cell, WORD - THUNK_TAG as i32);
                ready(this, value);
            });
            let is_running = self.b.ins().icmp_imm_s(IntCC::Equal, shape, Shape::Running.code());
            self.fail_if(is_running, Failure::NeedsItself, cell);
        }
        info
    }

    pub(super) fn force(&mut self, base: Slot, src: Slot) {
        if self.facts.small.contains(src) {
            return self.copy(&[(base, src)]);
        }
        let cell = self.get(src);
        let join = self.new_block();
        let mut facts = Facts::default();
        // By need, most of what is forced was never suspended, or has had its thunk removed by the collector.
        let (taken, entering) = match self.linker.thunks.unshared {
            true => (Taken::Often, Entering::Anything),
            false => (Taken::Rarely, Entering::SharedThunk),
        };
        let is_thunk = self.b.ins().band_imm_s(cell, THUNK_TAG as i64);
        self.exit_if(is_thunk, taken, |this| {
            let info = this.exit_if_evaluated(cell, |this, value| _ = this.b.ins().jump(join, &[value.into()]));
            let code = stubs::entry(this.linker, this.b, info, 0);
            let value = this.call_keeping(base, Target::Code(code), &[cell], entering);
            this.b.ins().jump(join, &[value.into()]);
            facts = this.facts.clone();
        });
        self.b.ins().jump(join, &[cell.into()]);
        let value = self.b.append_block_param(join, I64);
        self.b.seal_block(join);
        self.enter(join);
        self.facts.meet(&facts);
        self.room = None;
        self.set(base, value);
    }

    pub(super) fn tail_force(&mut self, src: Slot) {
        let cell = self.get(src);
        let thunk_bit = self.b.ins().band_imm_s(cell, THUNK_TAG as i64);
        let is_value = self.b.ins().icmp_imm_s(IntCC::Equal, thunk_bit, 0);
        self.exit_if(is_value, Taken::Often, |this| this.finish(cell));
        let info = self.exit_if_evaluated(cell, Self::finish);
        // Under an update frame, a thunk is entered bare and shares that frame.
        let code = if !self.linker.thunks.forwarded {
            stubs::entry(self.linker, self.b, info, 0)
        } else if self.updates {
            stubs::entry(self.linker, self.b, info, BARE_ENTRY)
        } else {
            let below = self.below_frame();
            let tag = self.b.ins().band_imm_s(below, TAG_MASK as i64);
            let is_awaited = self.b.ins().icmp_imm_s(IntCC::Equal, tag, MARKER_TAG as i64);
            let [bare, whole] = [BARE_ENTRY, 0].map(|entry| stubs::entry(self.linker, self.b, info, entry));
            self.b.ins().select(is_awaited, bare, whole)
        };
        self.tail_call(Target::Code(code), &[cell]);
    }

    fn below_frame(&mut self) -> Value {
        let frame = self.frame();
        self.b.ins().load(I64, TRUSTED, frame, -WORD)
    }

    /// The thunk that the update frame below is for.
    fn awaiting(&mut self) -> Value {
        let marker = self.below_frame();
        self.b.ins().iadd_imm_s(marker, THUNK_TAG as i64 - MARKER_TAG as i64)
    }

    pub(super) fn push_update_frame(&mut self, thunk: Value) {
        let marker = self.b.ins().iadd_imm_s(thunk, MARKER_TAG as i64 - THUNK_TAG as i64);
        self.store_word(0, marker);
        self.move_frame(1);
    }

    /// Once its captures are read, a shared thunk is running, or forwards to the one whose frame it runs under.
    pub(super) fn start_running(&mut self, thunk: Value) {
        self.set_header(thunk, self.code.data(Shape::Running));
        if self.unit.version == Version::Bare {
            // A frame whose own thunk is no longer wanted becomes this one's.
            let marker = self.below_frame();
            let own = self.b.ins().iadd_imm_s(thunk, MARKER_TAG as i64 - THUNK_TAG as i64);
            let is_taken =
                self.b.ins().icmp_imm_s(IntCC::NotEqual, marker, self.machine.unwanted_marker().bits() as i64);
            let marker = self.b.ins().select(is_taken, marker, own);
            let frame = self.frame();
            self.b.ins().store(TRUSTED, marker, frame, -WORD);
            self.detour_if(is_taken, Taken::Often, |this| {
                let awaiting = this.awaiting();
                this.overwrite(thunk, &this.code.infos[this.code.routines.forward as usize], awaiting);
            });
        }
    }

    pub(super) fn pop_update_frame(&mut self, result: Value) {
        let thunk = self.awaiting();
        self.move_frame(-1);
        self.overwrite(thunk, self.code.data(Shape::Evaluated), result);
    }

    fn overwrite(&mut self, thunk: Value, info: &Info, field: Value) {
        self.set_header(thunk, info);
        self.b.ins().store(TRUSTED, field, thunk, WORD - THUNK_TAG as i32);
        let [start, bytes] = self.nursery([offset_of!(Nursery, start), offset_of!(Nursery, bytes)]);
        let offset = self.b.ins().isub(thunk, start);
        let is_old = self.b.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, offset, bytes);
        self.detour_if(is_old, Taken::Rarely, |this| {
            let may_be_young = this.b.ins().band_imm_s(field, SMALL_MASK as i64);
            this.detour_if(may_be_young, Taken::Rarely, |this| _ = this.helper(Helper::Remember, 0, &[thunk]));
        });
    }
}
