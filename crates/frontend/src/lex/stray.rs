//! Characters that are part of no word, and how they may have got there.

use super::Lexer;
use super::cursor::Cursor;
use crate::token::Word;
use pcf_syntax::{Diagnostic, Language};

const COLOUR_CODES: &str = "the text has a terminal's colour codes in it";

/// After the rest of a colour code such as `[1;32m`, if one starts here.
fn end_of_colour_code(mut text: Cursor) -> Option<Cursor> {
    let has_parameters = text.takes("[") && text.peek()?.is_ascii_digit();
    text.advance_while(|c| c.is_ascii_digit() || c == ';');
    (has_parameters && text.takes("m")).then_some(text)
}

impl<'a> Lexer<'a, '_> {
    /// Pasting can lose the escape character before it.
    pub(super) fn sees_colour_code(&self) -> bool {
        end_of_colour_code(self.text).is_some_and(|end| !end.sees("/"))
    }

    pub(super) fn stray(&mut self, c: char) -> Word {
        let from = self.text;
        if c == '[' || self.text.sees("\x1b[") || self.text.sees("␛[") {
            return self.colour_code();
        }
        self.text.advance_while(|next| next == c);
        self.report_stray(c, from)
    }

    /// One message does for all of them.
    fn colour_code(&mut self) -> Word {
        let from = self.text;
        self.text.advance_while(|c| c != '[');
        self.text.advance_while(|c| c == '[' || c == ';' || c.is_ascii_digit());
        self.text.advance();
        if !self.errors.iter().any(|error| error.title == COLOUR_CODES) {
            let error = Diagnostic::error(COLOUR_CODES).at(self.text.since(from), "the first of them");
            self.errors.push(error.hint("copy the text without its colours, or make it with `--color never`"));
        }
        Word::Invalid
    }

    pub(super) fn report_stray(&mut self, c: char, from: Cursor) -> Word {
        let shown = if c.is_ascii_graphic() {
            format!("`{c}`")
        } else {
            format!("`{}` (U+{:04X})", c.escape_debug(), c as u32)
        };
        let error = Diagnostic::error(format!("{shown} has no meaning here"));
        self.errors.push(error.at(self.text.since(from), "not part of the language").hint(self.hint_for(c)));
        Word::Invalid
    }

    fn hint_for(&self, c: char) -> &'static str {
        let follows = |text: &str| self.tokens.last().is_some_and(|last| last.text.ends_with(text));
        match c {
            ',' => "arguments and parameters are separated by spaces: `f x y`",
            '"' | '“' | '”' | '\'' | '`' => {
                "there are no strings or characters, but for the text of a `print`; leave the quotation marks out"
            }
            ':' if self.language == Language::Lambda => {
                "the pure calculus has no types: write `λx. t`, or use `--lang pcf`"
            }
            'μ' => "in the pure calculus a definition that mentions its own name is recursive",
            '&' => "for `a and b`, write `a && b`",
            '|' => "for `a or b`, write `a || b`",
            '!' | '¬' => "write `not a`",
            '^' => "there is no power operator; define one with `fix`",
            '»' if follows("Î") => "`Î»` is a `λ` whose UTF-8 was read as Windows-1252; write `λ` or `\\` again",
            '\x1b' => "it starts a terminal's code, or a Japanese code page (ISO-2022-JP); save plain text as UTF-8",
            '\u{fffd}' => "it stands for a character that was lost when the text was converted; type that again",
            '—' => "this is a long dash: write `-` to subtract, or `--` for a comment",
            '?' => "an editor may have put it in place of `λ` or `→`: write `fun` and `->`, or save as UTF-8",
            _ => "remove it, or put it in a comment after `--`",
        }
    }
}
