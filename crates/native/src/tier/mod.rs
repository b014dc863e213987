//! The engine: a coroutine whose stack is the top of the VM's stack block. A fault suspends it for good, which
//! abandons any depth of native frames at once.

mod helpers;
mod jit;
mod stubs;
mod ticker;
mod translate;

use corosensei::stack::{Stack, StackPointer};
use corosensei::{Coroutine, CoroutineResult};
use helpers::Runtime;
use jit::{Addresses, Jit};
use pcf_bytecode::MAX_ARITY;
use pcf_vm::value::Value;
use pcf_vm::{Cause, Engine, Fault, Grown, Machine};
use std::convert::Infallible;
use ticker::Ticker;

/// Proof that this system has the tier.
pub struct Available(());

pub fn availability() -> Result<Available, &'static str> {
    Ok(Available(()))
}

/// Calls the first of an array of values with the others.
type Entry = unsafe extern "C" fn(*const Value) -> u64;

pub struct Native {
    coroutine: Coroutine<Entry, Option<Value>, Infallible, Block>,
    /// Owned, but also known to the generated code.
    runtime: *mut Runtime,
    entries: [Option<Entry>; MAX_ARITY + 1],
    _ticker: Ticker,
}

/// The VM's stack block, lent to the coroutine.
struct Block(StackPointer, StackPointer);

// SAFETY: the block outlives the coroutine and is aligned. In place of a guard page, generated code compares the two
// stack pointers before it calls, and the machine keeps a reserve between them.
unsafe impl Stack for Block {
    fn base(&self) -> StackPointer {
        self.1
    }

    fn limit(&self) -> StackPointer {
        self.0
    }
}

fn address<T>(pointer: *mut T) -> i64 {
    pointer.expose_provenance() as i64
}

impl Native {
    /// Gives the machine back if the system refuses a thread or memory for code.
    pub fn new(_: Available, machine: Machine) -> Result<Native, Box<Machine>> {
        let Some((ticker, jit)) = Ticker::start().zip(Jit::new(&machine)) else { return Err(Box::new(machine)) };
        let runtime = Box::into_raw(Box::new(Runtime::new(machine, jit, ticker.margin())));
        // SAFETY: the box is new, and lives until `drop`, which resets the coroutine first.
        unsafe {
            let (nursery, slice, stack) = (*runtime).machine.registers();
            // The word below the first frame is looked at for an update marker.
            *stack.start = Value::ZERO;
            (*runtime).jit.addresses = Addresses {
                runtime: address(runtime),
                nursery: address(nursery),
                slice: address(slice),
                margin: address((*runtime).margin.as_ptr()),
                mailbox: address(&raw mut (*runtime).mailbox),
                first_frame: address(stack.start.add(1)),
            };
            (*runtime).stack_bytes = stack.end.addr() - stack.start.addr();
            let [limit, base] =
                [stack.start, stack.end].map(|end| StackPointer::new_unchecked(end.expose_provenance()));
            let coroutine = Coroutine::with_stack(Block(limit, base), move |yielder, mut entry: Entry| {
                (*runtime).yielder = yielder;
                loop {
                    entry = yielder.suspend(Some(Value::from_bits(entry((&raw const (*runtime).call).cast()))));
                }
            });
            Ok(Native { coroutine, runtime, entries: [None; MAX_ARITY + 1], _ticker: ticker })
        }
    }

    #[inline]
    fn runtime(&mut self) -> &mut Runtime {
        // SAFETY: the coroutine, the only other user, is not running.
        unsafe { &mut *self.runtime }
    }

    #[cold]
    fn compile_entry(&mut self, count: usize) -> Result<Entry, Fault> {
        let Runtime { jit, machine, .. } = self.runtime();
        let address = jit.entry_from_host(machine, count).ok_or(Cause::OutOfMemory(Grown::Heap))?;
        // SAFETY: the stub was generated with this signature.
        Ok(*self.entries[count].insert(unsafe { std::mem::transmute::<*const u8, Entry>(address) }))
    }
}

impl Engine for Native {
    #[inline]
    fn machine(&mut self) -> &mut Machine {
        &mut self.runtime().machine
    }

    #[inline(always)]
    fn call(&mut self, callee: Value, arguments: &[Value]) -> Result<Value, Fault> {
        if let Some(value) = Machine::without_running(callee, arguments.len())? {
            return Ok(value);
        }
        let entry = match self.entries[arguments.len()] {
            Some(entry) => entry,
            None => self.compile_entry(arguments.len())?,
        };
        let runtime = self.runtime();
        assert!(runtime.fault.is_none(), "a machine is not called after a fault");
        runtime.call[0] = callee;
        for (place, argument) in runtime.call[1..].iter_mut().zip(arguments) {
            *place = *argument;
        }
        let CoroutineResult::Yield(result) = self.coroutine.resume(entry);
        result.ok_or_else(|| self.runtime().fault.expect("without a result there is a fault"))
    }
}

impl Drop for Native {
    fn drop(&mut self) {
        // SAFETY: no frame on the coroutine's stack owns anything, and with it reset no generated code can run again.
        unsafe {
            self.coroutine.force_reset();
            Box::from_raw(self.runtime).jit.free();
        }
    }
}
