//! From text to tokens. Symbols copied out of a PDF are read as the ASCII they were typeset from.

use crate::MOST_ERRORS;
use crate::token::{Token, Word};
use bumpalo::Bump;
use pcf_syntax::{Diagnostic, Language, Operator, Span, Test, grouped, limits};
use unicode_normalization::char::{decompose_compatible, is_combining_mark};

pub const OPEN_COMMENT: &str = "this comment is never closed";

/// The tokens of `text`, whose first character has position `start`. The last is [`Word::End`].
pub fn lex<'a>(
    text: &'a str,
    start: u32,
    language: Language,
    arena: &'a Bump,
    errors: &mut Vec<Diagnostic>,
) -> Vec<Token<'a>> {
    let mut lexer = Lexer { rest: text, position: start, line_start: start, language, arena, errors };
    let (mut tokens, mut open): (Vec<Token>, usize) = (Vec::new(), 0);
    loop {
        lexer.skip_blanks();
        let last_end = tokens.last().map_or(start, |last| last.span.end);
        let from = lexer.rest;
        let start = lexer.position;
        let first_on_line = last_end <= lexer.line_start;
        let offside = start == lexer.line_start;
        let (word, text) = match lexer.peek() {
            // Past either limit the program will be refused, and reading on would only take memory.
            Some(first) if lexer.errors.len() < MOST_ERRORS && open <= limits::NESTING => lexer.token(first, from),
            _ => (Word::End, ""),
        };
        open = (open + usize::from(word == Word::Open)).saturating_sub(usize::from(word == Word::Close));
        let span = if word == Word::End { Span { start: last_end, end: last_end } } else { lexer.since(start) };
        tokens.push(Token { word, text, span, first_on_line, offside, partner: None });
        if word == Word::End {
            // An open comment may have swallowed whatever the parser will miss, so that needs no second error.
            if lexer.errors.last().is_some_and(|error| error.title == OPEN_COMMENT) {
                tokens.insert(tokens.len() - 1, Token { word: Word::Invalid, ..tokens[tokens.len() - 1] });
            }
            return tokens;
        }
    }
}

struct Lexer<'a, 'e> {
    rest: &'a str,
    position: u32,
    line_start: u32,
    language: Language,
    arena: &'a Bump,
    errors: &'e mut Vec<Diagnostic>,
}

/// The plain character behind a typographic one.
fn fold(c: char) -> char {
    match c {
        _ if c.is_ascii() => c,
        '−' | '–' | '‐' | '‑' => '-',
        '×' | '∗' | '·' | '⋅' => '*',
        '÷' | '∕' => '/',
        '’' | '‘' | '′' | 'ʼ' => '\'',
        '∶' => ':',
        'µ' => 'μ',
        'ℎ' | '\u{1d400}'..='\u{1d7ff}' | '\u{ff01}'..='\u{ff5e}' => {
            let mut plain = c;
            decompose_compatible(c, |part| plain = part);
            plain
        }
        _ => c,
    }
}

fn continues_name(c: char) -> bool {
    (c.is_alphanumeric() && c != 'λ' && c != 'μ') || c == '_' || c == '\'' || (!c.is_ascii() && is_combining_mark(c))
}

fn is_lambda_symbol(c: char) -> bool {
    "+-*/<>=?!&|^¬∧∨≤≥≠".contains(c)
}

impl<'a> Lexer<'a, '_> {
    fn peek(&self) -> Option<char> {
        self.rest.chars().next().map(fold)
    }

    fn advance(&mut self) {
        let mut characters = self.rest.chars();
        if let Some(c) = characters.next() {
            self.position += 1;
            if c == '\n' {
                self.line_start = self.position;
            }
        }
        self.rest = characters.as_str();
    }

    fn advance_while(&mut self, wanted: impl Fn(char) -> bool) {
        while self.peek().is_some_and(&wanted) {
            self.advance();
        }
    }

    fn sees(&self, symbol: &str) -> bool {
        let mut ahead = self.rest.chars().map(fold);
        symbol.chars().all(|c| ahead.next() == Some(c))
    }

    fn takes(&mut self, symbol: &str) -> bool {
        let seen = self.sees(symbol);
        if seen {
            for _ in symbol.chars() {
                self.advance();
            }
        }
        seen
    }

    fn since(&self, start: u32) -> Span {
        Span { start, end: self.position }
    }

    /// The folded spelling of what was read since `from` was the rest.
    fn spelling(&self, from: &'a str) -> &'a str {
        let text = &from[..from.len() - self.rest.len()];
        if text.is_ascii() {
            return text;
        }
        let mut plain = String::new();
        for c in text.chars() {
            match c {
                'ﬀ'..='ﬆ' => decompose_compatible(c, |part| plain.push(part)),
                '≤' => plain.push_str("<="),
                '≥' => plain.push_str(">="),
                '≠' => plain.push_str("!="),
                _ => plain.push(fold(c)),
            }
        }
        self.arena.alloc_str(&plain)
    }

    fn skip_blanks(&mut self) {
        let pcf = self.language == Language::Pcf;
        loop {
            self.advance_while(char::is_whitespace);
            match self.peek() {
                Some('#') => self.advance_while(|c| c != '\n'),
                Some('-') if self.sees("--") => self.advance_while(|c| c != '\n'),
                Some('/') if pcf && self.sees("//") => self.advance_while(|c| c != '\n'),
                Some('/') if pcf && self.sees("/*") => self.block_comment("/*", "*/", false),
                Some('(') if pcf && self.sees("(*") => self.block_comment("(*", "*)", true),
                _ => return,
            }
        }
    }

    fn block_comment(&mut self, open: &str, close: &str, nests: bool) {
        let start = self.position;
        self.takes(open);
        let opener = self.since(start);
        let mut depth = 1;
        while depth > 0 {
            if self.takes(close) {
                depth -= 1;
            } else if nests && self.takes(open) {
                depth += 1;
            } else if self.rest.is_empty() {
                let error = Diagnostic::error(OPEN_COMMENT).at(opener, "it opens here");
                return self.errors.push(error.hint(format!("end it with `{close}`")));
            } else {
                self.advance();
            }
        }
    }

    fn token(&mut self, first: char, from: &'a str) -> (Word, &'a str) {
        let start = self.position;
        let word = if first.is_ascii_digit() {
            self.number(from, start)
        } else if first != '\'' && continues_name(first) {
            self.advance_while(continues_name);
            let text = self.spelling(from);
            return (self.keyword(text), text);
        } else if self.language == Language::Lambda && is_lambda_symbol(first) {
            while self.peek().is_some_and(is_lambda_symbol) && !self.sees("--") {
                self.advance();
            }
            if self.spelling(from) == "=" { Word::Defines } else { Word::Name }
        } else {
            self.symbol(first).unwrap_or_else(|| self.stray(first, start))
        };
        (word, self.spelling(from))
    }

    fn keyword(&self, text: &str) -> Word {
        match text {
            "let" => Word::Let,
            "in" => Word::In,
            _ if self.language == Language::Lambda => Word::Name,
            "fun" | "lambda" => Word::Fun,
            "fix" => Word::Fix,
            "if" => Word::If(Test::True),
            "ifz" | "ifZ" => Word::If(Test::Zero),
            "then" => Word::Then,
            "else" => Word::Else,
            "type" => Word::Type,
            "succ" | "pred" | "iszero" | "isZero" if self.sees("(") && !self.sees("(*") => Word::Caller,
            _ => Word::Name,
        }
    }

    fn number(&mut self, from: &'a str, start: u32) -> Word {
        self.advance_while(|c| c.is_ascii_digit());
        let pcf = self.language == Language::Pcf;
        let mut ahead = self.rest.chars().map(fold);
        let next = ahead.next();
        let then_digit = ahead.next().is_some_and(|c| c.is_ascii_digit());
        let (title, hint) = match next {
            Some(',' | '_' | '\'') if then_digit => (
                "has a separator among its digits",
                "numbers are whole and written with digits only: `1000`; arguments are separated by spaces",
            ),
            Some('.') if then_digit && pcf => {
                ("has a decimal point", "PCF has only natural numbers, written with digits only: `3`, `1000`")
            }
            Some(c) if continues_name(c) => {
                ("is neither a number nor a name", "a name cannot start with a digit, and a product needs its `*`")
            }
            _ if (self.position - start) as usize > limits::LITERAL_DIGITS => {
                let title =
                    format!("this number is longer than the limit of {} digits", grouped(limits::LITERAL_DIGITS));
                self.errors.push(Diagnostic::error(title).at(self.since(start), "too long").hint("compute it instead"));
                return Word::Invalid;
            }
            _ => return if pcf { Word::Number } else { Word::Name },
        };
        self.advance_while(|c| continues_name(c) || c == ',' || c == '.');
        let text = pcf_syntax::markup::clip(self.spelling(from), 40);
        self.errors.push(Diagnostic::error(format!("`{text}` {title}")).at(self.since(start), "here").hint(hint));
        Word::Invalid
    }

    fn symbol(&mut self, first: char) -> Option<Word> {
        use Operator::*;
        let op = Word::Operator;
        // Longer spellings come first.
        let spellings: &[(&str, Word)] = match first {
            '(' => &[("(", Word::Open)],
            ')' => &[(")", Word::Close)],
            '.' => &[(".", Word::Dot)],
            ';' => &[(";", Word::Semicolon)],
            '\\' | 'λ' => &[("\\", Word::Fun), ("λ", Word::Fun)],
            '≡' | '≔' => &[("≡", Word::Defines), ("≔", Word::Defines)],
            ':' if self.sees(":=") || self.sees("::=") => &[(":=", Word::Defines), ("::=", Word::Defines)],
            _ if self.language == Language::Lambda => &[],
            ':' => &[(":", Word::Colon)],
            'μ' => &[("μ", Word::Fix)],
            '→' | '⟶' | '↦' => &[("→", Word::Arrow), ("⟶", Word::Arrow), ("↦", Word::Arrow)],
            '⇒' => &[("⇒", Word::FatArrow)],
            '=' => &[("==", op(Equal)), ("=>", Word::FatArrow), ("=", Word::Defines)],
            '+' => &[("+", op(Add))],
            '-' | '∸' => &[("->", Word::Arrow), ("-", op(Subtract)), ("∸", op(Subtract))],
            '*' => &[("*", op(Multiply))],
            '/' => &[("/", op(Divide))],
            '%' => &[("%", op(Remainder))],
            '!' | '≠' => &[("!=", op(NotEqual)), ("≠", op(NotEqual))],
            '<' | '≤' | '⩽' => {
                &[("<=", op(LessOrEqual)), ("≤", op(LessOrEqual)), ("⩽", op(LessOrEqual)), ("<", op(Less))]
            }
            '>' | '≥' | '⩾' => {
                &[(">=", op(GreaterOrEqual)), ("≥", op(GreaterOrEqual)), ("⩾", op(GreaterOrEqual)), (">", op(Greater))]
            }
            _ => &[],
        };
        spellings.iter().find(|(spelling, _)| self.takes(spelling)).map(|(_, word)| *word)
    }

    fn stray(&mut self, c: char, start: u32) -> Word {
        self.advance_while(|next| next == c);
        let hint = match c {
            ',' => "arguments and parameters are separated by spaces: `f x y`",
            '[' | ']' | '{' | '}' => "only parentheses group a term",
            '"' | '“' | '”' | '\'' | '`' => "there are no strings or characters; leave the quotation marks out",
            ':' | '→' if self.language == Language::Lambda => {
                "the pure calculus has no types or arrows: write `λx. t`, or use `--lang pcf`"
            }
            'μ' => "in the pure calculus a definition that mentions its own name is recursive",
            '&' | '∧' => "for `a and b`, write `if a then b else false`",
            '|' | '∨' => "for `a or b`, write `if a then true else b`",
            '!' | '¬' => "for `not a`, write `if a then false else true`",
            '^' => "there is no power operator; define one with `fix`",
            '\x1b' => "this starts a terminal's colour code; copy the text without its colours",
            '—' => "this is a long dash: write `-` to subtract, or `--` for a comment",
            '?' => "an editor may have put it in place of `λ` or `→`: write `fun` and `->`, or save as UTF-8",
            _ => "remove it, or put it in a comment after `--`",
        };
        let shown = if c.is_ascii_graphic() {
            format!("`{c}`")
        } else {
            format!("`{}` (U+{:04X})", c.escape_debug(), c as u32)
        };
        let error = Diagnostic::error(format!("{shown} has no meaning here"));
        self.errors.push(error.at(self.since(start), "not part of the language").hint(hint));
        Word::Invalid
    }
}
