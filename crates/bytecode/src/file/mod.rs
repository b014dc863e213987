//! The bytecode file: a header, named sections and a checksum. `docs/bytecode.md` gives the layout.

mod code;
mod core;
mod data;
mod source;
mod wire;

use crate::{Module, OLDEST_REVISION, REVISION, Rejection, Verified, verify};
use pcf_syntax::{DataType, Diagnostic, Program, Strategy, grouped};
use std::sync::Arc;
use wire::{Reader, Writer, malformed};

/// The first byte is not text and the last three catch a transfer that rewrites line ends.
pub const MAGIC: [u8; 8] = *b"\x89PCFB\r\n\x1a";
/// The version of the container and of every section but the code. Each version only adds to the one before.
pub const VERSION: u32 = 2;
/// The most bytes in a file.
pub const MAX_BYTES: usize = 256 << 20;

const HEADER_BYTES: usize = 16;
const CHECKSUM_BYTES: usize = 4;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FileError {
    WrongMagic,
    Newer(u32),
    TooLarge,
    Truncated { found: usize },
    BadChecksum,
    Malformed(&'static str),
    Rejected(Rejection),
}

impl FileError {
    pub fn diagnostic(&self, file: &str) -> Diagnostic {
        let again = "compile the program again";
        let (what, hint) = match self {
            Self::WrongMagic => {
                ("is not a pcf bytecode file: its first bytes are wrong".into(), "`pcf compile` writes one")
            }
            Self::Newer(version) => (
                format!("has format version {version}, newer than the {VERSION} that this pcf reads"),
                "upgrade pcf, or compile the program again with this one",
            ),
            Self::TooLarge => {
                (format!("is larger than the limit of {} MiB for bytecode", MAX_BYTES >> 20), "split the program")
            }
            Self::Truncated { found } => (
                format!("is truncated: it ends after {} bytes", grouped(*found)),
                "copy it again, or compile the program again",
            ),
            Self::BadChecksum => ("is damaged: its checksum does not match".into(), again),
            Self::Malformed(what) => (format!("is malformed: {what}"), again),
            Self::Rejected(rejection) => (format!("failed verification: {rejection}"), again),
        };
        Diagnostic::error(format!("`{file}` {what}")).hint(hint)
    }
}

/// Whether these bytes begin as a bytecode file does, however few there are.
pub fn is_bytecode(bytes: &[u8]) -> bool {
    !bytes.is_empty() && bytes.iter().zip(&MAGIC[..5]).all(|(found, wanted)| found == wanted)
}

/// Some sections, as they stand in a file. They do not depend on the others, so they can be made side by side.
pub struct Sections(Writer);

impl Sections {
    /// All but the code.
    pub fn of_program(program: &Program) -> Sections {
        let mut sections = Sections(Writer::default());
        sections.add(program, "data", |out| data::write(out, &program.data));
        sections.add(program, "core", |out| core::write(out, program));
        sections.add(program, "source", |out| source::write(out, &program.sources));
        sections
    }

    pub fn of_code(program: &Program, strategy: Strategy, module: &Module) -> Sections {
        let mut sections = Sections(Writer::default());
        sections.add(program, strategy.name(), |out| {
            out.number(REVISION);
            code::write(out, module);
        });
        sections
    }

    fn add(&mut self, program: &Program, name: &str, write: impl FnOnce(&mut Writer)) {
        let mut content = Writer::new(&program.data);
        write(&mut content);
        self.0.blob(name.as_bytes());
        self.0.blob(&content.bytes);
    }
}

/// A whole file, from a program's sections and then those of its code for each of [`Strategy::ALL`].
pub fn write(sections: [Sections; 4]) -> Result<Vec<u8>, FileError> {
    let body = sections.map(|Sections(writer)| writer.bytes);
    let length = HEADER_BYTES + body.iter().map(Vec::len).sum::<usize>() + CHECKSUM_BYTES;
    if length > MAX_BYTES {
        return Err(FileError::TooLarge);
    }
    let header = [&MAGIC[..], &VERSION.to_le_bytes(), &(length as u32).to_le_bytes()].concat();
    let [program, value, name, need] = body;
    let mut bytes = [header, program, value, name, need, vec![0; CHECKSUM_BYTES]].concat();
    seal(&mut bytes);
    Ok(bytes)
}

/// Makes the checksum at the end of a file right for the bytes before it.
pub fn seal(bytes: &mut [u8]) {
    if let Some((content, checksum)) = bytes.split_last_chunk_mut::<CHECKSUM_BYTES>() {
        *checksum = crc32fast::hash(content).to_le_bytes();
    }
}

/// The code sections of a file, each decoded and verified when its strategy is asked for.
#[derive(Clone, Debug)]
pub struct StoredCode {
    sections: Vec<(Strategy, Vec<u8>)>,
    declared: Vec<Arc<DataType>>,
    /// The number of items in the program that the code is for.
    pub items: usize,
    /// Whether that program prints. If not, its code may do things in another order than the source.
    pub prints: bool,
}

impl StoredCode {
    /// `None` if the file has no code of a known revision, so that it must be regenerated from the core term.
    pub fn module(&self, strategy: Strategy) -> Result<Option<Verified>, FileError> {
        let Some((_, bytes)) = self.sections.iter().rfind(|(stored, _)| *stored == strategy) else { return Ok(None) };
        let mut input = Reader::new(bytes).knowing(&self.declared);
        if !(OLDEST_REVISION..=REVISION).contains(&input.number()?) {
            return Ok(None);
        }
        let module = code::read(&mut input)?;
        if module.items.len() != self.items || module.items.contains(&None) {
            return malformed("the code is for another program");
        }
        verify(input.finish(module)?).map(Some).map_err(FileError::Rejected)
    }
}

/// Reads a file's program onto the end of `earlier`. Its code fits only if `earlier` is empty.
pub fn read(bytes: &[u8], earlier: Program) -> Result<(Program, StoredCode), FileError> {
    let mut body = Reader::new(unwrap(bytes)?);
    let mut terms = None;
    let mut sources = None;
    let mut declared = Vec::new();
    let mut sections = Vec::new();
    let fits = earlier.items.is_empty() && earlier.sources.files().is_empty();
    while !body.is_done() {
        let name = body.text()?;
        let content = body.blob()?;
        match (name, Strategy::ALL.into_iter().find(|strategy| strategy.name() == name)) {
            ("data", _) => declared = data::read(Reader::new(content).placed_after(&earlier.sources))?,
            ("core", _) => terms = Some(content),
            ("source", _) => sources = Some(content),
            (_, Some(strategy)) if fits => sections.push((strategy, content.to_vec())),
            // A later release may add sections that this one can do without.
            _ => {}
        }
    }
    let (Some(terms), Some(sources)) = (terms, sources) else { return malformed("a section is missing") };
    let mut program = core::read(Reader::new(terms).placed_after(&earlier.sources).knowing(&declared), earlier)?;
    source::read(Reader::new(sources), &mut program.sources)?;
    let stored = StoredCode { sections, declared, items: program.items.len(), prints: program.prints };
    Ok((program, stored))
}

/// Checks the header and the checksum, and gives the bytes between them.
fn unwrap(bytes: &[u8]) -> Result<&[u8], FileError> {
    if bytes.iter().zip(&MAGIC).any(|(found, wanted)| found != wanted) {
        return Err(FileError::WrongMagic);
    }
    let truncated = FileError::Truncated { found: bytes.len() };
    let word = |at: usize| Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?));
    match word(8).ok_or(truncated.clone())? {
        1..=VERSION => {}
        0 => return malformed("there is no format version 0"),
        version => return Err(FileError::Newer(version)),
    }
    let length = word(12).ok_or(truncated.clone())? as usize;
    if bytes.len() > MAX_BYTES {
        return Err(FileError::TooLarge);
    }
    if bytes.len() < length.max(HEADER_BYTES + CHECKSUM_BYTES) {
        return Err(truncated);
    }
    let end = bytes.len() - CHECKSUM_BYTES;
    if bytes.len() != length || word(end) != Some(crc32fast::hash(&bytes[..end])) {
        return Err(FileError::BadChecksum);
    }
    Ok(&bytes[HEADER_BYTES..end])
}
