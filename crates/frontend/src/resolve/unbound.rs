//! What to say of a name that nothing binds: an error in PCF, and in the pure calculus a warning if it looks like a
//! slip.

use super::Resolver;
use super::library::LIBRARY_NAMES;
use crate::PRELUDE;
use crate::ast::{Ident, Item};
use crate::suggest::{keyword_in_capitals, nearest};
use pcf_syntax::spelling::{is_decoration, is_numeral, is_one_letter};
use pcf_syntax::{Diagnostic, KEYWORDS, Language, Span};

/// Each explanation searches every name in scope, so only so many names get one.
const MOST_EXPLAINED: usize = 50;
const MOVE_IT_UP: &str = "a definition must come before its uses; move it up";
const LOOKING_AHEAD: &str = "move it up; only a definition without `let` may use a later one, also without `let`";

impl<'a> Resolver<'a, '_> {
    pub(super) fn unbound(&mut self, name: Ident<'a>) {
        self.usage.free.push(name);
        let diagnostic = match self.language {
            Language::Pcf if self.dialect.is_open => self.is_first_report(name).then(|| self.slip(name)).flatten(),
            Language::Pcf => self.is_first_report(name).then(|| self.undefined(name)),
            // However many free variables come first, these are always warned of.
            Language::Lambda => match misplaced_notation(name.text) {
                Some(hint) => self.reported.insert(name.text).then(|| free_variable(name).hint(hint)),
                None => self.is_first_report(name).then(|| self.slip(name)).flatten(),
            },
        };
        if let Some(diagnostic) = diagnostic {
            self.report(diagnostic);
        }
    }

    fn is_first_report(&mut self, name: Ident<'a>) -> bool {
        self.reported.len() < MOST_EXPLAINED && self.reported.insert(name.text)
    }

    /// `fix x x` reads as the function `fix` applied to an `x` that does not exist.
    pub(super) fn check_fix_has_dot(&mut self, name: Ident<'a>) {
        let Ident { text, span } = name;
        let is_known = self.is_bound(text)
            || self.later_item(text).is_some()
            || LIBRARY_NAMES.contains(&text)
            || self.top.constructors.contains_key(text);
        if !is_known
            && !self.dialect.is_open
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
        let defined = self.top.items.keys().chain(self.top.constructors.keys()).map(|name| &**name);
        let in_scope = defined.chain(self.scope.innermost_first().map(|local| local.name.text));
        match self.language {
            // Short free variables are meant: `s` is no slip for `S`, nor `x11` for `x1`.
            language if is_one_letter(name) && (language == Language::Lambda || self.dialect.is_open) => None,
            Language::Pcf => nearest(name, in_scope.chain(PREDEFINED).chain(LIBRARY_NAMES).chain(KEYWORDS)),
            Language::Lambda => nearest(name, in_scope),
        }
    }

    fn definitions(&self) -> impl Iterator<Item = &crate::ast::Binding<'a>> {
        self.file.iter().filter_map(|item| if let Item::Definition(binding) = item { Some(*binding) } else { None })
    }

    fn later_definition(&self, name: Ident) -> Option<Span> {
        let mut defined = self.definitions().map(|binding| binding.name.name);
        defined.find(|defined| defined.text == name.text && defined.span > name.span).map(|defined| defined.span)
    }

    /// The `def` of `def name x = t`, which defines `def` itself.
    fn foreign_keyword(&self, name: &str) -> Option<Ident<'a>> {
        let mut heads = self.definitions().filter(|it| it.parameters.first().is_some_and(|it| it.name.text == name));
        let binding = heads
            .find(|it| ["def", "val", "var", "define", "letrec", "fn", "and", "data"].contains(&it.name.name.text))?;
        Some(binding.name.name)
    }

    fn undefined(&self, name: Ident) -> Diagnostic {
        let Ident { text, span } = name;
        let error = Diagnostic::error(format!("`{text}` is not defined")).at(span, "nothing in scope has this name");
        if let Some(own) = self.defining.iter().rev().find(|own| own.text == text) {
            error.at(own.span, "a plain `let` does not see itself").hint(format!("to recurse, write `let rec {text}`"))
        } else if let Some(later) = self.later_definition(name) {
            error.at(later, "it is defined later").hint(LOOKING_AHEAD)
        } else if self.declared.contains(text) {
            error.hint("its `data` declaration comes later; move that up")
        } else if let Some(keyword) = self.foreign_keyword(text) {
            no_keyword(error, keyword)
        } else if let Some(error) = keyword_in_capitals(text, span) {
            error
        } else if let Some(operator) = operator_for(text) {
            error.hint(format!("PCF writes it `{operator}`"))
        } else if let Some(meant) = self.near_miss(text) {
            error.hint(format!("did you mean `{meant}`?"))
        } else if let Some(parameter) = self.run_together(text) {
            error.at(parameter.span, "this is one parameter").hint("separate parameters with spaces")
        } else if self.assumed.is_some() {
            error.hint(format!("add `{text}` and its type to the context; `--open` infers what a context lacks"))
        } else {
            error
                .hint("bind it with `fun` or `let`, or bring in its file with `--load`; `--open` allows free variables")
        }
    }

    /// A parameter such as the `xy` of `λxy.x`, if `name` is one of its letters.
    fn run_together(&self, name: &str) -> Option<Ident<'a>> {
        let is_letters = |text: &str| (2..=4).contains(&text.chars().count()) && text.chars().all(char::is_alphabetic);
        let shares = |text: &str| text != name && name.chars().all(|letter| text.contains(letter));
        let mut unmentioned = self.scope.innermost_first().filter(|local| !local.is_mentioned).map(|local| local.name);
        unmentioned.find(|parameter| is_letters(parameter.text) && shares(parameter.text))
    }

    fn slip(&self, name: Ident) -> Option<Diagnostic> {
        let warning = free_variable(name);
        let is_a_term = |part: &str| is_numeral(part) || self.is_bound(part);
        Some(if let Some(later) = self.later_definition(name) {
            warning.at(later, "it is defined later").hint(MOVE_IT_UP)
        } else if let Some(keyword) = self.foreign_keyword(name.text) {
            no_keyword(warning, keyword)
        } else if name.text.contains('-') && name.text.split('-').all(is_a_term) {
            warning
                .hint("a `-` between letters or digits is part of the name; the pure calculus has no infix operators")
        } else if self.language == Language::Pcf
            && let Some(operator) = operator_for(name.text)
        {
            warning.hint(format!("PCF writes it `{operator}`"))
        } else if !is_one_letter(name.text) && is_in_prelude(name.text) {
            warning.hint("`--prelude` defines it")
        } else {
            warning.hint(format!("did you mean `{}`?", self.near_miss(name.text)?))
        })
    }
}

fn free_variable(name: Ident) -> Diagnostic {
    Diagnostic::warning(format!("`{}` is a free variable", name.text)).at(name.span, "nothing binds it")
}

fn no_keyword(diagnostic: Diagnostic, word: Ident) -> Diagnostic {
    let label = format!("this defines `{}`, which is no keyword", word.text);
    diagnostic.at(word.span, label).hint(format!("leave `{}` out", word.text))
}

fn is_in_prelude(name: &str) -> bool {
    PRELUDE.lines().any(|line| line.strip_prefix(name).is_some_and(|rest| rest.starts_with(" = ")))
}

/// The sign for an operator that other languages spell as a word.
fn operator_for(word: &str) -> Option<&'static str> {
    match word {
        "mod" | "rem" => Some("m % n"),
        "div" | "quot" => Some("m / n"),
        "and" | "andalso" => Some("a && b"),
        "or" | "orelse" => Some("a || b"),
        _ => None,
    }
}

/// The hint for a free name of the pure calculus that nobody would choose for a variable.
fn misplaced_notation(name: &str) -> Option<&'static str> {
    Some(match name {
        "then" | "else" => "in the pure calculus `if` is a function, written `if b t u`; for PCF, give `--lang pcf`",
        "fun" | "lambda" | "ifz" => "it is no keyword here: write `λx. t`, or give `--lang pcf`",
        "where" => "it is a keyword only in `t where name = u`, and only if it is nowhere used as a name",
        "->" | "=>" | "→" | "⇒" | "↦" => {
            "an arrow can only end a function's parameters; `trace` shows a reduction"
        }
        "^" => "a power is written with a number and no spaces, as in `f^3 x`",
        "*" => "define it first; `(* … *)` is no comment here, but `/* … */` is",
        "?" => "define it first; or an editor may have put it in place of `λ`",
        _ if is_numeral(name.trim_end_matches(is_decoration)) => "a Church numeral is written with its digits alone",
        _ if name.starts_with(|c: char| c.is_ascii_digit()) => "it is one name; an application needs a space",
        _ if !name.starts_with(|c: char| c.is_alphabetic() || c == '_') => {
            "define it first: the pure calculus has no operators of its own"
        }
        _ => return None,
    })
}
