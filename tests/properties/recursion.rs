//! The profiler's kinds of recursion, against a plain analysis of the reference evaluator's whole derivation.

use crate::*;
use fastrand::Rng;
use pcf_semantics::evaluate::Witness;
use pcf_semantics::value::{Env, Value};
use pcf_syntax::Kind;

const HELPERS: &str = "
call g = g 0
after g = 1 + g 0
twice g x = g (g x)
rep k g = ifz k then 0 else g 0 + rep (k - 1) g
Z g = (fun x. g (fun v. x x v)) (fun x. g (fun v. x x v))
Y g = (fun x. g (x x)) (fun x. g (x x))";

/// A step that may make recursive calls, directly or through helpers and closures.
fn step(rng: &mut Rng, call: &str, depth: u32) -> String {
    let choice = if depth == 0 { rng.u8(..3) } else { rng.u8(..13) };
    let mut part = || step(rng, call, depth - 1);
    match choice {
        0 => "n".to_owned(),
        1 | 2 => format!("{call} (n - 1)"),
        3 => format!("({} + {})", part(), part()),
        4 => format!("(1 + {})", part()),
        5 => format!("(ifz n % 2 then {} else {})", part(), part()),
        6 => format!("(let r = {} in r + r)", part()),
        7 => format!("(let go k = {} in go 1)", part()),
        8 => format!("(let go k = {} in go 1 + go 2)", part()),
        9 => format!("call (fun u. {})", part()),
        10 => format!("after (fun u. {})", part()),
        11 => format!("rep (n % 3) (fun u. {})", part()),
        _ => format!("twice (fun u. twice (fun w. w + 1) u) ({})", part()),
    }
}

/// A program that runs `subject`, with its knot tied in one of the usual ways.
fn program(seed: u64, strategy: Strategy) -> String {
    let mut rng = Rng::with_seed(seed);
    let (parameters, call, run) = match rng.u8(..5) {
        0 => ("n", "subject", "subject"),
        1 => ("f n", "f", "fix subject"),
        2 => ("self n", "self self", "subject subject"),
        3 if strategy != Strategy::Value => ("f n", "f", "Y subject"),
        _ => ("f n", "f", "Z subject"),
    };
    let depth = rng.u32(1..4);
    format!(
        "{HELPERS}\nsubject {parameters} = ifz n then 0 else {}\n{run} {}",
        step(&mut rng, call, depth),
        rng.u8(1..4)
    )
}

#[derive(Default)]
struct Judgment {
    term: Option<Term>,
    premises: Vec<Judgment>,
}

/// The judgments that are open, under one that stands for the run.
struct Derivation(Vec<Judgment>);

impl Witness for Derivation {
    fn begin(&mut self, _: &Env, term: &Term) -> Result<(), Failure> {
        self.0.push(Judgment { term: Some(term.clone()), premises: Vec::new() });
        Ok(())
    }

    fn end(&mut self, _: &Result<Value, Failure>) {
        let done = self.0.pop().unwrap();
        self.0.last_mut().unwrap().premises.push(done);
    }
}

impl Judgment {
    fn is_of(&self, body: &Term) -> bool {
        self.term.as_ref().is_some_and(|term| term.id() == body.id())
    }

    /// The nearest evaluations of `body` above this judgment, each with whether its value is simply this one's.
    fn calls(&self, body: &Term, is_tail: bool) -> Vec<(&Judgment, bool)> {
        let is_arithmetic = matches!(self.term.as_ref().map(Term::kind), Some(Kind::Binary(..)));
        let mut calls = Vec::new();
        for (index, premise) in self.premises.iter().enumerate() {
            let is_tail = is_tail && !is_arithmetic && index + 1 == self.premises.len();
            if premise.is_of(body) {
                calls.push((premise, is_tail));
            } else {
                calls.extend(premise.calls(body, is_tail));
            }
        }
        calls
    }

    /// 0 to 3, for none, tail, linear and tree.
    fn rank(&self, body: &Term) -> usize {
        let calls = self.calls(body, true);
        let own = match calls[..] {
            _ if !self.is_of(body) => 0,
            [] => 0,
            [(_, true)] => 1,
            [(_, false)] => 2,
            _ => 3,
        };
        calls.iter().map(|(call, _)| call.rank(body)).fold(own, usize::max)
    }
}

#[test]
fn the_kind_of_a_recursion_is_what_the_derivation_shows() {
    const KINDS: [&str; 4] = ["none", "tail", "linear", "tree"];
    let mut seen = [0; 4];
    for (seed, strategy) in seeds(300).flat_map(|seed| Strategy::ALL.map(|strategy| (seed, strategy))) {
        let text = program(seed, strategy);
        let program = read_as(&text, Language::Pcf, false).program;
        let budget = Budget::unlimited().or_fuel(20_000);
        let mut evaluator = Evaluator::new(&program, strategy, &budget, Derivation(vec![Judgment::default()]));
        if evaluator.item(last(&program)).is_err() {
            continue;
        }
        let mut body = &program.items[last(&program) - 1].term;
        while let Kind::Fix(_, inner) | Kind::Fun(_, inner) = body.kind() {
            body = inner;
        }
        let rank = evaluator.witness.0[0].rank(body);
        let profile = profiled(&program, strategy, limits(Some(256)));
        let kind =
            |name: &str| profile.rows.iter().find(|row| &*row.name == name).map(|row| row.recursion.shape.name());
        assert_eq!(kind("subject"), Some(KINDS[rank]), "by {strategy:?}:{text}");
        // These meet themselves, but only in their arguments.
        for helper in ["call", "after", "twice"] {
            assert!(kind(helper).is_none_or(|kind| kind == "none"), "{helper} by {strategy:?}:{text}");
        }
        assert_ne!(kind("rep"), Some("tree"), "by {strategy:?}:{text}");
        seen[rank] += 1;
    }
    assert!(seen.iter().all(|count| *count > 50), "{seen:?}");
}
