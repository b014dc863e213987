//! Calls, tail calls and loops: getting arguments into consecutive slots.

use super::{Generator, Next, OpenLabel, Place};
use crate::ir::{Atom, Block, Op, Stmt, Var};
use pcf_bytecode::{Instruction as I, Slot};
use pcf_syntax::Span;

/// One assignment among several that happen at once.
struct Assignment {
    dst: Slot,
    value: Atom,
    reads: Vec<Slot>,
}

#[derive(Clone, Copy)]
enum Callee {
    /// A function that captures nothing, by its number.
    Direct(u32),
    Closure(Atom),
}

impl<'a> Generator<'a, '_> {
    pub(super) fn call(&mut self, stmt: &Stmt<'a>, next: Next) {
        let span = stmt.span;
        let own = Atom::Var(self.code.own);
        let (callee, args) = match (stmt.op, stmt.call()) {
            (Op::Recur, _) if next == Next::Return => {
                self.assign((0..).zip(stmt.args.iter().copied()), span);
                let slots = (self.code.lambda.params.len() + 1 + self.code.captures.len()) as Slot;
                return self.asm.emit(I::Loop { target: self.start, slots }, span);
            }
            (_, Some((callee, args))) => (Callee::Closure(callee), args),
            (Op::Direct(function), _) => (Callee::Direct(function), stmt.args),
            // What is left is the function's call of itself.
            _ if self.code.captures.is_empty() => (Callee::Direct(self.id), stmt.args),
            _ => (Callee::Closure(own), stmt.args),
        };
        let base = self.top;
        let count = args.len() as u8;
        if next == Next::Return {
            return self.tail_call(callee, args, span);
        }
        for arg in args {
            self.push(|this, slot| this.atom(*arg, Next::Store(slot), span));
        }
        let instruction = match callee {
            Callee::Direct(function) => I::Call { base, function },
            Callee::Closure(closure) => I::Apply { count, base, callee: self.slot(closure, span) },
        };
        self.asm.emit(instruction, span);
        self.deliver(base, next, span);
    }

    fn tail_call(&mut self, callee: Callee, args: &[Atom], span: Span) {
        let count = args.len() as Slot;
        let moves = (0..).zip(args.iter().copied());
        let instruction = match callee {
            Callee::Direct(function) => {
                self.assign(moves, span);
                I::TailCall { function }
            }
            Callee::Closure(closure) => {
                let mut callee = self.slot(closure, span);
                // The closure steps aside if an argument is about to take its slot.
                let mut aside = None;
                if callee < count {
                    let var = self.cx.var(Default::default());
                    self.places.set(var, Place::Slot(callee));
                    aside = Some((count, Atom::Var(var)));
                    callee = count;
                }
                self.assign(moves.chain(aside), span);
                I::TailApply { count: count as u8, callee }
            }
        };
        self.asm.emit(instruction, span);
    }

    pub(super) fn enter_loop(&mut self, stmt: &Stmt<'a>, params: &[Var], body: &Block<'a>, next: Next) {
        let mut slots = Vec::new();
        for (param, first) in params.iter().zip(stmt.args) {
            // A parameter of the function that serves only to start the loop can be the loop's own.
            let is_spent = |var: Var| {
                self.labels.iter().all(|open| open.loop_height.is_none())
                    && self.uses.get(var) == 1
                    && self.code.lambda.params.contains(&var)
            };
            let slot = match self.place(*first) {
                Place::Slot(slot) if first.var().is_some_and(is_spent) => slot,
                _ => self.push(|this, slot| this.atom(*first, Next::Store(slot), stmt.span)),
            };
            self.places.set(*param, Place::Slot(slot));
            slots.push(slot);
        }
        let head = self.asm.label();
        self.asm.place(head);
        self.labels.push(OpenLabel { name: stmt.var, head, slots, loop_height: Some(self.top) });
        self.block(body, next, stmt.span);
        self.labels.pop();
    }

    pub(super) fn jump(&mut self, stmt: &Stmt<'a>, name: Var) {
        let open = self.labels.iter().rfind(|open| open.name == name).expect("a jump is inside its label");
        let target = open.head;
        let instruction = open.loop_height.map_or(I::Jump { target }, |slots| I::Loop { target, slots });
        let slots = open.slots.clone();
        self.assign(slots.into_iter().zip(stmt.args.iter().copied()), stmt.span);
        self.asm.emit(instruction, stmt.span);
    }

    /// Makes several assignments as if at once. Each goes straight to its slot once no other still reads that slot;
    /// a cycle is broken through a temporary.
    fn assign(&mut self, moves: impl Iterator<Item = (Slot, Atom)>, span: Span) {
        let mut waiting: Vec<Assignment> = Vec::new();
        for (dst, value) in moves {
            let reads = self.reduce_to_one_instruction(value, span);
            if !matches!(self.place(value), Place::Slot(slot) if slot == dst) {
                waiting.push(Assignment { dst, value, reads });
            }
        }
        while !waiting.is_empty() {
            // Slots past the top come first and in order: nothing reads them, and the frame must have no gap.
            let is_free = |index: &usize| {
                let dst = waiting[*index].dst;
                waiting
                    .iter()
                    .enumerate()
                    .all(|(other, assignment)| other == *index || !assignment.reads.contains(&dst))
            };
            let past_top = waiting.iter().position(|assignment| assignment.dst == self.top);
            if let Some(index) = past_top.or_else(|| (0..waiting.len()).find(is_free)) {
                let Assignment { dst, value, .. } = waiting.remove(index);
                self.atom(value, Next::Store(dst), span);
                self.top = self.top.max(dst + 1);
            } else {
                let blocks_another = |one: &Assignment| {
                    waiting.iter().any(|other| other.dst != one.dst && one.reads.contains(&other.dst))
                };
                let index = waiting.iter().position(blocks_another).expect("only a cycle leaves none free");
                let value = waiting[index].value;
                let var = self.cx.var(Default::default());
                let slot = self.push(|this, slot| this.atom(value, Next::Store(slot), span));
                self.places.set(var, Place::Slot(slot));
                waiting[index] = Assignment { value: Atom::Var(var), reads: vec![slot], ..waiting[index] };
            }
        }
    }

    /// Computes all of a postponed value but its last, simple step, and gives the slots that step will read.
    fn reduce_to_one_instruction(&mut self, value: Atom, span: Span) -> Vec<Slot> {
        let operands = match self.place(value) {
            Place::Postponed(Stmt { op: Op::Binary(_) | Op::Closure(_) | Op::Construct(_), args, .. }) => *args,
            _ => std::slice::from_ref(&value),
        };
        let mut reads = Vec::new();
        for var in operands.iter().filter_map(|atom| atom.var()) {
            let slot = self.slot(Atom::Var(var), span);
            self.places.set(var, Place::Slot(slot));
            reads.push(slot);
        }
        reads
    }
}
