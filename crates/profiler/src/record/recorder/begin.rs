//! The start of an activation, for each thing that can run.

use super::super::calls::{Arrival, UNNUMBERED};
use super::super::identity::{self, Label};
use super::super::samples::HIDDEN;
use super::super::tally::{Role, Tally};
use super::{Activation, Arguments, Kind, Recorder};
use crate::findings::DEEP;
use crate::recursion::{Callee, HOST};
use pcf_vm::value::Stamp;
use pcf_vm::{Entry, Step, Transfer};
use std::hint::cold_path;

impl Tally {
    /// Counts a new activation. Says whether they have just piled up.
    #[inline(always)]
    fn go_deeper(&mut self) -> bool {
        self.live += 1;
        if self.live <= self.deepest {
            return false;
        }
        cold_path();
        self.deepest = self.live;
        self.live == DEEP
    }

    /// That of the closure which has just been entered.
    #[inline(always)]
    fn label(&self, step: Step) -> Label {
        // A function without captures has only one closure, which a direct call does not even pass.
        Label::of(if self.has_captures { step.stamp(self.arity) } else { Stamp::default() })
    }

    /// The parameters that the function has still to pay for.
    #[inline(always)]
    fn settle(&mut self, prepaid: &mut u32) -> u32 {
        if *prepaid == 0 {
            return self.arity;
        }
        let prepaid = std::mem::take(prepaid).min(self.arity);
        self.prepaid += u64::from(prepaid);
        self.arity - prepaid
    }
}

impl Recorder {
    #[inline(always)]
    pub(super) fn begin(&mut self, entry: Entry, step: Step) {
        let is_call = entry.how == Transfer::Call;
        let caller = if is_call { *self.current() } else { self.end() };
        let is_routine = matches!(caller.kind, Kind::InTailCall | Kind::Other);
        let site = if is_routine { caller.opened_at } else { entry.site };
        // What a thunk or a top-level term does last is no function's tail call.
        let is_tail = !is_call && matches!(caller.kind, Kind::Function | Kind::InTailCall);
        let new = Activation {
            arguments: Arguments::NONE,
            function: if entry.how == Transfer::Loop { caller.function } else { entry.function },
            frame: if is_call { UNNUMBERED } else { caller.frame },
            opened_at: if is_call { site } else { caller.opened_at },
            chain: 0,
            kind: if is_tail { Kind::InTailCall } else { Kind::Other },
            is_usual: false,
            ..caller
        };
        if is_call && is_routine {
            self.prepay_for_host(new.function);
        }
        match self.tallies[new.function as usize].role {
            Role::Function => self.begin_function(new, entry.is_named, step),
            Role::Thunk if is_call => self.begin_thunk(new, caller.chain + 1, step),
            Role::Thunk => self.begin_thunk(new, caller.chain.max(1), step),
            _ => {
                self.activations.push(new);
                self.begin_other(site, step);
            }
        }
    }

    /// The host goes under a λ by applying it to variables, which is no β-step.
    #[inline(always)]
    fn prepay_for_host(&mut self, function: u32) {
        let tally = &self.tallies[function as usize];
        if self.activations.len() == 1 && tally.role != Role::Free {
            self.prepaid = tally.arity;
        }
    }

    #[inline(always)]
    fn begin_function(&mut self, mut new: Activation, is_named: bool, step: Step) {
        let Activation { function, sample, .. } = new;
        let is_tail = new.kind == Kind::InTailCall;
        let tally = &mut self.tallies[function as usize];
        tally.entries += 1;
        if is_tail {
            tally.tail_calls += 1;
        }
        let has_piled_up = tally.go_deeper();
        let beta = tally.settle(&mut self.prepaid);
        let label = tally.label(step);
        let closure = identity::of_closure(function, label.captures);
        let arguments = Arguments::of(closure, tally.arity, &mut self.unique, step);
        let is_compared = tally.is_compared();
        let is_in_tree = self.call_tree.has_room_for(tally);
        if is_in_tree {
            cold_path();
            let call = Arrival { function, closure, is_named, caller: new.owner, frame: new.frame };
            (new.owner, new.frame) = self.call_tree.add(tally, call, step);
        } else if !is_named {
            // What a closure that is not in the tree goes on to call is no work of its caller's.
            self.call_tree.through = None;
            new.owner = label.maker;
        }
        if sample != HIDDEN {
            new.sample = self.samples.add(sample, function, is_tail, step);
        }
        let path = self.stacks.follow(new.path, function);
        let is_usual = sample == HIDDEN && !is_in_tree;
        self.activations.push(Activation { arguments, path, kind: Kind::Function, is_usual, ..new });
        self.charge_to(path);
        self.clock += u64::from(beta);
        self.compare_call(function, arguments, is_compared, step);
        if has_piled_up {
            self.note_where_it_waits();
        }
    }

    /// What `begin` comes to when a usual activation calls its own function: from a site, or else as a loop.
    #[inline(always)]
    pub(super) fn begin_again(&mut self, site: Option<u32>, step: Step) {
        let Activation { function, path, owner, arguments: earlier, .. } = *self.current();
        let tally = &mut self.tallies[function as usize];
        tally.entries += 1;
        self.clock += u64::from(tally.arity);
        let closure = identity::of_closure(function, tally.label(step).captures);
        let arguments = Arguments::of(closure, tally.arity, &mut self.unique, step);
        let is_compared = tally.is_compared();
        if let Some(opened_at) = site {
            let has_piled_up = tally.go_deeper();
            self.activations.push(Activation { arguments, function, path, owner, opened_at, ..Activation::USUAL });
            if has_piled_up {
                self.note_where_it_waits();
            }
        } else {
            tally.tail_calls += 1;
            self.current().arguments = arguments;
            self.end_arguments(function, earlier);
        }
        self.compare_call(function, arguments, is_compared, step);
    }

    #[inline(always)]
    fn begin_thunk(&mut self, new: Activation, chain: u32, step: Step) {
        let label = Label::of(step.stamp(0));
        let tally = &mut self.tallies[new.function as usize];
        tally.entries += 1;
        tally.deepest = tally.deepest.max(chain);
        if !label.is_marked {
            step.restamp(0, Label { is_marked: true, ..label }.stamp());
            tally.thunks.forced += 1;
        }
        if !tally.is_shared {
            // By name, an argument is evaluated again inside its call, and may end with a call just like that one.
            self.as_evaluated.pause(self.activations.len() + 1);
        }
        self.activations.push(Activation { kind: Kind::Thunk, path: label.path, owner: label.maker, chain, ..new });
        self.charge_to(label.path);
    }

    /// For what is neither a function nor a thunk. Its activation is the current one.
    #[inline(never)]
    fn begin_other(&mut self, site: u32, step: Step) {
        let Activation { function, path, .. } = *self.current();
        let tally = &mut self.tallies[function as usize];
        tally.entries += 1;
        let Tally { role, arity, .. } = *tally;
        match role {
            Role::Costless => self.prepaid = 0,
            Role::Partial if self.is_costless(step.glimpse(arity)) => {}
            Role::Partial => {
                let beta = u64::from(self.tallies[function as usize].settle(&mut self.prepaid));
                self.partly_applied[site as usize] += beta;
                self.clock += beta;
            }
            Role::Parameters => {
                self.call_tree.through = None;
                self.clock += u64::from(self.tallies[function as usize].settle(&mut self.prepaid));
            }
            Role::Curried(held) => {
                // The function will bind all its parameters, but these were counted when they were given.
                self.prepaid += held;
                let label = Label::of(step.stamp(arity));
                let closure = identity::of_closure(function, label.captures);
                self.call_tree.through.get_or_insert(Callee { closure, maker: Some(label.maker) });
            }
            Role::Item => {
                let path = self.stacks.follow(path, function);
                *self.current() = Activation { kind: Kind::Item, owner: HOST, path, ..*self.current() };
                self.tallies[function as usize].go_deeper();
                self.charge_to(path);
            }
            Role::Function | Role::Thunk | Role::Free => {}
        }
    }

    /// Finds the instruction at which the running function's previous activation waits.
    #[cold]
    fn note_where_it_waits(&mut self) {
        let function = self.current().function;
        let mut pairs = self.activations.windows(2);
        let waiting = pairs.rfind(|pair| pair[0].function == function);
        self.tallies[function as usize].waits_at = waiting.map(|pair| pair[1].opened_at);
    }
}
