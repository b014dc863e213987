//! The words of PCF.

use super::Lexer;
use super::cursor::Cursor;
use crate::token::{Infix, Word};
use pcf_syntax::spelling::continues_name;
use pcf_syntax::{Diagnostic, Operator::*, Test, markup::clip};

/// Where one spelling starts another, the longer comes first.
const SIGNS: &[(&str, Word)] = &[
    ("==", Word::operator(Equal)),
    ("=>", Word::FatArrow),
    ("=", Word::Defines),
    ("+", Word::operator(Add)),
    ("->", Word::Arrow),
    ("-", Word::operator(Subtract)),
    ("*", Word::operator(Multiply)),
    ("/", Word::operator(Divide)),
    ("%", Word::operator(Remainder)),
    ("::", Word::Infix(Infix::Cons)),
    (":", Word::Colon),
    (",", Word::Comma),
    ("!=", Word::operator(NotEqual)),
    ("<=", Word::operator(LessOrEqual)),
    ("<", Word::operator(Less)),
    (">=", Word::operator(GreaterOrEqual)),
    (">", Word::operator(Greater)),
    ("&&", Word::Infix(Infix::And)),
    ("||", Word::Infix(Infix::Or)),
    ("|", Word::Bar),
    ("⊢", Word::Turnstile),
    ("▷", Word::Turnstile),
    ("⊳", Word::Turnstile),
    ("∥", Word::Bar),
    ("‖", Word::Bar),
    ("∣", Word::Bar),
    ("∷", Word::Infix(Infix::Cons)),
    ("⟨", Word::Open),
    ("⟩", Word::Close),
    ("⋆", Word::Unit),
    ("⊤", Word::TypeVariable),
    ("⊥", Word::TypeVariable),
    ("¬", Word::Not),
    ("⇝", Word::Arrow),
    ("↪", Word::Arrow),
    ("μ", Word::Fix),
    ("→", Word::Arrow),
    ("⟶", Word::Arrow),
    ("↦", Word::Arrow),
    ("⇒", Word::FatArrow),
    ("←", Word::Becomes),
    ("∸", Word::operator(Subtract)),
    ("≠", Word::operator(NotEqual)),
    ("≤", Word::operator(LessOrEqual)),
    ("⩽", Word::operator(LessOrEqual)),
    ("≥", Word::operator(GreaterOrEqual)),
    ("⩾", Word::operator(GreaterOrEqual)),
    ("∧", Word::Infix(Infix::And)),
    ("∨", Word::Infix(Infix::Or)),
];

impl<'a> Lexer<'a, '_> {
    pub(super) fn pcf_word(&mut self, first: char) -> Word {
        let from = self.text;
        if first.is_ascii_digit() {
            return self.number();
        }
        if ['"', '“'].contains(&first) && self.tokens.last().is_some_and(|last| last.is_name("print")) {
            return self.quoted(if first == '"' { '"' } else { '”' });
        }
        if first == '\'' && self.text.second_is(char::is_alphabetic) {
            self.text.advance_while(continues_name);
            // `'a'` is meant as a character.
            if !self.spelling(from).ends_with('\'') {
                return Word::TypeVariable;
            }
            return self.report_stray(first, from);
        }
        if first != '\'' && continues_name(first) {
            self.text.advance_while(continues_name);
            return self.keyword(self.spelling(from));
        }
        if self.takes_turnstile() {
            return Word::Turnstile;
        }
        self.punctuation(first).or_else(|| self.sign(first)).unwrap_or_else(|| self.stray(first))
    }

    /// `|-`, unless that is a bar before a comment; or any turnstile with the `∅` of its empty context.
    fn takes_turnstile(&mut self) -> bool {
        let mut ahead = self.text;
        let has_context = ahead.takes("∅");
        ahead.skip_spaces();
        let is_ascii = !ahead.sees("|--") && ahead.takes("|-");
        let is_found = is_ascii || (has_context && (ahead.takes("⊢") || ahead.takes("▷")));
        if is_found {
            self.text = ahead;
        }
        is_found
    }

    fn sign(&mut self, first: char) -> Option<Word> {
        let (_, word) = SIGNS.iter().find(|(sign, _)| sign.starts_with(first) && self.text.takes(sign))?;
        Some(*word)
    }

    fn keyword(&self, text: &str) -> Word {
        match text {
            "let" => Word::Let,
            "in" => Word::In,
            "fun" | "lambda" => Word::Fun,
            "fix" => Word::Fix,
            "if" => Word::If(Test::True),
            "ifz" | "ifZ" => Word::If(Test::Zero),
            "then" => Word::Then,
            "else" => Word::Else,
            "type" => Word::Type,
            "succ" | "pred" | "iszero" | "isZero" if self.text.sees("(") && !self.text.sees("(*") => Word::Caller,
            _ => Word::Name,
        }
    }

    /// The text of a `print`.
    fn quoted(&mut self, close: char) -> Word {
        let from = self.text;
        let mut word = Word::Text;
        self.text.advance();
        while let Some(next) = self.text.peek().filter(|next| *next != '\n') {
            let escape = self.text;
            self.text.advance();
            if next == close {
                return word;
            }
            if next == '\\' && !["\"", "\\", "n", "t"].iter().any(|sign| self.text.takes(sign)) && word == Word::Text {
                let error = Diagnostic::error("this `\\` starts no escape").at(self.text.since(escape), "here");
                self.errors.push(error.hint("the escapes are `\\\"`, `\\\\`, `\\n` and `\\t`"));
                word = Word::Invalid;
            }
        }
        let error =
            Diagnostic::error("this text is never closed").at(self.text.since(from), "it reaches the end of the line");
        self.errors.push(error.hint(format!("end it with `{close}`; a line break inside it is `\\n`")));
        Word::Invalid
    }

    /// At a comma before a digit. `[1,200]` is a list, but nobody writes 0 as `000`.
    fn comma_is_in_number(&self) -> bool {
        let digits: String = self.text.ahead().skip(1).take_while(char::is_ascii_digit).take(4).collect();
        self.open == 0 || (digits.len() == 3 && digits.starts_with('0'))
    }

    fn number(&mut self) -> Word {
        let from = self.text;
        self.text.advance_while(|c| c.is_ascii_digit());
        let then_digit = self.text.second_is(|c| c.is_ascii_digit());
        match self.text.peek() {
            Some('_' | '\'') if then_digit => self.separated_number(from),
            Some(',') if then_digit && self.comma_is_in_number() => self.separated_number(from),
            Some('.') if then_digit => self.bad_number(
                from,
                "has a decimal point",
                "PCF has only natural numbers, written with digits only: `3`, `1000`",
            ),
            Some(c) if continues_name(c) => self.bad_number(
                from,
                "is neither a number nor a name",
                "a name cannot start with a digit, and a product needs its `*`",
            ),
            _ if self.is_too_long(from) => Word::Invalid,
            _ => Word::Number,
        }
    }

    pub(super) fn separated_number(&mut self, from: Cursor<'a>) -> Word {
        let hint = "numbers are whole and written with digits only: `1000`; arguments are separated by spaces";
        self.bad_number(from, "has a separator among its digits", hint)
    }

    fn bad_number(&mut self, from: Cursor<'a>, fault: &str, hint: &str) -> Word {
        self.text.advance_while(|c| continues_name(c) || c == ',' || c == '.');
        let title = format!("`{}` {fault}", clip(self.spelling(from), 40));
        self.errors.push(Diagnostic::error(title).at(self.text.since(from), "here").hint(hint));
        Word::Invalid
    }
}
