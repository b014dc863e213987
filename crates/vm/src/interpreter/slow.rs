//! The interpreter's way into the run-time system, kept out of its loop.

use super::{Flow, Over};
use crate::code::{Code, Linked};
use crate::machine::grow_stack;
use crate::value::{Value, View};
use crate::{Cause, Machine, Roots, StackUse};
use pcf_bytecode::{Instruction, Right, Rule, Slots};
use std::ptr::{null, null_mut};

/// What the control stack holds for each unfinished call: the instruction after it.
pub type Link = *const Linked;

/// How far below its callee's frame a caller's begins. The call itself says, so a link need not.
///
/// # Safety
/// `link` must have come from the control stack.
#[inline(always)]
pub unsafe fn base_before(link: Link) -> usize {
    use Instruction::{Apply, Call, Force};
    // SAFETY: only these three push a link, and the machine's own instructions are each placed after one.
    unsafe {
        let (Call { base, .. } | Apply { base, .. } | Force { base, .. }) = (*link.sub(1)).instruction else {
            std::hint::unreachable_unchecked()
        };
        base as usize
    }
}

/// The registers, at an instruction that has not yet had any effect.
#[derive(Clone, Copy)]
pub struct Paused {
    pub pc: *const Linked,
    pub fp: *mut Value,
    pub links: *mut Link,
}

impl Paused {
    pub const NOWHERE: Paused = Paused { pc: null(), fp: null_mut(), links: null_mut() };

    #[inline(always)]
    fn value_bytes(self, machine: &Machine) -> usize {
        self.fp.addr() - machine.stack.start.addr()
    }

    #[inline(always)]
    fn link_bytes(self, machine: &Machine) -> usize {
        self.links.addr() - machine.links.start.addr()
    }

    #[inline(always)]
    pub fn stack_bytes(self, machine: &Machine) -> usize {
        self.value_bytes(machine) + self.link_bytes(machine)
    }

    #[inline(always)]
    pub fn depth(self, machine: &Machine) -> usize {
        self.link_bytes(machine) / size_of::<Link>()
    }

    fn stack_use(self, machine: &Machine) -> StackUse {
        let free_for_values = machine.stack.bytes - self.value_bytes(machine);
        let free_for_links = machine.links.bytes - self.link_bytes(machine);
        let room = free_for_values.min(free_for_links).saturating_sub(machine.code.stack_reserve());
        StackUse { bytes: self.stack_bytes(machine), steps_that_fit: (room / machine.code.bytes_per_step()) as u64 }
    }

    /// Takes a step that the slice lacks: grows the stacks if they are nearly full, and starts a new slice. Gives the
    /// registers as they are after that.
    #[cold]
    #[inline(never)]
    pub(super) fn overdraw(self, machine: &mut Machine) -> Result<Paused, Over> {
        machine.meter.slice -= 1;
        self.poll(machine).map_err(|cause| self.fail(machine, cause))
    }

    fn poll(self, machine: &mut Machine) -> Result<Paused, Cause> {
        let value_bytes = self.value_bytes(machine);
        let link_bytes = self.link_bytes(machine);
        grow_stack(&mut machine.stack, value_bytes + machine.code.stack_reserve())?;
        grow_stack(&mut machine.links, link_bytes + machine.code.stack_reserve())?;
        let moved = Paused {
            pc: self.pc,
            fp: machine.stack.start.wrapping_byte_add(value_bytes),
            links: machine.links.start.wrapping_byte_add(link_bytes).cast(),
        };
        machine.poll(moved.stack_use(machine))?;
        Ok(moved)
    }

    #[cold]
    #[inline(never)]
    pub(super) fn fail(self, machine: &mut Machine, cause: Cause) -> Over {
        machine.stopped_at = machine.code.position_at(self.pc);
        machine.fault = Some(cause.at(machine.code.span(machine.stopped_at)));
        machine.abandon();
        Over
    }

    /// The size of the big natural that the instruction before this one made, or 0.
    ///
    /// # Safety
    /// These must be the interpreter's registers, straight after arithmetic.
    #[cold]
    #[inline(never)]
    pub(super) unsafe fn bytes_just_computed(self) -> usize {
        // SAFETY: the instruction has just written that slot.
        let result = unsafe { (*self.pc.sub(1)).instruction.as_arithmetic().map(|sum| *self.fp.add(sum.dst as usize)) };
        if let Some(View::Big(n)) = result.map(Value::view) { pcf_syntax::natural::bytes(n) } else { 0 }
    }

    /// Clears the dead slots of every frame, so that they keep nothing alive, and gives the top of the stack.
    ///
    /// # Safety
    /// These must be the interpreter's registers, with `depth` links below them.
    unsafe fn tidy(self, code: &Code, depth: usize) -> *mut Value {
        let clear = |pc: Link, frame: *mut Value, slots: usize| {
            let dead = Slots::below(slots as u32).without(code.wanted(code.position_at(pc)));
            for slot in dead.iter() {
                // SAFETY: the slot is below the next frame, or below the top frame's height.
                unsafe { *frame.add(slot as usize) = Value::ZERO };
            }
        };
        let height = code.frames[code.position_at(self.pc)].height as usize;
        clear(self.pc, self.fp, height);
        // SAFETY: the caller's.
        let links = unsafe { std::slice::from_raw_parts(self.links.sub(depth), depth) };
        let mut frame = self.fp;
        for link in links.iter().rev() {
            // SAFETY: this is the control stack.
            let slots = unsafe { base_before(*link) };
            frame = frame.wrapping_sub(slots);
            clear(*link, frame, slots);
        }
        self.fp.wrapping_add(height)
    }

    /// # Safety
    /// These must be the interpreter's registers. The verifier has proved that the slots below each frame's height
    /// hold values, and frames are contiguous, so the whole stack does.
    unsafe fn with_roots<R>(
        self,
        machine: &mut Machine,
        run: impl FnOnce(&mut Machine, &Roots) -> Result<R, Cause>,
    ) -> Result<R, Over> {
        let code = std::rc::Rc::as_ptr(&machine.code);
        let depth = self.depth(machine);
        // SAFETY: the caller's; the code outlives the call.
        let outcome = unsafe { run(machine, &Roots::new(self.stack_use(machine), &|| self.tidy(&*code, depth))) };
        outcome.map_err(|cause| self.fail(machine, cause))
    }

    /// # Safety
    /// These must be the interpreter's registers.
    #[cold]
    #[inline(never)]
    pub(super) unsafe fn reserve(self, machine: &mut Machine, words: usize) -> Flow {
        // SAFETY: the caller's.
        unsafe { self.with_roots(machine, |machine, roots| machine.reserve(words, roots, &mut [])) }
    }

    /// Runs the instruction at `pc` for whatever operands it has, and gives the next `pc`. It is arithmetic, a
    /// comparing jump or `Reduce`.
    ///
    /// # Safety
    /// These must be the interpreter's registers.
    #[cold]
    #[inline(never)]
    pub(super) unsafe fn in_general(self, machine: &mut Machine) -> Result<Link, Over> {
        // SAFETY: the verifier has proved the instruction's slots and lists in range, and those it reads filled.
        unsafe {
            let Linked { instruction, target, .. } = *self.pc;
            let slot = |slot: u32| *self.fp.add(slot as usize);
            let right = |rhs| match rhs {
                Right::Slot(rhs) => slot(rhs),
                Right::Small(value) => Value::small(value.into()),
            };
            if let Some(jump) = instruction.as_comparison() {
                return match machine.holds(jump.operator, [slot(jump.lhs), right(jump.rhs)]) {
                    Ok(true) => Ok(target.cast()),
                    Ok(false) => Ok(self.pc.add(1)),
                    Err(cause) => Err(self.fail(machine, cause)),
                };
            }
            if let Some(sum) = instruction.as_arithmetic() {
                let operands = [slot(sum.lhs), right(sum.rhs)];
                let result =
                    self.with_roots(machine, |machine, roots| machine.arithmetic(sum.operator, operands, roots))?;
                *self.fp.add(sum.dst as usize) = result;
            } else if let Instruction::Reduce { rule, dst, operands: list } = instruction {
                let mut operands = [Value::ZERO; Rule::MOST_OPERANDS];
                for (operand, src) in operands.iter_mut().zip(&machine.code.lists[list as usize..][..rule.operands()]) {
                    *operand = slot(*src);
                }
                let result = self.with_roots(machine, |machine, roots| machine.reduce(rule, operands, roots))?;
                *self.fp.add(dst as usize) = result;
            } else {
                unreachable!("only these instructions have a general case");
            }
            Ok(self.pc.add(1))
        }
    }
}
