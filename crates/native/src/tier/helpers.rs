//! The functions that generated code calls. Each takes the runtime, the top of the value stack, the machine's stack
//! pointer and the instruction's position, and then its own operands.
//!
//! # Safety
//! They are for generated code only, which passes good values and, to those that may collect, a stack with every
//! live value on it.

use super::Entry;
use super::jit::{Jit, Unit, Version};
use super::ticker::TICK;
use corosensei::Yielder;
use pcf_bytecode::{MAX_ARITY, Rule};
use pcf_syntax::Operator;
use pcf_vm::value::Value;
use pcf_vm::{Cause, Fault, Grown, Machine, Roots, Sort};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

const MAILBOX: usize = 4;

pub struct Runtime {
    pub machine: Machine,
    pub jit: Jit,
    /// The least gap between the two stacks at which code may go on.
    pub margin: Arc<AtomicUsize>,
    pub stack_bytes: usize,
    pub yielder: *const Yielder<Entry, Option<Value>>,
    /// The callee and arguments of a call from the host.
    pub call: [Value; MAX_ARITY + 1],
    pub fault: Option<Fault>,
    /// For a helper that is called aside: the words saved, the position and the operands; then its result.
    pub mailbox: [u64; MAILBOX],
}

/// Why generated code gives up.
#[derive(Clone, Copy)]
#[repr(u64)]
pub enum Failure {
    NotAFunction,
    NotABoolean,
    NeedsItself,
}

/// The four operands that every helper starts with.
struct Site {
    runtime: *mut Runtime,
    top: *mut Value,
    stack_pointer: usize,
    position: usize,
}

impl Runtime {
    pub fn new(machine: Machine, jit: Jit, margin: Arc<AtomicUsize>) -> Runtime {
        let call = [Value::ZERO; MAX_ARITY + 1];
        Runtime {
            machine,
            jit,
            margin,
            stack_bytes: 0,
            yielder: std::ptr::null(),
            call,
            fault: None,
            mailbox: [0; MAILBOX],
        }
    }

    fn set_margin(&self) {
        self.margin.store(self.stack_bytes - self.machine.stack_allowance(), Ordering::Relaxed);
    }
}

impl Site {
    /// Runs part of the run-time system. On a fault it returns to the host instead.
    fn run<R>(self, work: impl FnOnce(&mut Runtime, &Roots, usize) -> Result<R, Cause>) -> R {
        // SAFETY: the host is suspended, so nothing else uses the runtime; the rest is the module's contract.
        unsafe {
            let runtime = &mut *self.runtime;
            let bytes = runtime.stack_bytes - (self.stack_pointer - self.top.addr());
            let top = || self.top;
            match work(runtime, &Roots::new(bytes, &top), bytes) {
                Ok(result) => {
                    // The heap may have grown into the stack's allowance.
                    if runtime.margin.load(Ordering::Relaxed) != TICK {
                        runtime.set_margin();
                    }
                    result
                }
                Err(cause) => {
                    runtime.fault = Some(cause.at(runtime.machine.code().span(self.position)));
                    (*runtime.yielder).suspend(None);
                    unreachable!("a machine is not resumed after a fault")
                }
            }
        }
    }

    /// Compiles, on the host's stack.
    fn compile(self, work: impl FnOnce(&mut Jit, &Machine) -> Option<*const u8>) -> u64 {
        struct SameThread<T>(T);
        // SAFETY: `on_parent_stack` asks for `Send` only to keep the yielder out of the closure, and it is not in it.
        unsafe impl<T> Send for SameThread<T> {}
        self.run(|runtime, _, _| {
            let job = SameThread((work, &mut runtime.jit, &runtime.machine));
            // SAFETY: the yielder belongs to the coroutine that is running.
            let address = unsafe { &*runtime.yielder }.on_parent_stack(move || {
                let SameThread((work, jit, machine)) = { job };
                work(jit, machine)
            });
            address.map(|address| address.addr() as u64).ok_or(Cause::OutOfMemory(Grown::Heap))
        })
    }
}

/// A helper's address and how many operands of its own it takes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Helper(pub *const u8, pub usize);

impl Helper {
    /// Whether its operands fit the mailbox, as those of all the rarely called helpers do.
    pub fn is_rare(self) -> bool {
        2 + self.1 <= MAILBOX
    }
}

macro_rules! helpers {
    ($($(#[$doc:meta])* fn $name:ident($site:ident $(, $operand:ident: $type:ty)*) $body:block)*) => {$(
        $(#[$doc])*
        pub fn $name() -> Helper {
            extern "C" fn helper(runtime: *mut Runtime, top: *mut Value, stack_pointer: usize, position: usize $(, $operand: $type)*) -> u64 {
                let $site = Site { runtime, top, stack_pointer, position };
                $body
            }
            Helper(helper as *const u8, <[&str]>::len(&[$(stringify!($operand)),*]))
        }
    )*};
}

helpers! {
    /// Checks the limits. Never collects.
    fn poll(site) {
        site.run(|runtime, _, bytes| {
            runtime.set_margin();
            runtime.machine.poll(bytes).map(|()| 0)
        })
    }

    /// The write barrier. Never collects.
    fn remember(site, thunk: Value) {
        // SAFETY: generated code has just overwritten this thunk, and found it outside the nursery.
        unsafe { (*site.runtime).machine.remember(thunk) };
        0
    }

    fn reserve(site, words: usize) {
        site.run(|runtime, roots, _| runtime.machine.reserve(words, roots, &mut []).map(|()| 0))
    }

    fn arithmetic(site, operator: usize, lhs: Value, rhs: Value) {
        site.run(|runtime, roots, _| runtime.machine.arithmetic(Operator::ALL[operator], [lhs, rhs], roots)).bits()
    }

    /// Decides a comparison. Never collects.
    fn holds(site, operator: usize, lhs: Value, rhs: Value) {
        site.run(|_, _, _| Machine::holds(Operator::ALL[operator], [lhs, rhs])).into()
    }

    fn reduce(site, rule: usize, first: Value, second: Value, third: Value) {
        site.run(|runtime, roots, _| runtime.machine.reduce(Rule::ALL[rule], [first, second, third], roots)).bits()
    }

    /// Never returns.
    fn fail(site, failure: Failure, found: Value) {
        site.run(|_, _, _| {
            Err(match failure {
                Failure::NotAFunction => Machine::mismatch(Sort::Function, found),
                Failure::NotABoolean => Machine::mismatch(Sort::Boolean, found),
                Failure::NeedsItself => Cause::NeedsItself,
            })
        })
    }

    /// The code for one of an object's entries. Never collects.
    fn resolve(site, callee: Value, entry: usize) {
        // SAFETY: generated code came through this object's header.
        site.compile(|jit, machine| jit.resolve(machine, unsafe { callee.info() }, entry))
    }

    /// The general version of a function. Never collects.
    fn general(site, function: u64) {
        site.compile(|jit, machine| jit.address(machine, Unit { function: function as u32, version: Version::General }))
    }
}
