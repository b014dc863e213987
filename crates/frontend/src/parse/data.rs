//! The grammar of tuples, lists, patterns and `case`.

use super::types::annotation;
use super::*;
use crate::ast::Arm;
use crate::token::Infix;

/// `(t)`, `(t : T)`, `()` or `(t, u)`, with the parentheses in its span.
pub(super) fn tuple<'a>(arena: &'a Bump, element: impl Grammar<'a, Node<'a>>) -> impl Grammar<'a, Node<'a>> {
    let ascribed = element.then(annotation(arena).or_not()).map(move |(inner, ty)| match ty {
        Some(ty) => node(arena, Form::Ascribe(inner, ty), inner.span),
        None => inner,
    });
    let empty = word(Word::Close).map(|close| (Vec::new(), close));
    let rest = word(Word::Comma).ignore_then(ascribed.clone()).repeated().collect::<Vec<_>>();
    let filled = group((ascribed, rest, required(Word::Close, Expected::Close))).map(|(first, mut all, close)| {
        all.insert(0, first);
        (all, close)
    });
    word(Word::Open).then(empty.or(filled)).map(move |(open, (all, close))| {
        let form = if let [only] = all[..] { only.form } else { Form::Tuple(arena.alloc_slice_copy(&all)) };
        node(arena, form, open.to(close))
    })
}

/// The atoms that terms and patterns share, but for a [`tuple`].
pub(super) fn literal<'a>(arena: &'a Bump, element: impl Grammar<'a, Node<'a>>) -> impl Grammar<'a, Node<'a>> {
    let leaf = select_ref! {
        Token { word: Word::Name, text, span, .. } => node(arena, Form::Name(text), *span),
        Token { word: Word::Number, text, span, .. } => node(arena, Form::Number(text), *span),
        Token { word: Word::Unit, span, .. } => node(arena, Form::Tuple(&[]), *span),
    };
    let elements = element.separated_by(word(Word::Comma)).collect::<Vec<_>>();
    let list = group((word(Word::OpenBracket), elements, word(Word::CloseBracket)))
        .map(move |(open, all, close)| node(arena, Form::List(arena.alloc_slice_copy(&all)), open.to(close)));
    leaf.or(list.boxed())
}

/// `succ(t)`
pub(super) fn call<'a>(arena: &'a Bump, tuple: impl Grammar<'a, Node<'a>>) -> impl Grammar<'a, Node<'a>> {
    select_ref! { Token { word: Word::Caller, text, span, .. } => node(arena, Form::Name(text), *span) }
        .then(tuple)
        .map(move |(function, argument)| apply(arena, function, argument))
}

/// A pattern that needs no parentheses as a parameter.
pub(super) fn pattern_atom<'a>(arena: &'a Bump) -> impl Grammar<'a, Node<'a>> {
    recursive(|atom| {
        let pattern = pattern_of(arena, atom).boxed();
        let tuple = tuple(arena, pattern.clone()).boxed();
        choice((literal(arena, pattern), tuple.clone(), call(arena, tuple)))
    })
}

pub(super) fn pattern<'a>(arena: &'a Bump) -> impl Grammar<'a, Node<'a>> {
    pattern_of(arena, pattern_atom(arena)).boxed()
}

fn pattern_of<'a>(arena: &'a Bump, atom: impl Grammar<'a, Node<'a>>) -> impl Grammar<'a, Node<'a>> {
    let applied = atom.clone().foldl(atom.repeated(), move |constructor, field| apply(arena, constructor, field));
    let parts = applied.separated_by(word(Word::Infix(Infix::Cons))).at_least(1).collect::<Vec<_>>();
    parts.map(move |parts| {
        let cons = |rest: Node<'a>, first: &Node<'a>| node(arena, Form::Cons(first, rest), first.span.to(rest.span));
        parts[..parts.len() - 1].iter().rev().fold(parts[parts.len() - 1], cons)
    })
}

/// `case t of p -> u | q -> v`
pub(super) fn case<'a>(arena: &'a Bump, term: impl Grammar<'a, Node<'a>>) -> impl Grammar<'a, Node<'a>> {
    let arrow = when(|token| matches!(token.word, Word::Arrow | Word::FatArrow)).labelled(Expected::Arrow);
    let arm = group((pattern(arena).labelled(Expected::Pattern), arrow, term.clone()))
        .map(|(pattern, _, body)| Arm { pattern, body });
    let arms = arm.separated_by(word(Word::Bar)).allow_leading().at_least(1).collect::<Vec<_>>().boxed();
    let braced = when(|token| token.text == "{").ignore_then(arms.clone()).then(word(Word::CloseBracket).map(Some));
    let bare = when(|token| token.text != "{").rewind().ignore_then(arms).map(|arms| (arms, None));
    group((word(Word::Case), term, required(Word::Of, Expected::Of), braced.or(bare))).map(
        move |(keyword, subject, _, (arms, close))| {
            let end = close.unwrap_or(arms[arms.len() - 1].body.span);
            node(arena, Form::Case(subject, arena.alloc_slice_copy(&arms)), keyword.to(end))
        },
    )
}
