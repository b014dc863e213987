//! What is known at a point of a function, so that a check is not made twice and a slot is not saved twice.

use super::bounds::Bounds;
use pcf_bytecode::{Slot, Slots, TRACKED_SLOTS};
use std::collections::BTreeMap;

#[derive(Clone, Default, PartialEq)]
pub struct Facts {
    /// The slots that hold small numbers.
    pub small: Slots,
    /// The slots that hold the address of data or of a big natural.
    pub addresses: Slots,
    /// The slots that hold something that can be applied.
    pub callables: Slots,
    /// The slot that was last tested for a constructor, with the number of that one's info.
    pub made: Option<(Slot, u32)>,
    /// For the slots of which they say anything.
    bounds: BTreeMap<Slot, Bounds>,
    /// The slot whose present value is in each word of the frame on the value stack.
    pub saved: Vec<Option<Slot>>,
    /// Whether the stacks have been checked for room.
    pub has_room_to_call: bool,
    /// Whether something on the way here lets the budget be looked at.
    pub has_polled: bool,
}

impl Facts {
    pub fn bounds(&self, slot: Slot) -> Bounds {
        self.bounds.get(&slot).copied().unwrap_or(Bounds::ANY)
    }

    /// The slot is also within these.
    pub fn narrow(&mut self, slot: Slot, bounds: Bounds) {
        let narrowed = self.bounds(slot).and(bounds);
        if narrowed != Bounds::ANY && slot < TRACKED_SLOTS {
            self.bounds.insert(slot, narrowed);
        }
    }

    /// The slot has a new value.
    pub fn forget(&mut self, slot: Slot) {
        self.small.remove(slot);
        self.addresses.remove(slot);
        self.callables.remove(slot);
        self.made = self.made.filter(|(tested, _)| *tested != slot);
        self.bounds.remove(&slot);
        for word in &mut self.saved {
            if *word == Some(slot) {
                *word = None;
            }
        }
    }

    /// What is still known after any number of rounds of a loop that changes only these slots. Any test of a
    /// constructor in it takes the place of the last one.
    pub fn in_loop(&self, changed: Slots) -> Facts {
        let mut facts = Facts { made: None, saved: Vec::new(), has_polled: false, ..self.clone() };
        for slot in changed.iter() {
            facts.forget(slot);
        }
        facts
    }

    pub fn imply(&self, other: &Facts) -> bool {
        let mut shared = other.clone();
        shared.meet(self);
        shared == *other
    }

    /// Keeps what also holds on another path.
    pub fn meet(&mut self, other: &Facts) {
        self.small = self.small.and(other.small);
        self.addresses = self.addresses.and(other.addresses);
        self.callables = self.callables.and(other.callables);
        self.made = self.made.filter(|_| self.made == other.made);
        for (slot, bounds) in &mut self.bounds {
            *bounds = bounds.or(other.bounds(*slot));
        }
        self.saved.truncate(other.saved.len());
        for (word, other) in self.saved.iter_mut().zip(&other.saved) {
            if word != other {
                *word = None;
            }
        }
        self.has_room_to_call &= other.has_room_to_call;
        self.has_polled &= other.has_polled;
    }
}

#[test]
fn a_loop_keeps_only_what_no_round_can_take_away() {
    let mut before = Facts { small: Slots::below(2), made: Some((2, 7)), has_polled: true, ..Facts::default() };
    before.narrow(0, Bounds::exactly(1));
    before.narrow(1, Bounds::exactly(1));
    let kept = before.in_loop(Slots::only(1));
    assert_eq!((kept.small, kept.bounds(0), kept.bounds(1)), (Slots::only(0), Bounds::exactly(1), Bounds::ANY));

    let mut after_a_round = Facts { made: Some((3, 8)), ..kept.clone() };
    after_a_round.forget(1);
    assert!(after_a_round.imply(&kept));
    assert!(!after_a_round.imply(&before));
}
