//! What the interpreter and the native tier have in common.

use crate::info::Shape;
use crate::value::{CALLABLE_TAG, Value};
use crate::{Cause, Fault, Machine, Sort};

/// Something that runs a machine's code.
///
/// # Safety
/// `machine` must always give the same machine, and `run` only values that are good on it.
pub unsafe trait Engine {
    fn machine(&mut self) -> &mut Machine;

    /// The part of [`Engine::call`] that takes running code.
    ///
    /// # Safety
    /// As for `call`. With arguments the callee must be callable, and with none it must be a thunk that can run.
    unsafe fn run(&mut self, callee: Value, arguments: &[Value]) -> Result<Value, Fault>;

    /// Applies a function to at most [`pcf_bytecode::MAX_ARITY`] arguments or, given none, forces a thunk.
    ///
    /// # Safety
    /// The values must be this machine's, and good. The call may collect, after which only its result and the
    /// machine's roots are good.
    #[inline(always)]
    unsafe fn call(&mut self, callee: Value, arguments: &[Value]) -> Result<Value, Fault> {
        // SAFETY: the caller's. A thunk is an object, and an evaluated one has its value after its header.
        unsafe {
            if !arguments.is_empty() {
                if callee.tag() != CALLABLE_TAG {
                    return Err(Cause::mismatch(Sort::Function, callee).into());
                }
            } else if !callee.is_thunk() {
                return Ok(callee);
            } else if callee.info().shape == Shape::Evaluated {
                return Ok(*callee.address().add(1));
            } else if callee.info().shape == Shape::Running {
                return Err(Cause::NeedsItself.into());
            }
            self.run(callee, arguments)
        }
    }
}
