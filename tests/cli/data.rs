//! Data, patterns, mutual recursion and `print`.

use crate::*;

const UP: &str = "up 0 acc = acc\nup n acc = up (n - 1) (n :: acc)\nsum a [] = a\nsum a (x :: r) = sum (a + x) r\n";

fn run(source: &str, flags: &[&str]) -> Ran {
    piped(&[&["run", "-"], flags].concat(), source)
}

fn everywhere(source: &str, expected: &str) {
    for (strategy, engine) in
        STRATEGIES.iter().flat_map(|strategy| engines().iter().map(move |engine| (strategy, engine)))
    {
        assert_eq!(run(source, &["-s", strategy, "--engine", engine]).ok(), expected, "by {strategy}: {source}");
    }
}

#[test]
fn each_course_has_its_spelling() {
    everywhere("π₁(⟨1, ⋆⟩) + π2 (0, 2)", "3");
    everywhere("case inr(3) of left(x) ⇝ x ∥ right(y) ↪ succ(y)", "4");
    everywhere("match (1, [2,3]) with { | (0, _) => 0 | (a, [b, c]) => a + b + c | _ → 9 }", "6");
    everywhere("f [] = []\nf (x:xs) = x + 1:f xs\nf (1:2:[])", "[2, 3]");
    everywhere("f left(x) = x\nf (right y) = y\nf left(4)", "4");
    everywhere("1 + 2 :: 3 * 4 :: nil", "[3, 12]");
    everywhere("data P = P Nat Nat\nlet P a b = P 1 2 in let (c, [d]) = (a, [b]) in c + d", "3");
    everywhere("let (a, b) = (1, 2)\nb - a", "1");
    everywhere("neg true = false\nneg false = true\nneg true", "false");
    everywhere("f 3 where\n  f 0 = 1\n  f n = n * f (n - 1)", "6");
    everywhere("let rec e n = ifz n then true else o (n - 1)\nand o n = ifz n then false else e (n - 1)\ne 7", "false");
    everywhere("f 18446744073709551616 = 1\nf _ = 0\n[f (4294967296 * 4294967296), f 0]", "[1, 0]");
    everywhere("case (fun fn. case fn of (a, _) -> a) of fn -> fn (1, 2)", "1");
}

#[test]
fn a_colon_before_a_type_stays_an_annotation() {
    let source = "k (x : Nat) (xs : [Nat]) (f : a -> b) (p : a * b) (n : nat) = x : xs\nλx:¬A ∧ ⊤ ∨ ⊥. ([] : [c])";
    let types = "k : Nat -> [Nat] -> (a -> b) -> a * b -> Nat -> [Nat]\n- : (A -> Void) * Unit + Void -> [c]";
    assert_eq!(piped(&["check", "-"], source).ok(), types);
}

#[test]
fn the_new_words_stay_names_where_they_are_used_so() {
    everywhere("data x = x + 1\ncase of = of\nmatch with = with\nprint x = x\ndata (case (match (print 1)))", "2");
    everywhere("let rec f a = a\nand a b = if a then b else false\nand (f true) true", "true");
    everywhere("head n = ifz n then 0 else head (n - 1) + 2\nleft x = x\ntwice f x = f (f x)\ntwice left(head 2)", "4");
    everywhere("f nil = nil\nf x = x + 1\ng true = true + 1\nf (g 1)", "3");
    everywhere("type List = Nat\n(fun (x : List) (u : Unit -> Unit). x) 1 (fun y. y)", "1");
    everywhere("data X = X", "fun X. X");
    everywhere("data x = (fun (y : Opaque). x); 1", "1");
    everywhere("k = fun a. a\nwhere a = a\nk 2", "2");
}

#[test]
fn a_result_is_printed_in_full_and_parses_back() {
    let declared = "data T a = A | B a (T a)\n";
    for text in ["B (left (1, true)) (B (right ()) A)", "[[], [fun x. x :: x :: []]]", "(succ, fun x. fst x)"] {
        let printed = run(&format!("{declared}{text}"), &[]).ok().to_owned();
        everywhere(&format!("{declared}{printed}"), &printed);
    }
    run("ones = 1 :: ones", &["-s", "need", "--max-memory", "32M"]).fails(4, "it may be endless");
}

#[test]
fn by_name_a_case_evaluates_each_part_once() {
    let source =
        "f (0 :: _) _ = 0\nf _ 0 = 1\nf (1 :: _) _ = 2\nf xs n = head xs + n\nf [print \"x\" 5] (print \"n\" 6)";
    assert_eq!(run(source, &["-s", "name"]).ok(), "x5\nn6\n11");
}

#[test]
fn a_line_is_written_once_even_if_the_run_starts_over() {
    let source = "spin n = ifz n then 0 else spin (n - 1)\n(print \"a\" 1 + spin 3000000 + print 2, fun x. x)";
    assert_eq!(run(source, &[]).ok(), "a1\n2\n(3, fun x. x)");
    assert_eq!(run("let x = print \"x\\t\" 1\nlet y = print \"y\" 2", &[]).ok(), "x\t1\ny2");
}

#[test]
fn a_case_or_a_print_can_be_stuck() {
    let normal = |source: &str| piped(&["normalize", "-"], source).ok().to_owned();
    assert_eq!(
        normal("fun l. case l of [] -> 1 + 1 | y :: _ -> fst (print y, 2)"),
        "fun l. case l of [] -> 2 | y :: _ -> print \"\" y"
    );
    let parity = "even n = ifz n then true else odd (n - 1)\nodd n = ifz n then false else even (n - 1)\n";
    assert_eq!(normal(&format!("{parity}even 3")), "false");
    assert_eq!(run(&format!("({}) 6", normal(&format!("{parity}even"))), &[]).ok(), "true");
    assert_eq!(pcf(&["equiv", "-e", "fun p. fst p", "-e", "fun (a, b). a"]).ok(), "equal");
    assert!(pcf(&["equiv", "-e", "fun (a, b). [a]", "-e", "fun (a, b). [b]"]).out.starts_with("different"));
}

#[test]
fn pairs_and_sums_are_proofs() {
    let proof = pcf(&["derive", "--as", "proof", "-e", "λp. case snd p of left a ⇝ ⟨fst p, ⋆⟩ ∥ right b ⇝ absurd b"]);
    for part in ["⊢ a ∧ (b ∨ ⊥) ⇒ a ∧ ⊤", "∨e", "∧e2", "∧i", "⊤i", "⊥e"] {
        assert!(proof.ok().contains(part), "{part} in {}", proof.out);
    }
}

#[test]
fn patterns_are_eliminations() {
    fn rules(tree: &serde_json::Value) -> String {
        let premises = tree["premises"].as_array().unwrap().iter().map(|premise| format!(" {}", rules(premise)));
        tree["rule"].as_str().unwrap().to_owned() + &premises.collect::<String>()
    }
    let proof = |term| pcf(&["derive", "--as", "proof", "--format", "json", "-e", term]);
    assert_eq!(rules(&proof("fun (a, b, c). (c, a)").json()), "⇒i ∧i ∧e2 ∧e2 ax ∧e1 ax");
    assert_eq!(rules(&proof("fun x (k : ¬A). k x").json()), "⇒i ¬i ¬e ax ax");
    let nested = "fun s. case s of right x -> x | left (left x) -> x | left (right (x, _)) -> x";
    assert_eq!(rules(&proof(nested).json()), "⇒i ∨e ax ∨e ax ax ∧e1 ax ax");
    proof("fun s. case s of left x -> x").fails(1, "misses a value");
}

#[test]
fn the_profiler_names_schemes_and_explains_the_classic_faults() {
    let report = pcf(&["profile", "examples/schemes.pcf", "--format", "json"]).json();
    let row =
        |name: &str| report["functions"].as_array().unwrap().iter().find(|row| row["name"] == name).unwrap().clone();
    assert_eq!(
        ["length", "insert", "everyOther"].map(|name| row(name)["scheme"].clone()),
        ["structural", "primitive", "course-of-values"]
    );
    assert_eq!((&row("insert")["cells"], &report["memory"]["cells"]), (&5.into(), &13.into()));

    let said = |source: &str, strategy: &str| {
        piped(&["profile", "-", "-s", strategy], format!("{UP}{source}")).ok().to_owned()
    };
    let reverse = "app [] ys = ys\napp (x :: r) ys = x :: app r ys\nrev [] = []\nrev (x :: r) = app (rev r) [x]\n";
    for strategy in ["value", "need"] {
        let text = said(&format!("{reverse}sum 0 (rev (up 100 []))"), strategy);
        assert!(text.contains("`app` copies 4,950 cells for 101 calls of `rev`"), "{text}");
    }
    assert!(said("sum 0 (up 5000 [])", "need").contains("`sum` builds a chain of 5,000 thunks"));
    let down = "down 0 = []\ndown n = n :: down (n - 1)\nlet xs = down 20 in sum 0 xs + sum 1 xs";
    assert!(said(down, "name").contains("what `down` builds is made again"));
    assert!(!said(down, "value").contains('•'));
}

#[test]
fn the_prompt_joins_equations_until_they_are_complete() {
    let lines =
        "data T = A | B Nat\nf A = 0\nf (B n) = n\nf (B 3)\nf A = 7\nf _ = 8\nf A\n[1,\n2]\nprint \"n\" (head it)\n";
    assert_eq!(
        piped(&["repl"], lines).ok(),
        "f : T -> Nat\n3 : Nat\nf : T -> Nat\n7 : Nat\n[1, 2] : [Nat]\nn1\n1 : Nat"
    );
}

#[test]
fn long_lists_need_no_stack() {
    for strategy in ["value", "need"] {
        let printed = run(&format!("{UP}up 300000 []"), &["-s", strategy]);
        assert!(printed.ok().ends_with("299999, 300000]"));
    }
    let folder = Folder::new();
    let library = folder.write("up.pcf", UP);
    assert_eq!(pcf(&["equiv", "-l", &library, "-e", "up 300000 []", "-e", "1 :: tail (up 300000 [])"]).ok(), "equal");
}

#[test]
fn an_endless_list_is_freed_as_it_is_consumed() {
    let source = "from n = n :: from (n + 1)\nnth n l = ifz n then head l else nth (n - 1) (tail l)\nnats = from 0\nnth 3000000 nats";
    assert_eq!(run(source, &["-s", "need", "--max-memory", "8M"]).ok(), "3000000");
}

#[test]
fn large_literals_types_and_groups_compile() {
    let each = |count: usize, separator: &str, part: &dyn Fn(usize) -> String| {
        (0..count).map(part).collect::<Vec<_>>().join(separator)
    };
    assert_eq!(run(&format!("{UP}sum 0 [{}]", each(100_000, ", ", &|n| n.to_string())), &[]).ok(), "4999950000");
    let wide = each(1_000, " | ", &|n| format!("C{n} Nat"));
    everywhere(
        &format!("data T = {wide}\n{}\nf (C998 1)", each(1_000, "\n", &|n| format!("f (C{n} x) = x + {n}"))),
        "999",
    );
    let member = |n: usize| format!("f{n} n = ifz n then {n} + k else f{} (n - 1)", (n + 1) % 1_000);
    assert_eq!(run(&format!("k = 1\n{}\nf0 1000005", each(1_000, "\n", &member)), &["--max-memory", "8M"]).ok(), "6");
    assert_eq!(run(&format!("(fun k. let rec {} in f0 1000005) 1", each(1_000, " and ", &member)), &[]).ok(), "6");
    // A decision tree for these would have 2³⁰ leaves.
    let row = |n: usize| format!("f {} = {n}", each(60, " ", &|at| if at / 2 == n { "true" } else { "_" }.to_owned()));
    everywhere(&format!("{}\nf {}", each(31, "\n", &row), "false ".repeat(60)), "30");
    run(&format!("f [{}] = 0", each(2_001, ", ", &|_| "_".to_owned())), &[]).fails(1, "limit of 2,000");
}
