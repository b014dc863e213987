//! The words of both notations.

use pcf_syntax::{Operator, Span, Test};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Word {
    Name,
    /// A predefined name such as `succ` or `fst`, with a parenthesis right after it.
    Caller,
    Number,
    /// `'a`, `⊤` or `⊥`: a name that only a type can have.
    TypeVariable,
    /// `¬`, in a type.
    Not,
    /// `⋆`
    Unit,
    /// Between quotation marks, which its text includes.
    Text,
    /// `print`, before its text.
    Print,
    Data,
    /// Or `match`.
    Case,
    /// Or `with`.
    Of,
    /// `|` or `∥`.
    Bar,
    Comma,
    /// Between the definitions of one `let rec`.
    And,
    Fun,
    Fix,
    Let,
    In,
    Where,
    /// Stands for the line break between two bindings of one `where`.
    Also,
    If(Test),
    Then,
    Else,
    Type,
    Open,
    Close,
    /// `[` or `{`.
    OpenBracket,
    CloseBracket,
    /// The bracket that opens a substitution.
    Substitution(Side),
    /// The `:=` of `[x := N]`.
    Becomes,
    /// The `/` of `[N/x]`.
    For,
    /// `^3` or `³`. Its text is the digits.
    Power,
    Dot,
    Arrow,
    FatArrow,
    Colon,
    /// `=`, `:=`, `::=` or `≡`.
    Defines,
    Semicolon,
    /// `⊢`, `|-` or `▷`.
    Turnstile,
    /// Stands before the context of a judgment.
    Judgment,
    Infix(Infix),
    /// Something that has already been reported.
    Invalid,
    End,
}

/// Where a substitution is written, as seen from its term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Before,
    After,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Infix {
    Or,
    And,
    Cons,
    Operator(Operator),
}

impl Word {
    pub const fn operator(operator: Operator) -> Word {
        Word::Infix(Infix::Operator(operator))
    }

    pub fn starts_term(self) -> bool {
        use Word::*;
        let starts_atom = matches!(self, Name | Caller | Number | Unit | Print | Open | OpenBracket);
        starts_atom || matches!(self, Fun | Fix | Let | If(_) | Case | Substitution(Side::Before))
    }

    /// Whether it starts an item wherever it stands.
    pub fn starts_declaration(self) -> bool {
        matches!(self, Word::Type | Word::Data | Word::Judgment)
    }

    pub fn ends_term(self) -> bool {
        matches!(
            self,
            Word::Name | Word::Number | Word::Close | Word::CloseBracket | Word::Power | Word::Unit | Word::Text
        )
    }

    pub fn opens(self) -> bool {
        matches!(self, Word::Open | Word::OpenBracket | Word::Substitution(_))
    }

    pub fn closes(self) -> bool {
        matches!(self, Word::Close | Word::CloseBracket)
    }

    /// Whether it can end the parameters of a function.
    pub fn is_separator(self) -> bool {
        matches!(self, Word::Dot | Word::Arrow | Word::FatArrow)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub word: Word,
    /// The spelling, with typographic variants folded.
    pub text: &'a str,
    pub span: Span,
    /// From 0.
    pub column: u32,
    pub first_on_line: bool,
    /// In column 1 where layout applies, so never an argument.
    pub offside: bool,
    /// For `(`, a bracket, `if` and `let`: the position of its `)`, bracket, `else` or `in`.
    pub partner: Option<u32>,
}

impl<'a> Token<'a> {
    /// Whether the item before this token may end here.
    pub fn ends_item(&self) -> bool {
        self.offside || matches!(self.word, Word::Semicolon | Word::Let | Word::End) || self.word.starts_declaration()
    }

    pub fn is_name(&self, text: &str) -> bool {
        self.word == Word::Name && self.text == text
    }

    pub fn is_capitalised(&self) -> bool {
        self.word == Word::Name && self.text.starts_with(char::is_uppercase)
    }

    /// Whether there is no space before the next token.
    pub fn touches(&self, next: &Token) -> bool {
        self.span.end == next.span.start
    }

    /// A token for a later part of this one's text, or for what is implied after it.
    pub fn followed_by(&self, word: Word, text: &'a str, span: Span) -> Token<'a> {
        Token { word, text, span, first_on_line: false, offside: false, ..*self }
    }
}
