//! The heap: a nursery where objects are bump-allocated, and an old space that survivors are copied to.
//!
//! A minor collection empties the nursery; a major one copies the old space too. Only an updated thunk can point
//! from old to young, so those are remembered. Every collection scans the whole stack, and the nursery grows with
//! the stack to keep that linear. A big natural's digits are outside the heap, and are freed when its object dies.

mod allocator;
mod copy;
mod space;

pub use allocator::Allocator;
pub(crate) use space::Space;

use crate::value::{Info, MARKER_TAG, Value};
use crate::{Cause, Grown, Limits};
use copy::Copier;
use pcf_syntax::Natural;

/// Fits in a second-level cache, with room for the stack.
const SMALLEST_NURSERY: usize = 512 << 10;
/// How far a high rate of survival may grow the nursery.
const LARGEST_NURSERY: usize = 64 << 20;
/// Below this, copying everything costs next to nothing.
const TRIVIAL: usize = 16 << 10;

/// The words that allocation and the write barrier use, laid out for native code to use too.
#[repr(C)]
pub struct Nursery {
    pub next: *mut Value,
    pub limit: *mut Value,
    pub start: *mut Value,
    pub bytes: usize,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Statistics {
    pub allocated_bytes: u64,
    pub peak_heap_bytes: usize,
    pub collections: u64,
}

/// The objects that hold big naturals, and the bytes of their digits.
#[derive(Default)]
struct Bigs {
    objects: Vec<*mut Value>,
    bytes: usize,
}

pub(crate) struct Heap {
    pub nursery: Nursery,
    young: Space,
    old: Space,
    old_next: *mut Value,
    /// The last old space, kept if small so that its pages need not be faulted in again.
    spare: Option<Space>,
    /// Objects that never move or die.
    statics: bumpalo::Bump,
    /// Thunks outside the nursery that were updated since the last collection.
    remembered: Vec<*mut Value>,
    updated_statics: Vec<*mut Value>,
    /// The marker of a thunk that nothing but its update frame referred to. What is written to it is never read.
    pub unwanted: Value,
    young_bigs: Bigs,
    old_bigs: Bigs,
    static_bigs: Bigs,
    /// The header of evaluated thunks, or null to leave them in place.
    indirection: *const Info,
    memory: usize,
    fixed_nursery: Option<usize>,
    /// The part of the nursery in use now, and the size that survival alone asks for.
    nursery_size: usize,
    wanted_size: usize,
    /// What the last collection of each kind copied.
    last_promoted: usize,
    last_live: usize,
    statistics: Statistics,
}

impl Heap {
    pub fn new(limits: &Limits, indirection: *const Info) -> Result<Heap, Cause> {
        let size = limits.nursery.unwrap_or(SMALLEST_NURSERY.min(limits.memory / 8)).next_multiple_of(16);
        let young = space(size)?;
        let old = space(0)?;
        let nursery = Nursery { next: young.start, limit: young.end(), start: young.start, bytes: young.bytes };
        let statics = bumpalo::Bump::new();
        let unwanted = Value::pointing(statics.alloc([Value::ZERO; 2]).as_mut_ptr(), MARKER_TAG);
        Ok(Heap {
            nursery,
            young,
            old_next: old.start,
            old,
            spare: None,
            statics,
            unwanted,
            remembered: Vec::new(),
            updated_statics: Vec::new(),
            young_bigs: Bigs::default(),
            old_bigs: Bigs::default(),
            static_bigs: Bigs::default(),
            indirection,
            memory: limits.memory,
            fixed_nursery: limits.nursery,
            nursery_size: size,
            wanted_size: size,
            last_promoted: 0,
            last_live: 0,
            statistics: Statistics::default(),
        })
    }

    #[inline(always)]
    pub fn has_room(&self, words: usize) -> bool {
        self.nursery.next.wrapping_add(words) <= self.nursery.limit
    }

    /// Makes an object in the nursery, which must have room.
    #[inline(always)]
    pub fn allocate(&mut self, info: &Info, fields: &[Value]) -> Value {
        assert!(self.has_room(info.words as usize) && fields.len() == info.fields as usize);
        let object = self.nursery.next;
        // SAFETY: the room was just checked, and an object has a word for its header and each field.
        unsafe {
            self.nursery.next = object.add(info.words as usize);
            *object = Value::header(info);
            for (field, word) in fields.iter().zip(1..) {
                *object.add(word) = *field;
            }
        }
        Value::pointing(object, info.tag.into())
    }

    /// Makes a permanent object, with `word` in every word after its header.
    pub fn allocate_static(&mut self, info: &Info, word: Value) -> Value {
        let object = self.statics.alloc_slice_fill_copy(info.words as usize, word);
        object[0] = Value::header(info);
        Value::pointing(object.as_mut_ptr(), info.tag.into())
    }

    /// Makes a big natural: a permanent one, or one in the nursery, which must have room.
    pub fn allocate_big(&mut self, info: &Info, natural: Natural, is_static: bool) -> Value {
        assert!(info.words as usize * 8 >= 8 + size_of::<Natural>());
        let value = if is_static { self.allocate_static(info, Value::ZERO) } else { self.allocate(info, &[]) };
        let bigs = if is_static { &mut self.static_bigs } else { &mut self.young_bigs };
        bigs.objects.push(value.address());
        bigs.bytes += digit_bytes(&natural);
        // SAFETY: the object is new, and the assertion shows room for the number after its header.
        unsafe { value.address().add(1).cast::<Natural>().write(natural) };
        if self.young_bigs.bytes > self.nursery_size {
            // Digits fill the nursery as objects do: the next allocation will collect.
            self.nursery.limit = self.nursery.next;
        }
        value
    }

    /// Turns a shared thunk into an object of one field: its value, or the thunk that will have it.
    ///
    /// # Safety
    /// `thunk` must be a good shared or running thunk, and `field` a good value.
    #[inline(always)]
    pub unsafe fn overwrite(&mut self, thunk: Value, info: *const Info, field: Value) {
        let object = thunk.address();
        // SAFETY: a shared thunk has at least two words.
        unsafe { (*object, *object.add(1)) = (Value::header(info), field) };
        if !field.is_small() && !self.young.contains(object) {
            self.remember(object);
        }
    }

    #[cold]
    pub fn remember(&mut self, thunk: *mut Value) {
        if thunk == self.unwanted.address() {
            return;
        }
        self.remembered.push(thunk);
        if !self.old.contains(thunk) {
            self.updated_statics.push(thunk);
        }
    }

    fn young_bytes(&self) -> usize {
        self.nursery.next.addr() - self.young.start.addr()
    }

    fn old_bytes(&self) -> usize {
        self.old_next.addr() - self.old.start.addr()
    }

    fn number_bytes(&self) -> usize {
        self.young_bigs.bytes + self.old_bigs.bytes
    }

    /// The memory that the heap may need before it shrinks: copying holds the old space twice.
    pub fn footprint(&self) -> usize {
        self.nursery_size + 2 * self.old_bytes() + self.number_bytes()
    }

    pub fn statistics(&self) -> Statistics {
        let young = self.young_bytes() + self.young_bigs.bytes;
        Statistics {
            allocated_bytes: self.statistics.allocated_bytes + young as u64,
            peak_heap_bytes: self.statistics.peak_heap_bytes.max(young + self.old_bytes() + self.old_bigs.bytes),
            ..self.statistics
        }
    }

    /// The fault for a heap and a stack that do not fit together.
    pub fn exhausted(&self, stack: usize) -> Cause {
        let parts = [(stack, Grown::Stack), (self.old_bytes(), Grown::Heap), (self.number_bytes(), Grown::Numbers)];
        Cause::OutOfMemory(parts.into_iter().max_by_key(|part| part.0).map_or(Grown::Heap, |part| part.1))
    }

    /// Collects, leaving room for `words`. `outside` bytes of the limit are taken by other things.
    ///
    /// # Safety
    /// The roots must hold good values, and every value that will be used again must be among them or reachable.
    pub unsafe fn collect(&mut self, roots: &mut [&mut [Value]], words: usize, outside: usize) -> Result<(), Cause> {
        self.statistics = Statistics { collections: self.statistics.collections + 1, ..self.statistics() };
        let young = self.young_bytes();
        let old = self.old_bytes();
        let is_tight = outside + self.footprint() + 2 * young > self.memory;
        let has_doubled = old + self.old_bigs.bytes > 2 * self.last_live + 4 * self.nursery_size.min(4 << 20);
        // A dead old thunk that was updated keeps its whole chain of successors alive through a minor collection.
        // So while everything live is as little as a minor collection copies, a major one is the better buy.
        let is_cheaper = self.fixed_nursery.is_none() && self.last_live <= TRIVIAL + self.last_promoted / 2;
        let is_major = is_tight || has_doubled || is_cheaper || old + young > self.old.bytes;
        // SAFETY: the caller's.
        let copied = unsafe { if is_major { self.major(roots)? } else { self.minor(roots) } };
        let survived = if is_major { copied.saturating_sub(old) } else { copied };
        self.renew_nursery(roots.iter().map(|roots| size_of_val(*roots)).sum(), young, survived, words * 8, outside)?;
        // With less than a sixteenth to spare, the run would do little but collect.
        let needed = outside + self.footprint();
        if is_major && needed > self.memory - self.memory / 16 { Err(self.exhausted(outside)) } else { Ok(()) }
    }

    /// # Safety
    /// As for `collect`; and the old space must have room for the whole nursery.
    unsafe fn minor(&mut self, roots: &mut [&mut [Value]]) -> usize {
        let mut copier = Copier::new([&self.young; 2], self.old_next, self.indirection);
        // SAFETY: the roots are the caller's; remembered thunks are old or static.
        unsafe {
            copier.copy_reachable(roots, &self.remembered, self.unwanted);
            self.young_bigs.sweep_into(&mut self.old_bigs);
        }
        self.remembered.clear();
        self.last_promoted = copier.next.addr() - std::mem::replace(&mut self.old_next, copier.next).addr();
        self.last_promoted
    }

    /// # Safety
    /// As for `collect`.
    unsafe fn major(&mut self, roots: &mut [&mut [Value]]) -> Result<usize, Cause> {
        let needed = self.old_bytes() + self.young_bytes();
        let roomy = (2 * needed + 6 * self.nursery_size).min(needed.max(self.memory / 2) + self.nursery_size);
        let to = match self.spare.take().filter(|spare| spare.bytes >= needed + self.nursery_size) {
            Some(spare) => spare,
            None => space(roomy).or_else(|_| space(needed + needed / 4))?,
        };
        let mut copier = Copier::new([&self.young, &self.old], to.start, self.indirection);
        let mut survivors = Bigs::default();
        // SAFETY: the roots are the caller's, `to` has room for both spaces, and they are intact until the end.
        unsafe {
            copier.copy_reachable(roots, &self.updated_statics, self.unwanted);
            self.old_bigs.sweep_into(&mut survivors);
            self.young_bigs.sweep_into(&mut survivors);
        }
        self.remembered.clear();
        let is_worth_keeping = self.old_bytes() <= LARGEST_NURSERY.min(self.memory / 16);
        self.spare = Some(std::mem::replace(&mut self.old, to)).filter(|_| is_worth_keeping);
        self.old_next = copier.next;
        self.old_bigs = survivors;
        self.last_live = self.old_bytes() + self.old_bigs.bytes;
        Ok(self.old_bytes())
    }

    /// Sizes the empty nursery: larger while much survives, so that more has time to die, and in step with the roots.
    fn renew_nursery(
        &mut self,
        roots: usize,
        used: usize,
        survived: usize,
        request: usize,
        outside: usize,
    ) -> Result<(), Cause> {
        if survived > used / 8 {
            self.wanted_size = (2 * self.wanted_size).min(LARGEST_NURSERY);
        } else if survived < used / 256 {
            self.wanted_size = (self.wanted_size - self.wanted_size / 4).max(SMALLEST_NURSERY);
        }
        self.nursery_size = 0;
        let affordable = (self.memory.saturating_sub(outside + self.footprint()) / 4).max(self.memory / 64);
        let size =
            self.fixed_nursery.unwrap_or(self.wanted_size).max(roots).min(affordable).max(request).next_multiple_of(16);
        self.nursery.next = self.young.start;
        self.nursery.limit = self.young.start;
        if size > self.young.bytes || size < self.young.bytes / 64 {
            self.young = space(size + size / 2).or_else(|_| space(size))?;
        }
        let Space { start, bytes, .. } = self.young;
        self.nursery = Nursery { next: start, limit: start.wrapping_byte_add(size), start, bytes };
        self.nursery_size = size;
        Ok(())
    }
}

fn space(bytes: usize) -> Result<Space, Cause> {
    Space::new(bytes).ok_or(Cause::OutOfMemory(Grown::Heap))
}

pub(crate) fn digit_bytes(natural: &Natural) -> usize {
    size_of_val(natural.as_words())
}

impl Bigs {
    /// Frees the numbers that were not copied, and lists the others in `survivors`.
    ///
    /// # Safety
    /// The objects must still be in place, each either moved or never to be used again.
    unsafe fn sweep_into(&mut self, survivors: &mut Bigs) {
        self.bytes = 0;
        for object in self.objects.drain(..) {
            // SAFETY: each listed object holds a number after its header, and a copy took over its ownership.
            unsafe {
                match Copier::new_address(object) {
                    None => object.add(1).cast::<Natural>().drop_in_place(),
                    Some(copy) => {
                        survivors.bytes += digit_bytes(&*copy.add(1).cast());
                        survivors.objects.push(copy);
                    }
                }
            }
        }
    }
}

impl Drop for Heap {
    fn drop(&mut self) {
        for bigs in [&mut self.young_bigs, &mut self.old_bigs, &mut self.static_bigs] {
            // SAFETY: outside a collection nothing is marked as moved, and nothing is used after this.
            unsafe { bigs.sweep_into(&mut Bigs::default()) };
        }
    }
}
