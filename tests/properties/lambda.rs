//! Normal forms on the VM against plain normal-order reduction.

use crate::*;
use pcf_semantics::reduce::{self, End, Order};
use pcf_syntax::{Expander, Kind, Printer};

fn reduced(program: &Program, order: Order) -> Option<Term> {
    let budget = Budget::unlimited();
    let states = reduce::states(program, &program.subject(last(program)), order, &budget);
    let end = states.take(400).take_while(|state| state.term.size() < 3_000).last()?;
    (end.next == Err(End::NormalForm)).then_some(end.term)
}

fn pure(text: &str) -> Program {
    read_as(text, Language::Lambda, false).program
}

fn eta_reduced(term: &Term) -> Term {
    let term = term.map_children(|child, _| eta_reduced(child));
    match term.kind() {
        Kind::Fun(_, body)
            if let Kind::App(function, argument) = body.kind()
                && matches!(argument.kind(), Kind::Var(0))
                && !function.mentions(0) =>
        {
            function.shift(-1)
        }
        _ => term,
    }
}

/// Whether each engine finds the two results of a program equal.
fn equal(program: &Program, eta: bool) -> Vec<bool> {
    let module = compile(program, Strategy::Need, Style::Optimized);
    on_each_engine!(module, limits(Some(64)), |engine| pcf_vm::compare(
        engine,
        [0, 1].map(|side| program.results[side]),
        eta
    )
    .unwrap()
    .is_none())
}

#[test]
fn open_terms_have_the_normal_form_that_reduction_finds() {
    let mut compared = 0;
    for text in seeds(400).map(|seed| generate::lambda(seed, seed % 2 == 0)) {
        let program = pure(&text);
        let Some(expected) = reduced(&program, Order::Normal(pcf_semantics::reduce::Rules::Beta)) else { continue };
        assert!(
            reduced(&program, Order::Applicative(pcf_semantics::reduce::Rules::Beta))
                .is_none_or(|other| other == expected),
            "{text}"
        );
        for (style, eta) in [(Style::Plain, false), (Style::Optimized, false), (Style::Optimized, true)] {
            let module = compile(&program, Strategy::Need, style);
            for found in on_each_engine!(module, limits(Some(64)), |engine| pcf_vm::normalize(engine, 0, eta).unwrap())
            {
                assert_eq!(found, if eta { eta_reduced(&expected) } else { expected.clone() }, "{text}");
            }
        }
        compared += 1;
    }
    assert!(compared > 250, "only {compared} terms had a normal form");
}

#[test]
fn open_terms_run_to_the_reference_value() {
    for text in seeds(200).map(|seed| generate::lambda(seed, true)) {
        let program = pure(&text);
        for strategy in Strategy::ALL {
            let Ok((Some(expected), _)) = reference(&program, strategy) else { continue };
            for found in
                on_each_engine!(compile(&program, strategy, Style::Plain), limits(Some(64)), |engine| evaluate(
                    engine, &program
                ))
            {
                assert_eq!(found, Ok(Some(expected.clone())), "by {strategy:?}: {text}");
            }
        }
    }
}

#[test]
fn equiv_agrees_with_comparing_normal_forms() {
    let mut verdicts = [0, 0];
    for seed in seeds(200) {
        let left = generate::lambda(seed, false);
        let Some(normal) = reduced(&pure(&left), Order::Normal(pcf_semantics::reduce::Rules::Beta)) else { continue };
        let printed = Printer::new(Language::Lambda).print(&normal);
        for right in [
            printed.clone(),
            format!("λv. ({printed}) v"),
            printed.replacen('y', "z", 1),
            generate::lambda(seed + 1, false),
        ] {
            let Some(other) = reduced(&pure(&right), Order::Normal(pcf_semantics::reduce::Rules::Beta)) else {
                continue;
            };
            for (eta, expected) in [(false, normal == other), (true, eta_reduced(&normal) == eta_reduced(&other))] {
                assert!(
                    equal(&pure(&format!("{left};{right}")), eta).iter().all(|found| *found == expected),
                    "{left}\n{right}"
                );
                verdicts[usize::from(expected)] += 1;
            }
        }
    }
    assert!(verdicts.iter().all(|count| *count > 200), "{verdicts:?}");
}

#[test]
fn combinators_are_beta_eta_equal_to_their_term() {
    for text in seeds(200).map(|seed| generate::lambda(seed, false)) {
        let program = pure(&text);
        if reduced(&program, Order::Normal(pcf_semantics::reduce::Rules::Beta)).is_some() {
            let combinators =
                pcf_semantics::ski::translate(&program.items[0].term, pcf_semantics::reduce::Rules::BetaEta).unwrap();
            assert!(combinators.subterms().all(|part| !matches!(part.kind(), Kind::Fun(..))));
            let both = pure(&format!("I = λx. x; K = λx y. x; S = λx y z. x z (y z); {text}; {combinators:?}"));
            assert!(equal(&both, true).iter().all(|equal| *equal), "{text}");
        }
    }
}

/// A normal form of a function on numbers, applied, gives what the function does.
#[test]
fn normal_forms_of_pcf_keep_their_meaning() {
    let mut compared = 0;
    for seed in seeds(300) {
        // Some literals become a variable for the rest to get stuck on.
        let text = generate::typed(seed);
        let (definitions, term) = text.rsplit_once('\n').unwrap_or(("", &text));
        let program = read(&format!("{definitions}\nfun u. {}", term.replace(" 3)", " u)").replace("(5 ", "(u ")));
        let module = compile(&program, Strategy::Need, Style::Strong);
        let forms =
            on_each_engine!(module, limits(Some(64)), |engine| pcf_vm::normalize(engine, last(&program), false).ok());
        assert!(forms.iter().all(|form| *form == forms[0]), "{text}");
        let value_at_4 = |function: &Term| {
            reference(
                &read_as(&format!("{}({function:?}) 4", generate::DECLARATION), Language::Pcf, false).program,
                Strategy::Need,
            )
        };
        if let (Some(normal), Ok((Some(expected), _))) =
            (&forms[0], value_at_4(&Expander::new(&program).expand(&program.reference(last(&program)))))
            && matches!(expected.kind(), Kind::Nat(_) | Kind::Bool(_))
            && normal.size() < 5_000
        {
            assert!(
                value_at_4(normal).map_or_else(|failure| failure == OUT_OF_FUEL, |found| found.0 == Some(expected)),
                "{normal:?}\n{text}"
            );
            compared += 1;
        }
    }
    assert!(compared > 100, "only {compared} were compared");
}
