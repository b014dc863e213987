//! Gathers lines into entries, from a terminal or from a pipe.

use super::Console;
use super::editor::{Terminal, Typed};
use pcf::{Language, Session};
use std::collections::VecDeque;
use std::io::BufRead;
use std::sync::mpsc::{Receiver, sync_channel};
use std::time::Duration;

/// How long to wait for a piped line that may continue an entry. Its writer may be waiting for the answer instead.
const PATIENCE: Duration = Duration::from_millis(50);

pub struct Entries<'c> {
    source: Source<'c>,
    /// Lines that have come and are not yet part of an entry.
    waiting: VecDeque<String>,
}

enum Source<'c> {
    Terminal(Box<Terminal<'c>>),
    Pipe(Receiver<String>),
}

impl<'c> Entries<'c> {
    pub fn open(console: &'c Console) -> Self {
        let source = match Terminal::open(console) {
            Some(terminal) => Source::Terminal(Box::new(terminal)),
            None => Source::Pipe(piped_lines()),
        };
        Entries { source, waiting: VecDeque::new() }
    }

    /// An entry goes on while it is unfinished, or while the lines that came with it continue it. A blank line ends it.
    pub fn next(&mut self, session: &Session) -> Option<String> {
        let prompt = if session.language() == Language::Pcf { "pcf> " } else { "lam> " };
        let first = loop {
            match self.line(prompt, session) {
                Typed::Text(line) => break line,
                Typed::Interrupt => {}
                Typed::End => return None,
            }
        };
        let mut entry = first.trim_start().to_owned();
        let margin = &first[..first.len() - entry.len()];
        let without_margin = |line: &str| line.strip_prefix(margin).unwrap_or(line.trim_start()).to_owned();
        while !entry.is_empty() {
            let goes_on = session.is_unfinished(&entry)
                || self.line_at_hand().is_some_and(|line| session.continues(&entry, &without_margin(line)));
            if !goes_on {
                break;
            }
            match self.line("   | ", session) {
                Typed::Text(line) if !line.trim().is_empty() => {
                    let line = without_margin(&line);
                    // Indented, so that the layout rule lets it continue the entry, unless it is a further equation.
                    let is_equation =
                        line.split(' ').next() == entry.split(' ').next() && !session.is_unfinished(&entry);
                    entry += if is_equation || line.starts_with(char::is_whitespace) { "\n" } else { "\n " };
                    entry += &line;
                }
                Typed::Interrupt => entry.clear(),
                Typed::Text(_) | Typed::End => break,
            }
        }
        if let Source::Terminal(terminal) = &mut self.source {
            terminal.remember(&entry);
        }
        Some(entry)
    }

    fn line(&mut self, prompt: &str, session: &Session) -> Typed {
        if let Some(line) = self.waiting.pop_front() {
            return Typed::Text(line);
        }
        match &mut self.source {
            Source::Pipe(lines) => lines.recv().map_or(Typed::End, Typed::Text),
            Source::Terminal(terminal) => match terminal.read(prompt, session) {
                // Pasted text has several lines.
                Typed::Text(text) => {
                    self.waiting.extend(text.lines().map(String::from));
                    Typed::Text(self.waiting.pop_front().unwrap_or_default())
                }
                other => other,
            },
        }
    }

    fn line_at_hand(&mut self) -> Option<&String> {
        if let Source::Pipe(lines) = &self.source
            && self.waiting.is_empty()
        {
            self.waiting.extend(lines.recv_timeout(PATIENCE));
        }
        self.waiting.front()
    }
}

fn piped_lines() -> Receiver<String> {
    let (sender, lines) = sync_channel(1);
    std::thread::spawn(move || {
        for bytes in std::io::stdin().lock().split(b'\n').map_while(Result::ok) {
            let line = String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').trim_end().to_owned();
            if sender.send(line).is_err() {
                break;
            }
        }
    });
    lines
}
