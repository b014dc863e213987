//! One contiguous block of words, taken from a bumpalo arena. Pages cost nothing until they are touched.

use crate::value::Value;
use bumpalo::Bump;
use std::alloc::Layout;

pub struct Space {
    /// Owns the memory.
    _arena: Bump,
    pub start: *mut Value,
    pub bytes: usize,
}

impl Space {
    /// `None` if the system refuses.
    pub fn new(bytes: usize) -> Option<Space> {
        let bytes = bytes.checked_next_multiple_of(16)?;
        let arena = super::Allocator::fallibly(|| Bump::try_with_capacity(bytes.checked_add(16)?).ok())?;
        let start = arena.try_alloc_layout(Layout::from_size_align(bytes, 16).ok()?).ok()?.as_ptr().cast();
        let space = Space { _arena: arena, start, bytes };
        space.prefer_huge_pages();
        Some(space)
    }

    pub fn end(&self) -> *mut Value {
        self.start.wrapping_byte_add(self.bytes)
    }

    #[inline(always)]
    pub fn contains(&self, address: *const Value) -> bool {
        address.addr().wrapping_sub(self.start.addr()) < self.bytes
    }

    /// Page faults are most of the cost of a deep stack or a large heap. The two ends keep small pages, so that a
    /// short run touches little.
    #[cfg(target_os = "linux")]
    fn prefer_huge_pages(&self) {
        const HUGE: usize = 2 << 20;
        let from = (self.start.addr() + HUGE / 2).next_multiple_of(HUGE);
        let to = (self.end().addr().saturating_sub(HUGE / 2)) / HUGE * HUGE;
        if from < to {
            // SAFETY: the range is inside this space, and the advice changes no contents.
            unsafe { libc::madvise(self.start.with_addr(from).cast(), to - from, libc::MADV_HUGEPAGE) };
        }
    }

    #[cfg(not(target_os = "linux"))]
    fn prefer_huge_pages(&self) {}
}
