//! Watching a run. The interpreter is compiled once for each observer, so `()` costs nothing.

use crate::Machine;
use crate::code::Code;
use crate::info::{Shape, Stuck};
use crate::interpreter::slow::Paused;
use crate::value::{MARKER_TAG, SMALL_SHIFT, Stamp, Value, View};
use pcf_bytecode::TRACKED_SLOTS;
use pcf_syntax::{Name, Natural};

/// How a function or a thunk was entered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transfer {
    Call,
    /// In place of the function that was running.
    Tail,
    /// The running function starts over.
    Loop,
}

/// The start of a function or a thunk.
#[derive(Clone, Copy)]
pub struct Entry {
    /// For a loop it is not known.
    pub function: u32,
    pub how: Transfer,
    /// The position of the instruction that led here, and whether that names the function.
    pub site: u32,
    pub is_named: bool,
}

pub trait Observer {
    /// Whether it wants any event. Threaded code reports none.
    const WATCHES: bool = true;

    /// Before each instruction. `false` stops the run.
    #[inline(always)]
    fn instruction(&mut self, _opcode: u8, _step: Step) -> bool {
        true
    }

    /// Once a function's frame is set up. `false` stops the run.
    #[inline(always)]
    fn enter(&mut self, _entry: Entry, _step: Step) -> bool {
        true
    }

    /// The running function returns what is in `slot`.
    #[inline(always)]
    fn leave(&mut self, _slot: u32, _step: Step) {}

    /// What is in `slot` is about to be forced.
    #[inline(always)]
    fn force(&mut self, _slot: u32, _step: Step) {}

    /// The stamp for a new closure or thunk, which holds what is in these slots.
    #[inline(always)]
    fn stamp(&mut self, _function: u32, _captures: &[u32], _step: Step) -> Option<Stamp> {
        None
    }

    /// The stamp for a new cell, which holds what is in these slots. `info` is the number of its constructor's.
    #[inline(always)]
    fn construct(&mut self, _info: u32, _fields: &[u32], _step: Step) -> Option<Stamp> {
        None
    }

    /// Arithmetic has made a big natural of this size.
    #[inline(always)]
    fn big_number(&mut self, _bytes: usize) {}
}

impl Observer for () {
    const WATCHES: bool = false;
}

/// A look at the machine between two instructions.
#[derive(Clone, Copy)]
pub struct Step<'m> {
    pub(crate) machine: &'m Machine,
    pub(crate) paused: Paused,
}

/// A value as it can be seen without forcing it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Glimpse<'m> {
    Small(u64),
    Big(&'m Natural),
    Bool(bool),

    Closure {
        function: u32,
        stamp: Stamp,
    },
    Thunk {
        function: u32,
        stamp: Stamp,
    },
    /// With the number of its constructor's info.
    Data {
        info: u32,
        stamp: Stamp,
    },
    /// A thunk that is being evaluated.
    Running,
    Free(&'m Name),
    /// A free variable with its arguments.
    Applied {
        stamp: Stamp,
    },
    Stuck,
}

impl<'m> Step<'m> {
    #[inline(always)]
    pub fn code(&self) -> &'m Code {
        &self.machine.code
    }

    pub fn stack_bytes(&self) -> usize {
        self.paused.stack_bytes(self.machine)
    }

    /// The frames below this one.
    pub fn depth(&self) -> usize {
        self.paused.depth(self.machine)
    }

    /// Whether a slot below the height may still be read.
    pub fn is_live(&self, slot: u32) -> bool {
        slot >= TRACKED_SLOTS || self.code().frames[self.position()].live.contains(slot)
    }

    /// What is in a slot below the height, or what an evaluated thunk there came to.
    #[inline(always)]
    pub fn glimpse(&self, slot: u32) -> Glimpse<'m> {
        self.look_at(self.slot(slot))
    }

    /// The same as a function, for looking at several slots.
    #[inline(always)]
    pub fn glimpser(self) -> impl Fn(u32) -> Glimpse<'m> {
        let frame = self.slots();
        #[inline(always)]
        move |slot| self.look_at(frame[slot as usize])
    }

    #[inline(always)]
    fn slot(&self, slot: u32) -> Value {
        self.slots()[slot as usize]
    }

    #[inline(always)]
    fn look_at(&self, value: Value) -> Glimpse<'m> {
        let value = if value.is_thunk() { value.resolved(self.code()) } else { value };
        if value.is_small() {
            return Glimpse::Small(value.bits() >> SMALL_SHIFT);
        }
        if value.has_tag(MARKER_TAG) {
            return Glimpse::Running;
        }
        let Some(info) = value.object_info() else { return Glimpse::Bool(value == Value::TRUE) };
        match info.shape {
            Shape::Function => Glimpse::Closure { function: info.id, stamp: value.stamp() },
            Shape::Data => Glimpse::Data { info: info.id, stamp: value.stamp() },

            Shape::Thunk | Shape::SharedThunk => Glimpse::Thunk { function: info.id, stamp: value.stamp() },
            Shape::Running => Glimpse::Running,
            Shape::Big if let View::Big(n) = value.view() => Glimpse::Big(n),
            Shape::Stuck(Stuck::Free) => Glimpse::Free(self.code().free_name(value)),
            Shape::Stuck(Stuck::Application) => Glimpse::Applied { stamp: value.stamp() },
            Shape::Stuck(_) => Glimpse::Stuck,
            Shape::Evaluated | Shape::Big => unreachable!("these have been looked through"),
        }
    }

    /// The stamp of the closure or thunk in a slot below the height.
    #[inline(always)]
    pub fn stamp(&self, slot: u32) -> Stamp {
        self.slot(slot).stamp()
    }

    /// Changes the stamp of the closure or thunk in a slot below the height.
    #[inline(always)]
    pub fn restamp(&self, slot: u32, stamp: Stamp) {
        self.slot(slot).restamp(stamp);
    }

    /// Whether a slot below the height holds a shared thunk that has already been forced.
    #[inline(always)]
    pub fn is_forced_thunk(&self, slot: u32) -> bool {
        self.slot(slot).stands_for(self.code()).is_some()
    }
}

impl Glimpse<'_> {
    /// In a few characters: `7`, `⟨fib⟩` for a closure, `⟪thunk@2:9⟫` for a thunk.
    pub fn show(self, code: &Code) -> String {
        const LONGEST_WORDS: usize = 8;
        let name = |function: u32| &code.module.functions[function as usize].name;
        match self {
            Glimpse::Small(n) => n.to_string(),
            Glimpse::Big(n) if n.as_words().len() > LONGEST_WORDS => {
                format!("(a number of {} words)", n.as_words().len())
            }
            Glimpse::Big(n) => n.to_string(),
            Glimpse::Bool(holds) => holds.to_string(),
            Glimpse::Closure { function, .. } => format!("⟨{}⟩", name(function)),
            Glimpse::Thunk { function, .. } => format!("⟪{}⟫", name(function)),
            Glimpse::Data { info, .. } => match code.constructor(info) {
                constructor if constructor.arity() == 0 => constructor.name().to_string(),
                constructor if constructor.is_cons() => "[…]".to_owned(),
                constructor if constructor.notation() == pcf_syntax::Notation::Tuple => "(…, …)".to_owned(),
                constructor => format!("({} …)", constructor.name()),
            },
            Glimpse::Running => "⟪running⟫".to_owned(),
            Glimpse::Free(name) => name.to_string(),
            Glimpse::Applied { .. } | Glimpse::Stuck => "(stuck)".to_owned(),
        }
    }
}
