//! What a session needs of whoever runs it.

use crate::{Derivation, Diagnostic, Error, Input, Report, Step, Value};
use std::path::Path;

/// The files and the screen of a [`Session`](crate::Session).
pub trait Host {
    /// The session's own errors, and whatever can go wrong in showing a reply.
    type Error: From<Error>;

    /// A file that is to be loaded.
    fn read(&mut self, path: &Path) -> Result<Input, Error>;

    /// Shows one part of the answer to an entry.
    fn show(&mut self, reply: Reply) -> Result<(), Self::Error>;
}

/// One part of the answer to an entry.
#[non_exhaustive]
pub enum Reply<'r> {
    /// Whole lines.
    Text(&'r str),
    /// A result, with its type if the program is typed.
    Value(&'r Value<'r>, Option<&'r str>),
    /// One step of a trace. The last says why the trace ended.
    Step(&'r Step),
    /// A tree of judgments, or a table of approximations.
    Derivation(&'r Derivation),
    /// A profile.
    Report(&'r Report),
    /// Problems that did not stop the entry.
    Problems(&'r [Diagnostic]),
}

/// What follows an entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Next {
    /// Another one.
    Prompt,
    /// The user has asked to leave.
    Quit,
}
