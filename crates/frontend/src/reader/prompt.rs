//! Whether an entry at a prompt goes on in the next line.

use super::stages::is_sound;
use super::{Reader, Role};
use crate::lex::{Lexer, OPEN_COMMENT};
use crate::notation::{end_of_typed_parameters, settle};
use crate::resolve::NO_EQUATION;
use crate::token::{Token, Word};
use crate::{decode::clean, layout::lay_out, parse::parse};
use bumpalo::Bump;
use pcf_syntax::{Diagnostic, Language};

/// What a line is to the whole entry before it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sequel {
    /// It cannot stand alone, as `in x` and `+ 1` cannot.
    Rest,
    /// It is a further equation for a function that still misses some value.
    Equation,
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
            let is_open_bracket =
                language == Language::Pcf && errors.iter().all(|error| error.title.ends_with("` is never closed"));
            return errors[0].title == OPEN_COMMENT || is_open_bracket;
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

    fn lacks_an_equation(&self, entry: &str, tokens: &[Token]) -> bool {
        // By itself, `f true = …` has a parameter named `true`.
        let is_truth = |token: &Token| ["true", "false", "True", "False"].contains(&token.text);
        let may_be_first =
            !entry.contains('\n') && tokens.iter().take_while(|token| token.word != Word::Defines).any(is_truth);
        let mut trial = Reader { diagnostics: Vec::new(), ..self.clone() };
        trial.add_items("", entry, self.program.language, Role::Entry);
        (may_be_first && self.program.language == Language::Pcf)
            || trial.diagnostics.iter().any(|warning| warning.title.starts_with(NO_EQUATION))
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
        if last.word == Word::Semicolon
            || next.word.starts_declaration()
            || matches!(next.word, Word::Invalid | Word::Colon)
        {
            return Sequel::Unrelated;
        }
        if !next.word.starts_term() {
            return Sequel::Rest;
        }
        let is_equation = tokens[end_of_typed_parameters(&tokens, first)].word == Word::Defines;
        if is_equation
            && next.column == 0
            && tokens[0].is_name(next.text)
            && self.lacks_an_equation(&entry, &tokens[..first])
        {
            return Sequel::Equation;
        }
        // It is an argument if it is indented, unless it is a definition.
        let is_definition = next.word == Word::Let || is_equation;
        let is_in_where = tokens[..first].iter().any(|token| token.word == Word::Where);
        if next.column > 0 && (is_in_where || !is_definition) { Sequel::Likely } else { Sequel::Unrelated }
    }
}
