//! The profiler's rows, findings and reports.

use crate::*;
use serde_json::{Value, json};

const SUM: &str = "sum = fix sum. fun n. ifz n then 0 else n + sum (n - 1)";

fn profile(source: &str, words: &[&str]) -> Value {
    pcf(&[&["profile", "--format", "json", "-e", source], words].concat()).json()
}

fn row<'p>(profile: &'p Value, name: &str) -> &'p Value {
    profile["functions"]
        .as_array()
        .unwrap()
        .iter()
        .find(|row| row["name"] == name)
        .unwrap_or_else(|| panic!("no {name} in {profile}"))
}

fn findings(profile: &Value) -> Vec<&str> {
    profile["findings"].as_array().unwrap().iter().map(|finding| finding["text"].as_str().unwrap()).collect()
}

#[test]
fn recursions_are_classified() {
    let cases = [
        ("f n = n + 1", "none", json!(null)),
        ("f n = ifz n then 1 else 2 * f (pred n)", "linear", json!("structural")),
        ("f n = ifz n then 1 else let m = n - 1 in f m", "tail", json!("structural")),
        ("f n = ifz n then 1 else n * f (n - 1)", "linear", json!("primitive")),
        ("f n = if n < 2 then n else f (n - 1) + f (n - 2)", "tree", json!("course-of-values")),
        ("f n = ifz n then 0 else ifz n % 2 then f (n / 2) else 1 + f (n - 1)", "linear", json!("course-of-values")),
        ("f n = if n > 9 then n else f (n + 1)", "tail", json!("general")),
        ("f n = if n > 100 then n - 10 else f (f (n + 11))", "nested", json!("general")),
        ("f n = if n > 100 then n - 10 else let m = f (n + 11) in f m", "nested", json!("general")),
        ("f = fun self n. if n < 2 then n else self (n - 1) + self (n - 2)\nfix f", "tree", json!(null)),
    ];
    let through_others = [
        ("f n = let go k = f (n - k) in if n < 2 then n else go 1 + go 2", "tree", json!(null)),
        ("f n = let g m = ifz m then 0 else f (m - 1) in ifz n then 1 else g (n - 1)", "tail", json!(null)),
        ("f g x = g (g x); f f f succ", "none", json!(null)),
        ("f g = g (fun x. x); fun n. f f n", "none", json!(null)),
        ("f g n = ifz n then 0 else g n + f g (n - 1); f (f succ)", "linear", json!("primitive")),
        ("f g n = ifz n then 0 else g n + f g (n - 1); h n = f succ n; f h", "linear", json!("primitive")),
        ("f n = if n < 9 then n else f (n - 1) + f (n - 2)", "none", json!(null)),
    ];
    for (source, shape, scheme) in cases.into_iter().chain(through_others) {
        let profile = profile(source, &["5"]);
        assert_eq!(
            (&row(&profile, "f")["recursion"], &row(&profile, "f")["scheme"]),
            (&json!(shape), &scheme),
            "{source}"
        );
    }
}

#[test]
fn a_thunk_is_charged_to_its_maker_and_recursion_counts_once() {
    let source = format!("{SUM}\nuse x = x + x\nmake n = use (sum n)");
    for strategy in ["value", "need"] {
        let profile = profile(&source, &["10", "-s", strategy]);
        let costs = ["use", "sum", "make"]
            .map(|name| ["own_cost", "total_cost"].map(|cost| row(&profile, name)[cost].as_u64().unwrap()));
        assert_eq!(costs, [[2, 2], [42, 42], [1, 45]], "by {strategy}");
    }
}

#[test]
fn a_call_repeats_only_with_the_same_closure_and_is_never_forced_to_tell() {
    let adders = profile("add x = let k = x in fun y. k + y\nlet a = add 1 in let b = add 2 in a 5 + b 5 + a 5", &[]);
    assert_eq!(row(&adders, "fun@1:22")["repeated_calls"], 1);
    assert_eq!(profile("(fun x. 0) (1 / 0)", &["-s", "need"])["result"], "0");
    let distinct = profile("f n = ifz n then 0 else f (n - 1)", &["400000"]);
    assert_eq!(
        (&row(&distinct, "f")["repeated_calls"], &row(&distinct, "f")["repeated_calls_is_lower_bound"]),
        (&json!(0), &json!(true))
    );
}

#[test]
fn a_call_does_not_meet_itself_by_finding_an_argument_zero() {
    // The finding is shown only for a run that is stopped.
    let source = "f a b c = a + b\nup n = ifz n then 0 else up (n + 1)\nlet z = 0 + 0 in up (f (z + 1) z (1 + 1))";
    let report = pcf(&["profile", "-s", "need", "--fuel", "1000", "-e", source]).out;
    assert!(report.contains("out of fuel") && !report.contains("never ends"), "{report}");
}

#[test]
fn calls_differ_when_the_same_values_change_places() {
    let swapped = profile("wrap k = let j = k in fun g. j\nlet a = wrap 1 in let b = wrap 2 in a b + b a", &[]);
    assert_eq!(row(&swapped, "fun@1:23")["repeated_calls"], 0);
    let turned = profile("f a b c = 0\nf 1 2 3 + f 2 3 1 + f 3 1 2 + f 3 2 1 + f 1 2 3", &[]);
    assert_eq!(row(&turned, "f")["repeated_calls"], 1);
}

#[test]
fn a_collection_does_not_make_two_loops_the_same() {
    let garbage = "case [i, i, i, i, i, i, i, i, i, i, i, i] of [] -> 0 | _ -> 1";
    let by_capture = format!("f k = (fix go. fun i s. ifz i then s + k else go (i - 1) ({garbage})) 5000 0");
    let by_unused_argument = format!("go k i s = ifz i then s else go k (i - 1) ({garbage})\nf k = go k 5000 0");
    for source in [by_capture, by_unused_argument] {
        let profile = profile(&format!("{source}\nf 1 + f 2 + f 3"), &[]);
        assert_eq!(row(&profile, "go")["repeated_calls"], 0, "{source}");
    }
}

#[test]
fn a_closure_is_not_the_same_as_what_it_captures() {
    let sieve = pcf(&["profile", "--format", "json", "-s", "need", "examples/lazy-sieve.pcf"]).json();
    assert_eq!(row(&sieve, "without")["repeated_calls"], 0);
}

#[test]
fn the_calls_under_a_repeat_are_counted_once_each() {
    let source = "tree n = if n < 2 then n else tree (n - 1) + tree (n - 2)
down n = ifz n then 0 else down (n - 1)
all k = ifz k then 0 else tree 20 + down (1000 * k) + all (k - 1)
all 30 + down 30500";
    let profile = profile(source, &[]);
    for (name, distinct) in [("tree", 21), ("down", 30_501), ("all", 31)] {
        let row = row(&profile, name);
        assert_eq!(row["calls"].as_u64().unwrap() - row["repeated_calls"].as_u64().unwrap(), distinct, "{row}");
        assert_eq!(row["repeated_calls_is_lower_bound"], false, "{row}");
    }
}

#[test]
fn a_long_stretch_without_a_call_is_counted_to_where_it_fails() {
    let sums = format!("let x = x{} in ", " + 1".repeat(100));
    let source = format!("f x = {}x / (x - x) + 1\nf 0", sums.repeat(700));
    let ran = piped(&["profile", "--format", "json", "-"], source);
    ran.fails(3, "division by zero");
    assert_eq!(ran.json()["counts"]["arithmetic"], 70_001);
    assert_eq!(row(&ran.json(), "f")["own_cost"], 70_002);
}

#[test]
fn findings_come_only_when_the_numbers_bear_them_out() {
    assert_eq!(findings(&profile(SUM, &["100"])), [""; 0]);
    assert_eq!(
        findings(&profile(SUM, &["5000"])),
        ["this call is not in tail position, and the stack reaches 5,001 frames of `sum`"]
    );
    assert_eq!(
        findings(&profile("(fun x. x + x + x) (2 * 3)", &["-s", "name"])),
        ["by name this argument is evaluated 3 times; by need, once"]
    );
    let lazy = "sum = fix sum. fun n a. ifz n then a else sum (n - 1) (a + n)";
    assert_eq!(findings(&profile(lazy, &["5000", "0", "-s", "need"])), ["`sum` builds a chain of 5,000 thunks"]);
    assert_eq!(findings(&profile(lazy, &["5000", "0"])), [""; 0]);
}

#[test]
fn equal_closures_are_the_same_argument() {
    let step = "step f n = if n < 2 then n else f (n - 1) + f (n - 2)";
    let z = "(fun f. (fun x. f (fun v. x x v)) (fun x. f (fun v. x x v)))";
    let y = "(fun f. (fun x. f (x x)) (fun x. f (x x)))";
    for (combinator, strategy) in [(z, "value"), (z, "need"), (y, "need")] {
        let profile = profile(&format!("{step}; {combinator} step 15"), &["--untyped", "-s", strategy]);
        let step = row(&profile, "step");
        assert!(
            step["recursion"] == "tree" && (1955..=1957).contains(&step["repeated_calls"].as_u64().unwrap()),
            "{step}"
        );
        assert_eq!(findings(&profile).len(), 1, "{profile}");
    }
}

#[test]
fn a_call_that_meets_itself_is_endless() {
    let endless = [
        "f n = n * f (n - 1); f 5",
        "f n = if n == 7 then 0 else f ((n + 2) % 6); f 0",
        "g n = n + 1; f n = if g n > 0 then f (n / 2) else 0; f 100",
    ];
    for (source, strategy) in endless.iter().flat_map(|source| ["value", "need"].map(|strategy| (source, strategy))) {
        let profile = profile(source, &["--fuel", "100000", "-s", strategy]);
        assert_eq!(profile["findings"].as_array().unwrap().len(), 1, "{source} by {strategy}");
        assert_eq!(profile["findings"][0]["kind"], "endless", "{source} by {strategy}");
    }
    // By name the argument's second evaluation has a call like the outer one, and that does end.
    let ending = "same p = p + 0 * p; f n = ifz n then 1 else same (f (n - 1)); f 30";
    assert!(!profile(ending, &["--fuel", "10000", "-s", "name"]).to_string().contains("endless"));
    let growing = pcf(&["profile", "--fuel", "100000", "-e", "f n = 1 + f (n + 1); f 0"]).out;
    assert!(growing.contains("the run did not end") && !growing.contains("never ends"), "{growing}");
}

#[test]
fn a_call_is_found_endless_even_after_its_function_is_no_longer_compared() {
    let source = "f n = if n < 1000000 then f (n + 1) else f (1000000 + (n + 1) % 5000); f 0";
    for strategy in ["value", "need"] {
        let profile = profile(source, &["--fuel", "8000000", "-s", strategy]);
        assert_eq!(profile["findings"][0]["kind"], "endless", "by {strategy}");
    }
}

#[test]
fn a_recursion_too_long_to_examine_says_so() {
    let late = profile("f n = ifz n then 0 else if n == 5 then 1 + f (n - 1) else f (n - 1)", &["100000"]);
    assert_eq!(
        (&row(&late, "f")["recursion"], &row(&late, "f")["recursion_is_lower_bound"]),
        (&json!("tail"), &json!(true))
    );
    assert_eq!(row(&profile(SUM, &["100000"]), "sum")["recursion_is_lower_bound"], false);
}

#[test]
fn a_profile_says_what_it_leaves_out() {
    pcf(&["profile", "-e", SUM]).fails(0, "give it an argument");
    pcf(&["profile", "--prelude", "-e", "mul 3 4"]).fails(0, "`--normalize`");
    let whole = profile("mul 3 4", &["--prelude", "--normalize"]);
    assert_eq!((whole["result"].as_str().unwrap().matches("(s").count(), &whole["notes"]), (11, &json!([])));
    pcf(&["profile", "--normalize", "-e", "1"]).fails(2, "only a pure term");
}

#[test]
fn a_sweep_can_multiply_or_pick_its_range() {
    let sort = "walk n = ifz n then 0 else 1 + walk (n - 1)\n\
                sort n = if n < 2 then 0 else sort (n / 2) + sort (n - n / 2) + walk n";
    assert_eq!(profile(sort, &["--sweep", "16..4096:x2"])["growth"], json!({"class": "linearithmic"}));
    let narrow = &profile(sort, &["--sweep", "600..1000:100"])["growth"];
    assert!(narrow["class"] == "unclear" && narrow["advice"].as_str().unwrap().contains("too narrow"), "{narrow}");
    let fib = "f n = if n < 2 then n else f (n - 1) + f (n - 2)";
    for (source, class) in [(sort, "linearithmic"), (fib, "exponential"), (SUM, "polynomial"), ("fun n. n", "constant")]
    {
        let picked = profile(source, &["--fuel", "50000", "--sweep"]);
        assert_eq!((&picked["growth"]["class"], &picked["outcome"]), (&json!(class), &json!("value")), "{source}");
    }
    pcf(&["profile", "-e", SUM, "--sweep", "0..8:x2"]).fails(2, "start from 1");
}

#[test]
fn the_shaded_lines_add_up_to_the_cost() {
    let long = (0..400).map(|n| format!("f{} x = f{n} (x + 1)\n", n + 1)).collect::<String>();
    let long = format!("f0 x = x\n{long}f400 0");
    for words in [&["--prelude", "-s", "name", "examples/factorial-y.lam"][..], &["-e", &long]] {
        let cost: u64 = pcf(&[&["profile", "--format", "json"], words].concat()).json()["counts"]
            .as_object()
            .unwrap()
            .values()
            .map(|count| count.as_u64().unwrap())
            .sum();
        let page = pcf(&[&["profile", "--format", "html"], words].concat()).out;
        let rows = page
            .split("<table class=\"source\">")
            .skip(1)
            .flat_map(|table| table.split("</table>").next().unwrap().lines());
        let shown =
            rows.filter_map(|row| row.split("<td>").nth(1)?.split(' ').next()?.replace(',', "").parse::<u64>().ok());
        assert_eq!(shown.sum::<u64>(), cost);
    }
}

#[test]
fn a_failed_run_still_reports() {
    let ran = pcf(&["profile", "--format", "json", "-e", "(fun x. x + 1 / x) 0"]);
    ran.fails(3, "division by zero");
    assert_eq!(
        (&ran.json()["outcome"], &ran.json()["counts"]),
        (&json!("error"), &json!({"beta": 1, "arithmetic": 0, "branches": 0}))
    );
    pcf(&["profile", "--max-memory", "8M", "-e", "(fix f. fun n. 1 + f n) 0"]).fails(4, "the stack");
    let all = pcf(&["profile", "-s", "all", "--fuel", "10000", "--format", "json", "examples/ends-by-name.pcf"]);
    assert_eq!(
        (all.code, [0, 1, 2].map(|index| all.json()[index]["outcome"].clone())),
        (Some(0), ["limit", "value", "value"].map(Value::from))
    );
}

#[test]
fn a_sweep_fits_each_strategy() {
    let all = profile(SUM, &["-s", "all", "--sweep", "10..100:10"]);
    assert_eq!([0, 1, 2].map(|index| all[index]["growth"]["degree"].as_u64()), [Some(1), Some(2), Some(1)]);
    assert_eq!(
        profile("f n = if n < 2 then n else f (n - 1) + f (n - 2)", &["--sweep", "0..18"])["growth"],
        json!({"class": "exponential", "base": 1.618})
    );
    assert_eq!(
        profile("f n = if n == 1 then 0 else ifz n % 2 then f (n / 2) else f (3 * n + 1)", &["--sweep", "1..40"])["growth"]
            ["class"],
        "unclear"
    );
}

#[test]
fn pictures_are_small_and_keep_text_as_text() {
    let folder = Folder::new();
    let source = folder.write("<b>.pcf", format!("-- </td><script>alert(1)</script>\n{SUM}"));
    pcf(&["profile", &source, "1000000", "-o", &folder.path("report.html")]).ok();
    let page = std::fs::read_to_string(folder.path("report.html")).unwrap();
    assert!(
        page.len() < 60_000
            && page.contains("&lt;script&gt;alert")
            && page.contains("&lt;b&gt;.pcf")
            && !page.contains("http")
    );
    assert_eq!(pcf(&["profile", &source, "10", "--format", "folded"]).ok(), "(top-level);sum 42");
    assert!(
        pcf(&["profile", "--lang", "lam", "-e", "<& = λx. x; <& y", "--format", "svg"])
            .ok()
            .contains("&lt;&amp;: cost 1")
    );
}
