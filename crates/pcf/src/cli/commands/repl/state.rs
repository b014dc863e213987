//! What an entry at the prompt does. Each command hands a program to the code of the command of that name.

use super::{Console, Outcome};
use crate::cli::commands::{normalize, profile, run, show, trace};
use crate::cli::flags::{RunFlags, StrategyName};
use crate::cli::input::{Origin, ReadFlags};
use crate::cli::output::{Format, Output};
use crate::load::Input;
use crate::{Error, Options, Program};
use clap::ValueEnum;
use pcf_frontend::Role;
use std::path::PathBuf;

/// Each with its operand and what it does. Any start of a name will do; the first that fits is taken.
pub const COMMANDS: [(&str, &str, &str); 10] = [
    (":type", "TERM", "print its type"),
    (":load", "FILE", "bring in a file's definitions"),
    (":reload", "", "read the files again, and then the definitions made here"),
    (":strategy", "[value|name|need]", "show or set the strategy"),
    (":trace", "TERM", "print every step of its reduction"),
    (":normalize", "TERM", "print its normal form"),
    (":profile", "TERM", "report where its cost goes"),
    (":bytecode", "TERM", "print its code"),
    (":help", "", "print this"),
    (":quit", "", "leave"),
];

pub enum Next {
    Prompt,
    Quit,
}

/// Something that added definitions.
#[derive(Clone)]
enum Addition {
    File(PathBuf),
    Typed(String),
}

pub struct State<'c> {
    console: &'c Console,
    read: ReadFlags,
    running: RunFlags,
    strategy: Option<StrategyName>,
    pub program: Program,
    additions: Vec<Addition>,
}

impl<'c> State<'c> {
    pub fn start(
        read: ReadFlags,
        running: RunFlags,
        strategy: Option<StrategyName>,
        console: &'c Console,
    ) -> Result<Self, Error> {
        let mut program = read.loader(&[], console)?.libraries_only()?;
        console.warn_about(&mut program);
        Ok(State { console, read, running, strategy, program, additions: Vec::new() })
    }

    fn options(&self) -> Options {
        self.running.options(self.strategy, self.console)
    }

    /// The definitions so far with an entry after them. An entry that is refused changes nothing.
    fn with(&self, entry: &str) -> Result<Program, Error> {
        let mut program = self.program.clone();
        program.add(&Input::text("<prompt>", entry), Role::Input)?;
        self.console.warn_about(&mut program);
        Ok(program)
    }

    fn add(&self, program: &mut Program, addition: &Addition) -> Result<(), Error> {
        let input = match addition {
            Addition::File(path) => Origin::File(path.clone()).read_library(self.console)?,
            Addition::Typed(entry) => Input::text("<prompt>", entry),
        };
        program.add(&input, Role::Library)?;
        self.console.warn_about(program);
        Ok(())
    }

    pub fn enter(&mut self, entry: &str) -> Outcome<Next> {
        let entry = entry.trim();
        let mut out = Output::standard(self.console);
        if !entry.starts_with(':') {
            return self.evaluate(entry, out).map(|()| Next::Prompt);
        }
        let (word, operand) =
            entry.split_once(char::is_whitespace).map_or((entry, ""), |(word, operand)| (word, operand.trim()));
        let unknown = || Error::usage(format!("there is no command `{word}`"), "`:help` lists them");
        let (command, wanted, _) =
            COMMANDS.into_iter().find(|command| word.len() > 1 && command.0.starts_with(word)).ok_or_else(unknown)?;
        if operand.is_empty() && matches!(wanted, "TERM" | "FILE") {
            return Err(Error::usage(
                format!("`{command}` needs a {}", wanted.to_lowercase()),
                format!("write `{command} {wanted}`"),
            )
            .into());
        }
        let options = self.options();
        match command {
            ":trace" => {
                return trace::trace(&self.with(operand)?, trace::Level::Terms, None, &options, Format::Text, out)
                    .map(|()| Next::Prompt);
            }
            ":profile" => {
                let program = self.with(operand)?;
                return profile::profile(&program, &[program.strategy(&options)], None, &options, Format::Text, out)
                    .map(|()| Next::Prompt);
            }
            ":type" => self.with(operand)?.check()?.iter().try_for_each(|line| out.line(line))?,
            ":normalize" => normalize::print_normal_forms(&self.with(operand)?, &options, false, None, &mut out)?,
            ":bytecode" => show::show(&self.with(operand)?, show::Form::Bytecode, &options, &mut out)?,
            ":load" => self.load(operand.trim_matches(['"', '\'']).into(), &mut out)?,
            ":reload" => self.reload(&mut out)?,
            ":strategy" => self.set_strategy(operand, &mut out)?,
            ":help" => {
                out.line(
                    "Enter a term to evaluate it, or a definition to keep it. An unfinished line goes on in the next.",
                )?;
                COMMANDS.iter().try_for_each(|(name, operand, what)| {
                    out.line(&format!("  {:<30}{what}", format!("{name} {operand}")))
                })?;
            }
            _ => return Ok(Next::Quit),
        }
        out.flush().map(|()| Next::Prompt)
    }

    /// Keeps the entry's definitions, and prints its terms' values, each with its type if it has one.
    fn evaluate(&mut self, entry: &str, mut out: Output) -> Outcome {
        let mut program = self.with(entry)?;
        let own = program.own_items();
        let is_typed = program.core().typed;
        let mut suffix =
            |item: usize| is_typed.then(|| program.reader.types().0.of(item).map(|ty| format!(" : {ty}"))).flatten();
        let suffixes: Vec<Option<String>> = own.clone().map(&mut suffix).collect();
        let mut terms = Vec::new();
        for (item, suffix) in program.core().items[own].iter().zip(suffixes) {
            match &item.name {
                Some(name) => out.line(&format!("{name}{}", suffix.as_deref().unwrap_or(" is defined")))?,
                None => terms.push(suffix.unwrap_or_default()),
            }
        }
        out.flush()?;
        let has_term = !terms.is_empty();
        if terms.len() < program.own_items().len() || !has_term {
            self.program = program.clone();
            self.additions.push(Addition::Typed(entry.to_owned()));
        }
        let mut terms = terms.into_iter();
        if has_term {
            run::print_results(&program, &self.options(), &mut out, |text| text + &terms.next().unwrap_or_default())
        } else {
            Ok(())
        }
    }

    fn load(&mut self, path: PathBuf, out: &mut Output) -> Outcome {
        // An empty prompt takes its language from the first file, as the command line would.
        if self.program.core().items.is_empty() && self.additions.is_empty() {
            let mut read = self.read.clone();
            read.load.push(path.clone());
            self.program = State::start(read.clone(), self.running.clone(), self.strategy, self.console)?.program;
            self.read = read;
        } else {
            let mut program = self.program.clone();
            let addition = Addition::File(path.clone());
            self.add(&mut program, &addition)?;
            self.program = program;
            self.additions.push(addition);
        }
        out.line(&format!("loaded {}", path.display()))
    }

    /// If a file no longer reads, everything stays as it was. A definition made here that no longer does is dropped.
    fn reload(&mut self, out: &mut Output) -> Outcome {
        let mut program = State::start(self.read.clone(), self.running.clone(), self.strategy, self.console)?.program;
        let mut kept = Vec::new();
        for addition in &self.additions {
            let mut extended = program.clone();
            match (self.add(&mut extended, addition), addition) {
                (Ok(()), _) => {
                    program = extended;
                    kept.push(addition.clone());
                }
                (Err(error), Addition::Typed(_)) => self.console.report(&error.prefixed("a definition is dropped: ")),
                (Err(error), Addition::File(_)) => return Err(error.into()),
            }
        }
        self.program = program;
        self.additions = kept;
        out.line("reloaded")
    }

    fn set_strategy(&mut self, operand: &str, out: &mut Output) -> Outcome {
        if !operand.is_empty() {
            let unknown = |_| {
                Error::usage(format!("there is no strategy `{operand}`"), "choose among `value`, `name` and `need`")
            };
            self.strategy = Some(StrategyName::from_str(operand, true).map_err(unknown)?);
        }
        out.line(&format!("by {}", self.program.strategy(&self.options()).name()))
    }
}
