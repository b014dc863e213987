//! The grammar of the pure λ-calculus.

use super::*;
use crate::ast::{Binding, Parameter, Recursion};

pub(super) fn item<'a>(arena: &'a Bump) -> impl Grammar<'a, Item<'a>> {
    let term = term(arena);
    let binding = binding(arena, term.clone()).map(Item::Definition);
    let without_in = when(|token| token.word == Word::Let && token.partner.is_none());
    choice((
        without_in.clone().ignore_then(binding.clone()),
        binding,
        without_in.not().ignore_then(term).map(Item::Term),
    ))
}

fn term<'a>(arena: &'a Bump) -> impl Grammar<'a, Node<'a>> {
    recursive(|term| {
        let dotted =
            onside().ignore_then(parameter()).repeated().at_least(1).collect::<Vec<_>>().then_ignore(word(Word::Dot));
        let parameters = dotted.or(parameter().map(|only| vec![only])).labelled(Expected::Parameter);
        let function = group((word(Word::Fun), parameters, term.clone()))
            .map(move |(keyword, parameters, body)| {
                node(arena, Form::Fun(arena.alloc_slice_copy(&parameters), body), keyword.to(body.span))
            })
            .boxed();
        let bindings = binding(arena, term.clone()).separated_by(word(Word::Semicolon)).allow_trailing().at_least(1);
        let local =
            group((word(Word::Let), bindings.collect::<Vec<_>>(), required(Word::In, Expected::In), term.clone())).map(
                move |(keyword, bindings, _, body)| {
                    let around = |body: Node<'a>, binding| node(arena, Form::Let(binding, body), keyword.to(body.span));
                    bindings.into_iter().rev().fold(body, around)
                },
            );
        let name = ident().map(move |name| node(arena, Form::Name(name.text), name.span));
        let atom = name.or(parenthesised(arena, term));
        choice((application(arena, atom, function.clone()), function, local.boxed())).labelled(Expected::Term)
    })
}

fn parameter<'a>() -> impl Grammar<'a, Parameter<'a>> {
    ident().map(|name| Parameter { name, ty: None })
}

fn binding<'a>(arena: &'a Bump, term: impl Grammar<'a, Node<'a>>) -> impl Grammar<'a, &'a Binding<'a>> {
    let parameters = onside().ignore_then(parameter()).repeated().collect::<Vec<_>>();
    group((parameter().labelled(Expected::Name), parameters, required(Word::Defines, Expected::Defines), term)).map(
        move |(name, parameters, _, body)| {
            let parameters = arena.alloc_slice_copy(&parameters);
            &*arena.alloc(Binding { recursion: Recursion::IfUnbound, name, parameters, result: None, body })
        },
    )
}
