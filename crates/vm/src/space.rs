//! One contiguous block of words from the system: a part of the heap, or a stack. Pages cost nothing until touched.
//!
//! It goes past the program's own allocator, because here a refusal is an answer and not the end of the process.

use crate::value::Value;
use std::alloc::{GlobalAlloc, Layout, System};

const ALIGNMENT: usize = 16;
pub const HUGE_PAGE: usize = 2 << 20;

pub struct Space {
    pub start: *mut Value,
    pub bytes: usize,
}

fn layout(bytes: usize) -> Option<Layout> {
    Some(Layout::from_size_align(bytes.max(ALIGNMENT), ALIGNMENT).ok()?.pad_to_align())
}

impl Space {
    /// `None` if the system refuses.
    pub fn new(bytes: usize) -> Option<Space> {
        let layout = layout(bytes)?;
        // SAFETY: the size is not zero.
        let start: *mut Value = unsafe { System.alloc(layout) }.cast();
        if start.is_null() {
            return None;
        }
        let space = Space { start, bytes: layout.size() };
        space.prefer_huge_pages();
        Some(space)
    }

    /// Makes it larger and keeps what it holds, perhaps at another address. `None`, and no change, if the system
    /// refuses.
    pub fn grow(&mut self, bytes: usize) -> Option<()> {
        let new = layout(bytes)?;
        // SAFETY: the block is this allocator's, with this layout, and the new size is that of a layout too.
        let start: *mut Value = unsafe { System.realloc(self.start.cast(), layout(self.bytes)?, new.size()) }.cast();
        if start.is_null() {
            return None;
        }
        self.start = start;
        self.bytes = new.size();
        self.prefer_huge_pages();
        Some(())
    }

    pub fn end(&self) -> *mut Value {
        self.start.wrapping_byte_add(self.bytes)
    }

    #[inline(always)]
    pub fn contains(&self, address: *const Value) -> bool {
        address.addr().wrapping_sub(self.start.addr()) < self.bytes
    }

    /// Page faults are most of the cost of a deep stack or a large heap. A small space keeps small pages, so that a
    /// short run touches little.
    fn prefer_huge_pages(&self) {
        if self.bytes > 2 * HUGE_PAGE {
            prefer_huge_pages(self.start.cast(), self.bytes);
        }
    }
}

/// For memory that has not been touched yet. It does nothing but on Linux.
#[cfg(target_os = "linux")]
pub fn prefer_huge_pages(start: *const u8, bytes: usize) {
    // SAFETY: the advice changes no contents, whatever is at those addresses.
    unsafe {
        // Every page is included: a mapping with mixed advice could not be grown without copying it.
        let lead = start.addr() % libc::sysconf(libc::_SC_PAGESIZE) as usize;
        libc::madvise(start.wrapping_sub(lead).cast_mut().cast(), lead + bytes + 1, libc::MADV_HUGEPAGE);
    }
}

#[cfg(not(target_os = "linux"))]
pub fn prefer_huge_pages(_start: *const u8, _bytes: usize) {}

impl Drop for Space {
    fn drop(&mut self) {
        if let Some(layout) = layout(self.bytes) {
            // SAFETY: the block is this allocator's, with this layout.
            unsafe { System.dealloc(self.start.cast(), layout) };
        }
    }
}

/// The address space that the process may have, as `ulimit -v` sets it.
pub fn address_space_limit() -> Option<usize> {
    #[cfg(unix)]
    {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: the call only writes to `limit`.
        if unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut limit) } == 0 && limit.rlim_cur != libc::RLIM_INFINITY {
            return usize::try_from(limit.rlim_cur).ok();
        }
    }
    None
}
