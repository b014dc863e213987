//! The one place where a diagnostic becomes text.

use ariadne::{Color, Config, Label, Report, ReportKind, Source};
use pcf_syntax::{Diagnostic, Place, Severity, Sources, Span};
use std::fmt::Write;

/// A longer line is shown as a window around the place in question.
const WIDEST_LINE: usize = 160;
/// Of a span with more lines, only the first is underlined.
const TALLEST_SPAN: usize = 6;

pub fn render(diagnostic: &Diagnostic, sources: &Sources, color: bool) -> String {
    let (word, hue, code) = match diagnostic.severity {
        Severity::Error => ("error", Color::Red, 31),
        Severity::Warning => ("warning", Color::Yellow, 33),
    };
    let paint = |word: &str, code: u8| if color { format!("\x1b[1;{code}m{word}:\x1b[0m") } else { format!("{word}:") };
    let mut out = format!("{} {}\n", paint(word, code), diagnostic.title);
    let mut marks: Vec<Mark> = Vec::new();
    for (index, (span, text)) in diagnostic.labels.iter().enumerate() {
        marks.extend(Mark::new(*span, text, if index == 0 { hue } else { Color::Blue }, sources));
    }
    while let Some(first) = marks.first().map(|mark| mark.from) {
        let together: Vec<Mark>;
        (together, marks) = marks.into_iter().partition(|mark| mark.fits_beside(first));
        out.push_str(
            &excerpt(&together, color).unwrap_or_else(|| {
                together.iter().map(|mark| format!("  at {}: {}\n", mark.from, mark.text)).collect()
            }),
        );
    }
    if let Some(hint) = &diagnostic.hint {
        let _ = writeln!(out, "{} {hint}", paint("hint", 36));
    }
    // A control character in the source must not reach the terminal.
    if color { out } else { out.replace(|c: char| c.is_control() && c != '\n', "\u{fffd}") }
}

struct Mark<'a> {
    from: Place<'a>,
    to: Place<'a>,
    text: &'a str,
    hue: Color,
}

impl<'a> Mark<'a> {
    fn new(span: Span, text: &'a str, hue: Color, sources: &'a Sources) -> Option<Self> {
        let mut from = sources.place(span.start)?;
        let line = from.file.line(from.line).unwrap_or_default();
        let same_file =
            |to: &Place| to.file.start == from.file.start && (from.line..from.line + TALLEST_SPAN).contains(&to.line);
        let mut to = sources
            .place(span.end.max(span.start))
            .filter(same_file)
            .unwrap_or(Place { column: line.chars().count() + 1, ..from });
        // The span of an operator or a keyword takes in the blanks around it.
        if to.line == from.line {
            let covered: Vec<char> =
                line.chars().skip(from.column - 1).take(to.column.saturating_sub(from.column)).collect();
            if let Some(first) = covered.iter().position(|c| !c.is_whitespace()) {
                to.column -= covered.iter().rev().take_while(|c| c.is_whitespace()).count();
                from.column += first;
            }
        }
        Some(Mark { from, to, text, hue })
    }

    /// The columns hidden to the left when an excerpt is centred on `place`.
    fn hidden(place: Place) -> usize {
        if place.column > WIDEST_LINE { place.column - WIDEST_LINE / 2 } else { 0 }
    }

    /// Whether one excerpt can show this mark and `first`.
    fn fits_beside(&self, first: Place) -> bool {
        let hidden = Self::hidden(first);
        let on_its_line = hidden == 0 || self.from.line == first.line;
        self.from.file.start == first.file.start
            && on_its_line
            && (hidden + 1..=hidden + WIDEST_LINE).contains(&self.from.column)
    }
}

/// The marked lines of one file, drawn by ariadne; `None` if the text was stripped.
fn excerpt(marks: &[Mark], color: bool) -> Option<String> {
    let first = marks.first()?.from;
    let hidden = Mark::hidden(first);
    let top = marks.iter().map(|mark| mark.from.line).min()?;
    let bottom = marks.iter().map(|mark| mark.to.line).max()?;
    // The lines above are left empty, which keeps the numbering.
    let mut text = "\n".repeat(top - 1);
    let mut starts = vec![top - 1];
    for number in top..=bottom {
        let mut rest = first
            .file
            .line(number)?
            .chars()
            .skip(hidden)
            .map(|c| if c.is_control() && c != '\t' { '\u{fffd}' } else { c });
        let mut line: Vec<char> = rest.by_ref().take(WIDEST_LINE).collect();
        // The extra column is where "expected `)` here" points.
        line.extend([if rest.next().is_some() { '…' } else { ' ' }, '\n']);
        starts.push(starts[starts.len() - 1] + line.len());
        text.extend(line);
    }
    let offset = |place: Place| {
        (starts[place.line - top] + (place.column - 1).saturating_sub(hidden)).min(starts[place.line - top + 1] - 2)
    };
    let range = |mark: &Mark| offset(mark.from)..offset(mark.to).max(offset(mark.from) + 1);
    let mut labels: Vec<&Mark> = marks.iter().collect();
    labels.sort_by_key(|mark| (mark.to.line, std::cmp::Reverse(mark.from.column)));
    let labels = labels
        .into_iter()
        .zip(0..)
        .map(|(mark, order)| Label::new(range(mark)).with_message(mark.text).with_color(mark.hue).with_order(order));
    let report = Report::build(ReportKind::Error, range(&marks[0]))
        .with_config(Config::new().with_color(color))
        .with_labels(labels);
    let mut bytes = Vec::new();
    report.finish().write(Source::from(text), &mut bytes).ok()?;
    // The title is already written, and the true place replaces the one in the window.
    let drawn = String::from_utf8_lossy(&bytes);
    let lines = drawn.lines().skip(1).map(|line| match line.split_once("<unknown>") {
        Some((before, after)) => {
            format!("{before}{first}{}\n", after.trim_start_matches(|c: char| c == ':' || c.is_ascii_digit()))
        }
        None => format!("{}\n", line.trim_end()),
    });
    Some(lines.collect())
}
