//! Calls, returns and thunks. A shared thunk runs above a frame of one slot that marks it, and returns to the
//! instruction `Update`: the lazy Krivine machine's update frame.

use super::slow::base_before;
use super::{Flow, Registers};
use crate::code::{Linked, UPDATE};
use crate::info::{Info, Shape};
use crate::value::{CALLABLE_TAG, MARKER_TAG, THUNK_TAG, Value};
use crate::{Callee, Cause, Entry, Interest, Observer, Pace, Shown, Sort, Transfer};
use pcf_bytecode::Slot;

/// Where a callee's frame begins; `None` for a tail call, which reuses the current one.
type Base = Option<Slot>;

/// The words that a call adds to the two stacks.
#[inline(always)]
fn words_for(base: Base) -> usize {
    base.map_or(0, |base| base as usize + 1)
}

impl<'r, O: Observer> Registers<'r, O> {
    #[inline(always)]
    unsafe fn push(&mut self, return_to: *const Linked, base: Slot) {
        *self.links = return_to;
        self.links = self.links.add(1);
        self.fp = self.fp.add(base as usize);
    }

    /// Makes a new frame, unless the call is a tail call.
    #[inline(always)]
    unsafe fn open(&mut self, base: Base) {
        if let Some(base) = base {
            self.push(self.pc.add(1), base);
        }
    }

    /// An entry without a closure, from the instruction at `pc`. There must be so many arguments from `base` on.
    #[inline(always)]
    unsafe fn entry(&self, function: u32, base: Base, count: u8) -> Entry<'r> {
        let first = self.fp.add(base.unwrap_or(0) as usize);
        std::hint::assert_unchecked(!first.is_null());
        Entry {
            function,
            is_thunk: false,
            how: if base.is_some() { Transfer::Call } else { Transfer::Tail },
            site: &*self.pc,
            callee: None,
            arguments: std::slice::from_raw_parts(first.cast(), count.into()),
        }
    }

    /// Tells the observer of a step that has been counted, and that will add so many words to the stacks.
    #[inline(always)]
    fn enter(&mut self, entry: Entry, words: usize) -> Flow {
        let stack_bytes = self.paused().stack_bytes(self.machine) + words * size_of::<Value>();
        let answer = self.observer.enter(entry, stack_bytes, self.pace);
        if answer.is_err() {
            // It will be counted again.
            self.machine.meter.slice += 1;
        }
        self.heed(answer)
    }

    #[inline(always)]
    pub(super) unsafe fn pop(&mut self, result: Value) -> Flow {
        self.set(0, result);
        self.links = self.links.sub(1);
        self.go_to(*self.links);
        self.fp = self.fp.sub(base_before(self.pc));
        Ok(())
    }

    /// Puts a closure and its captures after the arguments, and starts its code.
    #[inline(always)]
    unsafe fn unpack(&mut self, closure: Value, tag: u64, info: &Info, arguments: Slot) {
        let to = self.fp.add(arguments as usize);
        let from = closure.untagged(tag);
        self.go_to(info.code);
        let fields = info.fields;
        *to = closure;
        each_field!(word in fields => to.add(word).write_volatile(*from.add(word)));
    }

    #[inline(always)]
    pub(super) unsafe fn call(&mut self, function: u32, base: Base) -> Flow {
        self.count_step()?;
        self.enter(self.entry(function, base, (*self.pc).arity), words_for(base))?;
        let Linked { target, arity, .. } = *self.pc;
        self.open(base);
        self.set(arity.into(), Value::ZERO);
        self.go_to(target.cast());
        Ok(())
    }

    /// Starts the running function over, with so many slots kept.
    #[inline(always)]
    pub(super) unsafe fn start_over(&mut self, slots: u32) -> Flow {
        let arity = (*self.pc).arity;
        self.count_step()?;
        let (closure, count) = if slots > arity.into() { (self.get(arity.into()), arity) } else { (Value::ZERO, 0) };
        let open = || Callee::new(closure, CALLABLE_TAG, closure.info_at(CALLABLE_TAG));
        let callee = closure.has_tag(CALLABLE_TAG).then(open);
        self.enter(Entry { how: Transfer::Loop, callee, ..self.entry(0, None, count) }, 0)?;
        self.jump_if(true)
    }

    #[inline(always)]
    pub(super) unsafe fn apply(&mut self, callee: Value, count: u8, base: Base) -> Flow {
        if !callee.has_tag(CALLABLE_TAG) {
            return self.mismatch(Sort::Function, callee);
        }
        self.count_step()?;
        let own_info = callee.info_at(CALLABLE_TAG);
        let mut info = own_info;
        if info.arity != count {
            std::hint::cold_path();
            info = &**info.adapters.add(count.into());
        }
        let entry =
            Entry { callee: Some(Callee::new(callee, CALLABLE_TAG, own_info)), ..self.entry(info.id, base, count) };
        self.enter(entry, words_for(base))?;
        self.open(base);
        self.unpack(callee, CALLABLE_TAG, info, count.into());
        Ok(())
    }

    #[inline(always)]
    pub(super) unsafe fn force(&mut self, src: Slot, base: Base) -> Flow {
        let value = self.get(src);
        let answer = self.observer.force(src, Shown::new(value), self.pace);
        self.heed(answer)?;
        if !value.is_thunk() {
            return self.give(value, base);
        }
        let info = value.info_at(THUNK_TAG);
        if info.shape == Shape::Evaluated {
            self.give(*value.untagged(THUNK_TAG).add(1), base)?;
            self.observer.reuse();
            return Ok(());
        }
        self.heed(self.pace.slow_to(Pace::Quick))?;
        self.run_thunk(value, base)?;
        if O::INTEREST != Interest::Nothing && info.is_indirection {
            self.observer.reuse();
        }
        Ok(())
    }

    /// Finishes with a result that needed no call.
    #[inline(always)]
    unsafe fn give(&mut self, result: Value, base: Base) -> Flow {
        match base {
            Some(base) => self.store(base, result),
            None => self.leave(result),
        }
    }

    #[inline(always)]
    pub(super) unsafe fn leave(&mut self, result: Value) -> Flow {
        let answer = self.observer.leave(Shown::new(result), self.pace);
        self.heed(answer)?;
        self.pop(result)
    }

    /// `thunk` has no value yet.
    #[inline(always)]
    pub(super) unsafe fn run_thunk(&mut self, thunk: Value, base: Base) -> Flow {
        const ABOVE_THE_MARKER: Slot = 1;
        let info = thunk.info_at(THUNK_TAG);
        let callee = Some(Callee::new(thunk, THUNK_TAG, info));
        // Counting a step may move the stack, so the entry is made after that.
        let entry = |this: &Self| Entry { is_thunk: true, callee, ..this.entry(info.id, base, 0) };
        if info.shape == Shape::Thunk {
            self.count_step()?;
            self.enter(entry(self), words_for(base))?;
            self.open(base);
            self.unpack(thunk, THUNK_TAG, info, 0);
            return Ok(());
        }
        if info.shape == Shape::Running {
            return self.fail(Cause::NeedsItself);
        }
        self.count_step()?;
        // If the frame below already awaits this result, sharing it keeps the stack from growing.
        let is_awaited = base.is_none() && (*self.fp.sub(1)).tag() == MARKER_TAG;
        let update = (!is_awaited).then_some(ABOVE_THE_MARKER);
        self.enter(entry(self), words_for(base) + words_for(update))?;
        self.open(base);
        if let Some(base) = update {
            self.push(self.machine.code.instructions.as_ptr().add(UPDATE), base);
        }
        self.unpack(thunk, THUNK_TAG, info, 0);
        let marker = self.fp.sub(1);
        if is_awaited && *marker != self.machine.heap.unwanted {
            let forward = self.machine.code.infos.get_unchecked(self.machine.code.routines.forward as usize);
            self.machine.heap.overwrite(thunk, forward, Value::pointing((*marker).address(), THUNK_TAG));
        } else {
            *marker = Value::pointing(thunk.address(), MARKER_TAG);
            *thunk.address() = Value::header(self.machine.code.running);
        }
        Ok(())
    }
}
