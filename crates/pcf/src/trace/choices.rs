//! Redexes that a reader picks in place of the strategy's.
//!
//! A choice is one number: which state of the trace it is in, and the position of its redex there.

use pcf_semantics::reduce::{self, Order, Rules, State};
use pcf_syntax::{Budget, Program, Term};

#[derive(Clone, Copy)]
pub struct Choices<'c> {
    pub made: &'c [u64],
    pub rules: Rules,
}

pub fn choice(state: u32, position: u32) -> u64 {
    u64::from(state) << 32 | u64::from(position)
}

impl<'c> Choices<'c> {
    /// The states of a reduction, counted from `first`. After each choice the order starts afresh.
    pub fn states(
        self,
        program: &'c Program,
        term: &Term,
        order: Order,
        first: u32,
        budget: &'c Budget,
    ) -> impl Iterator<Item = State> + use<'c> {
        let mut states = reduce::states(program, term, order, budget);
        let mut chosen = None;
        (first..).map_while(move |number| {
            let mut state = states.next()?;
            state.contractum = chosen.take().or(state.contractum);
            if let Some(position) = self.chosen_in(number, &state.term)
                && let Ok((rule, reduct)) = reduce::contract_at(program, &state.term, position, budget)
            {
                states = reduce::states(program, &reduct, order, budget);
                chosen = Some(position);
                state.focus = chosen;
                state.next = Ok(rule);
            }
            Some(state)
        })
    }

    /// Of two choices in one state, the later counts. One that names no redex is ignored.
    pub fn chosen_in(self, state: u32, term: &Term) -> Option<u32> {
        let made = self.made.iter().rfind(|made| **made >> 32 == u64::from(state))?;
        Some(*made as u32).filter(|position| reduce::redexes(term, self.rules).contains(position))
    }
}
