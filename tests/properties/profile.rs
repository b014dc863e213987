//! The profiler's counts are the reference's.

use crate::*;
use pcf_document::{Json, Part, Renderer};
use pcf_profiler::Run;

#[test]
fn counts_equal_the_reference_and_costs_add_up() {
    let mut compared = 0;
    for seed in seeds(300) {
        let (text, program) = closed_program(seed);
        for strategy in Strategy::ALL {
            let Ok((_, expected)) = reference(&program, strategy) else { continue };
            let profile = profiled(&program, strategy, limits(Some(128)));
            assert_eq!(profile.counts, expected, "by {strategy:?}:\n{text}");
            assert_eq!(profile.heat.iter().map(|(_, cost)| cost).sum::<u64>(), expected.total(), "{text}");
            assert!(profile.endless.is_none(), "by {strategy:?}:\n{text}");
            let mut written = Vec::new();
            Json.write(Part::Report(&[Run { profile, sweep: None }]), &mut written).unwrap();
            let json: serde_json::Value = serde_json::from_slice(&written).unwrap();
            let costs = |field: &str| -> Vec<u64> {
                ["functions", "definitions"]
                    .iter()
                    .flat_map(|rows| json[rows].as_array().unwrap())
                    .map(|row| row[field].as_u64().unwrap())
                    .collect()
            };
            assert_eq!(costs("own_cost").iter().sum::<u64>(), expected.total(), "by {strategy:?}:\n{text}");
            assert!(
                costs("own_cost")
                    .iter()
                    .zip(costs("total_cost"))
                    .all(|(own, total)| *own <= total && total <= expected.total()),
                "{text}"
            );
            compared += 1;
        }
    }
    assert!(compared > 500, "only {compared} runs had a value");
}

/// By name nothing is shared, as in normal order.
#[test]
fn normalizing_by_name_counts_the_steps_of_normal_order() {
    use pcf_semantics::reduce::{self, End, Order, Rule};
    let mut compared = 0;
    for text in seeds(300).map(|seed| generate::lambda(seed, false)) {
        let program = read_as(&text, Language::Lambda, false).program;
        let budget = limits(None).budget;
        let states = reduce::states(
            &program,
            &program.items[0].term,
            Order::Normal(pcf_semantics::reduce::Rules::Beta),
            &budget,
        );
        let steps: Vec<_> =
            states.take(300).take_while(|state| state.term.size() < 3_000).map(|state| state.next).collect();
        if steps.last() == Some(&Err(End::NormalForm)) {
            let strategy = Strategy::Name;
            let subject =
                pcf_profiler::Subject { program: &program, strategy, normalizes: true, prelude: Default::default() };
            let profile =
                pcf_profiler::profile(subject, compile(&program, strategy, Style::Plain), &budget, Settings::default());
            assert_eq!(
                profile.counts.beta,
                steps.iter().filter(|step| **step == Ok(Rule::Beta)).count() as u64,
                "{text}"
            );
            compared += 1;
        }
    }
    assert!(compared > 200, "only {compared} terms had a normal form");
}
