//! The ways a run can end without a value.

use pcf_syntax::{Diagnostic, Exhausted, Span, grouped, limits};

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
    NoMatch,
    Exhausted(Exhausted),
    /// The result is past the limit on what is printed.
    TooLarge,
    /// An observer has seen enough, or the run has come to its pause.
    Stopped,
    /// The native tier cannot go on, for this reason. The program is not at fault, and the interpreter can run it.
    NoMachineCode(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Number,
    Boolean,
    Function,
    Data,
    Other,
}

impl Cause {
    pub fn at(self, span: Span) -> Fault {
        Fault { cause: self, span }
    }

    /// Whether the program is wrong, as opposed to cut short.
    pub fn is_error(self) -> bool {
        matches!(self, Cause::DivisionByZero | Cause::Stuck { .. } | Cause::NeedsItself | Cause::NoMatch)
    }
}

impl From<Exhausted> for Cause {
    fn from(exhausted: Exhausted) -> Cause {
        Cause::Exhausted(exhausted)
    }
}

impl From<Cause> for Fault {
    fn from(cause: Cause) -> Fault {
        cause.at(Span::NONE)
    }
}

impl From<Exhausted> for Fault {
    fn from(exhausted: Exhausted) -> Fault {
        Cause::Exhausted(exhausted).into()
    }
}

impl Sort {
    fn noun(self) -> &'static str {
        match self {
            Sort::Number => "a number",
            Sort::Boolean => "a Boolean",
            Sort::Function => "a function",
            Sort::Data => "data",
            Sort::Other => "an unknown",
        }
    }
}

impl Fault {
    /// A fault in the run-time system's own code has no place, and is put down to `span`.
    pub fn or_at(self, span: Span) -> Fault {
        if self.span == Span::NONE { self.cause.at(span) } else { self }
    }

    pub fn diagnostic(self) -> Diagnostic {
        let Fault { cause, span } = self;
        let error = |title: &str, label: &str, hint: &str| Diagnostic::error(title).at(span, label).hint(hint);
        match cause {
            Cause::DivisionByZero => error("division by zero", "the divisor is 0", "test the divisor with `ifz` first"),
            Cause::Stuck { wanted, found } => error(
                &format!("the program is stuck: it needs {} but has {}", wanted.noun(), found.noun()),
                "no rule applies here",
                "a well-typed program never gets stuck; `pcf check` shows where the types disagree",
            ),
            Cause::NeedsItself => error(
                "a value needs itself",
                "this is needed while it is still being computed",
                "by need, the body of `fix x. t` may use `x` only under a `fun` or in an argument that can wait",
            ),
            Cause::NoMatch => error(
                "no pattern matches the value",
                "this has no case for it",
                "`head` and `tail` need a list that is not empty; for a `case`, `pcf check` shows a value that it misses",
            ),
            Cause::Exhausted(exhausted) => exhausted.diagnostic().at(span, "it had got to here"),
            Cause::Stopped => Cause::Exhausted(Exhausted::Cancelled).at(span).diagnostic(),
            Cause::TooLarge => error(
                &format!(
                    "the result is past the limit on what is printed: {} nodes, or {} digits",
                    grouped(limits::PRINTED_NODES),
                    grouped(limits::PRINTED_DIGITS)
                ),
                "the result of this",
                "compute something smaller from it, or compare it with `pcf equiv`; of endless data, take a part",
            ),
            Cause::NoMachineCode(why) => Diagnostic::error(format!("there is no native engine: {why}"))
                .hint("leave `--engine` out, and pcf interprets"),
        }
    }
}
