//! The slow paths, shared by every engine: collection, big and stuck arithmetic, and the rules of normalisation.

use crate::heap::{Nursery, digit_bytes};
use crate::value::{CALLABLE_TAG, Shape, Stuck, Value, View};
use crate::{Cause, Grown, Machine, Sort};
use pcf_bytecode::Rule;
use pcf_syntax::{Kind, Natural, Operator, Test};
use std::borrow::Cow;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

/// Past this many word products, an operation could hold up Ctrl-C, so it runs on a thread that can be abandoned.
const LONG_OPERATION: usize = 1 << 30;

/// The stack as an engine leaves it when it calls the run-time system.
pub struct Roots<'e> {
    bytes: usize,
    top: &'e dyn Fn() -> *mut Value,
}

impl<'e> Roots<'e> {
    /// `bytes` is the size of both stacks.
    ///
    /// # Safety
    /// `top` must answer with the end of the value stack, below which every word is a good value; and the engine
    /// must keep no other value across the call.
    pub unsafe fn new(bytes: usize, top: &'e dyn Fn() -> *mut Value) -> Self {
        Roots { bytes, top }
    }

    /// Between calls, when the stack is empty.
    pub(crate) const IDLE: Roots<'static> = Roots { bytes: 0, top: &std::ptr::null_mut };
}

impl Machine {
    /// Where native code finds the nursery, the slice of fuel and the stacks.
    pub fn registers(&mut self) -> (*mut Nursery, *mut i64, std::ops::Range<*mut Value>) {
        (&raw mut self.heap.nursery, &raw mut self.meter.slice, self.stack.start..self.stack.end())
    }

    /// The update marker that stands for a thunk that nothing refers to any more.
    pub fn unwanted_marker(&self) -> Value {
        self.heap.unwanted
    }

    /// Checks a call as [`Engine::call`](crate::Engine::call) describes it, and gives its result if nothing need run.
    #[inline(always)]
    pub fn without_running(callee: Value, arguments: usize) -> Result<Option<Value>, Cause> {
        if arguments > 0 {
            return if callee.tag() == CALLABLE_TAG { Ok(None) } else { Err(Self::mismatch(Sort::Function, callee)) };
        }
        if !callee.is_thunk() {
            return Ok(Some(callee));
        }
        // SAFETY: a thunk is an object, and an evaluated one has its value after its header.
        unsafe {
            match callee.info().shape {
                Shape::Running => Err(Cause::NeedsItself),
                Shape::Evaluated => Ok(Some(*callee.address().add(1))),
                _ => Ok(None),
            }
        }
    }

    /// Notes that a thunk outside the nursery has been overwritten.
    ///
    /// # Safety
    /// `thunk` must be such a thunk.
    pub unsafe fn remember(&mut self, thunk: Value) {
        self.heap.remember(thunk.address());
    }

    /// Makes room for `words`, and keeps `held` good if that takes a collection.
    #[inline]
    pub fn reserve(&mut self, words: usize, roots: &Roots, held: &mut [Value]) -> Result<(), Cause> {
        if self.heap.has_room(words) { Ok(()) } else { self.collect(words, 0, roots, held) }
    }

    /// `extra` bytes are about to be needed outside the heap.
    #[cold]
    fn collect(&mut self, words: usize, extra: usize, roots: &Roots, held: &mut [Value]) -> Result<(), Cause> {
        let depth = (roots.top)().addr().saturating_sub(self.stack.start.addr()) / size_of::<Value>();
        let (front, back) = self.roots.as_mut_slices();
        // SAFETY: `Roots::new` vouches for the stack, and these are all the places where values are kept.
        unsafe {
            let stack = std::slice::from_raw_parts_mut(self.stack.start, depth);
            self.heap.collect(
                &mut [stack, front, back, std::slice::from_mut(&mut self.other_side), held],
                words,
                roots.bytes + self.result_bytes + extra,
            )?;
        }
        // The stack's allowance has changed, and a collection can be long.
        self.poll(roots.bytes)
    }

    pub(crate) fn stuck(&mut self, stuck: Stuck, fields: &mut [Value], roots: &Roots) -> Result<Value, Cause> {
        self.reserve(1 + fields.len(), roots, fields)?;
        Ok(self.heap.allocate(self.code.data(Shape::Stuck(stuck)), fields))
    }

    /// `lhs operator rhs`, for any two values.
    pub fn arithmetic(&mut self, operator: Operator, mut operands: [Value; 2], roots: &Roots) -> Result<Value, Cause> {
        if let Some(other) = operands.iter().find(|operand| natural(**operand).is_none() && operand.stuck().is_none()) {
            return Err(Self::mismatch(Sort::Number, *other));
        }
        // A branch that may never be taken must not fail the whole normal form.
        let is_deferred = self.frozen && operator.is_division() && operands[1] == Value::ZERO;
        let sizes = operands.map(|operand| natural(operand).map(|n| digit_bytes(&n)));
        let ([Some(left), Some(right)], false) = (sizes, is_deferred) else {
            return self.stuck(Stuck::Binary(operator), &mut operands, roots);
        };
        self.spend((left + right) as u64 / 64, roots.bytes)?;
        let is_product = operator == Operator::Multiply || operator.is_division();
        let is_long = is_product && (left / 8).saturating_mul(right / 8) > LONG_OPERATION;
        // Fast multiplication needs several times its result for scratch.
        let needed = (left + right) * if is_long { 8 } else { 1 };
        let words = self.code.data(Shape::Big).words as usize;
        if roots.bytes + needed + self.heap.footprint() > self.limits.memory {
            let blame = |cause| {
                if matches!(cause, Cause::OutOfMemory(_)) && needed > roots.bytes {
                    Cause::OutOfMemory(Grown::Numbers)
                } else {
                    cause
                }
            };
            self.collect(words, needed, roots, &mut operands).map_err(blame)?;
        }
        self.reserve(words, roots, &mut operands)?;
        let [Some(lhs), Some(rhs)] = operands.map(natural) else { unreachable!("a collection keeps numbers") };
        let result = if is_long {
            self.compute_aside(operator, lhs.into_owned(), rhs.into_owned())?
        } else {
            operator.apply(&lhs, &rhs)
        };
        match result {
            Some(Kind::Nat(n)) => {
                Ok(Value::try_small(&n).unwrap_or_else(|| self.heap.allocate_big(self.code.data(Shape::Big), n, false)))
            }
            Some(Kind::Bool(holds)) => Ok(Value::boolean(holds)),
            _ => Err(Cause::DivisionByZero),
        }
    }

    fn compute_aside(&self, operator: Operator, lhs: Natural, rhs: Natural) -> Result<Option<Kind>, Cause> {
        let (sender, receiver) = channel();
        let worker = std::thread::Builder::new().spawn(move || _ = sender.send(operator.apply(&lhs, &rhs)));
        worker.map_err(|_| Cause::OutOfMemory(Grown::Numbers))?;
        loop {
            match receiver.recv_timeout(Duration::from_millis(20)) {
                Ok(result) => return Ok(result),
                Err(RecvTimeoutError::Timeout) => self.limits.check()?,
                Err(RecvTimeoutError::Disconnected) => return Err(Cause::OutOfMemory(Grown::Numbers)),
            }
            if let Some(progress) = &self.limits.progress {
                progress(self.heap.footprint());
            }
        }
    }

    /// Decides a comparison for a jump, which cannot wait on a stuck term.
    pub fn holds(operator: Operator, operands: [Value; 2]) -> Result<bool, Cause> {
        let [lhs, rhs] = operands.map(|operand| natural(operand).ok_or_else(|| Self::mismatch(Sort::Number, operand)));
        Ok(matches!(operator.apply(&*lhs?, &*rhs?), Some(Kind::Bool(true))))
    }

    /// The instruction `Reduce`; operands that the rule does not have are ignored.
    pub fn reduce(&mut self, rule: Rule, mut operands: [Value; 3], roots: &Roots) -> Result<Value, Cause> {
        let [first, second, third] = operands;
        let is_stuck = first.stuck().is_some();
        match rule {
            Rule::Unfold if self.frozen => self.stuck(Stuck::Fix, &mut [first], roots),
            Rule::Unfold => Ok(second),
            Rule::Compute(primitive) if is_stuck => self.stuck(Stuck::Primitive(primitive), &mut [first], roots),
            Rule::Compute(primitive) => {
                let (operator, rhs) = primitive.as_operator();
                self.arithmetic(operator, [first, Value::small(rhs.into())], roots)
            }
            Rule::Choose(test) if is_stuck => self.stuck(Stuck::If(test), &mut operands, roots),
            Rule::Choose(test) => {
                let (wanted, taken) =
                    if test == Test::Zero { (Sort::Number, Value::ZERO) } else { (Sort::Boolean, Value::TRUE) };
                if first.sort() == wanted {
                    Ok(if first == taken { second } else { third })
                } else {
                    Err(Self::mismatch(wanted, first))
                }
            }
        }
    }

    /// The fault for a value of the wrong sort.
    #[cold]
    pub fn mismatch(wanted: Sort, found: Value) -> Cause {
        Cause::Stuck { wanted, found: found.sort() }
    }
}

fn natural<'h>(value: Value) -> Option<Cow<'h, Natural>> {
    match value.view() {
        View::Small(n) => Some(Cow::Owned(n.into())),
        View::Big(n) => Some(Cow::Borrowed(n)),
        _ => None,
    }
}
