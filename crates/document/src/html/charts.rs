//! The page's two line charts.

use crate::report::plot::Plot;
use pcf_profiler::{Profile, Run};
use pcf_syntax::grouped;
use pcf_syntax::markup::html;

/// The plotting area: left, top, width, height.
const AREA: [f64; 4] = [110.0, 14.0, 860.0, 190.0];

fn point((x, y): (f64, f64)) -> (f64, f64) {
    (AREA[0] + x * AREA[2], AREA[1] + (1.0 - y) * AREA[3])
}

fn polyline(curve: impl Iterator<Item = (f64, f64)>, class: &str) -> String {
    let points: Vec<String> = curve.map(point).map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
    format!("<polyline class=\"{class}\" points=\"{}\"/>", points.join(" "))
}

/// Axes with a label at each end, around `marks`.
fn chart(caption: &str, across: &[String; 2], up: &[String; 2], marks: &str) -> String {
    let label = |at: (f64, f64), (dx, dy): (f64, f64), anchor: &str, text: &str| {
        format!("<text x=\"{}\" y=\"{}\" text-anchor=\"{anchor}\">{text}</text>", point(at).0 + dx, point(at).1 + dy)
    };
    let labels = [
        label((0.0, 0.0), (0.0, 18.0), "start", &across[0]),
        label((0.5, 0.0), (0.0, 18.0), "middle", caption),
        label((1.0, 0.0), (0.0, 18.0), "end", &across[1]),
        label((0.0, 0.0), (-8.0, 4.0), "end", &up[0]),
        label((0.0, 1.0), (-8.0, 4.0), "end", &up[1]),
    ];
    let axes = polyline([(0.0, 1.0), (0.0, 0.0), (1.0, 0.0)].into_iter(), "axes");
    format!(
        "<svg class=\"chart\" role=\"img\" aria-label=\"{caption}\" viewBox=\"0 0 1000 230\">{marks}{axes}{}</svg>\n",
        labels.concat()
    )
}

pub fn depth(profile: &Profile) -> String {
    let deepest = profile.depths.iter().copied().max().unwrap_or(0).max(1);
    let slices = profile.depths.len() as f64;
    let steps = profile.depths.iter().enumerate().flat_map(|(index, depth)| {
        [index, index + 1].map(|x| (x as f64 / slices, f64::from(*depth) / f64::from(deepest)))
    });
    let area = polyline([(0.0, 0.0)].into_iter().chain(steps).chain([(1.0, 0.0)]), "area");
    chart(
        "frames on the stack, against cost so far",
        &[0, profile.counts.total()].map(grouped),
        &[0, deepest].map(grouped),
        &area,
    )
}

pub fn growth(plot: &Plot, runs: &[Run]) -> String {
    let mut marks = String::new();
    let mut legend = String::new();
    for (curve, run) in plot.curves.iter().zip(runs) {
        let class = run.profile.strategy.name();
        marks += &polyline(curve.iter().copied(), &format!("curve {class}"));
        marks.extend(
            curve
                .iter()
                .copied()
                .map(point)
                .filter(|_| curve.len() <= 60)
                .map(|(x, y)| format!("<circle class=\"{class}\" cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"3\"/>")),
        );
        legend += &format!(
            "<li><span class=\"{class}\">●</span> by {class}: <strong>{}</strong></li>",
            html(&run.growth().unwrap_or_default())
        );
    }
    format!("{}<ul class=\"legend\">{legend}</ul>\n", chart(plot.caption(), &plot.inputs, &plot.costs, &marks))
}
