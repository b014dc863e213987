//! From tokens to items. Each item is parsed by itself, so after an error the next one gets a fair start.

mod data;
mod explain;
mod failure;
mod lambda;
mod pcf;
mod sugar;
mod types;

use crate::MOST_ERRORS;
use crate::ast::{Expr, Form, Ident, Item, Parameter};
use crate::token::{Token, Word};
use bumpalo::Bump;
use chumsky::prelude::*;
use failure::{Expected, Failure};
use pcf_syntax::{Diagnostic, Head, Language, Span};
use std::cell::RefCell;

type Tokens<'a> = &'a [Token<'a>];
type Extra = extra::Err<Failure>;
type Node<'a> = &'a Expr<'a>;

trait Grammar<'a, O>: Parser<'a, Tokens<'a>, O, Extra> + Clone + 'a {}
impl<'a, O, P: Parser<'a, Tokens<'a>, O, Extra> + Clone + 'a> Grammar<'a, O> for P {}

pub fn parse<'a>(
    tokens: Tokens<'a>,
    language: Language,
    arena: &'a Bump,
    errors: &mut Vec<Diagnostic>,
) -> Vec<Item<'a>> {
    let item = match language {
        Language::Pcf => pcf::item(arena).boxed(),
        Language::Lambda => lambda::item(arena).boxed(),
    };
    let item = item
        .map_with(|item, extra| (item, extra.span().end))
        .then_ignore(when(Token::ends_item).labelled(Expected::EndOfItem).rewind());
    let found = RefCell::new(Vec::new());
    // One item or, after an error, everything up to the next.
    let attempt = custom(|input| {
        let before = input.save();
        let start = *input.cursor().inner();
        match input.parse(&item) {
            Ok((item, end)) => {
                found.borrow_mut().extend(explain::swallowed_let(&tokens[end], &item));
                Ok(Some(item))
            }
            Err(Failure { at, expected }) => {
                let mut found = found.borrow_mut();
                let at = at.clamp(start, tokens.len() - 1);
                found.extend(explain::explain(tokens, start, at, expected, language));
                let next =
                    if found.len() < MOST_ERRORS { next_item(tokens, at.max(start + 1)) } else { tokens.len() - 1 };
                input.rewind(before);
                for _ in start..next {
                    input.skip();
                }
                Ok(None)
            }
        }
    });
    let semicolons = word(Word::Semicolon).repeated();
    let next = when(|token| token.word != Word::End).rewind().ignore_then(attempt).then_ignore(semicolons.clone());
    let program = semicolons.ignore_then(next.repeated().collect::<Vec<_>>()).then_ignore(word(Word::End));
    let items = program.parse(tokens).into_output().unwrap_or_default();
    errors.append(&mut found.borrow_mut());
    items.into_iter().flatten().collect()
}

/// The first position from `from` on that surely starts an item.
fn next_item(tokens: Tokens, from: usize) -> usize {
    let starts_item = |at: &usize| {
        let before = tokens[at - 1].word;
        let token = &tokens[*at];
        let defines = token.word.starts_declaration() || (token.word == Word::Let && token.partner.is_none());
        let follows_term = before.ends_term() || before == Word::Invalid;
        before == Word::Semicolon || defines || (token.offside && (follows_term || *at == from))
    };
    (from..tokens.len()).find(starts_item).unwrap_or(tokens.len() - 1)
}

fn when<'a>(wanted: impl Fn(&Token<'a>) -> bool + Clone + 'a) -> impl Grammar<'a, &'a Token<'a>> {
    chumsky::primitive::select_ref(move |token: &'a Token<'a>, _| wanted(token).then_some(token))
}

fn word<'a>(wanted: Word) -> impl Grammar<'a, Span> {
    when(move |token| token.word == wanted).map(|token| token.span)
}

/// A word whose absence is worth explaining.
fn required<'a>(wanted: Word, expected: Expected) -> impl Grammar<'a, Span> {
    word(wanted).labelled(expected)
}

/// Succeeds, reading nothing, where layout lets the current item go on.
fn onside<'a>() -> impl Grammar<'a, ()> {
    when(|token| !token.offside).rewind().ignored()
}

fn ident<'a>() -> impl Grammar<'a, Ident<'a>> {
    when(|token| matches!(token.word, Word::Name | Word::Caller))
        .map(|token| Ident { text: token.text, span: token.span })
}

fn node<'a>(arena: &'a Bump, form: Form<'a>, span: Span) -> Node<'a> {
    arena.alloc(Expr { form, span })
}

/// A `fun` or a `fix`, by its keyword. Its parameters remember how that was written.
fn abstraction<'a>(arena: &'a Bump, keyword: &Token, parameters: &[Parameter<'a>], body: Node<'a>) -> Node<'a> {
    let parameters = arena.alloc_slice_copy(parameters);
    let is_greek = ["λ", "\\", "μ"].contains(&keyword.text);
    for (index, parameter) in parameters.iter_mut().enumerate() {
        parameter.head = Head { is_greek, is_own: index == 0 };
    }
    let form = if keyword.word == Word::Fix { Form::Fix(parameters, body) } else { Form::Fun(parameters, body) };
    node(arena, form, keyword.span.to(body.span))
}

fn apply<'a>(arena: &'a Bump, function: Node<'a>, argument: Node<'a>) -> Node<'a> {
    node(arena, Form::App(function, argument), function.span.to(argument.span))
}

/// `(inner)`, with the parentheses in its span.
fn parenthesised<'a>(arena: &'a Bump, inner: impl Grammar<'a, Node<'a>>) -> impl Grammar<'a, Node<'a>> {
    let around = move |(open, inner, close): (Span, Node<'a>, Span)| node(arena, inner.form, open.to(close));
    group((word(Word::Open), inner, required(Word::Close, Expected::Close))).map(around)
}

/// Juxtaposition, to the left. The last argument may be a `function` without parentheses.
fn application<'a>(
    arena: &'a Bump,
    atom: impl Grammar<'a, Node<'a>>,
    function: impl Grammar<'a, Node<'a>>,
) -> impl Grammar<'a, Node<'a>> {
    let argument = when(|token| !token.offside && token.word.starts_term() && token.word != Word::Case)
        .rewind()
        .ignore_then(function.or(atom.clone()));
    atom.foldl(argument.repeated(), move |function, argument| apply(arena, function, argument))
}
