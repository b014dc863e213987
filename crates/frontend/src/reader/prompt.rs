//! Whether an entry at a prompt goes on in the next line.

use super::Reader;
use super::stages::is_sound;
use crate::lex::{Lexer, OPEN_COMMENT};
use crate::notation::settle;
use crate::token::{Token, Word};
use crate::{decode::clean, layout::lay_out, parse::parse};
use bumpalo::Bump;
use pcf_syntax::{Diagnostic, Language};

/// What a line is to the whole entry before it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sequel {
    /// It cannot stand alone, as `in x` and `+ 1` cannot.
    Rest,
    /// It is indented, or only a comment.
    Likely,
    Unrelated,
}

impl Reader {
    fn tokens_of<'a>(&self, text: &'a str, arena: &'a Bump, errors: &mut Vec<Diagnostic>) -> Vec<Token<'a>> {
        let language = self.program.language;
        let mut tokens = Lexer::new(text, 1, language, arena, &mut self.odd_names.clone(), errors).tokens();
        settle(&mut tokens, language, &|name| self.top.items.contains_key(name), arena, errors);
        tokens
    }

    /// Whether the text stops in the middle of something, so that another line must follow.
    pub fn is_unfinished(&self, text: &str) -> bool {
        let language = self.program.language;
        let arena = Bump::new();
        let text = clean(text);
        let mut errors = Vec::new();
        let mut tokens = self.tokens_of(&text, &arena, &mut errors);
        if !is_sound(&errors) {
            return errors[0].title == OPEN_COMMENT;
        }
        if lay_out(&mut tokens, language).is_err() {
            return false;
        }
        let [.., last, end] = &tokens[..] else { return false };
        if last.word == Word::Semicolon && language == Language::Lambda {
            return tokens.iter().any(|token| token.word == Word::Let && token.partner.is_none());
        }
        if last.is_name("where") && tokens.len() > 2 && !self.top.items.contains_key("where") {
            return !tokens[..tokens.len() - 2].iter().any(|token| token.is_name("where"));
        }
        errors.clear();
        parse(&tokens, language, &arena, &mut errors);
        errors.first().is_some_and(|error| error.labels.first().is_some_and(|label| label.0 == end.span))
    }

    pub fn sequel(&self, entry: &str, line: &str) -> Sequel {
        let arena = Bump::new();
        let entry = clean(entry);
        let both = format!("{entry}\n{}", clean(line));
        let mut errors = Vec::new();
        let tokens = self.tokens_of(&both, &arena, &mut errors);
        let line_start = entry.chars().count() as u32 + 2;
        let first = tokens.partition_point(|token| token.span.start < line_start);
        let Some(last) = tokens[..first].last() else { return Sequel::Unrelated };
        let Some(next) = tokens.get(first).filter(|next| next.word != Word::End) else { return Sequel::Likely };
        if last.word == Word::Semicolon || matches!(next.word, Word::Type | Word::Invalid | Word::Colon) {
            return Sequel::Unrelated;
        }
        if !next.word.starts_term() {
            return Sequel::Rest;
        }
        // It is an argument if it is indented, unless it is a definition.
        let mut after_names = tokens[first..].iter().skip_while(|token| token.word == Word::Name);
        let is_definition =
            next.word == Word::Let || after_names.next().is_some_and(|token| token.word == Word::Defines);
        let is_in_where = tokens[..first].iter().any(|token| token.word == Word::Where);
        if next.column > 0 && (is_in_where || !is_definition) { Sequel::Likely } else { Sequel::Unrelated }
    }
}
