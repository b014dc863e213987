//! The words of data in PCF. Each stays a name in a source that binds it.

use super::binders::{end_of_names, end_of_typed_parameters, starts_item, typed_binders};
use super::{IsDefined, as_keyword};
use crate::resolve::is_called_as_atom;
use crate::token::{Token, Word};
use rustc_hash::FxHashSet;

pub fn find(tokens: &mut [Token], is_defined: IsDefined) {
    let is_new = |token: &Token| {
        token.word == Word::Name
            && (["data", "case", "match", "and", "print"].contains(&token.text) || is_called_as_atom(token.text))
    };
    if !tokens.iter().any(is_new) {
        return;
    }
    declarations(tokens, is_defined);
    conjunctions(tokens, is_defined);
    let binders = typed_binders(tokens).into_iter().flatten();
    // The `left` of `f (left x) = …` binds nothing.
    let is_pattern = |at: &usize| is_called_as_atom(tokens[*at].text) && has_field(tokens, *at);
    let bound: FxHashSet<&str> = binders.filter(|at| !is_pattern(at)).map(|at| tokens[at].text).collect();
    let is_bound = &|name: &str| bound.contains(name) || is_defined(name);
    cases(tokens, ["case", "of"], is_bound);
    cases(tokens, ["match", "with"], is_bound);
    for at in 1..tokens.len() {
        let (name, next) = (tokens[at - 1], tokens[at]);
        let is_call = next.word == Word::Open && name.touches(&next) && name.word == Word::Name;
        if next.word == Word::Text {
            tokens[at - 1].word = Word::Print;
        } else if is_call && is_called_as_atom(name.text) && !is_bound(name.text) {
            tokens[at - 1].word = Word::Caller;
        }
    }
}

/// Among parameters: whether a name is that of `(left x)` or `left(x)`.
fn has_field(tokens: &[Token], at: usize) -> bool {
    if at == 0 || starts_item(tokens, at) {
        return false;
    }
    let is_in_parentheses =
        tokens[at - 1].word == Word::Open && tokens[at + 1].word.starts_term() && !is_typed_group(tokens, at);
    let is_called =
        tokens[at + 1].word == Word::Open && tokens[at].touches(&tokens[at + 1]) && !is_typed_group(tokens, at + 2);
    is_in_parentheses || (is_called && tokens[at - 1].word != Word::Let)
}

/// `(x y : T)`
fn is_typed_group(tokens: &[Token], first: usize) -> bool {
    tokens[end_of_names(tokens, first)].word == Word::Colon
}

fn mark(tokens: &mut [Token], places: Vec<usize>, word: Word) {
    for at in places {
        tokens[at].word = word;
    }
}

fn cases(tokens: &mut [Token], [opener, closer]: [&str; 2], is_bound: IsDefined) {
    // A type may have the name too, but no term follows a type.
    let openers = as_keyword(tokens, opener, is_bound, |at| tokens[at + 1].word.starts_term());
    let closers = as_keyword(tokens, closer, is_bound, |at| at > 0 && tokens[at - 1].word.ends_term());
    let is_type = |at: &usize| tokens[at + 1].offside && closers.is_empty();
    if !openers.iter().all(is_type) {
        mark(tokens, openers, Word::Case);
        mark(tokens, closers, Word::Of);
    }
}

/// `data T = A` could define a function `data`. It is a declaration if that reading would leave a name unbound.
fn declarations(tokens: &mut [Token], is_defined: IsDefined) {
    let sign =
        |at: usize| (at + 1..tokens.len()).find(|at| !matches!(tokens[*at].word, Word::Name | Word::TypeVariable));
    let fits = |at: usize| {
        starts_item(tokens, at) && sign(at).is_some_and(|sign| sign > at + 1 && tokens[sign].word == Word::Defines)
    };
    let places = as_keyword(tokens, "data", is_defined, fits);
    if places.is_empty() {
        return;
    }
    let starts_head = |at: &usize| starts_item(tokens, *at) || tokens[at - 1].word == Word::Let;
    let is_head = |at: &usize| starts_head(at) && tokens[end_of_typed_parameters(tokens, *at)].word == Word::Defines;
    let defined: FxHashSet<&str> = (0..tokens.len()).filter(is_head).map(|at| tokens[at].text).collect();
    let is_unknown = |token: &Token| {
        token.is_capitalised()
            && !defined.contains(token.text)
            && !is_defined(token.text)
            && !["True", "False"].contains(&token.text)
    };
    let is_sure = |&at: &usize| {
        let end = (at + 1..tokens.len()).find(|at| tokens[*at].ends_item()).unwrap_or(at + 1);
        let (head, variants) = tokens[at..end].split_at(sign(at).map_or(0, |sign| sign + 1 - at).min(end - at));
        let Some(first) = variants.first() else { return false };
        if variants.iter().any(|token| matches!(token.word, Word::Fun | Word::Fix | Word::Let | Word::Colon)) {
            return false;
        }
        let is_new = |token: &Token| is_unknown(token) && !head.iter().any(|parameter| parameter.text == token.text);
        let is_used = || tokens[..at].iter().chain(&tokens[end..]).any(|token| token.text == first.text);
        let is_not_a_term = |token: &Token| matches!(token.word, Word::Bar | Word::TypeVariable | Word::OpenBracket);
        let has_fields =
            variants.len() > 1 && variants.iter().all(|token| token.word == Word::Name) && first.text == head[1].text;
        variants.iter().any(is_not_a_term)
            || variants.iter().any(is_new)
            || (is_unknown(first) && (has_fields || is_used()))
    };
    if places.iter().any(is_sure) {
        mark(tokens, places, Word::Data);
    }
}

/// In column 1, `and g x = …` could define a function `and`. It does not if `g` is used before it, and is unbound.
fn conjunctions(tokens: &mut [Token], is_defined: IsDefined) {
    let Some(first_rec) = tokens.windows(2).position(|pair| pair[0].word == Word::Let && pair[1].is_name("rec")) else {
        return;
    };
    let fits = |at: usize| {
        let is_before_head =
            tokens[at + 1].word == Word::Name && tokens[end_of_typed_parameters(tokens, at + 1)].word == Word::Defines;
        at > first_rec && tokens[at - 1].word.ends_term() && is_before_head
    };
    let places = as_keyword(tokens, "and", is_defined, fits);
    if places.is_empty() {
        return;
    }
    let binders: FxHashSet<usize> = typed_binders(tokens).into_iter().flatten().collect();
    let is_sure = |&at: &usize| {
        let name = tokens[at + 1].text;
        let earlier: Vec<usize> = (0..at).filter(|before| tokens[*before].is_name(name)).collect();
        let is_awaited = !earlier.is_empty() && !is_defined(name) && !earlier.iter().any(|at| binders.contains(at));
        !binders.contains(&at)
            || is_awaited
            || (tokens[at].first_on_line && !tokens[at].offside && !tokens.iter().any(|token| token.is_name("where")))
    };
    if places.iter().any(is_sure) {
        mark(tokens, places, Word::And);
    }
}
