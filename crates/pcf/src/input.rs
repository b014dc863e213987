//! A source or a bytecode file, as it comes from outside.

use crate::Language;
use crate::error::{Error, refusal};
use pcf_bytecode::file::{self, FileError};
use pcf_syntax::{Diagnostic, limits};
use std::io::{self, Read};
use std::path::Path;

/// A source or a bytecode file, with the name that messages call it by.
///
/// ```
/// use pcf::{Input, Loader, Options};
///
/// // As a Windows editor might save it.
/// let saved: Vec<u8> = "\u{feff}(λx. x) y\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
/// let input = Input::read("identity.lam", &saved[..])?.as_file();
/// assert_eq!(Loader::new().guess_language().read(&input)?.run(&Options::new())?, ["y"]);
/// # Ok::<(), pcf::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Input {
    pub(crate) name: String,
    pub(crate) content: Content,
    pub(crate) is_file: bool,
    /// From decoding.
    pub(crate) warning: Option<Diagnostic>,
}

#[derive(Clone, Debug)]
pub(crate) enum Content {
    Text(String),
    Bytecode(Vec<u8>),
}

impl Input {
    /// Source text.
    pub fn text(name: &str, text: &str) -> Input {
        Input::new(name, Content::Text(text.to_owned()))
    }

    pub(crate) fn new(name: &str, content: Content) -> Input {
        Input { name: name.to_owned(), content, is_file: false, warning: None }
    }

    /// Reads bytecode, which is known by its first bytes, or text in any of the usual encodings.
    pub fn read(name: &str, stream: impl Read) -> Result<Input, Error> {
        let bytes = read_within_limit(stream).map_err(|error| Error::unreadable(name, &error))?;
        if file::is_bytecode(&bytes) {
            return Ok(Input::new(name, Content::Bytecode(bytes)));
        }
        match pcf_frontend::decode(name, &bytes) {
            Ok((text, warning)) => Ok(Input { warning, ..Input::new(name, Content::Text(text)) }),
            Err(_) if has_extension(name, "pcfb") => Err(refusal(FileError::WrongMagic.diagnostic(name))),
            Err(error) => Err(refusal(error)),
        }
    }

    /// Says that the name is a file's, so that the extension `.pcf` or `.lam` tells its notation.
    #[must_use]
    pub fn as_file(self) -> Input {
        Input { is_file: true, ..self }
    }

    /// The decoded text, or `None` for bytecode.
    pub fn as_text(&self) -> Option<&str> {
        if let Content::Text(text) = &self.content { Some(text) } else { None }
    }

    /// The notation that a file's extension names.
    pub(crate) fn named_language(&self) -> Option<Language> {
        if self.is_file && has_extension(&self.name, "lam") {
            Some(Language::Lambda)
        } else if self.is_file && has_extension(&self.name, "pcf") {
            Some(Language::Pcf)
        } else {
            None
        }
    }

    /// The notation of a bytecode file's program.
    pub(crate) fn stored_language(&self) -> Option<Language> {
        let Content::Bytecode(bytes) = &self.content else { return None };
        let (program, _) = file::read(bytes, Default::default()).ok()?;
        Some(Language::of(program.language))
    }
}

fn has_extension(name: &str, wanted: &str) -> bool {
    Path::new(name).extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

/// Reads one byte past the limit at most, so that an endless stream is refused too.
fn read_within_limit(mut stream: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    stream.by_ref().take(file::MAGIC.len() as u64).read_to_end(&mut bytes)?;
    if bytes.len() == file::MAGIC.len() {
        let limit = if file::is_bytecode(&bytes) { file::MAX_BYTES } else { limits::SOURCE_BYTES };
        stream.take((limit + 1 - bytes.len()) as u64).read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}

impl Error {
    fn unreadable(name: &str, error: &io::Error) -> Error {
        refusal(match error.kind() {
            io::ErrorKind::IsADirectory => {
                Diagnostic::error(format!("`{name}` is a folder, not a file")).hint("name one of the files in it")
            }
            _ => Diagnostic::error(format!("cannot read `{name}`: {error}")).hint("check the file and its permissions"),
        })
    }
}
