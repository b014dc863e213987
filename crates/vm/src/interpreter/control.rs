//! Calls, returns and thunks. A shared thunk runs above a frame of one slot that marks it, and returns to the
//! instruction `Update`: the lazy Krivine machine's update frame.

use super::slow::base_before;
use super::{Flow, Registers};
use crate::code::{Linked, UPDATE};
use crate::info::{Info, Shape};
use crate::value::{CALLABLE_TAG, MARKER_TAG, THUNK_TAG, Value};
use crate::{Cause, Entry, Observer, Shown, Sort, Transfer};
use pcf_bytecode::Slot;

/// Where a callee's frame begins; `None` for a tail call, which reuses the current one.
type Base = Option<Slot>;

impl<O: Observer> Registers<'_, O> {
    #[inline(always)]
    unsafe fn push(&mut self, return_to: *const Linked, base: Slot) {
        *self.links = return_to;
        self.links = self.links.add(1);
        self.fp = self.fp.add(base as usize);
    }

    /// Takes a step into a new frame.
    #[inline(always)]
    unsafe fn open(&mut self, base: Base) -> Result<Transfer, super::Over> {
        self.count_step()?;
        let Some(base) = base else { return Ok(Transfer::Tail) };
        self.push(self.pc.add(1), base);
        Ok(Transfer::Call)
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
        let site = self.pc;
        let Linked { target, arity, .. } = *site;
        let how = self.open(base)?;
        self.set(arity.into(), Value::ZERO);
        self.go_to(target.cast());
        self.entered(self.entry(function, how, site, arity))
    }

    /// Starts the running function over, with so many slots kept.
    #[inline(always)]
    pub(super) unsafe fn start_over(&mut self, slots: u32) -> Flow {
        let site = self.pc;
        let arity = (*site).arity;
        self.count_step()?;
        self.jump_if(true)?;
        let (closure, count) = if slots > arity.into() { (self.get(arity.into()), arity) } else { (Value::ZERO, 0) };
        self.entered(Entry { stamp: closure.stamp(), ..self.entry(0, Transfer::Loop, site, count) })
    }

    #[inline(always)]
    pub(super) unsafe fn apply(&mut self, callee: Value, count: u8, base: Base) -> Flow {
        if !callee.has_tag(CALLABLE_TAG) {
            return self.mismatch(Sort::Function, callee);
        }
        let site = self.pc;
        let how = self.open(base)?;
        let own_info = callee.info_at(CALLABLE_TAG);
        let mut info = own_info;
        if info.arity != count {
            std::hint::cold_path();
            info = &**info.adapters.add(count.into());
        }
        self.unpack(callee, CALLABLE_TAG, info, count.into());
        let entry = self.entry(info.id, how, site, count);
        self.entered(Entry { callee: Some(Shown::new(callee)), stamp: callee.stamp_by(own_info), ..entry })
    }

    #[inline(always)]
    pub(super) unsafe fn force(&mut self, src: Slot, base: Base) -> Flow {
        let mut value = self.get(src);
        self.observer.force(src, Shown::new(value));
        if value.is_thunk() {
            if value.info_at(THUNK_TAG).shape != Shape::Evaluated {
                return self.run_thunk(value, base);
            }
            value = *value.untagged(THUNK_TAG).add(1);
        }
        match base {
            Some(base) => self.store(base, value),
            None => self.leave(value),
        }
    }

    #[inline(always)]
    pub(super) unsafe fn leave(&mut self, result: Value) -> Flow {
        self.observer.leave(Shown::new(result));
        self.pop(result)
    }

    #[inline(always)]
    unsafe fn entered_thunk(&mut self, thunk: Value, info: &Info, how: Transfer, site: *const Linked) -> Flow {
        let entry = self.entry(info.id, how, site, 0);
        self.entered(Entry { is_thunk: true, callee: Some(Shown::new(thunk)), stamp: thunk.stamp_by(info), ..entry })
    }

    /// `thunk` has no value yet.
    #[inline(always)]
    pub(super) unsafe fn run_thunk(&mut self, thunk: Value, base: Base) -> Flow {
        let site = self.pc;
        let info = thunk.info_at(THUNK_TAG);
        if info.shape == Shape::Thunk {
            let how = self.open(base)?;
            self.unpack(thunk, THUNK_TAG, info, 0);
            return self.entered_thunk(thunk, info, how, site);
        }
        if info.shape == Shape::Running {
            return self.fail(Cause::NeedsItself);
        }
        let how = self.open(base)?;
        // If the frame below already awaits this result, sharing it keeps the stack from growing.
        let is_awaited = base.is_none() && (*self.fp.sub(1)).tag() == MARKER_TAG;
        if !is_awaited {
            self.push(self.code.instructions.as_ptr().add(UPDATE), 1);
        }
        self.unpack(thunk, THUNK_TAG, info, 0);
        self.entered_thunk(thunk, info, how, site)?;
        let marker = self.fp.sub(1);
        if is_awaited && *marker != self.machine.heap.unwanted {
            let forward = self.code.infos.get_unchecked(self.code.routines.forward as usize);
            self.machine.heap.overwrite(thunk, forward, Value::pointing((*marker).address(), THUNK_TAG));
        } else {
            *marker = Value::pointing(thunk.address(), MARKER_TAG);
            *thunk.address() = Value::header(self.code.running);
        }
        Ok(())
    }
}
