//! The counters of each function of the module.

use crate::profile::Thunks;
use pcf_bytecode::{Constant, FunctionKind, Instruction};
use pcf_syntax::{Counts, Kind};
use pcf_vm::code::Code;
use pcf_vm::routines::Routine;
use std::cell::Cell;

/// The bytes of a word of the heap.
pub const WORD: u64 = 8;

/// What a function of the module is to the program as written.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
#[repr(u8)]
pub enum Role {
    /// The body of a `fun`.
    Function,
    /// The first parameters of a `fun` that has very many.
    Parameters,
    /// A top-level item that is not a function.
    Item,
    Thunk,
    /// Takes some of a function's arguments.
    Partial,
    /// Passes on this many that were taken before.
    Curried(u32),
    /// A constructor, a selector or `print` as a function, whose parameters cost nothing.
    Costless,
    /// Binds no parameter: a primitive, or other work of the run-time system.
    #[default]
    Free,
}

/// A count that can be changed through a shared reference.
#[derive(Default)]
pub struct Counter(Cell<u64>);

impl Counter {
    #[inline(always)]
    pub fn get(&self) -> u64 {
        self.0.get()
    }

    #[inline(always)]
    pub fn add(&self, more: u64) {
        self.0.set(self.get().wrapping_add(more));
    }

    #[inline(always)]
    pub fn subtract(&self, less: u64) {
        self.0.set(self.get().wrapping_sub(less));
    }
}

/// Why a function's calls are hashed. A long run leaves most functions with no reason, and their calls are cheap.
#[derive(Clone, Copy)]
pub enum Reason {
    /// The call tree has yet to refuse one.
    Recorded = 1,
    /// They are looked for among the earlier ones.
    Compared = 2,
    /// A watch is being kept for one that never ends.
    Watched = 4,
}

#[derive(Default)]
pub struct Reasons(Cell<u8>);

impl Reasons {
    pub fn all() -> Reasons {
        Reasons(Cell::new(Reason::Recorded as u8 | Reason::Compared as u8 | Reason::Watched as u8))
    }

    #[inline(always)]
    pub fn overlap(&self, other: &Reasons) -> bool {
        self.0.get() & other.0.get() != 0
    }

    #[inline(always)]
    pub fn has(&self, reason: Reason) -> bool {
        self.0.get() & reason as u8 != 0
    }

    #[inline(always)]
    pub fn add(&self, reason: Reason) {
        self.0.update(|reasons| reasons | reason as u8);
    }

    #[inline(always)]
    pub fn remove(&self, reason: Reason) {
        self.0.update(|reasons| reasons & !(reason as u8));
    }
}

#[derive(Default)]
pub struct Tally {
    pub reasons: Reasons,
    pub role: Role,
    pub arity: u32,
    pub is_shared: bool,
    /// The size of one of its closures or thunks in a run that is not profiled.
    pub bytes: u64,
    /// Whether they are partial applications, in a program where some function's parameters cost nothing.
    pub may_be_costless: bool,
    /// The entries that were not tail calls, and those that were.
    pub other_entries: Counter,
    pub tail_calls: Counter,
    /// Of the parameters that it bound, those that were paid for elsewhere.
    pub prepaid: Counter,
    pub live: Counter,
    /// The most activations live at once or, for a thunk, its longest chain.
    pub deepest: Cell<u64>,
    /// The instruction that its activations were waiting at, once they had piled up.
    pub waits_at: Cell<Option<u32>>,
    pub repeats: Counter,
    pub misses: Cell<u32>,
    pub is_unsure: Cell<bool>,
    /// Those of its calls that are in the call tree.
    pub recorded: Counter,
    /// How many closures or thunks were made, how many thunks were forced, and the call path that last made one.
    pub made: Counter,
    pub forced: Counter,
    pub maker: Cell<u32>,
}

impl Tally {
    pub fn for_each_function(code: &Code) -> Vec<Tally> {
        let mut tallies: Vec<Tally> = Vec::new();
        for (function, id) in code.module.functions.iter().zip(0..) {
            let role = match (code.routines.kind(id), &function.origin) {
                (Some(Routine::Partial { .. }), _) => Role::Partial,
                (Some(Routine::Curried { held }), _) => Role::Curried(held),
                (_, None) => Role::Free,
                _ if function.kind != FunctionKind::Function => Role::Thunk,
                (_, Some(origin)) if matches!(origin.term.kind(), Kind::Primitive(_)) => Role::Free,
                (_, Some(origin)) if matches!(origin.term.kind(), Kind::Fun(binder, _) if binder.is_free) => {
                    Role::Costless
                }
                (_, Some(origin)) if origin.is_partial => Role::Parameters,
                (_, Some(_)) => Role::Function,
            };
            let is_shared = function.kind == FunctionKind::SharedThunk;
            tallies.push(Tally {
                role,
                reasons: Reasons::all(),
                arity: function.arity(),
                is_shared,
                // A header and the captures. A shared thunk has room for its value.
                bytes: WORD * u64::from(1 + function.captures.max(is_shared.into())),
                ..Tally::default()
            });
        }
        for constant in &code.module.constants {
            if let Constant::Static(function) = constant
                && tallies[*function as usize].role == Role::Thunk
            {
                tallies[*function as usize].role = Role::Item;
            }
        }
        if tallies.iter().any(|tally| tally.role == Role::Costless) {
            for tally in &mut tallies {
                tally.may_be_costless = matches!(tally.role, Role::Curried(_));
            }
        }
        tallies
    }

    pub fn entries(&self) -> u64 {
        self.other_entries.get() + self.tail_calls.get()
    }

    /// That of a partial application is counted at its call instead.
    pub fn beta(&self) -> u64 {
        let binds = matches!(self.role, Role::Function | Role::Parameters);
        if binds { self.entries() * u64::from(self.arity) - self.prepaid.get() } else { 0 }
    }

    /// With, for a thunk by name, the runs after its first.
    pub fn thunks(&self) -> Thunks {
        if self.role != Role::Thunk {
            return Thunks::default();
        }
        let forced = self.forced.get();
        Thunks { made: self.made.get(), forced, forced_again: self.entries() - forced }
    }
}

/// The arithmetic and branches of an instruction of plain code.
#[inline(always)]
pub fn weights(instruction: Instruction) -> Counts {
    let (arithmetic, branches) = match instruction {
        Instruction::JumpIfFalse { .. } | Instruction::JumpIfNonzero { .. } | Instruction::Case {} => (0, 1),
        _ if instruction.as_comparison().is_some() => (1, 1),
        _ if instruction.as_arithmetic().is_some() => (1, 0),
        _ => (0, 0),
    };
    Counts { beta: 0, arithmetic, branches }
}
