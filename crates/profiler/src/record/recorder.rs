//! The observer. It keeps a stack of activations beside the VM's, and a clock that ticks once for each unit of cost.

mod arguments;

use super::identity::{self, Label, mix};
use super::repeats::{Repeats, Watch};
use super::samples::{Calls, HIDDEN, Sample, TOP, Timeline};
use super::stacks::{ROOT, Stacks};
use super::tally::{Role, Tally, weights};
use crate::findings::DEEP;
use crate::recursion::{Call, CallId, Callee, HOST};
use arguments::Arguments;
use pcf_bytecode::Instruction;
use pcf_vm::code::Code;
use pcf_vm::value::{STAMP_WORDS, Stamp};
use pcf_vm::{Glimpse, Observer, Step, Transfer};

/// The call tree has the first calls of each function, so that one busy function leaves room for the others.
const MOST_CALLS_OF_ONE: u32 = 1 << 16;
const MOST_CALLS: usize = 1 << 20;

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
    /// For a function, the position of its previous live activation. For a thunk, the length of its chain.
    link: u32,
    sample: Sample,
    kind: Kind,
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
    pub call_tree: Vec<Call>,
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
    /// The last instruction that called or forced, and whether it names what it calls.
    site: u32,
    is_named: bool,
    /// The partial application through which the coming call is made.
    through: Option<Callee>,
    frames: u32,
    /// Hashes for the values that equal no other.
    unique: u64,
    repeats: Repeats,
    /// Calls that have yet to be compared with the earlier ones, each with its function.
    to_look_up: Vec<(u32, u64)>,
    /// For a call that never ends. One compares arguments as they are given, and the other once they are evaluated.
    as_given: Watch,
    as_evaluated: Watch,
    /// Never empty: the first stands for the host, and the last is running.
    activations: Vec<Activation>,
    memory: usize,
}

impl Recorder {
    pub fn new(code: &Code, memory: usize) -> Recorder {
        let host = Activation {
            arguments: Arguments::NONE,
            function: code.routines.forward,
            path: ROOT,
            owner: HOST,
            frame: 0,
            opened_at: 0,
            link: 0,
            sample: TOP,
            kind: Kind::Other,
        };
        Recorder {
            tallies: Tally::for_each_function(code),
            hits: vec![0; code.positions()],
            partly_applied: vec![0; code.positions()],
            stacks: Stacks::new(),
            samples: Calls::default(),
            call_tree: vec![Call {
                function: host.function,
                caller: HOST,
                callee: Callee::named(0),
                origin: HOST,
                frame: 0,
            }],
            timeline: Timeline::new(),
            peak_stack_bytes: 0,
            stamp_bytes: 0,
            clock: 0,
            reuses: 0,
            endless: None,
            charged_path: ROOT,
            charged_since: 0,
            prepaid: 0,
            site: 0,
            is_named: false,
            through: None,
            frames: 0,
            unique: 0,
            repeats: Repeats::new(),
            to_look_up: Vec::new(),
            as_given: Watch::default(),
            as_evaluated: Watch::default(),
            activations: vec![host],
            memory,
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

    #[inline(always)]
    fn hash_of(&mut self, slot: u32, step: Step) -> u64 {
        identity::of_value(step.glimpse(slot)).unwrap_or_else(|| {
            self.unique += 1;
            mix(!self.unique)
        })
    }

    /// Ends the running activation, and gives its sample.
    #[inline(always)]
    fn end(&mut self) -> Sample {
        let Activation { function, link, arguments, sample, kind, .. } = *self.current();
        self.activations.pop();
        if let Kind::Function | Kind::Item = kind {
            let tally = &mut self.tallies[function as usize];
            tally.live -= 1;
            tally.innermost = link;
            self.end_arguments(function, arguments);
        }
        sample
    }

    /// Fills in a new activation of something that has a row.
    #[inline(always)]
    fn begin_row(&mut self, new: &mut Activation) {
        new.path = self.stacks.follow(new.path, new.function);
        let tally = &mut self.tallies[new.function as usize];
        new.link = tally.innermost;
        tally.innermost = self.activations.len() as u32;
        tally.live += 1;
        if tally.live > tally.deepest {
            tally.deepest = tally.live;
            if tally.live == DEEP {
                tally.waits_at = Some(self.activations.get(new.link as usize + 1).unwrap_or(new).opened_at);
            }
        }
    }

    /// Gives the parameters that it binds.
    #[inline(always)]
    fn begin_function(&mut self, new: &mut Activation, step: Step) -> u32 {
        let is_tail = new.kind == Kind::InTailCall;
        new.kind = Kind::Function;
        self.begin_row(new);
        let tally = &mut self.tallies[new.function as usize];
        if is_tail {
            tally.tail_calls += 1;
        }
        // A function without captures has only one closure, which a direct call does not even pass.
        let label = Label::of(if tally.has_captures { step.stamp(tally.arity) } else { Stamp::default() });
        let closure = identity::of_closure(new.function, label.captures);
        if tally.recorded < MOST_CALLS_OF_ONE && self.call_tree.len() < MOST_CALLS {
            self.record_call(new, closure, step);
        } else if !self.is_named {
            // What a closure that is not in the tree goes on to call is no work of its caller's.
            self.through = None;
            new.owner = label.maker;
        }
        self.begin_arguments(new, closure, step);
        if new.sample != HIDDEN {
            new.sample = self.samples.add(new.sample, new.function, is_tail, step);
        }
        self.settle(new.function)
    }

    fn record_call(&mut self, new: &mut Activation, closure: u64, step: Step) {
        let tally = &mut self.tallies[new.function as usize];
        tally.recorded += 1;
        let origin = Label::of(step.stamp(tally.arity)).maker;
        let callee = match self.through.take() {
            Some(partial_application) => partial_application,
            None if self.is_named => Callee::named(closure),
            None => Callee { closure, maker: Some(origin) },
        };
        self.call_tree.push(Call { function: new.function, caller: new.owner, callee, origin, frame: new.frame });
        new.owner = self.call_tree.len() as CallId - 1;
    }

    #[inline(always)]
    fn begin_thunk(&mut self, new: &mut Activation, caller: &Activation, how: Transfer, step: Step) {
        let label = Label::of(step.stamp(0));
        let tally = &mut self.tallies[new.function as usize];
        if !label.is_marked {
            step.restamp(0, Label { is_marked: true, ..label }.stamp());
            tally.thunks.forced += 1;
        }
        if !tally.is_shared {
            // By name, an argument is evaluated again inside its call, and may end with a call just like that one.
            self.as_evaluated.pause(self.activations.len() + 1);
        }
        let chain = match (caller.kind, how) {
            (Kind::Thunk, Transfer::Call) => caller.link + 1,
            (Kind::Thunk, _) => caller.link,
            _ => 1,
        };
        tally.deepest = tally.deepest.max(chain);
        *new = Activation { kind: Kind::Thunk, path: label.path, owner: label.maker, link: chain, ..*new };
    }

    /// For what is neither a function nor a thunk. Gives the parameters that it binds.
    #[inline(never)]
    fn begin_other(&mut self, new: &mut Activation, site: u32, step: Step) -> u32 {
        let Tally { role, arity, .. } = self.tallies[new.function as usize];
        match role {
            Role::Costless => self.prepaid = 0,
            Role::Partial if self.is_costless(step.glimpse(arity)) => {}
            Role::Partial => {
                let beta = self.settle(new.function);
                self.partly_applied[site as usize] += u64::from(beta);
                return beta;
            }
            Role::Parameters => {
                self.through = None;
                return self.settle(new.function);
            }
            Role::Curried(held) => {
                // The function will bind all its parameters, but these were counted when they were given.
                self.prepaid += held;
                let label = Label::of(step.stamp(arity));
                let closure = identity::of_closure(new.function, label.captures);
                self.through.get_or_insert(Callee { closure, maker: Some(label.maker) });
            }
            Role::Item => {
                new.kind = Kind::Item;
                new.owner = HOST;
                self.begin_row(new);
            }
            Role::Function | Role::Thunk | Role::Free => {}
        }
        0
    }

    fn is_costless(&self, callee: Glimpse) -> bool {
        let Glimpse::Closure { function, stamp } = callee else { return false };
        self.tallies[function as usize].role == Role::Costless || Label::of(stamp).is_marked
    }

    #[inline(always)]
    fn label(&mut self, slots: &[u32], step: Step) -> Label {
        let mut captures = 0;
        for slot in slots {
            captures = mix(captures ^ self.hash_of(*slot, step));
        }
        Label { captures, maker: self.current().owner, path: self.charged_path, is_marked: false }
    }

    /// The parameters that a function has still to pay for.
    #[inline(always)]
    fn settle(&mut self, function: u32) -> u32 {
        let tally = &mut self.tallies[function as usize];
        let prepaid = std::mem::take(&mut self.prepaid).min(tally.arity);
        tally.prepaid += u64::from(prepaid);
        tally.arity - prepaid
    }

    /// At a new greatest depth, or in a new slice of the timeline. Says whether the stacks still fit in memory.
    #[cold]
    fn note_depth(&mut self, stack_bytes: usize) -> bool {
        self.timeline.note(self.clock, self.activations.len() as u32 - 1);
        self.peak_stack_bytes = self.peak_stack_bytes.max(stack_bytes);
        stack_bytes + size_of_val(&self.activations[..]) < self.memory
    }
}

impl Observer for Recorder {
    /// The opcode is known when each handler is compiled, so most have nothing here.
    #[inline(always)]
    fn instruction(&mut self, opcode: u8, step: Step) -> bool {
        use Instruction::*;
        let Some(&(instruction, ..)) = Instruction::TABLE.get(usize::from(opcode)) else { return true };
        let cost = weights(instruction).total();
        if cost > 0 {
            self.hits[step.position()] += 1;
            self.clock += cost;
        }
        let is_named = matches!(instruction, Call { .. } | TailCall { .. } | Loop { .. });
        if is_named || matches!(instruction, Apply { .. } | TailApply { .. } | Force { .. } | TailForce { .. }) {
            self.site = step.position() as u32;
            self.is_named = is_named;
        }
        true
    }

    #[inline(always)]
    fn enter(&mut self, function: u32, how: Transfer, step: Step) -> bool {
        let caller = *self.current();
        let function = if how == Transfer::Loop { caller.function } else { function };
        let is_routine = matches!(caller.kind, Kind::InTailCall | Kind::Other);
        let site = if is_routine { caller.opened_at } else { self.site };
        let mut new = Activation { arguments: Arguments::NONE, function, link: 0, kind: Kind::Other, ..caller };
        let tally = &mut self.tallies[function as usize];
        tally.entries += 1;
        let role = tally.role;
        if how == Transfer::Call {
            self.frames = self.frames.wrapping_add(1);
            new.frame = self.frames;
            new.opened_at = site;
            // The host goes under a λ by applying it to variables, which is no β-step.
            if self.activations.len() == 1 && role != Role::Free {
                self.prepaid = tally.arity;
            }
        } else {
            self.end();
            // What a thunk or a top-level term does last is no function's tail call.
            if matches!(caller.kind, Kind::Function | Kind::InTailCall) {
                new.kind = Kind::InTailCall;
            }
        }
        let mut beta = 0;
        match role {
            Role::Function => beta = self.begin_function(&mut new, step),
            Role::Thunk => self.begin_thunk(&mut new, &caller, how, step),
            _ => beta = self.begin_other(&mut new, site, step),
        }
        self.charge_to(new.path);
        self.clock += u64::from(beta);
        self.activations.push(new);
        self.timeline.is_uneventful(self.clock, self.activations.len() as u32 - 1) || self.note_depth(step.stack_bytes)
    }

    #[inline(always)]
    fn leave(&mut self, slot: u32, step: Step) {
        let sample = self.end();
        self.as_given.returned(self.activations.len());
        self.as_evaluated.returned(self.activations.len());
        if !self.timeline.is_uneventful(self.clock, 0) {
            self.timeline.note(self.clock, self.activations.len() as u32);
        }
        let Activation { path, sample: outer, arguments, .. } = *self.current();
        self.charge_to(path);
        if sample != HIDDEN && sample != outer {
            self.samples.returned(sample, step.glimpse(slot), step.code());
        }
        if arguments.is_forcing() {
            self.see_forced(slot, step);
        }
    }

    #[inline(always)]
    fn force(&mut self, slot: u32, step: Step) {
        let is_forced = step.is_forced_thunk(slot);
        if is_forced {
            self.reuses += 1;
        }
        if self.current().arguments.start_forcing(slot, step) && is_forced {
            self.see_forced(slot, step);
        }
    }

    #[inline(always)]
    fn stamp(&mut self, function: u32, slots: &[u32], step: Step) -> Option<Stamp> {
        let path = self.charged_path;
        let tally = &mut self.tallies[function as usize];
        // A header and the captures, as in a run that is not profiled. A shared thunk has room for its value.
        let words = 1 + if tally.is_shared { slots.len().max(1) } else { slots.len() };
        self.stacks.nodes[path as usize].allocated_bytes += 8 * words as u64;
        self.stamp_bytes += 8 * (1 + slots.len() + STAMP_WORDS - words) as u64;
        if tally.role == Role::Thunk {
            tally.thunks.made += 1;
            tally.maker = path;
        }
        let is_marked = matches!(tally.role, Role::Curried(_)) && self.is_costless(step.glimpse(slots[0]));
        Some(Label { is_marked, ..self.label(slots, step) }.stamp())
    }

    #[inline(always)]
    fn construct(&mut self, _: u32, fields: &[u32], step: Step) -> Option<Stamp> {
        let node = &mut self.stacks.nodes[self.charged_path as usize];
        node.cells += 1;
        node.allocated_bytes += 8 * (1 + fields.len() as u64);
        self.stamp_bytes += 8 * STAMP_WORDS as u64;
        Some(self.label(fields, step).stamp())
    }

    fn big_number(&mut self, bytes: usize) {
        self.stacks.nodes[self.charged_path as usize].allocated_bytes += bytes as u64;
    }
}
