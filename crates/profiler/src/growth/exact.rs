//! Classes that show in the differences between costs.

use super::{Growth, HIGHEST_DEGREE, Point};
use pcf_syntax::Counts;
use std::collections::BTreeSet;

const LONGEST_PERIOD: usize = 10;

/// A polynomial of degree d has constant d-th differences, at evenly spaced inputs. One rounded by `n / period` has
/// them between costs that are `period` apart.
pub fn polynomial(points: &[(u64, Counts)]) -> Option<Growth> {
    let costs: Vec<i128> = points.iter().map(|(_, counts)| counts.total().into()).collect();
    if costs.iter().all(|cost| *cost == costs[0]) {
        return Some(Growth::Constant);
    }
    let step = points[1].0 - points[0].0;
    if points.windows(2).any(|pair| pair[1].0 - pair[0].0 != step) {
        return None;
    }
    (1..=LONGEST_PERIOD).find_map(|period| with_period(&costs, period))
}

fn with_period(costs: &[i128], period: usize) -> Option<Growth> {
    let mut differences = costs.to_vec();
    for degree in 1..=HIGHEST_DEGREE {
        differences = differences.windows(period + 1).map(|run| run[period] - run[0]).collect();
        // Two equal differences of a high degree could be chance.
        let enough = if degree > 2 { 2 * period + 1 } else { 2 * period };
        if differences.len() >= enough && differences.iter().all(|difference| *difference == differences[0]) {
            return (differences[0] > 0).then_some(Growth::Polynomial(degree));
        }
    }
    None
}

/// The slope grows by a steady factor for each unit of input. A polynomial's factor sinks towards 1, and a
/// factorial's keeps rising.
pub fn exponential(points: &[Point]) -> Option<Growth> {
    const STEADY: f64 = 0.08;
    let is_even = points.windows(3).all(|run| run[2].n - run[1].n == run[1].n - run[0].n);
    // Where the steps grow, a constant term is soon too small to matter.
    let rises: Vec<Point> = if is_even {
        points.windows(2).map(|pair| Point { n: pair[1].n, cost: pair[1].cost - pair[0].cost }).collect()
    } else {
        points.to_vec()
    };
    // Over two steps where there are enough, which evens out costs that depend on parity.
    let span = if is_even && rises.len() >= 6 { 2 } else { 1 };
    let rate = |run: &[Point]| (run[span].cost / run[0].cost).ln() / (run[span].n - run[0].n);
    let rates: Vec<f64> = rises.windows(span + 1).map(rate).collect();
    let last = *rates.last()?;
    let is_steady = rates[(rates.len() - 1) / 2..].iter().all(|rate| (rate / last - 1.0).abs() < STEADY);
    let has_grown = points[points.len() - 1].cost > 2.0 * points[0].cost;
    let base = (last.exp() * 1000.0).round() / 1000.0;
    (is_steady && has_grown && base > 1.0 && base.is_finite()).then_some(Growth::Exponential(base))
}

/// Both halves of a long sweep take just the same few values.
pub fn bounded(points: &[(u64, Counts)]) -> Option<Growth> {
    let (first, second) = points.split_at(points.len() / 2);
    let costs = |half: &[(u64, Counts)]| half.iter().map(|(_, counts)| counts.total()).collect::<BTreeSet<_>>();
    (costs(first) == costs(second) && costs(first).len() * 4 <= points.len()).then_some(Growth::Constant)
}
