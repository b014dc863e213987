//! The state that every engine shares.
//!
//! One block holds two stacks: values grow up from its bottom, and return addresses grow down from its top. The
//! value stack holds nothing but values, so the collector scans it alike for the interpreter and for native code.

use crate::code::Code;
use crate::heap::{Heap, Space, Statistics};
use crate::limits::Meter;
use crate::value::{Shape, Stuck, Value};
use crate::{Cause, Fault, Grown, Limits};
use pcf_bytecode::{Constant, Verified};
use std::collections::VecDeque;
use std::rc::Rc;

/// Between two looks at the clock.
const SLICE: u64 = 1 << 16;
/// Left free between the stacks, for the run-time system when it is called from native code.
const HOST_RESERVE: usize = 1 << 20;

/// Something that runs a machine's code.
pub trait Engine {
    fn machine(&mut self) -> &mut Machine;

    /// Applies a function to at most [`pcf_bytecode::MAX_ARITY`] arguments or, given none, forces a thunk.
    ///
    /// The values must be this machine's, and good. After a fault the machine must not be called again.
    fn call(&mut self, callee: Value, arguments: &[Value]) -> Result<Value, Fault>;
}

pub struct Machine {
    pub(crate) heap: Heap,
    pub(crate) meter: Meter,
    pub(crate) code: Rc<Code>,
    pub(crate) constants: Vec<Value>,
    pub(crate) stack: Space,
    pub(crate) limits: Limits,
    /// Values that read-back keeps across calls.
    pub(crate) roots: VecDeque<Value>,
    /// One more, for the side of a comparison that is not being run.
    pub(crate) other_side: Value,
    /// The bytes of a result under construction, which count towards the limit.
    pub(crate) result_bytes: usize,
    /// Whether a `fix` is left folded, as it is under a stuck test.
    pub(crate) frozen: bool,
    pub(crate) stamped: bool,
    /// Why the interpreter has stopped, on its way out of the loop.
    pub(crate) fault: Option<Fault>,
    /// The position of the instruction where it last did.
    pub stopped_at: usize,
}

impl Machine {
    /// With `stamped`, closures carry an observer's stamp, and evaluated thunks stay for it to see.
    pub fn new(module: Verified, limits: Limits, stamped: bool) -> Result<Machine, Fault> {
        Self::start(Rc::new(Code::link(module, stamped)), limits, stamped)
    }

    /// The machine as it was before anything ran.
    pub fn restart(self) -> Result<Machine, Fault> {
        let Machine { code, limits, stamped, heap, stack, .. } = self;
        drop((heap, stack));
        Self::start(code, limits, stamped)
    }

    fn start(code: Rc<Code>, limits: Limits, stamped: bool) -> Result<Machine, Fault> {
        let mut heap = Heap::new(&limits, if stamped { std::ptr::null() } else { code.data(Shape::Evaluated) })?;
        let constants = code.module.constants.iter().zip(0..).map(|(constant, index)| match constant {
            Constant::Bool(holds) => Value::boolean(*holds),
            Constant::Nat(n) => {
                Value::try_small(n).unwrap_or_else(|| heap.allocate_big(code.data(Shape::Big), n.clone(), true))
            }
            Constant::Free(_) => heap.allocate_static(code.data(Shape::Stuck(Stuck::Free)), Value::small(index)),
            Constant::Static(function) => heap.allocate_static(&code.infos[*function as usize], Value::ZERO),
        });
        let constants = constants.collect();
        let stack = reserve_stack(limits.memory, stack_reserve(&code)).ok_or(Cause::OutOfMemory(Grown::Stack))?;
        let (meter, roots) = Default::default();
        Ok(Machine {
            heap,
            meter,
            code,
            constants,
            stack,
            limits,
            roots,
            other_side: Value::ZERO,
            result_bytes: 0,
            frozen: false,
            stamped,
            fault: None,
            stopped_at: 0,
        })
    }

    pub fn code(&self) -> &Rc<Code> {
        &self.code
    }

    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    pub fn constant(&self, index: u32) -> Value {
        self.constants[index as usize]
    }

    /// The value or thunk of an item that the module was compiled to give.
    pub(crate) fn item(&self, item: usize) -> Value {
        self.constant(self.code.module.items[item].expect("the item is a root of the module"))
    }

    pub fn statistics(&self) -> Statistics {
        self.heap.statistics()
    }

    /// The bytes that the two stacks may take together, given what the heap has now.
    pub fn stack_allowance(&self) -> usize {
        let beside_heap = self.limits.memory.saturating_sub(self.heap.footprint() + self.result_bytes);
        beside_heap.min(self.stack.bytes - stack_reserve(&self.code))
    }

    /// Checks every limit and starts a new slice of fuel, short enough that the stack cannot outgrow its allowance
    /// within it. `stack` is the bytes in use there.
    pub fn poll(&mut self, stack: usize) -> Result<(), Cause> {
        let room = self.stack_allowance().checked_sub(stack).ok_or_else(|| self.heap.exhausted(stack))?;
        self.meter.renew(self.limits.fuel, SLICE.min((room / bytes_per_step(&self.code)) as u64))?;
        if let Some(progress) = &self.limits.progress {
            progress(stack + self.heap.footprint());
        }
        self.limits.check()
    }

    /// Spends fuel outside an engine's own loop.
    #[inline]
    pub(crate) fn spend(&mut self, steps: u64, stack: usize) -> Result<(), Cause> {
        self.meter.slice -= steps as i64;
        if self.meter.slice < 0 { self.poll(stack) } else { Ok(()) }
    }
}

/// The most that one interpreted step adds to the stacks: a frame, an update frame and their return addresses.
fn bytes_per_step(code: &Code) -> usize {
    8 * (code.widest_frame + 6)
}

/// What the stacks may take past their allowance: the frame being entered, and the step that overdraws a slice.
fn stack_reserve(code: &Code) -> usize {
    HOST_RESERVE + 4 * bytes_per_step(code)
}

/// Address space for the whole limit or, where the system will not give that, a third of what it will.
fn reserve_stack(memory: usize, reserve: usize) -> Option<Space> {
    let attempt = |bytes: usize| Space::new(bytes.saturating_add(reserve));
    attempt(memory).or_else(|| {
        let most = (1..usize::BITS).map(|halvings| memory >> halvings).find(|bytes| attempt(*bytes).is_some())?;
        attempt(most / 3)
    })
}
