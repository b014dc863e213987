//! Brackets, which hold a substitution: `M[x := N]`, `M{x ← N}`, `M[N/x]` and `[N/x]M`. In PCF any others hold a
//! list, or the arms of a `case`.

use crate::MOST_ERRORS;
use crate::token::{Side, Token, Word};
use pcf_syntax::{Diagnostic, Language};

const BECOMES: [&str; 7] = [":=", "≔", "←", "<-", "↦", "→", "->"];
const HOW_TO_WRITE: &str = "only parentheses group a term; a substitution is `M[x := N]` or `M[N/x]`";

pub fn find(tokens: &mut [Token], language: Language, errors: &mut Vec<Diagnostic>) {
    let mut report = |token: &mut Token, title: String, hint: &str| {
        token.word = Word::Invalid;
        if errors.len() < MOST_ERRORS {
            errors.push(Diagnostic::error(title).at(token.span, "here").hint(hint));
        }
    };
    let mut unclosed = Vec::new();
    for close in 0..tokens.len() {
        match tokens[close].word {
            Word::OpenBracket => {
                // Whether this follows an atom is known by now, since the brackets before it are settled.
                unclosed.push((close, side(tokens, close)));
            }
            Word::CloseBracket => {
                let text = tokens[close].text;
                let is_its_opener = |(open, _): &mut (usize, Side)| (tokens[*open].text == "[") == (text == "]");
                let Some((open, side)) = unclosed.pop_if(is_its_opener) else {
                    report(&mut tokens[close], format!("this `{text}` closes nothing"), HOW_TO_WRITE);
                    continue;
                };
                if language == Language::Pcf && holds_data(tokens, open, close, side) {
                    continue;
                }
                if !mark_parts(&mut tokens[open + 1..close]) {
                    report(&mut tokens[open], "these brackets hold no substitution".to_owned(), HOW_TO_WRITE);
                } else if side == Side::Before && language == Language::Pcf {
                    let hint = "write the bracket right after its term, with no space: `(x + 1)[x := 2]`";
                    report(&mut tokens[open], "this substitution follows no term".to_owned(), hint);
                } else {
                    tokens[open].word = Word::Substitution(side);
                    tokens[close].partner = Some(open as u32);
                }
            }
            _ => {}
        }
    }
    for (open, _) in unclosed {
        let title = format!("this `{}` is never closed", tokens[open].text);
        let closer =
            if tokens[open].text == "[" { "end the list or the substitution with `]`" } else { "end it with `}`" };
        report(&mut tokens[open], title, if language == Language::Pcf { closer } else { HOW_TO_WRITE });
    }
    for token in tokens.iter_mut().filter(|token| token.word == Word::CloseBracket) {
        token.partner = None;
    }
}

fn side(tokens: &[Token], open: usize) -> Side {
    let Some(before) = tokens[..open].last() else { return Side::Before };
    let ends_prefix = before.partner.is_some_and(|its| tokens[its as usize].word == Word::Substitution(Side::Before));
    if before.word.ends_term() && before.touches(&tokens[open]) && !ends_prefix { Side::After } else { Side::Before }
}

fn holds_data(tokens: &[Token], open: usize, close: usize, side: Side) -> bool {
    let inside = &tokens[open + 1..close];
    if tokens[open].text == "{" {
        return open > 0 && tokens[open - 1].word == Word::Of;
    }
    let assigns = matches!(inside, [_, sign, ..] if matches!(sign.word, Word::Defines | Word::Becomes));
    match side {
        Side::Before => !assigns,
        Side::After => sign_among(inside).is_none(),
    }
}

/// Where the sign between the variable and the term is, and which it is.
fn sign_among(inside: &[Token]) -> Option<(usize, Word)> {
    match inside {
        [variable, sign, _, ..] if variable.word == Word::Name && BECOMES.contains(&sign.text) => {
            Some((1, Word::Becomes))
        }
        [_, .., sign, variable] if variable.word == Word::Name && sign.text == "/" => {
            Some((inside.len() - 2, Word::For))
        }
        _ => None,
    }
}

/// Marks the sign between the variable and the term, and says whether there is one.
fn mark_parts(inside: &mut [Token]) -> bool {
    let Some((at, word)) = sign_among(inside) else { return false };
    inside[at].word = word;
    true
}
