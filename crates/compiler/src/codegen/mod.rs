//! Code generation. Slots are a stack: a variable takes the next one until its block ends.
//!
//! A statement is generated against what follows it, so tail calls and fused compare-and-branch fall out. One whose
//! only use comes next is postponed until then, which computes an argument straight into its place.

mod assembler;
mod calls;
mod data;
mod select;
mod thread;

use crate::Style;
use crate::closures::{Code, Converted};
use crate::context::Context;
use crate::ir::{Atom, Block, Check, Op, Stmt, Table, Var};
use assembler::Assembler;
use pcf_bytecode::{Function, FunctionKind, Instruction as I, Right, Slot};
use pcf_syntax::{Exhausted, Kind, Name, Operator, Span, Strategy, Test, deep};

pub fn generate<'a>(
    cx: &mut Context<'a>,
    converted: &Converted<'a>,
    functions: &mut Vec<Function>,
) -> Result<(), Exhausted> {
    let mut uses: Table<u32> = Table::default();
    for code in &converted.functions {
        code.lambda.body.each_use(&mut |var| *uses.at(var) += 1);
    }
    let mut places = Table::default();
    for (code, id) in converted.functions.iter().zip(converted.first..) {
        cx.options.budget.check_now_and_then(id.into())?;
        let asm = Assembler::default();
        let generator =
            Generator { cx, code, id, uses: &uses, places: &mut places, asm, top: 0, labels: Vec::new(), start: 0 };
        functions.push(generator.function());
    }
    Ok(())
}

/// A function's definition or `fix` variable, or else where it stands.
pub fn function_name(cx: &Context, code: &Code) -> Name {
    let source = code.lambda.source;
    if let Some(name) = source.name {
        return name.clone();
    }
    let word = if code.lambda.kind == FunctionKind::Function { "fun" } else { "thunk" };
    match (source.term.kind(), cx.program.sources.place(source.term.span().start)) {
        (Kind::Primitive(primitive), _) => primitive.name().into(),
        (_, Some(place)) => format!("{word}@{}:{}", place.line, place.column).into(),
        _ => word.into(),
    }
}

#[derive(Clone, Copy, Default)]
enum Place<'a> {
    #[default]
    Nowhere,
    Slot(Slot),
    /// To be computed at its one use.
    Postponed(&'a Stmt<'a>),
}

/// What follows a computation.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Next {
    Return,
    /// Its result is wanted in this slot.
    Store(Slot),
    /// Its result is a Boolean that picks one of two labels.
    Branch {
        yes: u32,
        no: u32,
        span: Span,
    },
}

/// A loop or a `Try` being generated.
struct OpenLabel {
    name: Var,
    head: u32,
    slots: Vec<Slot>,
    /// The slots in use at the head of a loop.
    loop_height: Option<Slot>,
}

struct Generator<'a, 'g> {
    cx: &'g mut Context<'a>,
    code: &'g Code<'a>,
    id: u32,
    uses: &'g Table<u32>,
    places: &'g mut Table<Place<'a>>,
    asm: Assembler,
    /// The first free slot.
    top: Slot,
    labels: Vec<OpenLabel>,
    start: u32,
}

impl<'a> Generator<'a, '_> {
    fn function(mut self) -> Function {
        let Code { own, captures, lambda, origin } = self.code;
        self.keep(lambda.params.iter().chain([own]).chain(captures));
        let span = lambda.source.term.span();
        self.start = self.asm.label();
        self.block(&lambda.body, Next::Return, span);
        self.asm.resolve();
        if self.cx.options.style == Style::Optimized {
            thread::thread_jumps(&mut self.asm.code, &mut self.asm.spans);
        }
        let parameters =
            lambda.params.iter().map(|var| self.cx.info(*var).name.cloned().unwrap_or_else(|| "n".into())).collect();
        let name = function_name(self.cx, self.code);
        let Assembler { code, spans, lists, .. } = self.asm;
        Function {
            name,
            span,
            kind: lambda.kind,
            parameters,
            captures: captures.len() as u32,
            code,
            spans,
            lists,
            origin: origin.clone(),
        }
    }

    fn block(&mut self, block: &Block<'a>, next: Next, span: Span) {
        let mark = self.top;
        let (before, tail) = block.split_tail();
        for stmt in self.postpone(before, tail) {
            let slot = match stmt.op {
                Op::Alias => self.slot(stmt.args[0], stmt.span),
                Op::Force if let (true, Place::Slot(slot)) = (self.may_replace_thunks(), self.place(stmt.args[0])) => {
                    self.stmt(stmt, Next::Store(slot));
                    slot
                }
                Op::Case => {
                    self.asm.emit(I::Case {}, stmt.span);
                    continue;
                }
                _ => self.push(|this, slot| this.stmt(stmt, Next::Store(slot))),
            };
            self.places.set(stmt.var, Place::Slot(slot));
        }
        match tail {
            Some(stmt) => self.stmt(stmt, next),
            None => self.atom(block.result, next, before.last().map_or(span, |last| last.span)),
        }
        self.top = mark;
    }

    /// By need a value can take its thunk's slot, which keeps the frames of a deep recursion short.
    fn may_replace_thunks(&self) -> bool {
        self.cx.options.strategy == Strategy::Need && self.cx.options.style == Style::Optimized
    }

    /// Folds statements back into the trees they came from, and gives the roots, but for the tail.
    fn postpone(&mut self, before: &'a [Stmt<'a>], tail: Option<&'a Stmt<'a>>) -> Vec<&'a Stmt<'a>> {
        // A postponed division could fail on the wrong side of a line.
        if self.cx.program.prints {
            return before.iter().collect();
        }
        let mut roots: Vec<&Stmt> = Vec::new();
        for stmt in before.iter().chain(tail) {
            for var in stmt.args.iter().rev().filter_map(|atom| atom.var()).filter(|var| self.uses.get(*var) == 1) {
                if let Some(operand) = roots.pop_if(|last| last.var == var) {
                    self.places.set(var, Place::Postponed(operand));
                }
            }
            roots.push(stmt);
        }
        if tail.is_some() {
            roots.pop();
        }
        roots
    }

    fn place(&self, atom: Atom) -> Place<'a> {
        atom.var().map_or(Place::Nowhere, |var| self.places.get(var))
    }

    /// Fills the first free slot and keeps it.
    fn push(&mut self, fill: impl FnOnce(&mut Self, Slot)) -> Slot {
        let slot = self.top;
        fill(self, slot);
        self.top = slot + 1;
        slot
    }

    /// A slot that holds the atom, a new one if need be.
    fn slot(&mut self, atom: Atom, span: Span) -> Slot {
        match self.place(atom) {
            Place::Slot(slot) => slot,
            Place::Postponed(Stmt { op: Op::Alias, args, .. }) => deep(|| self.slot(args[0], span)),
            _ => self.push(|this, slot| this.atom(atom, Next::Store(slot), span)),
        }
    }

    fn atom(&mut self, atom: Atom, next: Next, span: Span) {
        match (self.place(atom), atom, next) {
            (Place::Postponed(stmt), ..) => self.stmt(stmt, next),
            (Place::Slot(slot), ..) => self.deliver(slot, next, span),
            (_, Atom::Bool(holds), Next::Branch { yes, no, .. }) if self.cx.options.style == Style::Optimized => {
                self.asm.emit(I::Jump { target: if holds { yes } else { no } }, span);
            }
            (_, Atom::Small(value), _) => self.compute(next, span, |dst| I::Number { dst, value }),
            _ => {
                let index = self.cx.pool(atom);
                self.compute(next, span, |dst| I::Constant { dst, index });
            }
        }
    }

    /// Passes what is in a slot on to what follows.
    fn deliver(&mut self, src: Slot, next: Next, span: Span) {
        match next {
            Next::Return => self.asm.emit(I::Return { src }, span),
            Next::Store(dst) if dst == src => {}
            Next::Store(dst) => self.asm.emit(I::Move { dst, src }, span),
            Next::Branch { yes, no, span } => {
                self.asm.emit(I::JumpIfFalse { test: src, target: no }, span);
                self.asm.emit(I::Jump { target: yes }, span);
            }
        }
    }

    /// Emits an instruction that can write any slot.
    fn compute(&mut self, next: Next, span: Span, instruction: impl FnOnce(Slot) -> I) {
        let dst = if let Next::Store(dst) = next { dst } else { self.top };
        self.asm.emit(instruction(dst), span);
        self.deliver(dst, next, span);
    }

    fn stmt(&mut self, stmt: &'a Stmt<'a>, next: Next) {
        let mark = self.top;
        let span = stmt.span;
        deep(|| match stmt.op {
            Op::Alias => self.atom(stmt.args[0], next, span),
            Op::Binary(operator) => self.binary(operator, stmt, next),
            Op::If(Check::Is(..), _) => self.select_arm(stmt, next),
            Op::Try(params, blocks) => self.attempt(stmt, params, blocks, next),
            Op::Fail => self.asm.emit(I::NoMatch {}, span),
            Op::Construct(constructor) => {
                let fields = self.list(stmt);
                self.compute(next, span, |dst| I::Construct { dst, constructor, fields });
            }
            Op::If(check, branches) => self.conditional(check, stmt, branches, next),
            Op::Closure(function) => {
                let captures = self.list(stmt);
                self.compute(next, span, |dst| I::Closure { dst, function, captures });
            }
            Op::Reduce(rule) => {
                let operands = self.list(stmt);
                self.compute(next, span, |dst| I::Reduce { rule, dst, operands });
            }
            Op::Force => match self.slot(stmt.args[0], span) {
                src if next == Next::Return => self.asm.emit(I::TailForce { src }, span),
                src => {
                    self.asm.emit(I::Force { base: mark, src }, span);
                    self.deliver(mark, next, span);
                }
            },
            Op::Call | Op::Direct(_) | Op::Recur => self.call(stmt, next),
            Op::Loop(params, body) => self.enter_loop(stmt, params, body, next),
            Op::Jump(name) => self.jump(stmt, name),
            Op::Case => unreachable!("a mark has no result"),
            Op::Lambda(_) => unreachable!("closure conversion leaves no lambda"),
        });
        self.top = mark;
    }

    fn list(&mut self, stmt: &Stmt<'a>) -> u32 {
        // Constants come last, so that they do not pile up under a long list.
        let (variables, constants): (Vec<usize>, Vec<usize>) =
            (0..stmt.args.len()).partition(|at| stmt.args[*at].var().is_some());
        let mut slots = vec![0; stmt.args.len()];
        for at in variables.into_iter().chain(constants) {
            slots[at] = self.slot(stmt.args[at], stmt.span);
        }
        self.asm.list(&slots)
    }

    fn binary(&mut self, operator: Operator, stmt: &Stmt<'a>, next: Next) {
        // A stuck term keeps its operands in the order they were written.
        let mirrored = if self.cx.options.style == Style::Strong { None } else { select::mirrored(operator) };
        let (operator, lhs, rhs) = match (stmt.args[0], stmt.args[1], mirrored) {
            (lhs @ Atom::Small(_), rhs, Some(mirrored)) => (mirrored, rhs, lhs),
            (lhs, rhs, _) => (operator, lhs, rhs),
        };
        let is_fused = operator.is_comparison() && matches!(next, Next::Branch { .. });
        let lhs = self.slot(lhs, stmt.span);
        let rhs = match rhs {
            Atom::Small(value) if value < u32::MAX && (is_fused || select::has_immediate_form(operator, value)) => {
                Right::Small(value)
            }
            _ => Right::Slot(self.slot(rhs, stmt.span)),
        };
        match next {
            Next::Branch { yes, no, .. } if is_fused => {
                self.asm.emit(select::jump_unless(operator, lhs, rhs, no), stmt.span);
                self.asm.emit(I::Jump { target: yes }, stmt.span);
            }
            _ => self.compute(next, stmt.span, |dst| select::arithmetic(operator, dst, lhs, rhs)),
        }
    }

    fn conditional(&mut self, check: Check, stmt: &Stmt<'a>, branches: &[Block<'a>; 2], next: Next) {
        let mark = self.top;
        let span = stmt.span;
        let yes = self.asm.label();
        let no = self.asm.label();
        let end = self.asm.label();
        match check {
            Check::Test(Test::True) => self.atom(stmt.args[0], Next::Branch { yes, no, span }, span),
            Check::Test(Test::Zero) => {
                let test = self.slot(stmt.args[0], span);
                self.asm.emit(I::JumpIfNonzero { test, target: no }, span);
                self.top = mark;
            }
            Check::Is(..) => unreachable!("these are taken as a chain"),
            Check::Strict { count, position } => {
                let callee = self.slot(stmt.args[0], span);
                self.asm.emit(I::JumpUnlessStrict { count, position, callee, target: no }, span);
                self.top = mark;
            }
            Check::AllSmall => {
                for atom in stmt.args {
                    let test = self.slot(*atom, span);
                    self.asm.emit(I::JumpUnlessSmall { test, target: no }, span);
                }
            }
        }
        self.asm.place(yes);
        self.block(&branches[0], next, span);
        self.asm.emit(I::Jump { target: end }, span);
        self.asm.place(no);
        self.block(&branches[1], next, span);
        self.asm.place(end);
    }
}
