//! The one error type, for the library and the command.

use pcf_syntax::{Diagnostic, Sources};
use pcf_vm::{Cause, Fault};

/// What kind of thing went wrong. The command has an exit code for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is unreadable, ill formed, ill typed, damaged or past a limit; or output could not be written.
    Refused,
    /// What was asked cannot be done that way.
    Usage,
    /// The program divided by zero, got stuck, or has a value that needs itself.
    Runtime,
    /// The run used up its fuel, time or memory.
    Limit,
    /// The run was interrupted.
    Interrupted,
}

/// One or more problems, each with its place and a hint. [`Display`](std::fmt::Display) shows them all.
#[derive(Clone)]
pub struct Error {
    kind: ErrorKind,
    diagnostics: Vec<Diagnostic>,
    sources: Sources,
}

impl Error {
    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn new(kind: ErrorKind, diagnostics: Vec<Diagnostic>, sources: &Sources) -> Error {
        Error { kind, diagnostics, sources: sources.clone() }
    }

    pub(crate) fn refused(diagnostic: Diagnostic, sources: &Sources) -> Error {
        Error::new(ErrorKind::Refused, vec![diagnostic], sources)
    }

    pub(crate) fn usage(title: impl Into<String>, hint: impl Into<String>) -> Error {
        Error::new(ErrorKind::Usage, vec![Diagnostic::error(title).hint(hint)], &Sources::default())
    }

    pub(crate) fn fault(fault: Fault, sources: &Sources) -> Error {
        let kind = match fault.cause {
            Cause::Interrupted | Cause::Stopped => ErrorKind::Interrupted,
            cause if cause.is_error() => ErrorKind::Runtime,
            _ => ErrorKind::Limit,
        };
        Error::new(kind, vec![fault.diagnostic()], sources)
    }

    /// Puts words before the title of each problem.
    pub(crate) fn prefixed(mut self, words: &str) -> Error {
        for diagnostic in &mut self.diagnostics {
            diagnostic.title.insert_str(0, words);
        }
        self
    }

    pub(crate) fn render(&self, color: bool) -> String {
        let rendered: Vec<String> =
            self.diagnostics.iter().map(|one| pcf_frontend::render(one, &self.sources, color)).collect();
        rendered.join("\n")
    }
}

/// A refusal that points into no source.
pub(crate) fn refusal(diagnostic: Diagnostic) -> Error {
    Error::refused(diagnostic, &Sources::default())
}

impl std::fmt::Display for Error {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(self.render(false).trim_end())
    }
}

impl std::fmt::Debug for Error {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        std::fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
