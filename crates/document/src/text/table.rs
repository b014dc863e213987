//! Tables as text.

use super::{BOLD, DEFAULT_WIDTH, Text, pad, paint};
use crate::table::GUTTER;
use crate::{Row, Table, Width};
use anstyle::{AnsiColor, Style};
use pcf_syntax::markup::{clip, wrap};
use std::io::{self, Write};
use unicode_width::UnicodeWidthStr;

/// Of one cell.
const MOST_LINES: usize = 6;
const REDEX: Style = AnsiColor::Yellow.on_default().bold().underline();

impl Text {
    pub(super) fn row(&mut self, table: &Table, row: &Row, out: &mut dyn Write) -> io::Result<()> {
        if row.is_first {
            self.separate(out)?;
        }
        if table.is_of_terms() {
            self.term(table, row, out)?;
        } else {
            if row.is_first {
                self.paragraph("", &table.title, out)?;
                writeln!(out, "{}", paint(&self.columns(table, &table.headings()), BOLD, self.color))?;
            }
            writeln!(out, "{}", self.columns(table, &row.cells))?;
        }
        row.closing.iter().try_for_each(|text| self.paragraph("", text, out))
    }

    /// Cells side by side. One that is too wide for its share goes on in further lines.
    fn columns(&self, table: &Table, cells: &[String]) -> String {
        let widths = table.widths(self.width.unwrap_or(DEFAULT_WIDTH));
        let mut lines = vec![String::new(); MOST_LINES];
        let mut left = 0;
        for ((cell, column), width) in cells.iter().zip(&table.columns).zip(widths) {
            let pieces = match column.width {
                Width::Share(_) => cell_lines(cell, width),
                Width::Fixed(_) => vec![cell.clone()],
            };
            for (line, piece) in lines.iter_mut().zip(pieces) {
                *line = format!("{}{piece} ", pad(line, left));
            }
            left += width + GUTTER;
        }
        let fitted = lines.iter().map(|line| clip(line.trim_end(), self.room_after("")));
        fitted.filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
    }

    /// A term after its step and rule, with its redex in colour or else underlined.
    fn term(&self, table: &Table, row: &Row, out: &mut dyn Write) -> io::Result<()> {
        let labels = row.cells[..row.cells.len() - 1].iter().zip(table.widths(0));
        let mut head: String = labels.map(|(label, width)| pad(label, width) + " ").collect();
        let indent = " ".repeat(head.width());
        for piece in wrap(row.last_cell(), self.room_after(&indent)) {
            let [before, marked, after] = row.split(piece);
            let has_mark = !marked.trim().is_empty();
            let line = format!("{head}{before}{}{after}", paint(marked, REDEX, self.color && has_mark));
            writeln!(out, "{}", line.trim_end())?;
            if has_mark && !self.color {
                writeln!(out, "{indent}{}{}", " ".repeat(before.width()), "‾".repeat(marked.trim_end().width()))?;
            }
            head.clone_from(&indent);
        }
        row.remarks().try_for_each(|remark| self.paragraph(&indent, &remark, out))
    }
}

/// The last line that is allowed takes all the rest, cut to fit.
fn cell_lines(cell: &str, width: usize) -> Vec<String> {
    let mut lines = Vec::new();
    for piece in wrap(cell, width) {
        if lines.len() + 1 == MOST_LINES {
            lines.push(clip(&cell[piece.start..], width));
            break;
        }
        lines.push(cell[piece].trim_end().to_owned());
    }
    lines
}
