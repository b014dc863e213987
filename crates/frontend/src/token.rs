//! The words of both notations.

use pcf_syntax::{Operator, Span, Test};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Word {
    Name,
    /// `succ`, `pred`, `iszero` or `isZero` with a parenthesis right after it.
    Caller,
    Number,
    Fun,
    Fix,
    Let,
    In,
    If(Test),
    Then,
    Else,
    Type,
    Open,
    Close,
    Dot,
    Arrow,
    FatArrow,
    Colon,
    /// `=`, `:=`, `::=` or `≡`.
    Defines,
    Semicolon,
    Operator(Operator),
    /// Something the lexer has already reported.
    Invalid,
    End,
}

impl Word {
    pub fn starts_term(self) -> bool {
        use Word::*;
        matches!(self, Name | Caller | Number | Fun | Fix | Let | If(_) | Open)
    }

    pub fn ends_term(self) -> bool {
        matches!(self, Word::Name | Word::Number | Word::Close)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub word: Word,
    /// The spelling, with typographic variants folded.
    pub text: &'a str,
    pub span: Span,
    pub first_on_line: bool,
    /// In column 1 where layout applies, so never an argument.
    pub offside: bool,
    /// For `(`, `if` and `let`: the position of its `)`, `else` or `in`.
    pub partner: Option<u32>,
}

impl Token<'_> {
    /// Whether the item before this token may end here.
    pub fn ends_item(&self) -> bool {
        self.offside || matches!(self.word, Word::Semicolon | Word::Let | Word::Type | Word::End)
    }
}
