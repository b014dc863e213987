//! Chooses a name for each binder: the author's, unless that would capture something.
//!
//! Nodes are numbered in the order they print, so a binder's scope is a range of positions. A name captures when the
//! variable that now has it occurs in that range. Each variable keeps its occurrences as a queue, which makes the
//! question one search and the whole choice near linear.

use super::misreading::{AtRisk, Binding};
use crate::spelling::{continues_name, first_letter, is_plain_name, letters};
use crate::{Budget, Casing, Exhausted, Kind, Language, Name, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::ops::Range;

/// A binder or a free name, as a position in [`Names::occurrences`].
pub type Variable = usize;

#[derive(Default)]
pub struct Names<'t> {
    language: Language,
    /// For each variable, the positions where it is still to be printed.
    occurrences: Vec<VecDeque<u32>>,
    /// For each node that binds names and is still to be printed, the first of its variables.
    binding_nodes: VecDeque<Variable>,
    free: FxHashMap<&'t str, Variable>,
    /// The variables that each name has stood for in the enclosing scopes, innermost last.
    holders: FxHashMap<Name, Vec<Variable>>,
    /// Every name that the author used, which a new name must avoid.
    written: FxHashSet<&'t str>,
    at_risk: AtRisk<'t>,
    has_case: bool,
    /// The `let`s whose right-hand side is being printed, innermost last, and how many have each name.
    defining: Vec<Choice<'t>>,
    being_defined: FxHashMap<Name, u32>,
    /// For each stem, the last suffix that a renamed binder in scope has taken.
    suffixes: FxHashMap<&'t str, u32>,
    scope: Vec<Choice<'t>>,
}

pub struct Choice<'t> {
    pub name: Name,
    variable: Variable,
    /// The stem and its earlier suffix, if the binder was renamed.
    renamed: Option<(&'t str, u32)>,
}

/// What a binder's name must keep clear of.
pub enum Avoid {
    /// The variables that occur at these positions.
    Capture(Range<u32>),
    /// The same for a `let`.
    CaptureByDefinition(Range<u32>),
    /// Every name in sight. In the pure calculus, only a new name makes a `let` recursive.
    EveryName,
}

/// The name by which a node refers to something outside the term.
pub fn outer_name(kind: &Kind) -> Option<&str> {
    match kind {
        Kind::Free(name) | Kind::Global(_, name) => Some(name),
        Kind::Bool(true) => Some("true"),
        Kind::Bool(false) => Some("false"),
        Kind::Primitive(primitive) => Some(primitive.name()),
        Kind::Construct(constructor, _) => Some(constructor.name()),
        Kind::Case(Casing::Selector(selector), ..) => Some(selector.name()),
        Kind::Case(..) => Some("case"),
        Kind::Print(..) => Some("print"),
        Kind::Var(_) | Kind::Nat(_) | Kind::Fun(..) | Kind::App(..) | Kind::Fix(..) => None,
        Kind::Let(..) | Kind::Binary(..) | Kind::If(..) => None,
    }
}

impl<'t> Names<'t> {
    /// Finds where each variable of the term occurs.
    pub fn new(term: &'t Term, language: Language, budget: &Budget) -> Result<Self, Exhausted> {
        struct Visit<'t> {
            term: &'t Term,
            /// The size of the scope at the parent, and the variables that the parent adds for this child.
            outer: usize,
            binds: Range<Variable>,
        }
        let mut names = Names { language, ..Names::default() };
        let mut scope: Vec<Variable> = Vec::new();
        let mut pending = vec![Visit { term, outer: 0, binds: 0..0 }];
        let mut position = 0;
        let mut undefined = FxHashSet::default();
        while let Some(Visit { term, outer, binds }) = pending.pop() {
            budget.check_now_and_then(position.into())?;
            scope.truncate(outer);
            scope.extend(binds);
            let variable = match term.kind() {
                Kind::Var(index) => scope.iter().rev().nth(*index as usize).copied(),
                // No binder can have such a name, and a long list need not keep its places.
                Kind::Construct(constructor, _) if constructor.is_cons() => None,
                kind => outer_name(kind).map(|name| names.free_variable(name)),
            };
            if let Some(variable) = variable {
                names.occurrences[variable].push_back(position);
            }
            if let Kind::Free(name) = term.kind()
                && language == Language::Lambda
            {
                undefined.insert(&**name);
            }

            names.has_case |= matches!(term.kind(), Kind::Case(..));

            let first_variable = names.occurrences.len();
            let first_child = pending.len();
            for (child, binders) in term.kind().scopes() {
                let start = names.occurrences.len();
                for binder in binders {
                    names.written.insert(&binder.name);
                    names.occurrences.push(VecDeque::new());
                }
                pending.push(Visit { term: child, outer: scope.len(), binds: start..names.occurrences.len() });
            }
            pending[first_child..].reverse();
            if names.occurrences.len() > first_variable {
                names.binding_nodes.push_back(first_variable);
            }
            position += 1;
        }
        // So far only the binders are there.
        names.at_risk = AtRisk::among(&undefined, &names.written);
        names.written.extend(names.free.keys());
        names.written.extend(undefined.into_iter().flat_map(letters));
        Ok(names)
    }

    fn free_variable(&mut self, name: &'t str) -> Variable {
        *self.free.entry(name).or_insert_with(|| {
            let variable = self.occurrences.len();
            self.occurrences.push(VecDeque::new());
            self.holders.insert(name.into(), vec![variable]);
            variable
        })
    }

    /// The first variable of the next node that binds any. Its others follow in order.
    pub fn next_variables(&mut self) -> Variable {
        self.binding_nodes.pop_front().unwrap_or_default()
    }

    /// Names a variable, after `hint` if it can.
    pub fn choose(&mut self, variable: Variable, hint: &'t Name, avoid: Avoid) -> Choice<'t> {
        let can_be_spelled = match self.language {
            // A program that binds `case` or `of` has no such keyword.
            Language::Pcf => is_pcf_name(hint) && !(["case", "of"].contains(&&**hint) && self.has_case),
            Language::Lambda => is_plain_name(hint),
        };
        let is_misread = self.would_be_misread(variable, hint, &avoid);
        if can_be_spelled && !is_misread && !self.clashes(hint, &avoid) {
            return Choice { name: hint.clone(), variable, renamed: None };
        }
        let stem = if is_misread { first_letter(hint) } else { hint };
        let stem = stem.trim_end_matches(|c: char| c.is_ascii_digit());
        let stem = if is_identifier(stem) { stem } else { "x" };
        let suffix = self.suffixes.entry(stem).or_default();
        let earlier = *suffix;
        loop {
            *suffix += 1;
            let name = format!("{stem}{suffix}");
            if !self.written.contains(name.as_str()) {
                return Choice { name: name.into(), variable, renamed: Some((stem, earlier)) };
            }
        }
    }

    fn clashes(&self, name: &Name, avoid: &Avoid) -> bool {
        let holder = self.holders.get(name).and_then(|holders| holders.last());
        match avoid {
            Avoid::EveryName => holder.is_some() || self.being_defined.get(name).is_some_and(|count| *count > 0),
            Avoid::Capture(scope) | Avoid::CaptureByDefinition(scope) => {
                holder.is_some_and(|holder| self.occurs(*holder, scope))
            }
        }
    }

    fn would_be_misread(&self, variable: Variable, name: &str, avoid: &Avoid) -> bool {
        let is_mentioned = !self.occurrences[variable].is_empty();
        let (binding, scope) = match avoid {
            Avoid::Capture(scope) => (Binding::Parameter { is_mentioned }, scope),
            Avoid::CaptureByDefinition(scope) => (Binding::Definition, scope),
            Avoid::EveryName => (Binding::Definition, &(0..u32::MAX)),
        };
        self.at_risk.under(name, binding).iter().any(|free| self.occurs(self.free[free], scope))
    }

    fn occurs(&self, variable: Variable, scope: &Range<u32>) -> bool {
        let occurrences = &self.occurrences[variable];
        let first_in_scope = occurrences.partition_point(|position| *position < scope.start);
        occurrences.get(first_in_scope).is_some_and(|position| *position < scope.end)
    }

    /// Holds a `let`'s name until its right-hand side is printed.
    pub fn begin_definition(&mut self, choice: Choice<'t>) {
        *self.being_defined.entry(choice.name.clone()).or_default() += 1;
        self.defining.push(choice);
    }

    pub fn end_definition(&mut self) {
        let Some(choice) = self.defining.pop() else { return };
        self.being_defined.entry(choice.name.clone()).and_modify(|count| *count -= 1);
        self.enter(choice);
    }

    pub fn enter(&mut self, choice: Choice<'t>) {
        self.holders.entry(choice.name.clone()).or_default().push(choice.variable);
        self.scope.push(choice);
    }

    pub fn leave(&mut self) {
        let Some(choice) = self.scope.pop() else { return };
        if let Some(holders) = self.holders.get_mut(&choice.name) {
            holders.pop();
        }
        if let Some((stem, earlier)) = choice.renamed {
            self.suffixes.insert(stem, earlier);
        }
    }

    /// The name of the variable with this index, at its next occurrence.
    pub fn bound(&mut self, index: u32) -> Option<&str> {
        let choice = self.scope.iter().rev().nth(index as usize)?;
        self.occurrences[choice.variable].pop_front();
        Some(&choice.name)
    }
}

/// Whether PCF can spell a name, which one from a loaded `.lam` file need not be.
fn is_pcf_name(name: &str) -> bool {
    !crate::KEYWORDS.contains(&name) && is_identifier(name)
}

fn is_identifier(name: &str) -> bool {
    name.starts_with(|c: char| c.is_alphabetic() || c == '_') && name.chars().all(continues_name)
}
