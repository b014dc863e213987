//! The observer. It keeps a stack of activations beside the VM's, and a clock that ticks once for each unit of cost.
//!
//! It runs at every call, so it is written for the usual one, which is neither sampled nor in the call tree. What is
//! rare is out of line, and is lent nothing from the host's stack, so that the rest can stay in registers.

mod arguments;
mod begin;

use super::calls::{CallTree, UNNUMBERED};
use super::identity::{Identities, Label};
use super::repeats::Repeats;
use super::samples::{Calls, HIDDEN, Sample, TOP, Timeline};
use super::stacks::{ROOT, Stacks};
use super::tally::{Role, Tally, weights};
use super::watch::Watch;
use crate::recursion::{CallId, HOST};
use arguments::Arguments;
use pcf_bytecode::Instruction;
use pcf_vm::code::Code;
use pcf_vm::value::{STAMP_WORDS, Stamp};
use pcf_vm::{Entry, Observer, Shown, Sketch, Step};
use std::rc::Rc;

#[derive(Clone, Copy)]
struct Activation {
    arguments: Arguments,
    function: u32,
    /// The call path that its work is charged to.
    path: u32,
    /// The call that its own calls belong to: itself or, for a thunk, the one that made it.
    owner: CallId,
    /// The number of its frame, and the instruction that opened it. A tail call keeps both.
    frame: u32,
    opened_at: u32,
    /// The thunks in a row that wait for this one, itself included; 0 for anything else.
    chain: u32,
    /// For the run-time system, the program's instruction that it is working for.
    serves: u32,
    sample: Sample,
    kind: Kind,
}

impl Activation {
    const HOST: Activation = Activation {
        arguments: Arguments::NONE,
        function: u32::MAX,
        path: ROOT,
        owner: HOST,
        frame: UNNUMBERED,
        opened_at: 0,
        chain: 0,
        serves: 0,
        sample: TOP,
        kind: Kind::Other,
    };
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Function,
    Item,
    Thunk,
    /// The run-time system, in a function's tail call.
    InTailCall,
    Other,
}

/// A call that was made again before it had returned.
pub struct Endless {
    pub function: u32,
    pub arguments: Vec<String>,
}

pub struct Recorder {
    pub tallies: Vec<Tally>,
    /// For each instruction: how often it ran if it has a cost, and the parameters that it gave a partial application.
    pub hits: Vec<u64>,
    pub partly_applied: Vec<u64>,
    pub stacks: Stacks,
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
    /// The call path being charged, and the clock when it began to be.
    charged_path: u32,
    charged_since: u64,
    /// Arguments of the coming call that cost nothing there: a partial application took them, or the host gives them.
    prepaid: u32,
    identities: Identities,
    repeats: Repeats,
    /// For a call that never ends. One compares arguments as they are given, and the other once they are evaluated.
    as_given: Watch,
    as_evaluated: Watch,
    /// Never empty: the first stands for the host, and the last is running.
    activations: Vec<Activation>,
    memory: usize,
    code: Rc<Code>,
}

impl Recorder {
    pub fn new(code: Rc<Code>, memory: usize) -> Recorder {
        Recorder {
            tallies: Tally::for_each_function(&code),
            hits: vec![0; code.positions()],
            partly_applied: vec![0; code.positions()],
            stacks: Stacks::new(),
            samples: Calls::default(),
            call_tree: CallTree::new(code.routines.forward),
            timeline: Timeline::new(),
            peak_stack_bytes: 0,
            stamp_bytes: 0,
            clock: 0,
            reuses: 0,
            endless: None,
            charged_path: ROOT,
            charged_since: 0,
            prepaid: 0,
            identities: Identities::new(code.clone()),
            repeats: Repeats::new(),

            as_given: Watch::default(),
            as_evaluated: Watch::default(),
            activations: vec![Activation::HOST],
            memory,
            code,
        }
    }

    #[inline(always)]
    fn current(&mut self) -> &mut Activation {
        self.activations.last_mut().expect("the host's activation stays")
    }

    /// From now on, cost goes to this call path.
    #[inline(always)]
    pub fn charge_to(&mut self, path: u32) {
        if path != self.charged_path {
            self.stacks.nodes[self.charged_path as usize].own += self.clock - self.charged_since;
            self.charged_path = path;
            self.charged_since = self.clock;
        }
    }

    /// Closes the running activation's account. Its place on the stack is still to be reused or given up.
    #[inline(always)]
    fn end(&mut self) {
        let Activation { function, arguments, kind, .. } = *self.current();
        if let Kind::Function | Kind::Item = kind {
            self.tallies[function as usize].live -= 1;
            self.end_arguments(function, arguments);
        }
    }

    #[inline(always)]
    fn is_costless(&self, callee: Shown) -> bool {
        let Sketch::Stamped { info, stamp, is_thunk: false } = callee.sketch() else { return false };
        self.tallies[info as usize].role == Role::Costless || Label::of(stamp).is_marked
    }

    #[inline(always)]
    fn label(&mut self, fields: &[Shown]) -> Label {
        let captures = self.identities.of_fields(fields);
        Label { captures, maker: self.current().owner, path: self.charged_path, is_marked: false }
    }

    /// At a new greatest depth, or in a new slice of the timeline. Says whether the stacks still fit in memory.
    #[cold]
    #[inline(never)]
    fn note_depth(&mut self, stack_bytes: usize) -> bool {
        self.timeline.note(self.clock, self.activations.len() as u32 - 1);
        self.peak_stack_bytes = self.peak_stack_bytes.max(stack_bytes);
        stack_bytes + size_of_val(&self.activations[..]) < self.memory
    }
}

impl Observer for Recorder {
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
        self.timeline.is_uneventful(self.clock, self.activations.len() as u32 - 1)
            || self.note_depth(step.stack_bytes())
    }

    #[inline(always)]
    fn leave(&mut self, result: Shown) {
        let sample = self.current().sample;
        self.end();
        self.activations.pop();
        let height = self.activations.len();
        let Activation { path, sample: outer, arguments, .. } = *self.current();
        self.as_given.returned(height);
        self.as_evaluated.returned(height);
        if !self.timeline.is_uneventful(self.clock, 0) {
            self.timeline.note(self.clock, height as u32);
        }
        self.charge_to(path);
        if sample != HIDDEN && sample != outer {
            self.samples.returned(sample, result, &self.code);
        }
        if arguments.is_forcing() {
            self.see_forced(result);
        }
    }

    #[inline(always)]
    fn force(&mut self, slot: u32, value: Shown) {
        let is_forced = value.is_forced_thunk();
        if is_forced {
            self.reuses += 1;
        }
        if self.current().arguments.start_forcing(slot, value) && is_forced {
            self.see_forced(value);
        }
    }

    #[inline(always)]
    fn stamp(&mut self, function: u32, captures: &[Shown]) -> Option<Stamp> {
        let path = self.charged_path;
        let tally = &mut self.tallies[function as usize];
        // A header and the captures, as in a run that is not profiled. A shared thunk has room for its value.
        let words = 1 + if tally.is_shared { captures.len().max(1) } else { captures.len() };
        self.stacks.nodes[path as usize].allocated_bytes += 8 * words as u64;
        self.stamp_bytes += 8 * (1 + captures.len() + STAMP_WORDS - words) as u64;
        if tally.role == Role::Thunk {
            tally.thunks.made += 1;
            tally.maker = path;
        }
        let is_marked = matches!(tally.role, Role::Curried(_)) && self.is_costless(captures[0]);
        Some(Label { is_marked, ..self.label(captures) }.stamp())
    }

    #[inline(always)]
    fn construct(&mut self, fields: &[Shown]) -> Option<Stamp> {
        let node = &mut self.stacks.nodes[self.charged_path as usize];
        node.cells += 1;
        node.allocated_bytes += 8 * (1 + fields.len() as u64);
        self.stamp_bytes += 8 * STAMP_WORDS as u64;
        Some(self.label(fields).stamp())
    }

    fn big_number(&mut self, bytes: usize) {
        self.stacks.nodes[self.charged_path as usize].allocated_bytes += bytes as u64;
    }
}
