//! A checked program, and what can be done with it short of running it.

use crate::Options;
use crate::error::{Error, ErrorKind, refusal};
use pcf_bytecode::file::{self, StoredCode};
use pcf_bytecode::{Module, Verified};
use pcf_compiler::Style;
use pcf_frontend::Reader;
use pcf_syntax::{Diagnostic, Language, Printer, Strategy, Term};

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
    pub fn apply(mut self, arguments: &[&str]) -> Result<Program, Error> {
        if arguments.is_empty() {
            return Ok(self);
        }
        let last = self.last_result()?;
        let terms: Vec<Option<Term>> =
            arguments.iter().zip(1..).map(|(text, n)| self.reader.term(&format!("<argument {n}>"), text)).collect();
        // A stored item is referred to, so that its stored code runs.
        let function = if self.stored.is_some() { self.core().reference(last) } else { self.core().subject(last) };
        let is_sound = terms.into_iter().collect::<Option<_>>().is_some_and(|terms| self.reader.apply(function, terms));
        self.sound(is_sound)?;
        Ok(self)
    }

    /// `name : type` for each definition, and `- : type` for each term.
    pub fn check(&self) -> Result<Vec<String>, Error> {
        let (lines, outcome) = self.clone().types();
        outcome.map(|()| lines)
    }

    /// A bytecode file that runs under every strategy.
    pub fn compile(&self) -> Result<Vec<u8>, Error> {
        self.bytecode(Style::Optimized, true)
    }

    /// Each result, printed.
    pub fn run(&self, options: &Options) -> Result<Vec<String>, Error> {
        self.printed(|each| self.evaluate(options, each))
    }

    /// Each result's β-normal form, printed.
    pub fn normalize(&self, options: &Options) -> Result<Vec<String>, Error> {
        self.printed(|each| self.normal_forms(options, false, each))
    }

    fn printed(
        &self,
        job: impl FnOnce(&mut dyn FnMut(Term) -> Result<(), Error>) -> Result<(), Error>,
    ) -> Result<Vec<String>, Error> {
        let mut lines = Vec::new();
        job(&mut |term| {
            lines.push(self.printer().print(&term));
            Ok(())
        })?;
        Ok(lines)
    }

    pub(crate) fn core(&self) -> &pcf_syntax::Program {
        &self.reader.program
    }

    /// The items of the input itself, without the loaded ones.
    pub(crate) fn own_items(&self) -> std::ops::Range<usize> {
        self.core().first_own..self.stored.as_ref().map_or(self.core().items.len(), |stored| stored.items)
    }

    pub(crate) fn printer(&self) -> Printer {
        Printer::new(self.core().language)
    }

    pub(crate) fn strategy(&self, options: &Options) -> Strategy {
        options.strategy.unwrap_or(if self.core().language == Language::Pcf { Strategy::Value } else { Strategy::Need })
    }

    pub(crate) fn refuse(&self, diagnostic: Diagnostic) -> Error {
        Error::refused(diagnostic, &self.core().sources)
    }

    pub(crate) fn last_result(&self) -> Result<usize, Error> {
        self.core().results.last().copied().ok_or_else(|| {
            let is_blank = self
                .core()
                .sources
                .files()
                .last()
                .and_then(|file| file.text())
                .is_some_and(|text| text.trim().is_empty());
            let what = if is_blank { "is empty" } else { "has no term and no definition" };
            refusal(
                Diagnostic::error(format!("`{}` {what}", self.name)).hint("write a term to evaluate, such as `1 + 1`"),
            )
        })
    }

    /// The lines of `check` for the items that have a type, and why the others have none.
    pub(crate) fn types(&mut self) -> (Vec<String>, Result<(), Error>) {
        let own = self.own_items();
        let (types, core) = self.reader.types();
        let line =
            |item: usize| Some(format!("{} : {}", core.items[item].name.as_deref().unwrap_or("-"), types.of(item)?));
        let errors = types.errors(own.clone());
        let outcome =
            if errors.is_empty() { Ok(()) } else { Err(Error::new(ErrorKind::Refused, errors, &core.sources)) };
        (own.filter_map(line).collect(), outcome)
    }

    /// Verified code that can give `roots`. Stored code is used as it is, and extended if arguments came later.
    pub(crate) fn module(&self, strategy: Strategy, style: Style, roots: &[usize]) -> Result<Verified, Error> {
        let stored = self.stored.as_ref().map_or(Ok(None), |stored| stored.module(strategy));
        let base = match stored
            .map_err(|error| refusal(error.diagnostic(&self.name)))?
            .filter(|_| style == Style::Optimized)
        {
            Some(stored) if roots.iter().all(|root| *root < stored.module().items.len()) => return Ok(stored),
            Some(stored) => stored.into_parts().0,
            None => Module::default(),
        };
        let module = pcf_compiler::compile(self.core(), pcf_compiler::Options { strategy, style, roots }, base)
            .map_err(|error| self.refuse(error))?;
        pcf_bytecode::verify(module)
            .map_err(|why| refusal(Diagnostic::error(format!("`{}` cannot be compiled: {why}", self.name))))
    }

    pub(crate) fn bytecode(&self, style: Style, keep_source: bool) -> Result<Vec<u8>, Error> {
        /// From this many characters of source on, the strategies are worth a thread each.
        const LARGE: u32 = 100_000;
        let (core, roots): (_, Vec<usize>) = (self.core(), (0..self.core().items.len()).collect());
        let compile = |strategy| {
            pcf_compiler::compile(core, pcf_compiler::Options { strategy, style, roots: &roots }, Module::default())
        };
        let [value, name, need] = std::thread::scope(|scope| {
            let start = |strategy| {
                (core.sources.end() > LARGE)
                    .then(|| std::thread::Builder::new().spawn_scoped(scope, move || compile(strategy)).ok())
                    .flatten()
            };
            let started = Strategy::ALL.map(|strategy| (strategy, start(strategy)));
            started.map(|(strategy, thread)| {
                thread
                    .and_then(|thread| thread.join().ok())
                    .unwrap_or_else(|| compile(strategy))
                    .map_err(|error| self.refuse(error))
            })
        });
        file::write(core, &[value?, name?, need?], keep_source).map_err(|error| refusal(error.diagnostic(&self.name)))
    }
}
