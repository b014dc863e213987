//! From a value to the term it stands for, without running anything: a closure is its function's term with its
//! captures substituted in. Chains can be millions deep, so the walk keeps its own stack.

use crate::info::{Shape, Stuck};
use crate::routines::Routine;
use crate::value::{Value, View};
use crate::{Cause, Engine, Fault, Machine};
use pcf_bytecode::{Held, Origin};
use pcf_syntax::{Binder, Expander, Kind, Name, Program, Term, limits, natural};
use rustc_hash::FxHashMap;
use std::ptr::NonNull;

/// Takes the text and the number of each line that `print` writes, and says whether the run is to go on.
pub type Lines<'l> = dyn FnMut(&str, Term) -> bool + 'l;

/// Runs an item and reads its value back in full; `None` if that takes origins, which only plain code has. The value of
/// an item that a run does not show is not read.
pub fn evaluate(
    engine: &mut impl Engine,
    program: &Program,
    item: usize,
    lines: &mut Lines,
) -> Result<Option<Term>, Fault> {
    /// Keeps the machine from outliving its borrow of `lines`, even in a panic.
    struct Lent<'e, E: Engine>(&'e mut E);
    impl<E: Engine> Drop for Lent<'_, E> {
        fn drop(&mut self) {
            self.0.machine().lines = None;
        }
    }
    let lent = Lent(engine);
    // SAFETY: only the lifetime changes, and `Lent` takes the pointer back within it.
    lent.0.machine().lines =
        Some(unsafe { std::mem::transmute::<NonNull<Lines>, NonNull<Lines<'static>>>(lines.into()) });
    if program.shows(item) {
        return crate::strong::complete(lent.0, program, item);
    }
    let cell = lent.0.machine().item(item);
    // SAFETY: an item is always good.
    unsafe { lent.0.call(cell, &[])? };
    Ok(Some(program.reference(item)))
}

/// The term for a value as it stands, if the code is plain enough to tell.
pub(crate) fn read(machine: &Machine, program: &Program, value: Value) -> Result<Option<Term>, Fault> {
    if let Some(literal) = literal(machine, value)? {
        return Ok(Some(literal));
    }
    if !is_plain(machine) {
        return Ok(None);
    }
    let term = Reader::new(machine, program).read(value)?;
    if term.size() > limits::PRINTED_NODES { Err(Cause::TooLarge.into()) } else { Ok(Some(unfolded(term))) }
}

/// Whether every function of the program knows its term.
fn is_plain(machine: &Machine) -> bool {
    let code = &machine.code;
    (0..)
        .zip(&code.module.functions)
        .all(|(id, function)| function.origin.is_some() || code.routines.kind(id).is_some())
}

/// The term for a value that has no parts.
pub(crate) fn literal(machine: &Machine, value: Value) -> Result<Option<Term>, Cause> {
    let kind = match value.view() {
        View::Small(n) => Kind::Nat(n.into()),
        // The count may be one too high.
        View::Big(n) if natural::digits(n) > limits::PRINTED_DIGITS + 1 => return Err(Cause::TooLarge),
        View::Big(n) => Kind::Nat(n.clone()),
        View::Bool(holds) => Kind::Bool(holds),
        View::Object(info, _) if info.shape == Shape::Stuck(Stuck::Free) => {
            Kind::Free(machine.code.free_name(value).clone())
        }
        View::Object(..) => return Ok(None),
    };
    Ok(Some(kind.into()))
}

/// A recursive function reads as its `fix`. As a value it is that `fix` unfolded once.
fn unfolded(term: Term) -> Term {
    match term.kind() {
        Kind::Fix(_, body) => body.instantiate(&term),
        _ => term,
    }
}

struct Reader<'m> {
    machine: &'m Machine,
    expander: Expander<'m>,
    /// Each function's term, with top-level names replaced.
    expanded: FxHashMap<u32, Term>,
    done: FxHashMap<Value, Term>,
    /// The keys of `done`, oldest first.
    log: Vec<Value>,
    /// The objects being read, each with whether it has turned up inside itself.
    open: FxHashMap<Value, bool>,
    /// The nodes made so far.
    built: u64,
}

impl<'m> Reader<'m> {
    fn new(machine: &'m Machine, program: &'m Program) -> Self {
        Reader {
            machine,
            expander: Expander::new(program),
            expanded: FxHashMap::default(),
            done: FxHashMap::default(),
            log: Vec::new(),
            open: FxHashMap::default(),
            built: 0,
        }
    }
    fn read(&mut self, root: Value) -> Result<Term, Cause> {
        enum Task {
            Visit(Value),
            /// The object's parts are on top of `terms`; the log was this long before them.
            Build(Value, usize),
        }
        let mut tasks = vec![Task::Visit(root)];
        let mut terms = Vec::new();
        while let Some(task) = tasks.pop() {
            match task {
                Task::Visit(value) => {
                    let value = value.resolved();
                    if let Some(term) = literal(self.machine, value)?.or_else(|| self.done.get(&value).cloned()) {
                        terms.push(term);
                    } else if let Some(is_cyclic) = self.open.get_mut(&value) {
                        *is_cyclic = true;
                        terms.push(Kind::Free(placeholder(value)).into());
                    } else {
                        self.open.insert(value, false);
                        tasks.push(Task::Build(value, self.log.len()));
                        tasks.extend(self.parts(value).into_iter().rev().map(Task::Visit));
                    }
                }
                Task::Build(value, mark) => {
                    let parts = terms.split_off(terms.len() - self.parts(value).len());
                    let mut term = self.build(value, parts)?;
                    if self.open.remove(&value) == Some(true) {
                        // What was read inside the cycle mentions its placeholder, so it cannot be used outside.
                        for inner in self.log.drain(mark..) {
                            self.done.remove(&inner);
                        }
                        term = tie(&term, &placeholder(value));
                    }
                    self.done.insert(value, term.clone());
                    self.log.push(value);
                    terms.push(term);
                }
            }
        }
        Ok(terms.swap_remove(0))
    }

    fn origin(&self, function: u32) -> Option<&'m Origin> {
        self.machine.code.module.functions.get(function as usize)?.origin.as_ref()
    }

    fn parts(&self, value: Value) -> Vec<Value> {
        let View::Object(info, fields) = value.view() else { return Vec::new() };
        let part = |(_, held): &(u32, Held)| match *held {
            Held::Capture(index) => fields[index as usize],
            Held::Constant(index) => self.machine.constant(index),
        };
        self.origin(info.id).map_or_else(|| fields.to_vec(), |origin| origin.variables.iter().map(part).collect())
    }

    fn build(&mut self, value: Value, mut parts: Vec<Term>) -> Result<Term, Cause> {
        let View::Object(info, _) = value.view() else { unreachable!("only objects have parts") };
        self.built += self.origin(info.id).map_or(parts.len() as u64, |origin| origin.term.size().into());
        if self.built > limits::PRINTED_NODES.into() {
            return Err(Cause::TooLarge);
        }
        self.machine.budget.check()?;
        if let Some(origin) = self.origin(info.id) {
            let term = self.expanded.entry(info.id).or_insert_with(|| self.expander.expand(&origin.term));
            let part_for = |index: u32| origin.variables.partition_point(|(other, _)| *other < index);
            return Ok(term.substitute(&mut |index| parts[part_for(index)].clone()));
        }
        if info.shape == Shape::Data {
            return Ok(Kind::Construct(self.machine.code.constructor(info.id).clone(), parts.into()).into());
        }
        let head = parts.remove(0);
        if !matches!(self.machine.code.routines.kind(info.id), Some(Routine::Curried { .. })) {
            return Ok(head.apply(parts));
        }
        // A partial application has taken its arguments, so they are substituted in.
        let mut function = unfolded(head);
        for argument in parts {
            function = match function.kind() {
                Kind::Fun(_, body) => body.instantiate(&argument),
                _ => function.apply([argument]),
            };
        }
        Ok(function)
    }
}

/// A name that no program can have.
fn placeholder(value: Value) -> Name {
    format!("\0{}", value.bits()).into()
}

/// By need a value can come to contain itself. That is a `fix`.
fn tie(term: &Term, placeholder: &Name) -> Term {
    let body = term.map_leaves(&mut |leaf, depth| {
        matches!(leaf, Kind::Free(name) if name == placeholder).then(|| Kind::Var(depth).into())
    });
    Kind::Fix(Binder::named("self"), body).into()
}
