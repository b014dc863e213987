//! Judgments, and terms with free variables.

use crate::*;

fn check(words: &[&str], source: &str) -> Ran {
    pcf(&[&["check", "-e", source], words].concat())
}

#[test]
fn a_judgment_is_read_as_the_notes_write_it() {
    let cases = [
        ("x : Bool, f : Bool -> Bool ⊢ f x", "x : Bool, f : Bool -> Bool ⊢ f x : Bool"),
        ("{x:Bool} ▷ λy:Nat. x : Nat → Bool", "x : Bool ⊢ λy:Nat. x : Nat -> Bool"),
        ("m, n : Nat |- m + n", "m : Nat, n : Nat ⊢ m + n : Nat"),
        ("f, x ⊢ f (f x)", "f : a -> a, x : a ⊢ f (f x) : a"),
        ("1\n∅ ⊢ true\n{} |- 2 : Nat; ⊢ 3", "- : Nat\n⊢ true : Bool\n⊢ 2 : Nat\n⊢ 3 : Nat"),
        ("xs : [a] ⊢ (head xs : xs) : [a]", "xs : [a] ⊢ head xs :: xs : [a]"),
        (
            "x = 1\nx : Bool, head : Bool ⊢ x && head\nx",
            "x : Nat\nx : Bool, head : Bool ⊢ if x then head else false : Bool\n- : Nat",
        ),
        ("case 1 of 0 -> 1 |-- a comment\n  _ -> 2", "- : Nat"),
    ];
    for (source, types) in cases {
        assert_eq!(check(&[], source).ok(), types);
    }
}

#[test]
fn a_wrong_judgment_is_refused() {
    check(&[], "{x : Bool} ▷ x : Nat").fails(1, "does not have its declared type");
    check(&[], "x : a ⊢ x : b").fails(1, "does not have its declared type");
    check(&[], "x : Bool ⊢ y").fails(1, "add `y` and its type to the context");
    check(&[], "x : Bool, x : Nat ⊢ x").fails(1, "stands twice in this context");
    check(&[], "x + 1 ⊢ x").fails(1, "no part of a context");
    check(&[], "x ⊢ x ⊢ x").fails(1, "out of place");
    check(&[], "x : Bool ⊢ x\nx").fails(1, "`x` is not defined");
}

#[test]
fn a_free_variable_has_one_type_through_definitions_too() {
    assert_eq!(check(&["--open"], "x y").ok(), "x : a -> b, y : a ⊢ x y : b");
    assert_eq!(check(&["--open", "--lang", "lam"], "λy. x y").ok(), "x : a -> b ⊢ λy. x y : a -> b");
    assert_eq!(check(&["--open"], "k y = x; k 1 + k true").ok(), "x : a ⊢ k : b -> a\nx : Nat ⊢ k 1 + k true : Nat");
    check(&["--open"], "x x").fails(1, "itself");
    check(&["--open"], "g = x + 1; if x then g else 0").fails(1, "`x` would have two types");
    check(&["--open"], "let g = x in if g then g + 1 else 0").fails(1, "works on numbers");
}

#[test]
fn an_open_term_reduces_as_far_as_it_can_but_does_not_run() {
    let source = "x : Bool ⊢ (λy:Bool. if y then true else false) x";
    for strategy in ["value", "name", "need", "normal"] {
        let trace = pcf(&["trace", "-s", strategy, "-e", source]);
        assert!(trace.ok().ends_with("it is no value, but no rule applies while `x` is a free variable"), "{trace:?}");
    }
    assert_eq!(pcf(&["normalize", "-e", source]).ok(), "if x then true else false");
    let tree = pcf(&["derive", "--as", "typing", "--format", "json", "-e", "y : Nat, x : Bool ⊢ x"]).json();
    assert_eq!(tree["conclusion"], "y : Nat, x : Bool ⊢ x : Bool");
    for command in ["run", "profile"] {
        pcf(&[command, "-e", source]).fails(1, "`x` has no value");
    }
    pcf(&["compile", "-o", "/dev/null", "-e", source]).fails(1, "`x` has no value");
    assert_eq!(pcf(&["run", "-e", "x : Nat ⊢ 1 + 1 : Nat"]).ok(), "2");
}

#[test]
fn indices_can_count_from_one() {
    let show = |form, source| pcf(&["show", "--lang", "lam", "--first-index", "1", "--as", form, "-e", source]);
    assert_eq!(show("debruijn", "λx y. x y").ok(), "λ. λ. 2 1");
    assert_eq!(show("ski", "λ. λ. 2").ok(), "K");
    show("core", "λ. 0").fails(1, "indices count from 1");
}
