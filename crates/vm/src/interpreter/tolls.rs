//! Counts cost once for each stretch of code, and not for each instruction (after Ball and Larus).
//!
//! An observer reads its clock only when control enters or leaves a function. Between such places the code is a tree,
//! except where paths join. So a toll is paid at each of those places and before each join, for the one path that can
//! have led there. How often the instructions on that path ran follows from how often the toll was paid.

use crate::code::Code;
use pcf_bytecode::Instruction;

/// A longer stretch is cut in two, so that a toll fits its field.
const MOST_OWED: u16 = u16::MAX - u8::MAX as u16;

/// The way to an instruction from the last toll.
#[derive(Clone, Copy, Default)]
struct Stretch {
    /// The position of the instruction before it, unless the stretch starts here.
    previous: Option<u32>,
    /// The cost so far, its own included.
    owed: u16,
}

/// A stretch for each position.
#[derive(Default)]
pub(super) struct Tolls(Vec<Stretch>);

impl Tolls {
    /// Writes each instruction's toll, which for most is 0.
    pub(super) fn place(code: &Code, cost: fn(Instruction) -> u8) -> Tolls {
        let mut stretches = vec![Stretch::default(); code.positions()];
        for (function, id) in code.module.functions.iter().zip(0..) {
            let start = code.position(id, 0);
            let ways_in = ways_in(&function.code);
            for (pc, instruction) in function.code.iter().copied().enumerate() {
                let position = start + pc;
                stretches[position].owed += u16::from(cost(instruction));
                let owed = stretches[position].owed;
                let is_before_a_join = successors(&function.code, pc).any(|next| ways_in[next] > 1);
                let ends_here = transfers(instruction) || is_before_a_join || owed > MOST_OWED;
                code.instructions[position].toll.set(if ends_here { owed } else { 0 });
                code.instructions[position].passes.set(0);
                if !ends_here {
                    for next in successors(&function.code, pc) {
                        stretches[start + next] = Stretch { previous: Some(position as u32), owed };
                    }
                }
            }
        }
        Tolls(stretches)
    }

    /// What a run that stopped at this position has yet to pay.
    pub(super) fn unpaid(&self, code: &Code, stopped_at: usize) -> u64 {
        let owed = self.0.get(stopped_at).map_or(0, |stretch| stretch.owed);
        u64::from(owed.saturating_sub(code.instructions[stopped_at].toll.get()))
    }

    /// For each position whose instruction has a cost, how often that was begun.
    pub(super) fn runs(&self, code: &Code, stopped_at: usize) -> Vec<u64> {
        let mut runs = vec![0; code.positions()];
        runs[stopped_at] = 1;
        for (position, stretch) in self.0.iter().enumerate().rev() {
            let linked = &code.instructions[position];
            if linked.toll.get() > 0 {
                runs[position] = linked.passes.get();
            }
            if let Some(previous) = stretch.previous {
                runs[previous as usize] += runs[position];
            }
        }
        runs
    }
}

/// Whether an instruction may enter or leave a function.
pub(super) const fn transfers(instruction: Instruction) -> bool {
    use Instruction::*;
    matches!(
        instruction,
        Call { .. }
            | TailCall { .. }
            | Apply { .. }
            | TailApply { .. }
            | Force { .. }
            | TailForce { .. }
            | Loop { .. }
            | Return { .. }
    )
}

/// The instructions that can run next. A `Switch` goes straight to where an arm leads, or else past them all.
fn successors(code: &[Instruction], pc: usize) -> impl Iterator<Item = usize> {
    let (jumps, next) = match code[pc] {
        Instruction::Switch { arms, .. } => (&code[pc + 1..][..arms as usize], Some(pc + 1 + arms as usize)),
        Instruction::Arm { .. } => (&[][..], Some(pc + 1)),
        other => (&code[pc..=pc], other.falls_through().then_some(pc + 1)),
    };
    jumps.iter().filter_map(|jump| Some(jump.target()? as usize)).chain(next)
}

fn ways_in(code: &[Instruction]) -> Vec<u32> {
    let mut ways = vec![0; code.len()];
    ways[0] = 1;
    for next in (0..code.len()).flat_map(|pc| successors(code, pc)) {
        ways[next] += 1;
    }
    ways
}
