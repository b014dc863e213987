//! The grammar of PCF.

use super::sugar::{with_suffixes, with_where};
use super::*;
use crate::ast::{Binding, Parameter, Recursion, TypeExpr};
use crate::token::Infix;
use chumsky::input::MapExtra;
use pcf_syntax::Test;

type Parameters<'a> = &'a [Parameter<'a>];

pub(super) fn item<'a>(arena: &'a Bump) -> impl Grammar<'a, Item<'a>> {
    let body = term(arena);
    let term = whole(arena, body);
    let alias = word(Word::Type)
        .ignore_then(ident().labelled(Expected::Name))
        .then_ignore(required(Word::Defines, Expected::Defines))
        .then(ty(arena))
        .map(|(name, ty)| Item::Alias(name, ty));
    let with_let = let_binding(arena, term.clone()).then(word(Word::In).ignore_then(term.clone()).or_not()).map(
        move |((keyword, binding), body)| match body {
            Some(body) => Item::Term(node(arena, Form::Let(binding, body), keyword.to(body.span))),
            None => Item::Definition(binding),
        },
    );
    let equation = equation(arena, term.clone()).map(Item::Definition);
    choice((alias, with_let, equation, word(Word::Let).not().ignore_then(term).map(Item::Term)))
}

/// `name parameters = t`
fn equation<'a>(arena: &'a Bump, term: impl Grammar<'a, Node<'a>>) -> impl Grammar<'a, &'a Binding<'a>> {
    binding(arena, ident().map(|name| (Recursion::IfUnbound, Parameter { name, ty: None })), term)
}

fn whole<'a>(arena: &'a Bump, term: impl Grammar<'a, Node<'a>>) -> impl Grammar<'a, Node<'a>> {
    with_where(arena, term, |whole| equation(arena, whole))
}

fn term<'a>(arena: &'a Bump) -> impl Grammar<'a, Node<'a>> {
    recursive(|term| {
        let whole = whole(arena, term.clone());
        let separator = when(|token| token.word.is_separator()).labelled(Expected::Separator);
        let fun = group((word(Word::Fun), parameters(arena), separator.clone(), term.clone()))
            .map(move |(keyword, parameters, _, body)| node(arena, Form::Fun(parameters, body), keyword.to(body.span)));
        let before_fun = when(|token| token.word == Word::Fun && !token.offside).rewind();
        let fix_head =
            word(Word::Fix).then(onside().ignore_then(parameters(arena))).then_ignore(separator.or(before_fun));
        let fix = fix_head
            .clone()
            .then(term.clone())
            .map(move |((keyword, parameters), body)| node(arena, Form::Fix(parameters, body), keyword.to(body.span)));
        let function = fun.or(fix).boxed();

        let local = group((let_binding(arena, whole.clone()), required(Word::In, Expected::In), term.clone()))
            .map(move |((keyword, binding), _, body)| node(arena, Form::Let(binding, body), keyword.to(body.span)));
        let test = select_ref! { Token { word: Word::If(test), span, .. } => (*test, *span) };
        let then = required(Word::Then, Expected::Then).ignore_then(term.clone());
        let otherwise = required(Word::Else, Expected::Else).ignore_then(term.clone());
        let conditional =
            group((test, term.clone(), then, otherwise)).map(move |((test, keyword), subject, yes, no)| {
                node(arena, Form::If(test, subject, yes, no), keyword.to(no.span))
            });

        let ascribed = whole.clone().then(annotation(arena).or_not()).map(move |(inner, ty)| match ty {
            Some(ty) => node(arena, Form::Ascribe(inner, ty), inner.span),
            None => inner,
        });
        let group = parenthesised(arena, ascribed).boxed();
        let leaf = select_ref! {
            Token { word: Word::Name, text, span, .. } => node(arena, Form::Name(text), *span),
            Token { word: Word::Number, text, span, .. } => node(arena, Form::Number(text), *span),
        };
        let call = select_ref! { Token { word: Word::Caller, text, span, .. } => node(arena, Form::Name(text), *span) }
            .then(group.clone())
            .map(move |(function, argument)| apply(arena, function, argument));
        let fix_function = word(Word::Fix).and_is(fix_head.not()).map(move |span| node(arena, Form::FixFunction, span));
        let atom = with_suffixes(arena, choice((leaf, group, call, fix_function.boxed())), whole);

        let operand =
            choice((application(arena, atom, function.clone()), function, local.boxed(), conditional.boxed()));
        let operand = operand.labelled(Expected::Term).boxed();
        let operator = select_ref! { Token { word: Word::Infix(infix), span, .. } => (*infix, *span) };
        operand
            .clone()
            .then(operator.then(operand).repeated().collect())
            .map(move |(first, rest)| climb(arena, first, rest))
    })
}

/// An operator with its place.
type Sign = (Infix, Span);

/// Groups a chain of operators by precedence.
fn climb<'a>(arena: &'a Bump, first: Node<'a>, rest: Vec<(Sign, Node<'a>)>) -> Node<'a> {
    let mut waiting: Vec<(Node, Sign)> = Vec::new();
    let mut operand = first;
    for (sign, next) in rest {
        while let Some((lhs, earlier)) = waiting.pop_if(|(_, earlier)| groups_first(earlier.0, sign.0)) {
            operand = join(arena, lhs, earlier, operand);
        }
        waiting.push((operand, sign));
        operand = next;
    }
    while let Some((lhs, sign)) = waiting.pop() {
        operand = join(arena, lhs, sign, operand);
    }
    operand
}

/// Whether `a left b right c` is `(a left b) right c`. Arithmetic goes to the left, and `&&` and `||` to the right.
fn groups_first(left: Infix, right: Infix) -> bool {
    match (left, right) {
        (Infix::Operator(left), Infix::Operator(right)) => left.precedence() >= right.precedence(),
        (Infix::Operator(_), _) | (Infix::And, Infix::Or) => true,
        (Infix::And | Infix::Or, _) => false,
    }
}

fn join<'a>(arena: &'a Bump, lhs: Node<'a>, (infix, place): Sign, rhs: Node<'a>) -> Node<'a> {
    let form = match infix {
        Infix::Operator(operator) => Form::Binary(operator, lhs, rhs),
        Infix::And => Form::If(Test::True, lhs, rhs, node(arena, Form::Bool(false), place)),
        Infix::Or => Form::If(Test::True, lhs, node(arena, Form::Bool(true), place), rhs),
    };
    node(arena, form, lhs.span.to(rhs.span))
}

/// `let f x = t`, `let rec f x = t` or `let (x : T) = t`, with the place of its keyword.
fn let_binding<'a>(arena: &'a Bump, term: impl Grammar<'a, Node<'a>>) -> impl Grammar<'a, (Span, &'a Binding<'a>)> {
    let name = ident().map(|name| Parameter { name, ty: None });
    let typed = group((word(Word::Open), ident(), annotation(arena), required(Word::Close, Expected::Close)))
        .map(|(_, name, ty, _)| Parameter { name, ty: Some(ty) });
    let recursive = when(|token| token.text == "rec").ignore_then(name.clone()).map(|name| (Recursion::Always, name));
    let plain = name.or(typed).labelled(Expected::Name).map(|name| (Recursion::Never, name));
    word(Word::Let).then(binding(arena, recursive.or(plain), term))
}

fn binding<'a>(
    arena: &'a Bump,
    name: impl Grammar<'a, (Recursion, Parameter<'a>)>,
    term: impl Grammar<'a, Node<'a>>,
) -> impl Grammar<'a, &'a Binding<'a>> {
    let parameters = onside().ignore_then(parameter_group(arena)).repeated().collect::<Vec<_>>();
    group((name, parameters, annotation(arena).or_not(), required(Word::Defines, Expected::Defines), term))
        .map(move |((recursion, name), parameters, result, _, body)| {
            let parameters = arena.alloc_slice_copy(&parameters.concat());
            &*arena.alloc(Binding { recursion, name, parameters, result, body })
        })
        .boxed()
}

/// `x` or `(x y : T)`
fn parameter_group<'a>(arena: &'a Bump) -> impl Grammar<'a, Parameters<'a>> {
    let single = ident().map(move |name| &*arena.alloc_slice_copy(&[Parameter { name, ty: None }]));
    let names = ident().repeated().at_least(1).collect::<Vec<_>>();
    let typed = group((word(Word::Open), names, annotation(arena), required(Word::Close, Expected::Close))).map(
        move |(_, names, ty, _)| {
            &*arena.alloc_slice_fill_iter(names.into_iter().map(|name| Parameter { name, ty: Some(ty) }))
        },
    );
    single.or(typed)
}

/// The parameters of a `fun` or a `fix`. The last may have a type without parentheses.
fn parameters<'a>(arena: &'a Bump) -> impl Grammar<'a, Parameters<'a>> {
    let groups = parameter_group(arena).repeated().at_least(1).collect::<Vec<_>>().labelled(Expected::Parameter);
    groups
        .then(word(Word::Colon).ignore_then(bare_type(arena)).or_not())
        .map(move |(groups, ty)| {
            let parameters = arena.alloc_slice_copy(&groups.concat());
            if let Some(last) = parameters.last_mut() {
                last.ty = last.ty.or(ty);
            }
            &*parameters
        })
        .boxed()
}

fn annotation<'a>(arena: &'a Bump) -> impl Grammar<'a, &'a TypeExpr<'a>> {
    word(Word::Colon).ignore_then(ty(arena))
}

fn ty<'a>(arena: &'a Bump) -> impl Grammar<'a, &'a TypeExpr<'a>> {
    recursive(|ty| {
        let part = type_atom(arena, ty);
        let arrow = when(|token| matches!(token.word, Word::Arrow | Word::FatArrow));
        arrows(arena, part.clone(), arrow.ignore_then(part))
    })
}

/// The type in `fun x : T. t`. A `⇒` starts the body, unless a type and another separator follow it.
fn bare_type<'a>(arena: &'a Bump) -> impl Grammar<'a, &'a TypeExpr<'a>> {
    let part = type_atom(arena, ty(arena)).boxed();
    let before_separator = part.clone().then_ignore(when(|token| token.word.is_separator()).rewind());
    let is_type_ahead = custom(move |input| {
        // A body that is no type is not an error, so its failure is dropped here.
        let start = input.save();
        let outcome = input.check(&before_separator);
        input.rewind(start);
        Ok(outcome.is_ok())
    });
    let fat_arrow = word(Word::FatArrow).then_ignore(is_type_ahead.filter(|is_type| *is_type));
    arrows(arena, part.clone(), word(Word::Arrow).or(fat_arrow).ignore_then(part))
}

fn type_atom<'a>(arena: &'a Bump, ty: impl Grammar<'a, &'a TypeExpr<'a>>) -> impl Grammar<'a, &'a TypeExpr<'a>> {
    let name = when(|token| matches!(token.word, Word::Name | Word::Caller | Word::TypeVariable))
        .map(move |token| &*arena.alloc(TypeExpr::Name(Ident { text: token.text, span: token.span })));
    let group = ty.delimited_by(word(Word::Open), required(Word::Close, Expected::Close));
    name.or(group).labelled(Expected::Type)
}

/// `T₁ -> … -> Tₙ`, where `next` is an arrow and the part after it.
fn arrows<'a>(
    arena: &'a Bump,
    first: impl Grammar<'a, &'a TypeExpr<'a>>,
    next: impl Grammar<'a, &'a TypeExpr<'a>>,
) -> impl Grammar<'a, &'a TypeExpr<'a>> {
    first.then(next.repeated().collect::<Vec<_>>()).map_with(
        move |(first, mut parts), extra: &mut MapExtra<Tokens, Extra>| {
            if parts.is_empty() {
                return first;
            }
            parts.insert(0, first);
            let tokens = extra.slice();
            let span = tokens[0].span.to(tokens[tokens.len() - 1].span);
            arena.alloc(TypeExpr::Arrows(arena.alloc_slice_copy(&parts), span))
        },
    )
}
