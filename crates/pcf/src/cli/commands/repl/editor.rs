//! The line editor, with its history and completions.

use super::Console;
use pcf::Session;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Context, Editor};
use std::io::IsTerminal;
use std::path::PathBuf;

pub struct Terminal<'c> {
    console: &'c Console,
    editor: Editor<Names, DefaultHistory>,
}

pub enum Typed {
    Text(String),
    Interrupt,
    End,
}

/// `PCF_HISTORY`, or else a file in the home folder.
fn history_file() -> Option<PathBuf> {
    std::env::var_os("PCF_HISTORY").map(PathBuf::from).or_else(|| Some(std::env::home_dir()?.join(".pcf_history")))
}

/// History is a convenience, so failing to read or write it is not reported.
impl<'c> Terminal<'c> {
    /// `None` if standard input is not one.
    pub fn open(console: &'c Console) -> Option<Self> {
        if !std::io::stdin().is_terminal() {
            return None;
        }
        let mut editor = Editor::with_config(Config::builder().completion_type(CompletionType::List).build()).ok()?;
        console
            .say(&format!("pcf {}. :help lists the commands, and :quit or Ctrl-D leaves.", env!("CARGO_PKG_VERSION")));
        if let Some(file) = history_file() {
            _ = editor.load_history(&file);
        }
        Some(Terminal { console, editor })
    }

    pub fn read(&mut self, prompt: &str, session: &Session) -> Typed {
        self.editor.set_helper(Some(Names(session.clone())));
        let _deferred = self.console.interrupts.defer();
        match self.editor.readline(prompt) {
            Ok(text) => Typed::Text(text),
            Err(ReadlineError::Interrupted) => Typed::Interrupt,
            Err(_) => Typed::End,
        }
    }

    pub fn remember(&mut self, entry: &str) {
        if !entry.is_empty() {
            _ = self.editor.add_history_entry(entry);
            if let Some(file) = history_file() {
                _ = self.editor.append_history(&file);
            }
        }
    }
}

/// Completes a session's words, and the names of files.
struct Names(Session);

impl Completer for Names {
    type Candidate = Pair;

    fn complete(&self, line: &str, cursor: usize, context: &Context) -> rustyline::Result<(usize, Vec<Pair>)> {
        let typed = &line[..cursor];
        if typed.split_once(' ').is_some_and(|(word, _)| word.len() > 1 && ":load".starts_with(word)) {
            return FilenameCompleter::new().complete(line, cursor, context);
        }
        let (start, words) = self.0.completions(typed);
        Ok((start, words.into_iter().map(|word| Pair { display: word.clone(), replacement: word }).collect()))
    }
}

impl rustyline::hint::Hinter for Names {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Names {}
impl rustyline::validate::Validator for Names {}
impl rustyline::Helper for Names {}
