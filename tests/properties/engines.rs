//! Each engine, with and without the optimiser and under constant collection, against the reference.

use crate::*;
use pcf::{Loader, Options};
use pcf_syntax::{Kind, Printer};

/// Says whether the reference had a value to compare with.
fn agrees(text: &str, program: &Program, strategy: Strategy) -> bool {
    let expected = reference(program, strategy);
    for (style, nursery) in [(Style::Plain, Some(64)), (Style::Optimized, Some(64)), (Style::Optimized, None)] {
        let module = compile(program, strategy, style);
        for found in on_each_engine!(module, limits(nursery), |engine| evaluate(engine, program)) {
            let context = format!("by {strategy:?}, {style:?}, nursery {nursery:?}:\n{text}");
            match (&expected, found) {
                // Optimised code has a function, but cannot say which.
                (Ok((value, _)), Ok(None)) => {
                    assert!(
                        style == Style::Optimized
                            && !matches!(value.as_ref().map(Term::kind), Some(Kind::Nat(_) | Kind::Bool(_))),
                        "{context}"
                    );
                }
                (Ok((Some(value), _)), Ok(Some(found))) => assert_eq!(*value, found, "{context}"),
                (Ok((None, _)), Ok(Some(found))) => assert_eq!(found.reach(), 0, "{context}"),
                (Ok(_), Err(fault)) => panic!("{fault:?} {context}"),
                (Err(OUT_OF_FUEL), _) => {}
                // Strictness brings evaluation forward, so another of a program's faults may come first.
                (Err(_), Err(fault)) if style == Style::Optimized && strategy == Strategy::Need => {
                    assert!(fault.cause.is_error() || fault.cause == Exhausted::Fuel.into(), "{fault:?} {context}")
                }
                // By value, the arguments of one call are evaluated before its function.
                (Err(_), Err(fault)) if strategy == Strategy::Value && !program.typed && fault.cause.is_error() => {}
                (Err(failure), Err(fault)) => {
                    assert!(is_same_fault(*failure, fault.cause), "{fault:?} instead of {failure:?} {context}")
                }
                // Raising a lazy function's arity can put a failure off, but such a result is then run plain.
                (Err(_), Ok(None)) if strategy != Strategy::Value => {}
                (Err(failure), Ok(found)) => panic!("{found:?} instead of {failure:?} {context}"),
            }
        }
    }
    expected.is_ok()
}

#[test]
fn typed_programs_give_the_reference_answer() {
    let mut compared = 0;
    for text in seeds(250).map(generate::typed) {
        let program = read(&text);
        compared += Strategy::ALL.into_iter().filter(|strategy| agrees(&text, &program, *strategy)).count();
    }
    assert!(compared > 400, "only {compared} runs had a value");
}

/// The numbers are so small that running out of fuel means that there is no value.
#[test]
fn a_recursion_that_builds_a_function_ends_only_where_the_reference_does() {
    let mut endless = 0;
    for mut rng in seeds(120).map(fastrand::Rng::with_seed) {
        let mut pick = |choices: &[&'static str]| *rng.choice(choices).unwrap();
        let test = [pick(&["n", "m"]), pick(&["<", "<=", ">", ">=", "=="]), pick(&["n", "m", "0", "1", "4"])].join(" ");
        let next =
            [pick(&["m", "m", "(m + 1)", "(m - 1)", "n"]), pick(&["n", "(n - 1)", "(n - 2)", "(n + 1)"])].join(" ");
        let body = pick(&["s + n", "rest (s + m)", "1 + rest s"]);
        let start = pick(&["0 3", "3 0", "2 2", "6 5"]);
        let text =
            format!("(fix f. fun m n. if {test} then fun s. s else let rest = f {next} in fun s. {body}) {start} 1");
        let program = read(&text);
        for strategy in [Strategy::Value, Strategy::Need] {
            if !agrees(&text, &program, strategy) {
                endless += 1;
                let module = compile(&program, strategy, Style::Optimized);
                let outcomes =
                    on_each_engine!(module, limits_with_fuel(2_000, None), |engine| evaluate(engine, &program));
                assert!(outcomes.iter().all(Result::is_err), "by {strategy:?}: {text}");
            }
        }
    }
    assert!(endless > 20, "only {endless} runs had no end");
}

#[test]
fn tree_recursions_with_several_base_cases_give_the_reference_answer() {
    let mut compared = 0;
    for mut rng in seeds(60).map(fastrand::Rng::with_seed) {
        let mut pick = |choices: &[&'static str]| *rng.choice(choices).unwrap();
        let tests = ["m == 0", "m == n", "d < 2", "n < d", "m + n == 5", "4 / n == 2"];
        let results = ["1", "m", "d", "n + 1", "d * n"];
        let cases = [(); 2].map(|()| format!("if {} then {} else", pick(&tests), pick(&results))).join(" ");
        let calls = [(); 2].map(|()| pick(&["f m (n - 1)", "f d (n - 1)", "f (m + 1) (n - 2)", "f d n"])).join(" + ");
        let text = format!("(fix f. fun m n. ifz n then m else let d = m - 1 in {cases} {calls}) 4 6");
        let program = read(&text);
        compared += Strategy::ALL.into_iter().filter(|strategy| agrees(&text, &program, *strategy)).count();
    }
    assert!(compared > 100, "only {compared} runs had a value");
}

#[test]
fn tight_loops_are_exact_as_their_numbers_grow() {
    let with_value =
        seeds(300).map(generate::tight_loop).filter(|text| agrees(text, &read(text), Strategy::Value)).count();
    assert!(with_value > 150, "only {with_value} runs had a value");
}

#[test]
fn loops_that_pass_on_a_choice_give_the_reference_answer() {
    let (mut compared, mut without_value) = (0, 0);
    for mut rng in seeds(100).map(fastrand::Rng::with_seed) {
        let is_typed = rng.bool();
        let mut pick = |choices: &[&'static str]| *rng.choice(choices).unwrap();
        let [x, y, z] = [(); 3].map(|()| pick(&["0", "0", "1", "a", "b + n", "6 / b"]));
        let test = pick(&["n < 3", "a == b", "n % 2 == 0 || a < b"]);
        let choice = match pick(&["if", "chain", "case"]) {
            "if" => format!("if {test} then {x} else {y}"),
            "chain" => format!("if {test} then {x} else ifz b then {y} else {z}"),
            _ => format!("case n % 4 of 0 -> {x} | 1 -> {y} | 2 -> {z}"),
        };
        let next = [(); 2].map(|()| pick(&["c", "(a + c)", "(c + b)", "(c - a)", "(b + 1)", "(a / c)", "a", "d"]));
        let start = if is_typed { "2" } else { pick(&["2", "true"]) };
        let round = format!("let d = b * 2 in let c = ({choice}) in f (n - 1) {}", next.join(" "));
        let text = format!("(fix f. fun n a b. ifz n then (a, b) else {round}) {} {start} 1", pick(&["2", "5"]));
        let program = read_as(&text, Language::Pcf, is_typed).program;
        for strategy in Strategy::ALL {
            *if agrees(&text, &program, strategy) { &mut compared } else { &mut without_value } += 1;
        }
    }
    assert!(compared > 100 && without_value > 20, "{compared} runs had a value, and {without_value} had none");
}

#[test]
fn adding_zero_to_a_boolean_is_stuck_in_a_loop_too() {
    let text = "(fix f. fun n a. ifz n then a else f (n - 1) (a + (if n < 9 then 0 else 1))) 2 true";
    assert!(!agrees(text, &read_as(text, Language::Pcf, false).program, Strategy::Value));
}

#[test]
fn a_loop_may_go_round_from_inside_another() {
    let text = "f n a = ifz n then a else (fix g. fun k b. ifz k then f (n - 1) b else g (k - 1) (b - 1)) n a; f 10 99";
    assert!(agrees(text, &read(text), Strategy::Value));
}

#[test]
fn untyped_programs_get_stuck_only_where_the_reference_does() {
    let mut without_value = 0;
    for text in seeds(120).map(generate::untyped) {
        let program = read_as(&text, Language::Pcf, false).program;
        without_value += Strategy::ALL.into_iter().filter(|strategy| !agrees(&text, &program, *strategy)).count();
    }
    assert!(without_value > 40, "only {without_value} runs went wrong");
}

#[test]
fn a_bytecode_file_gives_the_reference_answer() {
    for text in seeds(300).map(|seed| generate::typed(seed + 1_000_000)) {
        let bytes = Loader::new().source("test", &text).unwrap().compile().unwrap();
        let stored = Loader::new().bytecode("test", &bytes).unwrap();
        assert_eq!(stored.compile().unwrap(), bytes, "the core term survives the file:\n{text}");
        for strategy in Strategy::ALL {
            let found = stored.run(&Options::new().strategy(strategy).fuel(200_000));
            match reference(&read(&text), strategy) {
                Ok((Some(value), _)) => {
                    assert_eq!(found.unwrap(), [Printer::new(Language::Pcf).print(&value)], "{text}")
                }
                Ok((None, _)) | Err(OUT_OF_FUEL) => {}
                Err(failure) => {
                    let title = found.unwrap_err().diagnostics()[0].title().to_owned();
                    // By value a call's arguments come before its function, so a loop there hides the function's error.
                    let is_hidden = strategy == Strategy::Value && title == "out of fuel";
                    assert!(title == failure.describe() || is_hidden, "{title}, by {strategy:?}:\n{text}");
                }
            }
        }
    }
}

#[test]
fn engines_spend_the_same_fuel() {
    let programs = seeds(40).map(|seed| (generate::typed(seed), Style::Plain));
    for (text, style) in programs.chain(seeds(8).map(|seed| (generate::tight_loop(seed), Style::Optimized))) {
        let program = read(&text);
        for (strategy, fuel) in
            Strategy::ALL.into_iter().flat_map(|strategy| [0, 1, 2, 3, 5, 8, 13, 40].map(|fuel| (strategy, fuel)))
        {
            let module = compile(&program, strategy, style);
            let limits = limits_with_fuel(fuel, None);
            let outcomes =
                on_each_engine!(module, limits, |engine| evaluate(engine, &program).map_err(|fault| fault.cause));
            assert!(
                outcomes.iter().all(|outcome| *outcome == outcomes[0]),
                "{outcomes:?} with fuel {fuel} by {strategy:?}:\n{text}"
            );
        }
    }
}

#[test]
fn arithmetic_is_exact_around_the_small_limit() {
    let numbers = [
        0,
        1,
        2,
        3,
        7,
        1 << 31,
        (1 << 32) - 2,
        (1 << 32) - 1,
        1 << 32,
        (1 << 61) + 1,
        (1 << 62) - 1,
        1 << 62,
        u64::MAX,
    ];
    let exact = |operator: &str, a: u128, b: u128| match operator {
        "+" => Some(a + b),
        "-" => Some(a.saturating_sub(b)),
        "*" => Some(a * b),
        "/" => a.checked_div(b),
        "%" => a.checked_rem(b),
        "<" => Some((a < b).into()),
        "<=" => Some((a <= b).into()),
        _ => Some((a == b).into()),
    };
    for operator in ["+", "-", "*", "/", "%", "<", "<=", "=="] {
        let mut text = String::new();
        let mut expected = Vec::new();
        let body = |rhs: &str| {
            if operator.contains(['<', '=']) {
                format!("if a {operator} {rhs} then 1 else 0")
            } else {
                format!("a {operator} {rhs}")
            }
        };
        for (index, b) in numbers.into_iter().enumerate() {
            // The right operand once in a slot, and once as an immediate where there is such a form.
            text += &format!("slot = fun a b. {}\nimmediate{index} = fun a. {}\n", body("b"), body(&b.to_string()));
            for (a, result) in numbers.into_iter().filter_map(|a| Some((a, exact(operator, a.into(), b.into())?))) {
                text += &format!("slot {a} {b}\nimmediate{index} {a}\n");
                expected.extend([result.to_string(), result.to_string()]);
            }
        }
        let program = read(&text);
        let module = compile(&program, Strategy::Value, Style::Plain);
        for found in on_each_engine!(module, limits(Some(64)), |engine| {
            program
                .results
                .iter()
                .map(|item| {
                    format!("{:?}", pcf_vm::evaluate(engine, &program, *item, &mut |_, _| true).unwrap().unwrap())
                })
                .collect::<Vec<_>>()
        }) {
            assert_eq!(found, expected, "{operator}");
        }
    }
}
