//! Where entries come from: a line editor on a terminal, and plain lines from a pipe.

use super::Console;
use super::state::COMMANDS;
use crate::Program;
use pcf_syntax::Language;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Context, Editor};
use std::io::{BufRead, IsTerminal};
use std::path::PathBuf;

pub struct Lines<'c> {
    console: &'c Console,
    editor: Option<Editor<Names, DefaultHistory>>,
}

/// `PCF_HISTORY`, or else a file in the home folder.
fn history_file() -> Option<PathBuf> {
    std::env::var_os("PCF_HISTORY").map(PathBuf::from).or_else(|| Some(std::env::home_dir()?.join(".pcf_history")))
}

impl<'c> Lines<'c> {
    /// History is a convenience, so failing to read or write it is not reported.
    pub fn open(console: &'c Console) -> Self {
        let config = Config::builder().completion_type(CompletionType::List).build();
        let mut editor = std::io::stdin().is_terminal().then(|| Editor::with_config(config).ok()).flatten();
        if let Some(editor) = &mut editor {
            console.say(&format!(
                "pcf {}. :help lists the commands, and :quit or Ctrl-D leaves.",
                env!("CARGO_PKG_VERSION")
            ));
            _ = history_file().map(|file| editor.load_history(&file));
        }
        Lines { console, editor }
    }

    /// The next entry, which goes on over further lines while it is unfinished. A blank line ends it anyway.
    pub fn next(&mut self, program: &Program) -> Option<String> {
        let language = program.core().language;
        let mut entry = String::new();
        if let Some(editor) = &mut self.editor {
            editor.set_helper(Some(Names(program.reader.names().map(|(name, _)| name.to_owned()).collect())));
        }
        loop {
            let prompt = if !entry.is_empty() {
                "   | "
            } else if language == Language::Pcf {
                "pcf> "
            } else {
                "lam> "
            };
            match self.line(prompt) {
                Err(ReadlineError::Interrupted) => entry.clear(),
                Err(_) => return Some(entry).filter(|entry| !entry.is_empty()),
                Ok(line) => {
                    // Indented, so that the layout rule lets it continue the entry.
                    entry += &if entry.is_empty() { line.trim_start().to_owned() } else { format!("\n {line}") };
                    let term = if entry.starts_with(':') {
                        entry
                            .split_once(char::is_whitespace)
                            .filter(|(command, _)| !":load".starts_with(command))
                            .map_or("", |parts| parts.1)
                    } else {
                        &entry
                    };
                    if line.trim().is_empty() || !pcf_frontend::is_unfinished(term, language) {
                        break;
                    }
                }
            }
        }
        if let Some(editor) = self.editor.as_mut().filter(|_| !entry.trim().is_empty()) {
            _ = editor.add_history_entry(&entry);
            _ = history_file().map(|file| editor.append_history(&file));
        }
        Some(entry)
    }

    fn line(&mut self, prompt: &str) -> Result<String, ReadlineError> {
        if let Some(editor) = &mut self.editor {
            let _deferred = self.console.interrupts.defer();
            return editor.readline(prompt);
        }
        let mut bytes = Vec::new();
        match std::io::stdin().lock().read_until(b'\n', &mut bytes)? {
            0 => Err(ReadlineError::Eof),
            _ => Ok(String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').trim_end().to_owned()),
        }
    }
}

/// The top-level names, for completion.
struct Names(Vec<String>);

impl Completer for Names {
    type Candidate = Pair;

    fn complete(&self, line: &str, cursor: usize, context: &Context) -> rustyline::Result<(usize, Vec<Pair>)> {
        let typed = &line[..cursor];
        let start = typed.trim_end_matches(|c: char| (c.is_alphanumeric() && c != 'λ') || "_':".contains(c)).len();
        let words: Vec<&str> = match typed.split_once(' ') {
            Some((":load" | ":l", _)) => return FilenameCompleter::new().complete(line, cursor, context),
            Some((":strategy" | ":s", _)) => vec!["value", "name", "need"],
            None if typed.starts_with(':') => COMMANDS.iter().map(|command| command.0).collect(),
            _ => self.0.iter().map(String::as_str).collect(),
        };
        let mut words: Vec<&str> = words.into_iter().filter(|word| word.starts_with(&typed[start..])).collect();
        words.sort_unstable();
        Ok((
            start,
            words.into_iter().map(|word| Pair { display: word.to_owned(), replacement: word.to_owned() }).collect(),
        ))
    }
}

impl rustyline::hint::Hinter for Names {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Names {}
impl rustyline::validate::Validator for Names {}
impl rustyline::Helper for Names {}
