//! The prover's verdicts on random formulas, against truth tables and Glivenko's theorem.

use crate::*;
use fastrand::Rng;
use pcf::{ClassicalRule, Input, Loader, Logic, Options, Prover, Tree, Verdict};

const ATOMS: [&str; 3] = ["P", "Q", "R"];
/// One bit for each of the eight valuations.
const TRUTH_TABLES: [u8; 3] = [0b1010_1010, 0b1100_1100, 0b1111_0000];

/// With its truth table.
fn formula(rng: &mut Rng, depth: u32) -> (String, u8) {
    if depth == 0 || rng.u8(..8) == 0 {
        return match rng.usize(..20) {
            0 => ("false".to_owned(), 0),
            1 => ("true".to_owned(), !0),
            other => (ATOMS[other % 3].to_owned(), TRUTH_TABLES[other % 3]),
        };
    }
    let ((left, a), (right, b)) = (formula(rng, depth - 1), formula(rng, depth - 1));
    match rng.u8(..12) {
        0..2 => (format!("~{left}"), !a),
        2..4 => (format!("({left} & {right})"), a & b),
        4..7 => (format!("({left} | {right})"), a | b),
        7..11 => (format!("({left} -> {right})"), !a | b),
        _ => (format!("({left} <-> {right})"), !(a ^ b)),
    }
}

fn decide(prover: &Prover, sequent: &str) -> Verdict {
    prover.prove(&Input::text("random", sequent), &Options::new()).unwrap_or_else(|error| panic!("{sequent}: {error}"))
}

/// Whether no elimination takes apart what an introduction has just built.
fn is_normal(tree: Tree) -> bool {
    let major = match tree.rule().unwrap() {
        "∧e1" | "∧e2" | "⇒e" | "∨e" | "⊥e" => tree.premises().next(),
        "¬e" => tree.premises().last(),
        _ => None,
    };
    let is_neutral = |major: Tree| !major.rule().unwrap().contains('i') && major.rule() != Some("∨e");
    major.is_none_or(is_neutral) && tree.premises().all(is_normal)
}

#[test]
fn verdicts_agree_with_truth_tables() {
    let rules = [ClassicalRule::Contradiction, ClassicalRule::DoubleNegation, ClassicalRule::ExcludedMiddle];
    let mut classical = 0;
    for seed in seeds(900) {
        let rng = &mut Rng::with_seed(seed);
        let ((assumption, assumed), (goal, table)) = (formula(rng, 3), formula(rng, 3));
        let sequent = format!("{assumption} |- {goal}");
        let prover = Prover::new().classical_rule(rules[rng.usize(..3)]);
        let verdict = decide(&if rng.bool() { prover.derived_rules() } else { prover }, &sequent);
        let refuting = assumed & !table;
        assert_eq!(verdict.logic().is_some(), refuting == 0, "{sequent}");
        if verdict.logic() == Some(Logic::Classical) {
            classical += 1;
        }
        if verdict.logic().is_none() {
            let atoms = &verdict.countermodel().unwrap()[0].atoms;
            let valuation: usize =
                (0..3).filter(|&atom| atoms.contains(&ATOMS[atom].into())).map(|atom| 1 << atom).sum();
            assert_eq!(refuting >> valuation & 1, 1, "{sequent}");
        }
    }
    assert!(classical > 15, "only {classical} proofs were classical");
}

#[test]
fn a_tautology_twice_negated_has_a_normal_proof_and_a_term_of_its_type() {
    let prover = Prover::new().logic(Logic::Intuitionistic);
    let mut proved = 0;
    for seed in seeds(900) {
        let (formula, table) = formula(&mut Rng::with_seed(seed), 4);
        let verdict = decide(&prover, &format!("~~{formula}"));
        assert_eq!(verdict.logic().is_some(), table == !0, "{formula}");
        let Some(proof) = verdict.proof() else { continue };
        assert!(is_normal(proof), "{formula}");
        let ty = proof.conclusion().trim_start_matches("⊢ ");
        let judgment = format!("⊢ {} : {ty}", verdict.term().unwrap());
        assert!(Loader::new().source("term", &judgment).is_ok(), "{judgment}");
        proved += 1;
    }
    assert!(proved > 80, "only {proved} were tautologies");
}
