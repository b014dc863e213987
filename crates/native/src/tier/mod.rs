//! The engine: a coroutine on a stack of its own. A fault suspends it for good, which abandons any depth of native
//! frames at once.
//!
//! Each file uses only those before it: `abi`, `pages` and `ticker`; `linker`, `stubs`, `translate` and `jit`, which
//! make the code; `runtime` and `helpers`, which it calls.

mod abi;
mod epilogue;
mod helpers;
mod jit;
mod linker;
mod pages;
mod runtime;
mod stubs;
mod ticker;
mod translate;

use abi::{Addresses, FromHost, LeastGap, TICK};
use corosensei::{Coroutine, CoroutineResult, Yielder};
use jit::Jit;
use linker::Linker;
use pages::HostStack;
use pcf_bytecode::MAX_ARITY;
use pcf_vm::value::Value;
use pcf_vm::{Cause, Engine, Fault, Machine};
use runtime::{Ending, Runtime};
use std::convert::Infallible;
use std::sync::Arc;
use ticker::Ticker;

/// Proof that this system has the tier.
#[derive(Clone, Copy)]
pub struct Available(());

pub fn availability() -> Result<Available, &'static str> {
    if pages::may_become_executable() { Ok(Available(())) } else { Err("the system forbids executable memory") }
}

pub struct Native {
    coroutine: Coroutine<FromHost, Option<Value>, Infallible, HostStack>,
    /// Owned, but also known to the generated code.
    runtime: *mut Runtime,
    /// By the number of arguments.
    entries: [Option<FromHost>; MAX_ARITY + 1],
    _ticker: Ticker,
}

impl Native {
    pub fn new(_: Available, machine: Machine) -> Result<Native, Fault> {
        const REFUSED: Cause = Cause::NoMachineCode("the system refuses it a thread or memory");
        // The first check of the stack polls, which sets the true bound.
        let least_gap = Arc::new(LeastGap::new(TICK));
        let ticker = Ticker::start(least_gap.clone()).ok_or(REFUSED)?;
        let stack = HostStack::new().ok_or(REFUSED)?;
        let code = machine.code().clone();
        let module = linker::new_module(&code).ok_or(REFUSED)?;
        let runtime = Box::into_raw(Box::new(Runtime {
            machine,
            jit: None,
            least_gap,
            stack: stack.clone(),
            yielder: std::ptr::null(),
            call: [Value::ZERO; MAX_ARITY + 1],
            mailbox: Default::default(),
            ending: None,
        }));
        // SAFETY: the box is new, and lives until `drop`, which resets the coroutine first.
        let coroutine = unsafe {
            let addresses = Addresses {
                runtime: runtime.expose_provenance(),
                nursery: (*runtime).machine.nursery_address().expose_provenance(),
                slice: (*runtime).machine.slice_address().expose_provenance(),
                least_gap: Arc::as_ptr(&(*runtime).least_gap).expose_provenance(),
                mailbox: (&raw mut (*runtime).mailbox).expose_provenance(),
                helper: helpers::address,
            };
            (*runtime).jit = Some(Jit::new(Linker::new(module, &code, addresses)));
            Coroutine::with_stack(stack, move |yielder, entry| serve(runtime, yielder, entry))
        };
        Ok(Native { coroutine, runtime, entries: [None; MAX_ARITY + 1], _ticker: ticker })
    }

    #[inline]
    fn runtime(&mut self) -> &mut Runtime {
        // SAFETY: the coroutine, the only other user, is not running.
        unsafe { &mut *self.runtime }
    }

    #[cold]
    fn compile_entry(&mut self, count: usize) -> Result<FromHost, Fault> {
        let Runtime { jit, machine, .. } = self.runtime();
        let compiled = jit.as_mut().expect("the engine is whole").entry_from_host(machine, count);
        let address = compiled.inspect_err(|_| machine.abandon())?;
        // SAFETY: the stub was generated with this signature.
        let entry = unsafe { std::mem::transmute::<*const u8, FromHost>(address) };
        self.entries[count] = Some(entry);
        Ok(entry)
    }

    #[cold]
    fn ending(&mut self) -> Fault {
        match self.runtime().ending.take().expect("without a result there is an ending") {
            Ending::Fault(fault) => fault,
            Ending::Panic(panic) => std::panic::resume_unwind(panic),
        }
    }
}

/// The coroutine: makes each call that the host asks for, and yields its result.
///
/// # Safety
/// The runtime must outlive the coroutine, and hold a call that suits each entry.
unsafe fn serve(runtime: *mut Runtime, yielder: &Yielder<FromHost, Option<Value>>, mut entry: FromHost) -> Infallible {
    // SAFETY: the caller's. Generated code gives a good value, and the value stack is never empty.
    unsafe {
        (*runtime).yielder = yielder;
        loop {
            // The word below a frame is looked at for an update marker, so the first frame has one too.
            let bottom = (*runtime).machine.value_stack().start;
            *bottom = Value::ZERO;
            let result = entry((&raw const (*runtime).call).cast(), bottom.add(1));
            entry = yielder.suspend(Some(Value::from_bits(result)));
        }
    }
}

// SAFETY: the machine is the runtime's throughout, and a result comes straight from generated code.
unsafe impl Engine for Native {
    #[inline]
    fn machine(&mut self) -> &mut Machine {
        &mut self.runtime().machine
    }

    #[inline(always)]
    unsafe fn run(&mut self, callee: Value, arguments: &[Value]) -> Result<Value, Fault> {
        let entry = match self.entries[arguments.len()] {
            Some(entry) => entry,
            None => self.compile_entry(arguments.len())?,
        };
        let call = &mut self.runtime().call;
        call[0] = callee;
        for (place, argument) in call[1..].iter_mut().zip(arguments) {
            *place = *argument;
        }
        let CoroutineResult::Yield(result) = self.coroutine.resume(entry);
        result.ok_or_else(|| self.ending())
    }
}

impl Drop for Native {
    fn drop(&mut self) {
        // SAFETY: no frame on the coroutine's stack owns anything, and with it reset no generated code can run again.
        unsafe {
            self.coroutine.force_reset();
            let runtime = Box::from_raw(self.runtime);
            // The code may outlive this engine, and must not keep addresses that are about to be freed.
            for info in &runtime.machine.code().infos {
                for entry in 0..pcf_vm::info::ENTRIES {
                    info.set_entry(entry, 0);
                }
            }
            if let Some(jit) = runtime.jit {
                jit.free();
            }
        }
    }
}
