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
    for (source, shape, scheme) in cases {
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
