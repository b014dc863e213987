//! The page's pictures. Their labels are ordinary text, which stays legible however narrow the page is.

use super::escape;
use crate::report::flame;
use crate::report::plot::{Axis, Plot};
use pcf_profiler::{Profile, Run};

/// The side of the square that a chart is drawn in, before it is stretched to fit.
const SIDE: f64 = 1000.0;
const MOST_DOTS: usize = 60;

/// A point of the unit square, with y upwards.
fn point((x, y): (f64, f64)) -> String {
    format!("{:.0},{:.0}", x * SIDE, (1.0 - y) * SIDE)
}

fn polyline(curve: impl IntoIterator<Item = (f64, f64)>, class: &str) -> String {
    let points: Vec<String> = curve.into_iter().map(point).collect();
    format!("<polyline class=\"{class}\" points=\"{}\"/>", points.join(" "))
}

/// Each axis has its title, and a label at each end.
fn chart(across: Axis, up: Axis, marks: &str) -> String {
    let [left, right] = across.ends();
    let [bottom, top] = up.ends();
    let [across, up] = [across, up].map(Axis::title);
    let frame = format!("viewBox=\"0 0 {SIDE} {SIDE}\" preserveAspectRatio=\"none\"");
    format!(
        "<figure class=\"chart\"><figcaption>↑ {up}</figcaption>\n\
         <div class=\"up\"><span>{top}</span><span>{bottom}</span></div>\n\
         <svg role=\"img\" aria-label=\"{up} against {across}\" {frame}>{marks}</svg>\n\
         <div class=\"across\"><span>{left}</span><span>{across} →</span><span>{right}</span></div></figure>\n"
    )
}

pub fn depth(profile: &Profile) -> String {
    let frames = Axis::from_zero("frames on the stack", profile.depths.iter().copied().max().unwrap_or(0).into());
    let slices = profile.depths.len() as f64;
    let mut outline = vec![(0.0, 0.0)];
    for (index, depth) in profile.depths.iter().enumerate() {
        let height = frames.place((*depth).into());
        outline.extend([(index as f64 / slices, height), ((index + 1) as f64 / slices, height)]);
    }
    outline.push((1.0, 0.0));
    chart(Axis::from_zero("cost so far", profile.counts.total()), frames, &polyline(outline, "area"))
}

pub fn growth(plot: &Plot, runs: &[Run]) -> String {
    let mut marks = String::new();
    let mut legend = String::new();
    for (curve, run) in plot.curves.iter().zip(runs) {
        let strategy = run.profile.strategy.name();
        marks += &polyline(curve.iter().copied(), &format!("curve {strategy}"));
        if curve.len() <= MOST_DOTS {
            // A line of no length with round ends stays a circle when it is stretched.
            let dots: String = curve.iter().map(|it| format!("M{}h0", point(*it))).collect();
            marks += &format!("<path class=\"dots {strategy}\" d=\"{dots}\"/>");
        }
        let growth = escape(&run.growth().unwrap_or_default());
        legend += &format!("<li><span class=\"{strategy}\">●</span> by {strategy}: <b>{growth}</b></li>");
    }
    format!("{}<ul class=\"legend\">{legend}</ul>\n", chart(plot.inputs, plot.costs, &marks))
}

pub fn flame(profile: &Profile) -> String {
    let bars = flame::bars(profile);
    let mut out = format!("<div class=\"flame\" style=\"--rows:{}\">\n", flame::rows(&bars));
    for bar in bars {
        let place = format!("--row:{};left:{:.2}%;width:{:.2}%", bar.row, 100.0 * bar.left, 100.0 * bar.width);
        let label = format!("<b>{}</b> {}", escape(bar.name), escape(&bar.cost));
        out += &format!("<div style=\"{place};background:{}\" title=\"{}\">{label}</div>\n", bar.colour(), bar.title());
    }
    out + "</div>\n"
}
