//! What the parser knows when it fails: how far it got, and what would have let it go on.

use super::Tokens;
use crate::token::Token;
use chumsky::error::{Error, LabelError};
use chumsky::{DefaultExpected, span::SimpleSpan, util::MaybeRef};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expected {
    Term,
    Type,
    Name,
    Parameter,
    Separator,
    Defines,
    Close,
    Then,
    Else,
    In,
    Of,
    Pattern,
    Arrow,
    Turnstile,
    EndOfItem,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Expectations(u16);

impl Expectations {
    pub fn has(self, expected: Expected) -> bool {
        self.0 & (1 << expected as u16) != 0
    }
}

/// Two words, so that trying an alternative allocates nothing. [`super::explain`] turns it into sentences.
#[derive(Clone, Copy, Debug, Default)]
pub struct Failure {
    pub at: usize,
    pub expected: Expectations,
}

impl<'a> Error<'a, Tokens<'a>> for Failure {
    fn merge(self, other: Self) -> Self {
        Failure { expected: Expectations(self.expected.0 | other.expected.0), ..self }
    }
}

impl<'a> LabelError<'a, Tokens<'a>, DefaultExpected<'a, Token<'a>>> for Failure {
    fn expected_found<E>(_: E, _: Option<MaybeRef<'a, Token<'a>>>, span: SimpleSpan) -> Self {
        Failure { at: span.start, expected: Expectations(0) }
    }
}

impl<'a> LabelError<'a, Tokens<'a>, Expected> for Failure {
    fn expected_found<E>(expected: E, _: Option<MaybeRef<'a, Token<'a>>>, span: SimpleSpan) -> Self
    where
        E: IntoIterator<Item = Expected>,
    {
        Failure {
            at: span.start,
            expected: Expectations(expected.into_iter().fold(0, |all, one| all | 1 << one as u16)),
        }
    }

    fn label_with(&mut self, label: Expected) {
        self.expected = Expectations(1 << label as u16);
    }
}
