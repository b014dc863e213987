//! The interpreter's way into the run-time system, kept out of its loop.

use crate::code::Code;
use crate::value::Value;
use crate::{Cause, Fault, Machine, Roots};
use pcf_bytecode::{Instruction, Right};

/// What the control stack holds for each unfinished call.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Link {
    pub pc: *const Instruction,
    pub fp: *mut Value,
}

/// The registers, at an instruction that has not yet had any effect.
#[derive(Clone, Copy)]
pub struct Paused {
    pub pc: *const Instruction,
    pub fp: *mut Value,
    pub links: *mut Link,
}

#[inline(always)]
pub fn position(code: &Code, pc: *const Instruction) -> usize {
    (pc.addr() - code.instructions.as_ptr().addr()) / size_of::<Instruction>()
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
    pub fn fault(self, machine: &Machine, cause: Cause) -> Fault {
        cause.at(machine.code.span(position(&machine.code, self.pc)))
    }

    /// Clears the dead slots of every frame, so that they keep nothing alive, and gives the top of the stack.
    ///
    /// # Safety
    /// These must be the interpreter's registers, with `depth` links below them.
    unsafe fn tidy(self, code: &Code, depth: usize) -> *mut Value {
        let top = self.fp.wrapping_add(code.frames[position(code, self.pc)].height as usize);
        // SAFETY: the caller's.
        let links = unsafe { std::slice::from_raw_parts(self.links, depth) };
        let mut end = top;
        for Link { pc, fp } in [Link { pc: self.pc, fp: self.fp }].iter().chain(links) {
            let slots = (end.addr() - fp.addr()) / size_of::<Value>();
            let mut dead =
                !code.frames[position(code, *pc)].live & 1u64.checked_shl(slots as u32).unwrap_or(0).wrapping_sub(1);
            while dead != 0 {
                // SAFETY: the slot is below the next frame, or below the top frame's height.
                unsafe { *fp.add(dead.trailing_zeros() as usize) = Value::ZERO };
                dead &= dead - 1;
            }
            end = *fp;
        }
        top
    }

    /// # Safety
    /// These must be the interpreter's registers. The verifier has proved that the slots below each frame's height
    /// hold values, and frames are contiguous, so the whole stack does.
    unsafe fn with_roots<R>(
        self,
        machine: &mut Machine,
        run: impl FnOnce(&mut Machine, &Roots) -> Result<R, Cause>,
    ) -> Result<R, Fault> {
        let (code, depth) = (std::rc::Rc::as_ptr(&machine.code), self.depth(machine));
        // SAFETY: the caller's; the code outlives the call.
        let outcome = unsafe { run(machine, &Roots::new(self.stack_bytes(machine), &|| self.tidy(&*code, depth))) };
        outcome.map_err(|cause| self.fault(machine, cause))
    }

    /// # Safety
    /// These must be the interpreter's registers.
    #[cold]
    pub unsafe fn reserve(self, machine: &mut Machine, words: usize) -> Result<(), Fault> {
        // SAFETY: the caller's.
        unsafe { self.with_roots(machine, |machine, roots| machine.reserve(words, roots, &mut [])) }
    }

    /// Runs the instruction at `pc` for whatever operands it has, and says how far to move `pc`. It is arithmetic, a
    /// comparing jump or `Reduce`.
    ///
    /// # Safety
    /// These must be the interpreter's registers.
    #[cold]
    pub unsafe fn in_general(self, machine: &mut Machine) -> Result<isize, Fault> {
        // SAFETY: the verifier has proved the instruction's slots and lists in range, and those it reads filled.
        unsafe {
            let slot = |slot: u32| *self.fp.add(slot as usize);
            let right = |rhs| match rhs {
                Right::Slot(rhs) => slot(rhs),
                Right::Small(value) => Value::small(value.into()),
            };
            let (dst, result) = match (*self.pc, (*self.pc).as_arithmetic(), (*self.pc).as_comparison()) {
                (_, Some(sum), _) => {
                    let operands = [slot(sum.lhs), right(sum.rhs)];
                    (
                        sum.dst,
                        self.with_roots(machine, |machine, roots| machine.arithmetic(sum.operator, operands, roots))?,
                    )
                }
                (_, _, Some(jump)) => {
                    let holds = Machine::holds(jump.operator, [slot(jump.lhs), right(jump.rhs)]);
                    return Ok(if holds.map_err(|cause| self.fault(machine, cause))? {
                        jump.target as i32 as isize
                    } else {
                        1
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
            Ok(1)
        }
    }
}
