//! The system allocator with a last word: where Rust would abort for lack of memory, a program can say why it ends.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local! {
    static CAN_FAIL: Cell<bool> = const { Cell::new(false) };
}

/// Calls its function, which must not allocate, when the system refuses memory that nobody is prepared to do without.
pub struct Allocator(pub fn() -> !);

impl Allocator {
    /// Runs allocations whose failure the caller handles.
    pub(crate) fn fallibly<R>(allocate: impl FnOnce() -> R) -> R {
        CAN_FAIL.set(true);
        let outcome = allocate();
        CAN_FAIL.set(false);
        outcome
    }

    #[inline]
    fn checked(&self, block: *mut u8) -> *mut u8 {
        if block.is_null() && !CAN_FAIL.get() { (self.0)() } else { block }
    }
}

// SAFETY: every request goes to `System` unchanged.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's contract is the same.
        self.checked(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's contract is the same.
        self.checked(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller's contract is the same.
        self.checked(unsafe { System.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller's contract is the same.
        unsafe { System.dealloc(block, layout) }
    }
}
