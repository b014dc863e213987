//! A prompt's state. Each command hands a program to the library call of that name.

mod command;
mod host;

pub use host::{Host, Next, Reply};

use crate::{Error, Form, Input, Language, Loader, Options, Profiling, Program, Strategy, Tracing};
use command::{COMMANDS, Command, Operand};
use pcf_frontend::Role;
use pcf_syntax::markup::inert;
use std::path::{Path, PathBuf};

/// What messages call an entry.
const PROMPT: &str = "<prompt>";

/// The definitions and settings of an interactive prompt. An entry that is refused changes nothing.
///
/// ```
/// use pcf::{Error, Host, Input, Loader, Options, Reply, Session};
///
/// struct Screen(String);
///
/// impl Host for Screen {
///     type Error = Error;
///
///     fn read(&mut self, path: &std::path::Path) -> Result<Input, Error> {
///         Ok(Input::text(&path.to_string_lossy(), "double n = n + n"))
///     }
///
///     fn show(&mut self, reply: Reply) -> Result<(), Error> {
///         match reply {
///             Reply::Text(text) => self.0 += text,
///             Reply::Value(value, _) => self.0 += &value.text()?,
///             _ => {}
///         }
///         Ok(())
///     }
/// }
///
/// let mut screen = Screen(String::new());
/// let mut session = Session::start(Loader::new(), &["double.pcf".into()], Options::new(), &mut screen)?;
/// assert!(session.is_unfinished("four = double (1 +"));
/// assert_eq!(session.completions("1 + dou"), (4, vec!["double".to_owned()]));
/// session.enter("four = double (1 + 1)", &mut screen)?;
/// session.enter("double four", &mut screen)?;
/// assert_eq!(screen.0, "four : Nat\n8");
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
pub struct Session {
    loader: Loader,
    /// Read before anything else, so that they decide the notation.
    first_files: Vec<PathBuf>,
    additions: Vec<Addition>,
    options: Options,
    program: Program,
}

/// Something that added definitions.
#[derive(Clone)]
enum Addition {
    File(PathBuf),
    Typed(String),
}

impl Session {
    /// Starts with the loader's libraries, and then the definitions of these files.
    pub fn start<H: Host>(
        loader: Loader,
        files: &[PathBuf],
        options: Options,
        host: &mut H,
    ) -> Result<Session, H::Error> {
        let program = read_files(&loader, files, host)?;
        Ok(Session { loader, first_files: files.to_vec(), additions: Vec::new(), options, program })
    }

    /// The notation of entries.
    pub fn language(&self) -> Language {
        Language::of(self.program.core().language)
    }

    /// Whether an entry stops in the middle of something, so that another line should follow.
    pub fn is_unfinished(&self, entry: &str) -> bool {
        let (word, rest) = command::split(entry);
        let term = match command::find(word) {
            _ if !entry.starts_with(':') => entry,
            Some(description) if description.operand == Operand::Term => rest,
            _ => return false,
        };
        pcf_frontend::is_unfinished(term, self.program.core().language)
    }

    /// The byte where the last word of `typed` starts, and the commands, strategies or names that it could become.
    pub fn completions(&self, typed: &str) -> (usize, Vec<String>) {
        let start = typed.trim_end_matches(|c: char| (c.is_alphanumeric() && c != 'λ') || "_':".contains(c)).len();
        let operand = typed.split_once(' ').and_then(|(word, _)| command::find(word)).map(|command| command.operand);
        let mut words: Vec<&str> = match operand {
            Some(Operand::Strategy) => Strategy::ALL.map(Strategy::name).into(),
            Some(Operand::File | Operand::Nothing) => Vec::new(),
            None if start == 0 && typed.starts_with(':') => COMMANDS.iter().map(|command| command.name).collect(),
            Some(Operand::Term) | None => self.program.reader.names().map(|(name, _)| name).collect(),
        };
        words.retain(|word| word.starts_with(&typed[start..]));
        words.sort_unstable();
        (start, words.into_iter().map(String::from).collect())
    }

    /// Carries out one entry: terms, definitions or a command. Each has the whole budget.
    pub fn enter<H: Host>(&mut self, entry: &str, host: &mut H) -> Result<Next, H::Error> {
        let entry = entry.trim();
        if !entry.starts_with(':') {
            self.evaluate(entry, host)?;
            return Ok(Next::Prompt);
        }
        let (command, operand) = command::parse(entry)?;
        let options = &self.options;
        match command {
            Command::Type => {
                let lines = self.with(operand, host)?.check()?;
                lines.iter().try_for_each(|line| say(host, line))?;
            }
            Command::Trace => {
                self.with(operand, host)?.trace_each(&Tracing::new(), options, |step| host.show(Reply::Step(&step)))?;
            }
            Command::Normalize => {
                self.with(operand, host)?.normalize_each(options, |value| host.show(Reply::Value(value, None)))?;
            }
            Command::Profile => {
                let report = self.with(operand, host)?.profile(&Profiling::new(), options)?;
                host.show(Reply::Report(&report))?;
                report.error().map_or(Ok(()), Err)?;
            }
            Command::Bytecode => {
                let listing = self.with(operand, host)?.show(Form::Bytecode, options)?;
                host.show(Reply::Text(&listing))?;
            }
            Command::Load => self.load(Path::new(operand.trim_matches(['"', '\''])), host)?,
            Command::Reload => self.reload(host)?,
            Command::Strategy => self.set_strategy(operand, host)?,
            Command::Help => host.show(Reply::Text(&command::help()))?,
            Command::Quit => return Ok(Next::Quit),
        }
        Ok(Next::Prompt)
    }

    /// The definitions so far with an entry after them.
    fn with<H: Host>(&self, entry: &str, host: &mut H) -> Result<Program, H::Error> {
        let mut program = self.program.clone();
        program.add(&Input::text(PROMPT, entry), Role::Input)?;
        show_warnings(&mut program, host)?;
        Ok(program)
    }

    /// Keeps the entry's definitions, and shows its terms' values, each with its type if it has one.
    fn evaluate<H: Host>(&mut self, entry: &str, host: &mut H) -> Result<(), H::Error> {
        let program = self.with(entry, host)?;
        let types = program.core().typed.then(|| program.reader.types());
        let mut types_of_terms = Vec::new();
        for item in program.own_items() {
            let ty = types.as_ref().and_then(|types| types.of(item)).map(ToString::to_string);
            match (&program.core().items[item].name, ty) {
                (Some(name), Some(ty)) => say(host, &format!("{name} : {ty}"))?,
                (Some(name), None) => say(host, &format!("{name} is defined"))?,
                (None, ty) => types_of_terms.push(ty),
            }
        }
        let is_only_terms = !types_of_terms.is_empty() && types_of_terms.len() == program.own_items().len();
        if !is_only_terms {
            self.program = program.clone();
            self.additions.push(Addition::Typed(entry.to_owned()));
        }
        if types_of_terms.is_empty() {
            return Ok(());
        }
        let mut types = types_of_terms.into_iter();
        program.run_each(&self.options, |value| host.show(Reply::Value(value, types.next().flatten().as_deref())))
    }

    fn load<H: Host>(&mut self, path: &Path, host: &mut H) -> Result<(), H::Error> {
        // An empty prompt takes its notation from the first file, as the command line would.
        if self.program.core().items.is_empty() && self.additions.is_empty() {
            let files = [&self.first_files[..], &[path.to_owned()]].concat();
            self.program = read_files(&self.loader, &files, host)?;
            self.first_files = files;
        } else {
            let addition = Addition::File(path.to_owned());
            self.program = addition.after(&self.program, host)?;
            self.additions.push(addition);
            show_warnings(&mut self.program, host)?;
        }
        say(host, &format!("loaded {}", inert(&path.to_string_lossy())))
    }

    /// If a file no longer reads, everything stays as it was. A definition made here that no longer does is dropped.
    fn reload<H: Host>(&mut self, host: &mut H) -> Result<(), H::Error> {
        let mut program = read_files(&self.loader, &self.first_files, host)?;
        let mut kept = Vec::new();
        for addition in &self.additions {
            match (addition.after(&program, host), addition) {
                (Ok(extended), _) => {
                    program = extended;
                    kept.push(addition.clone());
                    show_warnings(&mut program, host)?;
                }
                (Err(error), Addition::Typed(_)) => {
                    host.show(Reply::Problems(&error.prefixed("a definition is dropped: ").diagnostics()))?;
                }
                (Err(error), Addition::File(_)) => return Err(error.into()),
            }
        }
        self.program = program;
        self.additions = kept;
        say(host, "reloaded")
    }

    fn set_strategy<H: Host>(&mut self, name: &str, host: &mut H) -> Result<(), H::Error> {
        if !name.is_empty() {
            let unknown =
                || Error::usage(format!("there is no strategy `{name}`"), "choose among `value`, `name` and `need`");
            self.options.strategy = Some(Strategy::from_name(&name.to_lowercase()).ok_or_else(unknown)?);
        }
        say(host, &format!("by {}", self.program.strategy(&self.options).name()))
    }
}

impl Addition {
    /// The program with these definitions too.
    fn after(&self, program: &Program, host: &mut impl Host) -> Result<Program, Error> {
        let input = match self {
            Addition::File(path) => host.read(path)?,
            Addition::Typed(entry) => Input::text(PROMPT, entry),
        };
        let mut extended = program.clone();
        extended.add(&input, Role::Library)?;
        Ok(extended)
    }
}

fn read_files<H: Host>(loader: &Loader, files: &[PathBuf], host: &mut H) -> Result<Program, H::Error> {
    let mut loader = loader.clone();
    for path in files {
        loader = loader.library(host.read(path)?);
    }
    let mut program = loader.libraries_in(loader.language_for(&[]))?;
    show_warnings(&mut program, host)?;
    Ok(program)
}

/// Each is shown once.
fn show_warnings<H: Host>(program: &mut Program, host: &mut H) -> Result<(), H::Error> {
    let warnings = program.warnings();
    program.reader.diagnostics.clear();
    if warnings.is_empty() { Ok(()) } else { host.show(Reply::Problems(&warnings)) }
}

fn say<H: Host>(host: &mut H, line: &str) -> Result<(), H::Error> {
    host.show(Reply::Text(&format!("{line}\n")))
}
