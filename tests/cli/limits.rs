//! Large programs work, growing ones stop, and what is past a limit is refused.

use crate::*;

#[test]
fn running_out_of_memory_says_what_grew() {
    let growing = [
        ("(fix f. fun n. 1 + f n) 0", "the stack"),
        ("(fix f. fun n. 0 + f n) 0", "the stack"),
        ("(fix f. fun n k. ifz n then k 0 else f (n + 1) (fun x. k (x + n))) 1 succ", "the heap"),
        ("(fix f. fun n. f (n * n)) 3", "the numbers"),
    ];
    for (engine, (source, what)) in engines().iter().flat_map(|engine| growing.map(|program| (engine, program))) {
        pcf(&["run", "--engine", engine, "--max-memory", "4M", "-e", source]).fails(4, what);
    }
    pcf(&["run", "--timeout", "0.3", "-e", "(fix f. fun n. f (n * n)) 3"]).fails(4, "out of time");
}

#[test]
fn loops_and_tail_calls_need_no_memory() {
    let loops = [
        ("value", "(fix go. fun n f. ifz n then f 6 else ifz f n then 0 else go (n - 1) (fun x. x + n)) 3000000 succ"),
        ("need", "(fix go. fun n f. ifz n then f 6 else ifz f n then 0 else go (n - 1) (fun x. x + n)) 3000000 succ"),
        // Each round ends by forcing a thunk, which would leave an update frame behind.
        ("need", "choose c a b = if c then a else b\n(fix go. fun n. choose (n == 0) 7 (go (n - 1))) 1000000"),
        (
            "value",
            "(fix go. fun n big. ifz n then 7 else go (n - 1) (big + 1)) 300000 99999999999999999999999999999999999999999999",
        ),
    ];
    for (engine, (strategy, source)) in engines().iter().flat_map(|engine| loops.map(|program| (engine, program))) {
        for flags in [&[][..], &["--no-optimize"]] {
            assert_eq!(pcf(&[&["run", "--engine", engine, "-s", strategy, "--max-memory", "1M", "-e", source], flags].concat()).ok(), "7");
        }
    }
    // A strict accumulator builds no chain of thunks.
    assert_eq!(
        pcf(&[
            "run",
            "-s",
            "need",
            "--max-memory",
            "1M",
            "-e",
            "fix f. fun n a. ifz n then a else f (n - 1) (a + 2)",
            "3000000",
            "0"
        ])
        .ok(),
        "6000000"
    );
}

#[test]
fn recursion_is_limited_only_by_memory() {
    let holding = "(fix f. fun n g. ifz n then 0 else f (n - 1) (fun x. x) + g 1) 2000000 (fun x. x)";
    for (engine, strategy) in engines().iter().flat_map(|engine| [(engine, "value"), (engine, "need")]) {
        assert_eq!(pcf(&["run", "--engine", engine, "-s", strategy, "--no-optimize", "-e", holding]).ok(), "2000000");
    }
    let chain = pcf(&["run", "-e", "(fix f. fun n k. ifz n then k else f (n - 1) (fun x. k x)) 300000 succ"]);
    assert_eq!(chain.ok().matches("fun x.").count(), 300_000);
    assert_eq!(pcf(&["normalize", "--prelude", "-e", "pow 10 6"]).ok().len(), "λs z. z".len() + 4 * 1_000_000 - 2);
}

#[test]
fn large_programs_work() {
    let each =
        |count: usize, part: fn(usize) -> String, between: &str| (0..count).map(part).collect::<Vec<_>>().join(between);
    let names = each(1_000, |n| format!("x{n}"), " ");
    let sum = each(1_000, |n| format!("x{n}"), " + ");
    let programs = [
        (format!("d0 = 0\n{}", each(100_000, |n| format!("d{} = d{n} + 1", n + 1), "\n")), "100000".to_owned()),
        (format!("{}1{}", "(".repeat(50_000), ")".repeat(50_000)), "1".into()),
        (format!("let x = 0 in {}x", "let x = x + 1 in ".repeat(50_000)), "50000".into()),
        (each(200_000, |_| "1".into(), " + "), "200000".into()),
        (format!("{} + 1", "9".repeat(100_000)), format!("1{}", "0".repeat(100_000))),
        (format!("(fun {names}. {sum}) {}", each(1_000, |n| n.to_string(), " ")), "499500".into()),
        (
            format!("(fun a. {} fun y. y + {sum}) 0 1", each(1_000, |n| format!("let x{n} = a + {n} in"), " ")),
            "499501".into(),
        ),
    ];
    let folder = Folder::new();
    for (source, result) in programs {
        let source = folder.write("large.pcf", source);
        let file = folder.path("large.pcfb");
        pcf(&["compile", &source]).ok();
        for strategy in &STRATEGIES {
            assert!(pcf(&["run", &file, "-s", strategy]).ok() == result);
        }
        assert!(pcf(&["profile", &file, "--format", "json"]).json()["result"] == result);
    }
}

#[test]
fn what_is_past_a_limit_is_refused() {
    let cases = [
        ("(".repeat(300_000), "nests deeper than the limit"),
        ("fun x. ".repeat(300_000) + "x", "nests deeper than the limit"),
        ("1 + ".repeat(600_000) + "1", "deeper than the limit"),
        ("7".repeat(1_000_001), "longer than the limit"),
        (" ".repeat(33 << 20), "larger than the limit"),
        (
            format!("let a = fun x f. f x x in {}a", "let a = fun x. a (a x) in ".repeat(40)),
            "types here grow past the limit",
        ),
        (format!("type T = Nat\n{}", "type T = T -> T\n".repeat(40)), "types here grow past the limit"),
    ];
    for (source, message) in &cases {
        piped(&["run", "-"], source).fails(1, message);
    }
    pcf(&["run", "--lang", "lam", "-e", "99999999999999999999"]).fails(1, "Church numeral is above the limit");
    pcf(&["run", "-e", "(fix f. fun n g. ifz n then g else f (n - 1) (fun x. g (g x))) 50 succ"])
        .fails(4, "limit on what is printed");
}

/// Machine code for a long function is made in parts, with values live from one to the next.
#[test]
fn a_long_function_runs_alike_on_every_engine() {
    let lets: String =
        (1..=700).map(|n| format!("let x{n} = ifz x{} % 3 then g a else x{0} + {n} in\n", n - 1)).collect();
    let sum: String = (0..=700).step_by(50).map(|n| format!("x{n} + ")).collect();
    let source = format!("long g a = let x0 = a in {}{sum}0\n", lets.replace('\n', " "))
        + "(fix go. fun n s. ifz n then s else go (n - 1) (s + long (fun y. y * y) (n * 4000000000))) 20 0";
    for strategy in ["value", "need"] {
        let expected = pcf(&["run", "--engine", "interpreter", "--no-optimize", "-s", strategy, "-e", &source]);
        for engine in engines() {
            assert_eq!(pcf(&["run", "--engine", engine, "-s", strategy, "-e", &source]).ok(), expected.ok());
        }
    }
}

#[test]
fn a_program_of_several_batches_is_linked_up() {
    let head = "data T = A | B Nat\nk = print \"k \" 2\neven 0 = true\neven n = odd (n - 1)\nf0 x = B (x + k)\n";
    let link =
        |n: usize| format!("f{n} x = let rec a y = b y and b y = f{} y in if even 2 then a (x + 1) else A\n", n - 1);
    let tail = "odd 0 = false\nodd n = even (n - 1)\ncase f9999 0 of A -> 0 | B n -> n + k";
    let folder = Folder::new();
    let source = folder.write("long.pcf", head.to_owned() + &(1..10_000).map(link).collect::<String>() + tail);
    pcf(&["compile", &source]).ok();
    for (strategy, lines) in [("value", "k 2\n10003"), ("name", "k 2\nk 2\n10003"), ("need", "k 2\n10003")] {
        assert_eq!(pcf(&["run", &folder.path("long.pcfb"), "-s", strategy]).ok(), lines);
    }
    assert_eq!(pcf(&["run", &source]).ok(), "k 2\n10003");
}

#[test]
fn an_argument_that_is_evaluated_in_place_takes_no_more_stack_than_its_thunk() {
    // The division is work worth sharing, so the numerals stay chains of closures.
    let cubed = "
church n = ifz n then (fun s z. z) else let rest = church (n - n / n) in fun s z. s (rest s z)
times a b s = a (b s)
main n = times (church n) (times (church n) (church n)) (fun x. x + 1) 0";
    let ran = pcf(&["run", "-e", cubed, "100", "-s", "need", "--engine", "interpreter", "--max-memory", "44M"]);
    assert_eq!(ran.ok(), "1000000");
}
