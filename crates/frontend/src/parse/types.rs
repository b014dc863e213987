//! The grammar of types, and of `data` declarations.

use super::*;
use crate::ast::{Declaration, TypeExpr};
use crate::token::Infix;
use pcf_syntax::{Notation, Operator};

type Ty<'a> = &'a TypeExpr<'a>;

pub(super) fn annotation<'a>(arena: &'a Bump) -> impl Grammar<'a, Ty<'a>> {
    word(Word::Colon).ignore_then(ty(arena))
}

pub(super) fn ty<'a>(arena: &'a Bump) -> impl Grammar<'a, Ty<'a>> {
    recursive(|ty| {
        let part = sum(arena, atom(arena, ty));
        let arrow = when(|token| matches!(token.word, Word::Arrow | Word::FatArrow));
        chain(arena, part.clone(), arrow.ignore_then(part), TypeExpr::Arrows)
    })
}

/// The type in `fun x : T. t`. A `⇒` starts the body, unless a type and another separator follow it.
pub(super) fn bare_type<'a>(arena: &'a Bump) -> impl Grammar<'a, Ty<'a>> {
    let part = sum(arena, atom(arena, ty(arena)));
    let before_separator = part.clone().then_ignore(when(|token| token.word.is_separator()).rewind());
    let is_type_ahead = custom(move |input| {
        // A body that is no type is not an error, so its failure is dropped here.
        let start = input.save();
        let outcome = input.check(&before_separator);
        input.rewind(start);
        Ok(outcome.is_ok())
    });
    let fat_arrow = word(Word::FatArrow).then_ignore(is_type_ahead.filter(|is_type| *is_type));
    chain(arena, part.clone(), word(Word::Arrow).or(fat_arrow).ignore_then(part), TypeExpr::Arrows)
}

/// `data T a = C a | D`
pub(super) fn declaration<'a>(arena: &'a Bump) -> impl Grammar<'a, &'a Declaration<'a>> {
    let variant = ident().labelled(Expected::Name).then(arguments(arena, atom(arena, ty(arena))));
    let variants = variant.separated_by(word(Word::Bar)).allow_leading().at_least(1).collect::<Vec<_>>();
    let parameters = name().repeated().collect::<Vec<_>>();
    group((word(Word::Data), ident(), parameters, required(Word::Defines, Expected::Defines), variants)).map(
        move |(_, name, parameters, _, variants)| {
            let parameters = arena.alloc_slice_copy(&parameters);
            &*arena.alloc(Declaration { name, parameters, variants: arena.alloc_slice_copy(&variants) })
        },
    )
}

fn name<'a>() -> impl Grammar<'a, Ident<'a>> {
    when(|token| matches!(token.word, Word::Name | Word::Caller | Word::TypeVariable))
        .map(|token| Ident { text: token.text, span: token.span })
}

fn atom<'a>(arena: &'a Bump, ty: impl Grammar<'a, Ty<'a>>) -> impl Grammar<'a, Ty<'a>> {
    let name = name().map(move |name| &*arena.alloc(TypeExpr::Name(name)));
    let group = ty.clone().delimited_by(word(Word::Open), required(Word::Close, Expected::Close));
    let list = word(Word::OpenBracket).then(ty).then(word(Word::CloseBracket)).map(move |((open, element), close)| {
        &*arena.alloc(TypeExpr::Data(Notation::List, arena.alloc_slice_copy(&[element]), open.to(close)))
    });
    choice((name, group, list)).labelled(Expected::Type).boxed()
}

fn arguments<'a>(arena: &'a Bump, atom: impl Grammar<'a, Ty<'a>>) -> impl Grammar<'a, &'a [Ty<'a>]> {
    let starts_atom =
        |word| matches!(word, Word::Name | Word::Caller | Word::TypeVariable | Word::Open | Word::OpenBracket);
    let next = when(move |token| !token.offside && starts_atom(token.word)).rewind().ignore_then(atom);
    next.repeated().collect::<Vec<_>>().map(move |all| &*arena.alloc_slice_copy(&all))
}

/// Everything that binds tighter than an arrow: `¬`, then `*`, then `+`.
fn sum<'a>(arena: &'a Bump, atom: impl Grammar<'a, Ty<'a>>) -> impl Grammar<'a, Ty<'a>> {
    let applied = name().then(arguments(arena, atom.clone())).map(move |(name, arguments)| {
        let span = arguments.last().map(|last| name.span.to(last.span()));
        &*arena.alloc(span.map_or(TypeExpr::Name(name), |span| TypeExpr::Applied(name, arguments, span)))
    });
    let negated = word(Word::Not).repeated().foldr(applied.or(atom), move |sign, operand| {
        let absurdity = &*arena.alloc(TypeExpr::Name(Ident { text: "⊥", span: sign }));
        &*arena.alloc(TypeExpr::Arrows(arena.alloc_slice_copy(&[operand, absurdity]), sign.to(operand.span())))
    });
    let sign = |operator, connective: Infix| {
        when(move |token| [Word::operator(operator), Word::Infix(connective)].contains(&token.word))
    };
    let factor = negated.labelled(Expected::Type).boxed();
    let times = sign(Operator::Multiply, Infix::And).ignore_then(factor.clone());
    let product = chain(arena, factor, times, |parts, span| TypeExpr::Data(Notation::Tuple, parts, span)).boxed();
    let plus = sign(Operator::Add, Infix::Or).ignore_then(product.clone());
    chain(arena, product, plus, |parts, span| TypeExpr::Data(Notation::Sum, parts, span)).boxed()
}

/// `T₁ ∘ … ∘ Tₙ`, where `next` is the sign and the part after it.
fn chain<'a>(
    arena: &'a Bump,
    first: impl Grammar<'a, Ty<'a>>,
    next: impl Grammar<'a, Ty<'a>>,
    join: fn(&'a [Ty<'a>], Span) -> TypeExpr<'a>,
) -> impl Grammar<'a, Ty<'a>> {
    first.then(next.repeated().collect::<Vec<_>>()).map_with(
        move |(first, mut parts), extra: &mut chumsky::input::MapExtra<Tokens, Extra>| {
            if parts.is_empty() {
                return first;
            }
            parts.insert(0, first);
            let tokens = extra.slice();
            let span = tokens[0].span.to(tokens[tokens.len() - 1].span);
            arena.alloc(join(arena.alloc_slice_copy(&parts), span))
        },
    )
}
