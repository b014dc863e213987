//! The words of the pure calculus, where nearly anything can be a name.

use super::cursor::Cursor;
use super::{DEFINERS, Lexer};
use crate::token::Word;
use pcf_syntax::Name;
use pcf_syntax::spelling::{continues_name, is_decoration, is_numeral, is_plain_name, is_symbol};
use rustc_hash::FxHashSet;

/// In characters.
const LONGEST_ODD_NAME: usize = 32;

/// The names that are read as one only because they have been defined, such as `?0=`, `=` and `//`.
#[derive(Clone, Debug, Default)]
pub struct OddNames(FxHashSet<Name>);

impl OddNames {
    /// Notes a name that has been defined.
    pub fn add(&mut self, name: &str) {
        if !is_plain_name(name) {
            self.0.insert(name.into());
        }
    }
}

impl<'a> Lexer<'a, '_> {
    pub(super) fn lambda_word(&mut self, first: char) -> Word {
        let from = self.text;
        if let Some(word) = self.word_being_defined() {
            self.odd_names.add(word);
        }
        let usual_end = end_of_name(from);
        if let Some(end) = self.end_of_odd_name()
            && end.position >= usual_end.position
        {
            self.text = end;
            return Word::Name;
        }
        if usual_end.position == from.position {
            return self.punctuation(first).unwrap_or_else(|| self.stray(first));
        }
        self.text = usual_end;
        match self.spelling(from) {
            "let" => Word::Let,
            "in" => Word::In,
            "=" => Word::Defines,
            text if !is_numeral(text) => Word::Name,
            _ if self.text.sees(",") && self.text.second_is(|c| c.is_ascii_digit()) => self.separated_number(from),
            _ if self.is_too_long(from) => Word::Invalid,
            _ => Word::Name,
        }
    }

    /// The word that starts here, if it starts an item and `::=`, `:=` or `≡` follows it.
    fn word_being_defined(&self) -> Option<&'a str> {
        let starts_item = self.tokens.last().is_none_or(|last| {
            last.span.end <= self.text.line_start
                || matches!(last.word, Word::Semicolon | Word::Let)
                || last.is_name("def")
        });
        if !starts_item {
            return None;
        }
        let sees_definer = |ahead: &Cursor| DEFINERS.iter().any(|sign| ahead.sees(sign));
        let mut end = self.text;
        for _ in 0..LONGEST_ODD_NAME {
            if sees_definer(&end) || end.peek().is_none_or(|c| c.is_whitespace() || c == ';') {
                break;
            }
            end.advance();
        }
        let mut after = end;
        after.skip_spaces();
        if !sees_definer(&after) {
            return None;
        }
        let word = end.spelling(self.text, self.arena);
        // `M[x := N]` defines nothing.
        let is_balanced = word.matches(['(', '[', '{']).count() == word.matches([')', ']', '}']).count();
        (is_balanced && !["", ".", "λ", "\\"].contains(&word)).then_some(word)
    }

    /// The end of the longest one that starts here.
    fn end_of_odd_name(&self) -> Option<Cursor<'a>> {
        if self.odd_names.0.is_empty() {
            return None;
        }
        let mut longest = None;
        let mut end = self.text;
        for _ in 0..LONGEST_ODD_NAME {
            let Some(last) = end.peek().filter(|c| !c.is_whitespace()) else { break };
            end.advance();
            let splits_a_name = continues_name(last) && end.peek().is_some_and(continues_name);
            if !splits_a_name && self.odd_names.0.contains(end.spelling(self.text, self.arena)) {
                longest = Some(end);
            }
        }
        longest
    }

    /// Whether the sign here, which starts with `/`, is one that the program binds. If not, it may start a comment.
    pub(super) fn slash_starts_name(&mut self) -> bool {
        let mut after = end_of_name(self.text);
        let sign = after.spelling(self.text, self.arena);
        after.skip_spaces();
        let follows_lambda = self.tokens.last().is_some_and(|last| last.word == Word::Fun);
        let is_parameter = follows_lambda || (after.sees(". ") && self.is_among_parameters());
        let starts_item = self.text.position == self.text.line_start
            || self.tokens.last().is_none_or(|last| matches!(last.word, Word::Semicolon | Word::Let));
        if is_parameter || (starts_item && is_rest_of_definition(after)) {
            self.odd_names.add(sign);
        }
        self.odd_names.0.contains(sign)
    }

    fn is_among_parameters(&self) -> bool {
        self.tokens.iter().rfind(|token| token.word != Word::Name).is_some_and(|token| token.word == Word::Fun)
    }
}

/// Where the name that starts here ends. It is empty if none does.
fn end_of_name(mut text: Cursor) -> Cursor {
    match text.peek() {
        Some(first) if is_symbol(first) => {
            while text.peek().is_some_and(is_symbol) && !text.sees("--") {
                text.advance();
            }
            text.advance_while(is_decoration);
        }
        Some(first) if continues_name(first) && first != '\'' => {
            text.advance_while(continues_name);
            while text.sees("-") && text.second_is(continues_name) {
                text.advance();
                text.advance_while(continues_name);
            }
            let mut marked = text;
            marked.advance_while(|c| c == '?' || c == '!');
            if !marked.peek().is_some_and(continues_name) {
                return marked;
            }
        }
        _ => {}
    }
    text
}

/// `= t`, or `m n = t` with a `t` that mentions each of those letters. A comment such as `// k = first` is neither.
fn is_rest_of_definition(mut text: Cursor) -> bool {
    let mut parameters = Vec::new();
    while let Some(letter) = text.peek().filter(|c| c.is_alphabetic())
        && !text.second_is(continues_name)
    {
        parameters.push(letter);
        text.advance();
        text.skip_spaces();
    }
    let has_definer = DEFINERS.iter().any(|sign| text.sees(sign)) || (text.sees("=") && !text.second_is(is_symbol));
    let body: String = text.ahead().take_while(|c| has_definer && !matches!(c, '\n' | ';')).collect();
    let mentions = |letter: &char| body.split(|c| !continues_name(c)).any(|name| name.chars().eq([*letter]));
    has_definer && parameters.iter().all(mentions)
}
