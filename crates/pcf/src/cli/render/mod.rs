//! One renderer for each format. All that `trace` and `derive` show is a table, a tree or a graph.

pub mod dot;
mod html;
mod json;
mod latex;
mod text;

use super::Outcome;
use super::output::{Format, Output};
use pcf_semantics::derive::{Approximations, Derivation};
use std::ops::Range;

/// A table whose rows come one at a time.
#[derive(Clone)]
pub struct Table {
    pub title: String,
    pub columns: Vec<Column>,
}

#[derive(Clone)]
pub struct Column {
    /// Its heading, and its key in JSON.
    pub name: String,
    pub width: Width,
}

#[derive(Clone, Copy)]
pub enum Width {
    Fixed(usize),
    /// This many parts of the room that the fixed columns leave.
    Share(usize),
}

#[derive(Default)]
pub struct Row {
    pub cells: Vec<String>,
    /// The bytes to highlight in the last cell.
    pub mark: Option<Range<usize>>,
    pub note: Option<String>,
    /// In the last row of a trace: the word for how it ended.
    pub outcome: Option<&'static str>,
    /// In the last row: what is said after the table.
    pub closing: Vec<String>,
}

/// Writes as it is given things, so that a long trace holds no memory.
pub trait Renderer {
    fn begin_table(&mut self, table: &Table, out: &mut Output) -> Outcome;
    fn row(&mut self, table: &Table, row: &Row, out: &mut Output) -> Outcome;

    fn derivation(&mut self, _derivation: &Derivation, _out: &mut Output) -> Outcome {
        unreachable!("`derive` does not offer this format")
    }

    fn approximations(&mut self, approximations: &Approximations, out: &mut Output) -> Outcome {
        let Approximations { columns, rows, notes } = approximations;
        let width =
            |index: usize| rows.iter().chain([columns]).map(|row| row[index].chars().count()).max().unwrap_or(0);
        let table = Table::new(
            "The approximations of fix F",
            columns.iter().enumerate().map(|(index, name)| (name.as_str(), Width::Fixed(width(index)))),
        );
        self.begin_table(&table, out)?;
        rows.iter().enumerate().try_for_each(|(index, cells)| {
            let closing = if index + 1 == rows.len() { notes.clone() } else { Vec::new() };
            self.row(&table, &Row { cells: cells.clone(), closing, ..Row::default() }, out)
        })
    }

    fn finish(&mut self, _out: &mut Output) -> Outcome {
        Ok(())
    }
}

pub fn renderer(format: Format, out: &mut Output) -> Outcome<Box<dyn Renderer>> {
    Ok(match format {
        Format::Json => Box::new(json::Json),
        Format::Latex => Box::new(latex::Latex::begin(out)?),
        Format::Html => Box::new(html::Html::begin(out)?),
        _ => Box::new(text::Text::new(out)),
    })
}

impl Table {
    pub fn new<'n>(title: impl Into<String>, columns: impl IntoIterator<Item = (&'n str, Width)>) -> Table {
        Table {
            title: title.into(),
            columns: columns.into_iter().map(|(name, width)| Column { name: name.to_owned(), width }).collect(),
        }
    }

    /// The characters that each column may take, when two separate each pair.
    fn widths(&self, total: usize) -> Vec<usize> {
        let mut fixed = 2 * (self.columns.len() - 1);
        let mut shares = 0;
        for column in &self.columns {
            match column.width {
                Width::Fixed(width) => fixed += width,
                Width::Share(parts) => shares += parts,
            }
        }
        let width = |column: &Column| match column.width {
            Width::Fixed(width) => width,
            Width::Share(parts) => (total.saturating_sub(fixed) * parts / shares).max(8),
        };
        self.columns.iter().map(width).collect()
    }

    /// Whether the table is a sequence of terms, each shown whole, and not a set of columns.
    fn is_of_terms(&self) -> bool {
        self.columns.last().is_some_and(|last| last.name == "term")
    }
}

impl Row {
    /// A piece of the last cell: before, in and after the highlight.
    fn split(&self, piece: Range<usize>) -> [&str; 3] {
        let text = &self.cells[self.cells.len() - 1];
        let mark = self.mark.clone().unwrap_or_default();
        let [from, to] = [mark.start, mark.end].map(|end| end.clamp(piece.start, piece.end));
        [&text[piece.start..from], &text[from..to], &text[to..piece.end]]
    }
}
