//! The glue between Rust and generated code, and the ways of calling that all generated code uses.

use super::helpers::{self, Helper};
use super::jit::{self, BARE_ENTRY, Jit, Stub};
use cranelift_codegen::ir::{AbiParam, InstBuilder, MemFlagsData, Signature, Value, types::I64};
use cranelift_codegen::isa::CallConv;
use cranelift_frontend::FunctionBuilder;
use cranelift_module::Module;
use pcf_vm::value::{CALLABLE_TAG, Info, THUNK_TAG};

pub const TRUSTED: MemFlagsData = MemFlagsData::trusted();

fn words(params: usize, returns: usize, call_conv: CallConv) -> Signature {
    Signature { params: vec![AbiParam::new(I64); params], returns: vec![AbiParam::new(I64); returns], call_conv }
}

/// The number of arguments that an entry takes.
fn arguments(entry: usize) -> usize {
    if entry == BARE_ENTRY { 0 } else { entry }
}

pub fn signature(stub: Stub, host: CallConv) -> Signature {
    match stub {
        Stub::FromHost(_) => words(1, 1, host),
        Stub::Resolver(entry) => jit::signature(arguments(entry)),
        Stub::Aside(_) => words(0, 0, CallConv::PreserveAll),
    }
}

pub fn generate(jit: &mut Jit, stub: Stub, b: &mut FunctionBuilder) {
    let params = b.block_params(b.current_block().expect("the entry block is open")).to_vec();
    match stub {
        Stub::FromHost(count) => {
            let mut values: Vec<Value> =
                (0..=count as i32).map(|index| b.ins().load(I64, TRUSTED, params[0], 8 * index)).collect();
            values.rotate_left(1);
            // The host expects the pinned register back as it was.
            let saved = b.ins().get_pinned_reg(I64);
            let frame = b.ins().iconst(I64, jit.addresses.first_frame);
            b.ins().set_pinned_reg(frame);
            let info = header(b, values[count], if count == 0 { THUNK_TAG } else { CALLABLE_TAG });
            let code = entry(jit, b, info, count);
            let signature = b.import_signature(jit::signature(count));
            let call = b.ins().call_indirect(signature, code, &values);
            let result = b.inst_results(call)[0];
            b.ins().set_pinned_reg(saved);
            b.ins().return_(&[result]);
        }
        Stub::Resolver(entry) => {
            let nowhere = b.ins().iconst(I64, 0);
            let which = b.ins().iconst(I64, entry as i64);
            let code = call_helper(jit, b, helpers::resolve(), &[nowhere, nowhere, params[arguments(entry)], which]);
            let signature = b.import_signature(jit::signature(arguments(entry)));
            b.ins().return_call_indirect(signature, code, &params);
        }
        Stub::Aside(helper) => {
            let mailbox = b.ins().iconst(I64, jit.addresses.mailbox);
            let words: Vec<Value> =
                (0..2 + helper.1 as i32).map(|word| b.ins().load(I64, TRUSTED, mailbox, 8 * word)).collect();
            let result = call_helper(jit, b, helper, &words);
            b.ins().store(TRUSTED, result, mailbox, 0);
            b.ins().return_(&[]);
        }
    }
}

/// The info of an object with this tag.
pub fn header(b: &mut FunctionBuilder, object: Value, tag: u64) -> Value {
    b.ins().load(I64, TRUSTED, object, -(tag as i32))
}

/// The code at one of an info's entries.
pub fn entry(jit: &mut Jit, b: &mut FunctionBuilder, info: Value, entry: usize) -> Value {
    jit.stub(Stub::Resolver(entry));
    b.ins().load(I64, TRUSTED, info, (std::mem::offset_of!(Info, entries) + 8 * entry) as i32)
}

/// Calls Rust. `values` are the bytes of the current frame that are on the value stack, the position, and the
/// helper's own operands.
pub fn call_helper(jit: &Jit, b: &mut FunctionBuilder, Helper(address, count): Helper, values: &[Value]) -> Value {
    assert_eq!(values.len(), 2 + count);
    let runtime = b.ins().iconst(I64, jit.addresses.runtime);
    let frame = b.ins().get_pinned_reg(I64);
    let site = [runtime, b.ins().iadd(frame, values[0]), b.ins().get_stack_pointer(I64)];
    let signature = b.import_signature(words(4 + count, 1, jit.module.isa().default_call_conv()));
    let address = b.ins().iconst(I64, address.addr() as i64);
    let call = b.ins().call_indirect(signature, address, &[&site, &values[1..]].concat());
    b.inst_results(call)[0]
}

/// The same through [`Stub::Aside`].
pub fn call_aside(jit: &mut Jit, b: &mut FunctionBuilder, helper: Helper, values: &[Value]) -> Value {
    let mailbox = b.ins().iconst(I64, jit.addresses.mailbox);
    for (value, word) in values.iter().zip(0..) {
        b.ins().store(TRUSTED, *value, mailbox, 8 * word);
    }
    let id = jit.stub(Stub::Aside(helper));
    let stub = jit.module.declare_func_in_func(id, b.func);
    b.ins().call(stub, &[]);
    b.ins().load(I64, TRUSTED, mailbox, 0)
}
