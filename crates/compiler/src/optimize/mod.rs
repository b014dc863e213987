//! The optimiser: small passes over one item at a time. Each reshapes the code and leaves the tidying to `simplify`.
//!
//! The contract is the language's: a program keeps its value, or its lack of one, and by name nothing is shared.

mod arity;
mod lift;
mod loops;
mod prune;
mod simplify;
mod speculate;
mod strictness;
#[cfg(test)]
mod tests;
mod worker;

use crate::context::Context;
use crate::ir::Block;
use pcf_syntax::Strategy;

/// The most rounds of simplifying after one pass.
const MOST_ROUNDS: usize = 6;

#[derive(Default)]
pub struct Optimizer<'a> {
    uses: prune::Uses,
    facts: simplify::Facts<'a>,
    strictness: strictness::Strictness<'a>,
    lifter: lift::Lifter<'a>,
}

impl<'a> Optimizer<'a> {
    pub fn item(&mut self, cx: &mut Context<'a>, block: Block<'a>) -> Block<'a> {
        self.facts.allow_for(block.size);
        let mut block = self.settle(cx, block);
        // Raising one function's arity can uncover the next parameter, as in a stack of monads.
        for _ in 0..3 {
            let Some(raised) = arity::raise(cx, &block) else { break };
            block = self.settle(cx, raised);
        }
        if cx.options.strategy == Strategy::Need {
            self.strictness.analyze(cx, &block);
            block = worker::exploit(cx, &self.strictness, &block).map_or(block, |strict| self.settle(cx, strict));
        }
        block = loops::introduce(cx, &block).map_or(block, |looped| self.settle(cx, looped));
        if let Some(unrolled) = simplify::unroll(cx, &mut self.facts, &block) {
            block = self.settle(cx, unrolled);
        }
        // Later items inline the item as it stands now; the remaining passes only prepare it for the machine.
        if cx.options.strategy == Strategy::Need {
            block = speculate::speculate(cx, &block).unwrap_or(block);
        }
        self.lifter.lift(cx, &block).unwrap_or(block)
    }

    /// Simplifies until nothing changes.
    fn settle(&mut self, cx: &mut Context<'a>, block: Block<'a>) -> Block<'a> {
        let mut block = prune::prune(cx, &mut self.uses, &block);
        for _ in 0..MOST_ROUNDS {
            let (simpler, changed) = simplify::simplify(cx, &mut self.facts, &block);
            block = prune::prune(cx, &mut self.uses, &simpler);
            if !changed {
                break;
            }
        }
        self.facts.remember(&block);
        block
    }
}
