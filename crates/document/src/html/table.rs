//! The rows of a trace, and the table of a denotation.

use super::{escape, paragraphs};
use crate::{Content, Row, Table};
use std::io::{self, Write};

/// On a narrow screen the cells are stacked, so each wide one carries its column's name.
pub fn row(table: &Table, row: &Row, out: &mut dyn Write) -> io::Result<()> {
    if row.is_first {
        writeln!(out, "<h1>{}</h1>\n<table class=\"trace\">{}<tbody>", escape(&table.title), headings(table))?;
    }
    write!(out, "<tr>")?;
    for (index, (cell, column)) in row.cells.iter().zip(&table.columns).enumerate() {
        match column.content {
            Content::Number | Content::Word if index < 2 => write!(out, "<td class=\"brief\">")?,
            Content::Term => write!(out, "<td>")?,
            _ => write!(out, "<td data-name=\"{}\">", escape(&column.name))?,
        }
        let content = if index + 1 == row.cells.len() { last_cell(row) } else { escape(cell) };
        write!(out, "{content}</td>")?;
    }
    writeln!(out, "</tr>")?;
    if row.is_last() {
        writeln!(out, "</tbody></table>")?;
    }
    Ok(())
}

fn last_cell(row: &Row) -> String {
    let [before, marked, after] = row.split(0..row.last_cell().len()).map(escape);
    let marked = if marked.is_empty() { marked } else { format!("<mark>{marked}</mark>") };
    format!("{before}{marked}{after}{}{}", paragraphs(row.remarks()), paragraphs(&row.closing))
}

pub fn grid(table: &Table, rows: &[Row], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "<h1>{}</h1>\n<figure><table class=\"grid\">{}<tbody>", escape(&table.title), headings(table))?;
    for row in rows {
        let cells: String = row.cells.iter().map(|cell| format!("<td>{}</td>", escape(cell))).collect();
        writeln!(out, "<tr>{cells}</tr>")?;
    }
    writeln!(out, "</tbody></table></figure>{}", paragraphs(rows.iter().flat_map(|row| &row.closing)))
}

fn headings(table: &Table) -> String {
    let cells: String = table.headings().iter().map(|name| format!("<th>{}</th>", escape(name))).collect();
    format!("<thead><tr>{cells}</tr></thead>")
}
