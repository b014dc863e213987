//! From the library's lines and columns to the editor's offsets, and back.
//!
//! The editor counts UTF-16 units of the text as it was typed. The library counts characters, after it has composed
//! accents and dropped what is invisible.

use pcf::{Input, Label, Position};

pub struct Offsets {
    /// Of the source that the editor holds.
    name: String,
    /// For each line, the offset of each character and of the line's end.
    lines: Vec<Vec<usize>>,
}

impl Offsets {
    pub fn new(name: &str, typed: &str) -> Offsets {
        let input = Input::read(name, typed.as_bytes());
        let read = input.as_ref().ok().and_then(Input::as_text).unwrap_or(typed);
        let mut read = read.chars().peekable();
        let mut lines = Vec::new();
        let mut line = Vec::new();
        let mut offset = 0;
        for c in typed.chars() {
            let is_kept = read.peek() == Some(&c) || c.is_ascii() || c.is_alphanumeric() || c.is_whitespace();
            if is_kept {
                line.push(offset);
                if read.next() == Some('\n') {
                    lines.push(std::mem::take(&mut line));
                }
            }
            offset += c.len_utf16();
        }
        line.push(offset);
        lines.push(line);
        Offsets { name: name.to_owned(), lines }
    }

    pub fn of(&self, position: Position) -> Option<usize> {
        let line = self.lines.get(position.line - 1)?;
        line.get(position.column - 1).or(line.last()).copied()
    }

    /// `None` for a label in another source, such as an argument.
    pub fn range(&self, label: &Label) -> Option<[usize; 2]> {
        Some([self.of(label.start)?, self.of(label.end)?]).filter(|_| label.file == self.name)
    }

    /// The line and column of the character at an offset.
    pub fn place(&self, offset: usize) -> Option<(usize, usize)> {
        let line = self.lines.partition_point(|line| line[0] <= offset);
        let column = self.lines.get(line.checked_sub(1)?)?.partition_point(|start| *start <= offset);
        Some((line, column))
    }
}
