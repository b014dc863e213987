//! The graph of reductions, for Graphviz.

use super::{Outcome, Output};
use pcf_semantics::reduce::Graph;
use pcf_syntax::Printer;
use pcf_syntax::markup::{clip, dot as escape, wrap};

pub fn graph(graph: &Graph, printer: Printer, out: &mut Output) -> Outcome {
    out.line("digraph reductions {\n  node [shape=box, style=rounded, fontname=\"monospace\"];\n  edge [fontname=\"sans-serif\", fontsize=10];")?;
    if graph.nodes.iter().any(|node| node.is_cut) {
        out.line(&format!(
            "  label=\"The graph is cut at {} terms: the dashed ones reduce further. --fuel N allows N terms.\";",
            graph.nodes.len()
        ))?;
    }
    for (index, node) in graph.nodes.iter().enumerate() {
        let text = clip(&printer.print(&node.term), 400);
        let lines: Vec<String> = wrap(&text, 60).into_iter().map(|piece| escape(text[piece].trim_end())).collect();
        let looks = [
            (node.is_start, ", penwidth=2"),
            (node.is_normal, ", peripheries=2"),
            (node.is_cut, ", style=\"rounded,dashed\""),
        ];
        let looks: String = looks.iter().filter(|look| look.0).map(|look| look.1).collect();
        out.line(&format!("  n{index} [label=\"{}\"{looks}];", lines.join("\\n")))?;
    }
    graph
        .edges
        .iter()
        .try_for_each(|(from, to, rule)| out.line(&format!("  n{from} -> n{to} [label=\"{}\"];", rule.name())))?;
    out.line("}")
}
