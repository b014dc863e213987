//! The trace of a textbook machine's states.

use super::ending::Ending;
use super::tracer::{Tracer, rule_column, writes};
use pcf_document::{Column, Content, Row, Width};
use pcf_semantics::machine::Machine;
use pcf_syntax::{Grown, Strategy, Term, markup::clip};

pub fn trace(tracer: &mut Tracer, term: &Term, strategy: Strategy) -> Ending {
    let mut machine = Machine::new(tracer.program.core(), term, strategy, tracer.view);
    let column = |part: &&str| Column::new(part, Content::Text, Width::Share(if *part == "stack" { 4 } else { 3 }));
    tracer.begin(
        format!("The {}", machine.name()),
        [rule_column()].into_iter().chain(machine.parts().iter().map(column)),
    );
    let mut rule = "";
    loop {
        let parts = machine.describe();
        let control = clip(&parts[0], 200);
        let note = machine.printed.take().map(|line| writes(&line));
        tracer.add(Row { cells: [vec![rule.to_owned()], parts].concat(), note, ..Row::default() });
        if machine.result().is_some() {
            return Ending::reached("value", &format!("the value {control}"));
        }
        match step(tracer, &mut machine) {
            Ok(next) => rule = next,
            Err(ending) => return ending,
        }
    }
}

fn step(tracer: &Tracer, machine: &mut Machine) -> Result<&'static str, Ending> {
    tracer.check()?;
    tracer.budget.hold(machine.bytes(), Grown::Heap)?;
    machine.step().map_err(|failure| Ending::of_failure(failure, "the top of the stack cannot take this value"))
}
