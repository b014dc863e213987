//! The system allocator with a last word: where Rust would abort for lack of memory, the command says why it ends.

use pcf::ErrorKind;
use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

struct Allocator;

#[inline]
fn checked(block: *mut u8) -> *mut u8 {
    if block.is_null() { out_of_memory() } else { block }
}

/// Ends the process when the system refuses memory, as it does under `ulimit -v`. It must not allocate.
fn out_of_memory() -> ! {
    let message =
        "error: out of memory: the system will give no more\nhint: raise `ulimit -v`, or try a smaller program\n";
    _ = std::io::stderr().write_all(message.as_bytes());
    crate::signals::exit_at_once(ErrorKind::Limit)
}

/// `stacker` can only panic when the system refuses it a stack segment, which is lack of memory and not a bug.
pub fn report_refused_stacks() {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| match panic.location() {
        Some(place) if place.file().contains("stacker") => out_of_memory(),
        _ => usual(panic),
    }));
}

// SAFETY: every request goes to `System` unchanged.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's contract is the same.
        checked(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's contract is the same.
        checked(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller's contract is the same.
        checked(unsafe { System.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller's contract is the same.
        unsafe { System.dealloc(block, layout) }
    }
}
