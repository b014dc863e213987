//! The graph of all reductions.

use crate::{Error, Notation, Options, Program};
use pcf_semantics::reduce;
use pcf_syntax::{Expander, Term};

/// Unless the fuel says otherwise.
const MOST_TERMS: u64 = 100;
const MOST_TERMS_TO_READ: u64 = 30;

/// Every reduction from a program's results. α-equal terms are one node.
///
/// Its JSON has `nodes`, `edges`, and the `layers` to draw the nodes in.
///
/// ```
/// use pcf::{Format, Language, Loader, Options, Renderer};
///
/// let program = Loader::new().language(Language::Lambda).source("shortcut", "(λx. y) ((λz. z) a)")?;
/// let mut renderer = Renderer::new(Format::Json, Vec::new());
/// renderer.write(&program.reductions(&Options::new())?)?;
/// assert!(String::from_utf8(renderer.finish()?)?.contains(r#""layers":[[0],[2],[1]]"#));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Graph {
    pub(crate) inner: reduce::Graph,
    error: Option<Error>,
}

impl Program {
    /// The graph, breadth first, with the normal form if normal order finds one. [`Options::fuel`] is the most terms in
    /// it: by default 100, or 30 in a [`Notation`] for people.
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
        let roots = self.results()?;
        let mut starts: Vec<Term> = roots.iter().map(|item| self.core().subject(*item)).collect();
        // Where names are put back, unfolding one is no step.
        if options.notation == Notation::Textbook {
            let mut expander = Expander::new(self.core());
            for start in &mut starts {
                let expanded = expander.expand(start);
                if expanded.size() <= reduce::LARGEST_TERM {
                    *start = expanded;
                }
            }
        }
        let view = &self.view(roots, options);
        let budget = &options.start()?.or_fuel(if view.is_for_people { MOST_TERMS_TO_READ } else { MOST_TERMS });
        let (inner, exhausted) = reduce::graph(self.core(), &starts, options.rules(), view, budget);
        Ok(Graph { inner, error: exhausted.map(Error::exhausted) })
    }
}

impl Graph {
    /// The nodes, in the order they were found. A long term is cut short.
    pub fn terms(&self) -> impl Iterator<Item = &str> {
        self.inner.nodes.iter().map(|node| node.label.as_str())
    }

    /// The edges: the position of a term, the rule, and the position of the term that it gives. The rule `many`
    /// stands for several steps on the way to the normal form.
    pub fn steps(&self) -> impl Iterator<Item = (usize, &str, usize)> {
        self.inner.edges.iter().map(|edge| (edge.from, edge.name(), edge.to))
    }

    /// What ended the search before it had all the terms that the fuel allows.
    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }
}
