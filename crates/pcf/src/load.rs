//! From source text or bytecode to a [`Program`].

use crate::error::{Error, ErrorKind, refusal};
use crate::{Language, Program};
use pcf_bytecode::file;
use pcf_frontend::{Reader, Role};
use pcf_syntax::Diagnostic;

const PRELUDE: &str = include_str!("prelude.lam");

/// Reads programs.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Loader {
    pub(crate) language: Language,
    pub(crate) untyped: bool,
    pub(crate) libraries: Vec<Input>,
}

/// A source or a bytecode file, with the name that messages call it by.
#[derive(Clone, Debug)]
pub(crate) struct Input {
    pub name: String,
    pub content: Content,
}

#[derive(Clone, Debug)]
pub(crate) enum Content {
    /// In its own language if it has one, or else in the program's.
    Text(String, Option<Language>),
    Bytecode(Vec<u8>),
}

impl Input {
    pub fn text(name: &str, text: &str) -> Input {
        Input { name: name.to_owned(), content: Content::Text(text.to_owned(), None) }
    }

    /// The language of a bytecode file's program.
    pub fn stored_language(&self) -> Option<Language> {
        let Content::Bytecode(bytes) = &self.content else { return None };
        let is_pure = file::read(bytes, Default::default()).ok()?.0.language == pcf_syntax::Language::Lambda;
        Some(if is_pure { Language::Lambda } else { Language::Pcf })
    }
}

impl Loader {
    /// Reads typed PCF, with no definitions but the predefined ones.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the notation of the sources.
    pub fn language(self, language: Language) -> Self {
        Loader { language, ..self }
    }

    /// Skips type checking.
    pub fn untyped(self) -> Self {
        Loader { untyped: true, ..self }
    }

    /// Brings in the Church encodings.
    pub fn prelude(mut self) -> Self {
        self.libraries
            .push(Input { name: "prelude.lam".into(), content: Content::Text(PRELUDE.into(), Some(Language::Lambda)) });
        self
    }

    /// Brings in another source's definitions first.
    pub fn load(mut self, name: &str, text: &str) -> Self {
        self.libraries.push(Input::text(name, text));
        self
    }

    /// Reads and checks a source. `name` is what messages call it.
    pub fn source(&self, name: &str, text: &str) -> Result<Program, Error> {
        self.read(&Input::text(name, text))
    }

    /// Reads a bytecode file. Its code is verified before it runs.
    pub fn bytecode(&self, name: &str, bytes: &[u8]) -> Result<Program, Error> {
        self.read(&Input { name: name.to_owned(), content: Content::Bytecode(bytes.to_vec()) })
    }

    pub(crate) fn read(&self, input: &Input) -> Result<Program, Error> {
        let Content::Bytecode(bytes) = &input.content else {
            let mut program = self.libraries_only()?;
            program.add(input, Role::Input)?;
            return Ok(program);
        };
        let (mut core, stored) =
            file::read(bytes, Default::default()).map_err(|error| refusal(error.diagnostic(&input.name)))?;
        core.typed &= !self.untyped;
        // The file's code numbers its items from 0, so libraries come after them, for the arguments' use.
        let mut program = Program { reader: Reader::new(core), name: input.name.clone(), stored: Some(stored) };
        self.libraries.iter().try_for_each(|library| program.add(library, Role::Library))?;
        program.reader.declare(program.own_items());
        Ok(program)
    }

    /// A program of the loaded definitions and nothing else.
    pub(crate) fn libraries_only(&self) -> Result<Program, Error> {
        let typed = self.language == Language::Pcf && !self.untyped;
        let core = pcf_syntax::Program { language: self.language.inner(), typed, ..Default::default() };
        let mut program = Program { reader: Reader::new(core), name: String::new(), stored: None };
        self.libraries.iter().try_for_each(|library| program.add(library, Role::Library))?;
        Ok(program)
    }
}

impl Program {
    /// Adds an input's items after those that are there.
    pub(crate) fn add(&mut self, input: &Input, role: Role) -> Result<(), Error> {
        let own = self.core().language;
        let check_language = |language| match (own, language) {
            (pcf_syntax::Language::Lambda, pcf_syntax::Language::Pcf) => {
                let error = Diagnostic::error(format!("`{}` is PCF, which the pure calculus cannot use", input.name));
                Err(refusal(error.hint("load a `.lam` file instead, or read everything as PCF with `--lang pcf`")))
            }
            _ => Ok(language),
        };
        if role == Role::Input {
            self.name.clone_from(&input.name);
        }
        match &input.content {
            Content::Text(text, language) => {
                let language = check_language(language.map_or(own, Language::inner))?;
                let is_sound = self.reader.read(&input.name, text, language, role);
                self.sound(is_sound)
            }
            Content::Bytecode(bytes) => {
                let earlier = self.core().clone();
                let (mut core, _) =
                    file::read(bytes, earlier.clone()).map_err(|error| refusal(error.diagnostic(&input.name)))?;
                check_language(core.language)?;
                if role == Role::Library {
                    core.results = earlier.results;
                    core.first_own = earlier.first_own;
                }
                self.reader.program = pcf_syntax::Program { language: own, typed: earlier.typed && core.typed, ..core };
                self.reader.declare(earlier.items.len()..self.core().items.len());
                Ok(())
            }
        }
    }

    /// Turns the reader's verdict into a result.
    pub(crate) fn sound(&mut self, is_sound: bool) -> Result<(), Error> {
        if is_sound {
            Ok(())
        } else {
            Err(Error::new(ErrorKind::Refused, std::mem::take(&mut self.reader.diagnostics), &self.core().sources))
        }
    }
}
