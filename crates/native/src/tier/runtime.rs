//! The state that generated code and its helpers share, and the way from one into the run-time system.

use super::abi::{FromHost, LeastGap, Mailbox, TICK};
use super::jit::Jit;
use super::pages::HostStack;
use corosensei::Yielder;
use pcf_bytecode::MAX_ARITY;
use pcf_vm::value::Value;
use pcf_vm::{Cause, Fault, Machine, Roots, StackUse};
use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

pub struct Runtime {
    pub machine: Machine,
    /// It needs the runtime's address, so it comes a moment later.
    pub jit: Option<Jit>,
    pub least_gap: Arc<LeastGap>,
    pub stack: HostStack,
    pub yielder: *const Yielder<FromHost, Option<Value>>,
    /// The callee and arguments of a call from the host.
    pub call: [Value; MAX_ARITY + 1],
    pub mailbox: Mailbox,
    pub ending: Option<Ending>,
}

/// Why generated code was abandoned.
pub enum Ending {
    Fault(Fault),
    /// It cannot unwind through generated frames, so it is carried past them and goes on in the host.
    Panic(Box<dyn Any + Send>),
}

/// Where generated code is when it calls a helper.
#[derive(Clone, Copy)]
pub struct Site {
    pub runtime: *mut Runtime,
    /// Of the value stack.
    pub top: *mut Value,
    pub stack_pointer: usize,
    pub position: usize,
}

impl Runtime {
    fn value_bytes(&self, site: &Site) -> usize {
        site.top.addr() - self.machine.value_stack().start.addr()
    }

    /// Generated code checks its stacks itself, so any number of steps fit.
    fn stack_use(&self, site: &Site) -> StackUse {
        StackUse { bytes: self.value_bytes(site) + (self.stack.top() - site.stack_pointer), steps_that_fit: u64::MAX }
    }

    /// Lets the stacks take, together, what the budget allows and either one of them could hold alone.
    fn set_least_gap(&self) {
        let values = self.machine.value_stack();
        let room_for_values = values.end.addr() - values.start.addr() - self.machine.code().stack_reserve();
        let allowed = self.machine.stack_allowance().min(room_for_values).min(self.stack.room());
        let gap_when_empty = self.stack.top() as isize - values.start.addr() as isize;
        // A tick stays until a poll has seen to it. One that falls between these two lines waits for the next.
        if self.least_gap.load(Relaxed) != TICK {
            self.least_gap.store(gap_when_empty - allowed as isize, Relaxed);
        }
    }

    /// Checks the budget and grows the stacks. Gives the new place of the site's top.
    ///
    /// # Safety
    /// Generated code must take that for its frame.
    pub unsafe fn poll(&mut self, site: &Site) -> Result<*mut Value, Cause> {
        // The interpreter needs less address space, so a refusal here is not the end of the program.
        const REFUSED: Cause = Cause::NoMachineCode("the system will not let its stacks grow");
        let used = self.stack_use(site);
        let value_bytes = self.value_bytes(site);
        self.least_gap.store(0, Relaxed);
        self.machine.poll(used)?;
        self.stack.grow_to_hold(used.bytes).ok_or(REFUSED)?;
        // SAFETY: the caller's.
        unsafe { self.machine.grow_value_stack(used.bytes).or(Err(REFUSED))? };
        self.set_least_gap();
        Ok(self.machine.value_stack().start.wrapping_byte_add(value_bytes))
    }
}

impl Site {
    /// Runs part of the run-time system. On a fault or a panic it returns to the host instead, for good.
    ///
    /// # Safety
    /// The site must be that of running generated code.
    #[inline]
    pub unsafe fn run<R>(self, work: impl FnOnce(&mut Runtime) -> Result<R, Cause>) -> R {
        // SAFETY: the host is suspended, so nothing else uses the runtime.
        let runtime = unsafe { &mut *self.runtime };
        runtime.ending = Some(match catch_unwind(AssertUnwindSafe(|| work(runtime))) {
            Ok(Ok(result)) => return result,
            Ok(Err(cause)) => Ending::Fault(cause.at(runtime.machine.code().span(self.position))),
            Err(panic) => Ending::Panic(panic),
        });
        runtime.machine.abandon();
        // SAFETY: the yielder belongs to the coroutine that is running.
        unsafe { (*runtime.yielder).suspend(None) };
        unreachable!("abandoned code is not resumed")
    }

    /// The same for work that may collect.
    ///
    /// # Safety
    /// As for `run`; and every live value must be on the value stack, below the site's top.
    #[inline]
    pub unsafe fn collecting<R>(self, work: impl FnOnce(&mut Machine, &Roots) -> Result<R, Cause>) -> R {
        // SAFETY: the caller's.
        unsafe {
            self.run(|runtime| {
                let stack = runtime.stack_use(&self);
                let result = work(&mut runtime.machine, &Roots::new(stack, &|| self.top))?;
                // The heap may have grown into the stacks' allowance.
                runtime.set_least_gap();
                Ok(result)
            })
        }
    }

    /// The same for compiling and for the host's own code, which need more stack than is kept here.
    ///
    /// # Safety
    /// As for `run`.
    pub unsafe fn on_host_stack<R>(self, work: impl FnOnce(&mut Jit, &Machine) -> Result<R, Cause>) -> R {
        struct SameThread<T>(T);
        // SAFETY: `on_parent_stack` asks for `Send` only to keep the yielder out of the closure, and it is not in it.
        unsafe impl<T> Send for SameThread<T> {}
        // SAFETY: the caller's; the yielder belongs to the coroutine that is running.
        unsafe {
            self.run(|runtime| {
                let job = SameThread((work, runtime.jit.as_mut().expect("code is running"), &runtime.machine));
                (*runtime.yielder).on_parent_stack(move || {
                    let SameThread((work, jit, machine)) = { job };
                    work(jit, machine)
                })
            })
        }
    }
}
