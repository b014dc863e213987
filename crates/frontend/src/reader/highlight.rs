//! What an editor colours, as the lexer sees it.

use super::Reader;
use crate::MOST_ERRORS;
use crate::lex::Lexer;
use crate::notation::settle;
use crate::token::{Token, Word};
use pcf_syntax::spelling::is_numeral;
use pcf_syntax::{SourceFile, Span};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colour {
    Comment,
    Keyword,
    Literal,
    Operator,
    /// The name that a top-level definition defines.
    Definition,
}

impl Reader {
    /// Adds a source but none of its items, and gives its colours in order. It need not be free of errors.
    pub fn colours(&mut self, name: &str, text: &str) -> Vec<(Span, Colour)> {
        let language = self.program.language;
        let file: Arc<SourceFile> = self.program.sources.add(name, crate::decode::clean(text));
        let text = file.text().unwrap_or_default();
        let arena = &bumpalo::Bump::new();
        let mut errors = Vec::new();
        let mut tokens = Lexer::new(text, file.start, language, arena, &mut self.odd_names, &mut errors).tokens();
        let mut colours = comments(&tokens, text, file.start, errors.len() < MOST_ERRORS);
        settle(&mut tokens, language, &|name| self.top.items.contains_key(name), arena, &mut errors);
        for item in tokens.chunk_by(|_, next| !next.offside) {
            let defines =
                item[0].word == Word::Name && item.iter().take_while(|it| it.word != Word::Let).any(is_definer);
            for (index, token) in item.iter().enumerate() {
                let colour = if defines && index == 0 { Some(Colour::Definition) } else { colour_of(token) };
                colours.extend(colour.map(|colour| (token.span, colour)));
            }
        }
        // A token that is only implied has no text of its own.
        colours.retain(|(span, _)| span.start < span.end);
        colours.sort_by_key(|(span, _)| *span);
        colours.dedup_by(|later, earlier| later.0.start < earlier.0.end);
        colours
    }
}

fn is_definer(token: &Token) -> bool {
    token.word == Word::Defines
}

/// Whatever lies between two tokens and is not blank. The lexer gives up after many errors, before the text's end.
fn comments(tokens: &[Token], text: &str, start: u32, is_whole: bool) -> Vec<(Span, Colour)> {
    let characters: Vec<char> = text.chars().collect();
    let end = start + characters.len() as u32;
    let spans = tokens.iter().map(|token| token.span).chain(is_whole.then_some(Span { start: end, end }));
    let mut comments = Vec::new();
    let mut from = start;
    for span in spans {
        let mut visible =
            (from..span.start).filter(|position| !characters[(position - start) as usize].is_whitespace());
        if let Some(first) = visible.next() {
            comments.push((Span { start: first, end: visible.next_back().unwrap_or(first) + 1 }, Colour::Comment));
        }
        from = span.end;
    }
    comments
}

fn colour_of(token: &Token) -> Option<Colour> {
    use Word::*;
    match token.word {
        Name if is_numeral(token.text) || ["true", "false"].contains(&token.text) => Some(Colour::Literal),
        Number | Text | Unit | Power => Some(Colour::Literal),
        Print | Data | Case | Of | And | Fun | Fix | Let | In | Where | If(_) | Then | Else | Type => {
            Some(Colour::Keyword)
        }
        Infix(_) | Not | Bar | Becomes | For | Arrow | FatArrow | Colon | Defines | Turnstile => Some(Colour::Operator),
        Name | Caller | TypeVariable | Comma | Dot | Semicolon | Also | Judgment | Invalid | End => None,
        Open | Close | OpenBracket | CloseBracket | Substitution(_) => None,
    }
}
