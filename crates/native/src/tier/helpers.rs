//! The functions that generated code calls.
//!
//! # Safety
//! They are for generated code only, which passes its true site, good values and, to those that may collect, a stack
//! with every live value on it.

use super::abi::{Failure, Helper, Unit, Version};
use super::runtime::{Runtime, Site};
use pcf_bytecode::Rule;
use pcf_syntax::Operator;
use pcf_vm::value::Value;
use pcf_vm::{Cause, Sort};

/// Defines `address`, with an `extern "C"` function for each helper.
macro_rules! helpers {
    ($($name:ident($site:ident $(, $operand:ident: $type:ty)*) => $body:expr,)*) => {
        pub fn address(helper: Helper) -> *const u8 {
            match helper {
                $(Helper::$name => {
                    unsafe extern "C" fn code(
                        runtime: *mut Runtime,
                        top: *mut Value,
                        stack_pointer: usize,
                        position: usize,
                        $($operand: $type,)*
                    ) -> u64 {
                        let $site = Site { runtime, top, stack_pointer, position };
                        // SAFETY: the module's contract.
                        unsafe { $body }
                    }
                    assert_eq!(helper.operands(), <[&str]>::len(&[$(stringify!($operand)),*]));
                    code as *const u8
                })*
            }
        }
    };
}

helpers! {
    // Gives the frame's new place.
    Poll(site) => site.run(|runtime| runtime.poll(&site)).expose_provenance() as u64,

    // The write barrier, for a thunk outside the nursery.
    Remember(site, thunk: Value) => site.run(|runtime| {
        runtime.machine.remember(thunk);
        Ok(0)
    }),

    Reserve(site, words: usize) => site.collecting(|machine, roots| machine.reserve(words, roots, &mut []).map(|()| 0)),

    Arithmetic(site, operator: usize, lhs: Value, rhs: Value) => {
        site.collecting(|machine, roots| machine.arithmetic(Operator::ALL[operator], [lhs, rhs], roots)).bits()
    },

    Holds(site, operator: usize, lhs: Value, rhs: Value) => {
        site.run(|runtime| runtime.machine.holds(Operator::ALL[operator], [lhs, rhs])).into()
    },

    Reduce(site, rule: usize, first: Value, second: Value, third: Value) => {
        match Rule::ALL[rule] {
            Rule::Print => site.on_host_stack(|_, machine| machine.print(first, second)).bits(),
            rule => site.collecting(|machine, roots| machine.reduce(rule, [first, second, third], roots)).bits(),
        }
    },

    // Never returns.
    Fail(site, failure: Failure, found: Value) => site.run(|_| {
        Err(match failure {
            Failure::NotAFunction => Cause::mismatch(Sort::Function, found),
            Failure::NotABoolean => Cause::mismatch(Sort::Boolean, found),
            Failure::NeedsItself => Cause::NeedsItself,
            Failure::NoMatch => Cause::NoMatch,
        })
    }),

    // Gives the code for one of an object's entries.
    Resolve(site, callee: Value, entry: usize) => {
        site.on_host_stack(|jit, machine| jit.resolve(machine, callee.info(), entry)) as u64
    },

    // Compiles the part of a function's general version that has an instruction.
    General(site, function: usize, pc: usize) => site.on_host_stack(|jit, machine| {
        jit.fill_cell(machine, Unit { function: function as u32, version: Version::general_at(pc) })?;
        Ok(0)
    }),
}
