//! Collects one function's instructions, resolving labels and leaving out what cannot be reached.

use super::thread::relabel;
use pcf_bytecode::{Instruction, Slot};
use pcf_syntax::Span;

#[derive(Default)]
pub struct Assembler {
    pub code: Vec<Instruction>,
    pub spans: Vec<Span>,
    pub lists: Vec<Slot>,
    labels: Vec<Label>,
    /// The position of the last label placed; nothing is fused across it.
    fence: usize,
    unreachable: bool,
}

#[derive(Default)]
struct Label {
    position: u32,
    is_jumped_to: bool,
}

impl Assembler {
    pub fn label(&mut self) -> u32 {
        self.labels.push(Label::default());
        self.labels.len() as u32 - 1
    }

    pub fn place(&mut self, label: u32) {
        // A jump to the very next instruction is dropped.
        if self.last_in_block() == Some(&mut Instruction::Jump { target: label }) {
            self.code.pop();
            self.spans.pop();
        }
        let label = &mut self.labels[label as usize];
        label.position = self.code.len() as u32;
        self.fence = self.code.len();
        if label.is_jumped_to {
            self.unreachable = false;
        }
    }

    /// The last instruction, unless a label has been placed since.
    fn last_in_block(&mut self) -> Option<&mut Instruction> {
        self.code[self.fence..].last_mut()
    }

    pub fn list(&mut self, slots: &[Slot]) -> u32 {
        self.lists.extend_from_slice(slots);
        (self.lists.len() - slots.len()) as u32
    }

    pub fn emit(&mut self, instruction: Instruction, span: Span) {
        if self.unreachable {
            return;
        }
        if let Some(last) = self.last_in_block()
            && let Some(fused) = fuse(*last, instruction)
        {
            *last = fused;
            return;
        }
        if let Some(label) = instruction.target() {
            self.labels[label as usize].is_jumped_to = true;
        }
        self.unreachable = !instruction.falls_through();
        self.code.push(instruction);
        self.spans.push(span);
    }

    /// Turns labels into positions.
    pub fn resolve(&mut self) {
        for instruction in &mut self.code {
            relabel(instruction, |label| self.labels[label as usize].position);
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
