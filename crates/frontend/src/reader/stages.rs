//! One source's way from text to items. A pure source may be read twice: by words, and by letters.

use super::{Reader, Role};
use crate::lex::Lexer;
use crate::notation::letters::{self, Readings, Verdict};
use crate::notation::settle;
use crate::resolve::{Dialect, Resolver, TopLevel, Usage};
use crate::token::Token;
use crate::{Names, decode::clean, layout::lay_out, parse::parse};
use bumpalo::Bump;
use pcf_syntax::{Diagnostic, Item, Language, Severity};
use rustc_hash::FxHashSet;

/// What every stage is told of a source.
#[derive(Clone, Copy)]
struct Source<'a> {
    language: Language,
    role: Role,
    arena: &'a Bump,
}

/// A pure source as one reading has it, not yet added to the program.
struct Reading<'a> {
    items: Vec<Item>,
    top: TopLevel,
    usage: Usage<'a>,
    diagnostics: Vec<Diagnostic>,
}

pub fn is_sound(diagnostics: &[Diagnostic]) -> bool {
    diagnostics.iter().all(|one| one.severity != Severity::Error)
}

impl Reader {
    /// Says whether the source is free of errors.
    pub(super) fn add_items(&mut self, name: &str, text: &str, language: Language, role: Role) -> bool {
        let file = self.program.sources.add(name, clean(text));
        let arena = &Bump::new();
        let source = Source { language, role, arena };
        let mut found = Vec::new();
        let text = file.text().unwrap_or_default();
        let mut tokens = Lexer::new(text, file.start, language, arena, &mut self.odd_names, &mut found).tokens();
        settle(&mut tokens, language, &|name| self.top.items.contains_key(name), arena, &mut found);
        if language == Language::Lambda && self.names != Names::Words && is_sound(&found) {
            let reading = self.choose_reading(tokens, source);
            self.program.items.extend(reading.items);
            self.top = reading.top;
            found.extend(reading.diagnostics);
        } else {
            self.resolve(tokens, source, &mut found);
        }
        found.sort_by_key(|one| one.labels.first().map(|label| label.0));
        let sound = is_sound(&found);
        self.diagnostics.append(&mut found);
        sound
    }

    /// Adds the items to the program, unless an error is found first.
    fn resolve<'a>(&mut self, tokens: Vec<Token<'a>>, source: Source<'a>, found: &mut Vec<Diagnostic>) -> Usage<'a> {
        let Source { language, role, arena } = source;
        let tokens = arena.alloc_slice_fill_iter(tokens);
        if let Err(error) = lay_out(tokens, language) {
            found.push(error);
            return Usage::default();
        }
        let items = parse(tokens, language, arena, found);
        if !is_sound(found) {
            return Usage::default();
        }
        let dialect = Dialect { language, role, is_open: self.is_open, first_index: self.first_index };
        Resolver::new(dialect, &mut self.program, &mut self.top, &items, arena, found).resolve()
    }

    /// Leaves the program as it was.
    fn try_reading<'a>(&mut self, tokens: &[Token<'a>], source: Source<'a>) -> Reading<'a> {
        let first = self.program.items.len();
        let top_before = self.top.clone();
        let mut diagnostics = Vec::new();
        let usage = self.resolve(tokens.to_vec(), source, &mut diagnostics);
        let top = std::mem::replace(&mut self.top, top_before);
        Reading { items: self.program.items.split_off(first), top, usage, diagnostics }
    }

    fn split<'a>(&self, tokens: &[Token<'a>], words: &FxHashSet<&str>, arena: &'a Bump) -> Vec<Token<'a>> {
        letters::split(tokens, words, &|name| self.top.items.contains_key(name), arena)
    }

    fn choose_reading<'a>(&mut self, tokens: Vec<Token<'a>>, source: Source<'a>) -> Reading<'a> {
        if self.names == Names::Letters && source.role != Role::Library {
            return self.try_reading(&self.split(&tokens, &FxHashSet::default(), source.arena), source);
        }
        let mut by_words = self.try_reading(&tokens, source);
        if self.names == Names::Auto && !letters::is_worth_trying(&by_words.usage) {
            return by_words;
        }
        // A library may be by another hand, so even `--names letters` leaves it the parameters that are surely words.
        let letters = self.split(&tokens, &letters::words_among(&by_words.usage), source.arena);
        let mut by_letters = self.try_reading(&letters, source);
        if self.names == Names::Letters {
            return by_letters;
        }
        if !is_sound(&by_letters.diagnostics) {
            return by_words;
        }
        let is_defined = &|name: &str| by_letters.top.items.contains_key(name);
        match (Readings { by_words: &by_words.usage, by_letters: &by_letters.usage, letters: &letters, is_defined })
            .verdict()
        {
            Verdict::Letters(announcement) => {
                by_letters.diagnostics.push(announcement);
                by_letters
            }
            Verdict::Words(None) => by_words,
            Verdict::Words(Some(doubt)) => {
                by_words.diagnostics.retain(|other| other.title != doubt.title);
                by_words.diagnostics.push(doubt);
                by_words
            }
        }
    }
}
