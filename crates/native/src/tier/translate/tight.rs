//! Tight loops: short ones that only compute with numbers. In those, checks are most of the work.
//!
//! One guard shows that the numbers are far from overflow, and several rounds are written out after it. They need no
//! checks of their own, and only the last polls. When the guard fails, the loop goes on as any other does.

use super::super::abi::FAST_LENGTH;
use super::Translator;
use super::bounds::Bounds;
use super::control::Taken;
use super::survey::{Survey, numeric_operands};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use pcf_bytecode::{Instruction, Right, Slots};
use pcf_syntax::Operator;
use pcf_vm::value::Value as Word;

/// In instructions: a round, and all the rounds that are written out.
const LONGEST: usize = 24;
const LONGEST_UNROLLED: usize = 4 * LONGEST;
const MOST_ROUNDS: usize = 8;

/// What the guard lets through. Both leave room for the numbers to grow in the rounds that follow.
const LARGEST_FACTOR: u64 = (1 << 29) - 1;
const LARGEST_TERM: u64 = (1 << 52) - 1;

pub struct TightLoop {
    /// The instructions from which the next round can be reached, in order. The first is the head.
    cycle: Vec<usize>,
}

impl TightLoop {
    /// The loop that starts at `head`, if there is one and it is tight.
    pub fn at(head: usize, code: &[Instruction], survey: &Survey) -> Option<TightLoop> {
        let end = survey.loop_end(head).filter(|end| *end < FAST_LENGTH)?;
        let mut cycle = Vec::new();
        for pc in (head..=end).rev() {
            let target = code[pc].target().map(|target| target as usize);
            let mut successors = target.into_iter().chain(code[pc].falls_through().then_some(pc + 1));
            if !successors.any(|next| next == head || cycle.contains(&next)) {
                continue;
            }
            let starts_an_inner_loop = pc != head && survey.is_loop_head(pc);
            if starts_an_inner_loop || !is_simple(code[pc]) || cycle.len() == LONGEST {
                return None;
            }
            cycle.push(pc);
        }
        cycle.reverse();
        (cycle.first() == Some(&head)).then_some(TightLoop { cycle })
    }

    /// Whether the way on from this instruction to the next is better laid out of line. That is so of an exit, and
    /// where two numbers that vary are equal (Ball and Larus, "Branch prediction for free").
    fn seldom_falls_through(&self, pc: usize, instruction: Instruction) -> bool {
        match instruction {
            Instruction::JumpIfUnequal { target, .. } if self.contains(target as usize) => true,
            _ => !self.contains(pc + 1),
        }
    }

    fn contains(&self, pc: usize) -> bool {
        self.cycle.contains(&pc)
    }

    /// The slots that are multiplied by another, and the rest of those that can overflow.
    fn factors_and_terms(&self, code: &[Instruction]) -> (Slots, Slots) {
        let mut factors = Slots::NONE;
        let mut terms = Slots::NONE;
        for sum in self.cycle.iter().filter_map(|pc| code[*pc].as_arithmetic()) {
            let lhs = Slots::only(sum.lhs);
            match (sum.operator, sum.rhs) {
                (Operator::Multiply, Right::Slot(rhs)) => factors = factors.or(lhs).or(Slots::only(rhs)),
                (Operator::Add, Right::Slot(rhs)) => terms = terms.or(lhs).or(Slots::only(rhs)),
                (Operator::Add | Operator::Multiply, Right::Small(_)) => terms = terms.or(lhs),
                _ => {}
            }
        }
        (factors, terms.without(factors))
    }
}

fn is_simple(instruction: Instruction) -> bool {
    use Instruction::*;
    let is_plain = matches!(
        instruction,
        Move { .. } | MovePair { .. } | Number { .. } | Constant { .. } | Jump { .. } | Loop { .. }
    );
    is_plain || numeric_operands(instruction).is_some()
}

impl Translator<'_, '_> {
    /// Comes once the head's label is open. Says whether the ordinary loop is needed too, and then leaves that open.
    pub(super) fn unroll(&mut self, tight: &TightLoop) -> bool {
        let head = self.pc;
        let facts = self.facts.clone();
        let labels: Vec<_> = tight.cycle.iter().filter_map(|pc| self.labels.remove_entry(pc)).collect();
        let ordinary = self.guard(tight);
        for _ in 0..MOST_ROUNDS.min(LONGEST_UNROLLED / tight.cycle.len()) {
            self.round(tight);
        }
        self.labels.extend(labels);
        self.poll();
        self.jump(head);

        let Some(ordinary) = ordinary else { return false };
        self.pc = head;
        self.labels.remove(&head);
        self.enter(ordinary);
        self.facts = facts;
        self.jump(head);
        self.open_label(head)
    }

    /// Gives the block that it goes to if a number is too large, unless none can be.
    fn guard(&mut self, tight: &TightLoop) -> Option<Block> {
        let (factors, terms) = tight.factors_and_terms(&self.function.code);
        let mut ordinary = None;
        for (slots, ceiling) in [(factors, LARGEST_FACTOR), (terms, LARGEST_TERM)] {
            let slots = slots.and(self.frames[self.pc].live).and(self.facts.small);
            let values: Vec<Value> = slots.iter().map(|slot| self.get(slot)).collect();
            let Some(together) = values.into_iter().reduce(|a, b| self.b.ins().bor(a, b)) else { continue };
            let limit = Word::small(ceiling).bits() as i64;
            let is_large = self.b.ins().icmp_imm_s(IntCC::UnsignedGreaterThan, together, limit);
            let otherwise = *ordinary.get_or_insert_with(|| self.b.create_block());
            self.exit_if(is_large, Taken::Rarely, |this| _ = this.b.ins().jump(otherwise, &[]));
            for slot in slots.iter() {
                self.facts.narrow(slot, Bounds { floor: 0, ceiling });
            }
        }
        ordinary
    }

    /// A round has labels of its own. What leaves the cycle is not copied, and goes to the ordinary loop's.
    fn round(&mut self, tight: &TightLoop) {
        let head = tight.cycle[0];
        let mut is_open = true;
        for &pc in &tight.cycle {
            self.pc = pc;
            if self.labels.contains_key(&pc) {
                if is_open {
                    self.jump(pc);
                }
                is_open = self.open_label(pc);
                self.labels.remove(&pc);
            }
            if !is_open {
                continue;
            }
            let instruction = self.function.code[pc];
            if let Instruction::Loop { .. } = instruction {
                self.count_step();
                self.jump_with(head, self.facts.clone());
            } else {
                self.instruction(instruction);
            }
            is_open = instruction.falls_through();
            if is_open && tight.seldom_falls_through(pc, instruction) {
                self.b.set_cold_block(self.b.current_block().expect("the round goes on"));
            }
            if is_open && !tight.contains(pc + 1) {
                self.jump(pc + 1);
                is_open = false;
            }
        }
        self.open_label(head);
        self.labels.remove(&head);
    }
}
