//! Plain text that fits the terminal.

use super::{Outcome, Output, Renderer, Row, Table, Width};
use pcf_semantics::derive::{Derivation, Tree};
use pcf_syntax::markup::{clip, wrap};
use unicode_width::UnicodeWidthStr;

/// For columns and trees when there is no terminal to ask. A term is then never broken.
const DEFAULT_WIDTH: usize = 120;

/// Of one cell.
const MOST_LINES: usize = 6;

pub struct Text {
    width: Option<usize>,
    color: bool,
    is_first: bool,
}

fn pad(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
}

impl Text {
    pub fn new(out: &Output) -> Text {
        Text { width: out.width(), color: out.wants_color(), is_first: true }
    }

    fn separate(&mut self, out: &mut Output) -> Outcome {
        if std::mem::take(&mut self.is_first) { Ok(()) } else { out.line("") }
    }

    fn paragraph(&self, indent: &str, text: &str, out: &mut Output) -> Outcome {
        let room = self.width.map_or(usize::MAX, |width| width.saturating_sub(indent.width()));
        wrap(text, room).into_iter().try_for_each(|piece| out.line(&format!("{indent}{}", text[piece].trim_end())))
    }

    /// Cells side by side. One that is too wide for its share goes on in further lines.
    fn columns(&self, table: &Table, cells: &[String]) -> String {
        let mut lines = vec![String::new(); MOST_LINES];
        let mut left = 0;
        for ((cell, column), width) in
            cells.iter().zip(&table.columns).zip(table.widths(self.width.unwrap_or(DEFAULT_WIDTH)))
        {
            let pieces = wrap(cell, if let Width::Share(_) = column.width { width } else { usize::MAX });
            for (index, (line, piece)) in lines.iter_mut().zip(&pieces).enumerate() {
                let text = if index + 1 == MOST_LINES {
                    clip(&cell[piece.start..], width)
                } else {
                    cell[piece.clone()].trim_end().to_owned()
                };
                *line = pad(line, left) + &text + " ";
            }
            left += width + 2;
        }
        let fitted = lines.iter().map(|line| clip(line.trim_end(), self.width.unwrap_or(usize::MAX)));
        fitted.filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
    }

    /// A term after its step and rule, with its redex in colour or else underlined.
    fn term(&self, table: &Table, row: &Row, out: &mut Output) -> Outcome {
        let term = &row.cells[row.cells.len() - 1];
        let labels = &row.cells[..row.cells.len() - 1];
        let mut head: String =
            labels.iter().zip(table.widths(0)).map(|(label, width)| pad(label, width) + "  ").collect();
        let indent = " ".repeat(head.width());
        for piece in wrap(term, self.width.map_or(usize::MAX, |width| width.saturating_sub(indent.len()))) {
            let [before, marked, after] = row.split(piece);
            if self.color && !marked.is_empty() {
                out.line(format!("{head}{before}\x1b[1;4;33m{marked}\x1b[0m{after}").trim_end())?;
            } else {
                out.line(format!("{head}{before}{marked}{after}").trim_end())?;
                if !marked.trim().is_empty() {
                    out.line(&format!(
                        "{}{}",
                        pad(&indent, indent.len() + before.width()),
                        "‾".repeat(marked.trim_end().width())
                    ))?;
                }
            }
            head.clone_from(&indent);
        }
        row.note.iter().try_for_each(|note| self.paragraph(&indent, &format!("({note})"), out))
    }

    /// Conclusion first, with its premises indented under it.
    fn outline(&self, tree: &Tree, first: &str, rest: &str, out: &mut Output) -> Outcome {
        let text =
            if tree.is_cut() { tree.conclusion.clone() } else { format!("{}  [{}]", tree.conclusion, tree.rule) };
        let width = self.width.unwrap_or(DEFAULT_WIDTH);
        // Very deep premises stop moving right, to leave room for the text.
        let shorten =
            |indent: &str| indent.chars().skip(indent.chars().count().saturating_sub(width / 2)).collect::<String>();
        let first = shorten(first);
        let continued = shorten(&format!("{rest}{}", if tree.premises.is_empty() { "    " } else { "│   " }));
        for (index, piece) in
            wrap(&text, self.width.map_or(usize::MAX, |width| width - continued.width())).into_iter().enumerate()
        {
            out.line(&format!("{}{}", if index == 0 { &first } else { &continued }, text[piece].trim_end()))?;
        }
        tree.premises.iter().enumerate().try_for_each(|(index, premise)| {
            let (branch, trunk) = if index + 1 == tree.premises.len() { ("└ ", "  ") } else { ("├ ", "│ ") };
            self.outline(premise, &format!("{rest}{branch}"), &format!("{rest}{trunk}"), out)
        })
    }
}

/// Premises side by side over a bar, as on a board; `None` if that takes more than `most` columns.
fn figure(tree: &Tree, most: usize) -> Option<Vec<String>> {
    let mut above: Vec<String> = Vec::new();
    for premise in &tree.premises {
        let lines = figure(premise, most)?;
        let left = above.iter().map(|line| line.width() + 3).max().unwrap_or(0);
        above.resize(above.len().max(lines.len()), String::new());
        for (line, part) in above.iter_mut().zip(lines) {
            *line = pad(line, left) + &part;
        }
    }
    // Lines run from the bottom up, so the first is the premises' conclusions.
    let (start, end) = above.first().map_or((0, 0), |line| (line.width() - line.trim_start().width(), line.width()));
    let bar = (end - start).max(tree.conclusion.width());
    let own = tree.conclusion.width();
    let overhang = (bar - (end - start)) / 2;
    let shift = overhang.saturating_sub(start);
    let left = start.saturating_sub(overhang);
    let conclusion = format!("{}{}", " ".repeat(left + (bar - own) / 2), tree.conclusion);
    let rule = (!tree.is_cut()).then(|| format!("{}{} {}", " ".repeat(left), "─".repeat(bar), tree.rule));
    let lines: Vec<String> =
        [conclusion].into_iter().chain(rule).chain(above.iter().map(|line| " ".repeat(shift) + line)).collect();
    lines.iter().all(|line| line.width() <= most).then_some(lines)
}

impl Renderer for Text {
    fn begin_table(&mut self, table: &Table, out: &mut Output) -> Outcome {
        self.separate(out)?;
        if table.is_of_terms() {
            return Ok(());
        }
        self.paragraph("", &table.title, out)?;
        let heading = self.columns(table, &table.columns.iter().map(|column| column.name.clone()).collect::<Vec<_>>());
        out.line(&if self.color { format!("\x1b[1m{heading}\x1b[0m") } else { heading })
    }

    fn row(&mut self, table: &Table, row: &Row, out: &mut Output) -> Outcome {
        if table.is_of_terms() { self.term(table, row, out) } else { out.line(&self.columns(table, &row.cells)) }?;
        row.closing.iter().try_for_each(|text| self.paragraph("", text, out))
    }

    fn derivation(&mut self, derivation: &Derivation, out: &mut Output) -> Outcome {
        self.separate(out)?;
        match figure(&derivation.tree, self.width.unwrap_or(DEFAULT_WIDTH)) {
            Some(lines) => lines.iter().rev().try_for_each(|line| out.line(line.trim_end()))?,
            None => self.outline(&derivation.tree, "", "", out)?,
        }
        derivation.notes.first().map_or(Ok(()), |_| out.line(""))?;
        derivation.notes.iter().try_for_each(|note| self.paragraph("", note, out))
    }
}
