//! From text to tokens. What a word means in its context is left to [`crate::notation`].

mod cursor;
mod lambda;
mod pcf;
mod stray;

pub use lambda::OddNames;

use crate::MOST_ERRORS;
use crate::token::{Token, Word};
use bumpalo::Bump;
use cursor::Cursor;
use pcf_syntax::{Diagnostic, Language, Span, grouped, limits};

pub const OPEN_COMMENT: &str = "this comment is never closed";

/// The signs that define a name wherever they stand. `=` does so too, unless it has been made a name.
const DEFINERS: [&str; 6] = ["::=", ":=", "≡", "≔", "≝", "≜"];

pub struct Lexer<'a, 'e> {
    text: Cursor<'a>,
    language: Language,
    arena: &'a Bump,
    odd_names: &'e mut OddNames,
    errors: &'e mut Vec<Diagnostic>,
    tokens: Vec<Token<'a>>,
    /// The parentheses and brackets that are open.
    open: usize,
    /// The line where the last comment ended, if that one began in column 1.
    line_led_by_comment: Option<u32>,
}

impl<'a, 'e> Lexer<'a, 'e> {
    /// The first character of `text` has position `start`.
    pub fn new(
        text: &'a str,
        start: u32,
        language: Language,
        arena: &'a Bump,
        odd_names: &'e mut OddNames,
        errors: &'e mut Vec<Diagnostic>,
    ) -> Self {
        Lexer {
            text: Cursor::new(text, start),
            language,
            arena,
            odd_names,
            errors,
            tokens: Vec::new(),
            open: 0,
            line_led_by_comment: None,
        }
    }

    /// The last is [`Word::End`].
    pub fn tokens(mut self) -> Vec<Token<'a>> {
        let mut last_end = self.text.position;

        self.skip_blanks();
        // Past either limit the program will be refused, and reading on would only take memory.
        while let Some(first) = self.text.peek()
            && self.errors.len() < MOST_ERRORS
            && self.open <= limits::NESTING
        {
            let from = self.text;
            let word = match self.language {
                Language::Pcf => self.pcf_word(first),
                Language::Lambda => self.lambda_word(first),
            };
            self.push(word, from, self.text.since(from), last_end);
            last_end = self.text.position;
            if word.opens() {
                self.open += 1;
            } else if word.closes() {
                self.open = self.open.saturating_sub(1);
            }
            self.skip_blanks();
        }
        let end = Span { start: last_end, end: last_end };
        // An open comment may have swallowed whatever the parser will miss, so that needs no second error.
        if self.errors.last().is_some_and(|error| error.title == OPEN_COMMENT) {
            self.push(Word::Invalid, self.text, end, last_end);
        }
        self.push(Word::End, self.text, end, last_end);
        self.tokens
    }

    fn push(&mut self, word: Word, from: Cursor<'a>, span: Span, last_end: u32) {
        let column = from.position - from.line_start;
        let first_on_line = last_end <= from.line_start;
        // In the pure calculus `/* … */ k a` starts an item, as it would without its comment.
        let follows_comment = self.language == Language::Lambda && self.line_led_by_comment == Some(from.line_start);
        let offside = column == 0 || (first_on_line && follows_comment);
        let text = if word == Word::Text { self.text.verbatim(from) } else { self.spelling(from) };
        self.tokens.push(Token { word, text, span, column, first_on_line, offside, partner: None });
    }

    fn spelling(&self, from: Cursor<'a>) -> &'a str {
        self.text.spelling(from, self.arena)
    }

    fn skip_blanks(&mut self) {
        let is_pcf = self.language == Language::Pcf;
        loop {
            self.text.advance_while(char::is_whitespace);
            match self.text.peek() {
                Some('#') => self.text.skip_line(),
                Some('-') if self.text.sees("--") => self.text.skip_line(),
                Some('/') if !is_pcf && self.slash_starts_name() => return,
                Some('/') if self.text.sees("//") => self.text.skip_line(),
                Some('/') if self.text.sees("/*") => self.block_comment("/*", "*/", Nesting::Flat),
                Some('(') if is_pcf && self.text.sees("(*") => self.block_comment("(*", "*)", Nesting::Nested),
                Some('{') if self.text.sees("{-") => self.block_comment("{-", "-}", Nesting::Nested),
                _ => return,
            }
        }
    }

    fn block_comment(&mut self, open: &str, close: &str, nesting: Nesting) {
        let from = self.text;
        self.text.takes(open);
        let opener = self.text.since(from);
        let mut depth = 1;
        while depth > 0 {
            if self.text.takes(close) {
                depth -= 1;
            } else if nesting == Nesting::Nested && self.text.takes(open) {
                depth += 1;
            } else if self.text.peek().is_none() {
                let error = Diagnostic::error(OPEN_COMMENT).at(opener, "it opens here");
                return self.errors.push(error.hint(format!("end it with `{close}`")));
            } else {
                self.text.advance();
            }
        }
        if from.position == from.line_start {
            self.line_led_by_comment = Some(self.text.line_start);
        }
    }

    /// The signs that both notations have.
    fn punctuation(&mut self, first: char) -> Option<Word> {
        let word = match first {
            '(' => Word::Open,
            ')' => Word::Close,
            '[' if self.sees_colour_code() => return None,
            '[' | '{' => Word::OpenBracket,
            ']' | '}' => Word::CloseBracket,
            '.' => Word::Dot,
            ';' => Word::Semicolon,
            '\\' | 'λ' => Word::Fun,
            _ => return DEFINERS.iter().any(|sign| self.text.takes(sign)).then_some(Word::Defines),
        };
        self.text.advance();
        Some(word)
    }

    /// Checks the digits that have been read since `from`.
    fn is_too_long(&mut self, from: Cursor) -> bool {
        let span = self.text.since(from);
        let is_too_long = (span.end - span.start) as usize > limits::LITERAL_DIGITS;
        if is_too_long {
            let title = format!("this number is longer than the limit of {} digits", grouped(limits::LITERAL_DIGITS));
            self.errors.push(Diagnostic::error(title).at(span, "too long").hint("compute it instead"));
        }
        is_too_long
    }
}

#[derive(PartialEq, Eq)]
enum Nesting {
    Flat,
    Nested,
}
