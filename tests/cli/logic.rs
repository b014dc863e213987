//! `pcf prove`

#[path = "../../benches/support/pigeonhole.rs"]
mod pigeonhole;

use crate::*;
use pigeonhole::pigeonhole;
use serde_json::{Value, json};

fn prove(words: &[&str]) -> Ran {
    pcf(&[&["prove", "--format", "json"], words].concat())
}

/// From the conclusion up.
fn rules(tree: &Value) -> String {
    let premises = tree["premises"].as_array().unwrap().iter().map(rules);
    [tree["rule"].as_str().unwrap().to_owned()].into_iter().chain(premises).collect::<Vec<_>>().join(" ")
}

#[test]
fn proofs_are_those_of_the_textbooks() {
    let cases: [(&[&str], &str); 9] = [
        (&["P, P -> Q |- Q"], "⇒e ax ax"),
        (&["P | Q => Q \\/ P"], "⇒i ∨e ax ∨i2 ax ∨i1 ax"),
        (&["P → Q, ¬Q ⊢ ¬P"], "¬i ¬e ⇒e ax ax ax"),
        (&["P → Q, ¬Q ⊢ ¬P", "--derived"], "MT ax ax"),
        (&["P |- ~~P /\\ true", "--derived"], "∧i ¬¬i ax ⊤i"),
        (&["~~P |- P"], "PBC ¬e ax ax"),
        (&["~~P |- P", "--classical-rule", "dne"], "¬¬e ax"),
        (&["~~P |- P", "--classical-rule", "lem"], "∨e LEM ax ⊥e ¬e ax ax"),
        (&["P | ~P"], "PBC ¬e ∨i2 ¬i ¬e ∨i1 ax ax ax"),
    ];
    for (words, expected) in cases {
        assert_eq!(rules(&prove(words).json()["proof"]), expected, "{words:?}");
    }
}

#[test]
fn no_proof_exits_5_with_a_small_countermodel() {
    let refuted = |words: &[&str]| {
        let ran = prove(words);
        assert_eq!((ran.code, &ran.json()["logic"]), (Some(5), &Value::Null));
        ran.json()["countermodel"].clone()
    };
    assert_eq!(refuted(&["P -> Q |- Q -> P"]), json!({"valuation": {"P": false, "Q": true}}));
    let later = json!({"worlds": [{"atoms": [], "sees": [1]}, {"atoms": ["P"], "sees": []}]});
    for sequent in ["P | ~P".to_owned(), "~".repeat(200) + "P |- P"] {
        assert_eq!(refuted(&[&sequent, "--logic", "intuitionistic"]), later);
    }
    assert_eq!(prove(&["P | ~P"]).json()["countermodel"], later);
}

#[test]
fn a_sequent_is_read_from_a_pipe_as_it_was_saved() {
    let ran = piped(&["prove", "-", "--format", "json"], "\u{feff}P ∧ Q\r\n  ⊢ Q\r\n");
    assert_eq!(ran.json()["term"], "λp. snd p");
}

#[test]
fn a_faulty_sequent_is_explained() {
    let cases = [
        ("", "a formula is missing"),
        ("P && Q", "`&&` and `||` are `&` and `|` here"),
        ("(P | Q", "never closed"),
        ("P, Q", "have no goal"),
        ("P |- Q, R", "one goal"),
        ("False -> P", "write `false`"),
        ("∀x. P(x)", "no quantifiers"),
        (&("P <-> ".repeat(40) + "P"), "each `⇔` is written out"),
    ];
    for (sequent, message) in cases {
        prove(&[sequent]).fails(1, message);
    }
}

#[test]
fn a_hard_sequent_obeys_the_budgets() {
    assert_eq!(prove(&[&pigeonhole(3)]).json()["logic"], "intuitionistic");
    let hard = pigeonhole(12);
    prove(&[&hard, "--fuel", "1000"]).fails(4, "out of fuel");
    prove(&[&hard, "--timeout", "0.2"]).fails(4, "out of time");
    prove(&[&hard, "--max-memory", "4M"]).fails(4, "out of memory");
}
