//! JSON. Its names are a contract: fields may be added, never changed. A report is indented; the rest is one object a
//! line.

use crate::{Content, Part, Renderer, Row, Table, report, unsuitable};
use pcf_logic::{Countermodel, KripkeWorld, Logic, Verdict};
use pcf_semantics::derive::{Approximations, Tree};
use pcf_semantics::facts::Facts;
use pcf_semantics::reduce::{Edge, Graph, Node};
use pcf_syntax::deep;
use serde_json::{Value, json};
use std::io::{self, Write};

pub struct Json;

impl Renderer for Json {
    fn write(&mut self, part: Part, out: &mut dyn Write) -> io::Result<()> {
        match part {
            Part::Row(table, one) => writeln!(out, "{}", row(table, one)),
            Part::Tree(one) => {
                tree(&one.tree, Some(&one.notes), out)?;
                writeln!(out)
            }
            Part::Approximations(table) => writeln!(out, "{}", approximations(table)),
            Part::Verdict(one) => verdict(one, out),
            Part::Facts(all) => writeln!(out, "{}", facts(all)),
            Part::Report(runs) => writeln!(out, "{:#}", report::json::runs(runs)),
            Part::Graph(one) => writeln!(out, "{}", graph(one)),
            Part::Messages(..) => unsuitable("JSON"),
        }
    }
}

fn row(table: &Table, row: &Row) -> Value {
    let mut object = json!({});
    for (column, cell) in table.columns.iter().zip(&row.cells) {
        object[&column.name] = match column.content {
            Content::Number => json!(cell.parse::<u64>().ok()),
            Content::Word if cell.is_empty() => Value::Null,
            Content::Word | Content::Text | Content::Code | Content::Term => json!(cell),
        };
    }
    if let Some(redex) = row.marked_characters() {
        object["redex"] = json!([redex.start, redex.end]);
    }
    if table.is_of_terms() {
        object["context"] = json!(row.context());
    }
    if let Some(note) = &row.note {
        object["note"] = json!(note);
    }
    if let Some(outcome) = row.outcome {
        object["outcome"] = json!(outcome);
        object["message"] = json!(row.closing.join(" "));
    }
    object
}

/// Written as it goes, since a tree can be deeper than a [`Value`] may be.
fn tree(node: &Tree, notes: Option<&[String]>, out: &mut dyn Write) -> io::Result<()> {
    let rule = if node.is_cut() { Value::Null } else { json!(node.rule) };
    write!(out, r#"{{"rule":{rule},"conclusion":{},"premises":["#, json!(node.conclusion))?;
    for (index, premise) in node.premises.iter().enumerate() {
        if index > 0 {
            write!(out, ",")?;
        }
        deep(|| tree(premise, None, out))?;
    }
    match notes {
        Some(notes) => write!(out, r#"],"notes":{}}}"#, json!(notes)),
        None => write!(out, "]}}"),
    }
}

fn verdict(verdict: &Verdict, out: &mut dyn Write) -> io::Result<()> {
    let logic = verdict.logic.map(|logic| match logic {
        Logic::Intuitionistic => "intuitionistic",
        Logic::Classical => "classical",
    });
    write!(out, r#"{{"logic":{},"proof":"#, json!(logic))?;
    match &verdict.proof {
        Some(proof) => tree(&proof.tree, Some(&proof.notes), out)?,
        None => write!(out, "null")?,
    }
    let term = json!(verdict.term.as_ref().map(|(term, _)| term));
    let model = verdict.countermodel.as_ref().map_or(Value::Null, countermodel);
    writeln!(out, r#","term":{term},"countermodel":{model}}}"#)
}

fn countermodel(model: &Countermodel) -> Value {
    let world = |world: &KripkeWorld| {
        let atoms: Value = world.atoms.iter().map(|atom| &**atom).collect();
        json!({"atoms": atoms, "sees": world.sees})
    };
    match model {
        Countermodel::Valuation(values) => {
            json!({"valuation": values.iter().map(|(atom, holds)| (&**atom, *holds)).collect::<Value>()})
        }
        Countermodel::Kripke(worlds) => json!({"worlds": worlds.iter().map(world).collect::<Value>()}),
    }
}

fn graph(graph: &Graph) -> Value {
    let node =
        |node: &Node| json!({"term": node.label, "start": node.is_start, "normal": node.is_normal, "cut": node.is_cut});
    let edge =
        |edge: &Edge| json!({"from": edge.from, "to": edge.to, "rule": edge.name(), "normal_order": edge.is_on_way});
    json!({
        "nodes": graph.nodes.iter().map(node).collect::<Value>(),
        "edges": graph.edges.iter().map(edge).collect::<Value>(),
        "layers": crate::layers::layers(graph),
    })
}

fn facts(facts: &Facts) -> Value {
    let Facts { name, term, free, bound, length, subterms, redexes, .. } = facts;
    let mut object = json!({
        "name": name.as_deref(),
        "term": term,
        "free": free,
        "bound": bound,
        "length": length,
        "subterms": subterms,
        "redexes": redexes,
    });
    for (property, holds) in facts.properties() {
        object[property] = json!(holds);
    }
    object
}

fn approximations(table: &Approximations) -> Value {
    let rows: Value = table.rows.iter().map(|row| json!({"approximation": row[0], "values": row[1..]})).collect();
    json!({
        "parameters": table.columns[0],
        "inputs": table.columns[1..],
        "rows": rows,
        "notes": table.notes,
        "strategy": table.strategy.name(),
    })
}
