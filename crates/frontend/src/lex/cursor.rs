//! A place in the text. Symbols copied out of a PDF are seen as the ASCII they were typeset from.

use bumpalo::Bump;
use pcf_syntax::Span;
use unicode_normalization::char::decompose_compatible;

/// A copy of it looks ahead.
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    rest: &'a str,
    pub position: u32,
    pub line_start: u32,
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
        '\u{2329}' | '\u{3008}' => '⟨',
        '\u{232a}' | '\u{3009}' => '⟩',
        'µ' => 'μ',
        'ℎ' | '\u{1d400}'..='\u{1d7ff}' | '\u{ff01}'..='\u{ff5e}' => {
            let mut plain = c;
            decompose_compatible(c, |part| plain = part);
            plain
        }
        _ => c,
    }
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, start: u32) -> Self {
        Cursor { rest: text, position: start, line_start: start }
    }

    pub fn ahead(&self) -> impl Iterator<Item = char> + use<'a> {
        self.rest.chars().map(fold)
    }

    pub fn peek(&self) -> Option<char> {
        self.ahead().next()
    }

    /// Whether the character after the next is of this kind.
    pub fn second_is(&self, kind: impl Fn(char) -> bool) -> bool {
        self.ahead().nth(1).is_some_and(kind)
    }

    pub fn advance(&mut self) {
        let mut characters = self.rest.chars();
        if let Some(c) = characters.next() {
            self.position += 1;
            if c == '\n' {
                self.line_start = self.position;
            }
        }
        self.rest = characters.as_str();
    }

    pub fn advance_while(&mut self, wanted: impl Fn(char) -> bool) {
        while self.peek().is_some_and(&wanted) {
            self.advance();
        }
    }

    pub fn skip_line(&mut self) {
        self.advance_while(|c| c != '\n');
    }

    /// Stays on the line.
    pub fn skip_spaces(&mut self) {
        self.advance_while(|c| c.is_whitespace() && c != '\n');
    }

    pub fn sees(&self, symbol: &str) -> bool {
        let mut ahead = self.ahead();
        symbol.chars().all(|c| ahead.next() == Some(c))
    }

    pub fn takes(&mut self, symbol: &str) -> bool {
        let seen = self.sees(symbol);
        if seen {
            for _ in symbol.chars() {
                self.advance();
            }
        }
        seen
    }

    pub fn since(&self, from: Cursor) -> Span {
        Span { start: from.position, end: self.position }
    }

    pub fn verbatim(&self, from: Cursor<'a>) -> &'a str {
        &from.rest[..from.rest.len() - self.rest.len()]
    }

    /// The folded spelling of what lies between `from` and here.
    pub fn spelling(&self, from: Cursor<'a>, arena: &'a Bump) -> &'a str {
        let text = self.verbatim(from);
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
        arena.alloc_str(&plain)
    }
}
