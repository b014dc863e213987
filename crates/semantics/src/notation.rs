//! Environments, closures and thunks as a textbook writes them: `x = 2, f = ⟨n, n + x, Γ⟩`.

use crate::value::{Cell, Content, Env, Thunk, Value};
use pcf_syntax::{Kind, Name, Printer, Term, markup::clip};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// Of a term, and of the bindings in one environment.
const MOST_NODES: u32 = 2_000;
const MOST_BINDINGS: usize = 16;
/// Of environments with names, and of those inside one another.
const MOST_NAMED: usize = 2_000;
const DEEPEST: u32 = 50;
/// The characters in a binding that is not worth abbreviating.
const SHORT: usize = 24;

pub struct Notation {
    printer: Printer,
    /// Whether an environment inside a closure gets a name, to be explained once. If not, deep ones are left out.
    names_environments: bool,
    /// The name of each environment seen, which is kept so that its identity is not reused.
    named: FxHashMap<usize, (String, Env)>,
    /// What Γ1, Γ2, … stand for.
    pub environments: Vec<String>,
    /// The last address given to a shared cell, and the cells shown by address since this was last emptied.
    addresses: u64,
    pub cells: VecDeque<Cell>,
}

impl Notation {
    pub fn new(printer: Printer, names_environments: bool) -> Notation {
        Notation {
            printer,
            names_environments,
            named: FxHashMap::default(),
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

    /// The bindings that are not shadowed, outermost first. Where names are given, one stands for the outer part
    /// from the first long binding on.
    pub fn env(&mut self, env: &Env, depth: u32) -> String {
        self.bindings(env, depth, self.names_environments)
    }

    fn bindings(&mut self, env: &Env, depth: u32, may_abbreviate: bool) -> String {
        let mut shown = Vec::new();
        let mut seen = Vec::new();
        let mut rest = env;
        while let Some((name, cell, outer)) = rest.split() {
            let text = if seen.len() < MOST_BINDINGS {
                format!("{name} = {}", self.cell(cell, depth))
            } else {
                "…".to_owned()
            };
            if seen.len() == MOST_BINDINGS
                || text.chars().count() > SHORT && (may_abbreviate || self.names_environments && !seen.is_empty())
            {
                shown.push(if self.names_environments { self.name(rest, depth) } else { text });
                break;
            }
            if !seen.contains(&name) {
                shown.push(text);
            }
            seen.push(name);
            rest = outer;
        }
        shown.reverse();
        if shown.is_empty() { "∅".to_owned() } else { shown.join(", ") }
    }

    /// Environments that read the same get the same name.
    fn name(&mut self, env: &Env, depth: u32) -> String {
        if !self.named.contains_key(&env.id()) && depth < DEEPEST && self.named.len() < MOST_NAMED {
            // By need an environment can contain itself.
            self.named.insert(env.id(), ("…".to_owned(), env.clone()));
            let text = self.bindings(env, depth + 1, false);
            let number = self.environments.iter().position(|known| *known == text).unwrap_or_else(|| {
                self.environments.push(text);
                self.environments.len() - 1
            });
            self.named.insert(env.id(), (format!("Γ{}", number + 1), env.clone()));
        }
        self.named.get(&env.id()).map_or("…".to_owned(), |(name, _)| name.clone())
    }

    /// The environment of a closure or a thunk.
    fn inner_env(&mut self, env: &Env, depth: u32) -> String {
        let is_brief = |(_, cell): (&Name, &Cell)| {
            cell.address().get().is_some() || matches!(cell.get(), Content::Value(Value::Literal(_)))
        };
        if env.split().is_none() {
            "∅".to_owned()
        } else if env.bindings().nth(2).is_none() && env.bindings().all(is_brief)
            || !self.names_environments && depth == 0
        {
            format!("[{}]", self.bindings(env, depth + 1, false))
        } else if self.names_environments {
            self.name(env, depth)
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
