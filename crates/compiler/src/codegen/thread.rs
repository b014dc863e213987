//! Jump threading. A jump to a jump goes straight to the end of the chain, and a jump to a `Return` is that `Return`.
//! A comparison that skips a jump is turned round.
//!
//! ```text
//!     JumpUnlessMade s0, Node, L1          JumpUnlessMade s0, Node, L2
//!     …                              ⟹     …
//! L1: Jump L2                          L2: …
//! L2: …
//! ```

use super::select::jump_unless;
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
    drop_needless(code, spans);
    if invert_tests(code) {
        drop_needless(code, spans);
    }
}

/// A test that only skips a jump becomes the opposite test, and the jump is left with nothing to do. No other
/// jump leads to it, since those have been threaded.
fn invert_tests(code: &mut [I]) -> bool {
    let mut changed = false;
    for pc in 1..code.len() {
        if let (Some(test), I::Jump { target }) = (code[pc - 1].as_comparison(), code[pc])
            && test.target as usize == pc + 1
        {
            code[pc - 1] = jump_unless(test.operator, test.lhs, test.rhs, target);
            code[pc] = I::Jump { target: test.target };
            changed = true;
        }
    }
    changed
}

fn drop_needless(code: &mut Vec<I>, spans: &mut Vec<Span>) {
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

#[test]
fn a_test_that_only_skips_a_jump_is_turned_round() {
    let threaded = |mut code: Vec<I>| {
        let mut spans = vec![Span::NONE; code.len()];
        thread_jumps(&mut code, &mut spans);
        code
    };
    let [one, other] = [0, 1].map(|dst| I::Number { dst, value: 7 });
    let end = I::Return { src: 0 };
    let skipping = vec![I::JumpIfLess { lhs: 0, rhs: 1, target: 2 }, I::Jump { target: 3 }, one, other, end];
    assert_eq!(threaded(skipping), [I::JumpIfAtLeast { lhs: 0, rhs: 1, target: 2 }, one, other, end]);
    let after_work = vec![I::JumpIfLess { lhs: 0, rhs: 1, target: 3 }, one, I::Jump { target: 4 }, one, other, end];
    assert_eq!(threaded(after_work.clone()), after_work);
}
