//! A value is one word. Its low three bits say what it is:
//!
//! | bits | meaning |
//! | --- | --- |
//! | `x00` | a natural below 2⁶², shifted left by two |
//! | `001` | the address of something that can be applied: a closure, or a stuck term |
//! | `010` | the address of a thunk |
//! | `101` | `false`, `true`, or the address of a big natural or of what a constructor made |
//! | `110` | on the stack only: the address of a thunk that awaits the next result |
//!
//! An object is a header, which points to its [`Info`], and then its fields.
//!
//! The collector moves objects. A value is good until the machine next allocates, unless it is kept where the
//! collector looks: on the stack, in a field, or among the machine's roots. The methods that read an object rely on
//! that rule, so they are unsafe or private to the crate.

use crate::Sort;
use crate::info::{Info, Shape, Stuck};
use pcf_syntax::Natural;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Value(u64);

pub const TAG_MASK: u64 = 0b111;
/// A small natural has neither of these bits.
pub const SMALL_MASK: u64 = 0b011;
pub const SMALL_SHIFT: u32 = 2;
pub const CALLABLE_TAG: u64 = 0b001;
/// No evaluated value has this bit.
pub const THUNK_TAG: u64 = 0b010;
pub const OTHER_TAG: u64 = 0b101;
pub const MARKER_TAG: u64 = 0b110;
/// Subtracting this leaves the Booleans negative and clears the tag of any other `101`. So one test of the mask tells
/// whether a value is the address of data or of a big natural.
pub const FIRST_OTHER_ADDRESS: u64 = 16 | OTHER_TAG;
pub const OTHER_ADDRESS_MASK: u64 = 1 << 63 | TAG_MASK;

/// What an observer writes on a closure or a thunk as it is made. A static one has zeros.
pub type Stamp = [u64; STAMP_WORDS];
pub const STAMP_WORDS: usize = 2;

/// A value with its object opened.
#[derive(Clone, Copy)]
pub(crate) enum View<'h> {
    Small(u64),
    Bool(bool),
    Big(&'h Natural),
    Object(&'h Info, &'h [Value]),
}

impl Value {
    pub const ZERO: Value = Value(0);
    pub const FALSE: Value = Value(OTHER_TAG);
    pub const TRUE: Value = Value(8 | OTHER_TAG);

    /// `n` must be below 2⁶².
    #[inline(always)]
    pub const fn small(n: u64) -> Value {
        Value(n << SMALL_SHIFT)
    }

    pub(crate) fn try_small(natural: &Natural) -> Option<Value> {
        u64::try_from(natural).ok().filter(|n| n.leading_zeros() >= SMALL_SHIFT).map(Value::small)
    }

    #[inline(always)]
    pub(crate) const fn boolean(holds: bool) -> Value {
        if holds { Value::TRUE } else { Value::FALSE }
    }

    #[inline(always)]
    pub const fn bits(self) -> u64 {
        self.0
    }

    /// # Safety
    /// The bits must be those of a value that is still good.
    #[inline(always)]
    pub const unsafe fn from_bits(bits: u64) -> Value {
        Value(bits)
    }

    #[inline(always)]
    pub(crate) fn tag(self) -> u64 {
        self.0 & TAG_MASK
    }

    #[inline(always)]
    pub(crate) fn has_tag(self, tag: u64) -> bool {
        self.0.wrapping_sub(tag) & TAG_MASK == 0
    }

    #[inline(always)]
    pub(crate) fn is_small(self) -> bool {
        self.0 & SMALL_MASK == 0
    }

    #[inline(always)]
    pub(crate) fn is_thunk(self) -> bool {
        self.0 & THUNK_TAG != 0
    }

    /// The info of data or of a big natural.
    #[inline(always)]
    pub(crate) fn other_info<'h>(self) -> Option<&'h Info> {
        let is_address = self.0.wrapping_sub(FIRST_OTHER_ADDRESS) & OTHER_ADDRESS_MASK == 0;
        // SAFETY: it is an object's address, good by the rule above.
        is_address.then(|| unsafe { self.info_at(OTHER_TAG) })
    }

    /// The object's first word. Meaningful only for a value that is an address.
    #[inline(always)]
    pub(crate) fn address(self) -> *mut Value {
        std::ptr::with_exposed_provenance_mut((self.0 & !TAG_MASK) as usize)
    }

    /// The same for a value whose tag is known, which a load then takes off for nothing.
    #[inline(always)]
    pub(crate) fn untagged(self, tag: u64) -> *mut Value {
        std::ptr::with_exposed_provenance_mut(self.0.wrapping_sub(tag) as usize)
    }

    #[inline(always)]
    pub(crate) fn pointing(address: *const Value, tag: u64) -> Value {
        Value(address.expose_provenance() as u64 | tag)
    }

    #[inline(always)]
    pub(crate) fn header(info: *const Info) -> Value {
        Value(info.expose_provenance() as u64)
    }

    /// # Safety
    /// The value must be the address of an object, and still good.
    #[inline(always)]
    pub unsafe fn info<'h>(self) -> &'h Info {
        // SAFETY: the caller's.
        unsafe { self.info_at(self.tag()) }
    }

    /// # Safety
    /// As for `info`; and the value must have this tag.
    #[inline(always)]
    pub(crate) unsafe fn info_at<'h>(self, tag: u64) -> &'h Info {
        // SAFETY: every object starts with a pointer into the table of infos, which lives as long as the heap.
        unsafe { &*std::ptr::with_exposed_provenance((*self.untagged(tag)).0 as usize) }
    }

    #[inline(always)]
    pub(crate) fn view<'h>(self) -> View<'h> {
        if self.is_small() {
            return View::Small(self.0 >> SMALL_SHIFT);
        }
        if self == Value::TRUE || self == Value::FALSE {
            return View::Bool(self == Value::TRUE);
        }
        // SAFETY: every other value is an object's address, good by the rule above; its info gives its layout.
        unsafe {
            match (self.info(), self.address().add(1)) {
                (Info { shape: Shape::Big, .. }, payload) => View::Big(&*payload.cast()),
                (info, fields) => View::Object(info, std::slice::from_raw_parts(fields, info.fields as usize)),
            }
        }
    }

    /// The info of any object.
    #[inline(always)]
    pub(crate) fn object_info<'h>(self) -> Option<&'h Info> {
        let is_address = !self.is_small() && self.0 > Value::TRUE.0;
        // SAFETY: it is an object's address, good by the rule above.
        is_address.then(|| unsafe { self.info() })
    }

    #[inline]
    pub(crate) fn stuck(self) -> Option<Stuck> {
        if let View::Object(Info { shape: Shape::Stuck(stuck), .. }, _) = self.view() { Some(*stuck) } else { None }
    }

    /// What an evaluated thunk came to, or the thunk that a forwarded one waits for, as far as that leads.
    #[inline(always)]
    pub(crate) fn resolved(mut self) -> Value {
        while let Some(next) = self.stands_for() {
            self = next;
        }
        self
    }

    #[inline(always)]
    pub(crate) fn stands_for(self) -> Option<Value> {
        if !self.has_tag(THUNK_TAG) {
            return None;
        }
        // SAFETY: it is a thunk, good by the rule above, and an indirection has one field.
        unsafe { self.info_at(THUNK_TAG).is_indirection.then(|| *self.untagged(THUNK_TAG).add(1)) }
    }

    /// The number that a bound or free variable carries.
    pub(crate) fn label(self) -> u64 {
        match self.view() {
            View::Object(_, [label]) if label.is_small() => label.0 >> SMALL_SHIFT,
            _ => unreachable!("a variable holds its label"),
        }
    }

    pub(crate) fn sort(self) -> Sort {
        match self.view() {
            View::Small(_) | View::Big(_) => Sort::Number,
            View::Bool(_) => Sort::Boolean,
            View::Object(Info { shape: Shape::Function, .. }, _) => Sort::Function,
            View::Object(Info { shape: Shape::Data, .. }, _) => Sort::Data,
            View::Object(..) => Sort::Other,
        }
    }
}

#[test]
fn a_value_is_one_word() {
    assert_eq!(size_of::<Value>(), 8);
}
