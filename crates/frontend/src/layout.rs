//! The layout rule: outside parentheses and `if … else`, a token in column 1 is never an argument.
//!
//! An opener without its partner does not suspend the rule, so one missing `)` spoils one item and not the file.

use crate::token::{Side, Token, Word};
use pcf_syntax::{Diagnostic, Language, grouped, limits};

/// Pairs the openers, settles which tokens are offside, and refuses nesting that the parser should not descend into.
pub fn lay_out(tokens: &mut [Token], language: Language) -> Result<(), Diagnostic> {
    find_partners(tokens, language);
    let mut resumes = 0;
    for (position, token) in tokens.iter_mut().enumerate() {
        token.offside &= position >= resumes && token.word.starts_term();
        if token.word != Word::Let || language == Language::Lambda {
            resumes = resumes.max(token.partner.unwrap_or(0) as usize);
        }
    }
    check_nesting(tokens)
}

fn find_partners(tokens: &mut [Token], language: Language) {
    let mut parentheses = Vec::new();
    let mut tests = Vec::new();
    let mut lets = Vec::new();
    for position in 0..tokens.len() {
        let floor = parentheses.last().copied();
        let is_inside = |opener: &mut usize| Some(*opener) > floor;
        let opener = match tokens[position].word {
            Word::Else => tests.pop_if(is_inside),
            Word::In => lets.pop_if(is_inside),
            word if word.closes() && floor.is_some() => {
                while tests.pop_if(is_inside).or_else(|| lets.pop_if(is_inside)).is_some() {}
                parentheses.pop()
            }
            word => {
                match word {
                    _ if word.opens() => parentheses.push(position),
                    Word::If(_) => tests.push(position),
                    Word::Let => lets.push(position),
                    Word::Semicolon if language == Language::Pcf => (tests, lets) = (Vec::new(), Vec::new()),
                    _ => {}
                }
                None
            }
        };
        if let Some(opener) = opener {
            tokens[opener].partner = Some(position as u32);
        }
    }
}

/// A body reaches as far right as it can, so a construct stays open until whatever encloses it closes.
fn check_nesting(tokens: &[Token]) -> Result<(), Diagnostic> {
    // For each enclosing opener: where it closes, and the depth after that.
    let mut enclosing: Vec<(usize, usize)> = Vec::new();
    let mut depth = 0;
    let mut previous = Word::End;
    for (position, token) in tokens.iter().enumerate() {
        while let Some((_, after)) = enclosing.pop_if(|(end, _)| *end <= position) {
            depth = after;
        }
        if enclosing.is_empty() && previous.ends_term() && token.ends_item() {
            depth = 0;
        }
        let has_body = matches!(
            token.word,
            Word::Fun
                | Word::Fix
                | Word::Let
                | Word::If(_)
                | Word::Case
                | Word::Where
                | Word::Substitution(Side::Before)
        );
        if has_body || token.word.opens() {
            let after = if has_body { depth + 1 } else { depth };
            enclosing.extend(token.partner.map(|end| (end as usize, after)));
            depth += 1;
        }
        if depth > limits::NESTING {
            let title = format!("the program nests deeper than the limit of {} levels", grouped(limits::NESTING));
            let error = Diagnostic::error(title).at(token.span, "this is one level too many");
            return Err(error.hint("give some of the parts top-level names"));
        }
        previous = token.word;
    }
    Ok(())
}
