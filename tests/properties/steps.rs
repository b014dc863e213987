//! Traces and the textbook machines against the reference and the VM.

use crate::*;
use pcf_semantics::reduce::{self, End, Order, Rule, State};
use pcf_syntax::{Kind, Printer, TypeNode};

/// The states of a reduction that ends soon enough to be checked.
fn states(program: &Program, order: Order) -> Option<Vec<State>> {
    let states: Vec<State> = reduce::states(program, &program.subject(last(program)), order, &Budget::unlimited())
        .take(600)
        .take_while(|state| state.term.size() < 3_000)
        .collect();
    states.last().is_some_and(|state| state.next.is_err()).then_some(states)
}

/// The program with `term` as its result, through text, as a reader of the trace would try it.
fn with_result(text: &str, term: &Term) -> Reader {
    let definitions = text.rsplit_once('\n').map_or("", |parts| parts.0);
    read_as(&format!("{definitions}\n{}", Printer::new(Language::Pcf).print(term)), Language::Pcf, true)
}

#[test]
fn every_step_keeps_the_type_and_the_value() {
    let mut checked = 0;
    for text in seeds(120).map(generate::typed) {
        let program = read(&text);
        for strategy in Strategy::ALL {
            let (Ok((Some(value), _)), Some(states)) =
                (reference(&program, strategy), states(&program, Order::Weak(strategy)))
            else {
                continue;
            };
            let (Kind::Nat(_), stride) = (value.kind(), 1 + states.len() / 25) else { continue };
            for state in states.iter().step_by(stride) {
                let reader = with_result(&text, &state.term);
                let types = reader.types();
                let step = &reader.program;
                assert!(
                    matches!(types.of(last(step)).unwrap().0[..], [TypeNode::Nat | TypeNode::Variable(_)]),
                    "{:?}",
                    state.term
                );
                // By need a cycle is shown as a `fix` inside a `let`, which may take longer but means the same.
                let found = reference(step, strategy).map(|found| found.0);
                assert!(
                    found == Ok(Some(value.clone())) || found == Err(OUT_OF_FUEL),
                    "by {strategy:?}, {:?} in\n{text}",
                    state.term
                );
                checked += 1;
            }
            assert_eq!(states.last().unwrap().term, value, "by {strategy:?}:\n{text}");
        }
    }
    assert!(checked > 1500, "only {checked} steps were checked");
}

#[test]
fn a_trace_has_as_many_steps_of_each_rule_as_the_profiler_counts() {
    let mut compared = 0;
    for seed in seeds(300) {
        let (text, program) = closed_program(seed);
        for strategy in Strategy::ALL {
            let Some(states) = states(&program, Order::Weak(strategy)) else { continue };
            let profile = profiled(&program, strategy, limits(None));
            assert_eq!(
                matches!(states.last().unwrap().next, Err(End::Failed(..))),
                profile.outcome.is_err(),
                "by {strategy:?}:\n{text}"
            );
            let count = |rule| states.iter().filter(|state| state.next == Ok(rule)).count() as u64;
            let counts =
                Counts { beta: count(Rule::Beta), arithmetic: count(Rule::Arithmetic), branches: count(Rule::Branch) };
            assert!(
                profile.outcome.is_err() || counts == profile.counts,
                "{counts:?} {:?} by {strategy:?}:\n{text}",
                profile.counts
            );
            for State { term, focus, next, .. } in &states {
                let focused = focus.map(|position| term.path_to(position).1.kind());
                let fits = match next {
                    Ok(Rule::Beta) => matches!(focused, Some(Kind::App(..))),
                    Ok(Rule::Branch) => matches!(focused, Some(Kind::If(..) | Kind::Case(..))),
                    Ok(Rule::Lookup) => matches!(focused, Some(Kind::Var(_))),
                    _ => true,
                };
                assert!(fits, "{next:?} at {focused:?} in {term:?}");
            }
            compared += 1;
        }
    }
    assert!(compared > 500, "only {compared} traces ended");
}

#[test]
fn the_three_machines_agree_with_the_vm() {
    for text in seeds(300).map(generate::typed) {
        let program = read(&text);
        for strategy in Strategy::ALL {
            let view = pcf_semantics::View::exact(&program);
            let mut machine =
                pcf_semantics::machine::Machine::new(&program, &program.subject(last(&program)), strategy, &view);
            let stopped = (0..50_000).find_map(|step| {
                assert!(step > 20 || machine.describe().len() == machine.parts().len());
                if machine.result().is_some() { Some(Ok(())) } else { machine.step().err().map(Err) }
            });
            let profile = profiled(&program, strategy, limits(None));
            match (stopped, machine.result().and_then(|value| value.quote(&program))) {
                (Some(Ok(())), value) => {
                    assert_eq!(machine.counts, profile.counts, "by {strategy:?}:\n{text}");
                    let literal = value.filter(|value| value.size() == 1).map(|value| format!("{value:?}"));
                    assert!(literal.is_none_or(|literal| Ok(literal) == profile.outcome), "by {strategy:?}:\n{text}");
                }
                (Some(Err(OUT_OF_FUEL)) | None, _) => {}
                (Some(Err(failure)), _) => {
                    assert!(is_same_fault(failure, profile.outcome.unwrap_err().cause), "by {strategy:?}:\n{text}")
                }
            }
        }
    }
}

#[test]
fn whichever_redexes_are_chosen_the_value_is_the_same() {
    use pcf::{Loader, Notation, Options, Tracing};
    let mut chosen = 0;
    for seed in seeds(150) {
        let text = generate::typed(seed);
        let rng = &mut fastrand::Rng::with_seed(seed);
        let program = Loader::new().source("random", &text).unwrap();
        let options = Options::new().strategy(Strategy::ALL[rng.usize(..3)]).notation(Notation::Textbook).fuel(150);
        let trace = |choices: &[u64]| program.trace(&Tracing::new().choosing(choices), &options).unwrap();
        let number = |steps: &[pcf::Step]| {
            let last = steps.last().filter(|last| last.outcome() == Some("value"))?;
            last.field("term")?.parse::<u64>().ok()
        };
        let mut steps = trace(&[]);
        let Some(expected) = number(&steps) else { continue };
        let mut choices = Vec::new();
        for index in 0..4 {
            let offered = Vec::from_iter(steps.get(index).into_iter().flat_map(pcf::Step::choices));
            let Some((choice, _)) = rng.choice(offered) else { continue };
            choices.push(choice);
            steps = trace(&choices);
            assert!(steps[index].choices().all(|(other, _)| other != choice), "{text}");
            assert!(number(&steps).is_none_or(|found| found == expected), "{choices:?} in\n{text}");
            if number(&steps).is_some() {
                chosen += 1;
            }
        }
    }
    assert!(chosen > 40, "only {chosen} choices led to a value");
}
