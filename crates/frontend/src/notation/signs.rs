//! Arrows and powers in the pure calculus. Each is a name in a program that binds it.

use super::IsDefined;
use super::binders::{end_of_names, heads, lambdas, parameters};
use crate::token::{Token, Word};
use bumpalo::Bump;
use pcf_syntax::Span;
use pcf_syntax::spelling::{is_numeral, superscript_digit};
use rustc_hash::FxHashSet;

pub fn is_arrow(token: &Token) -> bool {
    token.word == Word::Name && ["->", "=>", "→", "⟶", "↦", "⇒", "⟼"].contains(&token.text)
}

fn is_raised(c: char) -> bool {
    !c.is_ascii() && superscript_digit(c).is_some()
}

fn may_be_power(token: &Token) -> bool {
    token.word == Word::Name && (token.text == "^" || token.text.ends_with(is_raised))
}

/// The ordinary digits of a superscript.
pub fn lowered<'a>(text: &str, arena: &'a Bump) -> Option<&'a str> {
    let digits: String = text.chars().map(superscript_digit).collect::<Option<_>>()?;
    Some(arena.alloc_str(&digits))
}

pub fn find<'a>(tokens: &mut Vec<Token<'a>>, is_defined: IsDefined, arena: &'a Bump) {
    if tokens.iter().any(is_arrow) {
        let bound = bound_names(tokens);
        find_arrows(tokens, |name| bound.contains(name) || is_defined(name));
    }
    if tokens.iter().any(may_be_power) {
        let bound = bound_names(tokens);
        *tokens = with_powers(tokens, |name| bound.contains(name) || is_defined(name), arena);
    }
}

fn bound_names<'a>(tokens: &[Token<'a>]) -> FxHashSet<&'a str> {
    let binding = heads(tokens).into_iter().chain(lambdas(tokens).map(|at| parameters(tokens, at)));
    binding.flatten().map(|at| tokens[at].text).collect()
}

/// The first arrow among the names after a λ is its dot.
fn find_arrows(tokens: &mut [Token], is_bound: impl Fn(&str) -> bool) {
    for lambda in lambdas(tokens).collect::<Vec<_>>() {
        let end = end_of_names(tokens, lambda + 1);
        if let Some(arrow) = tokens[lambda + 1..end].iter_mut().find(|token| is_arrow(token) && !is_bound(token.text)) {
            arrow.word = Word::Dot;
        }
    }
}

fn with_powers<'a>(tokens: &[Token<'a>], is_bound: impl Fn(&str) -> bool, arena: &'a Bump) -> Vec<Token<'a>> {
    let mut out: Vec<Token> = Vec::new();
    let mut rest = tokens.iter().copied().peekable();
    while let Some(token) = rest.next() {
        if !may_be_power(&token) || is_bound(token.text) {
            out.push(token);
            continue;
        }
        let follows_atom = out.last().is_some_and(|last| last.word.ends_term() && last.touches(&token));
        let base = token.text.trim_end_matches(is_raised);
        let raised = &token.text[base.len()..];
        let is_exponent = |next: &Token| follows_atom && token.touches(next) && is_numeral(next.text);
        if token.text == "^" {
            out.push(match rest.next_if(is_exponent) {
                Some(digits) => token.followed_by(Word::Power, digits.text, token.span.to(digits.span)),
                None => token,
            });
        } else if let Some(digits) = lowered(raised, arena)
            && (follows_atom || !base.is_empty())
        {
            let between = token.span.end - digits.len() as u32;
            if !base.is_empty() {
                out.push(Token { text: base, span: Span { end: between, ..token.span }, ..token });
            }
            out.push(token.followed_by(Word::Power, digits, Span { start: between, ..token.span }));
        } else {
            out.push(token);
        }
    }
    out
}
