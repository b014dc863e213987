//! Environments, closures and thunks as a textbook writes them: `x = 2, f = ⟨n, n + x, Γ⟩`.

use crate::value::{Cell, Content, Env, Thunk, Value};
use pcf_syntax::{Kind, Name, Printer, Term, markup::clip};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// Of a term, and of the bindings in one environment.
const MOST_NODES: u32 = 2_000;
const MOST_BINDINGS: usize = 16;

pub struct Notation {
    printer: Printer,
    /// Whether an environment inside a closure gets a name, to be explained once. If not, deep ones are left out.
    names_environments: bool,
    numbers: FxHashMap<usize, usize>,
    /// Those with names, in order.
    pub environments: Vec<Env>,
    /// The last address given to a shared cell, and the cells shown by address since this was last emptied.
    addresses: u64,
    pub cells: VecDeque<Cell>,
}

impl Notation {
    pub fn new(printer: Printer, names_environments: bool) -> Notation {
        Notation {
            printer,
            names_environments,
            numbers: FxHashMap::default(),
            environments: Vec::new(),
            addresses: 0,
            cells: VecDeque::new(),
        }
    }

    /// A term that has the variables of `env` free, and `own` too.
    pub fn term(&self, term: &Term, env: &Env, own: Option<&Name>) -> String {
        if term.size() > MOST_NODES {
            return format!("(a term of {} nodes)", pcf_syntax::grouped(term.size()));
        }
        let mut scope: Vec<Name> =
            own.into_iter().chain(env.bindings().map(|(name, _)| name)).take(term.reach() as usize).cloned().collect();
        scope.reverse();
        self.printer.print(&term.open(&scope))
    }

    /// The bindings that are not shadowed, outermost first.
    pub fn env(&mut self, env: &Env, depth: u32) -> String {
        let mut visible: Vec<(&Name, &Cell)> = Vec::new();
        let mut bindings = env.bindings();
        for binding in bindings.by_ref().take(MOST_BINDINGS) {
            visible.extend(visible.iter().all(|inner| inner.0 != binding.0).then_some(binding));
        }
        let shown = visible.iter().rev().map(|(name, cell)| format!("{name} = {}", self.cell(cell, depth)));
        let shown: Vec<String> = bindings.next().map(|_| "…".to_owned()).into_iter().chain(shown).collect();
        if shown.is_empty() { "∅".to_owned() } else { shown.join(", ") }
    }

    /// The environment of a closure or a thunk.
    pub fn inner_env(&mut self, env: &Env, depth: u32) -> String {
        let is_literal = |(_, cell): (&Name, &Cell)| {
            cell.address().get().is_some() || matches!(cell.get(), Content::Value(Value::Literal(_)))
        };
        if env.bindings().next().is_none() {
            "∅".to_owned()
        } else if env.bindings().nth(2).is_none() && env.bindings().all(is_literal)
            || !self.names_environments && depth == 0
        {
            format!("[{}]", self.env(env, depth + 1))
        } else if self.names_environments {
            let number = *self.numbers.entry(env.id()).or_insert_with(|| {
                self.environments.push(env.clone());
                self.environments.len()
            });
            format!("Γ{number}")
        } else {
            "…".to_owned()
        }
    }

    /// Gives a cell an address, by which it is shown from now on.
    pub fn allocate(&mut self, cell: &Cell) {
        self.addresses += 1;
        cell.address().get_or_init(|| self.addresses);
    }

    pub fn cell(&mut self, cell: &Cell, depth: u32) -> String {
        let Some(address) = cell.address().get() else { return self.content(cell, depth) };
        self.cells.push_back(cell.clone());
        format!("#{address}")
    }

    pub fn content(&mut self, cell: &Cell, depth: u32) -> String {
        match cell.get() {
            Content::Value(value) => self.value(&value, depth),
            Content::Suspended(thunk) | Content::Shared(thunk) => self.thunk(&thunk, depth),
            Content::Running => "●".to_owned(),
        }
    }

    pub fn thunk(&mut self, Thunk { term, env }: &Thunk, depth: u32) -> String {
        format!("⟨{}, {}⟩", self.term(term, env, None), self.inner_env(env, depth))
    }

    pub fn value(&mut self, value: &Value, depth: u32) -> String {
        match value {
            Value::Literal(term) => clip(&self.printer.print(term), 200),
            Value::Closure { function: thunk, .. } => match thunk.term.kind() {
                Kind::Fun(binder, body) => {
                    format!(
                        "⟨{}, {}, {}⟩",
                        binder.name,
                        self.term(body, &thunk.env, Some(&binder.name)),
                        self.inner_env(&thunk.env, depth)
                    )
                }
                _ => self.thunk(thunk, depth),
            },
            Value::Neutral(head, arguments) if depth > 2 && !arguments.is_empty() => {
                format!("({} …)", self.printer.print(head))
            }
            Value::Neutral(head, arguments) => {
                let whole = arguments.iter().fold(self.printer.print(head), |text, argument| {
                    format!("{text} {}", self.cell(argument, depth + 1))
                });
                if depth > 0 && !arguments.is_empty() { format!("({whole})") } else { whole }
            }
        }
    }
}
