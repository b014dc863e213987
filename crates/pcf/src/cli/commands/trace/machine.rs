//! The trace of a textbook machine's states.

use super::{Ending, Failed, Outcome, Row, Table, Tracer};
use crate::cli::render::Width;
use pcf_semantics::machine::Machine;
use pcf_syntax::{Strategy, Term, markup::clip};

pub(super) fn trace(tracer: &mut Tracer, term: &Term, strategy: Strategy) -> Outcome<Failed> {
    let mut machine = Machine::new(tracer.program.core(), term, strategy);
    let parts = machine.parts().iter().map(|part| (*part, Width::Share(if *part == "stack" { 4 } else { 3 })));
    let table = Table::new(
        format!("The {}", machine.name()),
        [("step", Width::Fixed(4)), ("rule", Width::Fixed(10))].into_iter().chain(parts),
    );
    tracer.begin(&table)?;
    let mut rule = "";
    loop {
        let parts = machine.describe();
        let control = clip(&parts[0], 200);
        tracer.step(&table, Row { cells: [vec![rule.to_owned()], parts].concat(), ..Row::default() })?;
        if machine.result().is_some() {
            return tracer.end(&table, Ending::reached("value", format!("the value {control}")));
        }
        rule = match tracer.must_stop().map_or_else(
            || machine.step().map_err(|failure| Ending::failed(failure, "the top of the stack cannot take this value")),
            Err,
        ) {
            Ok(rule) => rule,
            Err(ending) => return tracer.end(&table, ending),
        };
    }
}
