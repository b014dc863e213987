//! The optimiser: small passes over one item at a time. Each reshapes the code and leaves the tidying to `simplify`.
//!
//! The contract is the language's: a program keeps its value, or its lack of one, and by name nothing is shared.

mod arity;
mod ask;
mod duplicate;
mod hoist;
mod lift;
mod loops;
mod peel;
mod prune;
mod renaming;
mod simplify;
mod specialize;
mod speculate;
mod strictness;
mod termination;
#[cfg(test)]
mod tests;
mod unroll;
mod worker;

use crate::context::Context;
use crate::ir::Block;
use pcf_syntax::{Exhausted, Strategy};

/// The most rounds of simplifying after one pass.
const MOST_ROUNDS: usize = 6;
/// Raising one function's arity can uncover the next parameter, as in a stack of monads.
const MOST_RAISINGS: usize = 3;
/// A recursion with one call only doubles each time, and so stays small for longer.
const MOST_UNROLLINGS: usize = 3;
/// An item of this many statements takes long enough to ask the budget between rounds.
const LARGE_ITEM: u32 = 1_000;

#[derive(Default)]
pub struct Optimizer<'a> {
    uses: prune::Uses,
    facts: simplify::Facts<'a>,
    strictness: strictness::Strictness<'a>,
    lifter: lift::Lifter<'a>,
}

impl<'a> Optimizer<'a> {
    /// For a program that is too large to have been written by hand.
    pub fn frugal() -> Self {
        Optimizer { facts: simplify::Facts::frugal(), ..Optimizer::default() }
    }

    /// Each pass gives `None` where it has nothing to do.
    pub fn item(&mut self, cx: &mut Context<'a>, block: Block<'a>) -> Result<Block<'a>, Exhausted> {
        let is_by_need = cx.options.strategy == Strategy::Need;
        self.facts.allow_for(block.size);
        let mut block = self.settle(cx, block)?;
        // Raising repeats work and strictness moves it, which printed lines would show.
        let may_reorder = !cx.program.prints;
        for _ in (0..MOST_RAISINGS).filter(|_| may_reorder) {
            let Some(raised) = arity::raise(cx, &self.facts, &block) else { break };
            block = self.settle(cx, raised)?;
        }
        if let Some(nested) = specialize::specialize(cx, &block) {
            block = self.settle(cx, nested)?;
        }
        if is_by_need && may_reorder {
            self.strictness.analyze(cx, &block);
            if let Some(strict) = worker::exploit(cx, &self.strictness, &block) {
                block = self.settle(cx, strict)?;
            }
        }
        if let Some(unrolled) = simplify::unroll(cx, &mut self.facts, &block, unroll::passes_a_lambda) {
            block = self.settle(cx, unrolled)?;
        }
        if let Some(looped) = loops::introduce(cx, &block) {
            block = self.settle(cx, looped)?;
        }
        for _ in 0..MOST_UNROLLINGS {
            let Some(unrolled) = simplify::unroll(cx, &mut self.facts, &block, unroll::is_first_order) else { break };
            block = self.settle(cx, unrolled)?;
        }
        if let Some(branching) = duplicate::duplicate(cx, &block) {
            block = self.settle(cx, branching)?;
        }
        // Later items inline the item as it stands now; the remaining passes only prepare it for the machine.
        if cx.options.strategy != Strategy::Name
            && let Some(hoisted) = hoist::hoist(cx, &block)
        {
            block = hoisted;
        }
        if let Some(peeled) = peel::peel(cx, &block) {
            block = peeled;
        }
        if is_by_need
            && may_reorder
            && let Some(asking) = ask::ask(cx, &self.facts, &block)
        {
            block = asking;
        }
        if is_by_need && let Some(eager) = speculate::speculate(cx, &block) {
            block = eager;
        }
        Ok(self.lifter.lift(cx, &block).unwrap_or(block))
    }

    /// Simplifies until nothing changes.
    fn settle(&mut self, cx: &mut Context<'a>, block: Block<'a>) -> Result<Block<'a>, Exhausted> {
        let mut block = prune::prune(cx, &mut self.uses, &block);
        for _ in 0..MOST_ROUNDS {
            if block.size >= LARGE_ITEM {
                cx.options.budget.check()?;
            }
            let (simpler, changed) = simplify::simplify(cx, &mut self.facts, &block);
            block = prune::prune(cx, &mut self.uses, &simpler);
            if !changed {
                break;
            }
        }
        self.facts.remember(&block);
        Ok(block)
    }
}
