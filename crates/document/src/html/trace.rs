//! A trace as a page. Without its script it is the whole table; with it, the arrow keys step.

use crate::{Row, Table};
use pcf_syntax::markup::html as escape;
use std::io::{self, Write};

const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1"><title>Trace</title>"#;

const CONTROLS: &str = r#"<nav hidden><button id="back">← Back</button> <button id="forward">Forward →</button>
<output aria-live="polite"></output> <span>Arrow keys step; Home and End jump.</span></nav>"#;

pub fn open(out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{HEAD}\n<style>\n{}</style></head>\n<body>{CONTROLS}\n<main>", include_str!("trace.css"))
}

pub fn close(out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "</main><script>\n{}</script></body></html>", include_str!("trace.js"))
}

pub fn row(table: &Table, row: &Row, out: &mut dyn Write) -> io::Result<()> {
    if row.is_first {
        let headings: String = table.headings().iter().map(|name| format!("<th>{}</th>", escape(name))).collect();
        writeln!(out, "<h1>{}</h1>\n<table><thead><tr>{headings}</tr></thead><tbody>", escape(&table.title))?;
    }
    write!(out, "<tr>")?;
    for cell in &row.cells[..row.cells.len() - 1] {
        write!(out, "<td>{}</td>", escape(cell))?;
    }
    let [before, marked, after] = row.split(0..row.last_cell().len()).map(escape);
    write!(out, "<td>{before}")?;
    if !marked.is_empty() {
        write!(out, "<mark>{marked}</mark>")?;
    }
    write!(out, "{after}")?;
    for remark in row.remarks().chain(row.closing.iter().cloned()) {
        write!(out, "<p>{}</p>", escape(&remark))?;
    }
    writeln!(out, "</td></tr>")?;
    if row.is_last() {
        writeln!(out, "</tbody></table>")?;
    }
    Ok(())
}
