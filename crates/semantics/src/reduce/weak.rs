//! Reduction by value, by name and by need. A term is kept as an evaluation context and the subterm in its hole:
//!
//! ```text
//! E ::= □ | E t | E op t | v op E | succ E | if E then t else t
//!     | v E | let x = E in t        by value
//!     | let x = E in E[x]           by need
//! ```
//!
//! A top-level name stays folded until its value is needed. By value and by need that is computed only once.

use super::heap::Heap;
use super::{End, Rule, State, contract, is_value, with_child};
use crate::Failure;
use pcf_syntax::{Kind, Program, Strategy, Term};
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

pub struct Reduction<'p> {
    program: &'p Program,
    strategy: Strategy,
    /// Outermost first.
    context: Vec<Frame>,
    hole: Term,
    heap: Heap,
    /// By value, the top-level names that have been evaluated.
    values: FxHashMap<u32, Term>,
    is_over: bool,
}

impl<'p> Reduction<'p> {
    pub fn new(program: &'p Program, term: &Term, strategy: Strategy) -> Self {
        let heap = Heap::new(program.items.len() as u32);
        let values = FxHashMap::default();
        Reduction { program, strategy, context: Vec::new(), hole: term.clone(), heap, values, is_over: false }
    }

    /// Whether a term needs no evaluation: a value, a variable applied to things, or a name for a function or number.
    fn is_done(&self, term: &Term, may_stay_folded: bool) -> bool {
        match term.kind() {
            Kind::Global(item, _) => may_stay_folded && self.is_plain_definition(*item),
            Kind::Free(_) => true,
            Kind::App(..) => {
                let (head, arguments) = term.spine();
                let are_done = || arguments.iter().all(|argument| pcf_syntax::deep(|| self.is_done(argument, true)));
                matches!(head.kind(), Kind::Free(_)) && (self.strategy != Strategy::Value || are_done())
            }
            _ => is_value(term),
        }
    }

    /// Whether a top-level name stands for something that takes no work to evaluate.
    fn is_plain_definition(&self, item: u32) -> bool {
        self.program
            .items
            .get(item as usize)
            .is_some_and(|item| is_value(&item.term) || is_recursive_function(&item.term))
    }

    /// The child that must be evaluated before a rule applies at the root, if any.
    fn next_child(&self, term: &Term) -> Option<usize> {
        let by_value = self.strategy == Strategy::Value;
        // For each child from the left: whether it is evaluated, and whether a name will do for its value.
        let wanted = match term.kind() {
            Kind::App(function, _) if matches!(function.kind(), Kind::Primitive(_)) => [None, Some(false)],
            Kind::App(..) => [Some(false), by_value.then_some(true)],
            Kind::Let(..) => [by_value.then_some(true), None],
            Kind::Binary(..) => [Some(false), Some(false)],
            Kind::If(..) => [Some(false), None],
            _ => [None, None],
        };
        term.kind().children().zip(wanted).position(|((child, _), wanted)| {
            wanted.is_some_and(|may_stay_folded| !self.is_done(child, may_stay_folded))
        })
    }

    /// Moves the hole to the next redex. `false` if there is none, because the whole term is done.
    fn refocus(&mut self) -> bool {
        loop {
            if let Some(index) = self.next_child(&self.hole) {
                let child = self
                    .hole
                    .kind()
                    .children()
                    .nth(index)
                    .map_or_else(|| self.hole.clone(), |(child, _)| child.clone());
                self.context.push(Frame::Child(std::mem::replace(&mut self.hole, child), index));
            } else if let Some(content) =
                self.heap.content(&self.hole).filter(|content| !self.is_done(content, false) && !self.is_running())
            {
                self.context.push(Frame::Cell(std::mem::replace(&mut self.hole, content)));
            } else if !self.is_done(&self.hole, false) {
                return true;
            } else {
                match self.context.pop() {
                    Some(Frame::Child(parent, index)) => self.hole = with_child(&parent, index, &self.hole),
                    Some(Frame::Cell(variable)) => {
                        self.heap.set(&variable, std::mem::replace(&mut self.hole, variable.clone()))
                    }
                    Some(Frame::Definition(item)) => _ = self.values.insert(item, self.hole.clone()),
                    None => return false,
                }
            }
        }
    }

    /// Whether the variable in the hole is one whose value is being computed.
    fn is_running(&self) -> bool {
        self.context.iter().any(|frame| matches!(frame, Frame::Cell(variable) if *variable == self.hole))
    }

    fn step(&mut self) -> Result<(Rule, Term), Failure> {
        if self.strategy == Strategy::Need
            && let Some(step) = self.share()
        {
            return step;
        }
        match (self.strategy, self.hole.kind()) {
            (Strategy::Value, Kind::Global(item, _)) if let Some(value) = self.values.get(item) => {
                Ok((Rule::Unfold, value.clone()))
            }
            (Strategy::Value, Kind::Global(item, _)) if !self.is_plain_definition(*item) => {
                self.context.push(Frame::Definition(*item));
                contract(self.program, &self.hole)
            }
            _ => contract(self.program, &self.hole),
        }
    }

    /// The rules of call by need, which bind with a `let` what the other strategies would copy.
    fn share(&mut self) -> Option<Result<(Rule, Term), Failure>> {
        let hole = self.hole.clone();
        if let Some(content) = self.heap.content(&hole) {
            return Some(if self.is_running() { Err(Failure::NeedsItself) } else { Ok((Rule::Lookup, content)) });
        }
        Some(Ok(match hole.kind() {
            Kind::App(function, argument) if !is_free_to_copy(argument) => {
                let Kind::Fun(binder, body) = function.kind() else { return None };
                (Rule::Beta, body.instantiate(&self.heap.bind(&binder.name, argument)))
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
}

/// Whether copying a term copies no work.
fn is_free_to_copy(term: &Term) -> bool {
    is_value(term) || is_recursive_function(term) || matches!(term.kind(), Kind::Global(..) | Kind::Free(_))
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
        let has_redex = self.refocus();
        let (term, position) = self.heap.show(&self.context, &self.hole);
        let next = match has_redex.then(|| self.step()) {
            Some(Ok((rule, reduct))) => {
                self.hole = reduct;
                Ok(rule)
            }
            Some(Err(failure)) => Err(End::Failed(failure, self.hole.clone())),
            None if is_value(&self.hole)
                && (self.strategy == Strategy::Value || !matches!(self.hole.kind(), Kind::Fun(..))) =>
            {
                Err(End::Value)
            }
            None => Err(End::WeakHeadNormalForm),
        };
        self.is_over = next.is_err();
        Some(State { term, focus: position.filter(|_| has_redex), next })
    }
}
