//! The observer. It keeps a stack of activations beside the VM's, and a clock that ticks once for each unit of cost.

use super::repeats::{Repeats, Sighting, share};
use super::samples::{Calls, HIDDEN, Sample, TOP, Timeline};
use super::stacks::{ROOT, Stacks};
use super::{Role, Tally, weights};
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
    is_thunk: bool,
    /// Whether a call in its place would be a function's tail call, and not a thunk's or a top-level term's.
    replaces_function: bool,
}

pub struct Recorder {
    pub tallies: Vec<Tally>,
    /// For each instruction: how often it ran, and its cost.
    pub hits: Vec<(u64, u64)>,
    pub last_position: usize,
    pub stacks: Stacks,
    pub calls: Calls,
    pub timeline: Timeline,
    pub peak_stack_bytes: usize,
    pub clock: u64,
    /// The clock when cost was last charged.
    charged: u64,
    /// Arguments of the coming call that were counted when a partial application took them.
    prepaid: u32,
    closures: u64,
    repeats: Repeats,
    current: Activation,
    callers: Vec<Activation>,
    memory: usize,
}

impl Recorder {
    pub fn new(code: &Code, tallies: Vec<Tally>, memory: usize) -> Recorder {
        let mut hits = vec![(0, 0); code.positions()];
        for (function, id) in code.module.functions.iter().zip(0..) {
            function
                .code
                .iter()
                .enumerate()
                .for_each(|(pc, instruction)| hits[code.position(id, pc)].1 = weights(*instruction).total());
        }
        let function = code.routines.forward;
        let current = Activation {
            fingerprint: 0,
            function,
            node: ROOT,
            link: 0,
            sample: TOP,
            unseen: 0,
            forcing: NOTHING,
            recursive_calls: 0,
            is_thunk: false,
            replaces_function: false,
        };
        Recorder {
            tallies,
            hits,
            last_position: 0,
            stacks: Stacks::new(),
            calls: Calls::default(),
            timeline: Timeline::new(),
            peak_stack_bytes: 0,
            clock: 0,
            charged: 0,
            prepaid: 0,
            closures: 0,
            repeats: Repeats::new(),
            current,
            callers: Vec::new(),
            memory,
        }
    }

    /// Charges the cost since the last charge to the running activation.
    #[inline(always)]
    pub fn charge(&mut self) {
        let own = &mut self.stacks.nodes[self.current.node as usize].own;
        *own = own.wrapping_add(self.clock.wrapping_sub(std::mem::replace(&mut self.charged, self.clock)));
    }

    /// The running activation is over.
    #[inline(always)]
    fn end(&mut self) {
        let tally = &mut self.tallies[self.current.function as usize];
        if let Role::Function | Role::Item = tally.role {
            (tally.live, tally.innermost) = (tally.live - 1, self.current.link);
            tally.is_unsure |= self.current.unseen != 0;
        }
    }

    /// Starts an activation of something that has a row.
    #[inline(always)]
    fn begin(&mut self, function: u32, is_tail: bool, step: Step) {
        let edge = self.stacks.follow(self.current.node, function);
        let tally = &mut self.tallies[function as usize];
        (tally.live, tally.tail_calls) = (tally.live + 1, tally.tail_calls + u64::from(is_tail));
        tally.deepest = tally.deepest.max(tally.live);
        (self.current.node, self.current.link) =
            (edge.node, std::mem::replace(&mut tally.innermost, self.callers.len() as u32));
        if edge.recurses && tally.is_shape_unknown {
            let outer = self.callers.get_mut(self.current.link as usize).filter(|_| tally.live > 1);
            let fanout = outer.map_or(0, |outer| {
                outer.recursive_calls = outer.recursive_calls.saturating_add(1);
                outer.recursive_calls
            });
            tally.fanout = tally.fanout.max(Some(fanout));
        }
        let (arity, is_tracked) = (tally.arity, tally.misses < MOST_MISSES);
        if arity > 0 && is_tracked {
            // A direct call passes no closure: the function has only one.
            let stamp = if let Glimpse::Closure { stamp, .. } = step.glimpse(arity) { stamp } else { 0 };
            self.current.fingerprint = share(arity, Glimpse::Closure { function, stamp }).unwrap_or(0);
            self.current.unseen = u8::MAX >> (8 - arity);
            (0..arity).for_each(|argument| self.see(argument, step.glimpse(argument)));
        }
        if self.current.sample != HIDDEN && arity > 0 {
            self.sample(function, is_tail, step);
        }
    }

    #[cold]
    fn sample(&mut self, function: u32, is_tail: bool, step: Step) {
        let show = |slot| {
            Some(step.glimpse(slot))
                .filter(|seen| !matches!(seen, Glimpse::Thunk { .. }))
                .map_or("_".to_owned(), |seen| seen.show(step.code))
        };
        let function = &step.code.module.functions[function as usize];
        self.current.sample =
            self.calls.add(self.current.sample, &function.name, (0..function.arity()).map(show), is_tail);
    }

    /// Takes in an argument of the running call, if it is evaluated, and looks the call up once all are.
    #[inline(always)]
    fn see(&mut self, argument: u32, value: Glimpse) {
        let Some(share) = share(argument, value) else { return };
        self.current.fingerprint = self.current.fingerprint.wrapping_add(share);
        self.current.unseen &= !(1 << argument);
        if self.current.unseen == 0 {
            let tally = &mut self.tallies[self.current.function as usize];
            match self.repeats.see(self.current.fingerprint) {
                Sighting::First => {}
                Sighting::Repeat => (tally.repeats, tally.misses) = (tally.repeats + 1, 0),
                Sighting::Unknown => (tally.is_unsure, tally.misses) = (true, tally.misses + 1),
            }
        }
    }

    /// The function's own code has evaluated one of its arguments.
    #[inline(always)]
    fn see_forced(&mut self, value: Glimpse, code: &Code) {
        let argument = std::mem::replace(&mut self.current.forcing, NOTHING);
        self.see(argument.into(), value);
        if let Some(call) = self.calls.calls.get_mut(usize::from(self.current.sample)) {
            call.arguments[usize::from(argument)] = value.show(code);
        }
    }

    #[inline(always)]
    fn run_thunk(&mut self, function: u32, chain: u32, step: Step) {
        let Glimpse::Thunk { stamp, .. } = step.glimpse(0) else { return };
        let tally = &mut self.tallies[function as usize];
        if stamp & FORCED == 0 {
            tally.thunks.forced += 1;
            step.restamp(0, stamp | FORCED);
        } else {
            tally.thunks.forced_again += 1;
        }
        tally.deepest = tally.deepest.max(chain);
        (self.current.node, self.current.link, self.current.is_thunk) = (stamp as u32, chain, true);
    }
}

impl Observer for Recorder {
    #[inline(always)]
    fn instruction(&mut self, step: Step) -> bool {
        let (hits, cost) = &mut self.hits[step.position];
        (*hits, self.clock, self.last_position) = (*hits + 1, self.clock + *cost, step.position);
        true
    }

    #[inline(always)]
    fn enter(&mut self, function: u32, how: Transfer, step: Step) -> bool {
        self.charge();
        let (function, from) = (if how == Transfer::Loop { self.current.function } else { function }, self.current);
        if how == Transfer::Call {
            self.callers.push(from);
            self.peak_stack_bytes = self.peak_stack_bytes.max(step.stack_bytes);
        } else {
            self.end();
        }
        self.current = Activation {
            function,
            unseen: 0,
            forcing: NOTHING,
            recursive_calls: 0,
            is_thunk: false,
            replaces_function: false,
            ..from
        };
        let is_tail = how != Transfer::Call && from.replaces_function;
        let tally = &mut self.tallies[function as usize];
        tally.entries += 1;
        let beta = match tally.role {
            Role::Function | Role::Parameters => tally.arity - std::mem::take(&mut self.prepaid),
            Role::Partial => tally.arity,
            Role::Curried(held) => {
                self.prepaid += held;
                0
            }
            Role::Item | Role::Thunk | Role::Free => 0,
        };
        (tally.beta, self.clock) = (tally.beta + u64::from(beta), self.clock + u64::from(beta));
        match tally.role {
            Role::Function | Role::Item => {
                self.current.replaces_function = tally.role == Role::Function;
                self.begin(function, is_tail, step);
            }
            Role::Thunk => self.run_thunk(
                function,
                if from.is_thunk { from.link + u32::from(how == Transfer::Call) } else { 1 },
                step,
            ),
            // The run-time system's calls are as much tail calls as the call that reached it.
            _ => self.current.replaces_function = is_tail,
        }
        self.timeline.note(self.clock, self.callers.len() as u32);
        step.stack_bytes + size_of::<Activation>() * self.callers.len() < self.memory
    }

    #[inline(always)]
    fn leave(&mut self, slot: u32, step: Step) {
        self.charge();
        self.end();
        self.timeline.note(self.clock, self.callers.len() as u32);
        let Some(caller) = self.callers.pop() else { return };
        let sample = std::mem::replace(&mut self.current, caller).sample;
        if sample != caller.sample && sample != HIDDEN {
            self.calls.returned(sample, step.glimpse(slot).show(step.code));
        }
        if caller.forcing != NOTHING {
            self.see_forced(step.glimpse(slot), step.code);
        }
    }

    #[inline(always)]
    fn force(&mut self, slot: u32, step: Step) {
        let is_forced = step.is_forced_thunk(slot);
        self.tallies[self.current.function as usize].reuses += u64::from(is_forced);
        if slot < 8 && self.current.unseen & (1 << slot) != 0 {
            self.current.forcing = slot as u8;
            if is_forced && !matches!(step.glimpse(slot), Glimpse::Running) {
                self.see_forced(step.glimpse(slot), step.code);
            }
        }
    }

    #[inline(always)]
    fn stamp(&mut self, function: u32, bytes: u32) -> Option<u64> {
        self.stacks.nodes[self.current.node as usize].allocated_bytes += u64::from(bytes);
        let tally = &mut self.tallies[function as usize];
        if tally.role == Role::Thunk {
            (tally.thunks.made, tally.maker) = (tally.thunks.made + 1, self.current.node);
            return Some(self.current.node.into());
        }
        self.closures += 1;
        Some(self.closures)
    }

    fn big_number(&mut self, bytes: usize) {
        self.stacks.nodes[self.current.node as usize].allocated_bytes += bytes as u64;
    }
}
