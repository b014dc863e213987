//! Call paths as a flame graph, and as the folded stacks that speedscope and inferno read.

use super::percent;
use crate::{Part, Renderer, unsuitable};
use pcf_profiler::{Profile, Run};
use pcf_syntax::grouped;
use pcf_syntax::markup::{clip, html};
use std::collections::BTreeMap;
use std::io::{self, Write};

/// In pixels.
const WIDTH: f64 = 1000.0;
const ROW: usize = 20;
const HEADING: usize = 24;
const CHARACTER: f64 = 7.3;
/// Narrower and higher bars are left out.
const NARROWEST: f64 = 0.001;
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
            let mut names = Vec::new();
            let mut index = index;
            while index > 0 {
                names.push(profile.stacks[index].name.replace([';', ' '], "-"));
                index = profile.stacks[index].parent;
            }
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
    const STYLE: &str = "<style>svg{background:#fff}text{font:12px monospace;fill:#222}\
                         @media(prefers-color-scheme:dark){svg{background:#16181d}svg>text{fill:#ddd}}</style>";
    let mut body = String::new();
    let mut top = 0;
    for run in runs {
        body += &format!("<text x=\"4\" y=\"{}\">{}: width is cost</text>\n", top + 16, run.title());
        let bars = bars(&run.profile);
        for bar in &bars {
            body += &bar.svg(top + HEADING + bar.row * ROW);
        }
        top += HEADING + rows(&bars) * ROW + 8;
    }
    let size = format!("viewBox=\"0 0 {WIDTH} {top}\" width=\"{WIDTH}\" height=\"{top}\"");
    format!("<svg xmlns=\"http://www.w3.org/2000/svg\" {size}>{STYLE}\n{body}</svg>\n")
}

/// One call path. Its place and width are shares of the whole.
pub struct Bar<'p> {
    pub name: &'p str,
    pub row: usize,
    pub left: f64,
    pub width: f64,
    /// `4,000 (85%)`
    pub cost: String,
    own: u64,
}

/// Callers above callees.
pub fn bars(profile: &Profile) -> Vec<Bar<'_>> {
    let whole = profile.stacks[0].total;
    let mut bars = Vec::new();
    // For each node: its row, and where its next child starts.
    let mut places: Vec<(usize, f64)> = Vec::new();
    for node in &profile.stacks {
        let share = node.total as f64 / whole.max(1) as f64;
        let (row, left, width) = match places.get_mut(node.parent) {
            None => (0, 0.0, 1.0),
            Some((parent_row, next)) => {
                let left = *next;
                *next += share;
                (*parent_row + 1, left, share)
            }
        };
        places.push((row, left));
        if width >= NARROWEST && row < HIGHEST {
            let cost = format!("{} ({})", grouped(node.total), percent(node.total, whole));
            bars.push(Bar { name: &node.name, row, left, width, cost, own: node.own });
        }
    }
    bars
}

pub fn rows(bars: &[Bar]) -> usize {
    bars.iter().map(|bar| bar.row + 1).max().unwrap_or(0)
}

impl Bar<'_> {
    pub fn title(&self) -> String {
        html(&format!("{}: cost {}, {} its own", self.name, self.cost, grouped(self.own)))
    }

    /// Between red and yellow, and the same for the same name.
    pub fn colour(&self) -> String {
        let hash = self.name.bytes().fold(7u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into()));
        format!("hsl({} 85% 72%)", hash % 50)
    }

    fn svg(&self, y: usize) -> String {
        let x = WIDTH * self.left;
        let width = WIDTH * self.width - 0.5;
        let room = ((width - 6.0) / CHARACTER) as usize;
        let place = format!("x=\"{x:.1}\" y=\"{y}\" width=\"{width:.1}\" height=\"{}\"", ROW - 1);
        let mut out = format!("<g><title>{}</title><rect {place} rx=\"2\" fill=\"{}\"/>", self.title(), self.colour());
        if room >= 3 {
            let in_full = format!("{} {}", self.name, self.cost);
            let label = if in_full.chars().count() <= room { in_full } else { clip(self.name, room) };
            out += &format!("<text x=\"{:.1}\" y=\"{}\">{}</text>", x + 3.0, y + 14, html(&label));
        }
        out + "</g>\n"
    }
}
