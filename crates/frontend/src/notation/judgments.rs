//! `x : σ, y : τ ⊢ M : ρ`. The turnstile comes late, so the item's start is marked for the parser.

use super::binders::starts_item;
use crate::token::{Token, Word};
use pcf_syntax::Span;

/// Puts a [`Word::Judgment`] before each context, and takes away the braces round it.
pub fn find(tokens: &mut Vec<Token>) {
    if tokens.iter().all(|token| token.word != Word::Turnstile) {
        return;
    }
    let mut marked = Vec::with_capacity(tokens.len());
    // Where the current item starts in `marked`, until it is known to be a judgment.
    let mut start = None;
    for (at, token) in tokens.iter().enumerate() {
        if starts_item(tokens, at) {
            start = Some(marked.len());
        }
        marked.push(*token);
        if token.word == Word::Turnstile
            && let Some(start) = start.take()
        {
            mark(&mut marked, start);
        }
    }
    *tokens = marked;
}

/// The tokens from `start` on are a context and its turnstile.
fn mark(tokens: &mut Vec<Token>, start: usize) {
    let first = tokens[start];
    if let [open, .., close, _] = &tokens[start..]
        && (open.text, close.text) == ("{", "}")
    {
        tokens.remove(tokens.len() - 2);
        tokens.remove(start);
    }
    tokens[start].offside = false;
    let span = Span { end: first.span.start, ..first.span };
    tokens.insert(start, Token { word: Word::Judgment, text: "", span, ..first });
}

/// The colons of judgments that are in no parentheses. Each of them stands before a type.
pub fn colons(tokens: &[Token]) -> Vec<usize> {
    let mut colons = Vec::new();
    // Inside a judgment, the parentheses that are open.
    let mut open: Option<usize> = None;
    for (at, token) in tokens.iter().enumerate() {
        open = match (token.word, open) {
            (Word::Judgment, _) => Some(0),
            (_, Some(0)) if starts_item(tokens, at) => None,
            (word, Some(count)) if word.opens() => Some(count + 1),
            (word, Some(count)) if word.closes() => Some(count.saturating_sub(1)),
            _ => open,
        };
        if token.word == Word::Colon && open == Some(0) {
            colons.push(at);
        }
    }
    colons
}
