//! Compares a call with earlier ones, without forcing any of its arguments.
//!
//! An argument that is a thunk counts as its value, once the function itself has forced it. If it never does, the
//! thunk is compared as a closure is, which can miss a repeat but never invents one.

use super::super::identity::{self, Identities, Identity, Label, share};
use super::super::repeats::Repeats;
use super::super::samples::{HIDDEN, show};
use super::super::tally::Tally;
use super::{Activation, Endless, Recorder};
use pcf_bytecode::MAX_ARITY;
use pcf_vm::{Glimpse, Shown, Sketch};

const NOTHING: u8 = u8::MAX;

#[derive(Clone, Copy)]
pub struct Arguments {
    /// The shares of the closure and of all the arguments, and those of them that belong to thunks.
    all: u64,
    thunks: u64,
    /// The arguments that are still thunks, one bit each.
    unseen: u8,
    /// The one being forced.
    forcing: u8,
}

impl Arguments {
    pub const NONE: Arguments = Arguments { all: 0, thunks: 0, unseen: 0, forcing: NOTHING };

    /// Takes in those of a new call. Gives the call's hash.
    #[inline(always)]
    pub fn take(&mut self, closure: u64, given: &[Shown], identities: &mut Identities) -> u64 {
        let mut all = identity::before(0, closure);
        for position in (0..given.len()).rev() {
            if let Some(word) = given[position].small_word() {
                all = identity::before(all, identity::of_small(word));
                continue;
            }
            let Identity { hash, is_thunk } = identities.of(given[position]);
            if is_thunk {
                self.thunks = self.thunks.wrapping_add(share(position, hash));
                self.unseen |= 1 << position;
            }
            all = identity::before(all, hash);
        }
        self.all = all;
        all
    }

    #[inline(always)]
    pub fn are_all_seen(&self) -> bool {
        self.unseen == 0
    }

    #[inline(always)]
    pub fn is_forcing(&self) -> bool {
        self.forcing != NOTHING
    }

    /// Says whether the slot has an argument whose value is awaited.
    #[inline(always)]
    pub fn start_forcing(&mut self, slot: u32, value: Shown) -> bool {
        let is_awaited = (slot as usize) < MAX_ARITY && self.unseen & (1 << slot) != 0;
        if is_awaited {
            self.forcing = slot as u8;
            if let Sketch::Stamped { info, stamp, is_thunk: true } = value.sketch() {
                let its_share = share(slot as usize, identity::of_closure(info, Label::of(stamp).captures));
                self.all = self.all.wrapping_sub(its_share);
                self.thunks = self.thunks.wrapping_sub(its_share);
            }
        }
        is_awaited
    }

    /// The call has ended, or is about to start over.
    #[inline(always)]
    pub fn end<'r>(self, tally: &'r Tally, repeats: &mut Repeats<'r>) {
        if !self.are_all_seen() {
            tally.is_unsure.set(true);
            if !self.is_forcing() {
                repeats.note(tally, self.all);
            }
        }
    }

    /// The argument that was being forced has this hash. Gives its position.
    #[inline(always)]
    fn finish_forcing(&mut self, hash: u64) -> u8 {
        let position = std::mem::replace(&mut self.forcing, NOTHING);
        self.all = self.all.wrapping_add(share(position.into(), hash));
        self.unseen &= !(1 << position);
        if self.unseen == 0 {
            self.all = self.all.wrapping_sub(self.thunks);
        }
        position
    }
}

impl<'r> Recorder<'r> {
    /// The running function's own code has evaluated one of its arguments.
    #[inline(always)]
    pub(super) fn see_forced(&mut self, value: Shown) {
        let hash = self.identities.of(value).hash;
        let running = self.activations.running();
        let position = running.arguments.finish_forcing(hash);
        let Activation { path, arguments, sample, .. } = *running;
        if self.as_evaluated.meets(arguments.all, self.clock, self.activations.height()) {
            self.note_endless_by(position, value);
        }
        if arguments.are_all_seen() {
            self.repeats.note(path.tally, arguments.all);
        }
        if sample != HIDDEN {
            self.samples.evaluated(sample, position, value, &self.code);
        }
    }

    /// Only the argument at this position is at hand.
    #[cold]
    #[inline(never)]
    fn note_endless_by(&mut self, position: u8, value: Shown) {
        self.note_endless(position.into(), &[value]);
    }

    /// For the running function. The arguments that are at hand start at position `first`.
    #[cold]
    #[inline(never)]
    pub(super) fn note_endless(&mut self, first: usize, at_hand: &[Shown]) {
        let path = self.activations.running().path;
        if self.endless.is_none() {
            let argument = |position: usize| {
                let value = position.checked_sub(first).and_then(|index| at_hand.get(index));
                show(value.map_or(Glimpse::Running, |value| value.glimpse(&self.code)), &self.code)
            };
            let arguments = (0..path.tally.arity as usize).map(argument).collect();
            self.endless = Some(Endless { function: path.row, arguments });
        }
    }
}
