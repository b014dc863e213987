//! Tables: a trace at any level, and a denotation.

use pcf_semantics::derive::Approximations;
use std::ops::Range;

/// The spaces between two columns.
pub const GUTTER: usize = 2;

#[derive(Clone, Debug)]
pub struct Table {
    pub title: String,
    pub columns: Vec<Column>,
}

#[derive(Clone, Debug)]
pub struct Column {
    /// Its heading, and its key in JSON.
    pub name: String,
    pub content: Content,
    pub width: Width,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    /// A number, or nothing.
    Number,
    /// A word, or nothing.
    Word,
    /// Terms, and what a textbook machine makes of them.
    Text,
    /// Bytecode, and its names.
    Code,
    /// A term that is shown whole, with its redex marked. Only the last column can hold one.
    Term,
}

#[derive(Clone, Copy, Debug)]
pub enum Width {
    Fixed(usize),
    /// This many parts of the room that the fixed columns leave.
    Share(usize),
}

#[derive(Clone, Debug, Default)]
pub struct Row {
    pub cells: Vec<String>,
    pub is_first: bool,
    pub mark: Option<Mark>,
    pub shows_context: bool,
    pub links: Links,
    pub note: Option<String>,
    /// In the last row of a trace: the word for how it ended.
    pub outcome: Option<&'static str>,
    /// In the last row, and only there: what is said after the table.
    pub closing: Vec<String>,
}

/// Where the redex is, in bytes of the last cell.
#[derive(Clone, Debug)]
pub struct Mark {
    pub redex: Range<usize>,
    /// With its parentheses.
    pub hole: Range<usize>,
}

/// What a stepper points at, in bytes of the last cell.
#[derive(Clone, Debug, Default)]
pub struct Links {
    /// What the last redex became.
    pub contractum: Option<Range<usize>>,
    /// The redexes that are not marked, each with the number that chooses it.
    pub choices: Vec<(u64, Range<usize>)>,
}

impl Column {
    pub fn new(name: &str, content: Content, width: Width) -> Column {
        Column { name: name.to_owned(), content, width }
    }
}

impl Table {
    /// The characters that each column may take, of so many in all.
    pub(crate) fn widths(&self, total: usize) -> Vec<usize> {
        const NARROWEST: usize = 8;
        let mut fixed = GUTTER * (self.columns.len() - 1);
        let mut shares = 0;
        for column in &self.columns {
            match column.width {
                Width::Fixed(width) => fixed += width,
                Width::Share(parts) => shares += parts,
            }
        }
        let width = |column: &Column| match column.width {
            Width::Fixed(width) => width,
            Width::Share(parts) => (total.saturating_sub(fixed) * parts / shares).max(NARROWEST),
        };
        self.columns.iter().map(width).collect()
    }

    pub(crate) fn headings(&self) -> Vec<String> {
        self.columns.iter().map(|column| column.name.clone()).collect()
    }

    /// Whether the table is a sequence of terms, and not a set of columns.
    pub fn is_of_terms(&self) -> bool {
        self.columns.last().is_some_and(|last| last.content == Content::Term)
    }

    /// The inputs go across, unless there is one row or they are too many.
    pub(crate) fn of_approximations(
        Approximations { title, columns, rows, notes, .. }: &Approximations,
    ) -> (Table, Vec<Row>) {
        const MOST_ACROSS: usize = 14;
        let mut grid: Vec<Vec<String>> = [columns].into_iter().chain(rows).cloned().collect();
        if rows.len() == 1 || columns.len() > MOST_ACROSS {
            grid = (0..columns.len()).map(|index| grid.iter().map(|row| row[index].clone()).collect()).collect();
        }
        let column = |(index, name): (usize, &String)| {
            let widest = grid.iter().map(|row| row[index].chars().count()).max().unwrap_or(0);
            Column::new(name, Content::Text, Width::Fixed(widest))
        };
        let table = Table { title: title.clone(), columns: grid[0].iter().enumerate().map(column).collect() };
        let mut rows: Vec<Row> = grid.into_iter().skip(1).map(|cells| Row { cells, ..Row::default() }).collect();
        if let Some(first) = rows.first_mut() {
            first.is_first = true;
        }
        if let Some(last) = rows.last_mut() {
            last.closing.clone_from(notes);
        }
        (table, rows)
    }
}

impl Row {
    pub fn last_cell(&self) -> &str {
        self.cells.last().map_or("", String::as_str)
    }

    pub(crate) fn is_last(&self) -> bool {
        !self.closing.is_empty()
    }

    /// The characters that are highlighted.
    pub fn marked_characters(&self) -> Option<Range<usize>> {
        Some(self.characters(&self.mark.as_ref()?.redex))
    }

    /// Of the last cell.
    pub fn characters(&self, bytes: &Range<usize>) -> Range<usize> {
        let characters_before = |byte: usize| self.last_cell()[..byte].chars().count();
        characters_before(bytes.start)..characters_before(bytes.end)
    }

    /// The last cell with `■` for its redex.
    pub fn context(&self) -> Option<String> {
        let hole = &self.mark.as_ref()?.hole;
        Some(format!("{}■{}", &self.last_cell()[..hole.start], &self.last_cell()[hole.end..]))
    }

    /// What is written under the last cell.
    pub(crate) fn remarks(&self) -> impl Iterator<Item = String> {
        let context = self.shows_context.then(|| self.context()).flatten().map(|context| format!("E = {context}"));
        context.into_iter().chain(self.note.iter().map(|note| format!("({note})")))
    }

    /// A piece of the last cell: before, in and after the highlight.
    pub(crate) fn split(&self, piece: Range<usize>) -> [&str; 3] {
        let text = self.last_cell();
        let mark = self.mark.as_ref().map_or(0..0, |mark| mark.redex.clone());
        let from = mark.start.clamp(piece.start, piece.end);
        let to = mark.end.clamp(piece.start, piece.end);
        [&text[piece.start..from], &text[from..to], &text[to..piece.end]]
    }
}
