//! Fits a curve of each class to the costs, by least squares on their relative errors.

use super::{Growth, HIGHEST_DEGREE, LINEAR, Point, Verdict};

/// The scatter, as a share of the cost, that a class may leave. A logarithm is a coarse staircase.
const MOST_SCATTER: f64 = 0.08;
const MOST_SCATTER_OF_LOGARITHM: f64 = 0.2;
/// A class is ruled out if its error is this many times the best one's.
const CLEARLY_WORSE: f64 = 1.5;
/// A term that explains less of the rise than this does not name the class.
const LEAST_SHARE: f64 = 0.2;
/// With more points, neighbours are averaged, which leaves the trend and takes the scatter.
const MOST_POINTS: usize = 12;

/// `n^power · log(n)^logs`
#[derive(Clone, Copy)]
struct Shape {
    power: f64,
    logs: i32,
}

const fn power(power: f64) -> Shape {
    Shape { power, logs: 0 }
}

const fn with_log(power: f64) -> Shape {
    Shape { power, logs: 1 }
}

impl Shape {
    fn at(self, n: f64) -> f64 {
        n.powf(self.power) * n.max(1.0).ln().powi(self.logs)
    }
}

/// A sum of shapes, of which the last leads.
struct Model {
    growth: Growth,
    shapes: Vec<Shape>,
}

/// Those that are `Unclear` lie between the classes, so that a curve like theirs is not given a neighbour's name.
fn models() -> Vec<Model> {
    let model = |growth, shapes: &[Shape]| Model { growth, shapes: [&[power(0.0)], shapes].concat() };
    let mut models = vec![
        model(Growth::Logarithmic, &[with_log(0.0)]),
        model(Growth::Unclear, &[Shape { power: 0.0, logs: 2 }]),
        model(Growth::Unclear, &[power(0.5)]),
        model(LINEAR, &[power(1.0)]),
        model(LINEAR, &[with_log(0.0), power(1.0)]),
        model(Growth::Linearithmic, &[power(1.0), with_log(1.0)]),
        model(Growth::Unclear, &[power(1.0), Shape { power: 1.0, logs: 2 }]),
        model(Growth::Unclear, &[power(1.0), power(1.5)]),
        model(Growth::Unclear, &[power(2.0), with_log(2.0)]),
    ];
    for degree in 2..=HIGHEST_DEGREE {
        let lower = (1..=degree).skip(degree.saturating_sub(3) as usize).map(|degree| power(degree.into()));
        models.push(model(Growth::Polynomial(degree), &lower.collect::<Vec<_>>()));
    }
    models
}

struct Fit {
    growth: Growth,
    /// The root mean square of the relative errors, for each degree of freedom: of the trend, and of every point.
    error: f64,
    scatter: f64,
    shapes: usize,
}

pub fn best(points: &[Point]) -> Verdict {
    let mut fits: Vec<Fit> = models().iter().filter_map(|model| fit(model, points)).collect();
    // Of two that fit alike, the simpler.
    let badness = |fit: &Fit| fit.error.max(1e-9) * CLEARLY_WORSE.powi(fit.shapes as i32);
    fits.sort_by(|a, b| badness(a).total_cmp(&badness(b)));
    let Some(best) = fits.first() else { return Verdict::sure(Growth::Unclear) };
    let most_scatter = if best.growth == Growth::Logarithmic { MOST_SCATTER_OF_LOGARITHM } else { MOST_SCATTER };
    let close = || fits.iter().filter(|fit| badness(fit) < CLEARLY_WORSE * badness(best)).map(|fit| fit.growth);
    let mut classes = close().filter(|growth| *growth != Growth::Unclear);
    let Some(class) = classes.next() else { return Verdict::sure(Growth::Unclear) };
    match classes.find(|other| *other != class) {
        _ if best.scatter > most_scatter => Verdict::sure(Growth::Unclear),
        Some(rival) => Verdict::between(class, rival),
        None if best.growth == Growth::Unclear => Verdict::between(class, Growth::Unclear),
        None => Verdict::sure(class),
    }
}

fn fit(model: &Model, points: &[Point]) -> Option<Fit> {
    let groups = groups(points);
    let freedom = groups.len().checked_sub(model.shapes.len()).filter(|freedom| *freedom > 0)?;
    let sum = |group: &[Point], of: &dyn Fn(Point) -> f64| group.iter().copied().map(of).sum::<f64>();
    // Each row is divided by its cost, so the target is 1 throughout.
    let column = |shape: &Shape| -> Vec<f64> {
        groups.iter().map(|group| sum(group, &|it| shape.at(it.n)) / sum(group, &|it| it.cost.max(1.0))).collect()
    };
    let (weights, squares) = least_squares(model.shapes.iter().map(column).collect())?;
    let value = |n: f64| model.shapes.iter().zip(&weights).map(|(shape, weight)| weight * shape.at(n)).sum::<f64>();

    let [first, last] = [points[0].n, points[points.len() - 1].n];
    let leader = model.shapes[model.shapes.len() - 1];
    let rise = value(last) - value(first);
    let leading_rise = weights[weights.len() - 1] * (leader.at(last) - leader.at(first));
    let scatter = sum(points, &|it| (value(it.n) / it.cost.max(1.0) - 1.0).powi(2)) / points.len() as f64;
    let error = (squares / freedom as f64).sqrt();
    let fit = Fit { growth: model.growth, error, scatter: scatter.sqrt(), shapes: model.shapes.len() };
    let rises_above_scatter = rise > 2.0 * fit.scatter * value(last);
    (rises_above_scatter && leading_rise >= LEAST_SHARE * rise).then_some(fit)
}

/// Runs of neighbouring points, each over an equal factor of input.
fn groups(points: &[Point]) -> Vec<&[Point]> {
    if points.len() <= MOST_POINTS {
        return points.chunks(1).collect();
    }
    let [first, last] = [points[0].n.max(1.0), points[points.len() - 1].n];
    let group =
        |point: &Point| ((point.n.max(1.0) / first).ln() / (last / first).ln() * (MOST_POINTS as f64 - 0.01)) as usize;
    points.chunk_by(|a, b| group(a) == group(b)).collect()
}

/// The weights that bring the columns' sum nearest to all ones, and the sum of squares left, by Gram–Schmidt.
fn least_squares(mut columns: Vec<Vec<f64>>) -> Option<(Vec<f64>, f64)> {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let count = columns.len();
    columns.push(vec![1.0; columns[0].len()]);
    // How much of each column is in each later one.
    let mut parts = vec![vec![0.0; count + 1]; count];
    for this in 0..count {
        let (done, later) = columns.split_at_mut(this + 1);
        for (offset, column) in later.iter_mut().enumerate() {
            let part = dot(&done[this], column) / dot(&done[this], &done[this]);
            parts[this][this + 1 + offset] = part;
            for (entry, basis) in column.iter_mut().zip(&done[this]) {
                *entry -= part * basis;
            }
        }
    }
    let mut weights = vec![0.0; count];
    for this in (0..count).rev() {
        weights[this] = parts[this][count] - dot(&parts[this][this + 1..count], &weights[this + 1..]);
    }
    let squares = dot(&columns[count], &columns[count]);
    squares.is_finite().then_some((weights, squares))
}
