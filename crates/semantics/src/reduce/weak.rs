//! Reduction by value, by name and by need. A term is kept as an evaluation context and the subterm in its hole:
//!
//! ```text
//! E ::= □ | E t | E op t | v op E | succ E | if E then t else t | print E
//!     | case E of …                 E is at the part of the subject that a pattern waits for
//!     | v E | let x = E in t        by value
//!     | C v… E t…                   by value, and in the result
//!     | let x = E in E[x]           by need
//! ```
//!
//! A top-level name stays folded until its value is needed. By value and by need that is computed only once.

use super::choice::{Choice, choose, needed_path};
use super::heap::Heap;
use super::redex::{Redex, awaited_variable};
use super::{End, Rule, State, is_head_normal, is_value};
use crate::Failure;
use pcf_syntax::{Budget, Casing, Exhausted, Kind, Program, Strategy, Term, deep, leaf};
use rustc_hash::FxHashMap;

/// One layer of the context.
pub enum Frame {
    /// A term with the hole in place of one of its children.
    Child(Term, usize),
    /// The hole is what this shared variable is bound to; the variable stands in the context around.
    Cell(Term),
    /// By value, the hole is an unfolded top-level name, whose value is kept for its next use.
    Definition(u32),
}

/// What a term needs of one of its children before a rule applies at its root.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Needs {
    Nothing,
    /// A value, or a top-level name that stands for one.
    ValueOrName,
    Value,
}

pub struct Reduction<'p> {
    program: &'p Program,
    budget: &'p Budget,
    strategy: Strategy,
    /// Outermost first.
    context: Vec<Frame>,
    hole: Term,
    heap: Heap,
    /// By value, the top-level names that have been evaluated.
    values: FxHashMap<u32, Term>,
    has_stepped: bool,
    is_over: bool,
}

impl<'p> Reduction<'p> {
    pub fn new(program: &'p Program, term: &Term, strategy: Strategy, budget: &'p Budget) -> Self {
        Reduction {
            program,
            budget,
            strategy,
            context: Vec::new(),
            hole: term.clone(),
            heap: Heap::new(program.items.len() as u32),
            values: FxHashMap::default(),
            has_stepped: false,
            is_over: false,
        }
    }

    /// Whether a term is evaluated as far as is needed. A free variable applied to things counts as a value.
    fn meets(&self, term: &Term, needs: Needs) -> bool {
        match term.kind() {
            _ if needs == Needs::Nothing => true,
            Kind::Global(item, _) => needs == Needs::ValueOrName && self.is_plain_definition(*item),
            Kind::Free(_) => true,
            Kind::App(..) => {
                let (head, arguments) = term.spine();
                let are_done = || arguments.iter().all(|argument| deep(|| self.meets(argument, self.of_argument())));
                matches!(head.kind(), Kind::Free(_)) && are_done()
            }
            Kind::Construct(_, fields) => deep(|| fields.iter().all(|field| self.meets(field, self.of_argument()))),
            _ => is_head_normal(term),
        }
    }

    /// What is needed of an argument, or of what a `let` binds.
    fn of_argument(&self) -> Needs {
        if self.strategy == Strategy::Value { Needs::ValueOrName } else { Needs::Nothing }
    }

    /// Whether a top-level name stands for something that takes no work to evaluate.
    fn is_plain_definition(&self, item: u32) -> bool {
        self.program
            .items
            .get(item as usize)
            .is_some_and(|item| is_value(&item.term) || is_recursive_function(&item.term))
    }

    /// The grammar of contexts: what a node needs of its `index`th child.
    fn needs(&self, kind: &Kind, index: usize) -> Needs {
        match (kind, index) {
            (Kind::App(..) | Kind::If(..) | Kind::Print(..), 0) | (Kind::Binary(..), _) => Needs::Value,
            (Kind::App(function, _), _) if matches!(function.kind(), Kind::Primitive(_)) => Needs::Value,
            (Kind::App(..) | Kind::Construct(..), _) | (Kind::Let(..) | Kind::Case(..), 0) => self.of_argument(),
            (
                leaf!()
                | Kind::Case(..)
                | Kind::Print(..)
                | Kind::Fun(..)
                | Kind::Fix(..)
                | Kind::Let(..)
                | Kind::If(..),
                _,
            ) => Needs::Nothing,
        }
    }

    /// The way from the hole to the leftmost part of it that must be evaluated first.
    fn next_part(&self) -> Option<Vec<usize>> {
        let kind = self.hole.kind();
        if let Some(index) =
            kind.children().enumerate().position(|(index, (child, _))| !self.meets(child, self.needs(kind, index)))
        {
            return Some(vec![index]);
        }
        if self.context.is_empty() && matches!(kind, Kind::Construct(..)) {
            let mut path = self.unevaluated_field(&self.hole)?;
            path.reverse();
            return Some(path);
        }
        let path = needed_path(&self.hole)?;
        let (part, _) = self.hole.follow(&path);
        (!self.meets(part, Needs::Value)).then_some(path)
    }

    /// A result is shown in full. This is the way, backwards, to the first of its parts that is not yet a value.
    fn unevaluated_field(&self, term: &Term) -> Option<Vec<usize>> {
        let Kind::Construct(_, fields) = term.kind() else { return (!self.meets(term, Needs::Value)).then(Vec::new) };
        fields.iter().enumerate().find_map(|(index, field)| {
            let mut path = deep(|| self.unevaluated_field(field))?;
            path.push(index);
            Some(path)
        })
    }

    fn descend(&mut self, index: usize) {
        if let Some(child) = self.hole.kind().child(index).map(|(child, _)| child.clone()) {
            let parent = std::mem::replace(&mut self.hole, child);
            self.context.push(Frame::Child(parent, index));
        }
    }

    /// What the shared variable in the hole is bound to, if that is still to be evaluated.
    fn pending_content(&self) -> Option<Term> {
        self.heap.content(&self.hole).filter(|content| !self.meets(content, Needs::Value) && !self.is_running())
    }

    /// Moves the hole to the next redex. `false` if there is none, because the whole term is done.
    fn refocus(&mut self) -> Result<bool, Exhausted> {
        for round in 0.. {
            self.budget.check_now_and_then(round)?;
            if let Some(path) = self.next_part() {
                for index in path {
                    self.descend(index);
                }
            } else if let Some(content) = self.pending_content() {
                let variable = std::mem::replace(&mut self.hole, content);
                self.context.push(Frame::Cell(variable));
            } else if !self.meets(&self.hole, Needs::Value) {
                return Ok(true);
            } else if let Some(frame) = self.context.pop() {
                self.plug(frame);
            } else {
                break;
            }
        }
        Ok(false)
    }

    /// Puts the value in the hole into the layer around it, which becomes the hole.
    fn plug(&mut self, frame: Frame) {
        match frame {
            Frame::Child(parent, index) => self.hole = parent.with_child(index, &self.hole),
            Frame::Cell(variable) => {
                self.heap.set(&variable, self.hole.clone());
                self.hole = variable;
            }
            Frame::Definition(item) => {
                self.values.insert(item, self.hole.clone());
            }
        }
    }

    /// Whether the variable in the hole is one whose value is being computed.
    fn is_running(&self) -> bool {
        self.context.iter().any(|frame| matches!(frame, Frame::Cell(variable) if *variable == self.hole))
    }

    fn step(&mut self) -> Result<(Rule, Term), Failure> {
        if let Kind::Print(_, operand) = self.hole.kind()
            && let Kind::Nat(_) = operand.kind()
        {
            return Ok((Rule::Print, operand.clone()));
        }
        if self.strategy == Strategy::Need
            && let Some(step) = self.share()
        {
            return step;
        }
        if self.strategy == Strategy::Value
            && let Kind::Global(item, _) = self.hole.kind()
        {
            if let Some(value) = self.values.get(item) {
                return Ok((Rule::Unfold, value.clone()));
            }
            if !self.is_plain_definition(*item) {
                self.context.push(Frame::Definition(*item));
            }
        }
        Redex::of(&self.hole)?.contract(self.program, self.budget)
    }

    /// How a term that needs no more evaluation is described.
    fn end(&self) -> End {
        let is_lazy_function = self.strategy != Strategy::Value && matches!(self.hole.kind(), Kind::Fun(..));
        if is_value(&self.hole) && !is_lazy_function { End::Value } else { End::WeakHeadNormalForm }
    }

    /// The rules of call by need, which bind with a `let` what the other strategies would copy.
    fn share(&mut self) -> Option<Result<(Rule, Term), Failure>> {
        let hole = self.hole.clone();
        if let Some(content) = self.heap.content(&hole) {
            if self.is_running() {
                return Some(Err(Failure::NeedsItself));
            }
            // The copy of a constructor shares its fields with the original.
            let Kind::Construct(..) = content.kind() else { return Some(Ok((Rule::Lookup, content))) };
            let content = content.map_children(|field, _| self.shared("x", field));
            self.heap.set(&hole, content.clone());
            return Some(Ok((Rule::Lookup, content)));
        }
        Some(Ok(match hole.kind() {
            Kind::App(function, argument) if !is_free_to_copy(argument) => {
                let Kind::Fun(binder, body) = function.kind() else { return None };
                (Rule::of_parameter(binder), body.instantiate(&self.heap.bind(&binder.name, argument)))
            }
            Kind::Case(casing, subject, arms) => {
                let Choice::Arm(arm, parts) = choose(subject, arms) else { return None };
                let bound = arm.pattern.binders.iter().zip(parts);
                let parts: Vec<Term> = bound.map(|(binder, part)| self.shared(&binder.name, part)).collect();
                (if *casing == Casing::Member { Rule::Let } else { Rule::Branch }, arm.body.instantiate_all(&parts))
            }
            Kind::Let(binder, bound, body) if !is_free_to_copy(bound) => {
                (Rule::Let, body.instantiate(&self.heap.bind(&binder.name, bound)))
            }
            Kind::Fix(binder, body) if !is_recursive_function(&hole) => {
                let variable = self.heap.bind(&binder.name, body);
                self.heap.set(&variable, body.instantiate(&variable));
                (Rule::Fix, variable)
            }
            Kind::Global(item, _) if !self.is_plain_definition(*item) => {
                self.heap.set(&hole, self.program.items[*item as usize].term.clone());
                (Rule::Unfold, hole.clone())
            }
            _ => return None,
        }))
    }

    /// A term that can stand for this one in several places.
    fn shared(&mut self, name: &str, term: &Term) -> Term {
        if is_free_to_copy(term) { term.clone() } else { self.heap.bind(name, term) }
    }
}

/// Whether copying a term copies no work.
fn is_free_to_copy(term: &Term) -> bool {
    match term.kind() {
        Kind::Construct(_, fields) => deep(|| fields.iter().all(is_free_to_copy)),
        Kind::Global(..) | Kind::Free(_) => true,
        _ => is_head_normal(term) || is_recursive_function(term),
    }
}

fn is_recursive_function(term: &Term) -> bool {
    matches!(term.kind(), Kind::Fix(_, body) if matches!(body.kind(), Kind::Fun(..)))
}

impl Iterator for Reduction<'_> {
    type Item = State;

    fn next(&mut self) -> Option<State> {
        if self.is_over {
            return None;
        }
        let contractum = if self.has_stepped { self.heap.show(&self.context, &self.hole).1 } else { None };
        self.has_stepped = true;
        let has_redex = self.refocus();
        let (term, position) = self.heap.show(&self.context, &self.hole);
        let step = match has_redex {
            Ok(true) => self.step(),
            Err(exhausted) => Err(exhausted.into()),
            Ok(false) => {
                self.is_over = true;
                return Some(State { term, contractum, focus: None, next: Err(self.end()) });
            }
        };
        let next = match step {
            Ok((rule, reduct)) => {
                self.hole = reduct;
                Ok(rule)
            }
            Err(Failure::Stuck) if let Some(name) = awaited_variable(&self.hole) => {
                self.is_over = true;
                return Some(State { term, contractum, focus: None, next: Err(End::Waiting(name.clone())) });
            }
            Err(failure) => {
                self.is_over = true;
                Err(End::Failed(failure, self.hole.clone()))
            }
        };
        Some(State { term, contractum, focus: position, next })
    }
}
