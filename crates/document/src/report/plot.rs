//! Cost against input, scaled once for the terminal and the page.

use pcf_profiler::Run;
use pcf_syntax::grouped;

/// Curves in the unit square, one for each run.
pub struct Plot {
    pub curves: Vec<Vec<(f64, f64)>>,
    /// The labels at the two ends of each axis.
    pub inputs: [String; 2],
    pub costs: [String; 2],
    /// Costs that span two orders of magnitude would flatten all but the last few points.
    pub is_logarithmic: bool,
}

impl Plot {
    pub fn of(runs: &[Run]) -> Option<Plot> {
        let points = || runs.iter().filter_map(|run| run.sweep.as_ref()).flat_map(|sweep| &sweep.points);
        let first = points().map(|point| point.0).min()?;
        let last = points().map(|point| point.0).max()?;
        let least = points().map(|point| point.1.total()).min()?;
        let most = points().map(|point| point.1.total()).max()?;
        let is_logarithmic = most / least.max(1) >= 100;
        let least = if is_logarithmic { least.max(1) } else { 0 };
        let height = |cost: u64| if is_logarithmic { (cost.max(1) as f64 / least as f64).ln() } else { cost as f64 };
        let scaled = |(n, counts): &(u64, pcf_syntax::Counts)| {
            ((n - first) as f64 / (last - first).max(1) as f64, height(counts.total()) / height(most.max(1)))
        };
        let curves =
            runs.iter().map(|run| run.sweep.iter().flat_map(|sweep| &sweep.points).map(scaled).collect()).collect();
        Some(Plot { curves, inputs: [first, last].map(grouped), costs: [least, most].map(grouped), is_logarithmic })
    }

    pub fn caption(&self) -> &'static str {
        if self.is_logarithmic { "cost against n, on a logarithmic scale" } else { "cost against n" }
    }
}
