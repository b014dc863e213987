//! What to say of a name that nothing binds: an error in PCF, and in the pure calculus a warning if it looks like a slip.

use super::Resolver;
use crate::ast::{Ident, Item};
use crate::suggest::{keyword_in_capitals, nearest};
use pcf_syntax::{Diagnostic, KEYWORDS, Language};

/// Each explanation searches every name in scope, so only so many names get one.
const MOST_EXPLAINED: usize = 50;

impl<'a> Resolver<'a, '_> {
    pub(super) fn unbound(&mut self, name: Ident<'a>) {
        if self.reported.len() < MOST_EXPLAINED && self.reported.insert(name.text) {
            let diagnostic = match self.language {
                Language::Pcf => Some(self.undefined(name)),
                Language::Lambda => self.slip(name),
            };
            if let Some(diagnostic) = diagnostic {
                self.report(diagnostic);
            }
        }
    }

    /// `fix x x` reads as the function `fix` applied to an `x` that does not exist.
    pub(super) fn check_fix_has_dot(&mut self, name: Ident<'a>) {
        let Ident { text, span } = name;
        if !self.is_bound(text)
            && self.reported.len() < MOST_EXPLAINED
            && self.near_miss(text).is_none()
            && self.reported.insert(text)
        {
            let error = Diagnostic::error(format!("`{text}` is not defined"))
                .at(span, "with no dot after it, this is an argument of the function `fix`");
            self.report(error.hint(format!("to bind `{text}`, write `fix {text}. …`")));
        }
    }

    fn near_miss(&self, name: &str) -> Option<&str> {
        const PREDEFINED: [&str; 7] = ["true", "false", "zero", "succ", "pred", "iszero", "isZero"];
        let defined = self.top.items.keys().map(|name| &**name);
        match self.language {
            Language::Pcf => {
                let local = self.scope.iter().map(|(name, _)| name.text);
                nearest(name, defined.chain(local).chain(PREDEFINED).chain(KEYWORDS))
            }
            // Short free variables are meant: `s` is no slip for `S`, nor `x11` for `x1`.
            Language::Lambda if name.trim_end_matches(|c: char| c.is_numeric() || c == '\'').chars().count() < 2 => {
                None
            }
            Language::Lambda => nearest(name, defined.chain(self.scope.iter().map(|(name, _)| name.text))),
        }
    }

    fn later_definition(&self, name: Ident) -> Option<Ident<'a>> {
        self.file.iter().find_map(|item| {
            match item {
                Item::Definition(binding) => Some(binding.name.name),
                _ => None,
            }
            .filter(|defined| defined.text == name.text && defined.span > name.span)
        })
    }

    fn undefined(&self, name: Ident) -> Diagnostic {
        let Ident { text, span } = name;
        let error = Diagnostic::error(format!("`{text}` is not defined")).at(span, "nothing in scope has this name");
        if let Some(own) = self.defining.iter().rev().find(|own| own.text == text) {
            error.at(own.span, "a plain `let` does not see itself").hint(format!("to recurse, write `let rec {text}`"))
        } else if let Some(later) = self.later_definition(name) {
            error.at(later.span, "it is defined later").hint("a definition must come before its uses; move it up")
        } else if let Some(error) = keyword_in_capitals(text, span) {
            error
        } else if let Some(meant) = self.near_miss(text) {
            error.hint(format!("did you mean `{meant}`?"))
        } else if let Some(parameter) = self.run_together(text) {
            error.at(parameter.span, "this is one parameter").hint("separate parameters with spaces")
        } else {
            error.hint(
                "bind it with `fun` or `let`, or bring in its file with `--load`; `--lang lam` allows free variables",
            )
        }
    }

    /// A parameter such as the `xy` of `λxy.x`, if `name` is one of its letters.
    fn run_together(&self, name: &str) -> Option<Ident<'a>> {
        let is_letters = |text: &str| (2..=4).contains(&text.chars().count()) && text.chars().all(char::is_alphabetic);
        let shares = |text: &str| text != name && name.chars().all(|letter| text.contains(letter));
        let mut unmentioned =
            self.scope.iter().rev().filter(|(_, mentioned)| !mentioned).map(|(parameter, _)| *parameter);
        unmentioned.find(|parameter| is_letters(parameter.text) && shares(parameter.text))
    }

    fn slip(&self, name: Ident) -> Option<Diagnostic> {
        let Ident { text, span } = name;
        let warning = Diagnostic::warning(format!("`{text}` is a free variable")).at(span, "nothing binds it");
        let is_bound = |letter: char| self.is_bound(letter.encode_utf8(&mut [0; 4]));
        let spaced = |text: &str| text.chars().map(String::from).collect::<Vec<_>>().join(" ");
        Some(if let Some(parameter) = self.run_together(text) {
            let label = format!("this is one parameter, `{}`", parameter.text);
            warning.at(parameter.span, label).hint(format!("for several, write `λ{}.`", spaced(parameter.text)))
        } else if text.chars().count() > 1 && text.chars().all(is_bound) {
            warning.hint(format!("for an application, write `{}`", spaced(text)))
        } else if let Some(later) = self.later_definition(name) {
            warning.at(later.span, "it is defined later").hint("a definition must come before its uses; move it up")
        } else if text == "->" {
            warning.hint("in the pure calculus `->` is a name; write `λx. t`")
        } else {
            warning.hint(format!("did you mean `{}`?", self.near_miss(text)?))
        })
    }
}
