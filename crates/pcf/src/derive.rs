//! Derivations: trees of judgments, and the table of a denotation.

use crate::trace::Ending;
use crate::{Error, ErrorKind, Options, Order, Program, Strategy};
use pcf_document::Part;
use pcf_frontend::Types;
use pcf_semantics::derive::{self, Room};
use pcf_semantics::{Failure, View, reduce};
use pcf_syntax::{Annotation, Binder, Budget, Diagnostic, Expander, Kind, Name, Span, Term, Type};
use pcf_vm::Cause;
use std::cell::LazyCell;
use std::sync::Arc;

/// The judgments that an evaluation, and each entry of a denotation, may take unless the fuel says otherwise.
const FUEL_FOR_A_TREE: u64 = 1_000_000;
const FUEL_FOR_AN_ENTRY: u64 = 100_000;

/// What [`Program::derive`] can derive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Judgment {
    /// The tree of Γ ⊢ M : σ. To see where an ill-typed term fails, load it [untyped](crate::Loader::untyped).
    Typing,
    /// The big-step tree of Γ ⊢ M ↪ V.
    Evaluation,
    /// The natural deduction that a term of functions, pairs and sums is.
    Proof,
    /// The table of a first-order term, with its approximations if it is a `fix`.
    Denotation,
    /// The tree of one step M → M′, in this order or else under the strategy. A pure term's default is normal order.
    Step(Option<Order>),
}

/// What was derived for one result, as far as it goes, and why it goes no further.
pub struct Derivation {
    figure: Figure,
    error: Option<Error>,
}

enum Figure {
    Tree(derive::Derivation),
    Table(derive::Approximations),
    Nothing,
}

/// A judgment, with the rule that gives it from its premises.
#[derive(Clone, Copy, Debug)]
pub struct Tree<'d>(pub(crate) &'d derive::Tree);

impl Program {
    /// One derivation for each result, up to the first that is of a kind that cannot be derived.
    ///
    /// ```
    /// use pcf::{Judgment, Loader, Options};
    ///
    /// let derivations = Loader::new().source("one", "succ 0")?.derive(Judgment::Typing, &Options::new())?;
    /// let tree = derivations[0].tree().unwrap();
    /// assert_eq!((tree.conclusion(), tree.rule()), ("⊢ succ 0 : Nat", Some("T-Succ")));
    /// assert_eq!(tree.premises().count(), 1);
    /// # Ok::<(), pcf::Error>(())
    /// ```
    pub fn derive(&self, judgment: Judgment, options: &Options) -> Result<Vec<Derivation>, Error> {
        let budget = &options.start()?;
        let types = LazyCell::new(|| self.reader.types());
        // The textbook's lazy big-step rules are those by name.
        let strategy = options.strategy.unwrap_or(if self.is_pure() { Strategy::Name } else { Strategy::Value });

        let view = &self.view(self.results()?, options);
        let mut derivations = Vec::new();
        for &item in self.results()? {
            let goal = Goal { item, term: self.definition(item), view, budget };
            let derived = budget.check().map_err(Error::exhausted).and_then(|()| match judgment {
                Judgment::Typing => Ok(self.typing(goal, &types)),
                Judgment::Proof => self.proof(goal, &types),
                Judgment::Denotation => self.denotation(goal, &types, strategy),
                Judgment::Step(order) => self.step(goal, order, options),
                Judgment::Evaluation => Ok(self.evaluation(goal, strategy)),
            });
            match derived {
                Ok(derivation) => derivations.push(derivation),
                Err(error) if derivations.is_empty() => return Err(error),
                Err(error) => {
                    derivations.push(Derivation { figure: Figure::Nothing, error: Some(error) });
                    break;
                }
            }
        }
        Ok(derivations)
    }

    /// A bare name would have a tree of one line, so what it stands for is derived instead.
    fn definition(&self, item: usize) -> &Term {
        let mut term = &self.core().items[item].term;
        while let Kind::Global(other, _) = term.kind() {
            term = &self.core().items[*other as usize].term;
        }
        term
    }

    fn typing(&self, Goal { item, term, view, budget }: Goal, types: &Types) -> Derivation {
        let (typing, error) = types.inside(self.core(), item, term);
        let mut room = Room::new(view, budget);
        let figure = Figure::Tree(derive::typing(view.printer, term, &typing, &mut room));
        Derivation { figure, error: error.map(|error| self.refuse(error)).or(room.exhausted.map(Error::exhausted)) }
    }

    fn proof(&self, Goal { item, term, view, budget }: Goal, types: &Types) -> Result<Derivation, Error> {
        let term = pcf_logic::unshared(self.core(), term).map_err(|error| self.refuse(error))?;
        let (typing, error) = types.inside(self.core(), item, &term);
        if let Some(error) = error {
            return Err(self.refuse(error));
        }
        let mut room = Room::new(view, budget);
        let deduction = pcf_logic::deduce(&term, &typing, &mut room).map_err(|error| self.refuse(error))?;
        Ok(Derivation { figure: Figure::Tree(deduction), error: room.exhausted.map(Error::exhausted) })
    }

    fn evaluation(&self, Goal { term, view, budget, .. }: Goal, strategy: Strategy) -> Derivation {
        let sources = &self.core().sources;
        let (tree, failure) = derive::evaluation(self.core(), term, strategy, view, &budget.or_fuel(FUEL_FOR_A_TREE));
        let error = failure.map(|failure| match failure {
            Failure::Exhausted(exhausted) => Error::fault(Cause::from(exhausted).at(term.span()), sources),
            _ => {
                let error = Diagnostic::error(format!("the term has no value: {}", failure.describe()))
                    .at(term.span(), "evaluated here")
                    .hint("the highest judgment marked ✗ is where it fails");
                Error::of(ErrorKind::Runtime, vec![error], sources)
            }
        });
        Derivation { figure: Figure::Tree(tree), error }
    }

    fn step(
        &self,
        Goal { term, view, budget, .. }: Goal,
        order: Option<Order>,
        options: &Options,
    ) -> Result<Derivation, Error> {
        let order = match order.or((self.is_pure() && options.strategy.is_none()).then_some(Order::Normal)) {
            Some(order) => order.inner(options),
            None => reduce::Order::Weak(self.strategy(options)),
        };
        let no_step = |end| {
            let Ending { text, why, kind, .. } = Ending::of_reduction(self, term, end);
            let hint = why.unwrap_or("`pcf trace` shows how it ends; `-s normal` reduces under λ too".to_owned());
            let error = Diagnostic::error("this term takes no step").at(term.span(), text.replace("reached", "it is"));
            Error::of(kind.unwrap_or(ErrorKind::Refused), vec![error.hint(hint)], &self.core().sources)
        };
        let derivation = derive::step(self.core(), term, order, view, budget).map_err(no_step)?;
        Ok(Derivation { figure: Figure::Tree(derivation), error: None })
    }

    /// An open term is a function of its context.
    fn denotation(
        &self,
        Goal { item, term, view, budget }: Goal,
        types: &Types,
        strategy: Strategy,
    ) -> Result<Derivation, Error> {
        let core = self.core();
        let variable = |(name, ty): &(Name, Type)| {
            let annotation = Some(Annotation { ty: ty.clone(), span: Span::NONE });
            Arc::new(Binder { annotation, ..Arc::unwrap_or_clone(Binder::named(name.clone())) })
        };
        let context: Vec<_> = types.context_of(item).iter().map(variable).collect();
        let term = &if context.is_empty() { term.clone() } else { Expander::new(core).expand(term).close(&context) };
        let type_of = &|term: &Term| types.inside(core, item, term).0.types.remove(&term.id());
        let budget = &budget.or_fuel(FUEL_FOR_AN_ENTRY);
        let mut tabulator = derive::Tabulator { program: core, strategy, view, type_of, budget, exhausted: None };
        let table = tabulator.denotation(term).map_err(|error| self.refuse(error))?;
        Ok(Derivation { figure: Figure::Table(table), error: tabulator.exhausted.map(Error::exhausted) })
    }
}

/// A result that is being derived.
#[derive(Clone, Copy)]
struct Goal<'g> {
    item: usize,
    term: &'g Term,
    view: &'g View,
    budget: &'g Budget,
}

impl Derivation {
    /// The tree, for every judgment but a denotation.
    pub fn tree(&self) -> Option<Tree<'_>> {
        if let Figure::Tree(derivation) = &self.figure { Some(Tree(&derivation.tree)) } else { None }
    }

    /// A denotation's headings and then its rows. Each row starts with the approximation's name.
    ///
    /// ```
    /// use pcf::{Judgment, Loader, Options};
    ///
    /// let program = Loader::new().source("double", "fix f. fun n. ifz n then 0 else 2 + f (n - 1)")?;
    /// let derivations = program.derive(Judgment::Denotation, &Options::new())?;
    /// assert_eq!(derivations[0].table().unwrap()[3], ["F²(⊥)", "0", "2", "⊥", "⊥", "⊥", "⊥"]);
    /// # Ok::<(), pcf::Error>(())
    /// ```
    pub fn table(&self) -> Option<Vec<&[String]>> {
        let Figure::Table(table) = &self.figure else { return None };
        Some([&table.columns].into_iter().chain(&table.rows).map(Vec::as_slice).collect())
    }

    /// What the names in it stand for, and anything else to be said.
    pub fn notes(&self) -> &[String] {
        match &self.figure {
            Figure::Tree(derivation) => &derivation.notes,
            Figure::Table(table) => &table.notes,
            Figure::Nothing => &[],
        }
    }

    /// Why the term has no type or no value, or what ran out before that was known.
    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }

    pub(crate) fn part(&self) -> Option<Part<'_>> {
        match &self.figure {
            Figure::Tree(derivation) => Some(Part::Tree(derivation)),
            Figure::Table(table) => Some(Part::Approximations(table)),
            Figure::Nothing => None,
        }
    }
}

impl<'d> Tree<'d> {
    /// The judgment.
    pub fn conclusion(self) -> &'d str {
        &self.0.conclusion
    }

    /// `None` where a large tree was cut.
    pub fn rule(self) -> Option<&'d str> {
        if self.0.is_cut() { None } else { Some(&self.0.rule) }
    }

    /// From left to right.
    pub fn premises(self) -> impl Iterator<Item = Tree<'d>> {
        self.0.premises.iter().map(Tree)
    }
}
