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
    Help,
    Quit,
}

/// What follows a command's name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operand {
    Nothing,
    Term,
    File,
    /// It may be left out.
    Strategy,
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

/// Any start of a name will do; the first that fits is taken.
pub const COMMANDS: [Description; 10] = [
    describe(Command::Type, ":type", Operand::Term, "print its type"),
    describe(Command::Load, ":load", Operand::File, "bring in a file's definitions"),
    describe(Command::Reload, ":reload", Operand::Nothing, "read the files again, and then the definitions made here"),
    describe(Command::Strategy, ":strategy", Operand::Strategy, "show or set the strategy"),
    describe(Command::Trace, ":trace", Operand::Term, "print every step of its reduction"),
    describe(Command::Normalize, ":normalize", Operand::Term, "print its normal form"),
    describe(Command::Profile, ":profile", Operand::Term, "report where its cost goes"),
    describe(Command::Bytecode, ":bytecode", Operand::Term, "print its code"),
    describe(Command::Help, ":help", Operand::Nothing, "print this"),
    describe(Command::Quit, ":quit", Operand::Nothing, "leave"),
];

impl Operand {
    fn placeholder(self) -> &'static str {
        match self {
            Operand::Nothing => "",
            Operand::Term => "TERM",
            Operand::File => "FILE",
            Operand::Strategy => "[value|name|need]",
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
    if rest.is_empty() && matches!(operand, Operand::Term | Operand::File) {
        let title = format!("`{name}` needs a {}", operand.placeholder().to_lowercase());
        return Err(Error::usage(title, format!("write `{name} {}`", operand.placeholder())));
    }
    Ok((*command, rest))
}

pub fn help() -> String {
    let mut text =
        "Enter a term to evaluate it, or a definition to keep it. An unfinished line goes on in the next.\n".to_owned();
    for Description { name, operand, purpose, .. } in &COMMANDS {
        text += &format!("  {:<30}{purpose}\n", format!("{name} {}", operand.placeholder()));
    }
    text
}
