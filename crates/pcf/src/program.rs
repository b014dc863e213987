//! A checked program.

use crate::error::{Error, ErrorKind, refusal};
use crate::{Notation, Options, Strategy};
use pcf_bytecode::file::StoredCode;
use pcf_frontend::Reader;
use pcf_semantics::{View, fold::Abbreviations};
use pcf_syntax::{Budget, Diagnostic, Language, Name, Printer, SourceFile, Term, Type};

/// A program that has been read and checked. A [`Loader`](crate::Loader) makes one.
#[derive(Clone, Debug)]
pub struct Program {
    pub(crate) reader: Reader,
    pub(crate) name: String,
    /// The code of the file that it was read from.
    pub(crate) stored: Option<StoredCode>,
}

impl Program {
    /// Applies the last result to arguments, which are terms in the scope of the program's definitions.
    ///
    /// ```
    /// let program = pcf::Loader::new().source("twice", "twice f x = f (f x)")?.apply(&["twice succ", "1"])?;
    /// assert_eq!(program.run(&pcf::Options::new())?, ["5"]);
    /// # Ok::<(), pcf::Error>(())
    /// ```
    pub fn apply(mut self, arguments: &[&str]) -> Result<Program, Error> {
        if arguments.is_empty() {
            return Ok(self);
        }
        let last = self.last_result()?;
        // All are read, so that each one's errors are reported.
        let terms: Vec<Option<Term>> =
            arguments.iter().zip(1..).map(|(text, n)| self.reader.term(&format!("<argument {n}>"), text)).collect();
        // A stored item is referred to, so that its stored code runs.
        let function = if self.stored.is_some() { self.core().reference(last) } else { self.core().subject(last) };
        let is_sound = match terms.into_iter().collect() {
            Some(terms) => self.reader.apply(function, terms),
            None => false,
        };
        self.sound(is_sound)?;
        Ok(self)
    }

    /// What reading the program found doubtful.
    ///
    /// ```
    /// let loader = pcf::Loader::new().language(pcf::Language::Lambda);
    /// let warnings = loader.source("typo", "twice = λf x. f (f x)\ntwise a")?.warnings();
    /// assert_eq!(warnings[0].hint(), Some("did you mean `twice`?"));
    /// assert_eq!(warnings[0].labels()[0].start.line, 2);
    /// # Ok::<(), pcf::Error>(())
    /// ```
    pub fn warnings(&self) -> Vec<crate::Diagnostic> {
        crate::Diagnostic::all(&self.reader.diagnostics, &self.core().sources)
    }

    /// The name and text of the program's own source. A bytecode file keeps them, unless it is stripped.
    ///
    /// ```
    /// let bytes = pcf::Loader::new().prelude().source("sum.pcf", "1 + 1")?.compile()?;
    /// let program = pcf::Loader::new().bytecode("sum.pcfb", &bytes)?;
    /// assert_eq!(program.source(), Some(("sum.pcf", "1 + 1")));
    /// # Ok::<(), pcf::Error>(())
    /// ```
    pub fn source(&self) -> Option<(&str, &str)> {
        let file = self.own_file()?;
        Some((&file.name, file.text()?))
    }

    /// The notation that it is written in.
    pub fn language(&self) -> crate::Language {
        crate::Language::of(self.core().language)
    }

    pub(crate) fn own_file(&self) -> Option<&SourceFile> {
        let core = self.core();
        Some(core.sources.place(core.items.get(core.first_own)?.span.start)?.file)
    }

    /// `name : type` for each definition, `- : type` for each term, and `context ⊢ term : type` for an open one.
    ///
    /// ```
    /// let program = pcf::Loader::new().source("id", "id x = x; id 1")?;
    /// assert_eq!(program.check()?, ["id : a -> a", "- : Nat"]);
    /// # Ok::<(), pcf::Error>(())
    /// ```
    pub fn check(&self) -> Result<Vec<String>, Error> {
        let mut lines = Vec::new();
        self.check_each(|line| {
            lines.push(line);
            Ok::<(), Error>(())
        })?;
        Ok(lines)
    }

    /// The same one line at a time. Where some items have no type, the others are given before the error.
    ///
    /// ```
    /// let program = pcf::Loader::new().untyped().source("mixed", "w x = x x; one = 1")?;
    /// let mut lines = Vec::new();
    /// let outcome: Result<(), pcf::Error> = program.check_each(|line| Ok(lines.push(line)));
    /// assert!(outcome.is_err() && lines == ["one : Nat"]);
    /// # Ok::<(), pcf::Error>(())
    /// ```
    pub fn check_each<E: From<Error>>(&self, mut each: impl FnMut(String) -> Result<(), E>) -> Result<(), E> {
        let types = self.reader.types();
        for item in self.own_items() {
            if let Some(ty) = types.of(item) {
                each(format!("{} : {ty}", self.subject_of_type(item, types.context_of(item))))?;
            }
        }
        let errors = types.errors(self.own_items());
        if errors.is_empty() { Ok(()) } else { Err(Error::of(ErrorKind::Refused, errors, &self.core().sources).into()) }
    }

    /// What `check` writes before an item's type.
    fn subject_of_type(&self, item: usize, context: &[(Name, Type)]) -> String {
        const LONGEST_TERM: usize = 60;
        if !self.core().contexts.contains_key(&item) {
            return self.core().items[item].name.as_deref().unwrap_or("-").to_owned();
        }
        let assumptions: Vec<String> = context.iter().map(|(name, ty)| format!("{name} : {ty}")).collect();
        let term = self.printer().as_written(self.core().habits).sketch(&self.core().subject(item), LONGEST_TERM);
        format!("{} ⊢ {term}", assumptions.join(", ")).trim_start().to_owned()
    }

    /// Refuses to run PCF that has a free variable: its tests and sums would get stuck.
    pub(crate) fn check_closed(&self, roots: &[usize]) -> Result<(), Error> {
        let core = self.core();
        if core.contexts.is_empty() || self.is_pure() {
            return Ok(());
        }
        let is_used = core.reachable(roots);
        let open = core.contexts.keys().filter(|item| is_used[**item]);
        let Some((name, span)) = open.flat_map(|item| core.items[*item].term.free_variables()).next() else {
            return Ok(());
        };
        let error =
            Diagnostic::error(format!("an open term cannot be run: `{name}` has no value")).at(span, "a free variable");
        Err(self.refuse(error.hint("`pcf normalize` and `pcf trace` take open terms")))
    }

    pub(crate) fn core(&self) -> &pcf_syntax::Program {
        &self.reader.program
    }

    pub(crate) fn is_pure(&self) -> bool {
        self.core().language == Language::Lambda
    }

    /// The items of the input itself, without the loaded ones.
    pub(crate) fn own_items(&self) -> std::ops::Range<usize> {
        let end = self.stored.as_ref().map_or(self.core().items.len(), |stored| stored.items);
        self.core().first_own..end
    }

    pub(crate) fn printer(&self) -> Printer {
        Printer::new(self.core().language)
    }

    /// How to show what becomes of some items.
    pub(crate) fn view(&self, roots: &[usize], options: &Options) -> View {
        let core = self.core();
        // The prompt's `it` changes too often to be a name for anything.
        let in_scope = self.reader.definitions().filter(|(name, _)| !(options.is_at_prompt && *name == "it"));
        match options.notation {
            Notation::Exact => View::exact(core),
            Notation::Unfolded => View::as_written(core, None),
            Notation::Textbook => {
                View::as_written(core, Some(Abbreviations::new(core, roots, in_scope.map(|(_, item)| item).collect())))
            }
        }
    }

    pub(crate) fn print(&self, printer: Printer, term: &Term, budget: &Budget) -> Result<String, Error> {
        Ok(printer.print_within(term, budget).map_err(Error::exhausted)?.text)
    }

    pub(crate) fn strategy(&self, options: &Options) -> Strategy {
        options.strategy.unwrap_or(if self.is_pure() { Strategy::Need } else { Strategy::Value })
    }

    pub(crate) fn refuse(&self, diagnostic: Diagnostic) -> Error {
        Error::refused(diagnostic, &self.core().sources)
    }

    /// The items whose values are printed, of which there must be one.
    pub(crate) fn results(&self) -> Result<&[usize], Error> {
        if !self.core().results.is_empty() {
            return Ok(&self.core().results);
        }
        let text = self.core().sources.files().last().and_then(|file| file.text());
        let what =
            if text.is_some_and(|text| text.trim().is_empty()) { "is empty" } else { "has no term and no definition" };
        let error = Diagnostic::error(format!("`{}` {what}", self.name));
        Err(refusal(error.hint("write a term to evaluate, such as `1 + 1`")))
    }

    pub(crate) fn last_result(&self) -> Result<usize, Error> {
        self.results().map(|results| results[results.len() - 1])
    }
}
