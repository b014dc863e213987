//! The start of an activation, for each thing that can run.

use super::super::calls::Arrival;
use super::super::identity::{self, Label};
use super::super::samples::HIDDEN;
use super::super::tally::{Role, Tally};
use super::{Activation, Arguments, Kind, Recorder};
use crate::findings::DEEP;
use crate::recursion::{CallId, Callee, HOST};
use pcf_vm::{Entry, Shown, Transfer};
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
    pub(super) fn begin(&mut self, entry: Entry) {
        let caller = self.current();
        let function = if entry.how == Transfer::Loop { caller.function } else { entry.function };
        // What a thunk or a top-level term does last is no function's tail call.
        let is_tail = entry.how != Transfer::Call && matches!(caller.kind, Kind::Function | Kind::InTailCall);
        if entry.how == Transfer::Call && self.activations.len() == 1 {
            self.prepay_for_host(function);
        }
        match self.tallies[function as usize].role {
            Role::Function => self.begin_function(function, is_tail, entry),
            Role::Thunk => self.begin_thunk(function, entry),
            _ => self.begin_other(function, is_tail, entry),
        }
    }

    /// The host goes under a λ by applying it to variables, which is no β-step.
    #[cold]
    fn prepay_for_host(&mut self, function: u32) {
        let tally = &self.tallies[function as usize];
        if tally.role != Role::Free {
            self.prepaid = tally.arity;
        }
    }

    /// The activation for what is entered, with what it inherits. A tail call takes over its caller's.
    #[inline(always)]
    fn open(&mut self, entry: Entry) -> &mut Activation {
        if entry.how != Transfer::Call {
            return self.current();
        }
        let Activation { path, owner, sample, .. } = *self.current();
        self.activations.push_mut(Activation { path, owner, sample, opened_at: entry.site, ..Activation::HOST })
    }

    #[inline(always)]
    fn begin_function(&mut self, function: u32, is_tail: bool, entry: Entry) {
        let is_loop = entry.how == Transfer::Loop;
        match entry.how {
            Transfer::Call => {}
            Transfer::Tail => self.end(),
            Transfer::Loop => {
                let earlier = self.current().arguments;
                self.end_arguments(function, earlier);
            }
        }
        let tally = &mut self.tallies[function as usize];
        tally.entries += 1;
        tally.tail_calls += u64::from(is_tail);
        let has_piled_up = !is_loop && tally.go_deeper();
        let beta = tally.settle(&mut self.prepaid);
        let is_compared = tally.is_compared();
        let is_past_the_tree = tally.is_past_the_tree;

        let label = Label::on(entry.callee);
        // A function without captures has only one closure, which a direct call does not even pass.
        let closure = identity::of_closure(function, if tally.has_captures { label.captures } else { 0 });
        let arguments = Arguments::of(closure, entry.arguments, &mut self.identities);
        let path = if is_loop { self.charged_path } else { self.stacks.follow(self.charged_path, function) };
        let new = self.open(entry);
        *new = Activation { arguments, function, path, chain: 0, kind: Kind::Function, ..*new };
        if new.sample != HIDDEN {
            self.add_sample(is_tail, entry.arguments);
        }
        if is_past_the_tree {
            self.pass_the_tree(entry.is_named(), label.maker);
        } else {
            self.add_to_the_tree(closure, label.maker, entry.is_named());
        }
        self.charge_to(path);
        self.clock += u64::from(beta);
        self.compare_call(function, arguments, is_compared, entry.arguments);
        if has_piled_up {
            self.note_where_it_waits();
        }
    }

    #[cold]
    #[inline(never)]
    fn add_sample(&mut self, is_tail: bool, arguments: &[Shown]) {
        let Activation { function, sample: parent, .. } = *self.current();
        self.current().sample = self.samples.add(parent, function, is_tail, arguments, &self.code);
    }

    #[cold]
    #[inline(never)]
    fn add_to_the_tree(&mut self, closure: u64, origin: CallId, is_named: bool) {
        let Activation { function, owner: caller, frame, .. } = *self.current();
        let call = Arrival { function, closure, origin, is_named, caller, frame };
        match self.call_tree.add(&mut self.tallies[function as usize], call) {
            Some((owner, frame)) => *self.current() = Activation { owner, frame, ..*self.current() },
            None => self.pass_the_tree(is_named, origin),
        }
    }

    /// What a closure that is not in the tree goes on to call is no work of its caller's.
    #[inline(always)]
    fn pass_the_tree(&mut self, is_named: bool, maker: CallId) {
        if !is_named {
            self.call_tree.through = None;
            self.current().owner = maker;
        }
    }

    #[inline(always)]
    fn begin_thunk(&mut self, function: u32, entry: Entry) {
        let label = Label::on(entry.callee);
        let chain = if entry.how == Transfer::Call {
            self.current().chain + 1
        } else {
            self.end();
            self.current().chain.max(1)
        };
        let tally = &mut self.tallies[function as usize];
        tally.entries += 1;
        tally.deepest = tally.deepest.max(chain);
        if let Some(thunk) = entry.callee.filter(|_| !label.is_marked) {
            thunk.restamp(Label { is_marked: true, ..label }.stamp());
            tally.thunks.forced += 1;
        }
        let is_shared = tally.is_shared;
        let Label { path, maker: owner, .. } = label;
        let new = self.open(entry);
        *new = Activation { arguments: Arguments::NONE, function, path, owner, chain, kind: Kind::Thunk, ..*new };
        if !is_shared {
            // By name, an argument is evaluated again inside its call, and may end with a call just like that one.
            self.as_evaluated.pause(self.activations.len());
        }
        self.charge_to(path);
    }

    /// For what is neither a function nor a thunk.
    #[inline(always)]
    fn begin_other(&mut self, function: u32, is_tail: bool, entry: Entry) {
        let caller = self.current();
        let site = if let Kind::InTailCall | Kind::Other = caller.kind { caller.serves } else { entry.site };
        if entry.how != Transfer::Call {
            self.end();
        }
        let kind = if is_tail { Kind::InTailCall } else { Kind::Other };
        let new = self.open(entry);
        *new = Activation { arguments: Arguments::NONE, function, chain: 0, serves: site, kind, ..*new };
        self.count_other(function, site, entry.callee);
    }

    #[inline(never)]
    fn count_other(&mut self, function: u32, site: u32, callee: Option<Shown>) {
        let role = self.tallies[function as usize].role;
        let is_costless = role == Role::Partial && callee.is_some_and(|callee| self.is_costless(callee));
        let tally = &mut self.tallies[function as usize];
        tally.entries += 1;
        match role {
            Role::Costless => self.prepaid = 0,
            Role::Partial if is_costless => {}
            Role::Partial => {
                let beta = u64::from(tally.settle(&mut self.prepaid));
                self.partly_applied[site as usize] += beta;
                self.clock += beta;
            }
            Role::Parameters => {
                self.call_tree.through = None;
                self.clock += u64::from(tally.settle(&mut self.prepaid));
            }
            Role::Curried(held) => {
                // The function will bind all its parameters, but these were counted when they were given.
                self.prepaid += held;
                let label = Label::on(callee);
                let closure = identity::of_closure(function, label.captures);
                self.call_tree.through.get_or_insert(Callee { closure, maker: Some(label.maker) });
            }
            Role::Item => {
                tally.go_deeper();
                let path = self.stacks.follow(self.charged_path, function);
                *self.current() = Activation { kind: Kind::Item, owner: HOST, path, ..*self.current() };
                self.charge_to(path);
            }
            Role::Function | Role::Thunk | Role::Free => {}
        }
    }

    /// Finds the instruction at which the running function's previous activation waits.
    #[cold]
    #[inline(never)]
    fn note_where_it_waits(&mut self) {
        let function = self.current().function;
        let mut pairs = self.activations.windows(2);
        let waiting = pairs.rfind(|pair| pair[0].function == function);
        self.tallies[function as usize].waits_at = waiting.map(|pair| pair[1].opened_at);
    }
}
