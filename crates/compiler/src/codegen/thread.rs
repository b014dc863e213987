//! Jump threading. A jump to a jump goes straight to the end of the chain, and a jump to a `Return` is that `Return`.
//!
//! ```text
//!     JumpUnlessMade s0, Node, L1          JumpUnlessMade s0, Node, L2
//!     …                              ⟹     …
//! L1: Jump L2                          L2: …
//! L2: …
//! ```

use pcf_bytecode::{Instruction as I, Operand};
use pcf_syntax::Span;

/// Labels are positions by now. Only a `Loop` goes backwards.
pub fn thread_jumps(code: &mut Vec<I>, spans: &mut Vec<Span>) {
    for pc in (0..code.len()).rev() {
        match (code[pc], code[pc].target().map(|target| code[target as usize])) {
            (I::Loop { .. }, _) => {}
            (_, Some(I::Jump { target })) => relabel(&mut code[pc], |_| target),
            (I::Jump { .. }, Some(end @ I::Return { .. })) => code[pc] = end,
            _ => {}
        }
    }
    let is_kept = needed(code);
    let mut new_positions = Vec::with_capacity(code.len());
    let mut kept = 0;
    for pc in 0..code.len() {
        new_positions.push(kept as u32);
        if is_kept[pc] {
            code[kept] = code[pc];
            spans[kept] = spans[pc];
            kept += 1;
        }
    }
    code.truncate(kept);
    spans.truncate(kept);
    for instruction in code {
        relabel(instruction, |old| new_positions[old as usize]);
    }
}

pub fn relabel(instruction: &mut I, new: impl Fn(u32) -> u32) {
    instruction.operands(|operand| {
        if let Operand::Label(label) = operand {
            *label = new(*label);
        }
    });
}

/// The instructions that can be reached, but for a jump that has nothing left to jump over.
fn needed(code: &[I]) -> Vec<bool> {
    let mut is_kept = vec![false; code.len() + 1];
    is_kept[0] = true;
    for (pc, instruction) in code.iter().enumerate() {
        if is_kept[pc] {
            is_kept[pc + 1] |= instruction.falls_through();
            if let Some(target) = instruction.target() {
                is_kept[target as usize] = true;
            }
        }
    }
    let mut next_kept = code.len();
    for pc in (0..code.len()).rev() {
        is_kept[pc] &= !matches!(code[pc], I::Jump { target } if target as usize == next_kept);
        if is_kept[pc] {
            next_kept = pc;
        }
    }
    is_kept
}
