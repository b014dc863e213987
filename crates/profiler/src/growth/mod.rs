//! How cost grows with the input. Counts are exact, so a class is named only when it fits closely and no other does.

mod exact;
mod fit;

use pcf_syntax::Counts;
use pcf_vm::Fault;

/// Cost against input, for rising inputs.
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
    Linearithmic,
    Polynomial(u32),
    Exponential(f64),
    Unclear,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Verdict {
    pub growth: Growth,
    /// Two classes that the range is too narrow to tell apart.
    pub rivals: Option<[Growth; 2]>,
}

#[derive(Clone, Copy)]
struct Point {
    n: f64,
    cost: f64,
}

const FEWEST_POINTS: usize = 4;
const HIGHEST_DEGREE: u32 = 8;
const LINEAR: Growth = Growth::Polynomial(1);

impl Verdict {
    fn sure(growth: Growth) -> Verdict {
        Verdict { growth, rivals: None }
    }

    fn between(one: Growth, other: Growth) -> Verdict {
        Verdict { growth: Growth::Unclear, rivals: Some([one, other]) }
    }
}

impl Sweep {
    pub fn verdict(&self) -> Verdict {
        if self.points.len() < FEWEST_POINTS {
            return Verdict::sure(Growth::Unclear);
        }
        // Base cases may be off the pattern.
        let base_cases = self.points.iter().take_while(|(n, _)| *n < 2).count();
        let settled = &self.points[if self.points.len() >= FEWEST_POINTS + base_cases { base_cases } else { 0 }..];
        let points: Vec<Point> =
            settled.iter().map(|(n, counts)| Point { n: *n as f64, cost: counts.total() as f64 }).collect();
        let growth =
            exact::polynomial(settled).or_else(|| exact::exponential(&points)).or_else(|| exact::bounded(settled));
        let verdict = growth.map_or_else(|| fit::best(&points), Verdict::sure);
        self.with_doubt_for_range(verdict, &points)
    }

    /// A logarithm is constant from one power to the next, so there `n log n` is a straight line.
    fn with_doubt_for_range(&self, verdict: Verdict, points: &[Point]) -> Verdict {
        const WIDE: f64 = 10.0;
        let [first, last] = [points[0], points[points.len() - 1]];
        let least = self.points[0].0.max(1);
        let has_power_inside = (least + 1).checked_next_power_of_two().is_some_and(|power| (power as f64) < last.n);
        let ratio = last.n / least as f64;
        let is_narrow = ratio < 2.0 || !has_power_inside;
        let starts_below_zero = first.cost * last.n < 0.9 * last.cost * first.n;
        match verdict.growth {
            Growth::Constant | Growth::Logarithmic if is_narrow => {
                Verdict::between(Growth::Constant, Growth::Logarithmic)
            }
            LINEAR | Growth::Linearithmic if is_narrow => Verdict::between(LINEAR, Growth::Linearithmic),
            Growth::Constant if ratio < WIDE => {
                Verdict { rivals: Some([Growth::Constant, Growth::Logarithmic]), ..verdict }
            }
            LINEAR if ratio < WIDE && starts_below_zero => {
                Verdict { rivals: Some([LINEAR, Growth::Linearithmic]), ..verdict }
            }
            _ => verdict,
        }
    }

    /// What would settle the class, if the range is what keeps it open.
    pub fn advice(&self) -> Option<String> {
        if self.points.len() < FEWEST_POINTS {
            return Some(format!(
                "a class needs at least {FEWEST_POINTS} runs; give a wider range, or `--sweep` alone"
            ));
        }
        let name =
            |growth: Growth| if growth == Growth::Unclear { "what lies near it".to_owned() } else { growth.describe() };
        let [one, other] = self.verdict().rivals?.map(name);
        let last = self.points[self.points.len() - 1].0;
        let wider = last.saturating_mul(4).max(4096).checked_next_power_of_two().unwrap_or(u64::MAX);
        Some(format!(
            "the range is too narrow to tell {one} from {other}; try a wider one, such as `--sweep 4..{wider}:x2`"
        ))
    }

    /// Whether the inputs are best drawn on a logarithmic axis.
    pub fn multiplies(&self) -> bool {
        matches!(self.points[..], [(a, _), (b, _), (c, _), ..] if a > 0 && b - a != c - b)
    }
}

impl Growth {
    pub fn class(self) -> &'static str {
        match self {
            Growth::Constant => "constant",
            Growth::Logarithmic => "logarithmic",
            Growth::Linearithmic => "linearithmic",
            Growth::Polynomial(_) => "polynomial",
            Growth::Exponential(_) => "exponential",
            Growth::Unclear => "unclear",
        }
    }

    pub fn describe(self) -> String {
        match self {
            Growth::Linearithmic => "linearithmic (n log n)".to_owned(),
            Growth::Polynomial(1) => "linear".to_owned(),
            Growth::Polynomial(2) => "quadratic".to_owned(),
            Growth::Polynomial(3) => "cubic".to_owned(),
            Growth::Polynomial(degree) => format!("polynomial, of degree {degree}"),
            Growth::Exponential(base) => format!("exponential, about {base}ⁿ"),
            Growth::Constant | Growth::Logarithmic | Growth::Unclear => self.class().to_owned(),
        }
    }
}

#[cfg(test)]
mod tests;
