//! The interpreter. Its registers are:
//!
//! - `pc`, the instruction being run;
//! - `fp`, slot 0 of the current frame on the value stack;
//! - `links`, the top of the control stack, where each unfinished call has left its `pc` and `fp`;
//! - `slice`, the steps left before the limits are looked at.
//!
//! Each instruction handles small numbers in line and leaves the rest to [`slow`]. A shared thunk runs above a
//! frame of one slot that marks it, and returns to the instruction `Update`: the lazy Krivine machine's update frame.

mod slow;

use crate::code::{HALT, UPDATE};
use crate::value::{CALLABLE_TAG, Info, MARKER_TAG, SMALL_MASK, SMALL_SHIFT, Shape, THUNK_TAG, Value, View};
use crate::{Cause, Engine, Fault, Machine, Observer, Sort, Step, Transfer};
use pcf_bytecode::{Instruction as I, MAX_ARITY};
use pcf_syntax::Operator;
use slow::{Link, Paused, position};

pub struct Interpreter<O = ()> {
    pub machine: Machine,
    pub observer: O,
}

impl<O: Observer> Engine for Interpreter<O> {
    fn machine(&mut self) -> &mut Machine {
        &mut self.machine
    }

    fn call(&mut self, callee: Value, arguments: &[Value]) -> Result<Value, Fault> {
        assert!(arguments.len() <= MAX_ARITY);
        // SAFETY: a machine holds only verified code, and the values are good by this method's contract.
        unsafe { run(&mut self.machine, &mut self.observer, callee, arguments) }
    }
}

/// # Safety
/// The values must be good.
unsafe fn run<O: Observer>(
    machine: &mut Machine,
    observer: &mut O,
    callee: Value,
    arguments: &[Value],
) -> Result<Value, Fault> {
    // SAFETY: the verifier has proved that every slot read is filled, every slot written is within the widest frame,
    // every jump lands in its function, and every function, constant and list exists. `poll` sizes each slice so
    // that the two stacks cannot meet. A tag is checked before any value is used as an address.
    unsafe {
        let code = &*std::rc::Rc::as_ptr(&machine.code);
        let (infos, first) = (code.infos.as_ptr(), code.instructions.as_ptr());
        let (running, evaluated) = (code.data(Shape::Running), code.data(Shape::Evaluated));
        let mut pc = first.add(HALT);
        let mut fp = machine.stack.start;
        let mut links = machine.stack.end().cast::<Link>();
        let mut slice = machine.meter.slice;

        macro_rules! slot {
            ($slot:expr) => {
                *fp.add($slot as usize)
            };
        }
        macro_rules! paused {
            () => {
                Paused { pc, fp, links }
            };
        }
        macro_rules! fail {
            ($cause:expr) => {
                return Err(paused!().fault(machine, $cause))
            };
        }
        // Leaves the loop for the run-time system, which may spend fuel.
        macro_rules! outside {
            ($call:expr) => {{
                machine.meter.slice = slice;
                let outcome = $call?;
                slice = machine.meter.slice;
                outcome
            }};
        }
        macro_rules! observe {
            ($event:ident($($argument:expr),*)) => {{
                let (frame, stack_bytes, depth) = (fp, paused!().stack_bytes(machine), paused!().depth(machine));
                let slot = &move |slot: u32| *frame.add(slot as usize);
                observer.$event($($argument,)* Step { code, position: position(code, pc), stack_bytes, depth, slot })
            }};
        }
        macro_rules! step {
            () => {
                slice -= 1;
                if slice < 0 {
                    std::hint::cold_path();
                    outside!(
                        machine.poll(paused!().stack_bytes(machine)).map_err(|cause| paused!().fault(machine, cause))
                    );
                }
            };
        }
        // Starts a frame at `base`, to come back to `return_to`.
        macro_rules! push {
            ($return_to:expr, $base:expr) => {
                links = links.sub(1);
                *links = Link { pc: $return_to, fp };
                fp = fp.add($base as usize);
            };
        }
        macro_rules! pop {
            ($result:expr) => {{
                slot!(0) = $result;
                Link { pc, fp } = *links;
                links = links.add(1);
            }};
        }
        macro_rules! enter {
            ($info:expr, $how:expr) => {{
                pc = $info.code;
                if !observe!(enter($info.id, $how)) {
                    fail!(Cause::Stopped);
                }
            }};
        }
        // Puts a closure and its captures after the arguments.
        macro_rules! unpack {
            ($closure:expr, $info:expr, $after:expr) => {
                slot!($after) = $closure;
                let (from, to) = ($closure.address(), fp.add($after as usize));
                // Volatile keeps this a plain loop: there are too few words for `memcpy` or vectors to pay.
                (1..=$info.fields as usize).for_each(|field| to.add(field).write_volatile(*from.add(field)));
            };
        }
        // `$frame` sets `fp` to the arguments, once nothing can fail.
        macro_rules! apply {
            ($callee:expr, $count:expr, $how:expr, $frame:block) => {{
                let (callee, count): (Value, u8) = ($callee, $count);
                if callee.tag() != CALLABLE_TAG {
                    fail!(Machine::mismatch(Sort::Function, callee));
                }
                step!();
                $frame;
                let mut info = callee.info();
                if info.arity != count {
                    info = &*infos.add(
                        *code.routines.adapters.get_unchecked(usize::from(info.arity)).get_unchecked(usize::from(count))
                            as usize,
                    );
                }
                unpack!(callee, info, count);
                enter!(info, $how);
            }};
        }
        macro_rules! call {
            ($function:expr, $how:expr, $frame:block) => {{
                let info: &Info = &*infos.add($function as usize);
                step!();
                $frame;
                slot!(info.arity) = Value::ZERO;
                enter!(info, $how);
            }};
        }
        // `$ready` goes on with the value if there is one already; otherwise `$frame` makes the thunk's frame.
        macro_rules! force {
            ($cell:expr, $how:expr, |$value:ident| $ready:block, $frame:block) => {{
                let cell: Value = $cell;
                if !cell.is_thunk() || cell.info().shape == Shape::Evaluated {
                    let $value = if cell.is_thunk() { *cell.address().add(1) } else { cell };
                    $ready
                } else {
                    let info = cell.info();
                    if info.shape == Shape::Running {
                        fail!(Cause::NeedsItself);
                    }
                    step!();
                    $frame;
                    let is_shared = info.shape == Shape::SharedThunk;
                    // If the frame below already awaits this result, sharing it keeps the stack from growing.
                    let is_awaited = $how == Transfer::Tail && (*fp.sub(1)).tag() == MARKER_TAG;
                    if is_shared && !is_awaited {
                        slot!(0) = Value::pointing(cell.address(), MARKER_TAG);
                        push!(first.add(UPDATE), 1);
                    }
                    unpack!(cell, info, 0);
                    enter!(info, $how);
                    if is_shared && is_awaited {
                        let waiting = Value::pointing((*fp.sub(1)).address(), THUNK_TAG);
                        machine.heap.overwrite(cell, infos.add(code.routines.forward as usize), waiting);
                    } else if is_shared {
                        *cell.address() = Value::header(running);
                    }
                }
            }};
        }
        macro_rules! in_general {
            () => {{
                let (distance, here) = (outside!(paused!().in_general(machine)), *pc);
                if let Some(View::Big(n)) = here.as_arithmetic().map(|sum| slot!(sum.dst).view()) {
                    observer.big_number(crate::heap::digit_bytes(n));
                }
                pc = pc.offset(distance);
            }};
        }
        macro_rules! store {
            ($dst:expr, $value:expr) => {{
                slot!($dst) = $value;
                pc = pc.add(1);
            }};
        }
        // `$result` works on the tagged words, and is `None` if they will not do.
        macro_rules! compute {
            ($dst:expr, $a:ident = $lhs:expr, $b:ident = $rhs:expr, $result:expr) => {{
                let ($a, $b): (u64, u64) = ($lhs.bits(), $rhs.bits());
                match if ($a | $b) & SMALL_MASK == 0 { $result } else { None } {
                    Some(bits) => store!($dst, Value::from_bits(bits)),
                    None => in_general!(),
                }
            }};
        }
        macro_rules! jump_if {
            ($holds:expr, $target:expr) => {
                if $holds {
                    // Keeps this a branch, which is predicted, and not a conditional move, which is waited for.
                    std::hint::black_box(());
                    pc = pc.offset($target as i32 as isize);
                } else {
                    pc = pc.add(1);
                }
            };
        }
        macro_rules! compare {
            ($lhs:expr, $relation:tt, $rhs:expr, $target:expr) => {{
                let (a, b): (u64, u64) = ($lhs.bits(), $rhs.bits());
                if (a | b) & SMALL_MASK == 0 { jump_if!(a $relation b, $target) } else { in_general!() }
            }};
        }
        let small = |value: u32| Value::small(value.into());

        slot!(0) = Value::ZERO;
        arguments.iter().zip(1..).for_each(|(argument, slot)| slot!(slot) = *argument);
        if arguments.is_empty() {
            force!(callee, Transfer::Call, |value| { return Ok(value) }, {
                push!(pc, 1);
            });
        } else {
            apply!(callee, arguments.len() as u8, Transfer::Call, {
                push!(pc, 1);
            });
        }

        loop {
            if !observe!(instruction()) {
                fail!(Cause::Stopped);
            }
            match *pc {
                I::Move { dst, src } => store!(dst, slot!(src)),
                I::MovePair { dst, first, second } => {
                    let (pair, to) = ([slot!(first), slot!(second)], fp.add(dst as usize));
                    to.write_volatile(pair[0]);
                    to.add(1).write_volatile(pair[1]);
                    pc = pc.add(1);
                }
                I::Number { dst, value } => store!(dst, small(value)),
                I::Constant { dst, index } => store!(dst, *machine.constants.get_unchecked(index as usize)),
                I::Closure { dst, function, captures } => {
                    let info = &*infos.add(function as usize);
                    if !machine.heap.has_room(info.words as usize) {
                        outside!(paused!().reserve(machine, info.words as usize));
                    }
                    let (object, list) = (machine.heap.nursery.next, code.lists.as_ptr().add(captures as usize));
                    machine.heap.nursery.next = object.add(info.words as usize);
                    *object = Value::header(info);
                    (0..info.fields as usize)
                        .for_each(|field| object.add(field + 1).write_volatile(slot!(*list.add(field))));
                    if let Some(stamp) = observer.stamp(function, 8 * (info.words - 1)).filter(|_| machine.stamped) {
                        *object.add(info.words as usize - 1) = Value::from_bits(stamp);
                    }
                    store!(dst, Value::pointing(object, info.tag.into()));
                }

                I::Add { dst, lhs, rhs } => compute!(dst, a = slot!(lhs), b = slot!(rhs), a.checked_add(b)),
                I::Subtract { dst, lhs, rhs } => {
                    compute!(dst, a = slot!(lhs), b = slot!(rhs), Some(a.saturating_sub(b)))
                }
                I::Multiply { dst, lhs, rhs } => {
                    compute!(dst, a = slot!(lhs), b = slot!(rhs), a.checked_mul(b >> SMALL_SHIFT))
                }
                I::Divide { dst, lhs, rhs } => {
                    compute!(dst, a = slot!(lhs), b = slot!(rhs), a.checked_div(b).map(|n| n << SMALL_SHIFT))
                }
                I::Remainder { dst, lhs, rhs } => compute!(dst, a = slot!(lhs), b = slot!(rhs), a.checked_rem(b)),
                I::AddSmall { dst, lhs, value } => compute!(dst, a = slot!(lhs), b = small(value), a.checked_add(b)),
                I::SubtractSmall { dst, lhs, value } => {
                    compute!(dst, a = slot!(lhs), b = small(value), Some(a.saturating_sub(b)))
                }
                I::MultiplySmall { dst, lhs, value } => {
                    compute!(dst, a = slot!(lhs), b = small(value), a.checked_mul(b >> SMALL_SHIFT))
                }
                I::DivideSmall { dst, lhs, value } => {
                    compute!(dst, a = slot!(lhs), b = small(value), a.checked_div(b).map(|n| n << SMALL_SHIFT))
                }
                I::RemainderSmall { dst, lhs, value } => {
                    compute!(dst, a = slot!(lhs), b = small(value), a.checked_rem(b))
                }
                I::ShiftRight { bits, dst, lhs } => {
                    compute!(dst, a = slot!(lhs), _b = Value::ZERO, Some(a.wrapping_shr(bits.into()) & !SMALL_MASK))
                }
                I::LowBits { bits, dst, lhs } => {
                    compute!(dst, a = slot!(lhs), _b = Value::ZERO, Some(a & (4u64.wrapping_shl(bits.into()) - 1)))
                }
                I::Compare { operator, dst, lhs, rhs } => {
                    compute!(dst, a = slot!(lhs), b = slot!(rhs), Some(Value::boolean(relates(operator, a, b)).bits()))
                }

                I::Jump { target } => pc = pc.offset(target as i32 as isize),
                I::Loop { target, .. } => {
                    step!();
                    pc = pc.offset(target as i32 as isize);
                    if !observe!(enter(0, Transfer::Loop)) {
                        fail!(Cause::Stopped);
                    }
                }
                I::JumpIfFalse { test, target } => match slot!(test) {
                    found @ (Value::FALSE | Value::TRUE) => jump_if!(found == Value::FALSE, target),
                    found => fail!(Machine::mismatch(Sort::Boolean, found)),
                },
                I::JumpIfNonzero { test, target } => compare!(slot!(test), !=, Value::ZERO, target),
                I::JumpIfLess { lhs, rhs, target } => compare!(slot!(lhs), <, slot!(rhs), target),
                I::JumpIfAtLeast { lhs, rhs, target } => compare!(slot!(lhs), >=, slot!(rhs), target),
                I::JumpIfEqual { lhs, rhs, target } => compare!(slot!(lhs), ==, slot!(rhs), target),
                I::JumpIfUnequal { lhs, rhs, target } => compare!(slot!(lhs), !=, slot!(rhs), target),
                I::JumpIfLessSmall { lhs, value, target } => compare!(slot!(lhs), <, small(value), target),
                I::JumpIfAtLeastSmall { lhs, value, target } => compare!(slot!(lhs), >=, small(value), target),
                I::JumpIfEqualSmall { lhs, value, target } => compare!(slot!(lhs), ==, small(value), target),
                I::JumpIfUnequalSmall { lhs, value, target } => compare!(slot!(lhs), !=, small(value), target),
                I::JumpUnlessSmall { test, target } => jump_if!(!slot!(test).is_small(), target),

                I::Call { base, function } => call!(function, Transfer::Call, {
                    push!(pc.add(1), base);
                }),
                I::TailCall { function } => call!(function, Transfer::Tail, {}),
                I::Apply { count, base, callee } => apply!(slot!(callee), count, Transfer::Call, {
                    push!(pc.add(1), base);
                }),
                I::TailApply { count, callee } => apply!(slot!(callee), count, Transfer::Tail, {}),
                I::Force { base, src } => {
                    observe!(force(src));
                    force!(slot!(src), Transfer::Call, |value| { store!(base, value) }, {
                        push!(pc.add(1), base);
                    });
                }
                I::TailForce { src } => {
                    observe!(force(src));
                    force!(
                        slot!(src),
                        Transfer::Tail,
                        |value| {
                            observe!(leave(src));
                            pop!(value)
                        },
                        {}
                    );
                }
                I::Return { src } => {
                    observe!(leave(src));
                    pop!(slot!(src));
                }
                I::Reduce { .. } => in_general!(),
                I::Update {} => {
                    machine.heap.overwrite(slot!(0), evaluated, slot!(1));
                    pop!(slot!(1));
                }
                I::Halt {} => {
                    machine.meter.slice = slice;
                    return Ok(slot!(1));
                }
            }
        }
    }
}

#[inline(always)]
fn relates(operator: Operator, a: u64, b: u64) -> bool {
    match operator {
        Operator::Less => a < b,
        Operator::LessOrEqual => a <= b,
        Operator::Greater => a > b,
        Operator::GreaterOrEqual => a >= b,
        Operator::Equal => a == b,
        _ => a != b,
    }
}
