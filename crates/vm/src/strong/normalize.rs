//! The normal form of an item.

use super::outline::{Node, Outline};
use super::{Parameter, arity, count_node, leaf, variables};
use crate::info::{Shape, Stuck};
use crate::value::{Value, View};
use crate::{Cause, Engine, Fault};
use pcf_bytecode::MAX_ARITY;
use pcf_syntax::{Exhausted, Grown, Kind, Term, limits};
use std::collections::VecDeque;

/// The β-normal form or, with `eta`, the βη-normal form.
pub fn normalize(engine: &mut impl Engine, item: usize, eta: bool) -> Result<Term, Fault> {
    let mut normalizer = Normalizer { engine, outline: Outline::default(), holes: VecDeque::new() };
    normalizer.outline.nodes.push(Node::Hole);
    let root = normalizer.engine.machine().item(item);
    normalizer.schedule(root, 0);
    if let Err(fault) = normalizer.run() {
        normalizer.engine.machine().abandon();
        return Err(normalizer.blame(fault));
    }
    let machine = normalizer.engine.machine();
    let mut outline = normalizer.outline;
    machine.frozen = false;
    machine.result_bytes = 0;
    if eta {
        outline.reduce_eta();
    }
    Ok(outline.into_term(machine)?)
}

struct Normalizer<'e, E> {
    engine: &'e mut E,
    outline: Outline,
    /// For each of the machine's roots, the hole that its normal form fills.
    holes: VecDeque<Hole>,
}

struct Hole {
    position: u32,
    /// Whether it is under a stuck test.
    is_frozen: bool,
}

impl<E: Engine> Normalizer<'_, E> {
    fn schedule(&mut self, value: Value, hole: u32) {
        let machine = self.engine.machine();
        machine.roots.push_back(value);
        self.holes.push_back(Hole { position: hole, is_frozen: machine.frozen });
    }

    fn run(&mut self) -> Result<(), Fault> {
        while let Some(hole) = self.holes.pop_back() {
            let machine = self.engine.machine();
            machine.frozen = hole.is_frozen;
            machine.result_bytes = self.outline.bytes();
            if self.outline.nodes.len() > limits::PRINTED_NODES as usize {
                return Err(Cause::TooLarge.into());
            }
            count_node(machine)?;
            let cell = machine.roots.pop_back().expect("each hole has its root");
            // SAFETY: it has been among the roots until now.
            let value = unsafe { self.engine.call(cell, &[])? };
            self.fill(value, hole.position)?;
        }
        Ok(())
    }

    fn blame(&mut self, fault: Fault) -> Fault {
        let is_mostly_result = self.outline.bytes() > self.engine.machine().budget.memory / 2;
        match fault.cause {
            Cause::Exhausted(Exhausted::Memory(_)) if is_mostly_result => Exhausted::Memory(Grown::NormalForm).into(),
            _ => fault,
        }
    }

    /// Writes the outermost layer of a value that has just been computed, and schedules its parts.
    fn fill(&mut self, value: Value, hole: u32) -> Result<(), Fault> {
        if let Some(leaf) = leaf(self.engine.machine(), value)? {
            self.outline.fill_leaf(hole, leaf);
            return Ok(());
        }
        let View::Object(info, fields) = value.view() else { unreachable!("the other values are literals") };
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
                    self.engine.machine().roots.push_front(fields[branch as usize]);
                    self.holes.push_front(Hole { position: subject + branch, is_frozen: true });
                }
            }
        }
        Ok(())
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
