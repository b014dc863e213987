//! Finds where names are bound, from the tokens alone.

use crate::token::{Token, Word};
use std::ops::Range;

/// The end of the run of names that starts at a position and stays within its item.
pub fn end_of_names(tokens: &[Token], start: usize) -> usize {
    let goes_on = |at: usize| tokens[at].word == Word::Name && (at == start || !tokens[at].offside);
    (start..tokens.len()).find(|at| !goes_on(*at)).unwrap_or(start)
}

pub fn starts_item(tokens: &[Token], at: usize) -> bool {
    at == 0 || tokens[at].offside || tokens[at - 1].word == Word::Semicolon
}

/// The `name parameters` of each definition in the pure calculus.
pub fn heads(tokens: &[Token]) -> Vec<Range<usize>> {
    let may_start =
        |at: usize| starts_item(tokens, at) || matches!(tokens[at - 1].word, Word::Let | Word::Where | Word::Also);
    let runs = (0..tokens.len()).filter(|at| may_start(*at)).map(|start| start..end_of_names(tokens, start));
    runs.filter(|run| !run.is_empty() && tokens[run.end].word == Word::Defines).collect()
}

/// The parameters of the λ at a position: the names up to its dot or, if it has none, the first.
pub fn parameters(tokens: &[Token], lambda: usize) -> Range<usize> {
    let start = lambda + 1;
    let end = end_of_names(tokens, start);
    if tokens[end].word == Word::Dot { start..end } else { start..end.min(start + 1) }
}

pub fn lambdas(tokens: &[Token]) -> impl Iterator<Item = usize> {
    (0..tokens.len()).filter(|at| tokens[*at].word == Word::Fun)
}

/// In PCF: each definition's head, and each function's parameters.
pub fn typed_binders(tokens: &[Token]) -> Vec<Range<usize>> {
    let follows = |at: usize, is_wanted: fn(&Token) -> bool| at > 0 && is_wanted(&tokens[at - 1]);
    let opens_function =
        |token: &Token| matches!(token.word, Word::Fun | Word::Fix) || token.is_name("fn") || token.is_name("rec");
    let opens_head = |token: &Token| {
        matches!(token.word, Word::Let | Word::Where | Word::Also | Word::And) || token.is_name("where")
    };
    let run = |at: usize| {
        let is_function = follows(at, opens_function);
        // A later binding of a `where` begins its line.
        let may_be_head = starts_item(tokens, at) || follows(at, opens_head) || tokens[at].first_on_line;
        let end = (is_function || may_be_head).then(|| end_of_typed_parameters(tokens, at))?;
        let word = tokens[end].word;
        // In `case fn of x -> …` that is a variable.
        let is_arm = || {
            tokens[at - 1].word == Word::Name
                && tokens[at..end].iter().any(|token| token.is_name("of") || token.is_name("with"))
        };
        (word == Word::Defines
            || (is_function
                && (word.is_separator() || (word == Word::Fun && tokens[at - 1].word == Word::Fix))
                && !is_arm()))
        .then_some(at..end)
    };
    (0..tokens.len()).filter_map(run).filter(|run| !run.is_empty()).collect()
}

/// Past the names, patterns, types and groups such as `(x : T)` that start at a position.
pub fn end_of_typed_parameters(tokens: &[Token], start: usize) -> usize {
    /// A longer list is not looked through, which keeps the search linear.
    const LONGEST: usize = 400;
    let mut open = 0;
    let mut is_type = false;
    for (at, token) in tokens.iter().enumerate().skip(start).take(LONGEST) {
        match token.word {
            _ if token.offside && at > start => return at,
            Word::Name | Word::Caller | Word::TypeVariable | Word::Number | Word::Unit | Word::Not => {}
            Word::Comma if open > 0 => {}
            Word::Infix(_) if open > 0 || is_type => {}
            Word::Colon if open == 0 => is_type = true,
            Word::Colon => {}
            Word::Open | Word::OpenBracket => open += 1,
            Word::Close | Word::CloseBracket if open > 0 => open -= 1,
            Word::Arrow if open > 0 || is_type => {}
            Word::FatArrow if open > 0 => {}
            _ => return at,
        }
    }
    start
}
