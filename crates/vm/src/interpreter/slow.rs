//! The interpreter's way into the run-time system, kept out of its loop.

use super::{Flow, Over};
use crate::code::{Code, Linked};
use crate::value::{Value, View};
use crate::{Cause, Machine, Roots};
use pcf_bytecode::{Instruction, Right};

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

#[inline(always)]
pub fn position(code: &Code, pc: *const Linked) -> usize {
    (pc.addr() - code.instructions.as_ptr().addr()) / size_of::<Linked>()
}

impl Paused {
    #[inline(always)]
    pub fn stack_bytes(self, machine: &Machine) -> usize {
        machine.stack.bytes - (self.links.addr() - self.fp.addr())
    }

    #[inline(always)]
    pub fn depth(self, machine: &Machine) -> usize {
        (machine.stack.end().addr() - self.links.addr()) / size_of::<Link>()
    }

    #[cold]
    #[inline(never)]
    pub(super) fn poll(self, machine: &mut Machine) -> Flow {
        machine.poll(self.stack_bytes(machine)).map_err(|cause| self.fail(machine, cause))
    }

    #[cold]
    #[inline(never)]
    pub(super) fn fail(self, machine: &mut Machine, cause: Cause) -> Over {
        machine.stopped_at = position(&machine.code, self.pc);
        machine.fault = Some(cause.at(machine.code.span(machine.stopped_at)));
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
        if let Some(View::Big(n)) = result.map(Value::view) { crate::heap::digit_bytes(n) } else { 0 }
    }

    /// Clears the dead slots of every frame, so that they keep nothing alive, and gives the top of the stack.
    ///
    /// # Safety
    /// These must be the interpreter's registers, with `depth` links below them.
    unsafe fn tidy(self, code: &Code, depth: usize) -> *mut Value {
        let top = self.fp.wrapping_add(code.frames[position(code, self.pc)].height as usize);
        // SAFETY: the caller's.
        let links = unsafe { std::slice::from_raw_parts(self.links, depth) };
        let clear = |pc: Link, fp: *mut Value, slots: usize| {
            let mut dead =
                !code.frames[position(code, pc)].live & 1u64.checked_shl(slots as u32).unwrap_or(0).wrapping_sub(1);
            while dead != 0 {
                // SAFETY: the slot is below the next frame, or below the top frame's height.
                unsafe { *fp.add(dead.trailing_zeros() as usize) = Value::ZERO };
                dead &= dead - 1;
            }
        };
        clear(self.pc, self.fp, (top.addr() - self.fp.addr()) / size_of::<Value>());
        links.iter().fold(self.fp, |callee, link| {
            // SAFETY: this is the control stack.
            let slots = unsafe { base_before(*link) };
            clear(*link, callee.wrapping_sub(slots), slots);
            callee.wrapping_sub(slots)
        });
        top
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
        let outcome = unsafe { run(machine, &Roots::new(self.stack_bytes(machine), &|| self.tidy(&*code, depth))) };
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
            let (dst, result) = match (instruction, instruction.as_arithmetic(), instruction.as_comparison()) {
                (_, Some(sum), _) => {
                    let operands = [slot(sum.lhs), right(sum.rhs)];
                    (
                        sum.dst,
                        self.with_roots(machine, |machine, roots| machine.arithmetic(sum.operator, operands, roots))?,
                    )
                }
                (_, _, Some(jump)) => {
                    let holds = Machine::holds(jump.operator, [slot(jump.lhs), right(jump.rhs)]);
                    return Ok(if holds.map_err(|cause| self.fail(machine, cause))? {
                        target.cast()
                    } else {
                        self.pc.add(1)
                    });
                }
                (Instruction::Reduce { rule, dst, operands }, ..) => {
                    let listed = &machine.code.lists[operands as usize..][..rule.operands()];
                    let operands = [0, 1, 2].map(|index| listed.get(index).map_or(Value::ZERO, |src| slot(*src)));
                    (dst, self.with_roots(machine, |machine, roots| machine.reduce(rule, operands, roots))?)
                }
                _ => unreachable!("only these instructions have a general case"),
            };
            *self.fp.add(dst as usize) = result;
            Ok(self.pc.add(1))
        }
    }
}
