//! No engine, optimiser or view drops, repeats or reorders a line that `print` writes.

use crate::*;
use pcf_semantics::reduce::{self, Order, Rule};
use pcf_syntax::Kind;

/// The lines of a whole run and its counts, or how it fails after those lines.
fn expected(program: &Program, strategy: Strategy, items: &[usize]) -> Option<(Vec<String>, Result<Counts, Failure>)> {
    let budget = Budget::unlimited().or_fuel(20_000);
    let mut evaluator = Evaluator::new(program, strategy, &budget, ());
    let outcome = items.iter().try_for_each(|item| evaluator.item(*item).map(drop));
    (outcome != Err(OUT_OF_FUEL)).then(|| (evaluator.printed, outcome.map(|()| evaluator.counts)))
}

fn lines_of(engine: &mut impl Engine, program: &Program, items: &[usize]) -> (Vec<String>, Result<bool, Fault>) {
    let mut lines = Vec::new();
    let mut write = |text: &str, number: Term| {
        lines.push(format!("{text}{number:?}"));
        true
    };
    let outcome =
        items.iter().try_fold(true, |_, item| Ok(pcf_vm::evaluate(engine, program, *item, &mut write)?.is_some()));
    (lines, outcome)
}

#[test]
fn every_engine_writes_the_reference_lines() {
    let mut written = 0;
    for text in seeds(150).map(generate::printing) {
        let program = read(&text);
        for strategy in Strategy::ALL.into_iter().filter(|_| program.prints) {
            let items = program.to_run(strategy);
            let Some((lines, outcome)) = expected(&program, strategy, &items) else { continue };
            for style in [Style::Plain, Style::Optimized] {
                let module = compile(&program, strategy, style);
                for (found, ending) in
                    on_each_engine!(module, limits(Some(64)), |engine| lines_of(engine, &program, &items))
                {
                    assert_eq!(found, lines, "by {strategy:?}, {style:?}:\n{text}");
                    assert!(
                        ending == Ok(false) || ending.is_ok() == outcome.is_ok(),
                        "by {strategy:?}, {style:?}:\n{text}"
                    );
                }
            }
            if let Ok(counts) = outcome {
                assert_eq!(profiled(&program, strategy, limits(None)).counts, counts, "by {strategy:?}:\n{text}");
            }
            written += lines.len();
        }
    }
    assert!(written > 500, "only {written} lines were written");
}

#[test]
fn machines_and_traces_write_the_reference_lines() {
    let mut written = 0;
    for text in seeds(150).map(generate::printing) {
        let program = read(&text);
        let term = program.subject(last(&program));
        for strategy in Strategy::ALL {
            let Some((lines, Ok(_))) = expected(&program, strategy, &program.results) else { continue };
            let view = pcf_semantics::View::exact(&program);
            let mut machine = pcf_semantics::machine::Machine::new(&program, &term, strategy, &view);
            let mut found = Vec::new();
            while machine.result().is_none() && machine.step().is_ok() {
                found.extend(machine.printed.take());
            }
            assert_eq!(found, lines, "by {strategy:?}:\n{text}");

            let budget = Budget::unlimited();
            let states = reduce::states(&program, &term, Order::Weak(strategy), &budget);
            let steps = states.take(300).take_while(|state| state.term.size() < 3_000);
            let line = |state: reduce::State| match state.term.subterm_at(state.focus?).kind() {
                Kind::Print(text, number) if state.next == Ok(Rule::Print) => Some(format!("{text}{number:?}")),
                _ => None,
            };
            let traced: Vec<String> = steps.filter_map(line).collect();
            assert!(lines.starts_with(&traced), "{traced:?} by {strategy:?}:\n{text}");
            written += traced.len();
        }
    }
    assert!(written > 300, "only {written} lines were written");
}
