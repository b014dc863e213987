//! The prompt's commands, and how an entry names one.

use crate::Error;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Command {
    Type,
    Load,
    Reload,
    Strategy,
    Trace,
    Normalize,
    Profile,
    Bytecode,
    Derive,
    Equiv,
    Env,
    Lang,
    Help,
    Quit,
}

/// What follows a command's name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operand {
    Nothing,
    /// With what `:help` calls them.
    Terms(&'static str),
    File,
    /// One of these words, or none.
    Choice(&'static [&'static str]),
}

pub struct Description {
    pub command: Command,
    pub name: &'static str,
    pub operand: Operand,
    purpose: &'static str,
}

const fn describe(command: Command, name: &'static str, operand: Operand, purpose: &'static str) -> Description {
    Description { command, name, operand, purpose }
}

const TERM: Operand = Operand::Terms("TERM");

/// Any start of a name will do; the first that fits is taken.
pub const COMMANDS: [Description; 14] = [
    describe(Command::Type, ":type", TERM, "print its type"),
    describe(Command::Load, ":load", Operand::File, "bring in a file's definitions"),
    describe(Command::Reload, ":reload", Operand::Nothing, "read the files again, and then the definitions made here"),
    describe(
        Command::Strategy,
        ":strategy",
        Operand::Choice(&["value", "name", "need", "normal"]),
        "show or set the strategy",
    ),
    describe(Command::Trace, ":trace", TERM, "print every step of its reduction"),
    describe(Command::Normalize, ":normalize", TERM, "print its normal form"),
    describe(Command::Profile, ":profile", TERM, "report where its cost goes"),
    describe(Command::Bytecode, ":bytecode", TERM, "print its code"),
    describe(
        Command::Derive,
        ":derive",
        Operand::Terms("[KIND] TERM"),
        "print its typing, evaluation, step, proof or denotation",
    ),
    describe(Command::Equiv, ":equiv", Operand::Terms("[BY] TERM; TERM"), "compare them by alpha, beta or beta-eta"),
    describe(Command::Env, ":env", Operand::Nothing, "list the definitions"),
    describe(Command::Lang, ":lang", Operand::Choice(&["pcf", "lam"]), "show or set the notation"),
    describe(Command::Help, ":help", Operand::Nothing, "print this"),
    describe(Command::Quit, ":quit", Operand::Nothing, "leave"),
];

impl Operand {
    fn placeholder(self) -> String {
        match self {
            Operand::Nothing => String::new(),
            Operand::Terms(placeholder) => placeholder.to_owned(),
            Operand::File => "FILE".to_owned(),
            Operand::Choice(words) => format!("[{}]", words.join("|")),
        }
    }
}

/// An entry's first word, and the rest.
pub fn split(entry: &str) -> (&str, &str) {
    let (word, rest) = entry.split_once(char::is_whitespace).unwrap_or((entry, ""));
    (word, rest.trim())
}

pub fn find(word: &str) -> Option<&'static Description> {
    COMMANDS.iter().find(|description| word != ":" && description.name.starts_with(word))
}

/// The command that an entry starts with, and its operand.
pub fn parse(entry: &str) -> Result<(Command, &str), Error> {
    let (word, rest) = split(entry);
    let Some(Description { command, name, operand, .. }) = find(word) else {
        return Err(Error::usage(format!("there is no command `{word}`"), "`:help` lists them"));
    };
    if rest.is_empty() && matches!(operand, Operand::Terms(_) | Operand::File) {
        let title = format!("`{name}` needs a {}", if *operand == Operand::File { "file" } else { "term" });
        return Err(Error::usage(title, format!("write `{name} {}`", operand.placeholder())));
    }
    Ok((*command, rest))
}

pub fn help() -> String {
    let mut text = "Enter a term to evaluate it, or a definition to keep it. The last result is `it`.\n".to_owned();
    for Description { name, operand, purpose, .. } in &COMMANDS {
        text += &format!("  {:<37}{purpose}\n", format!("{name} {}", operand.placeholder()));
    }
    text
}
