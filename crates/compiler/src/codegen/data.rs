//! Tests of constructors. A long chain of them gets a `Switch` before it, which leads straight to the right one.

use super::{Generator, Next, OpenLabel, Place};
use crate::ir::{Block, Check, Op, Stmt, Var};
use pcf_bytecode::{Constant, Instruction as I, Slot};

const SHORTEST_SWITCH: usize = 4;

struct Link<'a> {
    stmt: &'a Stmt<'a>,
    constant: u32,
    fields: &'a [Var],
    branches: &'a [Block<'a>; 2],
    label: u32,
}

impl<'a> Generator<'a, '_> {
    /// Tests of one subject, each of which is all that the one before does otherwise.
    fn chain(&mut self, first: &'a Stmt<'a>) -> Vec<Link<'a>> {
        let mut links = Vec::new();
        let mut next = Some(first);
        while let Some(stmt @ Stmt { op: Op::If(Check::Is(constant, fields), branches), .. }) = next
            && stmt.args == first.args
        {
            links.push(Link { stmt, constant: *constant, fields, branches, label: self.asm.label() });
            next = branches[1].only();
        }
        links
    }

    pub(super) fn select_arm(&mut self, stmt: &'a Stmt<'a>, next: Next) {
        let links = self.chain(stmt);
        let test = self.slot(stmt.args[0], stmt.span);
        let otherwise = self.asm.label();
        let end = self.asm.label();
        self.switch(test, &links, otherwise);
        for (index, Link { stmt, constant, fields, branches, label }) in links.iter().enumerate() {
            let target = links.get(index + 1).map_or(otherwise, |next| next.label);
            let mark = self.top;
            self.asm.place(*label);
            if fields.is_empty() {
                self.asm.emit(I::JumpUnlessConstant { test, index: *constant, target }, stmt.span);
            } else {
                // Unpacking fails by itself on any other value.
                if !branches[1].fails() {
                    self.asm.emit(I::JumpUnlessMade { test, constructor: *constant, target }, stmt.span);
                }
                let span = branches[1].only().filter(|_| branches[1].fails()).map_or(stmt.span, |failure| failure.span);
                self.asm.emit(I::Unpack { base: mark, src: test, constructor: *constant }, span);
                self.keep(*fields);
            }
            self.block(&branches[0], next, stmt.span);
            self.asm.emit(I::Jump { target: end }, stmt.span);
            self.top = mark;
        }
        self.asm.place(otherwise);
        self.block(&links[links.len() - 1].branches[1], next, stmt.span);
        self.asm.place(end);
    }

    fn switch(&mut self, test: Slot, links: &[Link], otherwise: u32) {
        let variant = |link: &Link| match &self.cx.constants[link.constant as usize] {
            Constant::Constructor(constructor) => Some(constructor.index()),
            _ => None,
        };
        let Some(variants) = links.iter().map(variant).collect::<Option<Vec<usize>>>() else { return };
        let arms = variants.iter().max().map_or(0, |last| last + 1);
        if links.len() < SHORTEST_SWITCH || arms > SHORTEST_SWITCH * links.len() {
            return;
        }
        let mut targets = vec![otherwise; arms];
        for (variant, link) in variants.into_iter().zip(links).rev() {
            targets[variant] = link.label;
        }
        let span = links[0].stmt.span;
        self.asm.emit(I::Switch { test, arms: arms as u32 }, span);
        for target in targets {
            self.asm.emit(I::Arm { target }, span);
        }
    }

    /// Gives the next slots to some variables.
    pub(super) fn keep<'v>(&mut self, vars: impl IntoIterator<Item = &'v Var>) {
        for var in vars {
            self.places.set(*var, Place::Slot(self.top));
            self.top += 1;
        }
    }

    pub(super) fn attempt(&mut self, stmt: &Stmt<'a>, params: &[Var], [body, handler]: &[Block<'a>; 2], next: Next) {
        let head = self.asm.label();
        let end = self.asm.label();
        let slots = (self.top..).take(params.len()).collect();
        self.labels.push(OpenLabel { name: stmt.var, head, slots, loop_height: None });
        self.block(body, next, stmt.span);
        self.labels.pop();
        self.asm.emit(I::Jump { target: end }, stmt.span);
        self.asm.place(head);
        self.keep(params);
        self.block(handler, next, stmt.span);
        self.asm.place(end);
    }
}
