//! The start of an activation, for each thing that can run.

use super::super::calls::Arrival;
use super::super::identity::{self, Label};
use super::super::samples::HIDDEN;
use super::super::stacks::Path;
use super::super::tally::{Role, Tally};
use super::{Activation, Kind, Recorder};
use crate::findings::DEEP;
use crate::recursion::{CallId, Callee, HOST};
use pcf_vm::{Entry, Shown, Transfer};

impl Tally {
    /// Of so many parameters, those that the function has still to pay for.
    #[inline(always)]
    fn settle(&self, parameters: usize, prepaid: &mut usize) -> u64 {
        if *prepaid == 0 {
            return parameters as u64;
        }
        let prepaid = std::mem::take(prepaid).min(parameters);
        self.prepaid.add(prepaid as u64);
        (parameters - prepaid) as u64
    }
}

impl<'r> Recorder<'r> {
    #[inline(always)]
    pub(super) fn begin(&mut self, entry: Entry) {
        let from = self.activations.running().path;
        if entry.how == Transfer::Loop {
            return self.begin_function(from, entry);
        }
        if !entry.is_thunk
            && let Some(path) = from.lately(entry.function)
        {
            return self.begin_function(path, entry);
        }
        let tally = &self.tallies[entry.function as usize];
        match tally.role {
            Role::Thunk if entry.is_thunk => self.begin_thunk(tally, entry),
            Role::Function if !entry.is_thunk => {
                let path = self.stacks.follow(from, entry.function);
                self.begin_function(path, entry);
            }
            _ => self.begin_routine(tally, entry),
        }
    }

    #[inline(always)]
    fn begin_function(&mut self, path: Path<'r>, entry: Entry) {
        let tally = path.tally;
        let caller = *self.activations.running();
        let new = self.activations.open(entry, Kind::Function, path);
        let is_tail = entry.how == Transfer::Loop || entry.how == Transfer::Tail && caller.kind.makes_tail_calls();
        if is_tail { &tally.tail_calls } else { &tally.other_entries }.add(1);
        if entry.how != Transfer::Loop {
            tally.live.add(1);
            caller.path.hand_over(path, self.clock);
        }
        match entry.how {
            Transfer::Call => {}
            Transfer::Tail => caller.end(&mut self.repeats),
            Transfer::Loop => caller.arguments.end(tally, &mut self.repeats),
        }
        self.clock += tally.settle(entry.arguments.len(), &mut self.prepaid);

        let label = Label::of(entry.stamp);
        let closure = identity::of_closure(path.row, label.captures);
        let is_usual = new.sample == HIDDEN && tally.is_past_the_tree.get() && tally.live.get() <= tally.deepest.get();
        let new = if is_usual {
            self.call_tree.pass_over(entry.is_named(), label.maker, &mut new.owner);
            new
        } else {
            self.describe_call(closure, label.maker, entry.is_named(), is_tail, entry.arguments);
            self.activations.running()
        };
        let call = new.arguments.take(closure, entry.arguments, &mut self.identities);
        if new.arguments.are_all_seen() {
            self.repeats.note(tally, call);
        }
        if self.as_given.meets(call, self.clock, self.activations.height()) {
            self.note_endless(0, entry.arguments);
        }
    }

    /// For the running function's call, if it is among the first or the deepest.
    #[cold]
    #[inline(never)]
    fn describe_call(&mut self, closure: u64, origin: CallId, is_named: bool, is_tail: bool, given: &[Shown]) {
        let running = self.activations.running();
        let Activation { path, owner: caller, frame, sample, .. } = *running;
        if sample != HIDDEN {
            running.sample = self.samples.add(sample, path.row, is_tail, given, &self.code);
        }
        let call = Arrival { function: path.row, closure, origin, is_named, caller, frame };
        match self.call_tree.add(path.tally, call) {
            Some(in_tree) => (running.owner, running.frame) = in_tree,
            None => self.call_tree.pass_over(is_named, origin, &mut running.owner),
        }
        let live = path.tally.live.get();
        if live > path.tally.deepest.get() {
            path.tally.deepest.set(live);
            if live == DEEP.into() {
                self.note_where_it_waits(path);
            }
        }
    }

    /// Finds the instruction at which the previous activation of the function at the end of `path` waits.
    fn note_where_it_waits(&mut self, path: Path) {
        let is_its = |activation: &Activation| activation.kind == Kind::Function && activation.path.row == path.row;
        let waiting = self.activations.all().windows(2).rfind(|pair| is_its(&pair[0]));
        path.tally.waits_at.set(waiting.map(|pair| pair[1].opened_at));
    }

    #[inline(always)]
    fn begin_thunk(&mut self, tally: &Tally, entry: Entry) {
        let label = Label::of(entry.stamp);
        let path = self.stacks.nodes[label.path as usize];
        let caller = *self.activations.running();
        let chain = match caller.kind {
            Kind::Thunk { chain } => chain + u32::from(entry.how == Transfer::Call),
            _ => 1,
        };
        self.activations.open(entry, Kind::Thunk { chain }, path).owner = label.maker;
        caller.path.hand_over(path, self.clock);
        tally.other_entries.add(1);
        tally.deepest.update(|deepest| deepest.max(chain.into()));
        if let Some(thunk) = entry.callee.filter(|_| !label.is_marked) {
            thunk.restamp(Label { is_marked: true, ..label }.stamp());
            tally.forced.add(1);
        }
        if entry.how == Transfer::Tail {
            caller.end(&mut self.repeats);
        }
        if !tally.is_shared {
            // By name, an argument is evaluated again inside its call, and may end with a call just like that one.
            self.as_evaluated.pause(self.activations.height());
        }
    }

    /// For what is neither a function nor a thunk.
    #[inline(always)]
    fn begin_routine(&mut self, tally: &Tally, entry: Entry) {
        let caller = *self.activations.running();
        let site = if let Kind::Routine { site, .. } = caller.kind { site } else { entry.site };
        let is_tail_call = entry.how == Transfer::Tail && caller.kind.makes_tail_calls();
        self.activations.open(entry, Kind::Routine { site, is_tail_call }, caller.path);
        if entry.how == Transfer::Tail {
            caller.end(&mut self.repeats);
        }
        tally.other_entries.add(1);
        match tally.role {
            Role::Costless => self.prepaid = 0,
            Role::Partial if entry.callee.is_some_and(|callee| self.is_costless(callee)) => {}
            Role::Partial => {
                let beta = tally.settle(entry.arguments.len(), &mut self.prepaid);
                self.partly_applied[site as usize] += beta;
                self.clock += beta;
            }
            Role::Parameters => {
                self.call_tree.through = None;
                self.clock += tally.settle(entry.arguments.len(), &mut self.prepaid);
            }
            Role::Curried(held) => {
                // The function will bind all its parameters, but these were counted when they were given.
                self.prepaid += held as usize;
                let label = Label::of(entry.stamp);
                let closure = identity::of_closure(entry.function, label.captures);
                self.call_tree.through.get_or_insert(Callee { closure, maker: Some(label.maker) });
            }
            Role::Item => self.become_item(entry.function),
            Role::Function | Role::Thunk | Role::Free => {}
        }
    }

    /// The running activation is that of a top-level term, which has a row of its own.
    #[cold]
    #[inline(never)]
    fn become_item(&mut self, item: u32) {
        let running = self.activations.running();
        let path = self.stacks.follow(running.path, item);
        running.path.hand_over(path, self.clock);
        *running = Activation { kind: Kind::Item, owner: HOST, path, ..*running };
        path.tally.live.add(1);
        path.tally.deepest.update(|deepest| deepest.max(path.tally.live.get()));
    }
}
