//! Environments, closures and thunks as a textbook writes them: `x = 2, f = ⟨n, n + x, Γ⟩`.

use crate::View;
use crate::fold::Keep;
use crate::value::{Cell, Content, Env, Thunk, Value};
use pcf_syntax::spelling::subscript;
use pcf_syntax::{Constructor, Kind, Name, Printer, Term};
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

/// The constructors in one value.
const MOST_CONSTRUCTORS: usize = 24;

/// The characters in a literal, and in any other term.
const LONGEST_LITERAL: usize = 200;
const LONGEST_TERM: usize = 100_000;

/// What becomes of an environment inside a closure.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Nested {
    /// It gets a name, to be explained once.
    Named,
    /// Past the first level, it is left out.
    Elided,
}

pub struct Notation<'v> {
    view: &'v View,
    printer: Printer,
    nested: Nested,
    /// The name of each environment seen, which is kept so that its identity is not reused.
    named: FxHashMap<usize, (String, Env)>,
    /// What Γ1, Γ2, … stand for.
    pub environments: Vec<String>,
    /// The last address given to a shared cell.
    addresses: u64,
    /// The cells shown by address since this was last emptied.
    pub mentioned: VecDeque<Cell>,
}

impl<'v> Notation<'v> {
    pub fn new(view: &'v View, nested: Nested) -> Self {
        Notation {
            view,
            printer: view.printer,
            nested,
            named: FxHashMap::default(),
            environments: Vec::new(),
            addresses: 0,
            mentioned: VecDeque::new(),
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
        self.view.sketch(&term.open(&scope), Keep::SOURCE, LONGEST_TERM)
    }

    /// The name or the number that a closure or a thunk is α-equal to, once its environment is put in.
    fn abbreviation(&self, Thunk { term, env }: &Thunk, depth: u32) -> Option<Term> {
        const DEEPEST_SEARCHED: u32 = 2;
        if self.view.abbreviations.is_none() || term.size() > MOST_NODES || depth > DEEPEST_SEARCHED {
            return None;
        }
        let mut is_known = true;
        let closed = term.substitute(&mut |index| {
            let part = match env.lookup(index).get() {
                _ if !is_known => None,
                Content::Value(value) => self.abbreviated_value(&value, depth + 1),
                Content::Suspended(thunk) => self.abbreviation(&thunk, depth + 1),
                Content::Shared(_) | Content::Running => None,
            };
            is_known &= part.is_some();
            part.unwrap_or_else(|| verbatim(String::new()))
        });
        let folded = self.view.fold(&closed, Keep::default()).term;
        (is_known && folded.size() == 1 && (depth > 0 || term.is_function())).then_some(folded)
    }

    pub fn abbreviated_value(&self, value: &Value, depth: u32) -> Option<Term> {
        let Value::Closure { function, fix } = value else { return None };
        self.abbreviation(fix.as_ref().unwrap_or(function), depth)
    }

    /// The bindings that are not shadowed, outermost first.
    pub fn env(&mut self, env: &Env) -> String {
        self.bindings(env, 0, 0)
    }

    /// Where environments are named, a name stands for the outer part from the first long binding on. The innermost
    /// `spelled_out` bindings are written whatever their length.
    fn bindings(&mut self, env: &Env, depth: u32, spelled_out: usize) -> String {
        let mut shown = Vec::new();
        let mut seen = Vec::new();
        let mut rest = env;
        while let Some((name, cell, outer)) = rest.split() {
            if seen.len() == MOST_BINDINGS {
                shown.push(self.name(rest, depth));
                break;
            }
            let text = format!("{name} = {}", self.cell(cell, depth));
            if self.nested == Nested::Named && seen.len() >= spelled_out && text.chars().count() > SHORT {
                shown.push(self.name(rest, depth));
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

    /// `Γ1`, `Γ2`, …, or an ellipsis where no name is given. Environments that read the same get the same name.
    fn name(&mut self, env: &Env, depth: u32) -> String {
        if let Some((name, _)) = self.named.get(&env.id()) {
            return name.clone();
        }
        if self.nested == Nested::Elided || depth >= DEEPEST || self.named.len() >= MOST_NAMED {
            return "…".to_owned();
        }
        // By need an environment can contain itself.
        self.named.insert(env.id(), ("…".to_owned(), env.clone()));
        let text = self.bindings(env, depth + 1, 1);
        if !self.environments.contains(&text) {
            self.environments.push(text.clone());
        }
        let earlier = self.environments.iter().take_while(|known| **known != text).count();
        let name = self.numbered(earlier + 1);
        self.named.insert(env.id(), (name.clone(), env.clone()));
        name
    }

    pub fn numbered(&self, number: usize) -> String {
        format!("Γ{}", if self.view.is_for_people { subscript(number) } else { number.to_string() })
    }

    /// The environment of a closure or a thunk.
    fn inner_env(&mut self, env: &Env, depth: u32) -> String {
        if env.split().is_none() {
            return "∅".to_owned();
        }
        let is_brief =
            |cell: &Cell| cell.address().get().is_some() || matches!(cell.get(), Content::Value(Value::Literal(_)));
        let is_short = env.bindings().nth(2).is_none() && env.bindings().all(|(_, cell)| is_brief(cell));
        let is_first_level = self.nested == Nested::Elided && depth == 0;
        if is_short || is_first_level {
            format!("[{}]", self.bindings(env, depth + 1, 1))
        } else {
            self.name(env, depth)
        }
    }

    /// Gives a cell an address, by which it is shown from now on.
    pub fn allocate(&mut self, cell: &Cell) {
        self.addresses += 1;
        cell.address().get_or_init(|| self.addresses);
    }

    pub fn cell(&mut self, cell: &Cell, depth: u32) -> String {
        let Some(address) = cell.address().get() else { return self.content(cell, depth) };
        self.mentioned.push_back(cell.clone());
        format!("#{address}")
    }

    pub fn content(&mut self, cell: &Cell, depth: u32) -> String {
        match cell.get() {
            Content::Value(value) => self.value(&value, depth),
            Content::Suspended(thunk) | Content::Shared(thunk) => self.thunk(&thunk, depth),
            Content::Running => "●".to_owned(),
        }
    }

    pub fn thunk(&mut self, thunk: &Thunk, depth: u32) -> String {
        if let Some(name) = self.abbreviation(thunk, 0) {
            return self.printer.print(&name);
        }
        let Thunk { term, env } = thunk;
        format!("⟨{}, {}⟩", self.term(term, env, None), self.inner_env(env, depth))
    }

    /// A constructor around fields that are already written.
    pub fn constructed(&self, constructor: &Constructor, fields: Vec<String>) -> String {
        self.printer.print(&Kind::Construct(constructor.clone(), fields.into_iter().map(verbatim).collect()).into())
    }

    /// Data as a term, so that the printer gives it its notation. `room` counts down the constructors shown.
    fn data(&mut self, constructor: &Constructor, fields: &[Cell], depth: u32, room: &mut usize) -> Term {
        if *room == 0 || depth > DEEPEST {
            return verbatim("…".to_owned());
        }
        *room -= 1;
        let field = |cell: &Cell| match cell.get() {
            Content::Value(Value::Data(inner, fields)) if cell.address().get().is_none() => {
                self.data(&inner, &fields, depth, room)
            }
            _ => verbatim(self.cell(cell, depth + 1)),
        };
        Kind::Construct(constructor.clone(), fields.iter().map(field).collect()).into()
    }

    pub fn value(&mut self, value: &Value, depth: u32) -> String {
        if let Some(name) = self.abbreviated_value(value, 0) {
            return self.printer.print(&name);
        }
        match value {
            Value::Data(constructor, fields) => {
                let term = self.data(constructor, fields, depth, &mut (MOST_CONSTRUCTORS >> depth.min(5)).max(1));
                self.printer.print(&term)
            }
            Value::Literal(term) => self.printer.sketch(term, LONGEST_LITERAL),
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
                let mut whole = self.printer.print(head);
                for argument in arguments {
                    whole += &format!(" {}", self.cell(argument, depth + 1));
                }
                if depth > 0 && !arguments.is_empty() { format!("({whole})") } else { whole }
            }
        }
    }
}

fn verbatim(text: String) -> Term {
    Kind::Free(text.into()).into()
}
