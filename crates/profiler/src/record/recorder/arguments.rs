//! Compares a call with earlier ones, without forcing any of its arguments.
//!
//! An argument that is a thunk counts as its value, once the function itself has forced it. If it never does, the
//! thunk is compared as a closure is, which can miss a repeat but never invents one.

use super::super::identity::{self, share};
use super::super::samples::{HIDDEN, show};
use super::{Activation, Endless, Recorder};
use pcf_bytecode::MAX_ARITY;
use pcf_vm::{Glimpse, Step};

/// The calls that are looked up together.
const BATCH: usize = 128;
const NOTHING: u8 = u8::MAX;

#[derive(Clone, Copy)]

pub struct Arguments {
    /// The shares of the closure and of the values so far.
    values: u64,
    /// The shares of the thunks.
    thunks: u64,
    /// The arguments that are still thunks, one bit each.
    unseen: u8,
    /// The one being forced.
    forcing: u8,
}

impl Arguments {
    pub const NONE: Arguments = Arguments { values: 0, thunks: 0, unseen: 0, forcing: NOTHING };

    /// Those of the call that has just been entered.
    #[inline(always)]
    pub fn of(closure: u64, arity: u32, unique: &mut u64, step: Step) -> Arguments {
        let mut arguments = Arguments { values: closure, ..Arguments::NONE };
        let glimpse = step.glimpser();
        for slot in 0..arity {
            let argument = glimpse(slot);
            let its_share = share(slot, identity::of_any(argument, unique));
            if let Glimpse::Thunk { .. } | Glimpse::Running = argument {
                arguments.thunks = arguments.thunks.wrapping_add(its_share);
                arguments.unseen |= 1 << slot;
            } else {
                arguments.values = arguments.values.wrapping_add(its_share);
            }
        }
        arguments
    }

    #[inline(always)]
    pub fn is_forcing(self) -> bool {
        self.forcing != NOTHING
    }

    /// Says whether the slot has an argument whose value is awaited.
    #[inline(always)]
    pub fn start_forcing(&mut self, slot: u32, step: Step) -> bool {
        let is_awaited = (slot as usize) < MAX_ARITY && self.unseen & (1 << slot) != 0;
        if is_awaited {
            self.forcing = slot as u8;
            if let thunk @ Glimpse::Thunk { .. } = step.glimpse(slot) {
                self.thunks = self.thunks.wrapping_sub(share(slot, identity::of_value(thunk).unwrap_or(0)));
            }
        }
        is_awaited
    }
}

impl Recorder {
    /// For the call that has just been entered.
    #[inline(always)]
    pub(super) fn compare_call(&mut self, function: u32, arguments: Arguments, is_compared: bool, step: Step) {
        if self.as_given.meets(arguments.values.wrapping_add(arguments.thunks), self.activations.len()) {
            self.note_endless(function, None, step);
        }
        if arguments.unseen == 0 && is_compared {
            self.look_up(function, arguments.values);
        }
    }

    /// The running function's own code has evaluated one of its arguments, which is in `slot`.
    #[inline(always)]
    pub(super) fn see_forced(&mut self, slot: u32, step: Step) {
        let hash = identity::of_any(step.glimpse(slot), &mut self.unique);
        let arguments = &mut self.current().arguments;
        let position = arguments.forcing;
        arguments.forcing = NOTHING;
        arguments.values = arguments.values.wrapping_add(share(position.into(), hash));
        arguments.unseen &= !(1 << position);
        let Activation { function, arguments, sample, .. } = *self.current();
        if sample != HIDDEN {
            self.samples.evaluated(sample, position, slot, step);
        }
        let height = self.activations.len();
        if arguments.unseen == 0 && self.tallies[function as usize].is_compared() {
            self.look_up(function, arguments.values);
        }
        let call =
            if arguments.unseen == 0 { arguments.values } else { arguments.values.wrapping_add(arguments.thunks) };
        if self.as_evaluated.meets(call, height) {
            self.note_endless(function, Some((position.into(), slot)), step);
        }
    }

    #[inline(always)]
    pub(super) fn end_arguments(&mut self, function: u32, arguments: Arguments) {
        if arguments.unseen != 0 {
            let tally = &mut self.tallies[function as usize];
            tally.is_unsure = true;
            if !arguments.is_forcing() && tally.is_compared() {
                self.look_up(function, arguments.values.wrapping_add(arguments.thunks));
            }
        }
    }

    #[inline(always)]
    fn look_up(&mut self, function: u32, call: u64) {
        self.to_look_up.push((function, call));
        if self.to_look_up.len() == BATCH {
            self.finish_looking_up();
        }
    }

    /// The table of calls is larger than the cache, so it is quicker to consult for many at once.
    #[cold]
    pub fn finish_looking_up(&mut self) {
        self.repeats.look_up(&self.to_look_up, &mut self.tallies);
        self.to_look_up.clear();
    }

    /// With `only`, just the argument at that position is at hand, in that slot.
    #[cold]
    fn note_endless(&mut self, function: u32, only: Option<(u32, u32)>, step: Step) {
        if self.endless.is_none() {
            let argument = |position| match only {
                None => step.glimpse(position),
                Some((known, slot)) if known == position => step.glimpse(slot),
                Some(_) => Glimpse::Running,
            };
            let positions = 0..self.tallies[function as usize].arity;
            let arguments = positions.map(|position| show(argument(position), step.code())).collect();
            self.endless = Some(Endless { function, arguments });
        }
    }
}
