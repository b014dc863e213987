//! Plain text that fits a terminal.

mod facts;
pub mod message;
mod report;
mod table;
mod tree;

use crate::{Part, Renderer, Table, unsuitable};
use anstyle::Style;
use pcf_syntax::markup::wrap;
use std::io::{self, Write};
use unicode_width::UnicodeWidthStr;

/// For columns and trees, and for a report, when no width is given.
const DEFAULT_WIDTH: usize = 120;
const DEFAULT_REPORT_WIDTH: usize = 100;

const BOLD: Style = Style::new().bold();

#[derive(Default)]
pub struct Text {
    /// With none, a term or a sentence is never broken.
    width: Option<usize>,
    color: bool,
    has_written: bool,
}

impl Renderer for Text {
    fn write(&mut self, part: Part, out: &mut dyn Write) -> io::Result<()> {
        match part {
            Part::Row(table, row) => self.row(table, row, out),
            Part::Tree(derivation) => self.derivation(derivation, out),
            Part::Approximations(approximations) => {
                let (table, rows) = Table::of_approximations(approximations);
                rows.iter().try_for_each(|row| self.row(&table, row, out))
            }
            Part::Verdict(verdict) => self.verdict(verdict, out),
            Part::Facts(facts) => self.facts(facts, out),
            Part::Report(runs) => {
                out.write_all(report::text(runs, self.width.unwrap_or(DEFAULT_REPORT_WIDTH), self.color).as_bytes())
            }
            Part::Messages(diagnostics, sources) => {
                out.write_all(message::render(diagnostics, sources, self.color).as_bytes())
            }
            Part::Graph(_) => unsuitable("text"),
        }
    }
}

impl Text {
    pub fn new(width: Option<usize>, color: bool) -> Text {
        const NARROWEST: usize = 40;
        const WIDEST: usize = 10_000;
        Text { width: width.map(|width| width.clamp(NARROWEST, WIDEST)), color, has_written: false }
    }

    /// Leaves a blank line between two tables or trees.
    fn separate(&mut self, out: &mut dyn Write) -> io::Result<()> {
        if self.has_written {
            writeln!(out)?;
        }
        self.has_written = true;
        Ok(())
    }

    /// The columns that are left for text after an indent.
    fn room_after(&self, indent: &str) -> usize {
        self.width.map_or(usize::MAX, |width| width.saturating_sub(indent.width()))
    }

    fn paragraph(&self, indent: &str, text: &str, out: &mut dyn Write) -> io::Result<()> {
        for piece in wrap(text, self.room_after(indent)) {
            writeln!(out, "{indent}{}", text[piece].trim_end())?;
        }
        Ok(())
    }
}

fn paint(text: &str, style: Style, color: bool) -> String {
    if color { format!("{style}{text}{style:#}") } else { text.to_owned() }
}

fn pad(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
}
