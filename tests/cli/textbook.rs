//! Traces and trees as lecture notes write them.

use crate::*;

/// The terms of a text trace, and its last line.
fn trace(words: &[&str], source: &str) -> (Vec<String>, String) {
    let ran = pcf(&[&["trace", "-e", source], words].concat());
    let numbered = ran.out.lines().filter(|line| line.starts_with(|c: char| c.is_ascii_digit()));
    (numbered.map(|line| line[16..].to_owned()).collect(), ran.out.lines().last().unwrap().to_owned())
}

const FACT: &str = "Fact = fix f. fun n. ifz n then 1 else n * f (n - 1); Fact 2";

#[test]
fn a_recursive_function_keeps_its_name() {
    let (terms, last) = trace(&[], FACT);
    assert_eq!(terms[..4], ["Fact 2", "ifz 2 then 1 else 2 * Fact (2 - 1)", "2 * Fact (2 - 1)", "2 * Fact 1"]);
    assert_eq!(last, "reached a value, in 3 β-steps and 11 others");
    for view in ["trace", "derive --as evaluation"] {
        let out = shell(root(), &format!("pcf {view} examples/factorial.pcf 2")).out;
        assert!(out.lines().count() < 30 && !out.contains("fix"), "{out}");
        assert!(view != "trace" || out.lines().all(|line| line.chars().count() <= 60), "{out}");
    }
    assert_eq!(trace(&["--unfolded"], FACT).0.len(), 15);
    assert_eq!(trace(&[], "f n = f n; f").0, ["f", "fun n. f n"]);
}

#[test]
fn the_author_s_notation_is_kept_but_not_in_json() {
    let source = "(μf. λx:Nat. λy z. fun w. isZero(pred(x))) 1";
    assert_eq!(trace(&[], source).0[2], "λy z. fun w. isZero(pred(1))");
    let json = pcf(&["trace", "--format", "json", "-e", source]).out;
    assert!(json.contains(r#""term":"fun y z w. iszero (pred 1)""#) && json.contains("in 2 steps"), "{json}");
}

#[test]
fn definitions_and_numerals_fold_only_where_that_is_true_and_plain() {
    let last = |words: &[&str], source| trace(&[&["-s", "normal"], words].concat(), source).0.pop().unwrap();
    assert_eq!(last(&["--prelude"], "add 1 2"), "3");
    assert_eq!(last(&["--prelude"], "pred 1"), "0");
    assert_eq!(last(&["--prelude"], "S K K"), "I");
    assert_eq!(last(&["--prelude", "--unfolded"], "succ 0"), "λs z. s z");
    assert_eq!(last(&["--lang", "lam"], "(λa. a) (λx y. y)"), "λx y. y");
    assert_eq!(last(&["--lang", "lam"], "1 = a\n(λa. a) (λf x. f x)"), "λf x. f x");
    assert_eq!(last(&[], "(λa. a) (λf x. f (f x))"), "λf x. f (f x)");
    assert_eq!(last(&[], "n = 3; 1 + 2"), "3");
    assert_eq!(last(&[], "id = λx:Bool. x; (λa. a) (λx:Nat. x)"), "λx:Nat. x");
    assert_eq!(last(&[], "id x = x; (λa id. (a, id)) (λx. x)"), "λid. (λx. x, id)");
    assert!(trace(&["--prelude", "-s", "normal"], "and true false").1.contains("in 4 β-steps"));
}

#[test]
fn a_context_is_the_term_with_a_hole() {
    let ran = pcf(&["trace", "--format", "json", "-e", "(fun x. 1 + x * 3) (if true then 2 else 0)"]);
    let contexts: Vec<serde_json::Value> = ran
        .out
        .lines()
        .map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap()["context"].clone())
        .collect();
    assert_eq!(serde_json::json!(contexts), serde_json::json!(["(fun x. 1 + x * 3) ■", "■", "1 + ■", "■", null]));
    assert!(pcf(&["trace", "--contexts", "-e", "1 + 2 * 3"]).ok().contains("E = 1 + ■"));
}

#[test]
fn a_primitive_has_a_rule_with_one_premise() {
    for (kind, letter) in [("typing", 'T'), ("evaluation", 'E')] {
        let mut tree = pcf(&["derive", "--as", kind, "--format", "json", "-e", "isZero(pred(succ(0)))"]).json();
        for rule in ["IsZero", "Pred", "Succ"] {
            assert_eq!(
                (&tree["rule"], &tree["premises"][1]),
                (&format!("{letter}-{rule}").into(), &serde_json::Value::Null)
            );
            tree = tree["premises"][0].take();
        }
    }
}

#[test]
fn json_trees_are_whole_and_those_for_people_are_cut() {
    let source = "(fix f. fun n. ifz n then 0 else 1 + f (n - 1)) 10000";
    let whole = pcf(&["derive", "--as", "evaluation", "--format", "json", "-e", source]);
    assert!(whole.ok().matches("\"rule\"").count() > 100_000 && !whole.out.contains('⋮'));
    let cut = pcf(&["derive", "--as", "evaluation", "-e", source]);
    assert!(cut.ok().contains("The tree is cut") && cut.out.contains("↪ 10000"));
}

#[test]
fn eta_steps_are_taken_when_asked_for() {
    assert_eq!(trace(&["--lang", "lam", "--eta"], "λx y. (λz. z) f x y").0.last().unwrap(), "f");
    assert_eq!(trace(&["--lang", "lam", "--eta"], "λx. x x").0, ["λx. x x"]);
    assert_eq!(trace(&["--lang", "lam", "-s", "normal"], "λx. f x").0, ["λx. f x"]);
    pcf(&["trace", "--eta", "-s", "value", "-e", "1"]).fails(2, "none is an η-step");
}

#[test]
fn a_step_has_a_rule_for_each_layer() {
    let rules = |words: &[&str], source| {
        let mut tree = pcf(&[&["derive", "--as", "step", "--format", "json", "-e", source], words].concat()).json();
        let mut rules = vec![tree["conclusion"].as_str().unwrap().to_owned()];
        while let Some(rule) = tree["rule"].as_str() {
            rules.push(rule.to_owned());
            tree = tree["premises"].get(0).cloned().unwrap_or_default();
        }
        rules.join("; ")
    };
    assert_eq!(
        rules(&[], "(fun x. x) (succ (pred 0))"),
        "(fun x. x) (succ (pred 0)) → (fun x. x) (succ 0); E-App2; E-Succ; E-PredZero"
    );
    assert_eq!(rules(&["-s", "name"], "(fun x. x) (1 + 1)"), "(fun x. x) (1 + 1) → 1 + 1; E-AppAbs");
    assert_eq!(rules(&["--lang", "lam"], "λy. (λx. x) y y"), "λy. (λx. x) y y → λy. y y; E-Abs; E-App1; E-AppAbs");
    assert_eq!(
        rules(&["-s", "need"], "1 + (fun x. x) (2 * 3)"),
        "1 + (fun x. x) (2 * 3) → let x = 2 * 3 in 1 + x; E-Share"
    );
    assert_eq!(rules(&["-s", "need"], "let x = 2 * 3 in x"), "let x = 2 * 3 in x → let x = 6 in x; E-Let; E-OpNat");
    pcf(&["derive", "--as", "step", "-e", "fun x. 1 + 1"]).fails(1, "it is a value");
    pcf(&["derive", "--as", "step", "-e", "1 / 0"]).fails(3, "division by zero");
}

#[test]
fn a_graph_that_is_cut_still_has_the_normal_form() {
    for (fuel, has_gap) in [("30", false), ("4", true)] {
        let graph = pcf(&["trace", "--prelude", "--format", "dot", "--fuel", fuel, "-e", "mul 2 (add 1 2)"]).out;
        assert!(graph.contains("[label=\"6\", peripheries=2]") && graph.contains("The graph is cut"), "{graph}");
        assert_eq!(graph.contains("many"), has_gap);
        assert_eq!(
            graph.lines().filter(|line| line.contains(" [label") && !line.contains("->")).count().to_string(),
            fuel
        );
    }
}

#[test]
fn facts_name_each_thing_once() {
    let facts = |source| pcf(&["show", "--as", "facts", "--prelude", "--format", "json", "-e", source]).json();
    let omega = facts("λy. u Omega (λx. x x)");
    assert_eq!(omega["subterms"].as_array().unwrap().len(), 8);
    assert_eq!(
        serde_json::json!([omega["free"], omega["bound"], omega["redexes"], omega["length"]]),
        serde_json::json!([["u"], ["y", "x"], ["(λx. x x) (λx. x x)"], 11])
    );
    assert_eq!(
        ["closed", "normal", "head_normal", "lambda_i"].map(|key| omega[key] == true),
        [false, false, true, false]
    );
    assert_eq!(facts("(λx. x y)[y := x]")["subterms"], serde_json::json!(["λx1. x1 x", "x1 x", "x1", "x"]));
}

#[test]
fn other_notations_leave_nothing_to_convention() {
    let show = |words: &[&str], source| pcf(&[&["show", "-e", source, "--as"], words].concat()).ok().to_owned();
    assert_eq!(show(&["parenthesized"], "fun f x. f x 1 + 2 * x"), "(fun f. (fun x. (((f x) 1) + (2 * x))))");
    assert_eq!(show(&["ski", "--lang", "lam", "--no-eta"], "λx y. x"), "S (K K) I");
}
