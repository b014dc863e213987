//! The normal form of an item. Printing a result in full is the same walk, which then stops at functions.

use super::outline::{Node, Outline};
use super::{Parameter, arity, arm_argument, arms, count_node, fields, leaf, pattern_variables, template, variables};
use crate::info::{Shape, Stuck};
use crate::read_back::read;
use crate::value::{Value, View};
use crate::{Cause, Engine, Fault};
use pcf_bytecode::MAX_ARITY;
use pcf_syntax::{Exhausted, Grown, Kind, Program, Term, limits};
use std::collections::VecDeque;

/// The β-normal form or, with `eta`, the βη-normal form.
pub fn normalize(engine: &mut impl Engine, item: usize, eta: bool) -> Result<Term, Fault> {
    let Some(mut outline) = outline(engine, item, None)? else { unreachable!("only reading back gives up") };
    if eta {
        outline.reduce_eta();
    }
    Ok(outline.into_term(engine.machine())?)
}

/// The value with every field forced, and its functions read back; `None` if they cannot be.
pub(crate) fn complete(engine: &mut impl Engine, program: &Program, item: usize) -> Result<Option<Term>, Fault> {
    let outline = outline(engine, item, Some(program))?;
    Ok(outline.map(|outline| outline.into_term(engine.machine())).transpose()?)
}

fn outline(engine: &mut impl Engine, item: usize, weak: Option<&Program>) -> Result<Option<Outline>, Fault> {
    let mut normalizer = Normalizer { engine, weak, outline: Outline::default(), holes: VecDeque::new() };
    normalizer.outline.nodes.push(Node::Hole);
    let root = normalizer.engine.machine().item(item);
    normalizer.schedule(root, 0);
    let is_whole = normalizer.run().map_err(|fault| normalizer.blame(fault))?;
    let machine = normalizer.engine.machine();
    machine.roots.clear();
    machine.frozen = false;
    machine.result_bytes = 0;
    Ok(is_whole.then_some(normalizer.outline))
}

struct Normalizer<'e, E> {
    /// The program, if functions are to be read back and not entered.
    weak: Option<&'e Program>,
    engine: &'e mut E,
    outline: Outline,
    /// For each of the machine's roots, the hole that its normal form fills.
    holes: VecDeque<Hole>,
}

struct Hole {
    position: u32,
    /// Whether it is under a stuck test, or a function to be read back. Those come last.
    is_frozen: bool,
    /// If the root is the function for an arm, its number of variables.
    variables: Option<u32>,
}

impl<E: Engine> Normalizer<'_, E> {
    fn schedule(&mut self, value: Value, hole: u32) {
        let machine = self.engine.machine();
        machine.roots.push_back(value);
        self.holes.push_back(Hole { position: hole, is_frozen: machine.frozen, variables: None });
    }

    fn defer(&mut self, value: Value, hole: u32, variables: Option<u32>) {
        self.engine.machine().roots.push_front(value);
        self.holes.push_front(Hole { position: hole, is_frozen: true, variables });
    }

    /// Says whether every hole could be filled.
    fn run(&mut self) -> Result<bool, Fault> {
        while let Some(hole) = self.holes.pop_back() {
            let machine = self.engine.machine();
            machine.frozen = hole.is_frozen;
            machine.result_bytes = self.outline.bytes();
            // A cyclic value unfolds without allocating, so no collection would notice.
            machine.budget.hold(machine.result_bytes, Grown::Heap)?;
            if self.outline.nodes.len() > limits::PRINTED_NODES as usize {
                return Err(Cause::TooLarge.into());
            }
            // A result that is a single value takes no step to read.
            if self.weak.is_none() || hole.position > 0 {
                count_node(machine)?;
            }
            let cell = machine.roots.pop_back().expect("each hole has its root");
            // SAFETY: it has been among the roots until now.
            let value = unsafe { self.engine.call(cell, &[])? };
            match (self.weak, hole.variables, value.view()) {
                (_, Some(count), _) => self.enter_arm(value, count, hole.position)?,
                (Some(program), _, View::Object(info, _)) if info.shape != Shape::Data => {
                    if !self.read_back(program, value, &hole)? {
                        return Ok(false);
                    }
                }
                _ => self.fill(value, hole.position)?,
            }
        }
        Ok(true)
    }

    /// A function shows what its variables have come to, so it is read once all else is forced.
    fn read_back(&mut self, program: &Program, value: Value, hole: &Hole) -> Result<bool, Fault> {
        if !hole.is_frozen {
            self.defer(value, hole.position, None);
            return Ok(true);
        }
        let term = read(self.engine.machine(), program, value)?;
        Ok(term.map(|term| self.outline.fill_leaf(hole.position, term)).is_some())
    }

    fn enter_arm(&mut self, function: Value, count: u32, mut hole: u32) -> Result<(), Fault> {
        let mut binders = Vec::new();
        for _ in 0..count {
            binders.push(hole.into());
            hole = self.outline.fill(hole, Node::Bind);
        }
        let mut held = [function];
        // SAFETY: the function is good, and is held while the variables are made; nothing collects after that.
        let body = unsafe {
            let variables = pattern_variables(self.engine.machine(), &binders, &mut held)?;
            let argument = arm_argument(self.engine.machine(), &variables);
            self.engine.call(held[0], &[argument])?
        };
        self.schedule(body, hole);
        Ok(())
    }

    fn blame(&mut self, fault: Fault) -> Fault {
        self.engine.machine().abandon();
        let grown = if self.weak.is_some() { Grown::Result } else { Grown::NormalForm };
        let is_mostly_result =
            self.outline.bytes() > self.engine.machine().budget.memory / if self.weak.is_some() { 16 } else { 2 };
        match fault.cause {
            Cause::Exhausted(Exhausted::Memory(_)) if is_mostly_result => Exhausted::Memory(grown).into(),
            _ => fault,
        }
    }

    /// Writes the outermost layer of a value that has just been computed, and schedules its parts.
    fn fill(&mut self, value: Value, hole: u32) -> Result<(), Fault> {
        if let View::Small(n) = value.view()
            && let Ok(n) = u32::try_from(n)
        {
            self.outline.fill(hole, |_| Node::Small(n));
            return Ok(());
        }
        if let Some(leaf) = leaf(self.engine.machine(), value)? {
            self.outline.fill_leaf(hole, leaf);
            return Ok(());
        }
        let View::Object(info, fields) = value.view() else { unreachable!("the other values are literals") };
        if info.shape == Shape::Data {
            let first = self.outline.fill(hole, |first| Node::Data(info.id, first, fields.len() as u16));
            for (index, field) in fields.iter().enumerate().rev() {
                self.schedule(*field, first + index as u32);
            }
            return Ok(());
        }
        let Shape::Stuck(stuck) = info.shape else {
            return self.under_binders(value, arity(value).unwrap_or(1), hole, Node::Fun);
        };
        match stuck {
            Stuck::Bound | Stuck::Free => {
                self.outline.fill(hole, |_| Node::Variable(value.label() as u32));
            }
            Stuck::Fix => return self.under_binders(fields[0], 1, hole, Node::Fix),
            Stuck::Application => {
                let mut head = hole;
                for argument in fields[1..].iter().rev() {
                    head = self.outline.fill(head, Node::App);
                    self.schedule(*argument, head + 1);
                }
                self.schedule(fields[0], head);
            }
            Stuck::Primitive(primitive) => {
                let function = self.outline.fill(hole, Node::App);
                self.outline.fill_leaf(function, Kind::Primitive(primitive).into());
                self.schedule(fields[0], function + 1);
            }
            Stuck::Binary(operator) => {
                let lhs = self.outline.fill(hole, |first| Node::Binary(operator, first));
                self.schedule(fields[1], lhs + 1);
                self.schedule(fields[0], lhs);
            }
            Stuck::If(test) => {
                let subject = self.outline.fill(hole, |first| Node::If(test, first));
                self.schedule(fields[0], subject);
                for branch in [1, 2] {
                    self.defer(fields[branch as usize], subject + branch, None);
                }
            }
            Stuck::Residual => self.fill_residual(value, hole),
        }
        Ok(())
    }

    fn fill_residual(&mut self, residual: Value, hole: u32) {
        let &[number, subject, functions] = fields(residual) else { unreachable!("a residual has three fields") };
        let template = template(self.engine.machine(), number).clone();
        let first = self.outline.fill_like(hole, &template);
        self.schedule(subject, first);
        for ((arm, function), position) in arms(&template).iter().zip(fields(functions)).zip(first + 1..) {
            self.defer(*function, position, Some(arm.pattern.binders.len() as u32));
        }
    }

    /// Fills the hole with `count` binders, and schedules the function's body for the hole under them.
    fn under_binders(
        &mut self,
        function: Value,
        count: u8,
        mut hole: u32,
        node: fn(Parameter, u32) -> Node,
    ) -> Result<(), Fault> {
        let machine = self.engine.machine();
        let mut binders = [0; MAX_ARITY];
        for index in 0..count {
            binders[usize::from(index)] = hole.into();
            hole = self.outline.fill(hole, |body| node(Parameter::of(machine, function, index), body));
        }
        let mut held = [function];
        // SAFETY: the function is good, and is held while the variables are made; nothing allocates after that.
        let body = unsafe {
            let variables = variables(machine, &binders[..count.into()], &mut held)?;
            self.engine.call(held[0], &variables[..count.into()])?
        };
        self.schedule(body, hole);
        Ok(())
    }
}
