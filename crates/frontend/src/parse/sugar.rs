//! The forms that both notations take from mathematics: `where`, and substitution.

use super::*;
use crate::ast::{Binding, Substitution};
use crate::token::Side;

/// `t where f = u`. It binds more loosely than anything, so it ends an item, a binding or a parenthesis.
///
/// `binding` makes the grammar of one binding from that of its right-hand side.
pub(super) fn with_where<'a, B: Grammar<'a, &'a Binding<'a>>>(
    arena: &'a Bump,
    term: impl Grammar<'a, Node<'a>>,
    binding: impl FnOnce(Boxed<'a, 'a, Tokens<'a>, Node<'a>, Extra>) -> B,
) -> impl Grammar<'a, Node<'a>> {
    recursive(|whole| {
        let bindings = binding(whole.boxed()).separated_by(word(Word::Also)).at_least(1).collect::<Vec<_>>();
        term.then(word(Word::Where).ignore_then(bindings).or_not()).map(move |(subject, bindings)| {
            let Some(bindings) = bindings else { return subject };
            let span = bindings.last().map_or(subject.span, |last| subject.span.to(last.body.span));
            node(arena, Form::Where(subject, arena.alloc_slice_copy(&bindings)), span)
        })
    })
}

/// `[x := N]` or `[N/x]`.
pub(super) fn substitution<'a>(
    arena: &'a Bump,
    side: Side,
    term: impl Grammar<'a, Node<'a>>,
) -> impl Grammar<'a, &'a Substitution<'a>> {
    let assigning = ident().then_ignore(word(Word::Becomes)).then(term.clone());
    let assigning = assigning.map(|(variable, value)| (variable, value, false));
    let with_slash = term.then_ignore(word(Word::For)).then(ident()).map(|(value, variable)| (variable, value, true));
    group((word(Word::Substitution(side)), assigning.or(with_slash), word(Word::CloseBracket)))
        .map(move |(open, (variable, value, has_slash), close)| {
            &*arena.alloc(Substitution { variable, value, has_slash, span: open.to(close) })
        })
        .boxed()
}

/// An atom with the substitutions and powers that follow it.
pub(super) fn with_suffixes<'a>(
    arena: &'a Bump,
    atom: impl Grammar<'a, Node<'a>>,
    term: impl Grammar<'a, Node<'a>>,
) -> impl Grammar<'a, Node<'a>> {
    enum Suffix<'a> {
        Substitution(&'a Substitution<'a>),
        Power(&'a Token<'a>),
    }
    let power = when(|token| token.word == Word::Power).map(Suffix::Power);
    let suffix = power.or(substitution(arena, Side::After, term).map(Suffix::Substitution));
    // One look at the next token settles the usual case.
    let is_ahead = when(|token| matches!(token.word, Word::Power | Word::Substitution(Side::After))).rewind();
    atom.foldl(is_ahead.ignore_then(suffix).repeated(), move |subject, suffix| match suffix {
        Suffix::Substitution(it) => node(arena, Form::Substitute(subject, it), subject.span.to(it.span)),
        Suffix::Power(power) => node(arena, Form::Power(subject, power.text), subject.span.to(power.span)),
    })
}
