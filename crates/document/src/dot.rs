//! The graph of reductions, for Graphviz.

use crate::{Part, Renderer, unsuitable};
use pcf_semantics::reduce::Node;
use pcf_syntax::markup::{dot as escape, wrap};
use std::io::{self, Write};

/// Of a line in a node.
const WIDTH: usize = 36;

const OPENING: &str = r#"digraph reductions {
  node [shape=box, style=rounded, fontname="monospace"];
  edge [fontname="sans-serif", fontsize=10];"#;

pub struct Dot;

impl Renderer for Dot {
    fn write(&mut self, part: Part, out: &mut dyn Write) -> io::Result<()> {
        let Part::Graph(graph) = part else { return unsuitable("DOT") };
        writeln!(out, "{OPENING}")?;
        if graph.nodes.iter().any(|node| node.is_cut) {
            let count = graph.nodes.len();
            let note = "the dashed ones reduce further. --fuel N allows N terms.";
            writeln!(out, "  label=\"The graph is cut at {count} terms: {note}\";")?;
        }
        for (index, node) in graph.nodes.iter().enumerate() {
            writeln!(out, "  n{index} [{}];", attributes(node).join(", "))?;
        }
        for edge in &graph.edges {
            let weight = if edge.is_on_way { ", penwidth=2, weight=8" } else { ", color=gray50, fontcolor=gray40" };
            let style = if edge.rule.is_none() { ", style=dashed" } else { "" };
            writeln!(out, "  n{} -> n{} [label=\"{}\"{weight}{style}];", edge.from, edge.to, edge.name())?;
        }
        writeln!(out, "}}")
    }
}

fn attributes(node: &Node) -> Vec<String> {
    let pieces = wrap(&node.label, WIDTH).into_iter();
    let lines: Vec<String> = pieces.map(|piece| escape(node.label[piece].trim_end())).collect();
    let mut attributes = vec![format!("label=\"{}\"", lines.join("\\n"))];
    if node.is_start {
        attributes.push("penwidth=2".to_owned());
    }
    if node.is_normal {
        attributes.push("peripheries=2".to_owned());
    }
    if node.is_cut {
        attributes.push("style=\"rounded,dashed\"".to_owned());
    }
    attributes
}
