//! Compares a call with earlier ones, without forcing any of its arguments.
//!
//! An argument that is a thunk counts as its value, once the function itself has forced it. If it never does, the
//! thunk is compared as a closure is, which can miss a repeat but never invents one.

use super::super::identity::{self, FACTORS, Identities, Label, share};
use super::super::samples::{HIDDEN, show};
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

    #[inline(always)]
    pub fn of(closure: u64, given: &[Shown], identities: &mut Identities) -> Arguments {
        let mut arguments = Arguments { all: closure, ..Arguments::NONE };
        for (position, (argument, factor)) in given.iter().zip(&FACTORS).enumerate() {
            let identity = identities.of(*argument);
            let its_share = identity.hash.wrapping_mul(*factor);
            arguments.all = arguments.all.wrapping_add(its_share);
            if identity.is_thunk {
                arguments.thunks = arguments.thunks.wrapping_add(its_share);
                arguments.unseen |= 1 << position;
            }
        }
        arguments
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
                let its_share = share(self.forcing, identity::of_closure(info, Label::of(stamp).captures));
                self.all = self.all.wrapping_sub(its_share);
                self.thunks = self.thunks.wrapping_sub(its_share);
            }
        }
        is_awaited
    }

    /// The argument that was being forced has this hash. Gives its position.
    #[inline(always)]
    fn finish_forcing(&mut self, hash: u64) -> u8 {
        let position = std::mem::replace(&mut self.forcing, NOTHING);
        self.all = self.all.wrapping_add(share(position, hash));
        self.unseen &= !(1 << position);
        if self.unseen == 0 {
            self.all = self.all.wrapping_sub(self.thunks);
        }
        position
    }
}

impl Recorder {
    /// For the call that has just been entered.
    #[inline(always)]
    pub(super) fn compare_call(&mut self, function: u32, arguments: Arguments, is_compared: bool, given: &[Shown]) {
        if self.as_given.meets(arguments.all, self.activations.len()) {
            self.note_endless(function, 0, given);
        }
        if arguments.unseen == 0 && is_compared {
            self.repeats.note(function, arguments.all, &mut self.tallies);
        }
    }

    /// The running function's own code has evaluated one of its arguments.
    #[inline(always)]
    pub(super) fn see_forced(&mut self, value: Shown) {
        let hash = self.identities.of(value).hash;
        let current = self.current();
        let position = current.arguments.finish_forcing(hash);
        let Activation { function, arguments, sample, .. } = *current;
        if sample != HIDDEN {
            self.samples.evaluated(sample, position, value, &self.code);
        }
        if arguments.unseen == 0 && self.tallies[function as usize].is_compared() {
            self.repeats.note(function, arguments.all, &mut self.tallies);
        }
        if self.as_evaluated.meets(arguments.all, self.activations.len()) {
            self.note_endless_by(function, position, value);
        }
    }

    #[inline(always)]
    pub(super) fn end_arguments(&mut self, function: u32, arguments: Arguments) {
        if arguments.unseen != 0 {
            let tally = &mut self.tallies[function as usize];
            tally.is_unsure = true;
            if !arguments.is_forcing() && tally.is_compared() {
                self.repeats.note(function, arguments.all, &mut self.tallies);
            }
        }
    }

    pub fn finish_looking_up(&mut self) {
        self.repeats.catch_up(&mut self.tallies);
    }

    /// Only the argument at this position is at hand.
    #[cold]
    #[inline(never)]
    fn note_endless_by(&mut self, function: u32, position: u8, value: Shown) {
        self.note_endless(function, position.into(), &[value]);
    }

    /// The arguments that are at hand start at position `first`.
    #[cold]
    #[inline(never)]
    fn note_endless(&mut self, function: u32, first: usize, at_hand: &[Shown]) {
        if self.endless.is_none() {
            let argument = |position: usize| {
                let value = position.checked_sub(first).and_then(|index| at_hand.get(index));
                show(value.map_or(Glimpse::Running, |value| value.glimpse(&self.code)), &self.code)
            };
            let arguments = (0..self.tallies[function as usize].arity as usize).map(argument).collect();
            self.endless = Some(Endless { function, arguments });
        }
    }
}
