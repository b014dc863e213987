//! One result: its text, what it encodes, and what it is known as.

use crate::{Error, Options, Program};
use pcf_semantics::church::{self, Decoded};
use pcf_syntax::{Budget, Diagnostic, Kind, Term, deep};
use pcf_vm::{Interpreter, Machine, Settings};

/// The latest definitions that a result is compared with, and the steps that each may take to its normal form.
const MOST_NAMES: usize = 200;
const FUEL_FOR_EACH_NAME: u64 = 20_000;

/// A result of a program, or a line that it writes with `print`. Printing it comes out of the budget of the run that
/// gave it.
pub struct Value<'p> {
    pub(crate) term: Term,
    /// For a line, the text before its number.
    pub(crate) line: Option<&'p str>,
    pub(crate) program: &'p Program,
    pub(crate) options: &'p Options,
    pub(crate) budget: &'p Budget,
}

/// What a normal form can be read as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// `λs z. s (… (s z))`
    Nat,
    /// `λt f. t` or `λt f. f`
    Bool,
    /// `λc n. c a (c b n)`, or nested pairs.
    List,
}

impl Value<'_> {
    /// The term, which parses back to itself; or the line, without its end.
    pub fn text(&self) -> Result<String, Error> {
        let mut text = self.print(&self.term)?;
        text.insert_str(0, self.line.unwrap_or_default());
        Ok(text)
    }

    /// What a normal form encodes, or an error that shows what it is instead.
    ///
    /// ```
    /// use pcf::{Encoding, Language, Loader, Options};
    ///
    /// let program = Loader::new().language(Language::Lambda).prelude().source("list", "map succ (cons 1 (cons 2 nil))")?;
    /// program.normalize_each(&Options::new(), |value| {
    ///     assert_eq!(value.decode(Encoding::List)?, "[2, 3]");
    ///     assert!(value.decode(Encoding::Nat).is_err());
    ///     Ok(())
    /// })?;
    /// # Ok::<(), pcf::Error>(())
    /// ```
    pub fn decode(&self, encoding: Encoding) -> Result<String, Error> {
        let (decoded, what, shape) = match encoding {
            Encoding::Nat => (church::natural_up_to_eta(&self.term), "numeral", "`λs z. s (… (s z))`"),
            Encoding::Bool => (church::boolean(&self.term), "Boolean", "`λt f. t` or `λt f. f`"),
            Encoding::List => (church::list(&self.term), "list", "`λc n. c a (c b n)`, or nested pairs"),
        };
        let Some(decoded) = decoded else {
            let found = self.program.printer().sketch(&self.term, 200);
            let error = Diagnostic::error(format!("the result is not a Church {what}: it is `{found}`"));
            return Err(self.program.refuse(error.hint(format!("a {what} is {shape}"))));
        };
        let mut text = String::new();
        self.write_decoded(decoded, &mut text)?;
        Ok(text)
    }

    /// Something that a person may want to know: that the term can be reduced further, or what it is equal to.
    ///
    /// ```
    /// use pcf::{Language, Loader, Options};
    ///
    /// let program = Loader::new().language(Language::Lambda).prelude().source("zero", "pred 1")?;
    /// program.normalize_each(&Options::new(), |value| {
    ///     assert_eq!(value.remark().unwrap(), "this is the numeral 0, and `false`, and `nil`");
    ///     Ok::<(), pcf::Error>(())
    /// })?;
    /// # Ok::<(), pcf::Error>(())
    /// ```
    pub fn remark(&self) -> Option<String> {
        if self.has_redex() {
            let command = if self.options.is_at_prompt { ":normalize" } else { "pcf normalize" };
            return Some(format!(
                "nothing is reduced under a λ or in a waiting argument; `{command}` goes on to the normal form"
            ));
        }
        if !self.program.is_pure() {
            return None;
        }
        let mut known_as = Vec::from_iter(church::numeral(&self.term).map(|n| format!("the numeral {n}")));
        known_as.extend(self.equal_names().iter().map(|name| format!("`{name}`")));
        (!known_as.is_empty()).then(|| format!("this is {}", known_as.join(", and ")))
    }

    fn print(&self, term: &Term) -> Result<String, Error> {
        self.program.print(self.program.printer(), term, self.budget)
    }

    fn write_decoded(&self, decoded: Decoded, out: &mut String) -> Result<(), Error> {
        match decoded {
            Decoded::Natural(n) => *out += &self.print(&Kind::Nat(n).into())?,
            Decoded::Boolean(holds) => *out += &holds.to_string(),
            Decoded::Term(term) => *out += &self.print(term)?,
            Decoded::List(mut elements) => {
                out.push('[');
                for (index, element) in elements.drain().enumerate() {
                    self.budget.check_now_and_then(index as u64).map_err(Error::exhausted)?;
                    if index > 0 {
                        out.push_str(", ");
                    }
                    deep(|| self.write_decoded(element, out))?;
                }
                out.push(']');
            }
        }
        Ok(())
    }

    fn has_redex(&self) -> bool {
        self.term.subterms().any(|part| match part.kind() {
            Kind::App(function, _) => matches!(function.kind(), Kind::Fun(..)),
            kind => matches!(kind, Kind::Let(..)),
        })
    }

    /// The definitions that have this term as their normal form.
    fn equal_names(&self) -> Vec<&str> {
        let core = self.program.core();
        if u64::from(self.term.size()) >= FUEL_FOR_EACH_NAME {
            return Vec::new();
        }
        // The result's own name would be no news.
        let is_asked_for = |item: usize| {
            core.results.iter().any(|result| *result == item || core.items[*result].term == core.reference(item))
        };
        let mut items: Vec<usize> = self.program.reader.definitions().map(|(_, item)| item).collect();
        items.sort_unstable();
        let mut items = items.split_off(items.len().saturating_sub(MOST_NAMES));
        let is_last_result = |item: usize| self.options.is_at_prompt && core.items[item].name.as_deref() == Some("it");
        items.retain(|item| !is_asked_for(*item) && !is_last_result(*item));

        let budget = Budget { fuel: Some(FUEL_FOR_EACH_NAME), ..self.budget.clone() };
        let Ok(module) = self.program.strong_module(self.options, &items, &budget) else { return Vec::new() };
        items.retain(|item| {
            let machine = Machine::new(module.clone(), &budget, Settings::default());
            let normal =
                machine.and_then(|machine| pcf_vm::normalize(&mut Interpreter::new(machine, ()), *item, false));
            normal.is_ok_and(|normal| normal == self.term)
        });
        items.iter().filter_map(|item| core.items[*item].name.as_deref()).collect()
    }
}
