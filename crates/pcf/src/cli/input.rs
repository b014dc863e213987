//! The flags that say what to read, and the reading of it.

use super::console::Console;
use crate::error::{Error, refusal};
use crate::load::{Content, Input};
use crate::{Language, Loader, Program};
use clap::{Args, ValueEnum};
use pcf_bytecode::file::{self, FileError};
use pcf_syntax::{Diagnostic, Sources, limits};
use std::ffi::OsString;
use std::io::{self, Read};
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, ValueEnum)]
enum LanguageName {
    Pcf,
    Lam,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Reading")]
pub struct ReadFlags {
    /// The notation [default: lam for a .lam file, and for text given with --prelude; otherwise pcf]
    #[arg(long)]
    lang: Option<LanguageName>,
    /// Skip type checking
    #[arg(long)]
    pub untyped: bool,
    /// Bring in another file's definitions first; repeatable
    #[arg(short, long, value_name = "FILE")]
    pub load: Vec<PathBuf>,
    /// Bring in the Church encodings
    #[arg(long)]
    prelude: bool,
}

/// One input, for a command that takes no arguments.
#[derive(Args)]
pub struct Source {
    /// A source file, a bytecode file, or - for standard input
    #[arg(value_name = "INPUT", required_unless_present = "text", conflicts_with = "text")]
    path: Option<PathBuf>,
    /// The program's text, in place of INPUT
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true)]
    text: Option<OsString>,
}

/// One input and the arguments for its last result.
#[derive(Args)]
pub struct Applied {
    /// A source file, a bytecode file, or - for standard input; with -e, the first argument
    #[arg(value_name = "INPUT", required_unless_present = "text", allow_negative_numbers = true)]
    first: Option<OsString>,
    /// Terms to apply the last result to
    #[arg(value_name = "ARG", allow_negative_numbers = true)]
    rest: Vec<OsString>,
    /// The program's text, in place of INPUT
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true)]
    text: Option<OsString>,
}

/// A program that lives until the process ends. Freeing a large one would take a third as long as reading it.
pub type Kept = ManuallyDrop<Program>;

/// Where a program comes from.
#[derive(Clone)]
pub enum Origin {
    File(PathBuf),
    Stdin,
    /// With the name that messages call it by.
    Text(&'static str, OsString),
}

impl Origin {
    pub fn of(path: impl Into<PathBuf>) -> Origin {
        Some(path.into()).filter(|path| path.as_os_str() != "-").map_or(Origin::Stdin, Origin::File)
    }

    fn either(text: &Option<OsString>, path: Option<impl Into<PathBuf>>) -> Origin {
        text.clone().map(|text| Origin::Text("<text>", text)).or_else(|| path.map(Origin::of)).unwrap_or(Origin::Stdin)
    }

    pub fn path(&self) -> Option<&Path> {
        if let Origin::File(path) = self { Some(path) } else { None }
    }

    /// Reads and decodes. A bytecode file is told by its first bytes.
    pub fn read(&self, console: &Console) -> Result<Input, Error> {
        let (name, bytes) = match self {
            Origin::File(path) => (path.display().to_string(), std::fs::File::open(path).and_then(bounded)),
            Origin::Stdin => ("<stdin>".to_owned(), bounded(io::stdin())),
            Origin::Text(name, text) => (name.to_string(), Ok(text.as_encoded_bytes().to_vec())),
        };
        let bytes = bytes.map_err(|error| refusal(unreadable(&name, &error)))?;
        if file::is_bytecode(&bytes) {
            return Ok(Input { name, content: Content::Bytecode(bytes) });
        }
        let is_meant_as_bytecode = self.path().is_some_and(|path| has_extension(path, "pcfb"));
        let (text, warning) = pcf_frontend::decode(&name, &bytes).map_err(|error| {
            refusal(if is_meant_as_bytecode { FileError::WrongMagic.diagnostic(&name) } else { error })
        })?;
        console.warn(warning.into_iter().collect(), &Sources::default());
        Ok(Input { name, content: Content::Text(text, None) })
    }

    /// Reads a file to be loaded, in the language that its extension names.
    pub fn read_library(&self, console: &Console) -> Result<Input, Error> {
        let mut input = self.read(console)?;
        if let Content::Text(_, language) = &mut input.content {
            *language = self.path().and_then(language_of);
        }
        Ok(input)
    }
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

fn language_of(path: &Path) -> Option<Language> {
    [("lam", Language::Lambda), ("pcf", Language::Pcf)]
        .into_iter()
        .find(|(extension, _)| has_extension(path, extension))
        .map(|found| found.1)
}

/// Reads one byte past the limit at most, so that an endless stream is refused too.
fn bounded(mut stream: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    stream.by_ref().take(file::MAGIC.len() as u64).read_to_end(&mut bytes)?;
    if bytes.len() == file::MAGIC.len() {
        let limit = if file::is_bytecode(&bytes) { file::MAX_BYTES } else { limits::SOURCE_BYTES };
        stream.take((limit + 1 - bytes.len()) as u64).read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}

fn unreadable(name: &str, error: &io::Error) -> Diagnostic {
    match error.kind() {
        io::ErrorKind::NotFound => Diagnostic::error(format!("there is no file `{name}`"))
            .hint("check the path; to give the program itself on the command line, put `-e` before it"),
        io::ErrorKind::IsADirectory => {
            Diagnostic::error(format!("`{name}` is a folder, not a file")).hint("name one of the files in it")
        }
        _ => Diagnostic::error(format!("cannot read `{name}`: {error}")).hint("check the file and its permissions"),
    }
}

impl ReadFlags {
    /// A loader for inputs from these origins.
    pub fn loader(&self, origins: &[Origin], console: &Console) -> Result<Loader, Error> {
        let is_lambda = |path: &Path| language_of(path) == Some(Language::Lambda);
        let files: Vec<&Path> = origins.iter().filter_map(Origin::path).collect();
        // Text has no extension, so it goes with the definitions brought in for it.
        let with_lambda = (self.prelude || !self.load.is_empty()) && self.load.iter().all(|path| is_lambda(path));
        let is_pure = match self.lang {
            Some(name) => matches!(name, LanguageName::Lam),
            None => files.iter().any(|path| is_lambda(path)) || (files.is_empty() && with_lambda),
        };
        let mut loader = Loader {
            untyped: self.untyped,
            ..Loader::new().language(if is_pure { Language::Lambda } else { Language::Pcf })
        };
        if self.prelude {
            loader = loader.prelude();
        }
        for path in &self.load {
            loader.libraries.push(Origin::of(path).read_library(console)?);
        }
        Ok(loader)
    }

    fn program(&self, origin: Origin, arguments: &[String], console: &Console) -> Result<Kept, Error> {
        let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
        let input = origin.read(console)?;
        let mut program = self.loader(&[origin], console)?.read(&input)?.apply(&arguments)?;
        console.warn_about(&mut program);
        Ok(ManuallyDrop::new(program))
    }

    /// The files that must not be written over.
    pub fn files(&self, origin: &Origin) -> Vec<PathBuf> {
        self.load.iter().cloned().chain(origin.path().map(Path::to_owned)).collect()
    }
}

impl Source {
    pub fn origin(&self) -> Origin {
        Origin::either(&self.text, self.path.as_ref())
    }

    pub fn program(&self, flags: &ReadFlags, console: &Console) -> Result<Kept, Error> {
        flags.program(self.origin(), &[], console)
    }
}

impl Applied {
    pub fn origin(&self) -> Origin {
        Origin::either(&self.text, self.first.as_ref())
    }

    fn arguments(&self) -> Vec<String> {
        let first = self.first.iter().filter(|_| self.text.is_some());
        first.chain(&self.rest).map(|argument| argument.to_string_lossy().into_owned()).collect()
    }

    pub fn program(&self, flags: &ReadFlags, console: &Console) -> Result<Kept, Error> {
        flags.program(self.origin(), &self.arguments(), console)
    }
}
