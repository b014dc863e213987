//! `where`, and the lines under it that line up with its first binding.

use super::binders::{end_of_typed_parameters, starts_item, typed_binders};
use super::{IsDefined, as_keyword};
use crate::token::{Token, Word};
use pcf_syntax::{Language, Span};

pub fn find(tokens: &mut Vec<Token>, language: Language, is_defined: IsDefined) {
    let places = as_keyword(tokens, "where", is_defined, |at| fits(tokens, at, language));
    for &at in &places {
        tokens[at].word = Word::Where;
        tokens[at].offside = false;
    }
    if !places.is_empty() {
        *tokens = with_bindings_apart(tokens);
    }
}

fn starts_binding(tokens: &[Token], at: usize) -> bool {
    tokens[at].word == Word::Name && tokens[end_of_typed_parameters(tokens, at)].word == Word::Defines
}

/// It stands between a term and a binding. Where it could be part of a definition's head, as in `f where x = x`, the
/// term must mention what is bound.
fn fits(tokens: &[Token], at: usize, language: Language) -> bool {
    if at == 0 || !tokens[at - 1].word.ends_term() || tokens[at + 1].offside || !starts_binding(tokens, at + 1) {
        return false;
    }
    let item_start = |from: usize| (0..=from).rfind(|start| starts_item(tokens, *start)).unwrap_or(0);
    let mentions = |part: &[Token]| part.iter().any(|token| token.is_name(tokens[at + 1].text));
    let is_mentioned = || {
        let item = &tokens[item_start(at - 1)..at];
        let head = item.iter().position(|token| token.word == Word::Defines).unwrap_or(0);
        let is_bound =
            mentions(&item[..head]) || typed_binders(item).into_iter().any(|binders| mentions(&item[binders]));
        mentions(&item[head..]) && !is_bound
    };
    let names_start = (0..=at).rfind(|start| starts_item(tokens, *start) || tokens[start - 1].word != Word::Name);
    match names_start {
        Some(start) if start > 0 && tokens[start - 1].word == Word::Let => false,
        Some(start) if start == at && tokens[at].offside => is_mentioned(),
        Some(start) if language == Language::Pcf && starts_item(tokens, start) => is_mentioned(),
        _ => true,
    }
}

fn with_bindings_apart<'a>(tokens: &[Token<'a>]) -> Vec<Token<'a>> {
    let mut out = Vec::new();
    // That of the first binding of the latest `where` in this item.
    let mut column = None;
    for (at, token) in tokens.iter().enumerate() {
        if token.offside {
            column = None;
        }
        if token.word == Word::Where {
            column = Some(tokens[at + 1].column);
        } else if token.first_on_line
            && column == Some(token.column)
            && tokens[at - 1].word.ends_term()
            && starts_binding(tokens, at)
        {
            out.push(token.followed_by(Word::Also, token.text, Span { end: token.span.start, ..token.span }));
        }
        out.push(*token);
    }
    out
}
