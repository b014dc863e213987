//! What a session has been given, kept as it was given so that it can be read again.

use super::{Host, Reply, advice};
use crate::{Error, Input, Language, Loader, Program};
use pcf_frontend::Role;
use pcf_syntax::{Diagnostic, Kind, Term};
use std::path::{Path, PathBuf};

/// What messages call an entry.
const PROMPT: &str = "<prompt>";
/// The name of the last result.
const IT: &str = "it";
/// For a larger result, `it` stands for the term that gave it.
const LARGEST_KEPT_RESULT: u32 = 10_000;

#[derive(Clone)]
pub struct Definitions {
    loader: Loader,
    additions: Vec<Addition>,
    pub program: Program,
    /// The item that `it` was last made to name.
    it: Option<usize>,
}

#[derive(Clone)]
struct Addition {
    input: Input,
    language: Language,
    origin: Origin,
}

#[derive(Clone, PartialEq, Eq)]
enum Origin {
    File(PathBuf),
    Typed,
    /// Terms, of which the last is `it`.
    Result,
}

pub fn entry(text: &str) -> Input {
    Input::text(PROMPT, text)
}

impl Definitions {
    /// The files decide the notation, as they do on the command line.
    pub fn start<H: Host>(loader: Loader, paths: &[PathBuf], host: &mut H) -> Result<Definitions, H::Error> {
        let files: Vec<Input> = paths.iter().map(|path| host.read(path)).collect::<Result<_, _>>()?;
        let with_files = files.iter().cloned().fold(loader.clone(), Loader::library);
        let mut definitions = Definitions::none(loader, with_files.language_for(&[]))?;
        show_warnings(&mut definitions.program, host)?;
        for (path, file) in paths.iter().zip(files) {
            definitions.add_file(path, file, host)?;
        }
        Ok(definitions)
    }

    fn none(loader: Loader, language: Language) -> Result<Definitions, Error> {
        Ok(Definitions { program: loader.libraries_in(language)?, loader, additions: Vec::new(), it: None })
    }

    pub fn language(&self) -> Language {
        Language::of(self.program.core().language)
    }

    pub fn has(&self, name: &str) -> bool {
        self.item(name).is_some()
    }

    fn item(&self, name: &str) -> Option<usize> {
        self.program.reader.definitions().find(|(defined, _)| *defined == name).map(|(_, item)| item)
    }

    pub fn load<H: Host>(&mut self, path: &Path, host: &mut H) -> Result<(), H::Error> {
        // A prompt with no definitions takes its notation from the first file.
        let has_only_results = self.additions.iter().all(|addition| addition.origin == Origin::Result);
        if has_only_results && self.program.reader.definitions().all(|(name, _)| name == IT) {
            *self = Definitions::start(self.loader.clone(), &[path.to_owned()], host)?;
            return Ok(());
        }
        let file = host.read(path)?;
        self.add_file(path, file, host)
    }

    fn add_file<H: Host>(&mut self, path: &Path, input: Input, host: &mut H) -> Result<(), H::Error> {
        let language = input.stored_language().or(input.named_language()).unwrap_or(self.language());
        self.add(Addition { input, language, origin: Origin::File(path.to_owned()) })?;
        show_warnings(&mut self.program, host)
    }

    /// Changes nothing if it fails.
    fn add(&mut self, addition: Addition) -> Result<(), Error> {
        let role = if matches!(addition.origin, Origin::File(_)) { Role::Library } else { Role::Entry };
        let mut extended = self.program.clone();
        extended.add_in(addition.language, &addition.input, role)?;
        self.program = extended;
        if addition.origin == Origin::Result {
            self.name_result(None);
        }
        self.additions.push(addition);
        Ok(())
    }

    /// The definitions so far with an entry after them.
    pub fn with<H: Host>(&self, text: &str, host: &mut H) -> Result<Program, H::Error> {
        let mut program = self.program.clone();
        program.add(&entry(text), Role::Entry)?;
        show_warnings(&mut program, host)?;
        Ok(program)
    }

    /// Keeps the definitions of an entry, which made `program`.
    pub fn keep<H: Host>(&mut self, text: &str, program: Program, host: &mut H) -> Result<(), H::Error> {
        let outdated = self.outdated_by(&program);
        self.program = program;
        self.additions.push(Addition { input: entry(text), language: self.language(), origin: Origin::Typed });
        advice::show(&outdated, &self.program, host)
    }

    /// Makes `it` the last result of an entry, which made `program`.
    pub fn keep_result(&mut self, text: &str, program: Program, value: Term) {
        let is_kept = program.core().items.len() == self.program.core().items.len();
        let input = entry(if is_kept { "" } else { text });
        self.program = program;
        self.name_result(Some(value).filter(|value| value.size() <= LARGEST_KEPT_RESULT));
        self.additions.push(Addition { input, language: self.language(), origin: Origin::Result });
    }

    /// An `it` that the user has defined is left alone.
    fn name_result(&mut self, value: Option<Term>) {
        let core = self.program.core();
        let Some(last) = core.items.iter().rposition(|item| item.name.is_none()) else { return };
        if self.item(IT) == self.it {
            let term = value.unwrap_or_else(|| core.items[last].term.clone());
            self.it = Some(core.items.len());
            self.program.reader.define(IT, term);
        }
    }

    /// Scope is static, so whatever used a function goes on using it after another has taken its name.
    fn outdated_by(&self, next: &Program) -> Vec<Diagnostic> {
        let items = &next.core().items;
        let mut warnings = Vec::new();
        for new in next.own_items() {
            let Some(name) = items[new].name.as_deref() else { continue };
            let is_function = matches!(items[new].term.kind(), Kind::Fun(..) | Kind::Fix(..));
            let Some(old) = self.item(name) else { continue };
            let is_old = |part: &Term| matches!(part.kind(), Kind::Global(used, _) if *used as usize == old);
            let is_user =
                |(user, item): &(&str, usize)| *user != IT && *item != new && items[*item].term.subterms().any(is_old);
            if is_function
                && let Some((user, _)) = next.reader.definitions().filter(is_user).max_by_key(|(_, item)| *item)
            {
                let warning = Diagnostic::warning(format!("`{user}` still uses the earlier `{name}`"));
                warnings.push(warning.hint(format!("enter `{user}` again, and it uses the new one")));
            }
        }
        warnings
    }

    /// Reads the files again. If one no longer reads, everything stays as it was.
    pub fn reload<H: Host>(&mut self, host: &mut H) -> Result<(), H::Error> {
        let mut additions = self.additions.clone();
        for addition in &mut additions {
            if let Origin::File(path) = &addition.origin {
                addition.input = host.read(path)?;
            }
        }
        *self = self.rebuilt(self.language(), additions, host)?;
        Ok(())
    }

    pub fn set_language<H: Host>(&mut self, language: Language, host: &mut H) -> Result<(), H::Error> {
        *self = self.rebuilt(language, self.additions.clone(), host)?;
        self.loader = self.loader.clone().language(language);
        Ok(())
    }

    /// Whether there are definitions in PCF that wait for that notation to return.
    pub fn has_some_set_aside(&self) -> bool {
        let is_definition = |addition: &&Addition| addition.origin != Origin::Result;
        self.additions.iter().filter(is_definition).any(|addition| !self.can_use(addition))
    }

    fn can_use(&self, addition: &Addition) -> bool {
        self.language() == Language::Pcf || addition.language == Language::Lambda
    }

    /// A definition made here that no longer reads is dropped.
    fn rebuilt<H: Host>(&self, language: Language, additions: Vec<Addition>, host: &mut H) -> Result<Self, H::Error> {
        let mut rebuilt = Definitions::none(self.loader.clone(), language)?;
        for addition in additions {
            if !rebuilt.can_use(&addition) {
                rebuilt.additions.push(addition);
                continue;
            }
            let origin = addition.origin.clone();
            match (rebuilt.add(addition), origin) {
                (Ok(()), Origin::File(_)) => show_warnings(&mut rebuilt.program, host)?,
                (Ok(()), Origin::Typed | Origin::Result) => rebuilt.program.reader.diagnostics.clear(),
                (Err(error), Origin::File(_)) => return Err(error.into()),
                (Err(error), Origin::Typed) => {
                    let error = advice::in_error(error.prefixed("a definition is dropped: "));
                    host.show(Reply::Problems(&error.diagnostics()))?;
                }
                (Err(_), Origin::Result) => {}
            }
        }
        Ok(rebuilt)
    }
}

/// Each is shown once.
pub fn show_warnings<H: Host>(program: &mut Program, host: &mut H) -> Result<(), H::Error> {
    let warnings = std::mem::take(&mut program.reader.diagnostics);
    advice::show(&warnings, program, host)
}
