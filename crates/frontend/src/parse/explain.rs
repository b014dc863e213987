//! Turns a parse failure into a sentence about the user's text, with a hint that teaches.

use super::Tokens;
use super::failure::{Expectations, Expected};
use crate::ast::Item;
use crate::suggest::keyword_in_capitals;
use crate::token::{Infix, Token, Word};
use pcf_syntax::{Diagnostic, Language, Operator, Span, markup::clip};

/// Explains why the item that begins at `start` could not go on at `at`; `None` if the lexer already has.
pub fn explain(
    tokens: Tokens,
    start: usize,
    at: usize,
    expected: Expectations,
    language: Language,
) -> Option<Diagnostic> {
    let scene =
        Scene { read: &tokens[start..at], found: &tokens[at], ahead: &tokens[at + 1..], start, expected, language };
    (scene.found.word != Word::Invalid).then(|| scene.known_slip().unwrap_or_else(|| scene.what_is_missing()))
}

/// Warns of `f let x = 1 in x`, which is two items though it looks like one.
pub fn swallowed_let(next: &Token, item: &Item) -> Option<Diagnostic> {
    let looks_like_argument = next.word == Word::Let && next.partner.is_some() && !next.first_on_line;
    (looks_like_argument && matches!(item, Item::Term(_))).then(|| {
        Diagnostic::warning("this `let` starts a new item")
            .at(next.span, "it is not an argument of the term before it")
            .hint("as an argument it needs parentheses; between two items, write `;`")
    })
}

struct Scene<'a> {
    read: Tokens<'a>,
    found: &'a Token<'a>,
    ahead: Tokens<'a>,
    start: usize,
    expected: Expectations,
    language: Language,
}

impl Scene<'_> {
    fn found(&self) -> String {
        match self.found.word {
            Word::End => "the end of the input".to_owned(),
            _ => format!("`{}`", clip(self.found.text, 30)),
        }
    }

    /// Where something is missing: right after the last token read, if what follows belongs to another line.
    fn gap(&self) -> Span {
        match self.read.last() {
            Some(last) if self.found.first_on_line || self.found.word == Word::End => {
                Span { start: last.span.end, end: last.span.end }
            }
            _ => self.found.span,
        }
    }

    /// The innermost opener of this kind that is not closed before the failure.
    fn opener(&self, is_kind: impl Fn(Word) -> bool) -> Option<&Token<'_>> {
        let at = (self.start + self.read.len()) as u32;
        self.read.iter().rev().find(|token| is_kind(token.word) && token.partner.is_none_or(|partner| partner >= at))
    }

    /// Mistakes that can be recognised from the tokens around the failure.
    fn known_slip(&self) -> Option<Diagnostic> {
        let found = self.found;
        let expects = |what| self.expected.has(what);
        let error = |title: &str, label: &str| Diagnostic::error(title).at(found.span, label);
        let pcf = self.language == Language::Pcf;
        if pcf && let Some(error) = self.read.iter().find_map(|token| keyword_in_capitals(token.text, token.span)) {
            return Some(error);
        }
        let after_term = self.read.last().is_some_and(|last| last.word.ends_term());
        let in_header = expects(Expected::Separator) || expects(Expected::Parameter) || expects(Expected::Name);
        Some(match found.word {
            Word::Infix(Infix::Operator(Operator::Subtract)) if expects(Expected::Term) => {
                error("there are no negative numbers", "this `-` has nothing on its left")
                    .hint("numbers are naturals, and subtraction stops at zero: `2 - 5` is 0")
            }
            Word::Defines
                if self.read.last().is_some_and(|last| last.word == Word::Infix(Infix::Operator(Operator::Divide))) =>
            {
                error("`/=` is not an operator", "here").hint("write `!=` for \"is not equal to\"")
            }
            _ if expects(Expected::Turnstile) => {
                error("this is no part of a context", "expected a variable, its type, a comma or `⊢`")
                    .hint("a judgment is written `x : Bool, f : Bool -> Bool ⊢ f x`")
            }
            Word::Turnstile => error(&format!("`{}` is out of place", found.text), "no context ends here")
                .hint("a judgment is a whole item, written `x : Bool, f : Bool -> Bool ⊢ f x`"),
            Word::Defines if after_term && !in_header => return self.stray_equals(),
            Word::Not => error("`¬` belongs in a type", "here").hint("in a term, write `not a`"),
            Word::Case if after_term => {
                error(&format!("`{}` needs parentheses as an argument", found.text), "this follows a term")
                    .hint("write `f (case … of …)`")
            }
            Word::If(_)
                if after_term && !found.first_on_line && !expects(Expected::Then) && !expects(Expected::Else) =>
            {
                error(&format!("`{}` needs parentheses as an argument", found.text), "this follows a term")
                    .hint(format!("write `f ({} … then … else …)`", found.text))
            }
            Word::Let if after_term && !found.first_on_line && found.partner.is_some() && !expects(Expected::In) => {
                error("`let` needs parentheses as an argument", "this follows a term").hint("write `f (let … in …)`")
            }
            _ if pcf
                && in_header
                && let Some(sign) = self.backslash_between_terms() =>
            {
                Diagnostic::error("`\\` starts a function")
                    .at(sign, "it does not divide")
                    .hint("to divide, write `m / n`")
            }
            Word::Fun if !pcf && expects(Expected::Parameter) => {
                error("the λ before this has no parameter", "expected a name")
                    .hint("write `λx. λy. t`; with de Bruijn indices, each λ has its dot: `λ. λ. 1 0`")
            }
            Word::Close if expects(Expected::EndOfItem) || self.read.is_empty() => {
                error("this `)` closes nothing", "no parenthesis is open here")
                    .hint("remove it, or add the `(` it wants")
            }
            _ => return None,
        })
    }

    /// The `\` of `m \ n`, which has a term before it and a space on each side.
    fn backslash_between_terms(&self) -> Option<Span> {
        let at = self.read.iter().rposition(|token| token.word == Word::Fun)?;
        let [.., before, sign] = &self.read[..=at] else { return None };
        let after = self.read.get(at + 1).unwrap_or(self.found);
        let is_spaced_evenly = before.touches(sign) == sign.touches(after);
        (sign.text == "\\" && before.word.ends_term() && is_spaced_evenly).then_some(sign.span)
    }

    /// An `=` after a term: a comparison, or a definition that the item before it ran into.
    fn stray_equals(&self) -> Option<Diagnostic> {
        let is_head = |token: &&Token| token.word == Word::Name;
        let line_start = self.read.iter().skip(1).rev().take_while(is_head).find(|token| token.first_on_line);
        let expects = |what| self.expected.has(what);
        if expects(Expected::In) && self.language == Language::Lambda {
            let error = Diagnostic::error("a binding runs into the next one").at(self.found.span, "a second `=`");
            return Some(error.hint("separate the bindings of a `let` with `;`"));
        }
        if let Some(name) = line_start
            && !expects(Expected::Then)
        {
            let why = if self.opener(|word| word == Word::Open).is_some() {
                "close the parenthesis before it"
            } else {
                "start it in column 1, or end the line before it with `;`"
            };
            let error = Diagnostic::error("this definition is read as part of the item before it");
            return Some(error.at(name.span.to(self.found.span), "taken as more arguments").hint(why));
        }
        let is_plain_head = self.read.iter().all(|token| !matches!(token.word, Word::Defines | Word::If(_)));
        if is_plain_head && let Some(sign) = self.read.iter().find(|token| token.word == Word::Infix(Infix::Cons)) {
            let error = Diagnostic::error("a pattern with `::` needs parentheses as a parameter");
            return Some(error.at(sign.span, "here").hint("write `f (x :: xs) = …`"));
        }
        let is_arithmetic = |token: &Token| matches!(token.word, Word::Infix(Infix::Operator(_)));
        if let [name, .., close] = self.read
            && name.word == Word::Name
            && close.word == Word::Close
            && is_plain_head
            && let Some(sign) = self.read.iter().find(|token| is_arithmetic(token))
        {
            let error = Diagnostic::error("a pattern cannot compute").at(sign.span, "this is among the parameters");
            return Some(
                error.hint("write `f 0 = …` and then `f n = …`, with `n - 1` on the right; to compare, write `==`"),
            );
        }
        let error = Diagnostic::error(format!("`{}` defines a name, and cannot stand inside a term", self.found.text));
        Some(error.at(self.found.span, "here").hint(match self.language {
            Language::Pcf => "to compare two numbers, write `==`",
            Language::Lambda => "a definition is `name = term`; to compare two terms, use `pcf equiv`",
        }))
    }

    fn what_is_missing(&self) -> Diagnostic {
        let found = self.found();
        let expects = |what| self.expected.has(what);
        let wanted = |what: &str| Diagnostic::error(format!("expected {what}, but found {found}"));
        let unfinished = |title: String, opener: Option<&Token>, missing: &str| {
            let error = Diagnostic::error(title).at(self.gap(), format!("expected `{missing}` here"));
            error.at(opener.map_or(Span::NONE, |opener| opener.span), "opened here")
        };
        let test = self.opener(|word| matches!(word, Word::If(_)));
        let keyword = test.map_or("if", |test| test.text);
        // Where the closing word does come later, the fault is in what stands before it.
        let is_closed_later = |kind: Word| self.opener(|word| word == kind).is_some_and(|it| it.partner.is_some());
        let has_then_later = self.ahead.iter().take_while(|token| !token.offside).any(|token| token.word == Word::Then);
        let is_in_the_way = (expects(Expected::Close) && is_closed_later(Word::Open))
            || (expects(Expected::In) && is_closed_later(Word::Let) && !self.found.word.starts_term())
            || (expects(Expected::Else) && test.is_some_and(|test| test.partner.is_some()))
            || (expects(Expected::Then) && has_then_later && self.found.word.is_separator());
        let is_keyword = self.found.text.starts_with(char::is_alphabetic) && self.found.word != Word::Name;
        if expects(Expected::Term) {
            let hint = match self.read.last() {
                Some(last) => format!("`{}` must be followed by a term", clip(last.text, 30)),
                None => "an item is a term, such as `f 1`, or a definition, such as `f x = x + 1`".to_owned(),
            };
            wanted("a term").at(self.gap(), "a term is missing here").hint(hint)
        } else if expects(Expected::Type) {
            let error = wanted("a type").at(self.gap(), "a type is missing here");
            error.hint("types look like `Nat`, `Bool` and `Nat -> Nat`; after `x : T` only `.` or `=>` starts the body")
        } else if expects(Expected::Pattern) {
            wanted("a pattern")
                .at(self.gap(), "a pattern is missing here")
                .hint("an arm is `pattern -> term`, as in `x :: xs -> x`")
        } else if expects(Expected::Arrow) {
            wanted("`->` after the pattern")
                .at(self.gap(), "the pattern ends here")
                .hint("a pattern has only variables, `_`, literals, constructors, tuples and lists")
        } else if expects(Expected::Of) {
            unfinished("this `case` has no `of`".to_owned(), self.opener(|word| word == Word::Case), "of")
                .hint("write `case t of p -> u | q -> v`, or `match t with …`")
        } else if is_in_the_way {
            self.cannot_continue()
        } else if expects(Expected::Close) {
            unfinished("this parenthesis is never closed".to_owned(), self.opener(|word| word == Word::Open), ")")
                .hint(self.layout_note().unwrap_or("every `(` needs its `)`"))
        } else if expects(Expected::Then) {
            unfinished(format!("this `{keyword}` has no `then`"), test, "then")
                .hint(format!("write `{keyword} t then u else v`"))
        } else if expects(Expected::Else) {
            unfinished(format!("this `{keyword}` has no `else`"), test, "else")
                .hint("a test is a term and must have a value either way, so `else` is not optional")
        } else if expects(Expected::In) {
            unfinished("this `let` has no `in`".to_owned(), self.opener(|word| word == Word::Let), "in")
                .hint(self.layout_note().unwrap_or("inside a term, write `let x = t in u`"))
        } else if expects(Expected::EndOfItem) || self.opener(|word| word == Word::OpenBracket).is_some() {
            self.cannot_continue()
        } else if expects(Expected::Separator) {
            wanted("`.` or `->` after the parameters")
                .at(self.gap(), "the parameters end here")
                .hint("write `fun x. t` or `fun x -> t`; after `x : T`, only `.` or `=>` ends the type")
        } else if expects(Expected::Defines) {
            wanted("`=`").at(self.gap(), "expected `=` here").hint("a definition is `let name parameters = term`")
        } else if expects(Expected::Parameter) || expects(Expected::Name) {
            let hint = if is_keyword {
                format!("{found} is a keyword; choose another name")
            } else {
                "names start with a letter or `_`".to_owned()
            };
            wanted("a name").at(self.gap(), "a name is missing here").hint(hint)
        } else {
            let error = Diagnostic::error(format!("{found} is not expected here")).at(self.gap(), "unexpected");
            error.hint("parameters are names, or groups with a type such as `(x y : Nat)`")
        }
    }

    fn cannot_continue(&self) -> Diagnostic {
        let after_question_mark =
            self.read.iter().rev().take_while(|it| it.word == Word::Name).any(|it| it.text == "?");
        let hint = match self.found.word {
            Word::In => "this `in` has no `let`",
            Word::Then | Word::Else => "it belongs to no `if` or `ifz`",
            Word::Colon => "an annotation needs parentheses, as in `(t : Nat)`; a definition takes one as `f : T = …`",
            Word::Comma => "a tuple needs its parentheses; arguments and parameters are separated by spaces: `f x y`",
            Word::Bar => "`|` stands between the arms of a `case`; for `a or b`, write `a || b`",
            Word::Of => "it belongs to no `case`",
            Word::And => "`and` joins the definitions of a `let rec`",
            Word::Dot if self.ahead.first().is_some_and(|next| next.word == Word::Dot) => {
                "there are no ranges; build the list with a function"
            }
            Word::Arrow | Word::FatArrow if self.read.iter().any(|token| token.word == Word::Of) => {
                "each arm after the first starts with `|`"
            }
            Word::Arrow if self.read.get(1).is_some_and(|second| second.text == "::") => {
                "`::` makes a list; a definition takes its type as `f : T = …`, and needs none"
            }
            Word::Arrow | Word::FatArrow
                if self.read.iter().any(|token| token.is_name("case") || token.is_name("match")) =>
            {
                "`case`, `of`, `match` and `with` are keywords only in a program that does not use them as names"
            }
            Word::Dot if after_question_mark => {
                "an editor may have put `?` in place of `λ`; write `\\`, or save as UTF-8"
            }
            Word::Dot if self.language == Language::Lambda => {
                "each dot needs its own λ: write `λx.λy. t`, or `λx y. t`"
            }
            Word::Dot | Word::Arrow | Word::FatArrow => "a function starts with `fun`, `\\` or `λ`: `λx. t`",
            Word::Semicolon if self.opener(|word| word == Word::OpenBracket).is_some() => {
                "a list's elements are separated by `,`"
            }
            Word::Semicolon => "`;` ends an item, so it cannot stand inside a term",
            Word::Where => "put `t where f = u` in parentheses",
            Word::TypeVariable => "a type variable belongs in a type, after `:`; there are no strings or characters",
            Word::Let | Word::If(_) => "as an argument it needs parentheses",
            _ => "a new item starts in column 1, or after `;`",
        };
        let title = format!("{} cannot continue this term", self.found());
        Diagnostic::error(title).at(self.found.span, "unexpected").hint(hint)
    }

    /// A word on the layout rule, if that is what ended the term.
    fn layout_note(&self) -> Option<&'static str> {
        let is_definition =
            || self.ahead.iter().take_while(|token| !token.first_on_line).any(|token| token.word == Word::Defines);
        let cut_short = self.found.offside && self.expected.has(Expected::In) && !is_definition();
        cut_short.then_some("a line that starts in column 1 begins a new item: indent it to continue this one")
    }
}
