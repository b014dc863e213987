//! Text is read as its author meant it, or a message names the doubt.

use crate::*;

fn normal(source: &str, flags: &[&str]) -> Ran {
    pcf(&[&["normalize", "--lang", "lam", "-e", source], flags].concat())
}

#[track_caller]
fn each_quietly_gives(run: impl Fn(&str) -> Ran, cases: &[(&str, &str)]) {
    for (source, result) in cases {
        let ran = run(source);
        assert_eq!((ran.code, ran.out.trim_end(), ran.err.as_str()), (Some(0), *result, ""), "{source}");
    }
}

#[track_caller]
fn pure(cases: &[(&str, &str)]) {
    each_quietly_gives(|source| normal(source, &[]), cases);
}

#[track_caller]
fn typed(cases: &[(&str, &str)]) {
    each_quietly_gives(|source| pcf(&["run", "-e", source]), cases);
}

#[test]
fn names_take_hyphens_marks_digits_and_symbols() {
    pure(&[
        ("pick-one = λx y. x; pick-two = λx y. y; pick-one a b", "a"),
        ("nil = a; nil? = b; set! = c; nil nil? set!", "a b c"),
        ("1tuple = λx f. f x; 4̄ = b; 1tuple 4̄", "λf. f b"),
        ("⊗₁ ≡ a; ⊗₂ ≡ b; ↑ ≝ c; ≺ = d; ⊗₁ ⊗₂ (↑≺) where ↑≺ = ↑ ≺", "a b (c d)"),
        ("?0= ::= a\n/\\ := b\n[] ≡ c\n?0= (/\\ [])", "a (b c)"),
        ("= ::= λm n. m n\n<> ::= λm n. k (= m n)\n<> a b", "k (a b)"),
    ]);
}

#[test]
fn other_tools_signs_are_read() {
    pure(&[
        ("(\\x y -> x) a b; (\\x=>x) a; (λx → \\y↦x) a b", "a\na\na"),
        ("(lambda x y. x) a b; (lambda x. lambda y. y) a b", "a\nb"),
        ("// k = the first\nk = λx y. x // of two\n/* and */ k {- a {- nested -} one -} a b", "a"),
        ("def k := λx y. x\ndef i x = x\nk (i a) b", "a"),
        ("let rec f x = x a (λu. f) in f (λy z. y)", "a"),
        ("f^3 x; f³ x y; (g h)² x; f^0 x; k f^2", "f (f (f x))\nf (f (f x)) y\ng h (g h x)\nx\nk (λx. f (f x))"),
        ("(λ. λ. 1) a b; λ. λy. 1 y 0; let a in λ. 1", "a\nλx y. x y y\nλx. a"),
    ]);
    normal("λ. λ. 2 1", &[]).fails(1, "count from 0");
}

#[test]
fn a_word_or_sign_that_a_program_binds_stays_a_name() {
    pure(&[
        ("where = λx. x; def x = x; lambda = c; where (def lambda)", "c"),
        ("(λwhere lambda def. where lambda def) a b c", "a b c"),
        ("-> = λp q. q p\n(\\x -> a) b", "λq. q a"),
        ("// = λm n. n m\n// a b", "b a"),
        ("// m n = n m\n// a b", "b a"),
        ("(λ//. // a) b", "b a"),
        ("^ = λm n. n m; f³ = a; f³ (^ b c)", "a (c b)"),
    ]);
    typed(&[
        ("where = 2; fn = 3; rec = 4; where + fn + rec", "9"),
        ("(fun fn x => x) 1 2", "2"),
        ("f where x = x; f 1 2", "2"),
        ("f x = x\nwhere x = x\nf 1", "1"),
        ("not n = ifz n then 7 else not (n - 1); not 3", "7"),
        ("(fun x : Nat ⇒ x) 1", "1"),
    ]);
}

#[test]
fn where_binds_for_the_whole_term() {
    pure(&[
        ("f a where f = λx. x x", "a a"),
        ("λx. y where y = x", "λx. x"),
        ("(λx. y) where y = x", "λx1. x"),
        ("a b where a = x where b = y", "x y"),
        ("t = a b\nwhere a = x", "x b"),
    ]);
    typed(&[
        ("f x = if a then b else 0\n  where b = c + x\n        a = c < 3\n        c = 2\nf 5", "7"),
        ("go 3 where go n = ifz n then z else go (n - 1) where z = n + 9", "9"),
        ("let y = z where z = 1 in (y + z where z = 2)", "3"),
    ]);
}

#[test]
fn substitution_avoids_capture_and_costs_no_step() {
    pure(&[
        ("(λy. x y)[x := y]; (λy. x y){x ← y}", "λy1. y y1\nλy1. y y1"),
        ("(x (λx. x))[a/x]; [a/x](x x); f [a/x][x/y]y", "a (λx. x)\na a\nf a"),
        ("(x y)[x := y][y := z]; λy. (x y)[x := y]", "z z\nλy. y y"),
        ("M = λy. x y; N = M M; M[x := y]; N[x := a]", "λy1. y y1\na (λy. a y)"),
    ]);
    typed(&[("(x + 1)[x := 2]; (x * x)[8 / 2/x]; (fun y. x + y)[x ← 1] 2", "3\n16\n3")]);
    assert_eq!(pcf(&["show", "--as", "core", "-e", "(x + x)[x := 2 * 3]"]).ok(), "2 * 3 + 2 * 3");
    pcf(&["run", "-e", "fun y. (x : Bool)[x := y + 1]"]).fails(1, "declared type");
    pcf(&["run", "-e", "x [x := 1]"]).fails(1, "with no space");
    normal(&format!("x{}", "[x := x x]".repeat(40)), &[]).fails(1, "past the limit");
    normal("f^99999999999999999999 x", &[]).fails(1, "past the limit");
}

#[test]
fn pcf_takes_the_spellings_of_ml_and_of_textbooks() {
    typed(&[
        ("(rec f => fn n => ifz n then 0 else 2 + f (n - 1)) 4; (fn (x : Nat) y => x) 1 2", "8\n1"),
        ("(λf:Nat ⇒ Nat ⇒ Nat. f 1 2) (fn x y => y); let g : Nat ⇒ Nat = succ in g 1", "2\n2"),
        ("true || 1 / 0 == 0; false && 1 / 0 == 0; 1 < 2 || true && false; not (not true)", "true\nfalse\ntrue\ntrue"),
        ("(fun f. f true) not", "false"),
        ("let id (x : 'a) : 'a = x in if id true then id 1 else 0; (fun (x : 'a). x + 1) 1", "1\n2"),
        ("k : a -> b -> a = fun x y. x; k 1 true + k 2 succ", "3"),
    ]);
    pcf(&["run", "-e", "1 && true"]).fails(1, "work on Booleans");
    pcf(&["run", "-e", "let f : a -> a = fun x. x + 1 in 0"]).fails(1, "`a` stands for any type");
    pcf(&["run", "-e", "f : 'a -> 'b = fun x. x"]).fails(1, "stands for any type");
    pcf(&["run", "-e", "fun (y : a). let f (x : a) = x in f 1"]).fails(1, "stands for any type");
    pcf(&["run", "-e", "f (x : A) = x; f 1"]).fails(1, "opaque type");
    // It is tied to a variable outside, so it is the same type after the definition.
    pcf(&["check", "-e", "fun y. let f (x : a) = if true then x else y in (y : a)"]).ok();
}

#[test]
fn letters_are_variables_where_that_binds_what_would_be_free() {
    let cases = [
        ("(λx.xx)(λy.y)", "λy. y"),
        ("(λxyz.xz(yz))(λxy.x)(λxy.x)", "λz. z"),
        ("λf.λx.f(fx)", "λf x. f (f x)"),
        ("one = λfx.fx; add = λmnfx.mf(nfx); add one one", "λf x. f (f x)"),
        ("(λx.xx)(λacc.acc)", "λacc. acc"),
        ("K = λx y. x; S xyz = xz(yz); SKK", "λz. z"),
        ("\\xy yx", "λx y. y x"),
        ("λfx.f²x", "λf x. f (f x)"),
    ];
    for (source, result) in cases {
        let ran = normal(source, &[]);
        assert_eq!(ran.ok(), result, "{source}");
        ran.fails(0, "read by letters");
    }
    pure(&[
        ("(λxs.xs) (λacc.acc)", "λacc. acc"),
        ("λx. foo x; λf. foo f", "λx. foo x\nλf. foo f"),
        ("(λacc. acc a) (λunused. d)", "d"),
    ]);
    for source in ["λxy.xy", "λfx.fx", "(λx.xy) a", "(λx.xx) (λy.yz)", "(λx. x) yz"] {
        normal(source, &[]).fails(0, "`--names letters`");
    }
    each_quietly_gives(
        |source| normal(source, &["--names", "letters", "--prelude"]),
        &[("(λxy.xy) a", "λy. a y"), ("id = λx.x\n(λx₁x'.x'x₁)(ida)b", "b a"), ("head (consa nil)", "a")],
    );
    each_quietly_gives(|source| normal(source, &["--names", "words"]), &[("(λx.xx) a", "xx"), ("λxy.xy", "λxy. xy")]);
}

#[test]
fn what_is_printed_is_never_read_by_letters() {
    for (source, printed) in
        [("λx. xx", "λx1. xx"), ("λxy. x", "λx1. x"), ("λx y. yx", "λx y1. yx"), ("λf. foo f", "λf. foo f")]
    {
        assert_eq!(normal(source, &["--names", "words"]).ok(), printed);
        assert_eq!(normal(printed, &[]).ok(), printed);
    }
}

#[test]
fn doubtful_text_draws_a_warning() {
    let pure_cases = [
        ("isZero a", "`--prelude` defines it"),
        ("twice f; twice = λf. f", "defined later"),
        ("λn. n-1", "no infix"),
        ("+ = λm n. m; 1 + 2", "write it first"),
        ("a ⊕ b", "no operators"),
        ("λb. b then x else y", "`if` is a function"),
        ("2f", "needs a space"),
        ("λ 0 0", "each λ has its dot"),
        ("(λ. 0) 1", "read as a Church numeral"),
        ("(x x)[x/y]", "`[N/x]` puts N for x"),
        ("x x[x := a]", "outside the substitution"),
        ("let M = x in M[x := a]", "at the top level"),
        ("val k = λx. x\nk", "no keyword"),
        ("f = a; f = λx. f x", "earlier `f`"),
    ];
    for (source, message) in pure_cases {
        normal(source, &[]).fails(0, message);
    }
    pcf(&["check", "-e", "f n = 0; f n = ifz n then 1 else f (n - 1)"]).fails(0, "earlier `f`");
    pcf(&["check", "-e", "pred n = ifz n then 0 else pred (n / 2)"]).fails(0, "earlier `pred`");
    pcf(&["check", "-e", "fact n = ifz n then 1 else n * fact n - 1"]).fails(0, "`fact (n - 1)`");
    typed(&[("x = 1; x = x + 1; g m n = ifz n then m else g m (n - 1); g x 2", "2")]);
}

#[test]
fn errors_name_the_real_fault() {
    let ran = normal("(λx.y.x) a", &[]);
    ran.fails(1, "each dot needs its own λ");
    assert!(!ran.err.contains("never closed"));
    let cases = [
        ("(1 then 2)", "belongs to no `if`"),
        ("let x = 1 . in x", "cannot continue"),
        ("10 mod 3", "`m % n`"),
        ("f m x = m \\ x", "`m / n`"),
        ("10 \\ 3", "`m / n`"),
        ("def f x = x\nf 1", "leave `def` out"),
        ("f {1}", "hold no substitution"),
        ("[1; 2]", "separated by `,`"),
    ];
    for (source, message) in cases {
        pcf(&["run", "-e", source]).fails(1, message);
    }
}

#[test]
fn a_loop_that_is_the_strategy_s_fault_says_so() {
    let by_value = |command, source| pcf(&[command, "--prelude", "-s", "value", "--fuel", "1000", "-e", source]);
    by_value("run", "Y (λf n. n) a").fails(4, "use `Z`");
    by_value("run", "Z (λf n. if (isZero n) 0 (f (pred n))) 1").fails(4, "by need this ends");
    assert!(by_value("trace", "Y (λf n. n) a").out.contains("use `Z`"));
    // The advice itself works.
    assert_eq!(by_value("run", "Z (λf n. isZero n (λ_. a) (λ_. f (pred n)) I) 1").ok(), "a");
    by_value("run", "Omega").fails(4, "raise `--fuel`");
    by_value("run", "fact 6 I a").fails(4, "raise `--fuel`");
}

#[test]
fn alpha_equivalence_compares_the_types_that_both_give() {
    let alpha = |left, right| pcf(&["equiv", "--by", "alpha", "-e", left, "-e", right]);
    alpha("λx:Bool. x", "λy:Nat. y").fails(5, "fun x:Bool. x");
    assert_eq!(alpha("λx:Bool. x", "λy. y").ok(), "equal");
    assert_eq!(alpha("type N = Nat; λx:N. x", "λy:nat. y").ok(), "equal");
}
