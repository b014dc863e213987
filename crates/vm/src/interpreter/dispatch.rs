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
/// In arithmetic and calls, any of the first may be followed by any of the second.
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

/// Taking data apart and building it.
const DATA_PAIRS: [(Opcode, Opcode); 2 * ROW] = [
    (JumpUnlessMade, Unpack),
    (JumpUnlessConstant, Constant),
    (JumpUnlessConstant, Return),
    (JumpIfNonzero, Return),
    (JumpIfAtLeastSmall, Return),
    (JumpIfAtLeast, Return),
    (JumpIfAtLeast, MovePair),
    (JumpIfEqual, Add),
    (Add, JumpIfEqual),
    (Unpack, JumpUnlessConstant),
    (Unpack, JumpUnlessMade),
    (Unpack, JumpIfAtLeast),
    (Unpack, JumpIfEqual),
    (Unpack, JumpIfNonzero),
    (Unpack, Move),
    (Unpack, MovePair),
    (Unpack, Add),
    (Unpack, AddSmall),
    (Unpack, Force),
    (Unpack, Closure),
    (Unpack, Return),
    (Constant, Constant),
    (Constant, Construct),
    (Constant, Return),
    (Construct, Constant),
    (Construct, Construct),
    (Construct, Move),
    (Construct, MovePair),
    (Construct, Return),
    (Closure, Closure),
    (Closure, Construct),
    (Add, Construct),
];
const FIRST_DATA_PAIR: Handler = SINGLES + (FIRSTS.len() * SECONDS.len()) as Handler;

// To make room for more instructions or pairs, add rows to the two uses of `by_number!` below.
const _: () = assert!(Instruction::TABLE.len() <= SINGLES as usize && SINGLES as usize == 5 * ROW);
const _: () = assert!(FIRST_DATA_PAIR as usize + DATA_PAIRS.len() == 20 * ROW);

/// The handler for the first of these instructions.
pub(crate) fn handler(code: &[Instruction]) -> Handler {
    let is = |opcode: Opcode, found: &Instruction| opcode as u8 == found.opcode();
    let among = |opcodes: &[Opcode], found: &Instruction| opcodes.iter().position(|opcode| is(*opcode, found));
    if let [this, next, ..] = code {
        if let (Some(first), Some(second)) = (among(&FIRSTS, this), among(&SECONDS, next)) {
            return SINGLES + (first * SECONDS.len() + second) as Handler;
        }
        if let Some(pair) = DATA_PAIRS.iter().position(|(first, second)| is(*first, this) && is(*second, next)) {
            return FIRST_DATA_PAIR + pair as Handler;
        }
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

/// The opcodes that a handler runs. For a single one, the second means nothing.
const fn opcodes(handler: Handler) -> (u8, u8) {
    if handler < SINGLES {
        return (handler as u8, Halt as u8);
    }
    let (first, second) = if handler < FIRST_DATA_PAIR {
        let pair = (handler - SINGLES) as usize;
        (FIRSTS[pair / SECONDS.len()], SECONDS[pair % SECONDS.len()])
    } else {
        DATA_PAIRS[(handler - FIRST_DATA_PAIR) as usize]
    };
    (first as u8, second as u8)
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
                let next = self.pc.add(1);
                self.execute::<{ opcodes($handler).0 }>()?;
                // Only among the pairs for data may the first instruction jump.
                let goes_on = $handler >= SINGLES && ($handler < FIRST_DATA_PAIR || self.pc == next);
                if goes_on { self.execute::<{ opcodes($handler).1 }>() } else { Ok(()) }
            }};
        }
        by_number!((*self.pc).handler, [0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19], fused)
    }
}
