//! Compares a call with earlier ones, without forcing any of its arguments.
//!
//! An argument that is a thunk counts as its value, once the function itself has forced it. If it never does, the
//! thunk is compared as a closure is, which can miss a repeat but never invents one.

use super::super::identity::{self, share};
use super::super::repeats::Sighting;
use super::{Activation, Endless, Recorder};
use pcf_bytecode::MAX_ARITY;
use pcf_vm::{Glimpse, Step};

/// Once the table of calls is full, a function whose calls miss it this often in a row is no longer looked up.
const MOST_MISSES: u32 = 100_000;
/// The calls that are looked up together.
const BATCH: usize = 128;
const NOTHING: u8 = u8::MAX;

#[derive(Clone, Copy)]
#[repr(Rust, packed(4))]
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
    #[inline(always)]
    pub(super) fn begin_arguments(&mut self, new: &mut Activation, closure: u64, step: Step) {
        let arity = self.tallies[new.function as usize].arity;
        let mut arguments = Arguments { values: share(arity, closure), ..Arguments::NONE };
        for slot in 0..arity {
            let its_share = share(slot, self.hash_of(slot, step));
            if let Glimpse::Thunk { .. } | Glimpse::Running = step.glimpse(slot) {
                arguments.thunks = arguments.thunks.wrapping_add(its_share);
                arguments.unseen |= 1 << slot;
            } else {
                arguments.values = arguments.values.wrapping_add(its_share);
            }
        }
        new.arguments = arguments;
        let height = self.activations.len() + 1;
        if self.as_given.meets(arguments.values.wrapping_add(arguments.thunks), height) {
            self.note_endless(new.function, |slot| step.glimpse(slot), step);
        }
        if arguments.unseen == 0 {
            self.look_up(new.function, arguments.values);
        }
    }

    /// The running function's own code has evaluated one of its arguments, which is in `slot`.
    pub(super) fn see_forced(&mut self, slot: u32, step: Step) {
        let hash = self.hash_of(slot, step);
        let arguments = &mut self.current().arguments;
        let position = arguments.forcing;
        arguments.forcing = NOTHING;
        arguments.values = arguments.values.wrapping_add(share(position.into(), hash));
        arguments.unseen &= !(1 << position);
        let Activation { function, arguments, sample, .. } = *self.current();
        self.samples.evaluated(sample, position, step.glimpse(slot), step.code());
        let height = self.activations.len();
        if arguments.unseen == 0 {
            self.look_up(function, arguments.values);
        }
        let call =
            if arguments.unseen == 0 { arguments.values } else { arguments.values.wrapping_add(arguments.thunks) };
        if self.as_evaluated.meets(call, height) {
            let known = |other| if other == u32::from(position) { step.glimpse(slot) } else { Glimpse::Running };
            self.note_endless(function, known, step);
        }
    }

    #[inline(always)]
    pub(super) fn end_arguments(&mut self, function: u32, arguments: Arguments) {
        if arguments.unseen != 0 {
            self.tallies[function as usize].is_unsure = true;
            if !arguments.is_forcing() {
                self.look_up(function, arguments.values.wrapping_add(arguments.thunks));
            }
        }
    }

    #[inline(always)]
    fn look_up(&mut self, function: u32, call: u64) {
        if self.tallies[function as usize].misses < MOST_MISSES {
            self.to_look_up.push((function, call));
            if self.to_look_up.len() == BATCH {
                self.finish_looking_up();
            }
        }
    }

    /// The table of calls is larger than the cache, so it is quicker to consult for many at once.
    #[inline(never)]
    pub fn finish_looking_up(&mut self) {
        self.repeats.fetch(self.to_look_up.iter().map(|(_, call)| *call));
        for index in 0..self.to_look_up.len() {
            let (function, call) = self.to_look_up[index];
            self.tally_sighting(function, call);
        }
        self.to_look_up.clear();
    }

    fn tally_sighting(&mut self, function: u32, call: u64) {
        let tally = &mut self.tallies[function as usize];
        if tally.misses == MOST_MISSES {
            return;
        }
        match self.repeats.see(call) {
            Sighting::First => {}
            Sighting::Repeat => {
                tally.repeats += 1;
                tally.misses = 0;
            }
            Sighting::Unknown => {
                tally.is_unsure = true;
                tally.misses += 1;
            }
        }
    }

    #[cold]
    fn note_endless<'m>(&mut self, function: u32, argument: impl Fn(u32) -> Glimpse<'m>, step: Step) {
        if self.endless.is_none() {
            let slots = 0..self.tallies[function as usize].arity;
            let arguments = slots.map(|slot| super::super::samples::show(argument(slot), step.code())).collect();
            self.endless = Some(Endless { function, arguments });
        }
    }
}
