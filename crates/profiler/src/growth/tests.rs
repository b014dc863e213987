use super::*;

type Cost = fn(u64) -> f64;

fn verdict(inputs: &[u64], cost: Cost) -> Verdict {
    let points = inputs.iter().map(|n| (*n, Counts { beta: cost(*n) as u64, ..Counts::default() })).collect();
    Sweep { points, stopped: None }.verdict()
}

fn adding(first: u64, last: u64, step: usize) -> Vec<u64> {
    (first..=last).step_by(step).collect()
}

fn multiplying(first: u64, last: u64, factor: u64) -> Vec<u64> {
    std::iter::successors(Some(first), |n| Some(n * factor)).take_while(|n| *n <= last).collect()
}

fn merge_sort(n: u64) -> f64 {
    if n < 2 { 3.0 } else { merge_sort(n / 2) + merge_sort(n - n / 2) + 4.0 * n as f64 + 10.0 }
}

fn fast_power(n: u64) -> f64 {
    f64::from(2 + 7 * (n.ilog2() + 1) + n.count_ones())
}

/// An odd exponent takes a call of its own.
fn slower_power(n: u64) -> f64 {
    f64::from(2 + 6 * (n.ilog2() + n.count_ones()))
}

fn collatz(n: u64) -> f64 {
    match n {
        1 => 3.0,
        _ if n.is_multiple_of(2) => 6.0 + collatz(n / 2),
        _ => 7.0 + collatz(3 * n + 1),
    }
}

const CURVES: [(&str, Cost, Growth); 14] = [
    ("constant", |_| 7.0, Growth::Constant),
    ("halving", |n| f64::from(2 + 4 * n.ilog2()), Growth::Logarithmic),
    ("fast power", fast_power, Growth::Logarithmic),
    ("slower power", slower_power, Growth::Logarithmic),
    ("root", |n| 4.0 * n.isqrt() as f64 + 2.0, Growth::Unclear),
    ("linear", |n| 1e3 + 4.0 * n as f64, LINEAR),
    ("thirds", |n| (5 * (n / 3) + 2) as f64, LINEAR),
    ("halving sum", |n| (8 * n - 4 * u64::from(n.count_ones()) + 6 * u64::from(n.ilog2())) as f64, LINEAR),
    ("merge sort", merge_sort, Growth::Linearithmic),
    ("a halving for each", |n| (1..=n).map(|k| f64::from(7 + 4 * k.ilog2())).sum(), Growth::Linearithmic),
    ("n root n", |n| (n * n.isqrt() * 4 + 3 * n) as f64, Growth::Unclear),
    ("quadratic", |n| (n * n / 7 + n) as f64, Growth::Polynomial(2)),
    ("cubic", |n| (n * n * n + 50 * n) as f64, Growth::Polynomial(3)),
    ("collatz", collatz, Growth::Unclear),
];

#[test]
fn a_wide_range_names_each_class() {
    let ranges = [adding(1, 1000, 1), adding(100, 4000, 100), multiplying(16, 65536, 2), multiplying(1, 200_000, 3)];
    let mut wrong = Vec::new();
    for (name, cost, growth) in CURVES {
        for inputs in &ranges {
            let found = verdict(inputs, cost);
            // Its cost is truly logarithmic on the powers of two; the other's scatter can hide the trend.
            let is_excused =
                name == "collatz" && inputs[1] == 32 || name == "slower power" && found.growth == Growth::Unclear;
            if found.growth != growth && !is_excused {
                wrong.push(format!("{name} from {}, {}: {found:?}", inputs[0], inputs[1]));
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn no_range_names_a_wrong_class_without_saying_so() {
    let mut wrong = Vec::new();
    for (name, cost, growth) in CURVES {
        for (first, last, step) in [
            (1, 20, 1),
            (1, 40, 1),
            (1, 200, 1),
            (10, 100, 10),
            (100, 1000, 100),
            (1000, 1010, 1),
            (600, 1000, 50),
            (64, 128, 8),
        ] {
            let found = verdict(&adding(first, last, step), cost);
            if ![growth, Growth::Unclear].contains(&found.growth) && found.rivals.is_none() {
                wrong.push(format!("{name} on {first}..{last}:{step}: {found:?}"));
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn a_course_s_usual_ranges_are_enough() {
    for inputs in [adding(1, 100, 1), adding(1, 200, 1), adding(100, 1000, 100), adding(10, 1000, 10)] {
        for (name, cost, growth) in CURVES.into_iter().filter(|(name, ..)| *name != "slower power") {
            assert_eq!(verdict(&inputs, cost).growth, growth, "{name} from {}, {}", inputs[0], inputs[1]);
        }
    }
}

#[test]
fn exponentials_have_their_base() {
    assert_eq!(verdict(&adding(1, 12, 1), |n| (3 << n) as f64 + 100.0).growth, Growth::Exponential(2.0));
    assert_eq!(verdict(&adding(2, 14, 3), |n| 3f64.powf(n as f64)).growth, Growth::Exponential(3.0));
    assert_eq!(verdict(&multiplying(2, 32, 2), |n| (5u64 << n) as f64).growth, Growth::Exponential(2.0));
    assert_eq!(verdict(&adding(1, 12, 1), |n| (1..=n).product::<u64>() as f64).growth, Growth::Unclear);
}

#[test]
fn a_narrow_range_says_so() {
    assert_eq!(verdict(&adding(600, 1000, 100), merge_sort), Verdict::between(LINEAR, Growth::Linearithmic));
    assert_eq!(verdict(&adding(1, 3, 1), |n| n as f64).growth, Growth::Unclear);
    assert_eq!(verdict(&adding(1, 20, 1), |n| (3 + n % 2) as f64), Verdict::sure(Growth::Constant));
    assert_eq!(verdict(&adding(10, 20, 2), |n| (3 + 4 * n) as f64), Verdict::sure(LINEAR));
}
