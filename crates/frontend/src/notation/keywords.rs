//! `fn` and `rec` in PCF; `lambda`, `def`, `let rec` and the nameless `fix.` in the pure calculus.

use super::binders::{end_of_names, end_of_typed_parameters, lambdas, parameters, starts_item};
use super::signs::is_arrow;
use super::{IsDefined, as_keyword};
use crate::token::{Token, Word};
use pcf_syntax::Language;
use rustc_hash::FxHashSet;

pub fn find(tokens: &mut Vec<Token>, language: Language, is_defined: IsDefined) {
    match language {
        Language::Pcf => {
            function_keyword(tokens, "fn", Word::Fun, is_defined);
            function_keyword(tokens, "rec", Word::Fix, is_defined);
        }
        Language::Lambda => {
            lambda_and_fix(tokens, is_defined);
            before_head(tokens, "def", is_defined, starts_item);
            before_head(tokens, "rec", is_defined, |tokens, at| at > 0 && tokens[at - 1].word == Word::Let);
        }
    }
}

/// It has parameters and then a separator, which no `fun` or `fix` before it is waiting for.
fn function_keyword(tokens: &mut [Token], text: &str, keyword: Word, is_defined: IsDefined) {
    if !tokens.iter().any(|token| token.is_name(text)) {
        return;
    }
    let binders = (0..tokens.len()).filter(|at| matches!(tokens[*at].word, Word::Fun | Word::Fix));
    let taken: FxHashSet<usize> = binders.map(|at| end_of_typed_parameters(tokens, at + 1)).collect();
    let is_let_rec = |tokens: &[Token], at: usize| text == "rec" && at > 0 && tokens[at - 1].word == Word::Let;
    let fits = |at: usize| {
        let end = end_of_typed_parameters(tokens, at + 1);
        is_let_rec(tokens, at) || (end > at + 1 && tokens[end].word.is_separator() && !taken.contains(&end))
    };
    for at in as_keyword(tokens, text, is_defined, fits) {
        if !is_let_rec(tokens, at) {
            tokens[at].word = keyword;
        }
    }
}

fn lambda_and_fix(tokens: &mut [Token], is_defined: IsDefined) {
    if !tokens.iter().any(|token| token.is_name("lambda") || token.is_name("fix")) {
        return;
    }
    let bound: FxHashSet<usize> = lambdas(tokens).flat_map(|at| parameters(tokens, at)).collect();
    let fits = |at: usize| {
        let ends_parameters = |token: &&Token| token.word != Word::Name || token.text == "lambda" || is_arrow(token);
        let end = tokens[at + 1..].iter().find(ends_parameters);
        !bound.contains(&at) && end.is_some_and(|end| end.word == Word::Dot || is_arrow(end))
    };
    for at in as_keyword(tokens, "lambda", is_defined, fits) {
        tokens[at].word = Word::Fun;
    }
    // No name can be followed by a dot unless it is a parameter, so this `fix` is never one.
    let bound: FxHashSet<usize> = lambdas(tokens).flat_map(|at| parameters(tokens, at)).collect();
    for at in 0..tokens.len() {
        if tokens[at].is_name("fix") && tokens[at + 1].word == Word::Dot && !bound.contains(&at) {
            tokens[at].word = Word::Fix;
        }
    }
}

/// Drops a word that adds nothing to the definition after it: `def k := t` is `k := t`.
fn before_head(tokens: &mut Vec<Token>, word: &str, is_defined: IsDefined, is_in_place: fn(&[Token], usize) -> bool) {
    let fits = |at: usize| {
        let end = end_of_names(tokens, at);
        is_in_place(tokens, at) && end > at + 1 && tokens[end].word == Word::Defines
    };
    let places = as_keyword(tokens, word, is_defined, fits);
    for &at in &places {
        tokens[at + 1].first_on_line = tokens[at].first_on_line;
        tokens[at + 1].offside = tokens[at].offside;
    }
    if !places.is_empty() {
        tokens.retain(|token| !token.is_name(word));
    }
}
