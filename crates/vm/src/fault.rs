//! The ways a run can end without a value.

use pcf_syntax::{Diagnostic, Span, grouped, limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fault {
    pub cause: Cause,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    DivisionByZero,
    Stuck {
        wanted: Sort,
        found: Sort,
    },
    NeedsItself,
    OutOfFuel,
    OutOfTime,
    OutOfMemory(Grown),
    /// The result is past the limit on what is printed.
    TooLarge,
    Interrupted,
    /// An observer has seen enough.
    Stopped,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Number,
    Boolean,
    Function,
    Other,
}

/// What took most of the memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grown {
    Stack,
    Heap,
    Numbers,
    Result,
}

impl Cause {
    pub fn at(self, span: Span) -> Fault {
        Fault { cause: self, span }
    }

    /// Whether the program is wrong, as opposed to cut short.
    pub fn is_error(self) -> bool {
        matches!(self, Cause::DivisionByZero | Cause::Stuck { .. } | Cause::NeedsItself)
    }
}

impl From<Cause> for Fault {
    fn from(cause: Cause) -> Fault {
        cause.at(Span::NONE)
    }
}

impl Sort {
    fn noun(self) -> &'static str {
        ["a number", "a Boolean", "a function", "an unknown"][self as usize]
    }
}

impl Fault {
    /// A fault in the run-time system's own code has no place, and is put down to `span`.
    pub fn or_at(self, span: Span) -> Fault {
        if self.span == Span::NONE { self.cause.at(span) } else { self }
    }

    pub fn diagnostic(self) -> Diagnostic {
        let here = "it had got to here";
        let (title, label, hint) = match self.cause {
            Cause::DivisionByZero => {
                ("division by zero".into(), "the divisor is 0", "test the divisor with `ifz` first")
            }
            Cause::Stuck { wanted, found } => (
                format!("the program is stuck: it needs {} but has {}", wanted.noun(), found.noun()),
                "no rule applies here",
                "a well-typed program never gets stuck; `pcf check` shows where the types disagree",
            ),
            Cause::NeedsItself => (
                "a value needs itself".into(),
                "this is needed while it is still being computed",
                "by need, the body of `fix x. t` may use `x` only under a `fun` or in an argument that can wait",
            ),
            Cause::OutOfFuel => ("out of fuel".into(), here, "the program may never end; if it should, raise `--fuel`"),
            Cause::OutOfTime => {
                ("out of time".into(), here, "the program may never end; if it should, raise `--timeout`")
            }
            Cause::OutOfMemory(grown) => {
                let (what, hint) = match grown {
                    Grown::Stack => {
                        ("the stack", "a recursion may lack its base case; if it is only deep, raise `--max-memory`")
                    }
                    Grown::Heap => {
                        ("the heap", "closures or thunks keep piling up; if they should, raise `--max-memory`")
                    }
                    Grown::Numbers => {
                        ("the numbers on the heap", "if they are meant to be this large, raise `--max-memory`")
                    }
                    Grown::Result => {
                        ("the normal form", "the term may have none; if it is only large, raise `--max-memory`")
                    }
                };
                (format!("out of memory: {what} grew past the limit"), here, hint)
            }
            Cause::TooLarge => (
                format!(
                    "the result is past the limit on what is printed: {} nodes, or {} digits",
                    grouped(limits::PRINTED_NODES),
                    grouped(limits::PRINTED_DIGITS)
                ),
                "the result of this",
                "compute something smaller from it, or compare it with `pcf equiv`",
            ),
            Cause::Interrupted | Cause::Stopped => return Diagnostic::error("interrupted").at(self.span, here),
        };
        Diagnostic::error(title).at(self.span, label).hint(hint)
    }
}
