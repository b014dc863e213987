//! Collects one function's instructions, resolving labels and leaving out what cannot be reached.

use pcf_bytecode::{Instruction, Operand, Slot};
use pcf_syntax::Span;

#[derive(Default)]
pub struct Assembler {
    pub code: Vec<Instruction>,
    pub spans: Vec<Span>,
    pub lists: Vec<Slot>,
    /// For each label, its position and whether anything jumps to it.
    labels: Vec<(u32, bool)>,
    /// The position of the last label placed; nothing is fused across it.
    fence: usize,
    unreachable: bool,
}

impl Assembler {
    pub fn label(&mut self) -> u32 {
        self.labels.push((0, false));
        self.labels.len() as u32 - 1
    }

    pub fn place(&mut self, label: u32) {
        let is_wanted = self.labels[label as usize].1;
        if self.fence < self.code.len() && self.code.last() == Some(&Instruction::Jump { target: label }) {
            self.code.pop();
            self.spans.pop();
        }
        self.labels[label as usize].0 = self.code.len() as u32;
        self.fence = self.code.len();
        self.unreachable &= !is_wanted;
    }

    pub fn list(&mut self, slots: &[Slot]) -> u32 {
        self.lists.extend_from_slice(slots);
        (self.lists.len() - slots.len()) as u32
    }

    pub fn emit(&mut self, instruction: Instruction, span: Span) {
        if self.unreachable {
            return;
        }
        let fusable = self.fence < self.code.len();
        if let (Some(last), true) = (self.code.last_mut(), fusable)
            && let Some(fused) = fuse(*last, instruction)
        {
            *last = fused;
            return;
        }
        if let Some(label) = instruction.target() {
            self.labels[label as usize].1 = true;
        }
        self.unreachable = !instruction.falls_through();
        self.code.push(instruction);
        self.spans.push(span);
    }

    /// Turns labels into positions.
    pub fn resolve(&mut self) {
        for instruction in &mut self.code {
            instruction.operands(|operand| {
                if let Operand::Label(label) = operand {
                    *label = self.labels[*label as usize].0;
                }
            });
        }
    }
}

fn fuse(first: Instruction, second: Instruction) -> Option<Instruction> {
    match (first, second) {
        (Instruction::Move { dst, src: first }, Instruction::Move { dst: next, src: second })
            if next == dst + 1 && second != dst =>
        {
            Some(Instruction::MovePair { dst, first, second })
        }
        _ => None,
    }
}
