//! Cheney's copying collection: copy the roots, then scan the copies for what they point to. It needs no stack.

use crate::info::Info;
use crate::space::Space;
use crate::value::{MARKER_TAG, TAG_MASK, Value};

/// Set in the header of an object that has moved; the rest of the header is the new address.
const MOVED: u64 = 1;

pub struct Copier {
    /// The start and size of each of the two spaces being emptied.
    from: [(usize, usize); 2],
    scanned: *mut Value,
    pub next: *mut Value,
    /// The header of an evaluated thunk, which is skipped in favour of its value.
    indirection: Value,
}

impl Copier {
    /// Copies out of `from` to `to`, where there must be room for everything in `from`.
    pub fn new(from: [&Space; 2], to: *mut Value, indirection: *const Info) -> Copier {
        let from = from.map(|space| (space.start.addr(), space.bytes));
        Copier { from, scanned: to, next: to, indirection: Value::header(indirection) }
    }

    #[inline(always)]
    fn must_move(&self, value: Value) -> bool {
        let is_in = |(start, bytes): (usize, usize)| (value.bits() as usize).wrapping_sub(start) < bytes;
        !value.is_small() && (is_in(self.from[0]) || is_in(self.from[1]))
    }

    /// Points a root or a field at the new copy of its object.
    ///
    /// # Safety
    /// `place` must hold a good value, or one whose object this collection has moved.
    #[inline(always)]
    unsafe fn update(&mut self, place: &mut Value) {
        let mut value = *place;
        // SAFETY: `must_move` admits only addresses in the from-spaces, where a header is an info or marked as moved.
        // `new` requires room for the copy.
        unsafe {
            while self.must_move(value) {
                let object = value.address();
                let header = *value.address();
                if header.bits() & MOVED != 0 {
                    value = Value::from_bits(header.bits() & !TAG_MASK | value.tag());
                } else if header == self.indirection && !(*object.add(1)).is_thunk() {
                    value = *object.add(1);
                    continue;
                } else {
                    let copy = self.next;
                    let words = value.info().words as usize;
                    // Objects are a few words long, too short for `memcpy` to pay.
                    for word in 0..words {
                        copy.add(word).write_volatile(*object.add(word));
                    }
                    self.next = copy.add(words);
                    *object = Value::pointing(copy, MOVED);
                    value = Value::pointing(copy, value.tag());
                }
                break;
            }
        }
        *place = value;
    }

    /// # Safety
    /// `object` must be an object outside the from-spaces, with good values in its fields.
    #[inline(always)]
    unsafe fn update_fields(&mut self, object: *mut Value) -> usize {
        // SAFETY: the info says how many of the words are values.
        unsafe {
            let info = Value::pointing(object, 0).info();
            for field in 1..=info.fields as usize {
                self.update(&mut *object.add(field));
            }
            info.words as usize
        }
    }

    /// Copies everything reachable from the roots and from the fields of `outside`.
    ///
    /// An update marker does not keep its thunk alive: if nothing else wants the value, the marker becomes
    /// `unwanted`. A deep lazy recursion then costs stack only.
    ///
    /// # Safety
    /// The roots must hold good values, and `outside` be as for `update_fields`.
    pub unsafe fn copy_reachable(&mut self, roots: &mut [&mut [Value]], outside: &[*mut Value], unwanted: Value) {
        let mut has_markers = false;
        // SAFETY: the caller's. A marker's thunk is running, so it has no fields to follow.
        unsafe {
            for roots in roots.iter_mut() {
                for root in roots.iter_mut() {
                    if root.tag() == MARKER_TAG {
                        has_markers |= self.must_move(*root);
                    } else {
                        self.update(root);
                    }
                }
            }
            for object in outside {
                self.update_fields(*object);
            }
            self.scan();
            if has_markers {
                for root in roots.iter_mut().flat_map(|roots| roots.iter_mut()) {
                    if root.tag() == MARKER_TAG && self.must_move(*root) {
                        let copy = Self::new_address(root.address());
                        *root = copy.map_or(unwanted, |copy| Value::pointing(copy, MARKER_TAG));
                    }
                }
            }
        }
    }

    /// Copies everything reachable from what has been copied.
    fn scan(&mut self) {
        while self.scanned < self.next {
            // SAFETY: between `scanned` and `next` lie whole objects that `update` has copied.
            unsafe { self.scanned = self.scanned.add(self.update_fields(self.scanned)) };
        }
    }

    /// Where an object of the from-spaces is now, if it survived.
    ///
    /// # Safety
    /// The from-spaces must not have been reused yet.
    pub unsafe fn new_address(object: *mut Value) -> Option<*mut Value> {
        // SAFETY: the caller's.
        let header = unsafe { *object };
        (header.bits() & MOVED != 0).then(|| header.address())
    }
}
