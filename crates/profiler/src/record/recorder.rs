//! The observer. It keeps a stack of activations beside the VM's, and a clock that ticks once for each unit of cost.

use super::repeats::{Repeats, Sighting, share};
use super::samples::{Calls, HIDDEN, Sample, TOP, Timeline};
use super::stacks::{ROOT, Stacks};
use super::{Role, Tally, weights};
use pcf_bytecode::Instruction;
use pcf_vm::code::Code;
use pcf_vm::{Glimpse, Observer, Step, Transfer};

/// Once the table of calls is full, a function whose calls miss it this often in a row is no longer looked up.
const MOST_MISSES: u32 = 100_000;
/// In a thunk's stamp, above the call path of the function that made it.
const FORCED: u64 = 1 << 32;
const NOTHING: u8 = u8::MAX;

#[derive(Clone, Copy)]
struct Activation {
    /// The shares of the closure and of the arguments seen so far.
    fingerprint: u64,
    function: u32,
    /// The call path that its work is charged to.
    node: u32,
    /// For a function, the position of its previous live activation. For a thunk, the length of its chain.
    link: u32,
    sample: Sample,
    /// The arguments not yet seen evaluated, one bit each.
    unseen: u8,
    /// The argument being forced.
    forcing: u8,
    recursive_calls: u8,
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

pub struct Recorder {
    pub tallies: Vec<Tally>,
    /// How often each instruction that has a cost ran.
    pub hits: Vec<u64>,
    pub stacks: Stacks,
    pub calls: Calls,
    pub timeline: Timeline,
    pub peak_stack_bytes: usize,
    pub clock: u64,
    /// How often a shared thunk was found already forced.
    pub reuses: u64,
    /// The call path being charged, and the clock when it began to be.
    charging: (u32, u64),
    /// Arguments of the coming call that were counted when a partial application took them.
    prepaid: u32,
    closures: u64,
    repeats: Repeats,
    /// Never empty: the first stands for the host, and the last is running.
    activations: Vec<Activation>,
    memory: usize,
}

impl Activation {
    #[inline(always)]
    fn new(function: u32, node: u32, sample: Sample, kind: Kind) -> Activation {
        Activation {
            fingerprint: 0,
            function,
            node,
            link: 0,
            sample,
            unseen: 0,
            forcing: NOTHING,
            recursive_calls: 0,
            kind,
        }
    }
}

impl Recorder {
    pub fn new(code: &Code, tallies: Vec<Tally>, memory: usize) -> Recorder {
        Recorder {
            tallies,
            hits: vec![0; code.positions()],

            stacks: Stacks::new(),
            calls: Calls::default(),
            timeline: Timeline::new(),
            peak_stack_bytes: 0,
            clock: 0,
            reuses: 0,
            charging: (ROOT, 0),
            prepaid: 0,
            closures: 0,
            repeats: Repeats::new(),
            activations: vec![Activation::new(code.routines.forward, ROOT, TOP, Kind::Other)],
            memory,
        }
    }

    #[inline(always)]
    fn current(&mut self) -> &mut Activation {
        self.activations.last_mut().expect("the host's activation stays")
    }

    /// From now on, cost goes to this call path.
    #[inline(always)]
    pub fn charge_to(&mut self, node: u32) {
        if node != self.charging.0 {
            let (earlier, since) = std::mem::replace(&mut self.charging, (node, self.clock));
            self.stacks.nodes[earlier as usize].own += self.clock - since;
        }
    }

    /// Ends the running activation, and gives its sample.
    #[inline(always)]
    fn end(&mut self) -> Sample {
        let Activation { function, link, unseen, sample, kind, .. } = *self.current();
        self.activations.pop();
        if let Kind::Function | Kind::Item = kind {
            let tally = &mut self.tallies[function as usize];
            tally.live -= 1;
            tally.innermost = link;
            tally.is_unsure |= unseen != 0;
        }
        sample
    }

    /// Fills in a new activation of something that has a row.
    #[inline(always)]
    fn begin(&mut self, new: &mut Activation, is_tail: bool, step: Step) {
        let function = new.function;
        let edge = self.stacks.follow(new.node, new.function);
        let tally = &mut self.tallies[function as usize];
        tally.live += 1;
        tally.tail_calls += u64::from(is_tail);
        tally.deepest = tally.deepest.max(tally.live);
        new.node = edge.node;
        new.link = std::mem::replace(&mut tally.innermost, self.activations.len() as u32);
        if tally.is_shape_unknown && edge.recurses {
            let fanout = self.activations.get_mut(new.link as usize).filter(|_| tally.live > 1).map_or(0, |outer| {
                outer.recursive_calls = outer.recursive_calls.saturating_add(1);
                outer.recursive_calls
            });
            tally.fanout = tally.fanout.max(Some(fanout));
        }
        let arity = tally.arity;
        if arity > 0 && tally.misses < MOST_MISSES {
            // A function without captures has only one closure, which a direct call does not even pass.
            let stamp = if tally.has_captures
                && let Glimpse::Closure { stamp, .. } = step.glimpse(arity)
            {
                stamp
            } else {
                0
            };
            new.fingerprint = share(arity, Glimpse::Closure { function, stamp }).unwrap_or(0);
            for argument in 0..arity {
                match share(argument, step.glimpse(argument)) {
                    Some(share) => new.fingerprint = new.fingerprint.wrapping_add(share),
                    None => new.unseen |= 1 << argument,
                }
            }
            if new.unseen == 0 {
                self.look_up(function, new.fingerprint);
            }
        }
        if new.sample != HIDDEN && arity > 0 {
            new.sample = self.sample(new.sample, function, is_tail, step);
        }
    }

    /// The same for what is neither a function nor a thunk. Also gives the parameters that it binds.
    #[inline(never)]
    fn begin_other(&mut self, mut new: Activation, is_tail: bool, step: Step) -> (Activation, u32) {
        let tally = &self.tallies[new.function as usize];
        match tally.role {
            Role::Partial => return (new, tally.arity),
            Role::Parameters => return (new, self.settle(new.function)),
            // The function will bind all its parameters, but these were counted when they were given.
            Role::Curried(held) => self.prepaid += held,
            Role::Item => {
                new.kind = Kind::Item;
                self.begin(&mut new, is_tail, step);
            }
            _ => {}
        }
        (new, 0)
    }

    /// The parameters that a function has still to pay for.
    #[inline(always)]
    fn settle(&mut self, function: u32) -> u32 {
        let tally = &mut self.tallies[function as usize];
        let prepaid = std::mem::take(&mut self.prepaid);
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

    #[inline(always)]
    fn look_up(&mut self, function: u32, fingerprint: u64) {
        let tally = &mut self.tallies[function as usize];
        match self.repeats.see(fingerprint) {
            Sighting::First => {}
            Sighting::Repeat => (tally.repeats, tally.misses) = (tally.repeats + 1, 0),
            Sighting::Unknown => (tally.is_unsure, tally.misses) = (true, tally.misses + 1),
        }
    }

    #[cold]
    fn sample(&mut self, parent: Sample, function: u32, is_tail: bool, step: Step) -> Sample {
        let show = |slot| {
            Some(step.glimpse(slot))
                .filter(|seen| !matches!(seen, Glimpse::Thunk { .. }))
                .map_or("_".to_owned(), |seen| seen.show(step.code()))
        };
        let function = &step.code().module.functions[function as usize];
        self.calls.add(parent, &function.name, (0..function.arity()).map(show), is_tail)
    }

    /// The running function's own code has evaluated one of its arguments, which is in `slot`.
    fn see_forced(&mut self, slot: u32, step: Step) {
        let value = step.glimpse(slot);
        let current = self.current();
        let argument = std::mem::replace(&mut current.forcing, NOTHING);
        let Some(share) = share(argument.into(), value) else { return };
        current.fingerprint = current.fingerprint.wrapping_add(share);
        current.unseen &= !(1 << argument);
        let Activation { function, fingerprint, unseen, sample, .. } = *current;
        if unseen == 0 {
            self.look_up(function, fingerprint);
        }
        if let Some(call) = self.calls.calls.get_mut(usize::from(sample)) {
            call.arguments[usize::from(argument)] = value.show(step.code());
        }
    }
}

impl Observer for Recorder {
    #[inline(always)]
    fn instruction(&mut self, opcode: u8, step: Step) -> bool {
        // Known when each handler is compiled, so one without a cost has nothing here.
        let cost = Instruction::TABLE.get(usize::from(opcode)).map_or(0, |entry| weights(entry.0).total());
        if cost > 0 {
            self.hits[step.position()] += 1;
            self.clock += cost;
        }
        true
    }

    #[inline(always)]
    fn enter(&mut self, function: u32, how: Transfer, step: Step) -> bool {
        let caller = *self.current();
        let function = if how == Transfer::Loop { caller.function } else { function };
        if how != Transfer::Call {
            self.end();
        }
        // What a thunk or a top-level term does last is no function's tail call.
        let is_tail = how != Transfer::Call && matches!(caller.kind, Kind::Function | Kind::InTailCall);
        let mut new =
            Activation::new(function, caller.node, caller.sample, if is_tail { Kind::InTailCall } else { Kind::Other });
        let tally = &mut self.tallies[function as usize];
        tally.entries += 1;
        let mut beta = tally.arity;
        if tally.role == Role::Function {
            if self.prepaid > 0 {
                beta = self.settle(function);
            }
            new.kind = Kind::Function;
            self.begin(&mut new, is_tail, step);
        } else if tally.role == Role::Thunk {
            let stamp = step.stamp(0);
            step.restamp(0, stamp | FORCED);
            tally.thunks.forced += u64::from(stamp & FORCED == 0);
            let chain = if caller.kind == Kind::Thunk { caller.link + u32::from(how == Transfer::Call) } else { 1 };
            new.kind = Kind::Thunk;
            new.node = stamp as u32;
            new.link = chain;
            tally.deepest = tally.deepest.max(chain);
        } else {
            (new, beta) = self.begin_other(new, is_tail, step);
        }
        self.charge_to(new.node);
        self.clock += u64::from(beta);
        self.activations.push(new);
        self.timeline.is_uneventful(self.clock, self.activations.len() as u32 - 1) || self.note_depth(step.stack_bytes)
    }

    #[inline(always)]
    fn leave(&mut self, slot: u32, step: Step) {
        let sample = self.end();
        if !self.timeline.is_uneventful(self.clock, 0) {
            self.timeline.note(self.clock, self.activations.len() as u32);
        }
        let Activation { node, sample: outer, forcing, .. } = *self.current();
        self.charge_to(node);
        if sample != HIDDEN && sample != outer {
            self.calls.returned(sample, step.glimpse(slot), step.code());
        }
        if forcing != NOTHING {
            self.see_forced(slot, step);
        }
    }

    #[inline(always)]
    fn force(&mut self, slot: u32, step: Step) {
        let is_forced = step.is_forced_thunk(slot);
        let current = self.current();
        let is_awaited = slot < 8 && current.unseen & (1 << slot) != 0;
        if is_awaited {
            current.forcing = slot as u8;
        }
        self.reuses += u64::from(is_forced);
        if is_awaited && is_forced {
            self.see_forced(slot, step);
        }
    }

    #[inline(always)]
    fn stamp(&mut self, function: u32, bytes: u32) -> Option<u64> {
        let node = self.charging.0;
        let tally = &mut self.tallies[function as usize];
        self.stacks.nodes[node as usize].allocated_bytes += u64::from(bytes);
        if tally.role == Role::Thunk {
            tally.thunks.made += 1;
            tally.maker = node;
            return Some(node.into());
        }
        self.closures += 1;
        Some(self.closures)
    }

    fn big_number(&mut self, bytes: usize) {
        self.stacks.nodes[self.charging.0 as usize].allocated_bytes += bytes as u64;
    }
}
