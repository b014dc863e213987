//! Reads a program one source at a time: loaded files, the input, then arguments or lines at a prompt.

mod highlight;
mod prompt;
mod stages;

pub use highlight::Colour;
pub use prompt::Sequel;

use crate::lex::OddNames;
use crate::resolve::TopLevel;
use crate::{Names, Types};
use pcf_syntax::{Diagnostic, Item, Language, Program, Span, Term};
use std::borrow::Cow;

/// What a source is to the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Only its definitions count.
    Library,
    /// Its terms are the results or, if it has none, its last definition is.
    Input,
    /// An input that is typed at a prompt, where a function replaces an earlier one of its name.
    Entry,
}

#[derive(Clone, Debug)]
pub struct Reader {
    pub program: Program,
    /// The warnings so far, and the errors that made a method answer `false`.
    pub diagnostics: Vec<Diagnostic>,
    pub names: Names,
    /// Whether unbound names are free variables, whose types are to be inferred.
    pub is_open: bool,
    /// The de Bruijn index of the nearest binder.
    pub first_index: u32,
    top: TopLevel,
    odd_names: OddNames,
    types: Types,
}

pub struct Scope(rustc_hash::FxHashMap<pcf_syntax::Name, u32>);

impl Reader {
    /// Goes on from a program, which may be empty.
    pub fn new(program: Program) -> Self {
        let mut reader = Reader {
            program,
            diagnostics: Vec::new(),
            names: Names::Auto,
            is_open: false,
            first_index: 0,
            top: TopLevel::default(),
            odd_names: OddNames::default(),
            types: Types::default(),
        };
        reader.declare(0..reader.program.items.len());
        reader
    }

    /// Brings the definitions among these items into scope, over any others of their names.
    pub fn declare(&mut self, items: std::ops::Range<usize>) {
        self.top.declare_data(&self.program);
        for item in items {
            if let Some(name) = &self.program.items[item].name {
                self.top.items.insert(name.clone(), item as u32);
                self.odd_names.add(name);
            }
        }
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
    pub fn definitions(&self) -> impl Iterator<Item = (&str, usize)> {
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
        if !self.add_items(name, text, language, role) {
            return false;
        }
        self.give_contexts(first);
        // A pure term need have no type until a typed program uses it.
        if language == Language::Pcf && !self.check_from(first) {
            return false;
        }
        if role != Role::Library {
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
        if !self.add_items(name, text, self.program.language, Role::Input) {
            return None;
        }
        let has_judgment = !self.program.contexts.split_off(&first).is_empty();
        if let [Item { name: None, term, .. }] = &self.program.items.split_off(first)[..]
            && !has_judgment
        {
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
        let applied = self.program.results.pop();
        self.program.results.push(item);
        if let Some(context) = applied.and_then(|applied| self.program.contexts.get(&applied)) {
            self.program.contexts.insert(item, context.clone());
        }
        self.give_contexts(item);
        self.check_from(item)
    }

    /// Gives a name to a term that comes from no source, such as a result.
    pub fn define(&mut self, name: &str, term: Term) {
        let item = self.program.items.len();
        self.program.items.push(Item { name: Some(name.into()), span: term.span(), term });
        self.declare(item..item + 1);
    }

    /// Where free variables are allowed, an item needs a context if it has one, or uses an item that does.
    fn give_contexts(&mut self, first: usize) {
        if !self.is_open {
            return;
        }
        let program = &mut self.program;
        for group in program.groups(first..program.items.len()) {
            let is_open = |item: &usize| {
                program.items[*item].term.free_variables().next().is_some()
                    || program.mentioned_by(*item).any(|used| program.contexts.contains_key(&used))
            };
            if group.iter().any(is_open) {
                for item in group {
                    program.contexts.entry(item).or_default();
                }
            }
        }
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
