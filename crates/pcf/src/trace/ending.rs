//! How a trace ends.

use crate::{Error, ErrorKind};
use pcf_semantics::Failure;
use pcf_syntax::Exhausted;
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

    pub fn too_large() -> Ending {
        Ending::limit(format!("stopped: {}", Failure::TooLarge.describe()))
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
