//! The one error type, for the library and the command.

use pcf_syntax::{Diagnostic, Exhausted, Sources};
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
    pub(crate) diagnostics: Vec<Diagnostic>,
    pub(crate) sources: Sources,
}

impl Error {
    /// An error of the host's own, such as a file that cannot be read, to be shown like any other.
    ///
    /// ```
    /// use pcf::{Error, ErrorKind};
    ///
    /// let error = Error::new(ErrorKind::Refused, "there is no file `a.pcf`", "check the path");
    /// assert_eq!(error.to_string(), "error: there is no file `a.pcf`\nhint: check the path");
    /// ```
    pub fn new(kind: ErrorKind, title: impl Into<String>, hint: impl Into<String>) -> Error {
        Error::of(kind, vec![Diagnostic::error(title).hint(hint)], &Sources::default())
    }

    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Each problem as data, with any warnings that were found beside them.
    ///
    /// ```
    /// let error = pcf::Loader::new().source("sum.pcf", "1 +\n  true").unwrap_err();
    /// let problem = &error.diagnostics()[0];
    /// assert_eq!(problem.title(), "`+` works on numbers");
    /// let label = &problem.labels()[0];
    /// assert_eq!((label.file.as_str(), label.start.line, label.start.column, label.end.column), ("sum.pcf", 2, 3, 7));
    /// ```
    pub fn diagnostics(&self) -> Vec<crate::Diagnostic> {
        crate::Diagnostic::all(&self.diagnostics, &self.sources)
    }

    pub(crate) fn of(kind: ErrorKind, diagnostics: Vec<Diagnostic>, sources: &Sources) -> Error {
        Error { kind, diagnostics, sources: sources.clone() }
    }

    pub(crate) fn refused(diagnostic: Diagnostic, sources: &Sources) -> Error {
        Error::of(ErrorKind::Refused, vec![diagnostic], sources)
    }

    pub(crate) fn usage(title: impl Into<String>, hint: impl Into<String>) -> Error {
        Error::new(ErrorKind::Usage, title, hint)
    }

    pub(crate) fn fault(fault: Fault, sources: &Sources) -> Error {
        let kind = match fault.cause {
            Cause::Exhausted(Exhausted::Cancelled) | Cause::Stopped => ErrorKind::Interrupted,
            cause if cause.is_error() => ErrorKind::Runtime,
            _ => ErrorKind::Limit,
        };
        Error::of(kind, vec![fault.diagnostic()], sources)
    }

    pub(crate) fn exhausted(exhausted: Exhausted) -> Error {
        Error::fault(exhausted.into(), &Sources::default())
    }

    /// Puts words before the title of each problem.
    pub(crate) fn prefixed(mut self, words: &str) -> Error {
        for diagnostic in &mut self.diagnostics {
            diagnostic.title.insert_str(0, words);
        }
        self
    }
}

/// A refusal that points into no source.
pub(crate) fn refusal(diagnostic: Diagnostic) -> Error {
    Error::refused(diagnostic, &Sources::default())
}

impl std::fmt::Display for Error {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(pcf_document::message::render(&self.diagnostics, &self.sources, false).trim_end())
    }
}

impl std::fmt::Debug for Error {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        std::fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
