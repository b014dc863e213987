//! The glue between Rust and generated code, and the ways of calling that all generated code uses.

use super::abi::{Helper, Stub};
use super::linker::{Linker, arguments_of, entry_signature, signature};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value, types::I64};
use cranelift_frontend::FunctionBuilder;
use cranelift_module::Module;
use pcf_vm::info::Info;
use pcf_vm::value::{CALLABLE_TAG, THUNK_TAG};

pub const TRUSTED: MemFlagsData = MemFlagsData::trusted();
pub const WORD: i32 = 8;

/// The values that a helper is given before its own operands: the bytes of the current frame that are on the value
/// stack, and the instruction's position.
const SITE_VALUES: usize = 2;

pub fn generate(linker: &mut Linker, stub: Stub, b: &mut FunctionBuilder) {
    let params = b.block_params(b.current_block().expect("the entry block is open")).to_vec();
    match stub {
        Stub::FromHost(count) => from_host(linker, b, params[0], params[1], count),
        Stub::Resolver(entry) => resolver(linker, b, &params, entry),
        Stub::Aside(helper) => {
            let mailbox = b.ins().iconst(I64, linker.addresses.mailbox as i64);
            let values = load_words(b, mailbox, SITE_VALUES + helper.operands());
            let result = call_helper(linker, b, helper, &values);
            if helper == Helper::Poll {
                // It may move the value stack, and says where the frame is then.
                b.ins().set_pinned_reg(result);
            }
            b.ins().store(TRUSTED, result, mailbox, 0);
            b.ins().return_(&[]);
        }
    }
}

fn load_words(b: &mut FunctionBuilder, start: Value, count: usize) -> Vec<Value> {
    (0..count as i32).map(|word| b.ins().load(I64, TRUSTED, start, WORD * word)).collect()
}

fn from_host(linker: &mut Linker, b: &mut FunctionBuilder, call: Value, frame: Value, count: usize) {
    let mut values = load_words(b, call, 1 + count);
    let callee = values.remove(0);
    values.push(callee);
    // The host expects the pinned register back as it was.
    let saved = b.ins().get_pinned_reg(I64);
    b.ins().set_pinned_reg(frame);
    let info = header(b, callee, if count == 0 { THUNK_TAG } else { CALLABLE_TAG });
    let code = entry(linker, b, info, count);
    let signature = b.import_signature(entry_signature(count));
    let call = b.ins().call_indirect(signature, code, &values);
    let result = b.inst_results(call)[0];
    b.ins().set_pinned_reg(saved);
    b.ins().return_(&[result]);
}

/// Has the entry compiled, and then goes there with the same arguments.
fn resolver(linker: &Linker, b: &mut FunctionBuilder, params: &[Value], entry: usize) {
    let callee = params[arguments_of(entry)];
    let nowhere = b.ins().iconst(I64, 0);
    let which = b.ins().iconst(I64, entry as i64);
    let code = call_helper(linker, b, Helper::Resolve, &[nowhere, nowhere, callee, which]);
    let signature = b.import_signature(entry_signature(arguments_of(entry)));
    b.ins().return_call_indirect(signature, code, params);
}

/// The info of an object with this tag.
pub fn header(b: &mut FunctionBuilder, object: Value, tag: u64) -> Value {
    b.ins().load(I64, TRUSTED, object, -(tag as i32))
}

/// The code at one of an info's entries.
pub fn entry(linker: &mut Linker, b: &mut FunctionBuilder, info: Value, entry: usize) -> Value {
    linker.stub(Stub::Resolver(entry));
    b.ins().load(I64, TRUSTED, info, Info::ENTRIES_OFFSET as i32 + WORD * entry as i32)
}

/// Calls Rust, with the values of the site and then the helper's own operands.
pub fn call_helper(linker: &Linker, b: &mut FunctionBuilder, helper: Helper, values: &[Value]) -> Value {
    assert_eq!(values.len(), SITE_VALUES + helper.operands());
    let runtime = b.ins().iconst(I64, linker.addresses.runtime as i64);
    let frame = b.ins().get_pinned_reg(I64);
    let top = b.ins().iadd(frame, values[0]);
    let mut arguments = vec![runtime, top, b.ins().get_stack_pointer(I64)];
    arguments.extend_from_slice(&values[1..]);
    let signature = b.import_signature(signature(arguments.len(), 1, linker.module.isa().default_call_conv()));
    let address = b.ins().iconst(I64, (linker.addresses.helper)(helper).addr() as i64);
    let call = b.ins().call_indirect(signature, address, &arguments);
    b.inst_results(call)[0]
}

/// The same through [`Stub::Aside`].
pub fn call_aside(linker: &mut Linker, b: &mut FunctionBuilder, helper: Helper, values: &[Value]) -> Value {
    assert!(values.len() * WORD as usize <= size_of::<super::abi::Mailbox>());
    let mailbox = b.ins().iconst(I64, linker.addresses.mailbox as i64);
    for (value, word) in values.iter().zip(0..) {
        b.ins().store(TRUSTED, *value, mailbox, WORD * word);
    }
    let id = linker.stub(Stub::Aside(helper));
    let stub = linker.module.declare_func_in_func(id, b.func);
    b.ins().call(stub, &[]);
    b.ins().load(I64, TRUSTED, mailbox, 0)
}
