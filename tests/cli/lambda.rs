//! The pure calculus, normal forms and comparison.

use crate::*;

fn normal(source: &str, flags: &[&str]) -> Ran {
    pcf(&[&["normalize", "--prelude", "-e", source], flags].concat())
}

#[test]
fn the_notation_is_read() {
    assert_eq!(normal("let a = x; b = a a; in b\n\\x\\y. y x\n\\x x y", &[]).ok(), "x x\nλx y. y x\nλx. x y");
    assert_eq!(normal("let\nid = λx. x;\n<=? = id\nin <=? fix", &[]).ok(), "fix");
    assert_eq!(normal("2 = K; ¬ ≡ 2 a; ¬ b", &[]).ok(), "a");
    assert_eq!(normal("down n = isZero n done (down (pred n))\ndown 3", &[]).ok(), "done");
}

#[test]
fn the_prelude_computes() {
    let numbers = "pred 0; pred 5; add 2 3; sub 5 2; mul 3 4; pow 2 0; pow 0 0; fact 0; fib 7; fst (divMod 17 5); snd (divMod 3 0); head (tail (cons 1 (cons 9 nil)))";
    assert_eq!(normal(numbers, &["--decode", "nat"]).ok().replace('\n', " "), "0 4 5 3 12 1 1 1 13 3 3 9");
    let truths = "not true; and true false; or false true; isZero 0; leq 3 2; eq 4 4; isNil nil; isNil (cons I nil)";
    assert_eq!(
        normal(truths, &["--decode", "bool"]).ok().replace('\n', " "),
        "false false true true false true true false"
    );
    let lists = "nil; filter isZero (cons 0 (cons 1 nil)); map isZero (cons 0 (cons 1 nil)); cons (cons 2 nil) (cons nil nil); pair 1 (pair 2 false)";
    assert_eq!(normal(lists, &["--decode", "list"]).ok(), "[]\n[0]\n[true, false]\n[[2], []]\n[1, 2]");
    assert_eq!(normal("1", &["--decode", "nat", "--eta"]).ok(), "1");
    assert_eq!(normal("(λb e. e b) 5 0", &["--decode", "nat"]).ok(), "1");
    normal("K", &["--decode", "nat"]).fails(1, "not a Church numeral");
    normal("2", &["--decode", "bool"]).fails(1, "not a Church Boolean");
}

#[test]
fn printing_keeps_names_and_never_captures() {
    assert_eq!(
        normal("(λx y. x y) y; (λx y. y) y; λx. (λy x. y x) x; (λf + . f +) +", &[]).ok(),
        "λy1. y y1\nλy. y\nλx x1. x x1\nλx1. + x1"
    );
    assert_eq!(normal("λx y. f x y; λx. x x", &["--eta"]).ok(), "f\nλx. x x");
    assert_eq!(
        pcf(&["show", "--lang", "lam", "--as", "debruijn", "-e", "λx y. x (λz. z y) w"]).ok(),
        "λ. λ. 1 (λ. 0 1) w"
    );
    assert_eq!(
        pcf(&["show", "--lang", "lam", "--as", "ski", "-e", "λx y z. x z (y z); λx. x x; λf g x. f (g x)"]).ok(),
        "S\nS I I\nS (K S) K"
    );
}

#[test]
fn pcf_normalises_around_what_is_stuck() {
    let fact = "(fix f. fun n. ifz n then 1 else n * f (n - 1))";
    let normal = |source: &str| pcf(&["normalize", "-e", &format!("fact = {fact}; {source}")]).ok().to_owned();
    assert_eq!(normal("fun n. fact n"), format!("fun n. ifz n then 1 else n * {fact} (n - 1)"));
    assert_eq!(normal("fun x. 2 + succ x + fact 3; pred"), "fun x. 2 + succ x + 6\npred");
    // The branch shares `y` with the rest of the term, where it must be computed in full.
    assert_eq!(normal("fun b. let y = fact 3 in (if b then y else 1 / 0) + y"), "fun b. (if b then 6 else 1 / 0) + 6");
}

#[test]
fn equiv_stops_at_the_first_difference_and_never_guesses() {
    let equiv = |left: &str, right: &str| pcf(&["equiv", "--prelude", "--fuel", "100000", "-e", left, "-e", right]);
    equiv("f a Omega", "f b Omega").fails(5, "<second text> has  b");
    equiv("Omega", "I").fails(4, "undecided");
    equiv("s = f s", "t = f (f t)").fails(4, "undecided");
    assert_eq!(equiv("Omega", "I").out, "");
    // The first input's definitions are its own.
    equiv("a = b; a", "a").fails(5, "has  a");
    equiv("a; b", "a").fails(5, "2 results");
    assert_eq!(pcf(&["equiv", "--by", "beta-eta", "-e", "succ", "-e", "fun n. succ n"]).ok(), "equal");
    let large = [
        "equiv",
        "--max-memory",
        "16M",
        "-l",
        "benches/programs/numerals.lam",
        "-e",
        "million tenA",
        "-e",
        "million tenB",
    ];
    assert_eq!(pcf(&large).ok(), "equal");
}

#[test]
fn check_gives_a_simple_type_or_says_why_not() {
    let ran = pcf(&["check", "--lang", "lam", "-e", "two = 2\nw = λx. x x\nλx. f x"]);
    ran.fails(1, "type that contains itself");
    assert_eq!(ran.out, "two : (a -> a) -> a -> a\n- : a -> b\n");
}

#[test]
fn equiv_finds_a_common_reduct_of_terms_without_normal_forms() {
    let equiv = |by: &str, left: &str, right: &str| {
        pcf(&["equiv", "--prelude", "--by", by, "--fuel", "1e6", "-e", left, "-e", right])
    };
    let turing = "(λx y. y (x x y)) (λx y. y (x x y))";
    let equal = [
        ("Y f", "f (f (Y f))"),
        ("Omega", "I Omega"),
        ("Omega (I a)", "Omega a"),
        ("λg. pair (Y g) (add 2 2) Omega", "λg. Omega (g (Y g)) 4"),
        ("a; Omega; b", "I a; Omega; I b"),
        (&format!("{turing} f"), &format!("f ({turing} f)")),
    ];
    for (left, right) in equal {
        assert_eq!(equiv("beta", left, right).ok(), "equal", "{left}");
    }
    assert_eq!(equiv("beta-eta", "λx. Omega x", "Omega").ok(), "equal");
    equiv("beta", "λx. Omega x", "Omega").fails(4, "undecided");
    equiv("beta", "Y f", &format!("{turing} f")).fails(4, "undecided");
    equiv("beta", "s = f s s", "t = f (f t t) (f t t)").fails(4, "undecided");
    equiv("beta", "Omega; a", "Omega; b").fails(5, "in result 2");
    assert_eq!(pcf(&["equiv", "-e", "fix x. x + 1", "-e", "(fix x. x + 1) + 1"]).ok(), "equal");
}

#[test]
fn equiv_keeps_sharing() {
    let equiv = |left: &str, right: &str| pcf(&["equiv", "--prelude", "--fuel", "1e7", "-e", left, "-e", right]);
    let tree = "60 (λt. f t t) a";
    assert_eq!(equiv(tree, "mul 6 10 (λt. f t (I t)) (I a)").ok(), "equal");
    equiv(&format!("g ({tree}) a"), &format!("g ({tree}) b")).fails(5, "has  b");
    let named: String = (0..60).map(|n| format!("t{} = f t{n} t{n}\n", n + 1)).collect();
    assert_eq!(pcf(&["equiv", "--lang", "lam", "--by", "alpha", "-e", &named, "-e", &named]).ok(), "equal");
}

#[test]
fn equiv_explains_from_both_sides() {
    let explain = |left, right| pcf(&["equiv", "--prelude", "--explain", "-e", left, "-e", right]).out;
    assert_eq!(explain("Omega (I a)", "Omega a").matches("reached the common reduct").count(), 2);
    assert_eq!(explain("succ 1", "3").matches("reached a normal form").count(), 2);
}
