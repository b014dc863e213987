//! A program in another notation, or at a stage of the compiler.

use crate::{Error, Label, Options, Program};
use pcf_compiler::Stage;
use pcf_semantics::reduce::Rules;
use pcf_syntax::{Budget, Expander, Printer, Span, Term};

/// What [`Program::show`] can print.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// The program without its sugar.
    Core,
    /// The optimiser's work, with thunks and forces written out.
    Optimized,
    /// Each function with its captures.
    Closures,
    /// The disassembly.
    Bytecode,
    /// With de Bruijn indices, from 0 or [from 1](crate::Loader::indices_from_one).
    DeBruijn,
    /// As the combinators S, K and I.
    Ski,
    /// The same by the rules for I, K and S alone, without η.
    PlainSki,
    /// With every parenthesis, and one binder for each λ.
    Parenthesized,
}

impl Program {
    /// The program's own items as text. The compiler's stages follow the strategy and [`Options::optimize`].
    ///
    /// ```
    /// use pcf::{Form, Language, Loader, Options};
    ///
    /// let program = Loader::new().language(Language::Lambda).source("b", "compose = λf g x. f (g x)")?;
    /// assert_eq!(program.show(Form::Ski, &Options::new())?, "compose = S (K S) K\n");
    /// # Ok::<(), pcf::Error>(())
    /// ```
    pub fn show(&self, form: Form, options: &Options) -> Result<String, Error> {
        let mut text = String::new();
        self.show_each(form, options, |lines| {
            text += lines;
            Ok::<(), Error>(())
        })?;
        Ok(text)
    }

    /// The same some whole lines at a time. Where an item cannot be shown, those before it are given first.
    ///
    /// ```
    /// use pcf::{Form, Loader, Options};
    ///
    /// let program = Loader::new().source("two", "fun x. x; 1 + 1")?;
    /// let mut text = String::new();
    /// let outcome: Result<(), pcf::Error> = program.show_each(Form::Ski, &Options::new(), |lines| Ok(text += lines));
    /// assert!(outcome.is_err() && text == "I\n");
    /// # Ok::<(), pcf::Error>(())
    /// ```
    pub fn show_each<E: From<Error>>(
        &self,
        form: Form,
        options: &Options,
        mut each: impl FnMut(&str) -> Result<(), E>,
    ) -> Result<(), E> {
        let core = self.core();
        let budget = &options.start()?;
        let roots = &Vec::from_iter(self.own_items());
        let compiling = self.compiling(roots, options, budget);
        let stage = |stage| pcf_compiler::show(core, compiling, stage).map_err(|why| self.not_compiled(why));
        match form {
            Form::Core => self.show_items(self.printer(), budget, |term| Ok(term.clone()), each),
            Form::DeBruijn => {
                self.show_items(self.printer().nameless(self.reader.first_index), budget, |term| Ok(term.clone()), each)
            }
            Form::Parenthesized => {
                self.show_items(self.printer().parenthesized(), budget, |term| Ok(term.clone()), each)
            }
            Form::Ski | Form::PlainSki => {
                let rules = if form == Form::Ski { Rules::BetaEta } else { Rules::Beta };
                let mut expander = Expander::new(core);
                let translate = |term: &Term| {
                    pcf_semantics::ski::translate(&expander.expand(term), rules).map_err(|error| self.refuse(error))
                };
                self.show_items(self.printer(), budget, translate, each)
            }
            Form::Optimized => each(&stage(Stage::Optimized)?),
            Form::Closures => each(&stage(Stage::Closures)?),
            Form::Bytecode => {
                each(&String::from_iter(self.disassembly(compiling)?.into_iter().map(|(line, _)| line + "\n")))
            }
        }
    }

    /// The lines of [`Form::Bytecode`], each with the source that it comes from, if it has one.
    ///
    /// ```
    /// let program = pcf::Loader::new().source("half", "fun n. 10 / n")?;
    /// let listing = program.listing(&pcf::Options::new())?;
    /// let (_, source) = listing.iter().find(|(line, _)| line.contains("Divide")).unwrap();
    /// assert_eq!(source.as_ref().unwrap().text, "10 / n");
    /// # Ok::<(), pcf::Error>(())
    /// ```
    pub fn listing(&self, options: &Options) -> Result<Vec<(String, Option<Label>)>, Error> {
        let sources = &self.core().sources;
        let roots = &Vec::from_iter(self.own_items());
        let lines = self.disassembly(self.compiling(roots, options, &options.start()?))?;
        let label = |span| Label::at(span, sources.quote(span).unwrap_or_default(), sources);
        Ok(lines.into_iter().map(|(line, span)| (line, label(span))).collect())
    }

    fn compiling<'c>(&self, roots: &'c [usize], options: &Options, budget: &'c Budget) -> pcf_compiler::Options<'c> {
        pcf_compiler::Options { strategy: self.strategy(options), style: options.style(), roots, budget }
    }

    fn disassembly(&self, compiling: pcf_compiler::Options) -> Result<Vec<(String, Span)>, Error> {
        Ok(pcf_bytecode::disassemble(self.module(compiling)?.module(), &self.core().sources))
    }

    /// One line for each item.
    fn show_items<E: From<Error>>(
        &self,
        printer: Printer,
        budget: &Budget,
        mut convert: impl FnMut(&Term) -> Result<Term, Error>,
        mut each: impl FnMut(&str) -> Result<(), E>,
    ) -> Result<(), E> {
        for item in &self.core().items[self.own_items()] {
            budget.check().map_err(Error::exhausted)?;
            let term = self.print(printer, &convert(&item.term)?, budget)?;
            match &item.name {
                Some(name) => each(&format!("{name} = {term}\n"))?,
                None => each(&format!("{term}\n"))?,
            }
        }
        Ok(())
    }
}
