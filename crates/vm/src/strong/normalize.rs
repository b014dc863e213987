//! The normal form of an item.

use super::outline::{Node, Outline};
use super::{Parameter, arity, label, primitive, variables};
use crate::read_back::literal;
use crate::value::{Shape, Stuck, Value, View};
use crate::{Cause, Engine, Fault, Grown};
use pcf_bytecode::MAX_ARITY;
use pcf_syntax::{Kind, Term, limits};
use std::collections::VecDeque;

/// The β-normal form or, with `eta`, the βη-normal form.
pub fn normalize(engine: &mut impl Engine, item: usize, eta: bool) -> Result<Term, Fault> {
    let mut normalizer = Normalizer { engine, outline: Outline::default(), holes: VecDeque::new() };
    normalizer.outline.nodes.push(Node::Hole);
    let root = normalizer.engine.machine().item(item);
    normalizer.schedule(root, 0);
    normalizer.run()?;
    let machine = normalizer.engine.machine();
    let mut outline = normalizer.outline;
    machine.frozen = false;
    machine.result_bytes = 0;
    if eta {
        outline.reduce_eta();
    }
    Ok(outline.into_term(machine))
}

struct Normalizer<'e, E> {
    engine: &'e mut E,
    outline: Outline,
    /// For each of the machine's roots: the hole that its normal form fills, and whether it is under a stuck test.
    holes: VecDeque<(u32, bool)>,
}

impl<E: Engine> Normalizer<'_, E> {
    fn schedule(&mut self, value: Value, hole: u32) {
        let machine = self.engine.machine();
        machine.roots.push_back(value);
        self.holes.push_back((hole, machine.frozen));
    }

    fn run(&mut self) -> Result<(), Fault> {
        while let Some(((hole, frozen), value)) = self.holes.pop_back().zip(self.engine.machine().roots.pop_back()) {
            let machine = self.engine.machine();
            machine.frozen = frozen;
            machine.result_bytes = self.outline.bytes();
            if self.outline.nodes.len() > limits::PRINTED_NODES as usize {
                return Err(Cause::TooLarge.into());
            }
            // A cyclic value unfolds without running any code, so a node costs a step too.
            let outcome = machine.spend(1, 0).map_err(Fault::from).and_then(|()| self.engine.call(value, &[]));
            outcome.and_then(|value| self.fill(value, hole)).map_err(|fault| self.blame(fault))?;
        }
        Ok(())
    }

    fn blame(&mut self, fault: Fault) -> Fault {
        let is_mostly_result = self.outline.bytes() > self.engine.machine().limits.memory / 2;
        match fault.cause {
            Cause::OutOfMemory(_) if is_mostly_result => Cause::OutOfMemory(Grown::Result).into(),
            _ => fault,
        }
    }

    fn fill(&mut self, value: Value, hole: u32) -> Result<(), Fault> {
        let machine = self.engine.machine();
        if let Some(leaf) =
            literal(machine, value)?.or_else(|| Some(Kind::Primitive(primitive(machine, value)?).into()))
        {
            self.outline.fill_leaf(hole, leaf);
            return Ok(());
        }
        let View::Object(info, fields) = value.view() else { unreachable!("the other values are literals") };
        let Shape::Stuck(stuck) = info.shape else {
            return self.under_binders(value, arity(value).unwrap_or(1), hole, Node::Fun);
        };
        match stuck {
            Stuck::Bound | Stuck::Free => _ = self.outline.fill(hole, |_| Node::Variable(label(fields) as u32)),
            Stuck::Fix => return self.under_binders(fields[0], 1, hole, Node::Fix),
            Stuck::Application => {
                let head = fields[1..].iter().rev().fold(hole, |hole, argument| {
                    let function = self.outline.fill(hole, Node::App);
                    self.schedule(*argument, function + 1);
                    function
                });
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
                    self.holes.push_front((subject + branch, true));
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
        let variables = variables(machine, &binders[..count.into()], &mut held)?;
        let body = self.engine.call(held[0], &variables[..count.into()])?;
        self.schedule(body, hole);
        Ok(())
    }
}
