//! The graph of reductions, in LaTeX's own `picture`, whose unit is a point.

use super::{formula, paragraph};
use crate::layers::layers;
use pcf_semantics::reduce::{Edge, Graph};
use pcf_syntax::markup::{clip, wrap};
use std::io::{self, Write};

/// Of a term, in characters.
const LINE: usize = 30;
const LONGEST: usize = 4 * LINE;
const COLUMN: f64 = 170.0;
const LINE_HEIGHT: f64 = 12.0;
/// Between two layers.
const GAP: f64 = 34.0;
/// TeX's dimensions end at 16,383 points.
const LARGEST: f64 = 16_000.0;
const PAGE: (f64, f64) = (490.0, 700.0);

/// The middle of a term, and half its height.
#[derive(Clone, Copy, Default)]
struct Spot {
    x: f64,
    y: f64,
    reach: f64,
}

pub fn graph(graph: &Graph, out: &mut dyn Write) -> io::Result<()> {
    let labels: Vec<String> = graph.nodes.iter().map(|node| clip(&node.label, LONGEST)).collect();
    let (spots, width, height) = place(graph, &labels);
    if width.max(height) > LARGEST {
        return paragraph("The graph is too large for a page. Ask for fewer terms with `--fuel`.", out);
    }
    let scale = (PAGE.0 / width).min(PAGE.1 / height).min(1.0);
    writeln!(out, "\\scalebox{{{scale:.3}}}{{\\begin{{picture}}({width},{height})({},{})", -width / 2.0, -height)?;
    for edge in &graph.edges {
        arrow(edge, spots[edge.from], spots[edge.to], out)?;
    }
    for ((node, label), Spot { x, y, .. }) in graph.nodes.iter().zip(&labels).zip(spots) {
        let frame = if node.is_normal { "fcolorbox{black}" } else { "colorbox" };
        let more = if node.is_cut { "\\,$\\rightsquigarrow$" } else { "" };
        writeln!(out, "\\put({x},{y}){{\\makebox(0,0){{\\{frame}{{white}}{{{}{more}}}}}}}", formula(label, LINE, 'c'))?;
    }
    writeln!(out, "\\end{{picture}}}}\\par")?;
    if graph.nodes.iter().any(|node| node.is_cut) {
        writeln!(out, "The graph is cut: a term marked $\\rightsquigarrow$ has more reductions.\\par")?;
    }
    Ok(())
}

/// With the width and the height of the whole.
fn place(graph: &Graph, labels: &[String]) -> (Vec<Spot>, f64, f64) {
    let mut spots = vec![Spot::default(); labels.len()];
    let reach = |node: usize| wrap(&labels[node], LINE).len() as f64 * LINE_HEIGHT / 2.0 + 3.0;
    let (mut width, mut height) = (COLUMN, GAP / 2.0);
    for layer in layers(graph) {
        let tallest = layer.iter().map(|&node| reach(node)).fold(0.0, f64::max);
        for (index, &node) in layer.iter().enumerate() {
            let x = (index as f64 - (layer.len() - 1) as f64 / 2.0) * COLUMN;
            spots[node] = Spot { x, y: -height - tallest, reach: reach(node) };
        }
        width = width.max(layer.len() as f64 * COLUMN);
        height += 2.0 * tallest + GAP;
    }
    (spots, width, height)
}

/// A curve that leaves a term's foot and comes down on another's head. One that passes a layer swings out to the right.
fn arrow(edge: &Edge, from: Spot, to: Spot, out: &mut dyn Write) -> io::Result<()> {
    let (start, end) = ((from.x, from.y - from.reach), (to.x, to.y + to.reach));
    let is_direct = (0.0..2.0 * GAP).contains(&(start.1 - end.1));
    let swing = if is_direct { 0.0 } else { COLUMN / 2.0 };
    let middle = ((start.0 + end.0) / 2.0 + swing, (start.1 + end.1) / 2.0);
    let point = |(x, y): (f64, f64)| format!("({x},{y})");
    let [leaving, arriving] = [(start.0, start.1 - GAP / 3.0), (end.0, end.1 + GAP / 3.0)].map(point);
    let [start, middle, end] = [start, middle, end].map(point);
    write!(out, "{}", if edge.is_on_way { "\\thicklines" } else { "\\thinlines" })?;
    // So many dots make a line, and a few a dotted one. TeX would run out of memory on as many as it likes.
    let dots = if edge.rule.is_some() { 120 } else { 10 };
    write!(out, "\\qbezier[{dots}]{start}{leaving}{middle}\\qbezier[{dots}]{middle}{arriving}{end}")?;
    writeln!(out, "\\put{end}{{\\vector(0,-1){{0}}}}")
}
