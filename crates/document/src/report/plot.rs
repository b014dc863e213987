//! Cost against input, scaled once for the terminal and the page.

use pcf_profiler::{Run, Sweep};
use pcf_syntax::grouped;

/// Costs that span such a factor would flatten all but the last few points.
const LOGARITHMIC_FROM: u64 = 100;

/// Curves in the unit square, one for each run.
pub struct Plot {
    pub curves: Vec<Vec<(f64, f64)>>,
    pub inputs: Axis,
    pub costs: Axis,
}

#[derive(Clone, Copy)]
pub struct Axis {
    pub name: &'static str,
    pub least: u64,
    pub most: u64,
    pub is_logarithmic: bool,
}

impl Axis {
    pub fn from_zero(name: &'static str, most: u64) -> Axis {
        Axis { name, least: 0, most, is_logarithmic: false }
    }

    fn scale(self, value: u64) -> f64 {
        if self.is_logarithmic { (value.max(1) as f64).ln() } else { value as f64 }
    }

    /// From 0 to 1.
    pub fn place(self, value: u64) -> f64 {
        let length = self.scale(self.most) - self.scale(self.least);
        if length > 0.0 { (self.scale(value) - self.scale(self.least)) / length } else { 0.0 }
    }

    pub fn ends(self) -> [String; 2] {
        [self.least, self.most].map(grouped)
    }

    pub fn title(self) -> String {
        if self.is_logarithmic { format!("{} (log scale)", self.name) } else { self.name.to_owned() }
    }
}

impl Plot {
    pub fn of(runs: &[Run]) -> Option<Plot> {
        let sweeps: Vec<&Sweep> = runs.iter().filter_map(|run| run.sweep.as_ref()).collect();
        let points = || sweeps.iter().flat_map(|sweep| &sweep.points);
        let inputs = Axis {
            name: "n",
            least: points().map(|(n, _)| *n).min()?,
            most: points().map(|(n, _)| *n).max()?,
            is_logarithmic: sweeps.iter().any(|sweep| sweep.multiplies()),
        };
        let least = points().map(|(_, counts)| counts.total()).min()?.max(1);
        let most = points().map(|(_, counts)| counts.total()).max()?;
        let costs = if most / least >= LOGARITHMIC_FROM {
            Axis { name: "cost", least, most, is_logarithmic: true }
        } else {
            Axis::from_zero("cost", most)
        };
        let curve = |sweep: &&Sweep| {
            sweep.points.iter().map(|(n, counts)| (inputs.place(*n), costs.place(counts.total()))).collect()
        };
        Some(Plot { curves: sweeps.iter().map(curve).collect(), inputs, costs })
    }
}
