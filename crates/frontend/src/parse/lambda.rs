//! The grammar of the pure λ-calculus.

use super::sugar::{substitution, with_suffixes, with_where};
use super::*;
use crate::ast::{Binding, NAMELESS, Recursion};
use crate::token::Side;

pub(super) fn item<'a>(arena: &'a Bump) -> impl Grammar<'a, Item<'a>> {
    let term = whole(arena, term(arena));
    let binding = binding(arena, term.clone()).map(Item::Definition);
    let without_in = when(|token| token.word == Word::Let && token.partner.is_none());
    choice((
        without_in.clone().ignore_then(binding.clone()),
        binding,
        without_in.not().ignore_then(term).map(Item::Term),
    ))
}

fn whole<'a>(arena: &'a Bump, term: impl Grammar<'a, Node<'a>>) -> impl Grammar<'a, Node<'a>> {
    with_where(arena, term, |whole| binding(arena, whole))
}

fn term<'a>(arena: &'a Bump) -> impl Grammar<'a, Node<'a>> {
    recursive(|term| {
        let whole = whole(arena, term.clone());
        let function = function(arena, term.clone()).boxed();
        let local = local_definitions(arena, whole.clone(), term).boxed();
        let name = ident().map(move |name| node(arena, Form::Name(name.text), name.span));
        let plain = with_suffixes(arena, name.or(parenthesised(arena, whole.clone())), whole.clone());
        let atom = recursive(|atom| {
            let subject = function.clone().or(atom).labelled(Expected::Term);
            let substituted = substitution(arena, Side::Before, whole).then(subject);
            plain.or(substituted.map(move |(it, subject): (_, Node)| {
                node(arena, Form::Substitute(subject, it), it.span.to(subject.span))
            }))
        });
        choice((application(arena, atom, function.clone()), function, local)).labelled(Expected::Term)
    })
}

/// `λx y. t` or `λx t`; or, with de Bruijn indices, `λ. t` or `fix. t`.
fn function<'a>(arena: &'a Bump, term: impl Grammar<'a, Node<'a>>) -> impl Grammar<'a, Node<'a>> {
    let names = onside().ignore_then(parameter()).repeated().at_least(1).collect::<Vec<_>>();
    let parameters = choice((
        names.then_ignore(word(Word::Dot)),
        parameter().map(|only| vec![only]),
        word(Word::Dot).map(|dot| vec![nameless(dot)]),
    ));
    let keyword = when(|token| matches!(token.word, Word::Fun | Word::Fix));
    group((keyword, parameters.labelled(Expected::Parameter), term))
        .map(move |(keyword, parameters, body)| abstraction(arena, keyword, &parameters, body))
}

/// `let a = t; b = u in v`; or, with de Bruijn indices, `let t in v`.
fn local_definitions<'a>(
    arena: &'a Bump,
    whole: impl Grammar<'a, Node<'a>>,
    term: impl Grammar<'a, Node<'a>>,
) -> impl Grammar<'a, Node<'a>> {
    let named = binding(arena, whole).separated_by(word(Word::Semicolon)).allow_trailing().at_least(1);
    let has_head = parameter().repeated().at_least(1).then(word(Word::Defines));
    let unnamed = has_head.not().ignore_then(term.clone()).map(move |body| {
        let name = nameless(body.span);
        vec![&*arena.alloc(Binding::new(Recursion::Never, name, &[], body))]
    });
    let bindings = named.collect::<Vec<_>>().or(unnamed);
    group((word(Word::Let), bindings, required(Word::In, Expected::In), term)).map(
        move |(keyword, bindings, _, mut body)| {
            for binding in bindings.into_iter().rev() {
                body = node(arena, Form::Let(binding, body), keyword.to(body.span));
            }
            body
        },
    )
}

fn parameter<'a>() -> impl Grammar<'a, Parameter<'a>> {
    ident().map(Parameter::plain)
}

fn nameless<'a>(span: Span) -> Parameter<'a> {
    Parameter::plain(Ident { text: NAMELESS, span })
}

fn binding<'a>(arena: &'a Bump, term: impl Grammar<'a, Node<'a>>) -> impl Grammar<'a, &'a Binding<'a>> {
    let parameters = onside().ignore_then(parameter()).repeated().collect::<Vec<_>>();
    group((parameter().labelled(Expected::Name), parameters, required(Word::Defines, Expected::Defines), term)).map(
        move |(name, parameters, _, body)| {
            let parameters = arena.alloc_slice_copy(&parameters);
            &*arena.alloc(Binding::new(Recursion::IfUnbound, name, parameters, body))
        },
    )
}
