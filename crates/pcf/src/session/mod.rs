//! A prompt's state, and what an entry does to it.

mod advice;
mod command;
mod definitions;
mod evaluate;
mod host;
mod views;

pub use host::{Host, Next, Reply};

use crate::{Error, Form, Language, Loader, Options, Strategy};
use advice::Advised;
use command::{COMMANDS, Command, Operand};
use definitions::Definitions;
use pcf_frontend::Sequel;
use pcf_syntax::markup::inert;
use std::path::{Path, PathBuf};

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
/// assert!(session.continues("let x = 1", "in x + x"));
/// assert_eq!(session.completions("1 + dou"), (4, vec!["double".to_owned()]));
/// session.enter("four = double (1 + 1)", &mut screen)?;
/// session.enter("double four", &mut screen)?;
/// assert_eq!(screen.0, "four : Nat\n8");
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
pub struct Session {
    definitions: Definitions,
    options: Options,
    /// Whether the strategy is normal order, which goes on under λ.
    normalizes: bool,
    /// The last entry of terms or definitions, and the definitions before it, in case the next line is its rest.
    last: Option<(String, Definitions)>,
}

impl Session {
    /// Starts with the loader's libraries, and then the definitions of these files.
    pub fn start<H: Host>(
        loader: Loader,
        files: &[PathBuf],
        options: Options,
        host: &mut H,
    ) -> Result<Session, H::Error> {
        let definitions = Definitions::start(loader, files, host)?;
        Ok(Session { definitions, options: Options { is_at_prompt: true, ..options }, normalizes: false, last: None })
    }

    /// The notation of entries.
    pub fn language(&self) -> Language {
        self.definitions.language()
    }

    /// Whether an entry stops in the middle of something, so that another line should follow.
    pub fn is_unfinished(&self, entry: &str) -> bool {
        terms_of(entry).is_some_and(|terms| self.definitions.program.reader.is_unfinished(terms))
    }

    /// Whether a line that is pasted or piped after a whole entry is part of it: it is indented, cannot stand alone,
    /// or is an equation that the entry's function lacks.
    pub fn continues(&self, entry: &str, line: &str) -> bool {
        self.sequel(entry, line) != Sequel::Unrelated
    }

    fn sequel(&self, entry: &str, line: &str) -> Sequel {
        let is_apart =
            line.trim().is_empty() || line.trim_start().starts_with(':') || self.bare_command(entry).is_some();
        match terms_of(entry) {
            Some(terms) if !is_apart => self.definitions.program.reader.sequel(terms, line),
            _ => Sequel::Unrelated,
        }
    }

    /// The byte where the last word of `typed` starts, and the commands, strategies or names that it could become.
    pub fn completions(&self, typed: &str) -> (usize, Vec<String>) {
        let start = typed.trim_end_matches(|c: char| (c.is_alphanumeric() && c != 'λ') || "_':".contains(c)).len();
        let operand = typed.split_once(' ').and_then(|(word, _)| command::find(word)).map(|command| command.operand);
        let mut words: Vec<&str> = match operand {
            Some(Operand::Choice(words)) => words.into(),
            Some(Operand::File | Operand::Nothing) => Vec::new(),
            None if start == 0 && typed.starts_with(':') => COMMANDS.iter().map(|command| command.name).collect(),
            Some(Operand::Terms(_)) | None => {
                self.definitions.program.reader.definitions().map(|(name, _)| name).collect()
            }
        };
        words.retain(|word| word.starts_with(&typed[start..]));
        words.sort_unstable();
        (start, words.into_iter().map(String::from).collect())
    }

    /// Carries out one entry: terms, definitions or a command. Each has the whole budget.
    ///
    /// An entry that cannot stand alone, such as `in x` or a further equation, is joined to the one before it, which is
    /// carried out again.
    pub fn enter<H: Host>(&mut self, entry: &str, host: &mut H) -> Result<Next, H::Error> {
        self.carry_out(entry.trim(), &mut Advised(host)).map_err(|reworded| reworded.0)
    }

    fn carry_out<H: Host>(&mut self, entry: &str, host: &mut H) -> Result<Next, H::Error> {
        let last = self.last.take();
        let entry = self.bare_command(entry).unwrap_or(entry);
        if entry.starts_with(':') {
            let (command, operand) = command::parse(entry)?;
            return self.obey(command, operand, host);
        }
        let (entry, before) = match last {
            Some((start, before)) if self.sequel(&start, entry) == Sequel::Rest => {
                (format!("{start}\n {entry}"), before)
            }
            Some((start, before)) if self.sequel(&start, entry) == Sequel::Equation => {
                (format!("{start}\n{entry}"), before)
            }
            _ => (entry.to_owned(), self.definitions.clone()),
        };
        // The entry so far is taken back only if the longer one is accepted.
        let mut next = Session { definitions: before.clone(), last: None, options: self.options.clone(), ..*self };
        let outcome = next.evaluate(&entry, host);
        if outcome.is_ok() || next.definitions.program.core().items.len() > before.program.core().items.len() {
            self.definitions = next.definitions;
        }
        self.last = Some((entry, before));
        outcome.map(|()| Next::Prompt)
    }

    /// `quit`, `exit` and `help` need no colon, unless they are defined.
    fn bare_command(&self, entry: &str) -> Option<&'static str> {
        let command = match entry.trim() {
            "quit" | "exit" => ":quit",
            "help" => ":help",
            _ => return None,
        };
        (!self.definitions.has(entry.trim())).then_some(command)
    }

    fn obey<H: Host>(&mut self, command: Command, operand: &str, host: &mut H) -> Result<Next, H::Error> {
        match command {
            Command::Type => self.definitions.with(operand, host)?.check_each(|line| say(host, &line))?,
            Command::Trace => self.trace(operand, host)?,
            Command::Normalize => {
                let program = self.definitions.with(operand, host)?;
                program.normalize_each(&self.options, |value| host.show(Reply::Value(value, None)))?;
            }
            Command::Profile => self.profile(operand, host)?,
            Command::Bytecode => {
                let program = self.definitions.with(operand, host)?;
                program.show_each(Form::Bytecode, &self.options, |lines| host.show(Reply::Text(lines)))?;
            }
            Command::Derive => self.derive(operand, host)?,
            Command::Equiv => self.equiv(operand, host)?,
            Command::Env => self.list_definitions(host)?,
            Command::Load => {
                let path = operand.trim_matches(['"', '\'']);
                self.definitions.load(Path::new(path), host)?;
                say(host, &format!("loaded {}", inert(path)))?;
            }
            Command::Reload => {
                self.definitions.reload(host)?;
                say(host, "reloaded")?;
            }
            Command::Strategy => self.set_strategy(&operand.to_lowercase(), host)?,
            Command::Lang => self.set_language(&operand.to_lowercase(), host)?,
            Command::Help => host.show(Reply::Text(&command::help()))?,
            Command::Quit => return Ok(Next::Quit),
        }
        Ok(Next::Prompt)
    }

    /// Oldest first: each with its type if the notation is typed, and otherwise with its term.
    fn list_definitions<H: Host>(&self, host: &mut H) -> Result<(), H::Error> {
        const WIDEST_TERM: usize = 70;
        let program = &self.definitions.program;
        let types = program.core().typed.then(|| program.reader.types());
        let mut definitions: Vec<(&str, usize)> = program.reader.definitions().collect();
        definitions.sort_by_key(|(_, item)| *item);
        if definitions.is_empty() {
            return say(host, "nothing is defined");
        }
        for (name, item) in definitions {
            let line = match types.as_ref().and_then(|types| types.of(item)) {
                Some(ty) => format!("{name} : {ty}"),
                None => format!("{name} = {}", program.printer().sketch(&program.core().items[item].term, WIDEST_TERM)),
            };
            say(host, &line)?;
        }
        Ok(())
    }

    fn set_strategy<H: Host>(&mut self, name: &str, host: &mut H) -> Result<(), H::Error> {
        if name == "normal" {
            self.normalizes = true;
        } else if !name.is_empty() {
            let hint = "choose among `value`, `name`, `need` and `normal`";
            let unknown = || Error::usage(format!("there is no strategy `{name}`"), hint);
            self.options.strategy = Some(Strategy::from_name(name).ok_or_else(unknown)?);
            self.normalizes = false;
        }
        if self.normalizes {
            return say(host, "in normal order");
        }
        say(host, &format!("by {}", self.definitions.program.strategy(&self.options).name()))
    }

    fn set_language<H: Host>(&mut self, name: &str, host: &mut H) -> Result<(), H::Error> {
        match name {
            "" => {}
            "pcf" => self.definitions.set_language(Language::Pcf, host)?,
            "lam" | "lambda" => self.definitions.set_language(Language::Lambda, host)?,
            _ => return Err(Error::usage(format!("there is no notation `{name}`"), "choose `pcf` or `lam`").into()),
        }
        let notation = match self.language() {
            Language::Pcf => "pcf",
            Language::Lambda if self.definitions.has_some_set_aside() => {
                "lam; the definitions in PCF wait for `:lang pcf`"
            }
            Language::Lambda => "lam",
        };
        say(host, notation)
    }
}

/// The part of an entry that is terms or definitions, if any is.
fn terms_of(entry: &str) -> Option<&str> {
    if !entry.starts_with(':') {
        return Some(entry);
    }
    let (word, rest) = command::split(entry);
    matches!(command::find(word)?.operand, Operand::Terms(_)).then_some(rest)
}

fn say<H: Host>(host: &mut H, line: &str) -> Result<(), H::Error> {
    host.show(Reply::Text(&format!("{line}\n")))
}
