//! Settles the tokens whose meaning depends on the rest of the source.
//!
//! Only a few words are reserved. Any other keyword, such as `where`, is one only in a source that never uses it as a
//! name, so that no program loses its meaning when the notation grows.

mod binders;
mod colons;
mod data;
mod judgments;
mod keywords;
pub mod letters;
mod signs;
mod substitutions;
mod wheres;

pub use binders::end_of_typed_parameters;

use crate::token::{Token, Word};
use pcf_syntax::spelling::is_numeral;
use pcf_syntax::{Diagnostic, Language};

/// Whether an earlier source has defined a name.
pub type IsDefined<'d> = &'d dyn Fn(&str) -> bool;

pub fn settle<'a>(
    tokens: &mut Vec<Token<'a>>,
    language: Language,
    is_defined: IsDefined,
    arena: &'a bumpalo::Bump,
    errors: &mut Vec<Diagnostic>,
) {
    if language == Language::Pcf {
        judgments::find(tokens);
        data::find(tokens, is_defined);
    }
    substitutions::find(tokens, language, errors);
    wheres::find(tokens, language, is_defined);
    keywords::find(tokens, language, is_defined);
    if language == Language::Lambda {
        signs::find(tokens, is_defined, arena);
        errors.extend(index_without_dot(tokens));
    } else {
        colons::find(tokens);
    }
}

/// In `λ 0 0` the first 0 is a parameter.
fn index_without_dot(tokens: &[Token]) -> Option<Diagnostic> {
    let mut all = binders::lambdas(tokens).map(|at| binders::parameters(tokens, at));
    let only = all.find(|names| is_numeral(tokens[names.start].text) && tokens[names.end].word != Word::Dot)?;
    let warning = Diagnostic::warning("this number is read as a parameter").at(tokens[only.start].span, "a name, here");
    Some(warning.hint("with de Bruijn indices, each λ has its dot: `λ. λ. 1 0`"))
}

/// The positions of a word, if it is a keyword: nothing has defined it, and it stands only where the keyword could.
fn as_keyword(tokens: &[Token], word: &str, is_defined: IsDefined, fits: impl Fn(usize) -> bool) -> Vec<usize> {
    let places: Vec<usize> = (0..tokens.len()).filter(|at| tokens[*at].is_name(word)).collect();
    if !is_defined(word) && places.iter().all(|at| fits(*at)) { places } else { Vec::new() }
}
