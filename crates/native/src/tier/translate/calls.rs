//! Entering, calling and returning, and the checks of the limits that go with them.

use super::super::jit::{Version, signature};
use super::super::ticker::TICK;
use super::{Failure, TRUSTED, Translator, helpers, stubs};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value, types::I64};
use cranelift_module::{FuncId, Module};
use pcf_bytecode::Slot;
use pcf_vm::value::{CALLABLE_TAG, TAG_MASK};

#[derive(Clone, Copy)]
pub enum Target {
    Known(FuncId),
    Code(Value),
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
            let value = self.b.ins().load(I64, TRUSTED, closure, 8 * (field as i32 + 1) - tag);
            self.set(params.len() as Slot + field, value);
        }
        if self.updates || self.unit.version == Version::Bare {
            self.start_running(closure);
        }
        self.count_step();
    }

    fn poll_if(&mut self, condition: Value) {
        self.when(condition, true, |this| _ = this.helper(helpers::poll(), 0, &[]));
        self.facts.has_polled = true;
    }

    /// Steps are counted only when there is fuel to run out of.
    pub(super) fn count_step(&mut self) {
        if self.machine.limits().fuel.is_some() {
            let address = self.constant(self.jit.addresses.slice);
            let slice = self.b.ins().load(I64, TRUSTED, address, 0);
            let left = self.b.ins().iadd_imm_s(slice, -1);
            self.b.ins().store(TRUSTED, left, address, 0);
            let is_overdrawn = self.b.ins().icmp_imm_s(IntCC::SignedLessThan, left, 0);
            self.poll_if(is_overdrawn);
        }
    }

    fn margin(&mut self) -> Value {
        let address = self.constant(self.jit.addresses.margin);
        self.b.ins().load(I64, TRUSTED, address, 0)
    }

    /// Before whatever may repeat without growing the stack.
    pub(super) fn poll(&mut self) {
        if !self.facts.has_polled {
            let margin = self.margin();
            let has_ticked = self.b.ins().icmp_imm_s(IntCC::Equal, margin, TICK as i64);
            self.poll_if(has_ticked);
        }
    }

    /// Before the first call on each path.
    fn check_stack(&mut self) {
        if !self.facts.has_stack {
            let returns = self.b.ins().get_stack_pointer(I64);
            let values = self.frame();
            let gap = self.b.ins().isub(returns, values);
            let margin = self.margin();
            let is_tight = self.b.ins().icmp(IntCC::UnsignedLessThan, gap, margin);
            self.poll_if(is_tight);
            self.facts.has_stack = true;
        }
    }

    fn emit_call(&mut self, target: Target, values: &[Value], is_tail: bool) -> Option<Value> {
        let call = match target {
            Target::Known(id) => {
                let callee = self.jit.module.declare_func_in_func(id, self.b.func);
                if is_tail { self.b.ins().return_call(callee, values) } else { self.b.ins().call(callee, values) }
            }
            Target::Code(code) => {
                let signature = self.b.import_signature(signature(values.len() - 1));
                if is_tail {
                    self.b.ins().return_call_indirect(signature, code, values)
                } else {
                    self.b.ins().call_indirect(signature, code, values)
                }
            }
        };
        self.frame = None;
        self.b.inst_results(call).first().copied()
    }

    /// A call that comes back, with the slots below `base` kept. A shared thunk does not look below its frame.
    pub(super) fn call_keeping(&mut self, base: Slot, target: Target, values: &[Value], may_look_below: bool) -> Value {
        self.check_stack();
        // An empty frame would let the callee take the update marker below it for its own.
        let saved =
            self.save(self.frames[self.pc + 1].live_below(base), base, (self.jit.forwards && may_look_below).into());
        self.move_frame(saved.words.into());
        let result = self.emit_call(target, values, false).expect("a call has a result");
        self.move_frame(-i64::from(saved.words));
        self.restore(&saved);
        result
    }

    /// Hands over to other code, whose result is this function's.
    pub(super) fn transfer(&mut self, target: Target, values: &[Value]) {
        if self.updates {
            self.check_stack();
        }
        if let Some(result) = self.emit_call(target, values, !self.updates) {
            self.finish(result);
        }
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
        let result = self.call_keeping(base, target, &values, true);
        self.set(base, result);
    }

    pub(super) fn call(&mut self, base: Option<Slot>, function: u32) {
        let info = &self.code.infos[function as usize];
        let (target, closure) = match self.jit.nearby(self.machine, function) {
            Some(id) => (Target::Known(id), self.constant(0)),
            None => {
                let stand_in = self.jit.stand_in(info);
                let address = self.constant(std::ptr::from_ref(info).addr());
                let closure = self.constant(stand_in);
                (Target::Code(stubs::entry(self.jit, self.b, address, info.arity.into())), closure)
            }
        };
        self.pass(base, target, info.arity.into(), closure);
    }

    pub(super) fn apply(&mut self, base: Option<Slot>, callee: Slot, count: u32) {
        let closure = self.get(callee);
        let untagged = self.b.ins().iadd_imm_s(closure, -(CALLABLE_TAG as i64));
        let is_other = self.b.ins().band_imm_s(untagged, TAG_MASK as i64);
        self.fail_if(is_other, Failure::NotAFunction, closure);
        let info = stubs::header(self.b, closure, CALLABLE_TAG);
        let code = stubs::entry(self.jit, self.b, info, count as usize);
        self.pass(base, Target::Code(code), count, closure);
    }
}
