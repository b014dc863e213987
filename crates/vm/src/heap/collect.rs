//! When to collect what, and how large to make the spaces afterwards.
//!
//! A minor collection empties the nursery; a major one copies the old space too. Every collection scans the whole
//! stack, and the nursery grows with the stack to keep that linear.

use super::bigs::Bigs;
use super::copy::Copier;
use super::{Heap, Nursery, SMALLEST_NURSERY, Statistics};
use crate::space::Space;
use crate::value::Value;
use pcf_syntax::{Exhausted, Grown};

/// How far a high rate of survival may grow the nursery.
const LARGEST_NURSERY: usize = 64 << 20;
/// Below this, copying everything costs next to nothing.
const TRIVIAL: usize = 16 << 10;
/// The most that the old space may grow, beyond doubling, before it is collected.
const MOST_SLACK: usize = 16 << 20;

/// The old space is collected once it has grown by the first factor, or by the second if the last collection freed
/// little. A program that is building something large then has it copied less often.
const USUAL_GROWTH: usize = 2;
const GROWTH_WHILE_BUILDING: usize = 4;

const REFUSED: Exhausted = Exhausted::Memory(Grown::Heap);

impl Heap {
    /// Collects, leaving room for `words`. `outside` bytes of the limit are taken by other things.
    ///
    /// # Safety
    /// The roots must hold good values, and every value that will be used again must be among them or reachable.
    pub unsafe fn collect(
        &mut self,
        roots: &mut [&mut [Value]],
        words: usize,
        outside: usize,
    ) -> Result<(), Exhausted> {
        self.statistics = Statistics { collections: self.statistics.collections + 1, ..self.statistics() };
        let young = self.young_bytes();
        let old = self.old_bytes();
        let is_major = self.wants_major(outside);
        if is_major {
            // SAFETY: the caller's.
            unsafe { self.major(roots)? };
        } else {
            // SAFETY: the caller's, and `wants_major` has seen to the room.
            unsafe { self.minor(roots) };
        }
        self.adapt_to_survival(young, self.old_bytes().saturating_sub(old));
        let root_bytes = roots.iter().map(|roots| size_of_val(*roots)).sum();
        self.renew_nursery(root_bytes, words * size_of::<Value>(), outside)?;

        // With less than a sixteenth to spare, the run would do little but collect.
        let is_full = outside + self.footprint() > self.memory - self.memory / 16;
        if is_major && is_full { Err(self.exhausted(outside)) } else { Ok(()) }
    }

    fn wants_major(&self, outside: usize) -> bool {
        let young = self.young_bytes();
        let old = self.old_bytes();
        let lacks_room = old + young > self.old.bytes;
        let is_tight = outside + self.footprint() + 2 * young > self.memory;
        let growth = if self.is_building { GROWTH_WHILE_BUILDING } else { USUAL_GROWTH };
        let allowed = self.last_live.saturating_mul(growth).saturating_add(MOST_SLACK.min(4 * self.nursery_size));
        let has_grown = old + self.old_bigs.bytes > allowed;
        // A dead old thunk that was updated keeps its whole chain of successors alive through a minor collection.
        // So while everything live is as little as a minor collection copies, a major one is the better buy.
        let is_cheaper = self.fixed_nursery.is_none() && self.last_live <= TRIVIAL + self.last_promoted / 2;
        lacks_room || is_tight || has_grown || is_cheaper
    }

    /// # Safety
    /// As for `collect`; and the old space must have room for the whole nursery.
    unsafe fn minor(&mut self, roots: &mut [&mut [Value]]) {
        let mut copier = Copier::new([&self.young; 2], self.old_next, self.indirection);
        // SAFETY: the roots are the caller's; remembered thunks are old or static.
        unsafe {
            copier.copy_reachable(roots, &self.remembered, self.unwanted);
            self.young_bigs.sweep_into(&mut self.old_bigs);
        }
        self.remembered.clear();
        self.last_promoted = copier.next.addr() - self.old_next.addr();
        self.old_next = copier.next;
    }

    /// # Safety
    /// As for `collect`.
    unsafe fn major(&mut self, roots: &mut [&mut [Value]]) -> Result<(), Exhausted> {
        let to = self.new_old_space().ok_or(REFUSED)?;
        let mut copier = Copier::new([&self.young, &self.old], to.start, self.indirection);
        let mut survivors = Bigs::default();
        // SAFETY: the roots are the caller's, `to` has room for both spaces, and they are intact until the end.
        unsafe {
            copier.copy_reachable(roots, &self.updated_statics, self.unwanted);
            self.old_bigs.sweep_into(&mut survivors);
            self.young_bigs.sweep_into(&mut survivors);
        }
        self.remembered.clear();
        let before = self.old_bytes() + self.old_bigs.bytes;
        let is_worth_keeping = self.old_bytes() <= self.memory / 16;
        let emptied = std::mem::replace(&mut self.old, to);
        self.spare = is_worth_keeping.then_some(emptied);
        self.old_next = copier.next;
        self.old_bigs = survivors;
        self.last_live = self.old_bytes() + self.old_bigs.bytes;
        self.is_building = self.last_live > before - before / 4;
        Ok(())
    }

    /// Room for everything to survive and, if the system will give it, for the minor collections that follow.
    fn new_old_space(&mut self) -> Option<Space> {
        let needed = self.old_bytes() + self.young_bytes();
        let roomy = needed.saturating_mul(GROWTH_WHILE_BUILDING).saturating_add(6 * self.nursery_size);
        let wanted = roomy.min(needed.max(self.memory / 2) + self.nursery_size);
        // Its pages are ours already, and a new page costs more than copying one.
        if let Some(mut spare) = self.spare.take()
            && (spare.bytes >= wanted / 2 + needed / 2 || spare.grow(wanted).is_some())
        {
            return Some(spare);
        }
        [wanted, needed + needed / 4, needed].into_iter().find_map(Space::new)
    }

    /// A larger nursery while much survives, so that more has time to die.
    fn adapt_to_survival(&mut self, used: usize, survived: usize) {
        if survived > used / 8 {
            self.wanted_size = (2 * self.wanted_size).min(LARGEST_NURSERY);
        } else if survived < used / 256 {
            self.wanted_size = (self.wanted_size - self.wanted_size / 4).max(SMALLEST_NURSERY);
        }
    }

    /// Sizes the empty nursery: in step with the roots, within a share of the free memory, and at least `request`.
    fn renew_nursery(&mut self, root_bytes: usize, request: usize, outside: usize) -> Result<(), Exhausted> {
        self.nursery_size = 0;
        self.nursery = Nursery::new(&self.young, 0);
        let free = self.memory.saturating_sub(outside + self.footprint());
        let affordable = (free / 4).max(self.memory / 64);
        let wanted = self.fixed_nursery.unwrap_or(self.wanted_size).max(root_bytes);
        let mut size = wanted.min(affordable).max(request).next_multiple_of(16);
        if size > self.young.bytes {
            _ = self.young.grow(size + size / 2);
        }
        if size > self.young.bytes || size < self.young.bytes / 64 {
            // If the system refuses, the nursery that there is will do.
            match Space::new(size + size / 2).or_else(|| Space::new(size)) {
                Some(space) => self.young = space,
                None if request <= self.young.bytes => size = size.min(self.young.bytes),
                None => return Err(REFUSED),
            }
        }
        self.nursery = Nursery::new(&self.young, size);
        self.nursery_size = size;
        Ok(())
    }
}
