//! The heap: a nursery where objects are bump-allocated, and an old space that survivors are copied to.
//!
//! Only an updated thunk can point from old to young, so those are remembered.

mod bigs;
mod collect;
mod copy;

use crate::info::{Info, Shape};
use crate::space::Space;
use crate::value::{MARKER_TAG, Value};
use bigs::Bigs;
use pcf_syntax::{Exhausted, Grown, Natural};

/// Fits in a second-level cache, with room for the stack.
const SMALLEST_NURSERY: usize = 512 << 10;

/// The words that allocation and the write barrier use, laid out for native code to use too.
#[repr(C)]
pub struct Nursery {
    pub next: *mut Value,
    pub limit: *mut Value,
    pub start: *mut Value,
    pub bytes: usize,
}

impl Nursery {
    /// Empty, with the first `size` bytes of a space to fill.
    fn new(space: &Space, size: usize) -> Nursery {
        Nursery {
            next: space.start,
            limit: space.start.wrapping_byte_add(size),
            start: space.start,
            bytes: space.bytes,
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Statistics {
    pub allocated_bytes: u64,
    pub peak_heap_bytes: usize,
    pub collections: u64,
}

pub(crate) struct Heap {
    pub nursery: Nursery,
    young: Space,
    old: Space,
    old_next: *mut Value,
    /// The last old space, kept unless it is large so that its pages need not be faulted in again.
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
    /// Whether the last major collection found most of the old space alive.
    is_building: bool,
    statistics: Statistics,
}

impl Heap {
    pub fn new(memory: usize, fixed_nursery: Option<usize>, indirection: *const Info) -> Result<Heap, Exhausted> {
        let size = fixed_nursery.unwrap_or(SMALLEST_NURSERY.min(memory / 8)).next_multiple_of(16);
        let space = |bytes| Space::new(bytes).ok_or(Exhausted::Memory(Grown::Heap));
        let young = space(size)?;
        let old = space(0)?;
        let nursery = Nursery::new(&young, size);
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
            memory,
            fixed_nursery,
            nursery_size: size,
            wanted_size: size,
            last_promoted: 0,
            last_live: 0,
            is_building: false,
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

    pub fn allocate_static_big(&mut self, info: &Info, natural: Natural) -> Value {
        assert_eq!(info.shape, Shape::Big);
        let value = self.allocate_static(info, Value::ZERO);
        // SAFETY: an object of this shape has room for a number.
        unsafe { self.static_bigs.adopt(value.address(), natural) };
        value
    }

    /// Makes a big natural in the nursery, which must have room.
    pub fn allocate_big(&mut self, info: &Info, natural: Natural) -> Value {
        assert_eq!(info.shape, Shape::Big);
        let value = self.allocate(info, &[]);
        // SAFETY: an object of this shape has room for a number.
        unsafe { self.young_bigs.adopt(value.address(), natural) };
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
        unsafe {
            *object = Value::header(info);
            *object.add(1) = field;
        }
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

    #[inline]
    pub fn collections(&self) -> u64 {
        self.statistics.collections
    }

    pub fn statistics(&self) -> Statistics {
        let young = self.young_bytes() + self.young_bigs.bytes;
        Statistics {
            allocated_bytes: self.statistics.allocated_bytes + young as u64,
            peak_heap_bytes: self.statistics.peak_heap_bytes.max(young + self.old_bytes() + self.old_bigs.bytes),
            ..self.statistics
        }
    }

    /// What to blame when the heap and a stack of so many bytes do not fit together.
    pub fn exhausted(&self, stack: usize) -> Exhausted {
        Exhausted::Memory(if stack > self.old_bytes().max(self.number_bytes()) {
            Grown::Stack
        } else if self.old_bytes() > self.number_bytes() {
            Grown::Heap
        } else {
            Grown::Numbers
        })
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
