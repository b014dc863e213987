//! From source text or bytecode to a [`Program`].

use crate::error::{Error, ErrorKind, refusal};
use crate::input::Content;
use crate::{Input, Language, Names, Program};
use pcf_bytecode::file;
use pcf_frontend::{PRELUDE, Reader, Role};
use pcf_syntax::Diagnostic;

/// Reads programs.
///
/// ```
/// use pcf::{Loader, Options};
///
/// let loader = Loader::new().untyped().load("combinators", "twice f x = f (f x)");
/// assert_eq!(loader.source("main", "(fun f. f f) twice succ 0")?.run(&Options::new())?, ["4"]);
/// # Ok::<(), pcf::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Loader {
    /// Unless it is guessed.
    language: Language,
    guesses_language: bool,
    untyped: bool,
    is_open: bool,
    counts_from_one: bool,
    names: Names,
    libraries: Vec<Input>,
}

impl Loader {
    /// Reads typed PCF, with no definitions but the predefined ones.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the notation of the sources.
    pub fn language(self, language: Language) -> Self {
        Loader { language, guesses_language: false, ..self }
    }

    /// Takes the notation from the inputs, as the command does. A `.lam` [file](Input::as_file) is the pure calculus,
    /// and so is text that is given only such libraries. Anything else is PCF.
    pub fn guess_language(self) -> Self {
        Loader { guesses_language: true, ..self }
    }

    /// Skips type checking.
    pub fn untyped(self) -> Self {
        Loader { untyped: true, ..self }
    }

    /// Takes each unbound name for a free variable, and infers its type.
    ///
    /// ```
    /// let program = pcf::Loader::new().open().source("open", "f (x + 1)")?;
    /// assert_eq!(program.check()?, ["f : Nat -> a, x : Nat ⊢ f (x + 1) : a"]);
    /// # Ok::<(), pcf::Error>(())
    /// ```
    pub fn open(self) -> Self {
        Loader { is_open: true, ..self }
    }

    /// Counts de Bruijn indices from 1, in the sources and in [`Form::DeBruijn`](crate::Form::DeBruijn).
    pub fn indices_from_one(self) -> Self {
        Loader { counts_from_one: true, ..self }
    }

    /// Sets how the pure calculus reads a run of letters.
    ///
    /// ```
    /// use pcf::{Language, Loader, Names, Options};
    ///
    /// let loader = Loader::new().language(Language::Lambda).names(Names::Letters);
    /// assert_eq!(loader.source("apply", "λxy.xy")?.normalize(&Options::new())?, ["λx y. x y"]);
    /// # Ok::<(), pcf::Error>(())
    /// ```
    pub fn names(self, names: Names) -> Self {
        Loader { names, ..self }
    }

    /// Brings in the Church encodings.
    pub fn prelude(self) -> Self {
        self.library(Input::text("prelude.lam", PRELUDE).as_file())
    }

    /// Brings in another source's definitions first.
    pub fn load(self, name: &str, text: &str) -> Self {
        self.library(Input::text(name, text))
    }

    /// The same for any input. A file is read in the notation that its extension names.
    ///
    /// ```
    /// use pcf::{Input, Loader, Options};
    ///
    /// let loader = Loader::new().library(Input::text("pairs.lam", r"first = \x\y x").as_file());
    /// assert_eq!(loader.source("main", "first 1 true")?.run(&Options::new())?, ["1"]);
    /// # Ok::<(), pcf::Error>(())
    /// ```
    pub fn library(mut self, input: Input) -> Self {
        self.libraries.push(input);
        self
    }

    /// Reads and checks a source. `name` is what messages call it.
    pub fn source(&self, name: &str, text: &str) -> Result<Program, Error> {
        self.read(&Input::text(name, text))
    }

    /// Reads a bytecode file. Its code is verified before it runs.
    pub fn bytecode(&self, name: &str, bytes: &[u8]) -> Result<Program, Error> {
        self.read(&Input::new(name, Content::Bytecode(bytes.to_vec())))
    }

    /// Reads either. [`Input`] has an example.
    pub fn read(&self, input: &Input) -> Result<Program, Error> {
        let Content::Bytecode(bytes) = &input.content else {
            let mut program = self.libraries_in(self.language_for(&[input]))?;
            program.add(input, Role::Input)?;
            return Ok(program);
        };
        let (mut core, stored) =
            file::read(bytes, Default::default()).map_err(|error| refusal(error.diagnostic(&input.name)))?;
        core.typed &= !self.untyped;
        // The file's code numbers its items from 0, so libraries come after them, for the arguments' use.
        let mut program = Program { reader: self.reader(core), name: input.name.clone(), stored: Some(stored) };
        self.add_libraries(&mut program)?;
        program.reader.declare(program.own_items());
        Ok(program)
    }

    pub(crate) fn language_for(&self, inputs: &[&Input]) -> Language {
        if !self.guesses_language {
            return self.language;
        }
        let is_pure = |input: &Input| input.named_language() == Some(Language::Lambda);
        let has_pure_file = inputs.iter().any(|input| is_pure(input));
        // Text has no extension, so it goes with the definitions brought in for it.
        let is_only_text = inputs.iter().all(|input| !input.is_file);
        let has_pure_libraries = !self.libraries.is_empty() && self.libraries.iter().all(is_pure);
        if has_pure_file || (is_only_text && has_pure_libraries) { Language::Lambda } else { Language::Pcf }
    }

    /// A program of the loaded definitions and nothing else.
    pub(crate) fn libraries_in(&self, language: Language) -> Result<Program, Error> {
        let typed = language == Language::Pcf && !self.untyped;
        let core = pcf_syntax::Program { language: language.inner(), typed, ..Default::default() };
        let mut program = Program { reader: self.reader(core), name: String::new(), stored: None };
        self.add_libraries(&mut program)?;
        Ok(program)
    }

    fn reader(&self, core: pcf_syntax::Program) -> Reader {
        let mut reader = Reader::new(core);
        reader.names = self.names.inner();
        reader.is_open = self.is_open;
        reader.first_index = self.counts_from_one.into();
        reader
    }

    fn add_libraries(&self, program: &mut Program) -> Result<(), Error> {
        self.libraries.iter().try_for_each(|library| program.add(library, Role::Library))
    }
}

impl Program {
    /// Adds an input's items after those that are there.
    pub(crate) fn add(&mut self, input: &Input, role: Role) -> Result<(), Error> {
        let language = match input.named_language() {
            Some(own) if role == Role::Library => own,
            _ => Language::of(self.core().language),
        };
        self.add_in(language, input, role)
    }

    /// A bytecode file knows its own notation.
    pub(crate) fn add_in(&mut self, language: Language, input: &Input, role: Role) -> Result<(), Error> {
        if role != Role::Library {
            self.name.clone_from(&input.name);
        }
        self.reader.diagnostics.extend(input.warning.clone());
        match &input.content {
            Content::Text(text) => {
                let language = language.inner();
                self.check_can_use(language, &input.name)?;
                let is_sound = self.reader.read(&input.name, text, language, role);
                self.sound(is_sound)
            }
            Content::Bytecode(bytes) => self.add_bytecode(&input.name, bytes, role),
        }
    }

    /// Takes the file's terms and leaves its code, whose items are numbered from 0.
    fn add_bytecode(&mut self, name: &str, bytes: &[u8], role: Role) -> Result<(), Error> {
        let earlier = self.core().clone();
        let (mut core, _) = file::read(bytes, earlier.clone()).map_err(|error| refusal(error.diagnostic(name)))?;
        self.check_can_use(core.language, name)?;
        core.language = earlier.language;
        core.typed &= earlier.typed;
        if role == Role::Library {
            core.results = earlier.results;
            core.first_own = earlier.first_own;
        }
        let new_items = earlier.items.len()..core.items.len();
        self.reader.program = core;
        self.reader.declare(new_items);
        Ok(())
    }

    fn check_can_use(&self, language: pcf_syntax::Language, name: &str) -> Result<(), Error> {
        if self.is_pure() && language == pcf_syntax::Language::Pcf {
            let error = Diagnostic::error(format!("`{name}` is PCF, which the pure calculus cannot use"));
            return Err(refusal(error.hint("load a `.lam` file instead, or read everything as PCF with `--lang pcf`")));
        }
        Ok(())
    }

    /// Turns the reader's verdict into a result.
    pub(crate) fn sound(&mut self, is_sound: bool) -> Result<(), Error> {
        if is_sound {
            return Ok(());
        }
        Err(Error::of(ErrorKind::Refused, std::mem::take(&mut self.reader.diagnostics), &self.core().sources))
    }
}
