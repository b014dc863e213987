//! The observer. It keeps a stack of activations beside the VM's, and a clock that ticks once for each unit of cost.
//!
//! It runs at every call, so it is written for the usual one, which is neither sampled nor in the call tree. What is
//! rare is out of line, and is lent nothing from the host's stack, so that the rest can stay in registers.

mod activation;
mod arguments;
mod begin;

use super::calls::CallTree;
use super::identity::{Identities, Label};
use super::repeats::Repeats;
use super::samples::{Calls, HIDDEN, Timeline};
use super::stacks::{ROOT, Stacks};
use super::tally::{Role, Tally, weights};
use super::watch::Watch;
use activation::{Activation, Activations, Kind};
use bumpalo::Bump;
use pcf_bytecode::Instruction;
use pcf_vm::code::Code;
use pcf_vm::value::{STAMP_WORDS, Stamp};
use pcf_vm::{Entry, Observer, Shown, Sketch, Step, Transfer};
use std::rc::Rc;

/// A call that was made again before it had returned.
pub struct Endless {
    pub function: u32,
    pub arguments: Vec<String>,
}

pub struct Recorder<'r> {
    pub tallies: &'r [Tally],
    /// For each instruction: how often it ran if it has a cost, and the parameters that it gave a partial application.
    pub hits: Vec<u64>,
    pub partly_applied: Vec<u64>,
    pub stacks: Stacks<'r>,
    pub samples: Calls,
    pub call_tree: CallTree,
    pub timeline: Timeline,
    pub peak_stack_bytes: usize,
    /// What the stamps add to the heap.
    pub stamp_bytes: u64,
    pub clock: u64,
    /// How often a shared thunk was found already forced.
    pub reuses: u64,
    pub endless: Option<Endless>,
    /// Arguments of the coming call that cost nothing there: a partial application took them, or the host gives them.
    prepaid: usize,
    identities: Identities,
    repeats: Repeats<'r>,
    /// For a call that never ends. One compares arguments as they are given, and the other once they are evaluated.
    as_given: Watch,
    as_evaluated: Watch,
    activations: Activations<'r>,
    memory: usize,
    code: Rc<Code>,
}

impl<'r> Recorder<'r> {
    pub fn new(code: Rc<Code>, tallies: &'r [Tally], arena: &'r Bump, memory: usize) -> Self {
        let stacks = Stacks::new(tallies, arena);
        Recorder {
            tallies,
            activations: Activations::new(stacks.nodes[ROOT as usize]),
            hits: vec![0; code.positions()],
            partly_applied: vec![0; code.positions()],
            stacks,
            samples: Calls::default(),
            call_tree: CallTree::new(code.routines.forward),
            timeline: Timeline::new(),
            peak_stack_bytes: 0,
            stamp_bytes: 0,
            clock: 0,
            reuses: 0,
            endless: None,
            prepaid: 0,
            identities: Identities::new(code.clone()),
            repeats: Repeats::new(),
            as_given: Watch::default(),
            as_evaluated: Watch::default(),
            memory,
            code,
        }
    }

    /// Brings the counts up to date, once the run has ended or stopped.
    pub fn finish(&mut self) {
        self.activations.running().path.own.add(self.clock);
        self.repeats.finish();
    }

    #[inline(always)]
    fn is_costless(&self, callee: Shown) -> bool {
        let Sketch::Stamped { info, stamp, is_thunk: false } = callee.sketch() else { return false };
        self.tallies[info as usize].role == Role::Costless || Label::of(stamp).is_marked
    }

    /// At a new greatest depth, or in a new slice of the timeline. Says whether the stacks still fit in memory.
    #[inline(always)]
    fn note_depth(&mut self, stack_bytes: usize) -> bool {
        self.timeline.note(self.clock, self.activations.height() - 1);
        self.peak_stack_bytes = self.peak_stack_bytes.max(stack_bytes);
        stack_bytes + size_of_val(self.activations.all()) < self.memory
    }
}

impl Observer for Recorder<'_> {
    /// The host goes under a λ by applying it to variables, which is no β-step.
    fn start(&mut self, arguments: usize) {
        self.prepaid = arguments;
    }

    /// The opcode is known when each arm of the loop is compiled, so most have nothing here.
    #[inline(always)]
    fn instruction(&mut self, opcode: u8, step: Step) -> bool {
        let cost = weights(Instruction::TABLE[usize::from(opcode)].0).total();
        if cost > 0 {
            self.hits[step.position()] += 1;
            self.clock += cost;
        }
        true
    }

    #[inline(always)]
    fn enter(&mut self, entry: Entry, step: Step) -> bool {
        self.begin(entry);
        let is_deeper = entry.how == Transfer::Call && self.timeline.is_new_depth(self.activations.height() - 1);
        if is_deeper || self.timeline.is_new_slice(self.clock) { self.note_depth(step.stack_bytes()) } else { true }
    }

    #[inline(always)]
    fn leave(&mut self, result: Shown) {
        let (ended, resumed) = self.activations.close();
        let height = self.activations.height();
        ended.path.hand_over(resumed.path, self.clock);
        self.as_given.returned(height);
        self.as_evaluated.returned(height);
        if self.timeline.is_new_slice(self.clock) {
            self.timeline.note(self.clock, height);
        }
        ended.end(&mut self.repeats);
        if ended.sample != HIDDEN && ended.sample != resumed.sample {
            self.samples.returned(ended.sample, result, &self.code);
        }
        if resumed.arguments.is_forcing() {
            self.see_forced(result);
        }
    }

    #[inline(always)]
    fn force(&mut self, slot: u32, value: Shown) {
        let is_forced = value.is_forced_thunk();
        if is_forced {
            self.reuses += 1;
        }
        if self.activations.running().arguments.start_forcing(slot, value) && is_forced {
            self.see_forced(value);
        }
    }

    #[inline(always)]
    fn stamp(&mut self, function: u32, captures: &[Shown]) -> Stamp {
        let Activation { path, owner: maker, .. } = *self.activations.running();
        let tally = &self.tallies[function as usize];
        // A header and the captures, as in a run that is not profiled. A shared thunk has room for its value.
        let room = usize::from(captures.is_empty() && tally.is_shared);
        path.allocated_bytes.add(8 * (1 + captures.len() + room) as u64);
        self.stamp_bytes += 8 * (STAMP_WORDS - room) as u64;
        if tally.role == Role::Thunk {
            tally.made.add(1);
            tally.maker.set(path.index);
        }
        let is_marked = matches!(tally.role, Role::Curried(_)) && self.is_costless(captures[0]);
        Label { maker, path: path.index, is_marked, captures: self.identities.of_fields(captures) }.stamp()
    }

    #[inline(always)]
    fn construct(&mut self, fields: &[Shown]) -> Stamp {
        let path = self.activations.running().path;
        path.cells.add(1);
        path.allocated_bytes.add(8 * (1 + fields.len() as u64));
        self.stamp_bytes += 8 * STAMP_WORDS as u64;
        Label { captures: self.identities.of_fields(fields), ..Label::default() }.stamp()
    }

    fn big_number(&mut self, bytes: usize) {
        self.activations.running().path.allocated_bytes.add(bytes as u64);
    }
}
