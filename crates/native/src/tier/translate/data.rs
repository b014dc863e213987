//! Tests of constructors, and the loads of their fields.

use super::{Failure, TRUSTED, Taken, Translator, WORD, stubs};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value, types::I32, types::I64};
use cranelift_frontend::Switch;
use pcf_bytecode::{Instruction as I, Slot};
use pcf_vm::info::Info;
use pcf_vm::value::{FIRST_OTHER_ADDRESS, OTHER_ADDRESS_MASK, OTHER_TAG};
use std::mem::offset_of;

impl<'t> Translator<'t, '_> {
    pub(super) fn constructor_info(&self, constant: u32) -> &'t Info {
        let constructor = self.code.module.constructor(constant);
        constructor
            .and_then(|constructor| self.code.info_of(constructor))
            .expect("the verifier has seen the constructor")
    }

    /// The header of what is in a slot. If that is no data and no big natural, `exit` runs instead.
    fn header_or(&mut self, slot: Slot, taken: Taken, exit: impl FnOnce(&mut Self)) -> Value {
        let value = self.get(slot);
        if !self.facts.addresses.contains(slot) {
            let shifted = self.b.ins().iadd_imm_s(value, -(FIRST_OTHER_ADDRESS as i64));
            let is_other = self.b.ins().band_imm_s(shifted, OTHER_ADDRESS_MASK as i64);
            self.exit_if(is_other, taken, exit);
            self.facts.addresses.insert(slot);
        }
        stubs::header(self.b, value, OTHER_TAG)
    }

    fn exit_unless_made(&mut self, slot: Slot, info: &Info, taken: Taken, exit: impl Fn(&mut Self)) {
        if self.facts.made != Some((slot, info.id)) {
            let header = self.header_or(slot, Taken::Rarely, &exit);
            let differs = self.b.ins().icmp_imm_s(IntCC::NotEqual, header, std::ptr::from_ref(info).addr() as i64);
            self.exit_if(differs, taken, exit);
            self.facts.made = Some((slot, info.id));
        }
    }

    pub(super) fn jump_unless_made(&mut self, test: Slot, constructor: u32, target: u32) {
        self.exit_unless_made(test, self.constructor_info(constructor), Taken::Often, |this| {
            this.jump(target as usize)
        });
    }

    pub(super) fn jump_unless_constant(&mut self, test: Slot, index: u32, target: u32) {
        let found = self.get(test);
        let differs = self.b.ins().icmp_imm_s(IntCC::NotEqual, found, self.machine.constant(index).bits() as i64);
        self.jump_if(differs, target, |_| {});
    }

    pub(super) fn unpack(&mut self, base: Slot, src: Slot, constructor: u32) {
        let info = self.constructor_info(constructor);
        self.exit_unless_made(src, info, Taken::Rarely, Self::no_match);
        let cell = self.get(src);
        for field in 0..info.fields {
            let value = self.b.ins().load(I64, TRUSTED, cell, WORD * (field as i32 + 1) - OTHER_TAG as i32);
            self.set(base + field, value);
        }
    }

    pub(super) fn no_match(&mut self) {
        let nothing = self.constant(0);
        self.fail(Failure::NoMatch, nothing);
    }

    /// Whatever has no arm goes on after the table.
    pub(super) fn switch(&mut self, test: Slot, arms: u32) {
        let after = self.pc + 1 + arms as usize;
        let header = self.header_or(test, Taken::Rarely, |this| this.jump(after));
        let variant = self.b.ins().load(I32, TRUSTED, header, offset_of!(Info, variant) as i32);
        let mut table = Switch::new();
        let mut ways = Vec::new();
        for (number, arm) in (0..).zip(&self.function.code[self.pc + 1..after]) {
            let I::Arm { target } = *arm else { unreachable!("the verifier has seen the arms") };
            let block = self.b.create_block();
            table.set_entry(number, block);
            ways.push((block, target as usize));
        }
        let otherwise = self.b.create_block();
        table.emit(self.b, variant, otherwise);
        let facts = self.facts.clone();
        for (block, target) in ways {
            self.enter(block);
            self.jump(target);
            self.facts = facts.clone();
        }
        self.enter(otherwise);
    }
}
