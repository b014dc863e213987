//! Compares a call with earlier ones, without forcing any of its arguments.
//!
//! An argument that is a thunk counts as its value, once the function itself has forced it. If it never does, the
//! thunk is compared as a closure is, which can miss a repeat but never invents one.

use super::super::identity::{self, Identities, Identity, Label, share};
use super::super::repeats::Repeats;
use super::super::samples::{HIDDEN, show};
use super::super::stacks::Path;
use super::{Activation, Endless, Recorder};
use pcf_bytecode::MAX_ARITY;
use pcf_vm::{Declined, Glimpse, Pace, Shown, Sketch};

/// No argument's position.
pub const NOTHING: u8 = u8::MAX;

/// A call as it is made. The fields are those of an [`Activation`].
#[derive(Clone, Copy)]
pub struct Given {
    pub call: u64,
    thunks: u64,
    unseen: u8,
}

impl Given {
    #[inline(always)]
    pub fn of(closure: u64, arguments: &[Shown], identities: &mut Identities, pace: Pace) -> Result<Given, Declined> {
        let mut given = Given { call: identity::before(0, closure), thunks: 0, unseen: 0 };
        for (position, argument) in arguments.iter().enumerate().rev() {
            if let Some(word) = argument.small_word() {
                given.call = identity::before(given.call, identity::of_small(word));
                continue;
            }
            let Identity { hash, is_thunk } = identities.of(*argument, pace)?;
            if is_thunk {
                given.thunks = given.thunks.wrapping_add(share(position, hash));
                given.unseen |= 1 << position;
            }
            given.call = identity::before(given.call, hash);
        }
        Ok(given)
    }
}

impl<'r> Activation<'r> {
    #[inline(always)]
    pub fn has_unseen(&self) -> bool {
        self.unseen.get() != 0
    }

    #[inline(always)]
    pub fn is_forcing(&self) -> bool {
        self.forcing.get() != NOTHING
    }

    /// Whether the slot has an argument whose value is still to be seen.
    #[inline(always)]
    pub fn awaits(&self, slot: u32) -> bool {
        (slot as usize) < MAX_ARITY && u32::from(self.unseen.get()) & (1 << slot) != 0
    }

    /// The thunk's share leaves the hash, to make way for that of its value.
    #[inline(always)]
    pub fn start_forcing(&self, position: u8, value: Shown) {
        if self.forcing.replace(position) != position
            && let Sketch::Stamped { info, stamp, is_thunk: true } = value.sketch()
        {
            let its_share = share(position.into(), identity::of_closure(info, Label::of(stamp).captures));
            self.call.update(|call| call.wrapping_sub(its_share));
            self.thunks.update(|thunks| thunks.wrapping_sub(its_share));
        }
    }

    /// The call has ended, or is about to start over. Its place is left with nothing unseen.
    #[inline(always)]
    pub fn give_up_on_unseen(&self, repeats: &mut Repeats<'r>, pace: Pace) -> Result<(), Declined> {
        if self.has_unseen() {
            pace.slow_to(Pace::Quick)?;
            repeats.make_room(pace)?;
            let tally = self.path.get().tally;
            tally.is_unsure.set(true);
            if !self.is_forcing() {
                repeats.note(tally, self.call.get());
            }
            self.unseen.set(0);
            self.forcing.set(NOTHING);
        }
        Ok(())
    }
}

impl<'r> Recorder<'r> {
    /// For the call that has just begun. If it has thunks, it must wait for them.
    #[inline(always)]
    pub(super) fn compare(&mut self, activation: &Activation, path: Path<'r>, given: Given, pace: Pace) {
        if given.unseen != 0 {
            activation.unseen.set(given.unseen);
            activation.call.set(given.call);
            activation.thunks.set(given.thunks);
        } else if self.marks.is_in_a_repeat() {
            // It has been counted.
        } else if pace != Pace::Thorough || !self.repeats.wants_to_probe() {
            self.repeats.note(path.tally, given.call);
        } else if self.repeats.probe(path.tally, given.call) {
            self.marks.enter_repeat(self.activations.height);
        }
    }

    /// A function's own code has evaluated the argument at this position. Its activation is at this height.
    #[inline(always)]
    pub(super) fn see_forced(
        &mut self,
        (activation, height): (&Activation<'r>, usize),
        position: u8,
        value: Shown,
        pace: Pace,
    ) -> Result<(), Declined> {
        let hash = self.identities.of(value, pace)?.hash;
        let unseen = activation.unseen.get() & !(1 << position);
        let mut call = activation.call.get().wrapping_add(share(position.into(), hash));
        if unseen == 0 {
            call = call.wrapping_sub(activation.thunks.get());
            self.repeats.make_room(pace)?;
        }
        if activation.sample.get() != HIDDEN {
            pace.slow_to(Pace::Thorough)?;
            self.samples.evaluated(activation.sample.get(), position, value, &self.code);
        }
        if self.marks.as_evaluated.is_on(call) {
            pace.slow_to(Pace::Thorough)?;
            self.note_endless(activation.path.get(), position.into(), &[value]);
        }
        if self.marks.as_evaluated.takes(call, height) {
            self.marks.raise(height);
        }

        activation.unseen.set(unseen);
        activation.forcing.set(NOTHING);
        activation.call.set(call);
        if unseen == 0 {
            self.repeats.note(activation.path.get().tally, call);
        }
        Ok(())
    }

    /// The arguments that are at hand start at position `first`.
    #[inline(never)]
    pub(super) fn note_endless(&mut self, path: Path, first: usize, at_hand: &[Shown]) {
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
