//! The state that every engine shares: the code, the heap, the value stack and the budget.
//!
//! The value stack holds nothing but values, so the collector scans it alike for the interpreter and for native code.
//! Each engine keeps its return addresses apart. The stacks start small and grow, which may move them, so an engine
//! grows them only where it can put its registers right.

use crate::code::Code;
use crate::heap::{Heap, Statistics};
use crate::info::{Shape, Stuck};
use crate::interpreter::slow::Paused;
use crate::meter::Meter;
use crate::space::{Space, address_space_limit};
use crate::value::{Value, View};
use crate::{Cause, Fault};
use pcf_bytecode::{Constant, Verified};
use pcf_syntax::{Budget, Exhausted, Grown};
use std::collections::VecDeque;
use std::rc::Rc;

/// The most steps, and the most instructions, between two looks at the clock.
const STEPS_IN_A_SLICE: u64 = 1 << 16;
const INSTRUCTIONS_IN_A_SLICE: u64 = 1 << 24;
/// A stack has at least this much to spare once it has grown.
const LEAST_GROWTH: usize = 128 << 10;

#[derive(Clone, Copy, Default)]
pub struct Settings {
    /// Whether closures carry an observer's stamp, and evaluated thunks stay for it to see.
    pub stamped: bool,
    /// Fixes the nursery at this many bytes. Tests make it tiny, so that the collector runs all the time.
    pub nursery: Option<usize>,
}

/// How full an engine's stacks are.
#[derive(Clone, Copy)]
pub struct StackUse {
    /// Values and return addresses together.
    pub bytes: usize,
    /// The steps that are sure to fit without growing them.
    pub steps_that_fit: u64,
}

pub struct Machine {
    pub(crate) heap: Heap,
    pub(crate) meter: Meter,
    pub(crate) code: Rc<Code>,
    pub(crate) constants: Vec<Value>,
    pub(crate) stack: Space,
    /// The interpreter's return addresses.
    pub(crate) links: Space,
    pub(crate) budget: Budget,
    pub(crate) settings: Settings,
    /// Values that read-back keeps across calls.
    pub(crate) roots: VecDeque<Value>,
    /// One more, for the side of a comparison that is not being run.
    pub(crate) other_side: Value,
    /// The bytes of a result under construction, which count towards the limit.
    pub(crate) result_bytes: usize,
    /// Whether a `fix` is left folded, as it is under a stuck test.
    pub(crate) frozen: bool,
    /// Where `print` writes, for the length of one evaluation. With none, its lines are dropped.
    pub(crate) lines: Option<std::ptr::NonNull<crate::read_back::Lines<'static>>>,
    /// Where threaded code last handed over to the interpreter's loop.
    pub(crate) paused: Paused,
    /// The observer of the run in progress, for the handlers that tell it of events.
    pub(crate) observer: *mut (),
    /// Why the interpreter has stopped, on its way out of the loop.
    pub(crate) fault: Option<Fault>,
    /// The position of the instruction where it last did.
    pub stopped_at: usize,
    has_failed: bool,
}

impl Machine {
    pub fn new(module: Verified, budget: &Budget, settings: Settings) -> Result<Machine, Fault> {
        // Planning for more than the system will give would let the heap crowd out the stack.
        let available = address_space_limit().map_or(usize::MAX, |limit| limit - limit / 16);
        let budget = Budget { memory: budget.memory.min(available), ..budget.clone() };
        Self::start(Rc::new(Code::link(module, settings.stamped)), budget, settings)
    }

    /// The machine as it was before anything ran.
    pub fn restart(self) -> Result<Machine, Fault> {
        let Machine { code, budget, settings, heap, stack, links, .. } = self;
        drop((heap, stack, links));
        Self::start(code, budget, settings)
    }

    fn start(code: Rc<Code>, budget: Budget, settings: Settings) -> Result<Machine, Fault> {
        let indirection = if settings.stamped { std::ptr::null() } else { code.evaluated };
        let mut heap = Heap::new(budget.memory, settings.nursery, indirection)?;
        let mut constants = Vec::new();
        let mut nullary = rustc_hash::FxHashMap::default();
        for (constant, index) in code.module.constants.iter().zip(0..) {
            constants.push(match constant {
                Constant::Bool(holds) => Value::boolean(*holds),
                Constant::Nat(n) => {
                    Value::try_small(n).unwrap_or_else(|| heap.allocate_static_big(code.data(Shape::Big), n.clone()))
                }
                Constant::Free(_) => heap.allocate_static(code.data(Shape::Stuck(Stuck::Free)), Value::small(index)),
                Constant::Constructor(constructor)
                    if let Some(info) = code.info_of(constructor).filter(|info| info.fields == 0) =>
                {
                    *nullary.entry(info.id).or_insert_with(|| heap.allocate_static(info, Value::ZERO))
                }
                // These are no values, so each goes by its number.
                Constant::Constructor(_) | Constant::Text(_) | Constant::Template(_) => Value::small(index),
                Constant::Static(function) => heap.allocate_static(&code.infos[*function as usize], Value::ZERO),
            });
        }
        let new_stack = || Space::new(code.stack_reserve() + LEAST_GROWTH).ok_or(Exhausted::Memory(Grown::Stack));
        Ok(Machine {
            heap,
            meter: Meter::new(budget.fuel),
            constants,
            stack: new_stack()?,
            links: new_stack()?,
            code,
            budget,
            settings,
            roots: VecDeque::new(),
            other_side: Value::ZERO,
            result_bytes: 0,
            frozen: false,
            lines: None,
            paused: Paused::NOWHERE,
            fault: None,
            observer: std::ptr::null_mut(),
            stopped_at: 0,
            has_failed: false,
        })
    }

    /// Makes the run end with [`Cause::Stopped`] soon after so many steps.
    pub fn pause_after(&mut self, steps: u64) {
        self.meter.pause = steps;
    }

    /// Notes that a run was left unfinished. Its thunks stay half evaluated, so nothing more may run.
    pub fn abandon(&mut self) {
        self.has_failed = true;
    }

    pub fn code(&self) -> &Rc<Code> {
        &self.code
    }

    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    pub fn constant(&self, index: u32) -> Value {
        self.constants[index as usize]
    }

    /// The value or thunk of an item that the module was compiled to give. It never moves, so it is always good.
    pub(crate) fn item(&self, item: usize) -> Value {
        assert!(!self.has_failed, "a machine is not used after a fault");
        self.constant(self.code.module.items[item].expect("the item is a root of the module"))
    }

    /// The constant that a value is the number of.
    pub(crate) fn numbered(&self, value: Value) -> Option<&Constant> {
        let View::Small(index) = value.view() else { return None };
        self.code.module.constants.get(usize::try_from(index).ok()?)
    }

    pub fn statistics(&self) -> Statistics {
        self.heap.statistics()
    }

    /// The bytes that the stacks may take together, given what the heap has now.
    pub fn stack_allowance(&self) -> usize {
        self.budget.memory.saturating_sub(self.heap.footprint() + self.result_bytes)
    }

    /// Checks the whole budget and starts a new slice, so short that the stacks cannot outgrow their room within it.
    pub fn poll(&mut self, stack: StackUse) -> Result<(), Cause> {
        let room = self.stack_allowance().checked_sub(stack.bytes).ok_or_else(|| self.heap.exhausted(stack.bytes))?;
        let by_memory = (room / self.code.bytes_per_step()) as u64;
        let by_time = STEPS_IN_A_SLICE.min(INSTRUCTIONS_IN_A_SLICE / self.code.longest_function as u64);
        self.meter.renew(stack.steps_that_fit.min(by_memory).min(by_time))?;
        self.budget.report(stack.bytes + self.heap.footprint());
        Ok(self.budget.check()?)
    }

    /// Spends fuel outside an engine's own loop.
    #[inline]
    pub(crate) fn spend(&mut self, steps: u64, stack: StackUse) -> Result<(), Cause> {
        self.meter.slice -= steps as i64;
        if self.meter.slice < 0 { self.poll(stack) } else { Ok(()) }
    }

    /// Between calls, the stacks are empty and at least as large as they began.
    #[inline]
    pub(crate) fn idle(&self) -> StackUse {
        StackUse { bytes: 0, steps_that_fit: (LEAST_GROWTH / self.code.bytes_per_step()) as u64 }
    }
}

/// Grows a stack that is nearly full, so that `needed` bytes fit with some to spare. It may move.
pub(crate) fn grow_stack(stack: &mut Space, needed: usize) -> Result<(), Exhausted> {
    if needed + LEAST_GROWTH / 2 <= stack.bytes {
        return Ok(());
    }
    // Small steps leave the address space to whatever needs it, and most systems remap instead of copying.
    let least = needed + LEAST_GROWTH;
    stack.grow(least + least / 4).or_else(|| stack.grow(least)).ok_or(Exhausted::Memory(Grown::Stack))
}
