//! How a trace ends.

use crate::{Error, ErrorKind, Program};
use pcf_semantics::Failure;
use pcf_semantics::reduce::{self, End};
use pcf_syntax::{Exhausted, Kind, Term, Test};
use pcf_vm::Cause;

pub struct Ending {
    /// For JSON.
    pub word: &'static str,
    pub text: String,
    /// What is to be said after the number of steps.
    pub why: Option<String>,
    /// `None` for a trace that reaches a result.
    pub kind: Option<ErrorKind>,
}

impl Ending {
    pub fn reached(word: &'static str, what: &str) -> Ending {
        Ending { word, text: format!("reached {what}"), why: None, kind: None }
    }

    pub fn limit(text: String) -> Ending {
        Ending { word: "limit", text, why: None, kind: Some(ErrorKind::Limit) }
    }

    /// `why_stuck` is used if that is the failure.
    pub fn of_failure(failure: Failure, why_stuck: &str) -> Ending {
        let stuck = |why: &str| Ending {
            word: "stuck",
            text: format!("stuck: {why}"),
            why: None,
            kind: Some(ErrorKind::Runtime),
        };
        match failure {
            Failure::Stuck => stuck(why_stuck),
            Failure::DivisionByZero | Failure::NeedsItself | Failure::NoMatch => stuck(&failure.describe()),
            Failure::TooLarge => Ending::too_large(),
            Failure::Exhausted(exhausted) => exhausted.into(),
        }
    }

    /// For the last term of a reduction.
    pub fn of_reduction(program: &Program, term: &Term, end: End) -> Ending {
        // In the pure calculus, normal forms are all that is looked for.
        let awaited = reduce::awaited_variable(term).filter(|_| !program.is_pure());
        match end {
            End::Waiting(name) => Ending::no_value(&name),
            End::NormalForm | End::WeakHeadNormalForm if let Some(name) = awaited => Ending::no_value(name),
            End::CommonReduct => Ending::reached("common-reduct", "the common reduct"),
            End::Value => Ending::reached("value", "a value"),
            End::WeakHeadNormalForm => Ending::reached("weak-head-normal-form", "a weak head normal form"),
            End::NormalForm => Ending::reached("normal-form", "a normal form"),
            End::Failed(failure, part) => {
                Ending::of_failure(failure, &format!("`{}` {}", program.printer().sketch(&part, 80), why_stuck(&part)))
            }
        }
    }

    fn no_value(variable: &str) -> Ending {
        let why = format!("it is no value, but no rule applies while `{variable}` is a free variable");
        Ending { why: Some(why), ..Ending::reached("normal-form", "a normal form") }
    }

    pub fn too_large() -> Ending {
        Ending::limit(format!("stopped: {}", Failure::TooLarge.describe()))
    }
}

fn why_stuck(part: &Term) -> &'static str {
    match part.kind() {
        Kind::App(..) if part.applied_primitive().is_none() => "applies something that is not a function",
        Kind::Case(..) => "takes apart something that is unknown",
        Kind::Print(..) => "prints something that is not a number",
        Kind::If(Test::True, ..) => "tests something that is not a Boolean",
        Kind::If(Test::Zero, ..) => "tests something that is not a number",
        _ => "computes with something that is not a number",
    }
}

impl From<Cause> for Ending {
    fn from(cause: Cause) -> Ending {
        let mut error = Error::fault(cause.into(), &Default::default());
        let word = match error.kind() {
            ErrorKind::Runtime => "stuck",
            ErrorKind::Interrupted => "interrupted",
            _ => "limit",
        };
        Ending { word, text: error.diagnostics.remove(0).title, why: None, kind: Some(error.kind()) }
    }
}

impl From<Exhausted> for Ending {
    fn from(exhausted: Exhausted) -> Ending {
        Cause::from(exhausted).into()
    }
}
