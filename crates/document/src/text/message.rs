//! The one place where a diagnostic becomes text. Whatever comes from a user is made inert on the way.

use super::paint;
use anstyle::AnsiColor;
use ariadne::{Color, Config, Label, Report, ReportKind, Source};
use pcf_syntax::markup::inert;
use pcf_syntax::{Diagnostic, Place, Severity, Sources, Span};
use std::cmp::Reverse;
use std::ops::Range;

/// A longer line is shown as a window around the place in question.
const WIDEST_LINE: usize = 160;
/// Of a span with more lines, only the first is underlined.
const TALLEST_SPAN: usize = 6;
/// What ariadne is told that the file is called. Inert text cannot contain it.
const PLACEHOLDER: &str = "\u{1}";

pub fn render(diagnostics: &[Diagnostic], sources: &Sources, color: bool) -> String {
    let rendered: Vec<String> = diagnostics.iter().map(|diagnostic| one(diagnostic, sources, color)).collect();
    rendered.join("\n")
}

fn one(diagnostic: &Diagnostic, sources: &Sources, color: bool) -> String {
    let heading = |word: &str, hue: AnsiColor| paint(word, hue.on_default().bold(), color);
    let (word, own_hue) = match diagnostic.severity {
        Severity::Error => (heading("error:", AnsiColor::Red), Color::Red),
        Severity::Warning => (heading("warning:", AnsiColor::Yellow), Color::Yellow),
    };
    let mut out = format!("{word} {}\n", inert(&diagnostic.title));
    let mut marks: Vec<Mark> = Vec::new();
    for (index, (span, text)) in diagnostic.labels.iter().enumerate() {
        if let Some((from, to)) = extent(*span, sources) {
            marks.push(Mark { from, to, text: inert(text), hue: if index == 0 { own_hue } else { Color::Blue } });
        }
    }
    while let Some(first) = marks.first().map(|mark| mark.from) {
        let together: Vec<Mark> = marks.extract_if(.., |mark| mark.fits_beside(first)).collect();
        match excerpt(&together, color) {
            Some(drawn) => out += &drawn,
            None => out.extend(together.iter().map(|mark| format!("  at {}: {}\n", mark.from, mark.text))),
        }
    }
    if let Some(hint) = &diagnostic.hint {
        out += &format!("{} {}\n", heading("hint:", AnsiColor::Cyan), inert(hint));
    }
    out
}

/// What is underlined for a span: its first character, and the place after its last.
pub fn extent(span: Span, sources: &Sources) -> Option<(Place<'_>, Place<'_>)> {
    let mut from = sources.place(span.start)?;
    let line = from.file.line(from.line).unwrap_or_default();
    let is_near = |to: &Place| to.file.start == from.file.start && to.line < from.line + TALLEST_SPAN;
    let end_of_line = Place { column: line.chars().count() + 1, ..from };
    let mut to = sources.place(span.end.max(span.start)).filter(is_near).unwrap_or(end_of_line);
    // The span of an operator or a keyword takes in the blanks around it.
    if to.line == from.line {
        let covered: Vec<char> = line.chars().take(to.column - 1).skip(from.column - 1).collect();
        if let Some(leading) = covered.iter().position(|c| !c.is_whitespace()) {
            from.column += leading;
            to.column -= covered.iter().rev().take_while(|c| c.is_whitespace()).count();
        }
    }
    Some((from, to))
}

struct Mark<'a> {
    from: Place<'a>,
    to: Place<'a>,
    text: String,
    hue: Color,
}

/// The columns hidden to the left when an excerpt is centred on `place`.
fn hidden_columns(place: Place) -> usize {
    if place.column > WIDEST_LINE { place.column - WIDEST_LINE / 2 } else { 0 }
}

impl Mark<'_> {
    /// Whether one excerpt can show this mark and `first`.
    fn fits_beside(&self, first: Place) -> bool {
        let hidden = hidden_columns(first);
        let is_in_same_file = self.from.file.start == first.file.start;
        let is_on_a_shown_line = hidden == 0 || self.from.line == first.line;
        let is_in_window = (hidden + 1..=hidden + WIDEST_LINE).contains(&self.from.column);
        is_in_same_file && is_on_a_shown_line && is_in_window
    }
}

/// The part of a file that ariadne is given.
struct Window {
    text: String,
    first_line: usize,
    hidden: usize,
    /// The characters of `text` that each line has, without its line break.
    lines: Vec<Range<usize>>,
}

impl Window {
    /// `None` if the text was stripped.
    fn around(marks: &[Mark]) -> Option<Window> {
        let first = marks.first()?.from;
        let first_line = marks.iter().map(|mark| mark.from.line).min()?;
        let last_line = marks.iter().map(|mark| mark.to.line).max()?;
        let hidden = hidden_columns(first);
        // The lines above are left empty, which keeps the numbering.
        let mut text = "\n".repeat(first_line - 1);
        let mut start = text.len();
        let mut lines = Vec::new();
        for number in first_line..=last_line {
            let mut rest = first.file.line(number)?.chars().skip(hidden);
            let mut line: String = rest.by_ref().take(WIDEST_LINE).collect();
            // The extra column is where "expected `)` here" points.
            line.push(if rest.next().is_some() { '…' } else { ' ' });
            let end = start + line.chars().count();
            lines.push(start..end);
            start = end + 1;
            text += &inert(&line);
            text.push('\n');
        }
        Some(Window { text, first_line, hidden, lines })
    }

    fn offset(&self, place: Place) -> usize {
        let line = &self.lines[place.line - self.first_line];
        (line.start + (place.column - 1).saturating_sub(self.hidden)).min(line.end - 1)
    }

    /// At least one character.
    fn span(&self, mark: &Mark) -> (&'static str, Range<usize>) {
        let start = self.offset(mark.from);
        (PLACEHOLDER, start..self.offset(mark.to).max(start + 1))
    }
}

/// The marked lines of one file, drawn by ariadne; `None` if the text was stripped.
fn excerpt(marks: &[Mark], color: bool) -> Option<String> {
    let window = Window::around(marks)?;
    let mut report =
        Report::build(ReportKind::Error, window.span(&marks[0])).with_config(Config::new().with_color(color));
    // From the right within a line, so that no two arrows cross.
    let mut in_order: Vec<&Mark> = marks.iter().collect();
    in_order.sort_by_key(|mark| (mark.to.line, Reverse(mark.from.column)));
    for (mark, order) in in_order.into_iter().zip(0..) {
        report.add_label(Label::new(window.span(mark)).with_message(&mark.text).with_color(mark.hue).with_order(order));
    }
    let mut bytes = Vec::new();
    report.finish().write((PLACEHOLDER, Source::from(window.text)), &mut bytes).ok()?;

    // The title is already written, and the true place replaces the one in the window.
    let mut out = String::new();
    for line in String::from_utf8_lossy(&bytes).lines().skip(1) {
        match line.split_once(PLACEHOLDER) {
            Some((before, after)) => {
                let after_place = after.trim_start_matches(|c: char| c == ':' || c.is_ascii_digit());
                out += &format!("{before}{}{after_place}\n", marks[0].from);
            }
            None => out += &format!("{}\n", line.trim_end()),
        }
    }
    Some(out)
}
