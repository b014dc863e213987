//! The loop, and superinstructions.
//!
//! Most of an instruction's time is the indirect jump to its handler. So where a simple instruction is followed by a
//! common one, the linker gives it a handler that runs both. The second keeps its own handler, for jumps that land
//! on it, and the instruction set knows nothing of any of this.

use super::{Flow, Registers};
use crate::Observer;
use pcf_bytecode::{Instruction, Opcode, Opcode::*};

/// The number of an arm of the loop's `match`.
pub(crate) type Handler = u16;

/// The handlers below this number run one instruction, and are numbered as its opcode. The others run a pair.
const SINGLES: Handler = 80;
/// `by_number!` writes its arms in rows of this many.
const ROW: usize = 16;
/// Each of these always goes on to the next instruction.
const FIRSTS: [Opcode; 13] = [
    Move,
    MovePair,
    Number,
    Closure,
    Add,
    AddSmall,
    SubtractSmall,
    Multiply,
    MultiplySmall,
    Remainder,
    RemainderSmall,
    ShiftRight,
    LowBits,
];
const SECONDS: [Opcode; 16] = [
    Move,
    MovePair,
    Add,
    AddSmall,
    SubtractSmall,
    Jump,
    Loop,
    JumpIfNonzero,
    JumpIfAtLeast,
    JumpIfAtLeastSmall,
    JumpIfUnequal,
    Call,
    TailCall,
    Apply,
    TailApply,
    Return,
];

// To make room for more instructions or pairs, add rows to the two uses of `by_number!` below.
const _: () = assert!(Instruction::TABLE.len() <= SINGLES as usize && SINGLES as usize == 5 * ROW);
const _: () = assert!(SINGLES as usize + FIRSTS.len() * SECONDS.len() == 18 * ROW);

/// The handler for the first of these instructions.
pub(crate) fn handler(code: &[Instruction]) -> Handler {
    let among =
        |opcodes: &[Opcode], found: &Instruction| opcodes.iter().position(|opcode| *opcode as u8 == found.opcode());
    if let [this, next, ..] = code
        && let Some(first) = among(&FIRSTS, this)
        && let Some(second) = among(&SECONDS, next)
    {
        return SINGLES + (first * SECONDS.len() + second) as Handler;
    }
    code[0].opcode().into()
}

/// A computed number as a pattern. With guards instead, the `match` would not become one jump table.
struct Literal<const N: Handler>;

impl<const N: Handler> Literal<N> {
    const PATTERN: Handler = N;
}

/// Expands to a `match` with an arm for each of the numbers `16·row + column`.
macro_rules! by_number {
    ($number:expr, $rows:tt, $handle:ident) => {
        by_number!(@rows $number, $rows, [0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15], $handle)
    };
    (@rows $number:expr, [$($row:literal)*], $columns:tt, $handle:ident) => {
        by_number!(@arms $number, $(($row $columns))*, $handle)
    };
    (@arms $number:expr, $(($row:literal [$($column:literal)*]))*, $handle:ident) => {
        match $number {
            $($(Literal::<{ 16 * $row + $column }>::PATTERN => $handle!(16 * $row + $column),)*)*

            _ => std::hint::unreachable_unchecked(),
        }
    };
}

/// The opcode that a handler runs first.
const fn first(handler: Handler) -> u8 {
    if handler < SINGLES { handler as u8 } else { FIRSTS[(handler - SINGLES) as usize / SECONDS.len()] as u8 }
}

/// The opcode that the handler of a pair runs second.
const fn second(handler: Handler) -> u8 {
    SECONDS[handler.saturating_sub(SINGLES) as usize % SECONDS.len()] as u8
}

impl<O: Observer> Registers<'_, O> {
    #[inline(always)]
    pub(super) unsafe fn run(&mut self) {
        // Where handlers fall among cache lines moves speed by a third, so the linker must not be the one to choose.
        #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
        std::arch::asm!(".p2align 6", options(nomem, nostack, preserves_flags));
        loop {
            let flow = if const { O::FUSES } { self.one_handler() } else { self.one_instruction() };
            if flow.is_err() {
                return;
            }
        }
    }

    #[inline(always)]
    unsafe fn one_instruction(&mut self) -> Flow {
        macro_rules! single {
            ($opcode:expr) => {
                self.execute::<{ $opcode }>()
            };
        }
        by_number!(Handler::from((*self.pc).instruction.opcode()), [0 1 2 3 4], single)
    }

    #[inline(always)]
    unsafe fn one_handler(&mut self) -> Flow {
        macro_rules! fused {
            ($handler:expr) => {{
                self.execute::<{ first($handler) }>()?;
                if $handler < SINGLES { Ok(()) } else { self.execute::<{ second($handler) }>() }
            }};
        }
        by_number!((*self.pc).handler, [0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17], fused)
    }
}
