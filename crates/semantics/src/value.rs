//! Values and environments, as the environment semantics has them.

use crate::Failure;
use pcf_syntax::{Constructor, Expander, Kind, Name, Program, Term, deep};
use rustc_hash::FxHashSet;
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

#[derive(Clone)]
pub enum Value {
    /// A number, a Boolean or a primitive.
    Literal(Term),
    /// `⟨x, M, Γ⟩`, kept as the whole `fun`. One that a `fix` made remembers it, to print that way.
    Closure {
        function: Thunk,
        fix: Option<Thunk>,
    },
    /// A free variable and what it has been applied to.
    Neutral(Term, Vec<Cell>),
    Data(Constructor, Rc<[Cell]>),
}

impl Value {
    pub(crate) fn literal(&self) -> Result<&Kind, Failure> {
        if let Value::Literal(term) = self { Ok(term.kind()) } else { Err(Failure::Stuck) }
    }
}

/// `⟨M, Γ⟩`
#[derive(Clone)]
pub struct Thunk {
    pub term: Term,
    pub env: Env,
}

impl Thunk {
    pub(crate) fn new(term: &Term, env: &Env) -> Thunk {
        Thunk { term: term.clone(), env: env.clone() }
    }
}

#[derive(Clone)]
pub enum Content {
    Value(Value),
    /// Evaluated at each use.
    Suspended(Thunk),
    /// Evaluated at its first use, then replaced by its value.
    Shared(Thunk),
    /// Shared, and being evaluated now.
    Running,
}

/// What a variable stands for.
#[derive(Clone)]
pub struct Cell(Rc<Slot>);

struct Slot {
    content: RefCell<Content>,
    address: OnceCell<u64>,
}

thread_local! {
    static BYTES_IN_CELLS: std::cell::Cell<usize> = const { std::cell::Cell::new(0) };
}

/// About the memory that this thread's cells and environments take.
pub fn bytes_in_cells() -> usize {
    BYTES_IN_CELLS.get()
}

impl Content {
    /// With the cell that holds it, and one binding of that cell.
    fn bytes(&self) -> usize {
        let digits = if let Content::Value(Value::Literal(term)) = self { crate::digit_bytes(term.kind()) } else { 0 };
        size_of::<Slot>() + size_of::<Binding>() + digits
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        let content = self.content.replace(Content::Running);
        BYTES_IN_CELLS.set(bytes_in_cells() - content.bytes());
        // A list is a chain of cells as long as itself.
        if let Content::Value(Value::Data(_, fields)) = content {
            deep(|| drop(fields));
        }
    }
}

impl Cell {
    pub fn new(content: Content) -> Cell {
        BYTES_IN_CELLS.set(bytes_in_cells() + content.bytes());
        Cell(Rc::new(Slot { content: RefCell::new(content), address: OnceCell::new() }))
    }

    pub fn get(&self) -> Content {
        self.0.content.borrow().clone()
    }

    pub fn set(&self, content: Content) {
        let added = content.bytes();
        let old = self.0.content.replace(content);
        BYTES_IN_CELLS.set(bytes_in_cells() + added - old.bytes());
    }

    /// Its number in a heap that is being shown.
    pub fn address(&self) -> &OnceCell<u64> {
        &self.0.address
    }

    pub(crate) fn id(&self) -> usize {
        Rc::as_ptr(&self.0).addr()
    }
}

/// `Γ`: the innermost variable first.
#[derive(Clone, Default)]
pub struct Env(Option<Rc<Binding>>);

struct Binding {
    name: Name,
    cell: Cell,
    outer: Env,
}

impl Env {
    pub fn with(&self, name: &Name, cell: Cell) -> Env {
        Env(Some(Rc::new(Binding { name: name.clone(), cell, outer: self.clone() })))
    }

    /// The innermost binding and the environment outside it.
    pub fn split(&self) -> Option<(&Name, &Cell, &Env)> {
        self.0.as_deref().map(|Binding { name, cell, outer }| (name, cell, outer))
    }

    pub fn bindings(&self) -> impl Iterator<Item = (&Name, &Cell)> {
        std::iter::successors(self.split(), |(_, _, outer)| outer.split()).map(|(name, cell, _)| (name, cell))
    }

    /// The same for two environments only if they are one.
    pub fn id(&self) -> usize {
        self.0.as_ref().map_or(0, |link| Rc::as_ptr(link).addr())
    }

    pub fn lookup(&self, index: u32) -> &Cell {
        self.bindings().nth(index as usize).expect("terms are well scoped").1
    }
}

/// Chains of thunks can be as long as the run that built them.
impl Drop for Env {
    fn drop(&mut self) {
        if let Some(link) = self.0.take().and_then(Rc::into_inner) {
            deep(|| drop(link));
        }
    }
}

impl Value {
    /// The value as a term, its environment substituted in; `None` if, by need, it has come to contain itself.
    pub fn quote(&self, program: &Program) -> Option<Term> {
        quote_result(self).map(|term| Expander::new(program).expand(&term))
    }
}

/// A result, or a field of one: a function is shown by its `fun`, whether or not a `fix` made it.
fn quote_result(value: &Value) -> Option<Term> {
    let field = |cell: &Cell| if let Content::Value(value) = cell.get() { deep(|| quote_result(&value)) } else { None };
    match value {
        Value::Closure { function, .. } => quote_thunk(function, &mut FxHashSet::default()),
        Value::Data(constructor, fields) => {
            Some(Kind::Construct(constructor.clone(), fields.iter().map(field).collect::<Option<_>>()?).into())
        }
        Value::Literal(_) | Value::Neutral(..) => quote_value(value, &mut FxHashSet::default()),
    }
}

fn quote_value(value: &Value, path: &mut FxHashSet<usize>) -> Option<Term> {
    match value {
        Value::Literal(term) => Some(term.clone()),
        Value::Closure { function, fix } => quote_thunk(fix.as_ref().unwrap_or(function), path),
        Value::Data(constructor, fields) => {
            let fields = fields.iter().map(|cell| quote_cell(cell, path)).collect::<Option<_>>()?;
            Some(Kind::Construct(constructor.clone(), fields).into())
        }
        Value::Neutral(head, arguments) => {
            Some(head.clone().apply(arguments.iter().map(|cell| quote_cell(cell, path)).collect::<Option<Vec<_>>>()?))
        }
    }
}

fn quote_thunk(thunk: &Thunk, path: &mut FxHashSet<usize>) -> Option<Term> {
    let mut is_finite = true;
    let term = thunk.term.substitute(&mut |index| {
        if is_finite && let Some(value) = quote_cell(thunk.env.lookup(index), path) {
            return value;
        }
        // Any term will do here, since the whole is thrown away.
        is_finite = false;
        Kind::Bool(false).into()
    });
    is_finite.then_some(term)
}

fn quote_cell(cell: &Cell, path: &mut FxHashSet<usize>) -> Option<Term> {
    let content = cell.get();
    if !path.insert(cell.id()) {
        return None;
    }
    let term = deep(|| match &content {
        Content::Value(value) => quote_value(value, path),
        Content::Suspended(thunk) | Content::Shared(thunk) => quote_thunk(thunk, path),
        Content::Running => None,
    });
    path.remove(&cell.id());
    term
}
