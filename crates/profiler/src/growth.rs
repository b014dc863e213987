//! How cost grows with the input. Counts are exact, so a class is named only when it fits closely.

use pcf_syntax::Counts;
use pcf_vm::Fault;

/// Cost against input, at evenly spaced inputs.
#[derive(Default)]
pub struct Sweep {
    pub points: Vec<(u64, Counts)>,
    /// The input at which a run gave no value, which ends the sweep.
    pub stopped: Option<(u64, Fault)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Growth {
    Constant,
    Logarithmic,
    Polynomial(u32),
    Exponential(f64),
    Unclear,
}

const FEWEST_POINTS: usize = 4;
const HIGHEST_DEGREE: u32 = 8;
const LONGEST_PERIOD: usize = 10;

type Points<'p> = &'p [(f64, f64)];

impl Sweep {
    pub fn growth(&self) -> Growth {
        let costs: Vec<i128> = self.points.iter().map(|(_, counts)| counts.total().into()).collect();
        let points: Vec<(f64, f64)> =
            self.points.iter().zip(&costs).map(|((n, _), cost)| (*n as f64, *cost as f64)).collect();
        if points.len() < FEWEST_POINTS {
            return Growth::Unclear;
        }
        // Base cases may be off the pattern.
        let settled =
            if points.len() >= FEWEST_POINTS + 2 { points.iter().take_while(|point| point.0 < 2.0).count() } else { 0 };
        let costs = &costs[settled..];
        let points = &points[settled..];
        (1..=LONGEST_PERIOD)
            .find_map(|period| exact_polynomial(costs, period))
            .or_else(|| exponential(points))
            .or_else(|| near_polynomial(points))
            .or_else(|| logarithmic(points))
            .or_else(|| bounded(costs))
            .unwrap_or(Growth::Unclear)
    }
}

impl Growth {
    pub fn class(self) -> &'static str {
        match self {
            Growth::Constant => "constant",
            Growth::Logarithmic => "logarithmic",
            Growth::Polynomial(_) => "polynomial",
            Growth::Exponential(_) => "exponential",
            Growth::Unclear => "unclear",
        }
    }

    pub fn describe(self) -> String {
        match self {
            Growth::Polynomial(1) => "linear".to_owned(),
            Growth::Polynomial(2) => "quadratic".to_owned(),
            Growth::Polynomial(3) => "cubic".to_owned(),
            Growth::Polynomial(degree) => format!("polynomial, of degree {degree}"),
            Growth::Exponential(base) => format!("exponential, about {base}ⁿ"),
            other => other.class().to_owned(),
        }
    }
}

/// A polynomial of degree d has constant d-th differences. One rounded by `n / period` has them between
/// costs that are `period` apart.
fn exact_polynomial(costs: &[i128], period: usize) -> Option<Growth> {
    let mut differences = costs.to_vec();
    for degree in 0..=HIGHEST_DEGREE {
        if differences.len() >= 2 * period && differences.iter().all(|difference| *difference == differences[0]) {
            return if degree == 0 {
                Some(Growth::Constant)
            } else {
                (differences[0] > 0).then_some(Growth::Polynomial(degree))
            };
        }
        differences = differences.windows(period + 1).map(|run| run[period] - run[0]).collect();
    }
    None
}

/// The increments grow by a steady factor. A polynomial's factor sinks towards 1, and a factorial's keeps rising.
fn exponential(points: Points) -> Option<Growth> {
    let increments: Vec<f64> = points.windows(2).map(|pair| pair[1].1 - pair[0].1).collect();
    // Over two steps where there are enough, which evens out costs that depend on parity.
    let span = if increments.len() >= 6 { 2 } else { 1 };
    let rates: Vec<f64> = increments.windows(span + 1).map(|run| (run[span] / run[0]).ln() / span as f64).collect();
    let later = &rates[(rates.len() - 1) / 2..];
    let last = *rates.last()?;
    let base = (last / (points[1].0 - points[0].0)).exp();
    let is_steady = later.iter().all(|rate| (rate / last - 1.0).abs() < 0.08);
    let has_grown = points[points.len() - 1].1 > 2.0 * points[0].1;
    (is_steady && has_grown && base > 1.0 && base.is_finite())
        .then(|| Growth::Exponential((base * 1000.0).round() / 1000.0))
}

/// How far each cost is from the best `a + b·shape(n)`, if that rises.
fn residuals(points: Points, shape: impl Fn(f64) -> f64) -> Option<Vec<f64>> {
    let mean = |of: &dyn Fn(&(f64, f64)) -> f64| points.iter().map(of).sum::<f64>() / points.len() as f64;
    let x = mean(&|point| shape(point.0));
    let y = mean(&|point| point.1);
    let slope = mean(&|point| (shape(point.0) - x) * (point.1 - y)) / mean(&|point| (shape(point.0) - x).powi(2));
    (slope > 0.0).then(|| points.iter().map(|point| point.1 - y - slope * (shape(point.0) - x)).collect())
}

fn largest(residuals: &[f64]) -> f64 {
    residuals.iter().fold(0.0, |most, residual| residual.abs().max(most))
}

/// Close to `a + b·nᵈ`, or scattered about it. A steady bend, as `n log n` has, is not.
fn near_polynomial(points: Points) -> Option<Growth> {
    let range = points[points.len() - 1].1 - points[0].1;
    let fits = (1..=HIGHEST_DEGREE).filter_map(|degree| Some((degree, residuals(points, |n| n.powi(degree as i32))?)));
    let (degree, residuals) = fits.min_by(|a, b| largest(&a.1).total_cmp(&largest(&b.1)))?;
    let crossings = residuals.windows(2).filter(|pair| pair[0] * pair[1] < 0.0).count();
    let tolerance = if crossings >= 5 {
        0.08
    } else if degree > 1 {
        0.015
    } else {
        0.005
    };
    (largest(&residuals) <= tolerance * range).then_some(Growth::Polynomial(degree))
}

/// A staircase that stays within one of its steps of `a + b·log n`.
fn logarithmic(points: Points) -> Option<Growth> {
    let mut levels: Vec<f64> = points.iter().map(|point| point.1).collect();
    levels.sort_by(f64::total_cmp);
    levels.dedup();
    let step = levels.windows(2).map(|pair| pair[1] - pair[0]).fold(f64::MAX, f64::min);
    let squares = |residuals: &[f64]| residuals.iter().map(|residual| residual * residual).sum::<f64>();
    let curved = residuals(points, |n| n.max(1.0).ln())?;
    let straight = residuals(points, |n| n)?;
    let rises = points.windows(2).all(|pair| pair[0].1 <= pair[1].1);
    (levels.len() >= 3 && rises && largest(&curved) < 0.8 * step && squares(&curved) < squares(&straight))
        .then_some(Growth::Logarithmic)
}

/// Both halves of a long sweep take just the same few values.
fn bounded(costs: &[i128]) -> Option<Growth> {
    let (first, second) = costs.split_at(costs.len() / 2);
    let [first, second] = [first, second].map(|half| half.iter().collect::<std::collections::BTreeSet<_>>());
    (first == second && first.len() * 4 <= costs.len()).then_some(Growth::Constant)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn growth(inputs: impl Iterator<Item = u64>, cost: impl Fn(f64) -> f64) -> Growth {
        let points = inputs.map(|n| (n, Counts { beta: cost(n as f64) as u64, ..Counts::default() })).collect();
        Sweep { points, stopped: None }.growth()
    }

    #[test]
    fn names_each_class() {
        let hundreds = || (100..=1000).step_by(100);
        assert_eq!(growth(hundreds(), |_| 7.0), Growth::Constant);
        assert_eq!(growth(1..=20, |n| 3.0 + n % 2.0), Growth::Constant);
        assert_eq!(growth(hundreds(), |n| 2.0 + 4.0 * n.log2().floor()), Growth::Logarithmic);
        assert_eq!(growth(1..=200, |n| 2.0 + 4.0 * n.log2().floor()), Growth::Logarithmic);
        assert_eq!(growth(hundreds(), |n| 1e6 + n), Growth::Polynomial(1));
        assert_eq!(growth(1..=40, |n| 5.0 * (n / 3.0).floor()), Growth::Polynomial(1));
        assert_eq!(growth(1..=40, |n| (n * n / 7.0).floor() + n), Growth::Polynomial(2));
        assert_eq!(growth(0..=9, |n| n.powi(3) + 50.0 * n), Growth::Polynomial(3));
        assert_eq!(growth(1..=12, |n| 3.0 * n.exp2() + 100.0), Growth::Exponential(2.0));
        assert_eq!(growth((2..=14).step_by(3), |n| 3f64.powf(n)), Growth::Exponential(3.0));
    }

    #[test]
    fn is_unclear_when_nothing_fits() {
        let hundreds = || (100..=1000).step_by(100);
        assert_eq!(growth(hundreds(), |n| n * n.log2()), Growth::Unclear);
        assert_eq!(growth(hundreds(), |n| 4.0 * n.sqrt().floor()), Growth::Unclear);
        assert_eq!(growth(1..=12, |n| (1..=n as u64).product::<u64>() as f64), Growth::Unclear);
        assert_eq!(growth(1..=30, |n| (n * n * 37.0) % 101.0), Growth::Unclear);
        assert_eq!(growth(1..=3, |n| n), Growth::Unclear);
    }
}
