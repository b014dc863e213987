//! The states of a machine, and the table of a denotation.

use super::characters::{code, text};
use super::math::prose;
use super::{WIDTH, formula, paragraph, stacked};
use crate::{Content, Row, Table};
use pcf_semantics::derive::Approximations;
use std::io::{self, Write};

/// Characters across a page that lies on its side. A character is taken to be 0.5 em wide.
const WIDE: usize = 146;
const ROWS_ON_A_PAGE: usize = 45;

pub fn row(table: &Table, row: &Row, out: &mut dyn Write) -> io::Result<()> {
    if row.is_first {
        begin(table, out)?;
    }
    let mut cells = Vec::new();
    for ((cell, column), width) in row.cells.iter().zip(&table.columns).zip(table.widths(WIDE)) {
        cells.push(match column.content {
            Content::Number | Content::Word => text(cell),
            Content::Code => stacked(cell, width, 't', code),
            Content::Text | Content::Term => formula(cell, width, 't'),
        });
    }
    writeln!(out, "{}\\\\", cells.join(" & "))?;
    for remark in row.remarks() {
        writeln!(out, "{}{}\\\\", "& ".repeat(cells.len() - 1), prose(&remark))?;
    }
    if row.is_last() {
        writeln!(out, "\\end{{longtable}}")?;
    }
    row.closing.iter().try_for_each(|sentence| paragraph(sentence, out))
}

fn begin(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    // With fixed widths, one run of LaTeX lines the heading up with the rows.
    let column = |width: &usize| format!("p{{{}em}}", *width as f64 / 2.0 + 0.5);
    let columns: Vec<String> = table.widths(WIDE).iter().map(column).collect();
    let headings: Vec<String> = table.headings().iter().map(|name| text(name)).collect();
    writeln!(out, "\\textbf{{{}}}\\par", text(&table.title))?;
    writeln!(out, "\\begin{{longtable}}{{@{{}}{}@{{}}}}", columns.join("@{\\ }"))?;
    writeln!(out, "{}\\\\\\hline\\endhead", headings.join(" & "))
}

pub fn approximations(approximations: &Approximations, out: &mut dyn Write) -> io::Result<()> {
    let (table, rows) = Table::of_approximations(approximations);
    let line = |cells: &[String]| cells.iter().map(|cell| formula(cell, WIDTH, 't')).collect::<Vec<_>>().join(" & ");
    writeln!(out, "\\textbf{{{}}}\\par", text(&table.title))?;
    for page in rows.chunks(ROWS_ON_A_PAGE) {
        writeln!(out, "\\fit{{\\begin{{tabular}}{{l|{}}}", "c".repeat(table.columns.len() - 1))?;
        writeln!(out, "{}\\\\\\hline", line(&table.headings()))?;
        page.iter().try_for_each(|row| writeln!(out, "\\rule{{0pt}}{{11pt}}{}\\\\", line(&row.cells)))?;
        writeln!(out, "\\end{{tabular}}}}\\par")?;
    }
    approximations.notes.iter().try_for_each(|note| paragraph(note, out))
}
