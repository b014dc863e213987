//! The primitive encodings. Numbers are unsigned LEB128; text and lists follow their length.

use super::FileError;
use pcf_syntax::{DataType, Name, Natural, Span};
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Default)]
pub struct Writer {
    pub bytes: Vec<u8>,
    names: FxHashMap<Name, usize>,
    last_start: u32,
    /// The place of each declared type, by its address.
    pub declared: FxHashMap<usize, usize>,
}

impl Writer {
    pub fn new(declared: &[Arc<DataType>]) -> Writer {
        Writer {
            declared: declared.iter().map(|data| Arc::as_ptr(data).addr()).zip(0..).collect(),
            ..Writer::default()
        }
    }
    pub fn number(&mut self, number: impl TryInto<u64>) {
        let mut rest = number.try_into().unwrap_or(u64::MAX);
        while rest >= 0x80 {
            self.bytes.push(rest as u8 | 0x80);
            rest >>= 7;
        }
        self.bytes.push(rest as u8);
    }

    /// One of `choices`, by its position.
    pub fn choice<T: PartialEq>(&mut self, choices: &[T], chosen: &T) {
        self.number(choices.iter().position(|choice| choice == chosen).expect("every choice is listed"));
    }

    pub fn flag(&mut self, flag: bool) {
        self.choice(&[false, true], &flag);
    }

    pub fn blob(&mut self, bytes: &[u8]) {
        self.number(bytes.len());
        self.bytes.extend_from_slice(bytes);
    }

    /// 0 and the text the first time; after that, the name's place among those of the section, from 1.
    pub fn name(&mut self, name: &Name) {
        if let Some(&place) = self.names.get(name) {
            return self.number(place);
        }
        self.names.insert(name.clone(), self.names.len() + 1);
        self.number(0);
        self.blob(name.as_bytes());
    }

    pub fn natural(&mut self, natural: &Natural) {
        self.blob(&natural.to_le_bytes());
    }

    /// The distance from the last span's start, zigzag-coded, then the length.
    pub fn span(&mut self, span: Span) {
        let distance = i64::from(span.start) - i64::from(std::mem::replace(&mut self.last_start, span.start));
        self.number((distance << 1) ^ (distance >> 63));
        self.number(span.end.saturating_sub(span.start));
    }

    pub fn list<T>(
        &mut self,
        items: impl IntoIterator<Item = T, IntoIter: ExactSizeIterator>,
        mut write: impl FnMut(&mut Self, T),
    ) {
        let items = items.into_iter();
        self.number(items.len());
        for item in items {
            write(self, item);
        }
    }
}

pub struct Reader<'b> {
    bytes: &'b [u8],
    names: Vec<Name>,
    last_start: u32,
    pub declared: &'b [Arc<DataType>],
}

pub type Read<T> = Result<T, FileError>;

pub fn malformed<T>(what: &'static str) -> Read<T> {
    Err(FileError::Malformed(what))
}

impl<'b> Reader<'b> {
    pub fn new(bytes: &'b [u8]) -> Self {
        Reader { bytes, names: Vec::new(), last_start: 0, declared: &[] }
    }

    /// With the types of the file's `data` section.
    pub fn knowing(self, declared: &'b [Arc<DataType>]) -> Self {
        Reader { declared, ..self }
    }

    /// Moves every span past the files that are already there.
    pub fn placed_after(self, sources: &pcf_syntax::Sources) -> Self {
        Reader { last_start: sources.end() - 1, ..self }
    }

    pub fn is_done(&self) -> bool {
        self.bytes.is_empty()
    }

    pub fn finish<T>(self, value: T) -> Read<T> {
        if self.is_done() { Ok(value) } else { malformed("a section has bytes left over") }
    }

    pub fn number<T: TryFrom<u64>>(&mut self) -> Read<T> {
        let mut number = 0;
        for (index, byte) in self.bytes.iter().take(5).enumerate() {
            number |= u64::from(byte & 0x7f) << (7 * index);
            if byte & 0x80 == 0 {
                self.bytes = &self.bytes[index + 1..];
                return T::try_from(number).or(malformed("a number is too large"));
            }
        }
        malformed("a number is cut short")
    }

    /// One of `choices`, by its position.
    pub fn choice<T: Copy>(&mut self, choices: &[T]) -> Read<T> {
        choices.get(self.number::<usize>()?).copied().ok_or(FileError::Malformed("a tag is unknown"))
    }

    pub fn flag(&mut self) -> Read<bool> {
        self.choice(&[false, true])
    }

    pub fn blob(&mut self) -> Read<&'b [u8]> {
        let length: usize = self.number()?;
        self.bytes.split_off(..length).ok_or(FileError::Malformed("a length reaches past its section"))
    }

    pub fn text(&mut self) -> Read<&'b str> {
        str::from_utf8(self.blob()?).or(malformed("text is not UTF-8"))
    }

    pub fn name(&mut self) -> Read<Name> {
        if let Some(place) = self.number::<usize>()?.checked_sub(1) {
            return self.names.get(place).cloned().ok_or(FileError::Malformed("a name is missing"));
        }
        let name: Name = self.text()?.into();
        if name.is_empty() || name.contains(char::is_control) {
            return malformed("a name is not printable");
        }
        self.names.push(name.clone());
        Ok(name)
    }

    pub fn natural(&mut self) -> Read<Natural> {
        match self.blob()? {
            bytes if bytes.len() <= pcf_syntax::limits::LITERAL_DIGITS / 2 => Ok(Natural::from_le_bytes(bytes)),
            _ => malformed("a number is longer than any literal"),
        }
    }

    pub fn span(&mut self) -> Read<Span> {
        let zigzag: i64 = self.number()?;
        let start = i64::from(self.last_start) + ((zigzag >> 1) ^ -(zigzag & 1));
        self.last_start = start.try_into().or(malformed("a place is out of range"))?;
        Ok(Span { start: self.last_start, end: self.last_start.saturating_add(self.number()?) })
    }

    /// A list that is one whole tree, in prefix order.
    pub fn tree<T>(&mut self, read: impl FnMut(&mut Self) -> Read<T>, arity: impl Fn(&T) -> usize) -> Read<Vec<T>> {
        let nodes = self.list(read)?;
        // The trees that are still to come.
        match nodes.iter().try_fold(1usize, |owed, node| Some(owed.checked_sub(1)? + arity(node))) {
            Some(0) => Ok(nodes),
            Some(_) => malformed("a type or a pattern lacks a part"),
            None => malformed("a type or a pattern has parts left over"),
        }
    }

    /// The declared length reserves nothing, so memory follows the bytes that are really there.
    pub fn list<T>(&mut self, mut read: impl FnMut(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        match self.number::<usize>()? {
            length if length <= self.bytes.len() => (0..length).map(|_| read(self)).collect(),
            _ => malformed("a list is longer than its section"),
        }
    }
}
