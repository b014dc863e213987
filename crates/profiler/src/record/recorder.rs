//! The observer. It keeps a stack of activations beside the VM's, and a clock that ticks once for each unit of cost.
//!
//! It runs at every call, inside the interpreter's handlers. So each event first looks for anything rare, such as a
//! call that is sampled or in the call tree, and for that asks to be told again at a slower pace. Before that point it
//! does only what it may do twice.

mod activation;
mod arguments;
mod begin;
mod marks;

use super::Subject;
use super::calls::CallTree;
use super::identity::{Identities, Label};
use super::repeats::Repeats;
use super::samples::{Calls, HIDDEN, Timeline};
use super::stacks::{ROOT, Stacks};
use super::tally::{Reason, Role, Tally, WORD, weights};
use super::watch::{Rounds, Watch};
use activation::{Activation, Activations, Kind};
use bumpalo::Bump;
use marks::Marks;
use pcf_bytecode::Instruction;
use pcf_syntax::Strategy;
use pcf_vm::code::Code;
use pcf_vm::info::Info;
use pcf_vm::value::{STAMP_WORDS, Stamp};
use pcf_vm::{Declined, Entry, Interest, Observer, Pace, Shown, Sketch, Transfer};
use std::rc::Rc;

/// A call that was made again before it had returned.
pub struct Endless {
    pub function: u32,
    pub arguments: Vec<String>,
}

pub struct Recorder<'r> {
    pub tallies: &'r [Tally],
    /// For each instruction, the parameters that it gave a partial application.
    pub partly_applied: Vec<u64>,
    pub stacks: Stacks<'r>,
    pub samples: Calls,
    pub call_tree: CallTree,
    pub timeline: Timeline,
    pub peak_stack_bytes: usize,
    pub clock: u64,
    /// How often a shared thunk was found already forced.
    pub reuses: u64,
    pub endless: Option<Endless>,
    /// Arguments of the coming call that cost nothing there: a partial application took them, or the host gives them.
    prepaid: usize,
    identities: Identities,
    repeats: Repeats<'r>,
    marks: Marks,
    rounds: Rounds,
    activations: Activations<'r>,
    memory: usize,
    code: Rc<Code>,
}

impl<'r> Recorder<'r> {
    pub fn new(code: Rc<Code>, tallies: &'r [Tally], arena: &'r Bump, subject: Subject, memory: usize) -> Self {
        let stacks = Stacks::new(tallies, arena);
        // By value, what a call does follows from its closure and its arguments. So under a repeat every call is one,
        // and need not be looked up. Otherwise it also depends on what has been evaluated, or on what is stuck.
        let calls_repeat_whole = subject.strategy == Strategy::Value && !subject.normalizes;
        Recorder {
            tallies,
            activations: Activations::new(stacks.nodes[ROOT as usize], arena),
            partly_applied: vec![0; code.positions()],
            stacks,
            samples: Calls::default(),
            call_tree: CallTree::new(code.routines.forward),
            timeline: Timeline::new(),
            peak_stack_bytes: 0,
            clock: 0,
            reuses: 0,
            endless: None,
            prepaid: 0,
            identities: Identities::new(code.clone()),
            repeats: Repeats::new(calls_repeat_whole),
            marks: Marks::new(),
            rounds: Rounds::default(),
            memory,
            code,
        }
    }

    /// Brings the counts up to date, once the run has ended or stopped.
    pub fn finish(&mut self) {
        self.activations.running.path.get().own.add(self.clock);
        self.repeats.look_up_waiting();
    }

    /// What the stamps have added to the heap.
    pub fn stamp_bytes(&self) -> u64 {
        let added = |info: &Info, tally: &Tally| WORD * u64::from(info.words) - tally.bytes;
        let in_code =
            self.code.infos.iter().zip(self.tallies).map(|(info, tally)| tally.made.get() * added(info, tally));
        let in_cells = self.stacks.nodes.iter().map(|node| node.cells.get() * WORD * STAMP_WORDS as u64);
        in_code.chain(in_cells).sum()
    }

    #[inline(always)]
    fn is_costless(&self, callee: Shown) -> bool {
        let Sketch::Stamped { info, stamp, is_thunk: false } = callee.sketch() else { return false };
        self.tallies[info as usize].role == Role::Costless || Label::of(stamp).is_marked
    }

    /// At a new greatest depth, or in a new slice of the timeline. Stops the run if the stacks outgrow the memory.
    #[inline(always)]
    fn note_depth(&mut self, depth: usize, stack_bytes: usize) -> Result<(), Declined> {
        self.peak_stack_bytes = self.peak_stack_bytes.max(stack_bytes);
        if stack_bytes + depth * size_of::<Activation>() >= self.memory {
            return Err(Declined);
        }
        self.timeline.deepen(depth);
        Ok(())
    }

    /// The clock has passed the end of a slice of the timeline, which is often enough to start and end watches.
    #[inline(never)]
    fn move_on(&mut self, depth: usize) {
        self.timeline.move_on(self.clock, depth);
        let Some(is_kept) = self.rounds.change_at(self.clock) else { return };
        self.marks.as_given = Watch::new(is_kept);
        self.marks.as_evaluated = Watch::new(is_kept);
        for Tally { reasons, .. } in self.tallies {
            if is_kept { reasons.add(Reason::Watched) } else { reasons.remove(Reason::Watched) }
        }
    }
}

impl Observer for Recorder<'_> {
    const INTEREST: Interest = Interest::Events;

    fn cost(instruction: Instruction) -> u8 {
        weights(instruction).total() as u8
    }

    #[inline(always)]
    fn spend(&mut self, cost: u64) {
        self.clock += cost;
    }

    /// The host goes under a λ by applying it to variables, which is no β-step.
    fn start(&mut self, arguments: usize) {
        self.prepaid = arguments;
    }

    #[inline(always)]
    fn enter(&mut self, entry: Entry, stack_bytes: usize, pace: Pace) -> Result<(), Declined> {
        let may_end_slice = self.timeline.is_new_slice(self.clock + entry.arguments.len() as u64);
        if may_end_slice {
            pace.slow_to(Pace::Thorough)?;
        }
        if entry.how == Transfer::Call && self.timeline.is_new_depth(self.activations.height) {
            std::hint::cold_path();
            pace.slow_to(Pace::Quick)?;
            self.note_depth(self.activations.height, stack_bytes)?;
        }
        self.begin(entry, pace)?;
        if may_end_slice && self.timeline.is_new_slice(self.clock) {
            self.note_depth(self.activations.height - 1, stack_bytes)?;
            self.move_on(self.activations.height - 1);
        }
        Ok(())
    }

    #[inline(always)]
    fn leave(&mut self, result: Shown, pace: Pace) -> Result<(), Declined> {
        let ended = self.activations.running;
        let resumed = ended.caller();
        let height = self.activations.height - 1;
        if self.marks.are_above(height) {
            std::hint::cold_path();
            pace.slow_to(Pace::Quick)?;
            if ended.sample.get() != HIDDEN && ended.sample != resumed.sample {
                pace.slow_to(Pace::Thorough)?;
                self.samples.returned(ended.sample.get(), result, &self.code);
            }
            self.marks.returned(height);
        }
        if self.timeline.is_new_slice(self.clock) {
            pace.slow_to(Pace::Thorough)?;
            self.move_on(height);
        }
        ended.give_up_on_unseen(&mut self.repeats, pace)?;
        if resumed.is_forcing() {
            pace.slow_to(Pace::Quick)?;
            self.see_forced((resumed, height), resumed.forcing.get(), result, pace)?;
        }

        let clock = self.clock;
        let path = ended.path.get();
        ended.end();
        path.hand_over(resumed.path.get(), clock);
        self.activations.running = resumed;
        self.activations.height = height;
        Ok(())
    }

    #[inline(always)]
    fn force(&mut self, slot: u32, value: Shown, pace: Pace) -> Result<(), Declined> {
        let running = self.activations.running;
        if !running.has_unseen() {
            return Ok(());
        }
        pace.slow_to(Pace::Quick)?;
        if !running.awaits(slot) {
            return Ok(());
        }
        if value.is_forced_thunk() {
            return self.see_forced((running, self.activations.height), slot as u8, value, pace);
        }
        running.start_forcing(slot as u8, value);
        Ok(())
    }

    #[inline(always)]
    fn reuse(&mut self) {
        self.reuses += 1;
    }

    #[inline(always)]
    fn stamp(&mut self, function: u32, captures: &[Shown], pace: Pace) -> Result<Stamp, Declined> {
        let hash = self.identities.of_fields(captures, pace)?;
        let running = self.activations.running;
        let path = running.path.get();
        let tally = &self.tallies[function as usize];
        let is_marked = tally.may_be_costless && {
            pace.slow_to(Pace::Quick)?;
            self.is_costless(captures[0])
        };
        path.allocated_bytes.add(tally.bytes);
        tally.made.add(1);
        tally.maker.set(path.index);
        Ok(Label { maker: running.owner.get(), path: path.index, is_marked, captures: hash }.stamp())
    }

    #[inline(always)]
    fn construct(&mut self, fields: &[Shown], pace: Pace) -> Result<Stamp, Declined> {
        let hash = self.identities.of_fields(fields, pace)?;
        let path = self.activations.running.path.get();
        path.cells.add(1);
        path.allocated_bytes.add(WORD * (1 + fields.len() as u64));
        Ok(Label { captures: hash, ..Label::default() }.stamp())
    }

    fn big_number(&mut self, bytes: usize) {
        self.activations.running.path.get().allocated_bytes.add(bytes as u64);
    }
}
