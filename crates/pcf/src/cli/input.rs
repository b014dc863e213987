//! The flags that say what to read, and the reading of it.

use crate::choice::{Choice, one_of};
use crate::console::Console;
use clap::Args;
use pcf::{Error, ErrorKind, Input, Language, Loader, Names, Program};
use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};

const LANGUAGES: &[Choice<Language>] = &[(Language::Pcf, "pcf", ""), (Language::Lambda, "lam", "")];

const NAMES: &[Choice<Names>] = &[
    (Names::Auto, "auto", "By letters where that binds what would be free, and otherwise by words"),
    (Names::Words, "words", "`xy` is one name"),
    (Names::Letters, "letters", "`xy` is `x y`, unless it is defined"),
];

#[derive(Args, Clone)]
#[command(next_help_heading = "Reading")]
pub struct ReadFlags {
    /// The notation [default: lam for a .lam file, and for text given with --prelude; otherwise pcf]
    #[arg(long, value_parser = one_of(LANGUAGES))]
    lang: Option<Language>,
    /// How the pure calculus reads a run of letters
    #[arg(long, default_value = "auto", value_parser = one_of(NAMES))]
    names: Names,
    /// Skip type checking
    #[arg(long)]
    pub untyped: bool,
    /// Take unbound names for free variables, and infer their types
    #[arg(long)]
    open: bool,
    /// The de Bruijn index of the nearest binder, in what is read and what is shown
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = clap::value_parser!(u8).range(0..=1))]
    first_index: u8,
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
        let path = path.into();
        if path.as_os_str() == "-" { Origin::Stdin } else { Origin::File(path) }
    }

    fn either(text: &Option<OsString>, path: Option<impl Into<PathBuf>>) -> Origin {
        match (text, path) {
            (Some(text), _) => Origin::Text("<text>", text.clone()),
            (None, Some(path)) => Origin::of(path),
            (None, None) => Origin::Stdin,
        }
    }

    pub fn path(&self) -> Option<&Path> {
        if let Origin::File(path) = self { Some(path) } else { None }
    }

    pub fn read(&self) -> Result<Input, Error> {
        match self {
            Origin::File(path) => {
                let name = path.display().to_string();
                let file = File::open(path).map_err(|error| unopened(&name, &error))?;
                Ok(Input::read(&name, file)?.as_file())
            }
            Origin::Stdin => Input::read("<stdin>", io::stdin()),
            Origin::Text(name, text) => Input::read(name, text.as_encoded_bytes()),
        }
    }
}

fn unopened(name: &str, error: &io::Error) -> Error {
    if error.kind() == io::ErrorKind::NotFound {
        let hint = "check the path; to give the program itself on the command line, put `-e` before it";
        return Error::new(ErrorKind::Refused, format!("there is no file `{name}`"), hint);
    }
    Error::new(ErrorKind::Refused, format!("cannot read `{name}`: {error}"), "check the file and its permissions")
}

impl ReadFlags {
    /// A loader with everything but the files of `--load`.
    pub fn loader_without_files(&self) -> Loader {
        let mut loader = match self.lang {
            Some(language) => Loader::new().language(language),
            None => Loader::new().guess_language(),
        };
        loader = loader.names(self.names);
        if self.untyped {
            loader = loader.untyped();
        }
        if self.open {
            loader = loader.open();
        }
        if self.first_index == 1 {
            loader = loader.indices_from_one();
        }
        if self.prelude {
            loader = loader.prelude();
        }
        loader
    }

    pub fn loader(&self) -> Result<Loader, Error> {
        let mut loader = self.loader_without_files();
        for path in &self.load {
            loader = loader.library(Origin::of(path).read()?);
        }
        Ok(loader)
    }

    fn program(&self, origin: Origin, arguments: &[String], console: &Console) -> Result<Kept, Error> {
        let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
        let input = origin.read()?;
        let program = self.loader()?.read(&input)?.apply(&arguments)?;
        console.report(&program.warnings());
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
        let first = if self.text.is_some() { self.first.as_slice() } else { &[] };
        first.iter().chain(&self.rest).map(|argument| argument.to_string_lossy().into_owned()).collect()
    }

    pub fn program(&self, flags: &ReadFlags, console: &Console) -> Result<Kept, Error> {
        flags.program(self.origin(), &self.arguments(), console)
    }
}
