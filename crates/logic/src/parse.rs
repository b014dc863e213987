//! Reads `P, P ⇒ Q ⊢ Q`, or a formula alone.

use crate::formula::{Formula, Formulas, Sequent, Shape};
use pcf_syntax::limits::{FORMULA_SIZE, NESTING};
use pcf_syntax::markup::inert;
use pcf_syntax::{Diagnostic, Span, deep, grouped};

#[derive(Clone, Copy, PartialEq)]
enum Token<'t> {
    Atom(&'t str),
    True,
    False,
    Not,
    Binary(Connective),
    Open,
    Close,
    Comma,
    Turnstile,
    End,
}

/// Loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Connective {
    Iff,
    Implies,
    Or,
    And,
}

/// A spelling comes before any that it starts with.
const SIGNS: &[(Token, &[&str])] = &[
    (Token::Turnstile, &["⊢", "|-"]),
    (Token::False, &["⊥"]),
    (Token::True, &["⊤"]),
    (Token::Not, &["¬", "~", "∼"]),
    (Token::Binary(Connective::And), &["∧", "&", "/\\"]),
    (Token::Binary(Connective::Or), &["∨", "|", "\\/"]),
    (Token::Binary(Connective::Implies), &["⇒", "→", "=>", "->", "⟹", "⟶"]),
    (Token::Binary(Connective::Iff), &["⇔", "↔", "<=>", "<->", "⟺", "⟷"]),
    (Token::Open, &["("]),
    (Token::Close, &[")"]),
    (Token::Comma, &[","]),
];

const CONNECTIVES: &str = "the connectives are `~`, `&`, `|`, `->` and `<->`, or `¬ ∧ ∨ ⇒ ⇔`";

/// `start` is the position of the text's first character.
pub fn parse(text: &str, start: u32, formulas: &mut Formulas) -> Result<Sequent, Diagnostic> {
    let mut parser = Parser { tokens: lex(text, start)?, next: 0, formulas, nesting: 0, size: 0 };
    parser.sequent()
}

fn lex(mut text: &str, start: u32) -> Result<Vec<(Token<'_>, Span)>, Diagnostic> {
    let mut tokens = Vec::new();
    let mut position = start;
    while let Some(first) = text.chars().next() {
        let (token, length) = match first {
            _ if first.is_alphabetic() => word(text),
            _ => sign(text).map_or((None, first.len_utf8()), |(token, length)| (Some(token), length)),
        };
        let span = Span { start: position, end: position + text[..length].chars().count() as u32 };
        match token {
            Some(token) => tokens.push((token, span)),
            None if first.is_whitespace() || matches!(first, '\u{feff}' | '\u{200b}') => {}
            None => return Err(stray(&text[..length], span)),
        }
        text = &text[length..];
        position = span.end;
    }
    let end = tokens.last().map_or(start, |(_, last)| last.end);
    tokens.push((Token::End, Span { start: end, end }));
    Ok(tokens)
}

fn word(text: &str) -> (Option<Token<'_>>, usize) {
    let length = text.find(|c: char| !c.is_alphanumeric() && !"_'′’".contains(c)).unwrap_or(text.len());
    let token = match &text[..length] {
        "true" => Some(Token::True),
        "false" => Some(Token::False),
        // Taken for atoms, these would give an answer to another question.
        "True" | "TRUE" | "False" | "FALSE" => None,
        name => Some(Token::Atom(name)),
    };
    (token, length)
}

fn sign(text: &str) -> Option<(Token<'static>, usize)> {
    SIGNS.iter().find_map(|(token, spellings)| {
        let spelling = spellings.iter().find(|spelling| text.starts_with(**spelling))?;
        Some((*token, spelling.len()))
    })
}

fn stray(text: &str, span: Span) -> Diagnostic {
    let hint = match text {
        "True" | "TRUE" | "1" => "write `true` or `⊤`",
        "False" | "FALSE" | "0" => "write `false` or `⊥`",
        "!" => "for `not P`, write `~P` or `¬P`",
        "^" => "for `P and Q`, write `P & Q` or `P ∧ Q`",
        "∀" | "∃" => "the logic is propositional: it has no quantifiers",
        "⊨" | "▷" => "between the assumptions and the goal, write `|-` or `⊢`",
        "[" | "]" | "{" | "}" => "group with `(` and `)`",
        _ => CONNECTIVES,
    };
    Diagnostic::error(format!("`{}` has no meaning in a formula", inert(text))).at(span, "here").hint(hint)
}

struct Parser<'t, 'f> {
    tokens: Vec<(Token<'t>, Span)>,
    next: usize,
    formulas: &'f mut Formulas,
    nesting: usize,
    /// The signs and atoms so far, with each `⇔` written out.
    size: usize,
}

impl<'t> Parser<'t, '_> {
    fn peek(&self) -> Token<'t> {
        self.tokens[self.next].0
    }

    fn span(&self) -> Span {
        self.tokens[self.next].1
    }

    fn takes(&mut self, token: Token) -> bool {
        let is_next = self.peek() == token;
        if is_next {
            self.next += 1;
        }
        is_next
    }

    fn sequent(&mut self) -> Result<Sequent, Diagnostic> {
        let mut assumptions = Vec::new();
        if !self.takes(Token::Turnstile) {
            assumptions.push(self.formula(Connective::Iff)?);
            if self.peek() == Token::End {
                return Ok(Sequent { goal: assumptions.remove(0), assumptions });
            }
            while self.takes(Token::Comma) {
                assumptions.push(self.formula(Connective::Iff)?);
            }
            if !self.takes(Token::Turnstile) {
                return Err(self.unexpected());
            }
        }
        let goal = self.formula(Connective::Iff)?;
        if self.peek() == Token::End { Ok(Sequent { assumptions, goal }) } else { Err(self.unexpected()) }
    }

    /// A formula whose connectives, outside parentheses, are this one or tighter.
    fn formula(&mut self, loosest: Connective) -> Result<Formula, Diagnostic> {
        let size_before = self.size;
        let mut left = self.operand()?;
        while let Token::Binary(connective) = self.peek()
            && connective >= loosest
        {
            self.next += 1;
            let right = self.nested(|parser| match connective {
                Connective::Iff | Connective::Implies => parser.formula(connective),
                Connective::Or => parser.formula(Connective::And),
                Connective::And => parser.operand(),
            })?;
            let shape = match connective {
                Connective::And => Shape::And(left, right),
                Connective::Or => Shape::Or(left, right),
                Connective::Implies => Shape::Implies(left, right),
                Connective::Iff => {
                    self.size += self.size - size_before;
                    Shape::And(self.add(Shape::Implies(left, right))?, self.add(Shape::Implies(right, left))?)
                }
            };
            left = self.add(shape)?;
        }
        Ok(left)
    }

    fn operand(&mut self) -> Result<Formula, Diagnostic> {
        let (token, span) = self.tokens[self.next];
        if token != Token::End {
            self.next += 1;
        }
        let shape = match token {
            Token::Atom(name) => Shape::Atom(name.into()),
            Token::True => Shape::True,
            Token::False => Shape::False,
            Token::Not => Shape::Not(self.nested(Self::operand)?),
            Token::Open => {
                let inner = self.nested(|parser| parser.formula(Connective::Iff))?;
                return if self.takes(Token::Close) { Ok(inner) } else { Err(self.unclosed(span)) };
            }
            Token::Binary(_) | Token::Close | Token::Comma | Token::Turnstile | Token::End => {
                let hint = match token {
                    Token::Binary(_) => "a connective has a formula on each side; `&&` and `||` are `&` and `|` here",
                    _ => "write a sequent such as `P, P -> Q |- Q`; a contradiction's goal is `false`",
                };
                return Err(Diagnostic::error("a formula is missing").at(span, "expected one here").hint(hint));
            }
        };
        self.add(shape)
    }

    fn nested(&mut self, read: impl FnOnce(&mut Self) -> Result<Formula, Diagnostic>) -> Result<Formula, Diagnostic> {
        if self.nesting == NESTING {
            let title = format!("this formula is nested more than {} deep", grouped(NESTING));
            return Err(Diagnostic::error(title).at(self.span(), "here").hint("prove its parts one by one"));
        }
        self.nesting += 1;
        let formula = deep(|| read(self));
        self.nesting -= 1;
        formula
    }

    fn add(&mut self, shape: Shape) -> Result<Formula, Diagnostic> {
        self.size += 1;
        if self.size > FORMULA_SIZE {
            let title = format!("this sequent has more than {} atoms and connectives", grouped(FORMULA_SIZE));
            let hint = "each `⇔` is written out, which doubles its two sides; prove the parts one by one";
            return Err(Diagnostic::error(title).at(self.span(), "by here").hint(hint));
        }
        Ok(self.formulas.add(shape))
    }

    fn unclosed(&self, open: Span) -> Diagnostic {
        if matches!(self.peek(), Token::End | Token::Turnstile | Token::Comma) {
            return Diagnostic::error("this `(` is never closed").at(open, "opened here").hint("add a `)`");
        }
        self.unexpected()
    }

    /// What is wrong with the token after a whole formula.
    fn unexpected(&self) -> Diagnostic {
        let (title, hint) = match self.peek() {
            Token::Close => ("this `)` closes nothing", "remove it, or add its `(`"),
            Token::Comma => ("a sequent has one goal", "join the goals with `&` or `|`"),
            Token::Turnstile => ("a sequent has one `⊢`", "for an implication, write `->`"),
            Token::End => ("these assumptions have no goal", "put it after `|-`, as in `P, Q |- P`"),
            Token::Open => ("a connective is missing", "the logic is propositional: an atom takes no arguments"),
            _ => ("a connective is missing", CONNECTIVES),
        };
        Diagnostic::error(title).at(self.span(), "here").hint(hint)
    }
}
