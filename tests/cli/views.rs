//! Traces and derivations.

use crate::*;
use serde_json::Value;

fn rows(ran: &Ran) -> Vec<Value> {
    ran.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn trace(source: &str, words: &[&str]) -> Ran {
    pcf(&[&["trace", "--format", "json", "-e", source], words].concat())
}

fn column(ran: &Ran, key: &str) -> Vec<String> {
    rows(ran).iter().map(|row| row[key].as_str().unwrap_or_default().to_owned()).collect()
}

#[test]
fn need_shows_its_sharing_with_let() {
    let ran = trace("(fun x. x + x) (2 * 3)", &["-s", "need"]);
    assert_eq!(
        column(&ran, "term")[1..],
        ["let x = 2 * 3 in x + x", "let x = 6 in x + x", "let x = 6 in 6 + x", "6 + 6", "12"]
    );
    assert_eq!(column(&ran, "rule"), ["", "beta", "arithmetic", "lookup", "lookup", "arithmetic"]);
    assert_eq!(rows(&ran)[1]["redex"], serde_json::json!([8, 13]));
}

#[test]
fn a_name_stays_folded_until_needed_and_is_computed_once() {
    assert_eq!(
        column(&trace("k = 2 * 3; id x = x; id k + k", &[]), "term"),
        ["id k + k", "(fun x. x) k + k", "(fun x. x) (2 * 3) + k", "(fun x. x) 6 + k", "6 + k", "6 + 6", "12"]
    );
}

#[test]
fn a_trace_says_how_it_ends() {
    let cases: [(&str, &[&str], &str, i32); 8] = [
        ("fun x. 1 + 1", &[], "value", 0),
        ("fun x. 1 + 1", &["-s", "name"], "weak-head-normal-form", 0),
        ("fun x. 1 + 1", &["-s", "applicative"], "normal-form", 0),
        ("true 0", &["--untyped"], "stuck", 3),
        ("fun x. 1 / 0", &["-s", "normal"], "stuck", 3),
        ("fix x. x", &[], "loop", 4),
        ("(fix f. fun n. f ((n + 1) % 300)) 0", &["--fuel", "1e5"], "loop", 4),
        ("(fix f. fun n. f (n + 1)) 0", &[], "limit", 4),
    ];
    for (source, words, outcome, code) in cases {
        let ran = trace(source, words);
        assert_eq!((column(&ran, "outcome").pop().unwrap().as_str(), ran.code), (outcome, Some(code)), "{source}");
    }
    assert_eq!(rows(&trace("(fix f. fun n. f (n + 1)) 0", &["--fuel", "7"])).len(), 8);
    trace("(fix f. fun n. f (n * n)) 3", &["--level", "machine"]).fails(4, "too large to show");
}

#[test]
fn the_graph_merges_terms_and_says_when_it_is_cut() {
    let graph = |source: &str| pcf(&["trace", "--lang", "lam", "--format", "dot", "-e", source]).ok().to_owned();
    let diamond = graph("((λx. x) a) ((λy. y) b)");
    assert_eq!(
        (diamond.matches("label=\"").count(), diamond.matches(" -> ").count(), diamond.contains("cut")),
        (8, 4, false)
    );
    assert!(graph("(λx. x x x) (λx. x x x)").contains("The graph is cut"));
}

#[test]
fn text_fits_the_width() {
    let commands = [
        "trace",
        "trace --level machine -s need",
        "trace --level bytecode",
        "derive --as evaluation",
        "derive --as typing",
        "profile -s all",
    ];
    for words in commands {
        let ran = shell(root(), &format!("COLUMNS=60 pcf {words} examples/factorial.pcf 3"));
        assert!(ran.ok().lines().all(|line| line.chars().count() <= 60), "{}", ran.out);
    }
}

#[test]
fn derivations_stop_where_they_must() {
    let derive = |kind: &str, source: &str| pcf(&["derive", "--as", kind, "--format", "json", "-e", source]);
    let ill_typed = derive("typing", "fun x. (if 1 then x else x) + 2");
    ill_typed.fails(1, "`if` tests a Boolean");
    let sum = &ill_typed.json()["premises"][0];
    assert_eq!((sum["premises"].as_array().unwrap().len(), sum["premises"][0]["rule"].as_str()), (1, Some("T-If ✗")));
    derive("proof", "fun x. x + 1").fails(1, "outside the simply typed");
    assert_eq!(derive("proof", "k x y = x; k k").json()["conclusion"], "⊢ a ⇒ b ⇒ c ⇒ b");
    derive("evaluation", "1 + 1 / 0").fails(3, "division by zero");
    derive("denotation", "fun f. f 0").fails(1, "takes a function or data");
    derive("denotation", "fun x. [x]").fails(1, "neither a number nor a Boolean");
}

#[test]
fn a_denotation_tells_bottom_from_out_of_fuel() {
    let limit = |strategy, source| {
        let table = pcf(&["derive", "--as", "denotation", "-s", strategy, "--format", "json", "-e", source]).json();
        assert_eq!(table["strategy"], strategy);
        let values = table["rows"].as_array().unwrap().last().unwrap()["values"].as_array().unwrap().clone();
        values.iter().map(|value| value.as_str().unwrap()).collect::<Vec<_>>().join(" ")
    };
    for strategy in STRATEGIES {
        assert_eq!(limit(strategy, "μx:Nat. succ(x)"), "⊥");
        assert_eq!(limit(strategy, "fix f. fun n. f (n + 1)"), "⊥ ⊥ ⊥ ⊥ ⊥ ⊥");
        assert_eq!(
            limit(strategy, "fix f. fun n. if n < 2 then f (1 - n) else if n == 2 then fix x. x else n"),
            "⊥ ⊥ ⊥ 3 4 5"
        );
        // Every approximation in the table is ⊥ there, but the limit need not be.
        assert_eq!(limit(strategy, "fix f. fun n. if n > 90 then 7 else f (n + 1)"), "7 7 7 7 7 7");
        assert_eq!(limit(strategy, "fix f. fun n. ifz n then 0 else f (n + 1)"), "0 ? ? ? ? ?");
        assert_eq!(limit(strategy, "b : Bool ⊢ if b then μx. x else 2"), "⊥ ⊥ 2");
        assert_eq!(limit(strategy, "1 + 2"), "3");
    }
    assert_eq!(limit("value", "λx:Bool. true"), "⊥ true true");
    assert_eq!(limit("name", "λx:Bool. true"), "true true true");
}

#[test]
fn latex_and_html_keep_names_as_text() {
    let latex =
        pcf(&["derive", "--as", "typing", "--format", "latex", "-e", "fun a_b' año 名. año % 2"]).ok().to_owned();
    assert!(
        latex.is_ascii()
            && latex.contains(r"\textit{a\texttt{\char95}b}{}'\;\textit{a\~{n}o}\;\textit{{[}U+540D{]}}")
            && latex.contains(r"\mathbin{\%}"),
        "{latex}"
    );
    assert!(
        pcf(&["trace", "--lang", "lam", "--format", "html", "-e", "(λx. x) <&>"])
            .ok()
            .contains("<mark>(λx. x) &lt;&amp;&gt;</mark>")
    );
    let tree = pcf(&["derive", "--as", "typing", "--format", "html", "-e", r#"print "<b>" 1"#]);
    assert!(tree.ok().contains("print &quot;&lt;b&gt;&quot; 1 : Nat</div><div class=\"rule\">T-Print"), "{tree:?}");
}

#[test]
fn latex_is_set_as_mathematics() {
    let latex = |words: &str| shell(root(), &format!("pcf {words} --format latex")).ok().to_owned();
    let trace = latex("trace examples/factorial.pcf 2");
    assert!(
        trace.contains(r"\xrightarrow{\text{branch}}\;& 2 * \mathit{Fact}\;(\underline{2 - 1}) \tag{4}"),
        "{trace}"
    );
    assert!(trace.contains(r"\xrightarrow{\beta}{\!}^{*}"), "{trace}");
    let tree = latex("derive --as typing examples/factorial.pcf");
    assert!(tree.contains(r"\Gamma {}_{1} \vdash n - 1 : \mathsf{Nat}"), "{tree}");
    assert!(tree.contains(r"\Gamma {}_{1} = f : \mathsf{Nat} \to \mathsf{Nat}, n : \mathsf{Nat}"), "{tree}");
    assert!(latex("prove 'Γ₁ & Q, R |- Q'").contains(r"\Gamma {}_{2} = \Gamma {}_{1} \wedge Q, R"));
}
