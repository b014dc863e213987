//! Reads a program one source at a time: loaded files, the input, then arguments or lines at a prompt.

use crate::resolve::{Resolver, TopLevel};
use crate::token::Word;
use crate::{Types, decode::clean, layout::lay_out, lex::lex, parse::parse};
use bumpalo::Bump;
use pcf_syntax::{Diagnostic, Item, Language, Program, Severity, Span, Term};
use std::borrow::Cow;

/// What a source is to the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Only its definitions count.
    Library,
    /// Its terms are the results or, if it has none, its last definition is.
    Input,
}

#[derive(Clone, Debug)]
pub struct Reader {
    pub program: Program,
    /// The warnings so far, and the errors that made a method answer `false`.
    pub diagnostics: Vec<Diagnostic>,
    top: TopLevel,
    types: Types,
}

pub struct Scope(rustc_hash::FxHashMap<pcf_syntax::Name, u32>);

impl Reader {
    /// Goes on from a program, which may be empty.
    pub fn new(program: Program) -> Self {
        let mut reader = Reader { program, diagnostics: Vec::new(), top: TopLevel::default(), types: Types::default() };
        reader.declare(0..reader.program.items.len());
        reader
    }

    /// Brings the definitions among these items into scope, over any others of their names.
    pub fn declare(&mut self, items: std::ops::Range<usize>) {
        self.top.items.extend(items.filter_map(|item| Some((self.program.items[item].name.clone()?, item as u32))));
    }

    /// What is in scope now.
    pub fn scope(&self) -> Scope {
        Scope(self.top.items.clone())
    }

    /// Takes the definitions that have been read since out of scope again.
    pub fn restore(&mut self, scope: Scope) {
        self.top.items = scope.0;
    }

    /// The top-level names in scope, each with its item.
    pub fn names(&self) -> impl Iterator<Item = (&str, usize)> {
        self.top.items.iter().map(|(name, item)| (&**name, *item as usize))
    }

    /// The type of every item, whether or not the program has to be typed.
    pub fn types(&self) -> Cow<'_, Types> {
        let mut types = Cow::Borrowed(&self.types);
        if !types.is_up_to_date(&self.program) {
            types.to_mut().update(&self.program);
        }
        types
    }

    /// Adds a source's items, and says whether they are free of errors.
    #[must_use]
    pub fn read(&mut self, name: &str, text: &str, language: Language, role: Role) -> bool {
        let first = self.program.items.len();
        // A pure term need have no type until a typed program uses it.
        if !(self.add_items(name, text, language) && (language == Language::Lambda || self.check_from(first))) {
            return false;
        }
        if role == Role::Input {
            let own = first..self.program.items.len();
            let terms: Vec<usize> = own.clone().filter(|&item| self.program.items[item].name.is_none()).collect();
            self.program.results = if terms.is_empty() { own.last().into_iter().collect() } else { terms };
            self.program.first_own = first;
        }
        true
    }

    /// Reads one term, in the scope of the definitions so far.
    pub fn term(&mut self, name: &str, text: &str) -> Option<Term> {
        let first = self.program.items.len();
        let start = self.program.sources.end();
        if !self.add_items(name, text, self.program.language) {
            return None;
        }
        if let [Item { name: None, term, .. }] = &self.program.items.split_off(first)[..] {
            return Some(term.clone());
        }
        let span = Span { start, end: self.program.sources.end() - 1 };
        let error = Diagnostic::error("an argument must be one term").at(span, "this is not");
        self.diagnostics.push(error.hint("quote a term that has spaces, as in `'fun x. x'`"));
        None
    }

    /// Makes `function arguments` the last result, and says whether it is well typed.
    #[must_use]
    pub fn apply(&mut self, function: Term, arguments: Vec<Term>) -> bool {
        let item = self.program.items.len();
        self.program.items.push(Item { name: None, span: function.span(), term: function.apply(arguments) });
        self.program.results.pop();
        self.program.results.push(item);
        self.check_from(item)
    }

    fn add_items(&mut self, name: &str, text: &str, language: Language) -> bool {
        let file = self.program.sources.add(name, clean(text));
        let arena = Bump::new();
        let mut found = Vec::new();
        let is_sound = |found: &[Diagnostic]| found.iter().all(|one| one.severity != Severity::Error);
        let mut tokens = lex(file.text().unwrap_or_default(), file.start, language, &arena, &mut found);
        match lay_out(&mut tokens, language) {
            Err(error) => found.push(error),
            Ok(()) => {
                let items = parse(&tokens, language, &arena, &mut found);
                if is_sound(&found) {
                    Resolver::new(language, &mut self.top, &items, &mut found).resolve(&mut self.program.items);
                }
            }
        }
        found.sort_by_key(|one| one.labels.first().map(|label| label.0));
        let sound = is_sound(&found);
        self.diagnostics.append(&mut found);
        sound
    }

    fn check_from(&mut self, first: usize) -> bool {
        if !self.program.typed {
            return true;
        }
        self.types.update(&self.program);
        let mut errors = self.types.errors(first..self.program.items.len());
        let sound = errors.is_empty();
        self.diagnostics.append(&mut errors);
        sound
    }
}

/// Whether text typed at a prompt stops in the middle of something, so that another line should follow.
pub fn is_unfinished(text: &str, language: Language) -> bool {
    let arena = Bump::new();
    let mut errors = Vec::new();
    let mut tokens = lex(text, 1, language, &arena, &mut errors);
    if let Some(error) = errors.first() {
        return error.title == crate::lex::OPEN_COMMENT;
    }
    let end = tokens[tokens.len() - 1].span;
    if lay_out(&mut tokens, language).is_err() {
        return false;
    }
    let after_semicolon = tokens.iter().rev().nth(1).is_some_and(|last| last.word == Word::Semicolon);
    if after_semicolon && language == Language::Lambda {
        return tokens.iter().any(|token| token.word == Word::Let && token.partner.is_none());
    }
    parse(&tokens, language, &arena, &mut errors);
    errors.first().is_some_and(|error| error.labels.first().is_some_and(|label| label.0 == end))
}
