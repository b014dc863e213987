//! The start of an activation, for each thing that can run.

use super::super::calls::Arrival;
use super::super::identity::{self, Label};
use super::super::samples::HIDDEN;
use super::super::stacks::Path;
use super::super::tally::{Reason, Role, Tally};
use super::arguments::Given;
use super::{Activation, Kind, Recorder};
use crate::findings::DEEP;
use crate::recursion::{CallId, Callee, HOST};
use pcf_vm::{Declined, Entry, Pace, Shown, Transfer};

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

    /// Notes how many of its activations are about to be live. Says whether they are [`DEEP`] for the first time.
    #[inline(always)]
    fn goes_deep(&self, caller: &Activation, how: Transfer, pace: Pace) -> Result<bool, Declined> {
        if how == Transfer::Loop || self.live.get() < self.deepest.get() {
            return Ok(false);
        }
        if how == Transfer::Tail && caller.is_counted() && std::ptr::eq(caller.path.get().tally, self) {
            return Ok(false);
        }
        pace.slow_to(Pace::Quick)?;
        let live = self.live.get() + 1;
        if live == DEEP.into() {
            pace.slow_to(Pace::Thorough)?;
        }
        self.deepest.set(live);
        Ok(live == DEEP.into())
    }
}

impl<'r> Recorder<'r> {
    #[inline(always)]
    pub(super) fn begin(&mut self, entry: Entry, pace: Pace) -> Result<(), Declined> {
        let caller = self.activations.running;
        if entry.how != Transfer::Call {
            caller.give_up_on_unseen(&mut self.repeats, pace)?;
        }
        let from = caller.path.get();
        // A recursion stays on its path, and need not wait to look that up.
        if entry.how == Transfer::Loop || !entry.is_thunk && from.row == entry.function {
            return self.begin_function(from, entry, pace);
        }
        if !entry.is_thunk
            && let Some(path) = from.lately(entry.function)
        {
            return self.begin_function(path, entry, pace);
        }
        pace.slow_to(Pace::Quick)?;
        let tally = &self.tallies[entry.function as usize];
        match tally.role {
            Role::Thunk if entry.is_thunk => self.begin_thunk(tally, entry, pace),
            Role::Function if !entry.is_thunk => {
                pace.slow_to(Pace::Thorough)?;
                let path = self.stacks.follow(from, entry.function);
                self.begin_function(path, entry, pace)
            }
            _ => self.begin_routine(tally, entry, pace),
        }
    }

    #[inline(always)]
    fn begin_function(&mut self, path: Path<'r>, entry: Entry, pace: Pace) -> Result<(), Declined> {
        let tally = path.tally;
        let caller = self.activations.running;
        let place = self.activations.place_for(entry, pace)?;
        let is_deep = tally.goes_deep(caller, entry.how, pace)?;

        let is_sampled = caller.sample.get() != HIDDEN;
        if is_sampled {
            pace.slow_to(Pace::Thorough)?;
        }
        let mut given = None;
        if is_sampled || tally.reasons.overlap(&self.marks.heeded) {
            pace.slow_to(Pace::Quick)?;
            given = Some(self.examine(path, entry, pace)?);
        }

        let is_tail = caller.makes_tail_call(entry.how);
        let from = caller.path.get();
        let sample = if is_sampled { caller.sample.get() } else { HIDDEN };
        self.activations.open(place, entry, Kind::Function, path, sample);
        let clock = self.clock;
        self.clock = clock + tally.settle(entry.arguments.len(), &mut self.prepaid);
        if entry.how != Transfer::Loop {
            from.hand_over(path, clock);
            tally.live.add(1);
        }
        if is_tail { &tally.tail_calls } else { &tally.other_entries }.add(1);
        if self.marks.is_in_a_repeat() {
            tally.repeats.add(1);
        }
        if pace == Pace::Thorough && (is_sampled || tally.reasons.has(Reason::Recorded)) {
            self.describe_call(
                caller.owner.get(),
                Label::of(entry.stamp()),
                entry.is_named(),
                is_tail,
                entry.arguments,
            );
        } else if entry.is_named() {
            place.owner.set(caller.owner.get());
        } else {
            place.owner.set(self.call_tree.pass_over(Label::of(entry.stamp()).maker));
        }
        if let Some(given) = given {
            self.compare(place, path, given, pace);
            if self.marks.as_given.takes(given.call, self.activations.height) {
                self.marks.raise(self.activations.height);
            }
        }
        if is_deep {
            self.note_where_it_waits(path);
        }
        Ok(())
    }

    /// Hashes a call that is about to begin.
    #[inline(always)]
    fn examine(&mut self, path: Path<'r>, entry: Entry, pace: Pace) -> Result<Given, Declined> {
        self.repeats.make_room(pace)?;
        if path.tally.reasons.has(Reason::Recorded) || self.repeats.wants_to_probe() && !self.marks.is_in_a_repeat() {
            pace.slow_to(Pace::Thorough)?;
        }
        let closure = identity::of_closure(path.row, Label::of(entry.stamp()).captures);
        let given = Given::of(closure, entry.arguments, &mut self.identities, pace)?;
        if self.marks.as_given.is_on(given.call) {
            pace.slow_to(Pace::Thorough)?;
            self.note_endless(path, 0, entry.arguments);
        }
        Ok(given)
    }

    /// For the running function's call, if it is among the first.
    #[inline(never)]
    fn describe_call(&mut self, caller: CallId, label: Label, is_named: bool, is_tail: bool, given: &[Shown]) {
        let Activation { path, owner, frame, sample, .. } = self.activations.running;
        let function = path.get().row;
        if sample.get() != HIDDEN {
            sample.set(self.samples.add(sample.get(), function, is_tail, given, &self.code));
            self.marks.sample(self.activations.height);
        }
        let closure = identity::of_closure(function, label.captures);
        let origin = label.maker;
        let call = Arrival { function, closure, origin, is_named, caller, frame: frame.get() };
        match self.call_tree.add(path.get().tally, call) {
            Some((its_id, its_frame)) => {
                owner.set(its_id);
                frame.set(its_frame);
            }
            None => owner.set(if is_named { caller } else { self.call_tree.pass_over(origin) }),
        }
    }

    /// Finds the instruction at which the previous activation of the function at the end of `path` waits.
    #[inline(never)]
    fn note_where_it_waits(&mut self, path: Path) {
        let is_its = |waiting: &Activation| waiting.kind.get() == Kind::Function && waiting.path.get().row == path.row;
        let running = self.activations.running;
        let mut pairs = running.and_below().zip(running.and_below().skip(1));
        path.tally.waits_at.set(pairs.find(|(_, caller)| is_its(caller)).map(|(callee, _)| callee.opened_at.get()));
    }

    #[inline(always)]
    fn begin_thunk(&mut self, tally: &Tally, entry: Entry, pace: Pace) -> Result<(), Declined> {
        let caller = self.activations.running;
        let place = self.activations.place_for(entry, pace)?;

        let label = Label::of(entry.stamp());
        let from = caller.path.get();
        let path = if from.index == label.path { from } else { self.stacks.nodes[label.path as usize] };
        let chain = match caller.kind.get() {
            Kind::Thunk { chain } => chain + u32::from(entry.how == Transfer::Call),
            _ => 1,
        };
        from.hand_over(path, self.clock);
        self.activations.open(place, entry, Kind::Thunk { chain }, path, caller.sample.get());
        place.owner.set(label.maker);
        tally.other_entries.add(1);
        if u64::from(chain) > tally.deepest.get() {
            tally.deepest.set(chain.into());
        }
        if let Some(thunk) = entry.callee.filter(|_| !label.is_marked) {
            thunk.restamp(Label { is_marked: true, ..label }.stamp());
            tally.forced.add(1);
        }
        // By name, an argument is evaluated again inside its call, and may end with a call just like that one.
        if !tally.is_shared && self.marks.as_evaluated.pauses(self.activations.height) {
            self.marks.raise(self.activations.height);
        }
        Ok(())
    }

    /// For what is neither a function nor a thunk.
    #[inline(always)]
    fn begin_routine(&mut self, tally: &Tally, entry: Entry, pace: Pace) -> Result<(), Declined> {
        let caller = self.activations.running;
        let place = self.activations.place_for(entry, pace)?;

        if tally.role == Role::Item {
            pace.slow_to(Pace::Thorough)?;
        }

        let site = if let Kind::Routine { site, .. } = caller.kind.get() { site } else { entry.site() };
        let is_tail_call = caller.makes_tail_call(entry.how);
        let kind = Kind::Routine { site, is_tail_call };
        self.activations.open(place, entry, kind, caller.path.get(), caller.sample.get());
        place.owner.set(caller.owner.get());
        tally.other_entries.add(1);
        match tally.role {
            Role::Costless => self.prepaid = 0,
            Role::Partial if entry.callee.is_some_and(|callee| self.is_costless(callee.value())) => {}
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
                let label = Label::of(entry.stamp());
                let closure = identity::of_closure(entry.function, label.captures);
                self.call_tree.through.get_or_insert(Callee { closure, maker: Some(label.maker) });
            }
            Role::Item if pace == Pace::Thorough => self.become_item(entry.function),
            Role::Item | Role::Function | Role::Thunk | Role::Free => {}
        }
        Ok(())
    }

    /// The running activation is that of a top-level term, which has a row of its own.
    #[inline(never)]
    fn become_item(&mut self, item: u32) {
        let running = self.activations.running;
        let path = self.stacks.follow(running.path.get(), item);
        running.path.replace(path).hand_over(path, self.clock);
        running.kind.set(Kind::Item);
        running.owner.set(HOST);
        path.tally.live.add(1);
        path.tally.deepest.update(|deepest| deepest.max(path.tally.live.get()));
    }
}
