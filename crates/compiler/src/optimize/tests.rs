//! Each pass alone, on the text that `show --as optimized` would print after it.

use super::*;
use crate::ir::Unit;
use crate::{Options, Style, show, translate};
use pcf_frontend::{Reader, Role};
use pcf_syntax::{Language, Program};

/// Translates a term, simplifies it, runs `pass`, and gives the code on one line; `None` if the pass did nothing.
fn after(
    source: &str,
    strategy: Strategy,
    pass: for<'a> fn(&mut Context<'a>, &mut Optimizer<'a>, Block<'a>) -> Option<Block<'a>>,
) -> Option<String> {
    let mut reader = Reader::new(Program { typed: true, ..Program::default() });
    assert!(reader.read("test", source, Language::Pcf, Role::Input));
    let arena = bumpalo::Bump::new();
    let budget = pcf_syntax::Budget::unlimited();
    let options = Options { strategy, style: Style::Optimized, roots: &[0], budget: &budget };
    let mut cx = Context::new(&arena, &reader.program, options, &mut Default::default());
    let mut optimizer = Optimizer::default();
    let block = translate::item(&mut cx, &[], &reader.program.items[0], false);
    let block = optimizer.settle(&mut cx, block).unwrap();
    let block = pass(&mut cx, &mut optimizer, block)?;
    let text =
        show::unit(&cx, &Unit { forwards: Vec::new(), stmts: block.stmts.to_vec(), exports: vec![(0, block.result)] });
    Some(
        text.lines()
            .map(str::trim)
            .filter(|line| !line.is_empty() && !line.starts_with("result"))
            .collect::<Vec<_>>()
            .join("; "),
    )
}

fn simplified(source: &str, strategy: Strategy) -> String {
    after(source, strategy, |_, _, block| Some(block)).unwrap()
}

#[test]
fn simplify_inlines_folds_and_prunes() {
    assert_eq!(
        simplified("fun n. let twice f x = f (f x) in let dead = n * n in twice (fun y. y + 2 * 3) n", Strategy::Value),
        "%1 = fun(n); %2 = n + 6; %2 + 6"
    );
    assert_eq!(simplified("fun n. let dead = 1 / n in 0", Strategy::Value), "%1 = fun(n); %2 = 1 / n; 0");
}

#[test]
fn simplify_forces_once_by_need_and_each_time_by_name() {
    assert_eq!(simplified("fun n. let m = n + n in m", Strategy::Need), "%1 = fun(n); %2 = force n; %2 + %2");
    assert_eq!(
        simplified("fun n. let m = n + n in m", Strategy::Name),
        "%1 = fun(n); %2 = force n; %3 = force n; %2 + %3"
    );
}

#[test]
fn arity_is_raised_only_past_what_is_cheap_and_cannot_fail() {
    let raised = |source| {
        after(source, Strategy::Value, |cx, optimizer, block| {
            arity::raise(cx, &optimizer.facts, &block).map(|block| optimizer.settle(cx, block).unwrap())
        })
    };
    assert_eq!(raised("fun n. ifz n then fun s. s else fun s. n").unwrap(), "%1 = fun(n, s); ifz n then; s; else; n");
    assert_eq!(raised("fun n. let q = 1 / n in fun s. q"), None);
    assert_eq!(raised("fun f. let q = f 0 in fun s. q"), None);
}

#[test]
fn a_recursion_is_raised_past_its_own_call() {
    let raised = |source: &str, strategy| {
        after(source, strategy, |cx, optimizer, block| {
            arity::raise(cx, &optimizer.facts, &block).map(|block| optimizer.settle(cx, block).unwrap())
        })
    };
    let numeral = "fix f. fun n. ifz n then fun s. s else let rest = f (n - 1) in fun s. 1 + rest s";
    let code = raised(numeral, Strategy::Need).unwrap();
    assert!(code.starts_with("f = fun(n, s)") && code.matches("fun(").count() == 1, "{code}");
    let by_value = |test: &str, call: &str| {
        let source = format!("fix f. fun m n. if {test} then fun s. s else let rest = f {call} in fun s. 1 + rest s");
        raised(&source, Strategy::Value).is_some()
    };
    for (test, call) in
        [("n == 0", "m (n - 1)"), ("n < 2", "0 (n - 2)"), ("n <= m", "m (n - 1)"), ("m < n", "m (n + 1)")]
    {
        assert!(by_value(test, call), "{test}, {call}");
    }
    let endless = [
        ("n == 0", "m n"),
        ("n == 0", "m (n - 0)"),
        ("n == 0", "(n - 1) m"),
        ("n == 1", "m (n - 2)"),
        ("n < 0", "m (n - 1)"),
        ("n < m", "m (n - 1)"),
        ("n < m", "m (n + 1)"),
        ("m < n", "(m + 1) (n + 1)"),
    ];
    for (test, call) in endless {
        assert!(!by_value(test, call), "{test}, {call}");
    }
    let costly = "fix f. fun n. ifz n then fun s. s else let known = f (n - 1) 0 in fun s. known + s";
    assert_eq!(raised(costly, Strategy::Need), None);
}

#[test]
fn strict_parameters_are_passed_as_values() {
    let strict = |source| {
        after(source, Strategy::Need, |cx, optimizer, block| {
            optimizer.strictness.analyze(cx, &block);
            worker::exploit(cx, &optimizer.strictness, &block).map(|block| optimizer.settle(cx, block).unwrap())
        })
    };
    let counting = strict("fix f. fun n a. ifz n then a else f (n - 1) (a + 1)").unwrap();
    assert!(
        counting.starts_with("f = fun(n, a); ifz n then; a; else; %1 = n - 1; %2 = a + 1; f(%1, %2)"),
        "{counting}"
    );
    assert!(strict("fix f. fun n a. ifz n then 0 else f (n - 1) (a + 1)").unwrap().contains("lazy"));
}

#[test]
fn tail_recursion_becomes_a_loop_without_its_constant_parameters() {
    let looped = |source| after(source, Strategy::Value, |cx, _, block| loops::introduce(cx, &block));
    let counting = looped("fix f. fun k n. ifz n then k else f k (n - 1)").unwrap();
    assert_eq!(counting, "f = fun(k, n); f.2 = loop(n.2) from (n); ifz n.2 then; k; else; %1 = n.2 - 1; jump f.2(%1)");
    assert_eq!(looped("fix f. fun n. ifz n then 0 else 1 + f (n - 1)"), None);
}

#[test]
fn a_small_recursion_is_unrolled_once() {
    let unrolled = after("fix f. fun n. ifz n then 0 else 1 + f (n - 1)", Strategy::Value, |cx, optimizer, block| {
        simplify::unroll(cx, &mut optimizer.facts, &block, unroll::is_first_order)
    });
    assert_eq!(unrolled.map(|code| (code.matches("ifz").count(), code.matches("f(").count())), Some((2, 1)));
}

#[test]
fn only_safe_arithmetic_is_speculated() {
    let speculated = |source| after(source, Strategy::Need, |cx, _, block| speculate::speculate(cx, &block));
    assert!(speculated("fun f n. f (n / 2 + 1)").unwrap().contains("if small(n) then"));
    assert_eq!(speculated("fun f n. f (2 / n)"), None);
}

#[test]
fn a_function_that_is_only_called_is_lifted() {
    let lifted = |source| after(source, Strategy::Value, |cx, optimizer, block| optimizer.lifter.lift(cx, &block));
    assert!(lifted("fun k. (fix g. fun n. ifz n then k else 1 + g (n - 1)) 9").unwrap().contains("g = fun(n, k.2)"));
    assert_eq!(lifted("fun k. fix g. fun n. ifz n then k else 1 + g (n - 1)"), None);
}

#[test]
fn only_a_tree_recursion_tests_its_base_case_before_a_call() {
    let peeled = |source| after(source, Strategy::Value, |cx, _, block| peel::peel(cx, &block));
    let fib = peeled("fix f. fun n. if n < 2 then n else f (n - 1) + f (n - 2)").unwrap();
    assert!(fib.contains("%2 = n - 1; %3 = %2 < 2; %4 = if %3 then; %2; else; f(%2)"), "{fib}");
    let choose =
        peeled("fix c. fun n k. ifz k then 1 else if k == n then 1 else c (n - 1) (k - 1) + c (n - 1) k").unwrap();
    assert_eq!((choose.matches("ifz").count(), choose.matches("==").count()), (2, 3), "{choose}");
    assert_eq!(peeled("fix f. fun n. ifz n then 0 else 1 + f (n - 1)"), None);
}

#[test]
fn a_function_that_is_passed_on_unchanged_is_taken_once() {
    let nested = |source, strategy| after(source, strategy, |cx, _, block| specialize::specialize(cx, &block));
    let iterate = "fix go. fun f n. ifz n then 0 else f (go f (n - 1))";
    assert!(nested(iterate, Strategy::Value).unwrap().contains("go.2 = fun(n.2)"));
    assert!(nested(iterate, Strategy::Need).unwrap().contains("go.2 = fun(n.2)"));
    assert_eq!(nested("fix go. fun f n. ifz n then 0 else f (go succ (n - 1))", Strategy::Value), None);
}

#[test]
fn a_recursion_keeps_its_other_calls_round_a_loop() {
    let ackermann = "fix f. fun m n. ifz m then n + 1 else f (m - 1) (f m n)";
    let looped = after(ackermann, Strategy::Value, |cx, _, block| loops::introduce(cx, &block)).unwrap();
    assert!(looped.ends_with("%1 = m.2 - 1; %2 = f(m.2, n.2); jump f.2(%1, %2)"), "{looped}");
}

#[test]
fn only_safe_arithmetic_on_the_way_round_leaves_a_loop() {
    let hoisted = |source| {
        after(source, Strategy::Value, |cx, _, block| loops::introduce(cx, &block).and_then(|it| hoist::hoist(cx, &it)))
    };
    let summing = hoisted("fix f. fun k n a. ifz n then a else f k (n - 1) (a + k * k)").unwrap();
    assert!(summing.starts_with("f = fun(k, n, a); %1 = k * k; f.2 = loop"), "{summing}");
    assert_eq!(hoisted("fix f. fun k n a. ifz n then a else f k (n - 1) (a + 1 / k)"), None);
    assert_eq!(hoisted("fix f. fun k n. ifz n then k * k else f k (n - 1)"), None);
}

#[test]
fn each_branch_of_a_round_gets_its_own_jump() {
    let duplicated = |source| {
        after(source, Strategy::Value, |cx, optimizer, block| {
            let looped = loops::introduce(cx, &block)?;
            let branching = duplicate::duplicate(cx, &looped)?;
            optimizer.settle(cx, branching).ok()
        })
    };
    let counting = duplicated("fix f. fun n a. ifz n then a else f (n - 1) (a + (if n < 9 then 1 else 0))").unwrap();
    let branches = "%2 = n.2 - 1; %3 = a.2 + 1; jump f.2(%2, %3); else; %4 = n.2 - 1; jump f.2(%4, a.2)";
    assert!(counting.ends_with(branches), "{counting}");
    let dividing = duplicated("fix f. fun n a. ifz n then a else f (9 / n) (if n < 9 then a else 0)").unwrap();
    assert_eq!((dividing.matches("9 / n").count(), dividing.matches("jump").count()), (1, 2), "{dividing}");
    assert_eq!(duplicated("fix f. fun n a. ifz n then a else f (n - 1) (a + 1)"), None);
}

#[test]
fn an_unknown_callee_is_asked_whether_it_is_strict() {
    let asking = |source| after(source, Strategy::Need, |cx, optimizer, block| ask::ask(cx, &optimizer.facts, &block));
    let composed = asking("fun f g x. f x (g x)").unwrap();
    assert!(
        composed.contains("%2 = force f; %3 = if strict(%2, 2 of 2) then; %4 = force g; %4(x); else"),
        "{composed}"
    );
    assert_eq!(asking("fun f x. f (x + 1)"), None);
}

#[test]
fn a_copy_inlines_the_continuation_that_it_is_given() {
    let unrolled = |source| {
        after(source, Strategy::Value, |cx, optimizer, block| {
            let copied = simplify::unroll(cx, &mut optimizer.facts, &block, unroll::passes_a_lambda)?;
            optimizer.settle(cx, copied).ok()
        })
    };
    let code = unrolled("fix f. fun n k. ifz n then k 0 else f (n - 1) (fun a. k (a + n))").unwrap();
    assert_eq!((code.matches("ifz").count(), code.matches("fun(").count()), (2, 2), "{code}");
    assert_eq!(unrolled("fix f. fun n k. ifz n then k 0 else f (n - 1) k"), None);
}
