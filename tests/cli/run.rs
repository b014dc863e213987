//! What programs mean.

use crate::*;

#[track_caller]
fn gives(source: &str, expected: &str) {
    for strategy in STRATEGIES {
        assert_eq!(pcf(&["run", "-s", strategy, "-e", source]).ok(), expected, "by {strategy}: {source}");
    }
}

#[test]
fn every_notation_is_read() {
    gives(
        "(lambda x => x + 1) 1; (\\x -> x) 2; (λ(x y : Nat) (z : Bool) → x) 3 4 true; (fun x y : ℕ -> nat => y x) 3 succ",
        "2\n2\n3\n4",
    );
    gives(
        "(fix f n. ifz n then 7 else f (n - 1)) 3; (fix (f : Nat -> Nat) (n : Nat) -> ifZ n then 8 else f (pred n)) 1",
        "7\n8",
    );
    gives("let (x : Nat) = 1 in let y : Nat = 2 in let f (z : Nat) : Nat = z + x + y in (f 3 : Nat)", "6");
    gives("a := 1;; b ::= a + 1; c ≡ b + 1 /* c */ (* (* nested *) *) // line\n# too\nc", "3");
    gives("let rec = 1 in rec; (fun f x. f x) succ succ(0); 1 + let x = 2 in x * ifz 0 then 3 else 4", "1\n2\n7");
    gives("if True\nthen succ\n1\nelse 0\n(succ\nzero)", "2\n1");
}

#[test]
fn definitions_recurse_only_when_their_name_is_new() {
    gives("f n = ifz n then 1 else 2 * f (n - 1)\nf 5", "32");
    gives("f n = n + 1\nf n = f (f n)\nf 0", "2");
    gives("succ n = succ (succ n)\nsucc 0", "2");
}

#[test]
fn a_function_prints_the_same_however_it_was_run() {
    let source = "k = 2 + 3\nf = fun x. let unused = x * x in fun y. if y < x then k else (fun x. x) y\nf 4";
    let expected = "fun y. if y < 4 then 2 + 3 else (fun x. x) y";
    for (engine, flags) in engines().iter().flat_map(|engine| [(engine, &[][..]), (engine, &["--no-optimize"])]) {
        assert_eq!(pcf(&[&["run", "--engine", engine, "-e", source], flags].concat()).ok(), expected);
    }
    gives("fix f. fun n. f n", "fun n. (fix f. fun n. f n) n");
    gives("(fun x succ. x succ) succ", "fun succ1. succ succ1");
    assert_eq!(
        pcf(&["run", "-s", "need", "-e", "(fun x y. ifz x then fun z. x + y else fun z. x + y) (1 + 1) (2 + 2)"]).ok(),
        "fun z. 2 + (2 + 2)"
    );
    assert_eq!(
        pcf(&["run", "-s", "need", "--untyped", "-e", "fix s. (fun t k. k t) s"]).ok(),
        "fun k. k (fix self. fun k. k self)"
    );
}

#[test]
fn arguments_and_loaded_files_see_the_definitions() {
    let folder = Folder::new();
    let library = folder.write("library.pcf", "double x = x + x\n1 / 0");
    assert_eq!(pcf(&["run", "-l", &library, "-e", "1; fun f x. f x", "double", "double 2"]).ok(), "1\n8");
    assert_eq!(pcf(&["check", "-l", &library, "-e", "four = double 2; four < 5"]).ok(), "four : Nat\n- : Bool");
    pcf(&["run", "-e", "succ", "true"]).fails(1, "<argument 1>");
    pcf(&["run", "-e", "succ", "-1"]).fails(1, "no negative numbers");
    pcf(&["run", "-e", "type N = Nat"]).fails(1, "no term and no definition");
    assert_eq!(pcf(&["check", "-e", "type N = Nat"]).ok(), "");
}

#[test]
fn the_optimiser_keeps_failures_and_shares_nothing_by_name() {
    pcf(&["run", "-e", "let unused = 1 / 0 in 2"]).fails(3, "division by zero");
    pcf(&["run", "-e", "(fun f. 2) ((fun n. let q = 1 / n in fun y. q) 0)"]).fails(3, "division by zero");
    pcf(&["run", "--untyped", "-e", "let unused = true + 1 in 2"]).fails(3, "needs a number but has a Boolean");
    let doubling = format!("let x = 1 in {} x", "let x = x + x in ".repeat(40));
    pcf(&["run", "-s", "name", "--fuel", "1e6", "-e", &doubling]).fails(4, "out of fuel");
    // Computed eagerly, the unused accumulator would outgrow any memory.
    assert_eq!(
        pcf(&[
            "run",
            "-s",
            "need",
            "--max-memory",
            "8M",
            "-e",
            "fix f. fun n a. ifz n then 0 else f (n - 1) (a * a)",
            "200",
            "3"
        ])
        .ok(),
        "0"
    );
}

#[test]
fn arguments_that_trade_places_arrive_intact() {
    gives(
        "(fix f. fun n a b c d. ifz n then ((a * 10 + b) * 10 + c) * 10 + d else f (n - 1) b a d c) 3 1 2 3 4",
        "2143",
    );
}

#[test]
fn results_are_printed_once_across_a_change_of_engine_or_of_code() {
    let source = "count = fix f. fun n. ifz n then 0 else f (n - 1)\n1; count 3000000; fun x. x; 4; 1 / 0";
    let ran = pcf(&["run", "-e", source]);
    ran.fails(3, "<text>:2:32");
    assert_eq!(ran.out, "1\n0\nfun x. x\n4\n");
}

#[test]
#[cfg(not(feature = "native"))]
fn without_the_tier_native_says_why() {
    pcf(&["run", "--engine", "native", "-e", "1"]).fails(2, "`native` feature");
}

#[test]
fn reshaped_recursions_mean_what_they_did() {
    let tree = "data T = L | N T Nat T\nmake 0 = L\nmake n = N (make (n - 1)) n (make (n / 2))\n";
    let sources = [
        "f n = if n < 2 then n + 4611686018427387903 else f (n - 1) + f (n - 2); f 9".to_owned(),
        "f n = ifz 6 / n then 1 else f (n - 1) + f (n - 2); f 3".to_owned(),
        r#"f n = ifz n then 7 else print "a" (f (n - 1)) + print "b" (f (n / 2)); f 3"#.to_owned(),
        "g k = (fix f. fun a b. if b < a then f (a - 1) b + f (a - 2) b else k + a) 6 1; g 3".to_owned(),
        format!("{tree}flip L = L\nflip (N l x r) = N (flip r) x (flip l)\nflip (make 4)"),
        format!(
            "{tree}fold f z L = z\nfold f z (N l x r) = f (fold f z l) x (fold f z r)\nfold (fun a x b. a + x * b) 1 (make 6)"
        ),
        r#"map f [] = []; map f (x :: xs) = f x :: map f xs; map (let k = print "k" 1 in fun x. x + k) [1, 2]"#
            .to_owned(),
        "map f [] = []; map f (x :: xs) = f x :: map f xs; map (ifz 1 / 0 then succ else pred) []".to_owned(),
        "go f g n = ifz n then 0 else f (g (go g f (n - 1))); go (fun x. 2 * x) succ 5".to_owned(),
    ];
    for (source, strategy) in sources.iter().flat_map(|source| STRATEGIES.map(|strategy| (source, strategy))) {
        let run = |flags: &[&str]| {
            let ran = pcf(&[&["run", "-s", strategy, "--fuel", "1e6", "-e", source], flags].concat());
            (ran.code, ran.out)
        };
        let as_written = run(&["--no-optimize", "--engine", "interpreter"]);
        assert!(matches!(as_written.0, Some(0 | 3)), "{source}");
        for engine in engines() {
            assert_eq!(run(&["--engine", engine]), as_written, "{source}, by {strategy}");
        }
    }
}
