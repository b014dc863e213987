//! Pattern matching on values, and the forcing of a result. Each stops when it needs a cell's value and goes on when
//! it is given it, so that the evaluator and the machines can share it.

use crate::Failure;
use crate::value::{Cell, Content, Thunk, Value};
use pcf_syntax::{Arm, Casing, Kind, PatternNode};

pub enum Progress<T> {
    Needs(Cell),
    Done(T),
}

/// The subject of a `case`, or a field inside it.
struct Part {
    cell: Cell,
    /// Once it has been inspected: its value, and where the parts for its fields begin.
    seen: Option<(Value, usize)>,
}

/// A `case` under way. Arms are tried from the first down and from left to right, and no part is inspected twice.
pub struct Matching {
    pub case: Thunk,
    parts: Vec<Part>,
    arm: usize,
    awaited: usize,
}

impl Matching {
    pub fn new(case: Thunk, subject: Cell) -> Matching {
        Matching { case, parts: vec![Part { cell: subject, seen: None }], arm: 0, awaited: 0 }
    }

    /// What it adds to `branches`.
    pub fn cost(&self) -> u64 {
        u64::from(!matches!(self.case.term.kind(), Kind::Case(Casing::Member, ..)))
    }

    /// Takes the value of the cell that it asked for.
    pub fn give(&mut self, value: Value) -> Result<(), Failure> {
        let first_field = self.parts.len();
        match &value {
            Value::Data(_, fields) => {
                self.parts.extend(fields.iter().map(|cell| Part { cell: cell.clone(), seen: None }))
            }
            Value::Neutral(..) => return Err(Failure::Stuck),
            Value::Literal(_) | Value::Closure { .. } => {}
        }
        self.parts[self.awaited].seen = Some((value, first_field));
        Ok(())
    }

    /// Goes on to the body of the first arm that matches, with its variables bound.
    pub fn advance(&mut self) -> Result<Progress<Thunk>, Failure> {
        let case = self.case.term.clone();
        let Kind::Case(_, _, arms) = case.kind() else { return Err(Failure::Stuck) };
        while let Some(arm) = arms.get(self.arm) {
            match self.attempt(arm) {
                Some(progress) => return Ok(progress),
                None => self.arm += 1,
            }
        }
        // Even a `case` without arms evaluates its subject.
        if self.parts[0].seen.is_none() { Ok(self.wait_for(0)) } else { Err(Failure::NoMatch) }
    }

    fn wait_for(&mut self, part: usize) -> Progress<Thunk> {
        self.awaited = part;
        Progress::Needs(self.parts[part].cell.clone())
    }

    /// `None` if the arm does not match.
    fn attempt(&mut self, arm: &Arm) -> Option<Progress<Thunk>> {
        let mut pending = vec![0];
        let mut bound = Vec::new();
        for node in &arm.pattern.nodes {
            let part = pending.pop()?;
            if *node == PatternNode::Bind {
                bound.push(part);
            }
            if !node.is_test() {
                continue;
            }
            match (&self.parts[part].seen, node) {
                (None, _) => return Some(self.wait_for(part)),
                (Some((Value::Data(found, _), first)), PatternNode::Construct(wanted)) if found == wanted => {
                    pending.extend((*first..first + wanted.arity()).rev());
                }
                (Some((Value::Literal(term), _)), _) if node.admits(term.kind()) => {}
                (Some(_), _) => return None,
            }
        }
        let mut env = self.case.env.clone();
        for (binder, part) in arm.pattern.binders.iter().zip(bound) {
            env = env.with(&binder.name, self.as_inspected(part));
        }
        Some(Progress::Done(Thunk::new(&arm.body, &env)))
    }

    /// A cell that keeps what inspecting the part has found. Only by name would its own forget that.
    fn as_inspected(&self, part: usize) -> Cell {
        let Part { cell, seen } = &self.parts[part];
        let is_kept = |cell: &Cell| !matches!(cell.get(), Content::Suspended(_));
        match seen {
            Some((Value::Data(constructor, fields), first)) if !(is_kept(cell) && fields.iter().all(is_kept)) => {
                let fields = (*first..first + fields.len()).map(|field| pcf_syntax::deep(|| self.as_inspected(field)));
                Cell::new(Content::Value(Value::Data(constructor.clone(), fields.collect())))
            }
            Some((value, _)) if !is_kept(cell) => Cell::new(Content::Value(value.clone())),
            _ => cell.clone(),
        }
    }
}

/// A result on its way to being printed in full: its fields are forced depth first, from left to right, into a copy.
pub struct Completion {
    whole: Cell,
    /// The cell of the copy that takes the next value.
    awaited: Cell,
    /// Each field still to force, with its place in the copy.
    pending: Vec<(Cell, Cell)>,
}

impl Completion {
    pub fn start() -> Completion {
        let whole = Cell::new(Content::Running);
        Completion { awaited: whole.clone(), whole, pending: Vec::new() }
    }

    /// Takes the result itself, and then the value of each cell that it asks for.
    pub fn give(&mut self, mut value: Value) -> Progress<Value> {
        if let Value::Data(_, fields) = &mut value {
            let copies: Vec<Cell> = fields.iter().map(|_| Cell::new(Content::Running)).collect();
            self.pending.extend(fields.iter().cloned().zip(copies.iter().cloned()).rev());
            *fields = copies.into();
        }
        self.awaited.set(Content::Value(value.clone()));
        match (self.pending.pop(), self.whole.get()) {
            (Some((field, copy)), _) => {
                self.awaited = copy;
                Progress::Needs(field)
            }
            (None, Content::Value(whole)) => Progress::Done(whole),
            (None, _) => Progress::Done(value),
        }
    }
}
