//! Call paths as a flame graph, and as the folded stacks that speedscope and inferno read.

use super::percent;
use crate::{Part, Renderer, unsuitable};
use pcf_profiler::{Profile, Run};
use pcf_syntax::markup::{clip, html};
use pcf_syntax::{grouped, plural};
use std::collections::BTreeMap;
use std::io::{self, Write};

const WIDTH: f64 = 1000.0;
const ROW: usize = 20;
const CHARACTER: f64 = 7.3;
/// Narrower and higher boxes are left out.
const NARROWEST: f64 = 1.0;
const HIGHEST: usize = 40;

pub struct Folded;
pub struct Svg;

impl Renderer for Folded {
    fn write(&mut self, part: Part, out: &mut dyn Write) -> io::Result<()> {
        let Part::Report(runs) = part else { return unsuitable("folded stacks") };
        out.write_all(folded(runs).as_bytes())
    }
}

impl Renderer for Svg {
    fn write(&mut self, part: Part, out: &mut dyn Write) -> io::Result<()> {
        let Part::Report(runs) = part else { return unsuitable("SVG") };
        out.write_all(svg(runs).as_bytes())
    }
}

/// One line for each path: its names joined by `;`, then its own cost.
fn folded(runs: &[Run]) -> String {
    let mut lines: BTreeMap<String, u64> = BTreeMap::new();
    for Run { profile, .. } in runs {
        for (index, node) in profile.stacks.iter().enumerate().filter(|(_, node)| node.own > 0) {
            let path = std::iter::successors(Some(index), |index| {
                Some(profile.stacks[*index].parent).filter(|parent| *parent > 0)
            });
            let mut names: Vec<String> =
                path.map(|index| profile.stacks[index].name.replace([';', ' '], "-")).collect();
            if runs.len() > 1 {
                names.push(format!("by-{}", profile.strategy.name()));
            }
            names.reverse();
            *lines.entry(names.join(";")).or_default() += node.own;
        }
    }
    lines.iter().map(|(path, cost)| format!("{path} {cost}\n")).collect()
}

/// A picture that stands alone, with one graph under another if there are several strategies.
fn svg(runs: &[Run]) -> String {
    let mut body = String::new();
    let mut top = 0;
    for run in runs {
        let (boxes, height) = boxes(&run.profile);
        body += &format!(
            "<text x=\"4\" y=\"{}\">{}</text><g transform=\"translate(0 {})\">{boxes}</g>\n",
            top + 16,
            run.title(),
            top + 24
        );
        top += height + 32;
    }
    let style = "<style>svg{background:#fff}text{font:12px monospace;fill:#222}\
        @media(prefers-color-scheme:dark){svg{background:#16181d}svg>text{fill:#ddd}}</style>";
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {WIDTH} {top}\" width=\"{WIDTH}\" height=\"{top}\">{style}\n{body}</svg>\n"
    )
}

/// For a page.
pub fn inline(profile: &Profile) -> String {
    let (boxes, height) = boxes(profile);
    format!(
        "<svg class=\"flame\" role=\"img\" aria-label=\"flame graph\" viewBox=\"0 0 {WIDTH} {height}\">{boxes}</svg>"
    )
}

/// The boxes, callers above callees, and their height together.
fn boxes(profile: &Profile) -> (String, usize) {
    let whole = profile.stacks[0].total;
    let mut out = String::new();
    let mut rows = 1;
    // For each node: its row, and where its next child starts.
    let mut places: Vec<(usize, f64)> = Vec::new();
    for (index, node) in profile.stacks.iter().enumerate() {
        let width = if index == 0 { WIDTH } else { WIDTH * node.total as f64 / whole.max(1) as f64 };
        let (row, x) = places.get(node.parent).map_or((0, 0.0), |(row, x)| (row + 1, *x));
        if let Some(parent) = places.get_mut(node.parent) {
            parent.1 += width;
        }
        places.push((row, x));
        if width < NARROWEST || row >= HIGHEST {
            continue;
        }
        rows = rows.max(row + 1);
        let hue = node.name.bytes().fold(7u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into())) % 50;
        let title = format!(
            "{}: cost {} ({}), {} its own",
            node.name,
            grouped(node.total),
            percent(node.total, whole),
            plural(node.own, "unit")
        );
        let room = ((width - 6.0) / CHARACTER) as usize;
        let y = row * ROW;
        out += &format!(
            "<g><title>{}</title><rect x=\"{x:.1}\" y=\"{y}\" width=\"{:.1}\" height=\"{}\" rx=\"2\" fill=\"hsl({hue} 85% 72%)\"/>",
            html(&title),
            width - 0.5,
            ROW - 1
        );
        if room >= 3 {
            out += &format!("<text x=\"{:.1}\" y=\"{}\">{}</text>", x + 3.0, y + 14, html(&clip(&node.name, room)));
        }
        out += "</g>\n";
    }
    (out, rows * ROW)
}
