//! Entering, calling and returning, and the checks of the budget that go with them.

use super::super::abi::{TICK, Version};
use super::super::linker::entry_signature;
use super::{Failure, Helper, TRUSTED, Taken, Translator, WORD, stubs};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value, types::I64};
use cranelift_module::{FuncId, Module};
use pcf_bytecode::Slot;
use pcf_vm::info::Info;
use pcf_vm::value::{CALLABLE_TAG, TAG_MASK};
use std::mem::offset_of;

#[derive(Clone, Copy)]
pub enum Target {
    Known(FuncId),
    Code(Value),
}

/// What a call may enter.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Entering {
    /// It may end by forcing a thunk, and then looks below its frame for an update marker.
    Anything,
    /// It has an update frame of its own.
    SharedThunk,
}

impl Translator<'_, '_> {
    /// `params` are the arguments and the closure.
    pub(super) fn prologue(&mut self, params: &[Value]) {
        let closure = params[params.len() - 1];
        if self.updates {
            self.push_update_frame(closure);
        }
        for (value, slot) in params.iter().zip(0..) {
            self.set(slot, *value);
        }
        let tag = i32::from(self.code.infos[self.unit.function as usize].tag);
        for field in 0..self.function.captures {
            let value = self.b.ins().load(I64, TRUSTED, closure, WORD * (field as i32 + 1) - tag);
            self.set(params.len() as Slot + field, value);
        }
        if self.updates || self.unit.version == Version::Bare {
            self.start_running(closure);
        }
        self.count_step();
    }

    fn poll_if(&mut self, condition: Value) {
        self.detour_if(condition, Taken::Rarely, |this| {
            this.helper(Helper::Poll, 0, &[]);
        });
        self.facts.has_polled = true;
    }

    /// Steps are counted only when there is fuel to run out of.
    pub(super) fn count_step(&mut self) {
        if self.machine.budget().fuel.is_some() {
            let address = self.constant(self.linker.addresses.slice);
            let slice = self.b.ins().load(I64, TRUSTED, address, 0);
            let left = self.b.ins().iadd_imm_s(slice, -1);
            self.b.ins().store(TRUSTED, left, address, 0);
            let is_overdrawn = self.b.ins().icmp_imm_s(IntCC::SignedLessThan, left, 0);
            self.poll_if(is_overdrawn);
        }
    }

    fn least_gap(&mut self) -> Value {
        let address = self.constant(self.linker.addresses.least_gap);
        self.b.ins().atomic_load(I64, TRUSTED, address)
    }

    /// Before whatever may repeat without growing the stack.
    pub(super) fn poll(&mut self) {
        if !self.facts.has_polled {
            let least_gap = self.least_gap();
            let has_ticked = self.b.ins().icmp_imm_s(IntCC::Equal, least_gap, TICK as i64);
            self.poll_if(has_ticked);
        }
    }

    /// Before the first call on each path.
    fn check_room_to_call(&mut self) {
        if !self.facts.has_room_to_call {
            let stack_pointer = self.b.ins().get_stack_pointer(I64);
            let frame = self.frame();
            let gap = self.b.ins().isub(stack_pointer, frame);
            let least_gap = self.least_gap();
            let is_tight = self.b.ins().icmp(IntCC::SignedLessThan, gap, least_gap);
            self.poll_if(is_tight);
            self.facts.has_room_to_call = true;
        }
    }

    /// A call that comes back, above so many words of the current frame.
    fn emit_call(&mut self, target: Target, values: &[Value], words: u32) -> Value {
        self.move_frame(words.into());
        let call = match target {
            Target::Known(id) => {
                let callee = self.linker.module.declare_func_in_func(id, self.b.func);
                self.b.ins().call(callee, values)
            }
            Target::Code(code) => {
                let signature = self.b.import_signature(entry_signature(values.len() - 1));
                self.b.ins().call_indirect(signature, code, values)
            }
        };
        self.frame = None;
        self.move_frame(-i64::from(words));
        self.b.inst_results(call)[0]
    }

    fn emit_jump(&mut self, target: Target, values: &[Value]) {
        match target {
            Target::Known(id) => {
                let callee = self.linker.module.declare_func_in_func(id, self.b.func);
                self.b.ins().return_call(callee, values);
            }
            Target::Code(code) => {
                let signature = self.b.import_signature(entry_signature(values.len() - 1));
                self.b.ins().return_call_indirect(signature, code, values);
            }
        }
    }

    /// A call that comes back, with the slots below `base` kept.
    pub(super) fn call_keeping(&mut self, base: Slot, target: Target, values: &[Value], entering: Entering) -> Value {
        let mut saved = self.lay_out(self.frames[self.pc + 1].live, base);
        // An empty frame would let the callee take the update marker below it for its own.
        if self.linker.thunks.forwarded && entering == Entering::Anything {
            saved = saved.not_empty();
        }
        self.check_room_to_call();
        self.save(&saved);
        let result = self.emit_call(target, values, saved.words);
        self.restore(&saved);
        result
    }

    /// Hands over to other code, whose result is this function's. A thunk must see that result, for its update.
    pub(super) fn transfer(&mut self, target: Target, values: &[Value]) {
        if !self.updates {
            return self.emit_jump(target, values);
        }
        self.check_room_to_call();
        let result = self.emit_call(target, values, 0);
        self.finish(result);
    }

    pub(super) fn tail_call(&mut self, target: Target, values: &[Value]) {
        if !self.updates {
            self.poll();
        }
        self.transfer(target, values);
    }

    pub(super) fn finish(&mut self, result: Value) {
        if self.updates {
            self.pop_update_frame(result);
        }
        self.b.ins().return_(&[result]);
    }

    /// Passes the `count` slots from `base` on, or from 0 in a tail call, and then `closure`.
    fn pass(&mut self, base: Option<Slot>, target: Target, count: u32, closure: Value) {
        let mut values: Vec<Value> = (0..count).map(|index| self.get(base.unwrap_or(0) + index)).collect();
        values.push(closure);
        let Some(base) = base else { return self.tail_call(target, &values) };
        let result = self.call_keeping(base, target, &values, Entering::Anything);
        self.set(base, result);
    }

    pub(super) fn call(&mut self, base: Option<Slot>, function: u32) {
        let info = &self.code.infos[function as usize];
        if let Some(id) = self.linker.nearby(self.code, function) {
            let no_closure = self.constant(0);
            return self.pass(base, Target::Known(id), info.arity.into(), no_closure);
        }
        let stand_in = self.linker.stand_in(info);
        let closure = self.constant(stand_in);
        let address = self.constant(std::ptr::from_ref(info).addr());
        let code = stubs::entry(self.linker, self.b, address, info.arity.into());
        self.pass(base, Target::Code(code), info.arity.into(), closure);
    }

    /// The info of what is in a slot. If that cannot be applied, `exit` runs instead.
    fn callee_info_or(&mut self, slot: Slot, exit: impl FnOnce(&mut Self)) -> Value {
        let closure = self.get(slot);
        if !self.facts.callables.contains(slot) {
            let untagged = self.b.ins().iadd_imm_s(closure, -(CALLABLE_TAG as i64));
            let is_other = self.b.ins().band_imm_s(untagged, TAG_MASK as i64);
            self.exit_if(is_other, Taken::Rarely, exit);
            self.facts.callables.insert(slot);
        }
        stubs::header(self.b, closure, CALLABLE_TAG)
    }

    pub(super) fn jump_unless_strict(&mut self, callee: Slot, count: u8, position: u8, target: u32) {
        let info = self.callee_info_or(callee, |this| this.jump(target as usize));
        let strict = self.b.ins().uload8(I64, TRUSTED, info, offset_of!(Info, strict) as i32);
        let its_bit = self.b.ins().band_imm_s(strict, 1 << position);
        let is_lazy = self.b.ins().icmp_imm_s(IntCC::Equal, its_bit, 0);
        self.jump_if(is_lazy, target, |_| {});
        let arity = self.b.ins().uload8(I64, TRUSTED, info, offset_of!(Info, arity) as i32);
        let differs = self.b.ins().icmp_imm_s(IntCC::NotEqual, arity, i64::from(count));
        self.jump_if(differs, target, |_| {});
    }

    pub(super) fn apply(&mut self, base: Option<Slot>, callee: Slot, count: u32) {
        let closure = self.get(callee);
        let info = self.callee_info_or(callee, |this| this.fail(Failure::NotAFunction, closure));
        let code = stubs::entry(self.linker, self.b, info, count as usize);
        self.pass(base, Target::Code(code), count, closure);
    }
}
