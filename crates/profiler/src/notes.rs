//! Where a profile covers more or less than its reader may think.

use crate::Subject;
use crate::profile::Note;
use pcf_syntax::{Kind, Language, Term, grouped};

pub fn about(subject: Subject, result: Option<&Term>) -> Vec<Note> {
    let mut notes = Vec::new();
    let mut note = |text: &str, advice: &str| notes.push(Note { text: text.to_owned(), advice: advice.to_owned() });
    let results = subject.program.results.len();
    if results > 1 {
        note(&format!("the figures cover all {} results together", grouped(results)), "profile one term at a time");
    }
    match (subject.program.language, result) {
        (Language::Pcf, Some(result)) if is_function(result) => note(
            "the result is a function, so its body has not run",
            "give it an argument, or a range of them with `--sweep`",
        ),
        (Language::Lambda, Some(result)) if !subject.normalizes && result.subterms().any(is_redex) => note(
            "a run stops at the first λ or free variable, so the work beyond it is not counted",
            "`--normalize` goes on to the normal form",
        ),
        _ => {}
    }
    notes
}

fn is_function(term: &Term) -> bool {
    matches!(term.kind(), Kind::Fun(..) | Kind::Fix(..) | Kind::Primitive(_))
}

fn is_redex(term: &Term) -> bool {
    match term.kind() {
        Kind::App(function, _) => matches!(function.kind(), Kind::Fun(..)),
        kind => matches!(kind, Kind::Let(..) | Kind::Fix(..)),
    }
}
