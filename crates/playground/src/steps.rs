//! The stepper's rows: the library's JSON for each step, with its links and the machine's state.

use crate::request::Level;
use crate::run::{MOST_TEXT, too_much};
use crate::{Work, as_json, render};
use pcf::{Error, Format, Program, Step, Tracing};
use serde_json::{Value, json};
use std::ops::Range;

const MOST_ROWS: usize = 10_000;
/// The machine is followed for so many transitions.
const FUEL_FOR_THE_MACHINE: u64 = 10_000;

/// The steps that a term and its machine both take, and in the same order.
fn is_shared(step: &Step) -> bool {
    matches!(step.field("rule"), Some("beta" | "arithmetic" | "branch"))
}

fn is_first(step: &Step) -> bool {
    step.field("step") == Some("0")
}

fn pair(range: Range<usize>) -> [usize; 2] {
    [range.start, range.end]
}

impl Work<'_> {
    pub fn steps(&mut self, level: Level, choices: &[u64]) -> Result<Value, Error> {
        let program = self.program()?;
        let order = self.request.strategy.order();
        let mut tracing = match level {
            Level::Terms => Tracing::new().choosing(choices),
            Level::Machine => Tracing::new().level(pcf::Level::Machine),
            Level::Bytecode => Tracing::new().level(pcf::Level::Bytecode),
        };
        if let Some(order) = order {
            tracing = tracing.order(order);
        }
        let mut steps = Vec::new();
        let mut rows = Vec::new();
        let mut bytes = 0;
        let outcome = program.trace_each(&tracing, &self.options(), |step| {
            let row = row(&step);
            bytes += row["state"].to_string().len();
            if bytes > MOST_TEXT || rows.len() == MOST_ROWS {
                return Err(too_much("more steps"));
            }
            rows.push(row);
            steps.push(step);
            Ok(())
        });
        self.note(outcome.as_ref().err());
        if level == Level::Terms && order.is_none() && choices.is_empty() {
            for (row, state) in rows.iter_mut().zip(self.machine_beside(&program, &steps)) {
                row["machine"] = state;
            }
        }
        // Without its last step, a trace is no whole document.
        Ok(json!({"rows": rows, "latex": outcome.is_ok().then(|| render(Format::Latex, &steps))}))
    }

    /// For each term, the machine just after the latest step that they share, for as long as it can be followed.
    fn machine_beside(&self, program: &Program, terms: &[Step]) -> Vec<Value> {
        let mut terms = terms.iter().peekable();
        let mut states = Vec::new();
        let tracing = Tracing::new().level(pcf::Level::Machine);
        // The terms' own trace tells of any failure.
        _ = program.trace_each(&tracing, &self.options().fuel(FUEL_FOR_THE_MACHINE), |transition| {
            if !is_first(&transition) && !is_shared(&transition) {
                return Ok(());
            }
            terms.next_if(|term| term.field("rule") == transition.field("rule")).ok_or(too_much("more states"))?;
            states.push(as_json(&transition));
            while terms.next_if(|term| !is_first(term) && !is_shared(term)).is_some() {
                states.push(as_json(&transition));
            }
            Ok::<(), Error>(())
        });
        states
    }
}

fn row(step: &Step) -> Value {
    let choices: Value = step.choices().map(|(id, range)| json!({"id": id, "range": pair(range)})).collect();
    json!({"state": as_json(step), "choices": choices, "contractum": step.contractum().map(pair), "machine": null})
}
