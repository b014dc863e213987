//! Memory straight from the system: the stack that native code runs on, and a test for executable pages.
//!
//! That stack holds pointers into itself, so it cannot move. Nor is address space reserved for it, since the limit may
//! be far more than the system will give. It is put where nothing else lies, and grows down by mapping the pages below.
//!
//! ```text
//!   unmapped │ guard │ reserve │ free │ frames │
//!                    bottom    └──── room ────┘ top
//! ```

use corosensei::stack::{Stack, StackPointer};
use std::cell::Cell;
use std::rc::Rc;
use std::sync::atomic::{AtomicUsize, Ordering};

/// A whole number of pages on every system.
const GUARD: usize = 64 << 10;
/// No generated frame may be larger, so none can step over the guard.
pub const LARGEST_FRAME: usize = GUARD / 2;
/// For the frames entered since the last check, and for the run-time system when they call it.
const RESERVE: usize = 1 << 20;
/// The stack's ends are multiples of this, the size of a huge page.
const GRAIN: usize = 2 << 20;

/// Addresses that systems leave empty, where they have 47 bits of them and where they have 39.
const EMPTY_REGIONS: [usize; 2] = [1 << 46, 1 << 38];
/// The stacks that can be in the top quarter of such a region at once.
const PLACES: usize = 256;

#[derive(Clone)]
pub struct HostStack(Rc<Mapping>);

struct Mapping {
    top: usize,
    bottom: Cell<usize>,
}

/// Inaccessible pages, at `hint` if that is free.
fn map(hint: usize, bytes: usize) -> Option<usize> {
    let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
    // SAFETY: without `MAP_FIXED`, a new mapping replaces nothing.
    let start = unsafe { libc::mmap(std::ptr::without_provenance_mut(hint), bytes, libc::PROT_NONE, flags, -1, 0) };
    (start != libc::MAP_FAILED).then(|| start.expose_provenance())
}

fn map_exactly(start: usize, bytes: usize) -> Option<()> {
    let found = map(start, bytes)?;
    if found != start {
        // SAFETY: the mapping is new.
        unsafe { unmap(found, bytes) };
        return None;
    }
    Some(())
}

/// # Safety
/// The pages must be the caller's, and in no further use.
unsafe fn unmap(start: usize, bytes: usize) {
    // SAFETY: the caller's.
    unsafe { libc::munmap(std::ptr::with_exposed_provenance_mut(start), bytes) };
}

/// # Safety
/// The pages must be the caller's, and nothing may rely on the access that they had.
unsafe fn allow(start: usize, bytes: usize, access: libc::c_int) -> Option<()> {
    // SAFETY: the caller's.
    (unsafe { libc::mprotect(std::ptr::with_exposed_provenance_mut(start), bytes, access) } == 0).then_some(())
}

/// Whether a page that has been written may then be run. A hardened system forbids it.
pub fn may_become_executable() -> bool {
    let Some(start) = map(0, GUARD) else { return false };
    // SAFETY: the mapping is new, and is not used.
    unsafe {
        let outcome = allow(start, GUARD, libc::PROT_READ | libc::PROT_WRITE)
            .and_then(|()| allow(start, GUARD, libc::PROT_READ | libc::PROT_EXEC));
        unmap(start, GUARD);
        outcome.is_some()
    }
}

impl HostStack {
    /// `None` if the system refuses.
    pub fn new() -> Option<HostStack> {
        static NEXT_PLACE: AtomicUsize = AtomicUsize::new(0);
        let bytes = GUARD + GRAIN;
        let in_region = |region: usize| {
            let place = NEXT_PLACE.fetch_add(1, Ordering::Relaxed) % PLACES;
            let start = region - place * (region / 4 / PLACES) - bytes;
            map_exactly(start, bytes).map(|()| start)
        };
        let mut attempts = EMPTY_REGIONS.into_iter().flat_map(|region| std::iter::repeat_n(region, PLACES));
        // Anywhere else the stack may not be able to grow, but it serves until then.
        let start = attempts.find_map(in_region).or_else(|| map(0, bytes))?;
        let stack = HostStack(Rc::new(Mapping { top: start + bytes, bottom: Cell::new(start + GUARD) }));
        // SAFETY: the mapping is new.
        unsafe { allow(start + GUARD, GRAIN, libc::PROT_READ | libc::PROT_WRITE)? };
        Some(stack)
    }

    pub fn top(&self) -> usize {
        self.0.top
    }

    /// The bytes that may be in use when generated code makes a call.
    pub fn room(&self) -> usize {
        self.top() - self.0.bottom.get() - RESERVE
    }

    /// Makes room for so many bytes, and some to spare. `None` if the system refuses.
    pub fn grow_to_hold(&self, bytes: usize) -> Option<()> {
        while self.room() < bytes + 2 * LARGEST_FRAME {
            let quarter = (self.room() / 4).next_multiple_of(GRAIN);
            self.extend(quarter).or_else(|| self.extend(GRAIN))?;
        }
        Some(())
    }

    /// The old guard becomes part of the stack, and the lowest of the new pages are the guard.
    fn extend(&self, bytes: usize) -> Option<()> {
        let bottom = self.0.bottom.get().checked_sub(bytes)?;
        map_exactly(bottom.checked_sub(GUARD)?, bytes)?;
        // SAFETY: the pages are new or were the guard, and the advice changes no contents.
        unsafe {
            if allow(bottom, bytes, libc::PROT_READ | libc::PROT_WRITE).is_none() {
                unmap(bottom - GUARD, bytes);
                return None;
            }
            #[cfg(target_os = "linux")]
            libc::madvise(std::ptr::with_exposed_provenance_mut(bottom), bytes, libc::MADV_HUGEPAGE);
        }
        self.0.bottom.set(bottom);
        Some(())
    }
}

impl Mapping {
    fn start(&self) -> usize {
        self.bottom.get() - GUARD
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: a coroutine keeps a handle to its stack, so none is running on this.
        unsafe { unmap(self.start(), self.top - self.start()) };
    }
}

// SAFETY: the ends are aligned, there is a guard at the bottom, and the pages live as long as any handle.
unsafe impl Stack for HostStack {
    fn base(&self) -> StackPointer {
        StackPointer::new(self.0.top).expect("no mapping is at 0")
    }

    fn limit(&self) -> StackPointer {
        StackPointer::new(self.0.start()).expect("no mapping is at 0")
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    /// What `/proc` says of the page at an address, such as `rw-p`.
    fn access(address: usize) -> String {
        let maps = std::fs::read_to_string("/proc/self/maps").unwrap();
        let hex = |text| usize::from_str_radix(text, 16).unwrap();
        let line = maps.lines().find(|line| {
            let (start, end) = line.split(' ').next().unwrap().split_once('-').unwrap();
            (hex(start)..hex(end)).contains(&address)
        });
        line.unwrap().split(' ').nth(1).unwrap().to_owned()
    }

    #[test]
    fn the_guard_stays_below_the_stack_as_it_grows() {
        let stack = HostStack::new().unwrap();
        for _ in 0..10 {
            let bottom = stack.0.bottom.get();
            assert_eq!([access(bottom - 1), access(bottom), access(stack.top() - 1)], ["---p", "rw-p", "rw-p"]);
            stack.grow_to_hold(stack.room()).unwrap();
            assert!(stack.0.bottom.get() < bottom);
            assert_eq!(access(bottom - 1), "rw-p");
        }
    }
}
