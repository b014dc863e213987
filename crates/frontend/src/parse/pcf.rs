//! The grammar of PCF.

use super::data::{call, case, literal, pattern, pattern_atom, tuple};
use super::sugar::{with_suffixes, with_where};
use super::types::{annotation, bare_type, declaration, ty};
use super::*;
use crate::ast::{Binding, Recursion};
use crate::resolve::is_called_as_atom;
use crate::token::Infix;
use pcf_syntax::{Operator, Test};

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
    choice((
        alias,
        judgment(arena, term.clone()),
        declaration(arena).map(Item::Data),
        with_let,
        equation,
        word(Word::Let).not().ignore_then(term).map(Item::Term),
    ))
}

/// `x, y : T, z ⊢ t : U`. A variable without a type has the next one that is given, or else one that is inferred.
fn judgment<'a>(arena: &'a Bump, term: impl Grammar<'a, Node<'a>>) -> impl Grammar<'a, Item<'a>> {
    let variable =
        ident().then(annotation(arena).or_not()).map(|(name, ty)| Parameter { ty, ..Parameter::plain(name) });
    let context = variable.separated_by(word(Word::Comma)).collect::<Vec<_>>();
    let turnstile = required(Word::Turnstile, Expected::Turnstile);
    let parts = group((word(Word::Judgment), context, turnstile, term, annotation(arena).or_not()));
    let build = move |(_, mut context, _, term, ty): (_, Vec<Parameter<'a>>, _, Node<'a>, Option<_>)| {
        for later in (1..context.len()).rev() {
            context[later - 1].ty = context[later - 1].ty.or(context[later].ty);
        }
        let term = ty.map_or(term, |ty| node(arena, Form::Ascribe(term, ty), term.span));
        Item::Judgment(arena.alloc_slice_copy(&context), term)
    };
    parts.map(build).boxed()
}

/// `name parameters = t`
fn equation<'a>(arena: &'a Bump, term: impl Grammar<'a, Node<'a>>) -> impl Grammar<'a, &'a Binding<'a>> {
    binding(arena, ident().map(|name| (Recursion::IfUnbound, Parameter::plain(name))), term)
}

fn whole<'a>(arena: &'a Bump, term: impl Grammar<'a, Node<'a>>) -> impl Grammar<'a, Node<'a>> {
    with_where(arena, term, |whole| equation(arena, whole))
}

fn term<'a>(arena: &'a Bump) -> impl Grammar<'a, Node<'a>> {
    recursive(|term| {
        let whole = whole(arena, term.clone());
        let separator = when(|token| token.word.is_separator()).labelled(Expected::Separator);
        let fun = group((when(|token| token.word == Word::Fun), parameters(arena), separator.clone(), term.clone()))
            .map(move |(keyword, parameters, _, body)| abstraction(arena, keyword, parameters, body));
        let before_fun = when(|token| token.word == Word::Fun && !token.offside).rewind();
        let fix_head = when(|token| token.word == Word::Fix)
            .then(onside().ignore_then(parameters(arena)).filter(|all| all[0].pattern.is_none()))
            .then_ignore(separator.or(before_fun));
        let fix = fix_head
            .clone()
            .then(term.clone())
            .map(move |((keyword, parameters), body)| abstraction(arena, keyword, parameters, body));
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

        let group = tuple(arena, whole.clone().boxed()).boxed();
        let print = word(Word::Print).then(when(|token| token.word == Word::Text));
        let print = print.map(move |(keyword, text)| node(arena, Form::Print(text.text), keyword.to(text.span)));
        let fix_function = word(Word::Fix).and_is(fix_head.not()).map(move |span| node(arena, Form::FixFunction, span));
        let rarer = choice((call(arena, group.clone()), fix_function, print)).boxed();
        let atom = with_suffixes(arena, choice((literal(arena, whole.clone()), group, rarer)), whole);

        let operand = choice((
            application(arena, atom, function.clone()),
            function,
            local.boxed(),
            conditional.boxed(),
            case(arena, term).boxed(),
        ));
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

/// Whether `a left b right c` is `(a left b) right c`. Arithmetic goes to the left, and the others to the right.
fn groups_first(left: Infix, right: Infix) -> bool {
    match (left, right) {
        (Infix::Operator(left), Infix::Operator(right)) => left.precedence() >= right.precedence(),
        (Infix::Operator(left), Infix::Cons) => !Operator::is_comparison(left),
        (Infix::Cons, Infix::Operator(right)) => right.is_comparison(),
        (Infix::Cons, right) => right != Infix::Cons,
        (Infix::Operator(_), _) | (Infix::And, Infix::Or) => true,
        (Infix::And | Infix::Or, _) => false,
    }
}

fn join<'a>(arena: &'a Bump, lhs: Node<'a>, (infix, place): Sign, rhs: Node<'a>) -> Node<'a> {
    let form = match infix {
        Infix::Operator(operator) => Form::Binary(operator, lhs, rhs),
        Infix::Cons if place.end - place.start == 1 => Form::Colon(lhs, rhs),
        Infix::Cons => Form::Cons(lhs, rhs),
        Infix::And => Form::If(Test::True, lhs, rhs, node(arena, Form::Bool(false), place)),
        Infix::Or => Form::If(Test::True, lhs, node(arena, Form::Bool(true), place), rhs),
    };
    node(arena, form, lhs.span.to(rhs.span))
}

/// `let f x = t`, `let rec f x = t and g y = u` or `let pattern = t`, with the place of its keyword.
fn let_binding<'a>(arena: &'a Bump, term: impl Grammar<'a, Node<'a>>) -> impl Grammar<'a, (Span, &'a Binding<'a>)> {
    let name = ident().map(Parameter::plain);
    let recursive = name.clone().map(|name| (Recursion::Always, name));
    let other = word(Word::And).ignore_then(binding(arena, recursive.clone(), term.clone()));
    let first = binding(arena, when(|token| token.text == "rec").ignore_then(recursive), term.clone());
    let group = first
        .then(other.repeated().collect::<Vec<_>>())
        .map(move |(first, others)| &*arena.alloc(Binding { others: arena.alloc_slice_copy(&others), ..*first }));
    let has_pattern = pattern(arena).filter(|pattern| !matches!(pattern.spine().0.form, Form::Name(_)));
    let head = has_pattern.map(Parameter::of_pattern).or(name).labelled(Expected::Name);
    // Looking ahead keeps a failure inside a `let rec` from being parsed a second time.
    let is_recursive = when(|token| token.text == "rec").then(ident());
    let plain = is_recursive.not().ignore_then(binding(arena, head.map(|name| (Recursion::Never, name)), term));
    word(Word::Let).then(group.or(plain))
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
            &*arena.alloc(Binding { result, ..Binding::new(recursion, name, parameters, body) })
        })
        .boxed()
}

/// `x`, `(x y : T)` or a pattern.
fn parameter_group<'a>(arena: &'a Bump) -> impl Grammar<'a, Parameters<'a>> {
    let single = ident().map(move |name| &*arena.alloc_slice_copy(&[Parameter::plain(name)]));
    let names = ident().repeated().at_least(1).collect::<Vec<_>>();
    let typed = group((word(Word::Open), names, annotation(arena), required(Word::Close, Expected::Close))).map(
        move |(_, names, ty, _)| {
            &*arena.alloc_slice_fill_iter(
                names.into_iter().map(|name| Parameter { ty: Some(ty), ..Parameter::plain(name) }),
            )
        },
    );
    let pattern = pattern_atom(arena).map(move |pattern| &*arena.alloc_slice_copy(&[Parameter::of_pattern(pattern)]));
    let is_called = when(|token| token.word == Word::Caller && is_called_as_atom(token.text)).rewind();
    choice((is_called.ignore_then(pattern.clone()), single, typed, pattern)).boxed()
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
