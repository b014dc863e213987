//! One letter, one variable: textbooks write `λxy.xy` for `λx. λy. x y`.

use super::IsDefined;
use super::binders::{heads, lambdas, parameters};
use super::signs::lowered;
use crate::ast::Ident;
use crate::resolve::Usage;
use crate::token::{Token, Word};
use bumpalo::Bump;
use pcf_syntax::markup::clip;
use pcf_syntax::spelling::{
    first_letter, is_alphabetical, is_numeral, is_one_letter, is_run_of_variables, is_word, letters,
};
use pcf_syntax::{Diagnostic, Span};
use rustc_hash::FxHashSet;

/// A longer defined name is matched only where it stands alone.
const LONGEST_MATCHED: usize = 32;

/// How the pure calculus reads a run of letters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]

pub enum Names {
    /// See [`Readings::verdict`].
    #[default]
    Auto,
    Words,
    Letters,
}

/// The parameters that are surely words, such as `acc`.
pub fn words_among<'a>(usage: &Usage<'a>) -> FxHashSet<&'a str> {
    let words = usage.long_parameters.iter().filter(|(name, is_mentioned)| is_word(name.text, *is_mentioned));
    words.map(|(name, _)| name.text).collect()
}

/// The tokens with each name cut into letters, but for defined names and these `words`.
pub fn split<'a>(
    tokens: &[Token<'a>],
    words: &FxHashSet<&str>,
    is_defined: IsDefined,
    arena: &'a Bump,
) -> Vec<Token<'a>> {
    let own: FxHashSet<&str> = heads(tokens).into_iter().map(|head| tokens[head.start].text).collect();
    let is_defined = |name: &str| own.contains(name) || is_defined(name);
    let all_parameters = lambdas(tokens).map(|at| parameters(tokens, at));
    let without_dot: FxHashSet<usize> = all_parameters
        .filter(|names| !names.is_empty() && tokens[names.end].word != Word::Dot)
        .map(|names| names.start)
        .collect();
    let mut out = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        if token.word != Word::Name || is_one_letter(token.text) || words.contains(token.text) || is_defined(token.text)
        {
            out.push(*token);
            continue;
        }
        let mut rest = token.text;
        let mut start = token.span.start;
        while !rest.is_empty() {
            let text = first_name(rest, &is_defined);
            let span = Span { start, end: token.span.end.min(start + text.chars().count() as u32) };
            out.push(match lowered(text, arena) {
                _ if start == token.span.start && rest == token.text => Token { text, span, ..*token },
                Some(digits) => token.followed_by(Word::Power, digits, span),
                None => token.followed_by(Word::Name, text, span),
            });
            rest = &rest[text.len()..];
            start = span.end;
        }
        if without_dot.contains(&at) {
            out.push(token.followed_by(Word::Dot, ".", Span { start, end: start }));
        }
    }
    out
}

/// The longest defined name that starts the text and ends where a letter does, or else the first letter.
fn first_name<'t>(text: &'t str, is_defined: &impl Fn(&str) -> bool) -> &'t str {
    let mut name = first_letter(text);
    let mut end = 0;
    for letter in letters(text).take(LONGEST_MATCHED) {
        let before_digits = end + letter.trim_end_matches(|c: char| c.is_ascii_digit()).len();
        end += letter.len();
        for candidate in [&text[..before_digits], &text[..end]] {
            if candidate.len() > name.len() && is_defined(candidate) {
                name = candidate;
            }
        }
    }
    name
}

/// Whether the reading by letters could have anything to say.
pub fn is_worth_trying(by_words: &Usage) -> bool {
    let has_long_name =
        !by_words.long_parameters.is_empty() || by_words.free.iter().any(|name| !is_one_letter(name.text));
    has_long_name && (!by_words.free.is_empty() || words_among(by_words).is_empty())
}

/// Which reading `auto` takes, and what it says.
pub enum Verdict {
    Letters(Diagnostic),
    Words(Option<Diagnostic>),
}

/// The two readings of one source.
pub struct Readings<'r, 'a> {
    pub by_words: &'r Usage<'a>,
    pub by_letters: &'r Usage<'a>,
    /// The tokens of the reading by letters.
    pub letters: &'r [Token<'a>],
    pub is_defined: IsDefined<'r>,
}

/// What the reading by letters makes of a name that the reading by words leaves free.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Bound,
    PartlyBound,
    Split,
    Untouched,
}

impl<'a> Readings<'_, 'a> {
    /// By letters, if that binds a name which is free by words and splits no other free name.
    pub fn verdict(&self) -> Verdict {
        let still_free: FxHashSet<u32> = self.by_letters.free.iter().map(|name| name.span.start).collect();
        let fates: Vec<(Ident, Fate)> =
            self.by_words.free.iter().map(|name| (*name, self.fate(*name, &still_free))).collect();
        let first_that_is = |wanted: Fate| fates.iter().find(|(_, fate)| *fate == wanted).map(|(name, _)| *name);
        let splits_another = first_that_is(Fate::PartlyBound).or(first_that_is(Fate::Split)).is_some();
        match first_that_is(Fate::Bound) {
            Some(name) if !splits_another => Verdict::Letters(self.announcement(name)),
            Some(name) => Verdict::Words(Some(self.doubt_of_free(name))),
            None => {
                let looks_like_letters = |(name, fate): &&(Ident, Fate)| match fate {
                    Fate::PartlyBound => is_run_of_variables(name.text) || self.parts(*name).len() == 2,
                    Fate::Split => is_alphabetical(name.text),
                    Fate::Bound | Fate::Untouched => false,
                };
                let of_free = fates.iter().find(looks_like_letters).map(|(name, _)| self.doubt_of_free(*name));
                Verdict::Words(of_free.or_else(|| self.doubt_of_parameter()))
            }
        }
    }

    fn parts(&self, name: Ident) -> &[Token<'a>] {
        let first = self.letters.partition_point(|token| token.span.start < name.span.start);
        let count = self.letters[first..].iter().take_while(|token| token.span.start < name.span.end).count();
        &self.letters[first..first + count]
    }

    fn fate(&self, name: Ident, still_free: &FxHashSet<u32>) -> Fate {
        let parts = self.parts(name);
        let is_bound = |part: &&Token| {
            let is_church_numeral = part.word == Word::Name && is_numeral(part.text) && !(self.is_defined)(part.text);
            !is_church_numeral && !still_free.contains(&part.span.start)
        };
        match parts.iter().filter(is_bound).count() {
            bound if bound == parts.len() => Fate::Bound,
            0 if parts.len() == 1 => Fate::Untouched,
            0 => Fate::Split,
            _ => Fate::PartlyBound,
        }
    }

    fn spaced(&self, name: Ident) -> String {
        clip(&self.parts(name).iter().map(|part| part.text).collect::<Vec<_>>().join(" "), 60)
    }

    /// The name itself, if it is several letters; otherwise the last parameter before it that has its letter.
    fn to_be_split(&self, name: Ident<'a>) -> Ident<'a> {
        let parameters = self.by_words.long_parameters.iter().map(|(parameter, _)| *parameter);
        let holders = parameters.filter(|parameter| parameter.span < name.span && parameter.text.contains(name.text));
        match holders.max_by_key(|parameter| parameter.span) {
            Some(parameter) if self.parts(name).len() == 1 => parameter,
            _ => name,
        }
    }

    fn announcement(&self, name: Ident<'a>) -> Diagnostic {
        let split = self.to_be_split(name);
        Diagnostic::warning("names are read by letters, one letter to a variable")
            .at(split.span, format!("this is `{}`", self.spaced(split)))
            .hint(format!(
                "by words `{}` would be free; `--names words` reads it so, and `--names letters` stops this message",
                clip(name.text, 40)
            ))
    }

    fn doubt_of_free(&self, name: Ident<'a>) -> Diagnostic {
        let split = self.to_be_split(name);
        let warning = Diagnostic::warning(format!("`{}` is a free variable", clip(name.text, 40)));
        let warning = warning.at(name.span, "nothing binds it");
        let warning = if split.span == name.span { warning } else { warning.at(split.span, "this is one parameter") };
        warning.hint(self.how_to_split(split))
    }

    /// A source that has a parameter such as `acc` is surely written in words.
    fn doubt_of_parameter(&self) -> Option<Diagnostic> {
        if !words_among(self.by_words).is_empty() {
            return None;
        }
        let parameters = self.by_words.long_parameters.iter().map(|(name, _)| *name);
        let runs = parameters.filter(|name| is_run_of_variables(name.text) && self.parts(*name).len() > 1);
        let name = runs.min_by_key(|name| name.span)?;
        let warning = Diagnostic::warning(format!("`{}` is read as one name", clip(name.text, 40)));
        Some(warning.at(name.span, "this is one parameter").hint(self.how_to_split(name)))
    }

    fn how_to_split(&self, name: Ident) -> String {
        format!(
            "if `{}` is meant, write the spaces or give `--names letters`; if not, give `--names words`",
            self.spaced(name)
        )
    }
}
