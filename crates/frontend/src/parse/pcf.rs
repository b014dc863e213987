//! The grammar of PCF.

use super::*;
use crate::ast::{Binding, Parameter, Recursion, TypeExpr};
use chumsky::input::MapExtra;

type Parameters<'a> = &'a [Parameter<'a>];

pub(super) fn item<'a>(arena: &'a Bump) -> impl Grammar<'a, Item<'a>> {
    let term = term(arena);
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
    let name = ident().map(|name| (Recursion::IfUnbound, Parameter { name, ty: None }));
    let equation = binding(arena, name, term.clone()).map(Item::Definition);
    choice((alias, with_let, equation, word(Word::Let).not().ignore_then(term).map(Item::Term)))
}

fn term<'a>(arena: &'a Bump) -> impl Grammar<'a, Node<'a>> {
    recursive(|term| {
        let separator =
            when(|token| matches!(token.word, Word::Dot | Word::Arrow | Word::FatArrow)).labelled(Expected::Separator);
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

        let local = group((let_binding(arena, term.clone()), required(Word::In, Expected::In), term.clone()))
            .map(move |((keyword, binding), _, body)| node(arena, Form::Let(binding, body), keyword.to(body.span)));
        let test = select_ref! { Token { word: Word::If(test), span, .. } => (*test, *span) };
        let then = required(Word::Then, Expected::Then).ignore_then(term.clone());
        let otherwise = required(Word::Else, Expected::Else).ignore_then(term.clone());
        let conditional =
            group((test, term.clone(), then, otherwise)).map(move |((test, keyword), subject, yes, no)| {
                node(arena, Form::If(test, subject, yes, no), keyword.to(no.span))
            });

        let ascribed = term.then(annotation(arena).or_not()).map(move |(inner, ty)| match ty {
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
        let atom = choice((leaf, group, call, fix_function.boxed()));

        let operand =
            choice((application(arena, atom, function.clone()), function, local.boxed(), conditional.boxed()));
        let operand = operand.labelled(Expected::Term).boxed();
        let operator = select_ref! { Token { word: Word::Operator(operator), .. } => *operator };
        operand
            .clone()
            .then(operator.then(operand).repeated().collect())
            .map(move |(first, rest)| climb(arena, first, rest))
    })
}

/// Groups a chain of operators by precedence, each to the left.
fn climb<'a>(arena: &'a Bump, first: Node<'a>, rest: Vec<(pcf_syntax::Operator, Node<'a>)>) -> Node<'a> {
    let join = |rhs: Node<'a>, (lhs, operator): (Node<'a>, _)| {
        node(arena, Form::Binary(operator, lhs, rhs), lhs.span.to(rhs.span))
    };
    let mut waiting: Vec<(Node, pcf_syntax::Operator)> = Vec::new();
    let mut operand = first;
    for (operator, next) in rest {
        while let Some(left) = waiting.pop_if(|left| left.1.precedence() >= operator.precedence()) {
            operand = join(operand, left);
        }
        waiting.push((operand, operator));
        operand = next;
    }
    waiting.into_iter().rev().fold(operand, join)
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
        .then(annotation(arena).or_not())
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
        let name = ident().map(move |name| &*arena.alloc(TypeExpr::Name(name)));
        let group = ty.delimited_by(word(Word::Open), required(Word::Close, Expected::Close));
        let parts = name.or(group).labelled(Expected::Type).separated_by(word(Word::Arrow)).at_least(1);
        parts.collect::<Vec<_>>().map_with(move |parts, extra: &mut MapExtra<Tokens, Extra>| match parts[..] {
            [only] => only,
            _ => {
                let tokens = extra.slice();
                let span = tokens[0].span.to(tokens[tokens.len() - 1].span);
                arena.alloc(TypeExpr::Arrows(arena.alloc_slice_copy(&parts), span))
            }
        })
    })
}
