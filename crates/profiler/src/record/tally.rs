//! The counters of each function of the module.

use crate::profile::Thunks;
use pcf_bytecode::{Constant, FunctionKind, Instruction};
use pcf_syntax::{Counts, Kind};
use pcf_vm::code::Code;
use pcf_vm::routines::Routine;
use std::cell::Cell;

/// Once the table of calls is full, a function whose calls miss it this often in a row is no longer looked up.
const MOST_MISSES: u32 = 100_000;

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

#[derive(Default)]
pub struct Tally {
    pub role: Role,
    pub arity: u32,
    pub is_shared: bool,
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
    /// Those of its calls that are in the call tree, and whether that has refused one.
    pub recorded: Counter,
    pub is_past_the_tree: Cell<bool>,
    /// For a thunk: how many were made and forced, and the call path that last made one.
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
            tallies.push(Tally {
                role,
                arity: function.arity(),
                is_shared: function.kind == FunctionKind::SharedThunk,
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
        tallies
    }

    /// Whether its calls are still looked for among the earlier ones.
    #[inline(always)]
    pub fn is_compared(&self) -> bool {
        self.misses.get() < MOST_MISSES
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
        let forced = self.forced.get();
        let forced_again = if self.role == Role::Thunk { self.entries() - forced } else { 0 };
        Thunks { made: self.made.get(), forced, forced_again }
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
