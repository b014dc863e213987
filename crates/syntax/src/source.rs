//! Source files and places in them.

use std::sync::Arc;

/// A range of characters. All the files of a program share one numbering, which starts at 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// The span of what nobody wrote.
    pub const NONE: Span = Span { start: 0, end: 0 };

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }

    pub fn contains(self, inner: Span) -> bool {
        self.start <= inner.start && inner.end <= self.end
    }
}

#[derive(Debug)]
pub struct SourceFile {
    pub name: String,
    /// The position of the file's first character.
    pub start: u32,
    /// `None` once stripped; lines and columns are still known.
    text: Option<String>,
    /// Where each line starts, and then where one more would.
    lines: Vec<Offset>,
}

/// A distance from the start of a file.
#[derive(Clone, Copy, Debug, Default)]
struct Offset {
    characters: u32,
    bytes: u32,
}

impl SourceFile {
    pub fn text(&self) -> Option<&str> {
        self.text.as_deref()
    }

    /// The length of each line in characters, its line break included.
    pub fn line_lengths(&self) -> impl ExactSizeIterator<Item = u32> {
        self.lines.windows(2).map(|pair| pair[1].characters - pair[0].characters)
    }

    /// The text of a line, counted from 1, without its line break.
    pub fn line(&self, number: usize) -> Option<&str> {
        let from = self.lines.get(number.checked_sub(1)?)?.bytes;
        let to = self.lines.get(number)?.bytes;
        let text = self.text()?;
        Some(text[from as usize..text.len().min(to as usize)].trim_end_matches('\n'))
    }

    /// The position of a line and column, counted from 1.
    pub fn position(&self, line: usize, column: usize) -> Option<u32> {
        let start = self.lines.get(line.checked_sub(1)?)?.characters;
        let offset = start.checked_add(u32::try_from(column.checked_sub(1)?).ok()?)?;
        (offset < self.lines.get(line)?.characters).then(|| self.start + offset)
    }

    /// The first position that the next file has.
    pub fn end(&self) -> u32 {
        self.start.saturating_add(self.lines.last().map_or(0, |last| last.characters))
    }
}

/// A position as people count it, from 1.
#[derive(Clone, Copy, Debug)]
pub struct Place<'a> {
    pub file: &'a SourceFile,
    pub line: usize,
    pub column: usize,
}

impl std::fmt::Display for Place<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}:{}:{}", crate::markup::inert(&self.file.name), self.line, self.column)
    }
}

/// The files a program was read from.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<Arc<SourceFile>>,
}

impl Sources {
    pub fn add(&mut self, name: &str, text: String) -> Arc<SourceFile> {
        let mut offset = Offset::default();
        let mut lines = vec![offset];
        for line in text.split('\n') {
            offset.characters += line.chars().count() as u32 + 1;
            offset.bytes += line.len() as u32 + 1;
            lines.push(offset);
        }
        self.push(name, Some(text), lines)
    }

    /// Adds a file of which only the shape is known.
    pub fn add_stripped(&mut self, name: &str, line_lengths: &[u32]) {
        let mut offset = Offset::default();
        let mut lines = vec![offset];
        for length in line_lengths {
            offset.characters = offset.characters.saturating_add(*length);
            lines.push(offset);
        }
        self.push(name, None, lines);
    }

    /// The same files without their text.
    pub fn stripped(&self) -> Sources {
        let mut stripped = Sources::default();
        for file in &self.files {
            stripped.push(&file.name, None, file.lines.clone());
        }
        stripped
    }

    fn push(&mut self, name: &str, text: Option<String>, lines: Vec<Offset>) -> Arc<SourceFile> {
        let file = Arc::new(SourceFile { name: name.to_owned(), start: self.end(), text, lines });
        self.files.push(file.clone());
        file
    }

    /// The first position that no file has.
    pub fn end(&self) -> u32 {
        self.files.last().map_or(1, |last| last.end())
    }

    pub fn files(&self) -> &[Arc<SourceFile>] {
        &self.files
    }

    pub fn place(&self, position: u32) -> Option<Place<'_>> {
        let files_begun = self.files.partition_point(|file| file.start <= position);
        let file = &self.files[files_begun.checked_sub(1)?];
        let offset = position - file.start;
        let line = file.lines.partition_point(|start| start.characters <= offset);
        if line == file.lines.len() {
            return None;
        }
        let column = (offset - file.lines[line - 1].characters) as usize + 1;
        Some(Place { file, line, column })
    }

    /// The start of what a span covers, short enough to quote in a sentence.
    pub fn quote(&self, span: Span) -> Option<String> {
        const LONGEST: usize = 40;
        let place = self.place(span.start)?;
        let length = span.end.saturating_sub(span.start) as usize;
        let rest_of_line = place.file.line(place.line)?.chars().skip(place.column - 1);
        let mut text: String = rest_of_line.take(length.min(LONGEST + 1)).collect();
        if text.chars().count() < length {
            text.push_str(" …");
        }
        Some(crate::markup::inert(&crate::markup::clip(&text, LONGEST)))
    }
}
