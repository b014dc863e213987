//! The graph of all reductions.

use crate::{Error, Options, Program};
use pcf_semantics::reduce;
use pcf_syntax::Term;

/// Unless the fuel says otherwise.
const MOST_TERMS: u64 = 100;

/// Every reduction from a program's results. α-equal terms are one node.
pub struct Graph {
    pub(crate) inner: reduce::Graph,
    error: Option<Error>,
}

impl Program {
    /// The graph, breadth first. [`Options::fuel`] is the most terms in it, 100 by default.
    ///
    /// ```
    /// use pcf::{Language, Loader, Options};
    ///
    /// let program = Loader::new().language(Language::Lambda).source("diamond", "((λx. x) a) ((λy. y) b)")?;
    /// let graph = program.reductions(&Options::new())?;
    /// assert_eq!(graph.terms().last(), Some("a b"));
    /// assert!(graph.steps().eq([(0, "beta", 1), (0, "beta", 2), (1, "beta", 3), (2, "beta", 3)]));
    /// # Ok::<(), pcf::Error>(())
    /// ```
    pub fn reductions(&self, options: &Options) -> Result<Graph, Error> {
        let starts: Vec<Term> = self.results()?.iter().map(|item| self.core().subject(*item)).collect();
        let (inner, exhausted) = reduce::graph(self.core(), &starts, &options.start()?.or_fuel(MOST_TERMS));
        Ok(Graph { inner, error: exhausted.map(Error::exhausted) })
    }
}

impl Graph {
    /// The nodes, in the order they were found. A long term is cut short.
    pub fn terms(&self) -> impl Iterator<Item = &str> {
        self.inner.nodes.iter().map(|node| node.label.as_str())
    }

    /// The edges: the position of a term, the rule, and the position of the term that it gives.
    pub fn steps(&self) -> impl Iterator<Item = (usize, &str, usize)> {
        self.inner.edges.iter().map(|(from, to, rule)| (*from, rule.name(), *to))
    }

    /// What ended the search before it had all the terms that the fuel allows.
    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }
}
