//! Errors and warnings as data.

use pcf_document::message;
use pcf_syntax::{Place, Severity, Sources, Span};

/// One problem: what is wrong, where, and what to try. [`Display`](std::fmt::Display) shows it with its source.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub(crate) inner: pcf_syntax::Diagnostic,
    pub(crate) sources: Sources,
}

/// A remark on a stretch of source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    /// The name that the source was given.
    pub file: String,
    /// Its first character.
    pub start: Position,
    /// The place after its last character.
    pub end: Position,
    /// What is said of it.
    pub text: String,
}

/// A place in a source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Position {
    /// From 1.
    pub line: usize,
    /// From 1, in the characters of the source as it was read: composed, and without the invisible ones.
    pub column: usize,
}

impl Position {
    pub(crate) fn of(place: Place) -> Position {
        Position { line: place.line, column: place.column }
    }
}

impl Label {
    pub(crate) fn at(span: Span, text: String, sources: &Sources) -> Option<Label> {
        let (from, to) = message::extent(span, sources)?;
        Some(Label { file: from.file.name.clone(), start: Position::of(from), end: Position::of(to), text })
    }
}

impl Diagnostic {
    pub(crate) fn all(inner: &[pcf_syntax::Diagnostic], sources: &Sources) -> Vec<Diagnostic> {
        inner.iter().map(|inner| Diagnostic { inner: inner.clone(), sources: sources.clone() }).collect()
    }

    /// Whether the work could go on in spite of it.
    pub fn is_warning(&self) -> bool {
        self.inner.severity == Severity::Warning
    }

    /// What is wrong, in a line. Backticks mark code.
    pub fn title(&self) -> &str {
        &self.inner.title
    }

    /// What to try.
    pub fn hint(&self) -> Option<&str> {
        self.inner.hint.as_deref()
    }

    /// The problem's own place, if it has one, and then those that explain it.
    pub fn labels(&self) -> Vec<Label> {
        self.inner.labels.iter().filter_map(|(span, text)| Label::at(*span, text.clone(), &self.sources)).collect()
    }
}

impl std::fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(message::render(std::slice::from_ref(&self.inner), &self.sources, false).trim_end())
    }
}
