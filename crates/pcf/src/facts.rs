//! What an exercise asks of a term.

use crate::{Error, Options, Program};
use pcf_semantics::facts;
use pcf_syntax::Expander;

/// A term's variables, length, subterms and redexes. Each list is in order of first appearance.
#[derive(Debug)]
pub struct Facts(pub(crate) facts::Facts);

impl Program {
    /// The facts of each of the program's own items. A top-level name counts as what it stands for.
    ///
    /// ```
    /// use pcf::{Language, Loader, Options};
    ///
    /// let program = Loader::new().language(Language::Lambda).source("term", "(λx. x y) z")?;
    /// let facts = &program.facts(&Options::new())?[0];
    /// assert_eq!(facts.free(), ["y", "z"]);
    /// assert_eq!((facts.length(), facts.redexes().len(), facts.is_head_normal()), (4, 1, false));
    /// # Ok::<(), pcf::Error>(())
    /// ```
    pub fn facts(&self, options: &Options) -> Result<Vec<Facts>, Error> {
        let budget = &options.start()?;
        let mut expander = Expander::new(self.core());
        let mut all = Vec::new();
        for item in &self.core().items[self.own_items()] {
            let facts = facts::Facts::of(item.name.clone(), &expander.expand(&item.term), self.printer(), budget);
            all.push(Facts(facts.map_err(Error::exhausted)?));
        }
        Ok(all)
    }
}

impl Facts {
    /// The free variables. A closed term has none.
    pub fn free(&self) -> &[String] {
        &self.0.free
    }

    /// The names of the binders.
    pub fn bound(&self) -> &[String] {
        &self.0.bound
    }

    /// The number of nodes that are not applications.
    pub fn length(&self) -> u64 {
        self.0.length
    }

    /// Every subterm, the term itself first.
    pub fn subterms(&self) -> &[String] {
        &self.0.subterms
    }

    /// The subterms to which a rule applies. A normal form has none.
    pub fn redexes(&self) -> &[String] {
        &self.0.redexes
    }

    /// Whether no redex is at the head, under the leading λs.
    pub fn is_head_normal(&self) -> bool {
        self.0.is_head_normal
    }

    /// Whether every binder is used.
    pub fn is_lambda_i(&self) -> bool {
        self.0.is_lambda_i
    }
}
