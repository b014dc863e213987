//! Where entries come from: a line editor on a terminal, and plain lines from a pipe.

use super::Console;
use pcf::{Language, Session};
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
    pub fn next(&mut self, session: &Session) -> Option<String> {
        if let Some(editor) = &mut self.editor {
            editor.set_helper(Some(Names(session.clone())));
        }
        let first_prompt = if session.language() == Language::Pcf { "pcf> " } else { "lam> " };
        let mut entry = String::new();
        loop {
            let line = match self.line(if entry.is_empty() { first_prompt } else { "   | " }) {
                Ok(line) => line,
                Err(ReadlineError::Interrupted) => {
                    entry.clear();
                    continue;
                }
                Err(_) if entry.is_empty() => return None,
                Err(_) => break,
            };
            // Indented, so that the layout rule lets it continue the entry.
            entry += &if entry.is_empty() { line.trim_start().to_owned() } else { format!("\n {line}") };
            if line.trim().is_empty() || !session.is_unfinished(&entry) {
                break;
            }
        }
        if let Some(editor) = &mut self.editor
            && !entry.trim().is_empty()
        {
            _ = editor.add_history_entry(&entry);
            if let Some(file) = history_file() {
                _ = editor.append_history(&file);
            }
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
