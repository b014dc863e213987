//! Advice is written for the command line. At a prompt it names the prompt's commands instead.

use super::{Host, Reply};
use crate::{Error, Input, Program};
use pcf_syntax::Diagnostic;
use std::path::Path;

/// A flag that no command stands for is given when the prompt is started.
const REWORDINGS: [(&str, &str); 12] = [
    ("`pcf check`", "`:type`"),
    ("`pcf equiv`", "`:equiv`"),
    ("`pcf normalize`", "`:normalize`"),
    ("`trace`", "`:trace`"),
    ("`--load`", "`:load`"),
    ("`--lang ", "`:lang "),
    ("`--strategy ", "`:strategy "),
    ("`--normalize`", "`:strategy normal`"),
    ("`--as ", "`:derive "),
    ("`--sweep", "`pcf profile --sweep"),
    ("`--color", "`--color"),
    ("`--`", "`--`"),
];

pub fn reworded(text: &str) -> String {
    let mut out = String::new();
    let mut rest = text;
    while let Some(quote) = rest.find('`') {
        out += &rest[..quote];
        rest = &rest[quote..];
        let (old, new) = match REWORDINGS.iter().find(|(old, _)| rest.starts_with(old)) {
            Some(rewording) => *rewording,
            None if rest.starts_with("`--") => ("`--", "`pcf repl --"),
            None => ("`", "`"),
        };
        out += new;
        rest = &rest[old.len()..];
    }
    out + rest
}

fn reword(diagnostics: &mut [Diagnostic]) {
    for diagnostic in diagnostics {
        diagnostic.hint = diagnostic.hint.as_deref().map(reworded);
    }
}

pub fn in_error(mut error: Error) -> Error {
    reword(&mut error.diagnostics);
    error
}

pub fn show<H: Host>(warnings: &[Diagnostic], program: &Program, host: &mut H) -> Result<(), H::Error> {
    if warnings.is_empty() {
        return Ok(());
    }
    let mut warnings = warnings.to_vec();
    reword(&mut warnings);
    host.show(Reply::Problems(&crate::Diagnostic::all(&warnings, &program.core().sources)))
}

/// A host that rewords each of the session's errors as it takes it over.
pub struct Advised<'h, H>(pub &'h mut H);

pub struct Reworded<E>(pub E);

impl<E: From<Error>> From<Error> for Reworded<E> {
    fn from(error: Error) -> Self {
        Reworded(in_error(error).into())
    }
}

impl<H: Host> Host for Advised<'_, H> {
    type Error = Reworded<H::Error>;

    fn read(&mut self, path: &Path) -> Result<Input, Error> {
        self.0.read(path)
    }

    fn show(&mut self, reply: Reply) -> Result<(), Self::Error> {
        self.0.show(reply).map_err(Reworded)
    }
}
