//! A strategy is a translation. This pass decides what is suspended and where it is forced; nothing after it differs
//! between the three.
//!
//! | | an argument, a field or `let` | `x` in `fix x. t`, unless `t` is a function | a top-level name |
//! | --- | --- | --- | --- |
//! | value | evaluated | thunk | shared thunk |
//! | name | thunk | thunk | thunk |
//! | need | shared thunk | shared thunk | shared thunk |

mod case;

use crate::Style;
use crate::context::{Context, VarInfo};
use crate::ir::{Atom, Block, Check, Lambda, Op, Source, Stmt, Usage, Var};
use pcf_bytecode::{Constant, FunctionKind, MAX_ARITY, Rule};
use pcf_syntax::{Binder, Item, Kind, Name, Primitive, Span, Strategy, Term, deep};

/// An item as closed lambdas and the atom that stands for it. `earlier` has the atoms of the items that it mentions.
pub fn item<'a>(cx: &mut Context<'a>, earlier: &[Atom], item: &'a Item, is_in_cycle: bool) -> Block<'a> {
    let kind = if cx.options.strategy == Strategy::Name { FunctionKind::Thunk } else { FunctionKind::SharedThunk };
    let Item { term, name, .. } = item;
    Translator { cx, earlier, scope: Vec::new() }.block(|this, out| match term.kind() {
        // Names that only stand for each other must still come to something.
        Kind::Global(..) if is_in_cycle => {
            this.lambda(kind, term, name.as_ref(), out, |this, _, _, out| this.value(term, None, out))
        }
        _ => this.suspend(term, name.as_ref(), kind, out),
    })
}

/// The variable that stands for an item until it is translated.
pub fn forward<'a>(cx: &mut Context<'a>, item: &'a Item) -> Atom {
    let is_function = item.term.is_function() && cx.options.style != Style::Strong;
    Atom::Var(cx.var(VarInfo { name: item.name.as_ref(), level: 0, evaluated: is_function, is_forward: true }))
}

struct Translator<'a, 'c> {
    cx: &'c mut Context<'a>,
    earlier: &'c [Atom],
    scope: Vec<Var>,
}

type Out<'a> = Vec<Stmt<'a>>;

impl<'a> Translator<'a, '_> {
    fn block(&mut self, build: impl FnOnce(&mut Self, &mut Out<'a>) -> Atom) -> Block<'a> {
        let mut out = Vec::new();
        let result = deep(|| build(self, &mut out));
        self.cx.block(&out, result)
    }

    fn is_strong(&self) -> bool {
        self.cx.options.style == Style::Strong
    }

    /// Evaluates a term. `name` is what its author called it.
    fn value(&mut self, term: &'a Term, name: Option<&'a Name>, out: &mut Out<'a>) -> Atom {
        let span = term.span();
        deep(|| match term.kind() {
            Kind::Nat(natural) => self.cx.natural(natural),
            Kind::Bool(value) => Atom::Bool(*value),
            Kind::Free(name) => Atom::Constant(self.cx.constant(Constant::Free(name.clone()))),
            Kind::Var(_) | Kind::Global(..) | Kind::Fix(..) => {
                let cell = self.suspend(term, name, self.thunk_kind(), out);
                self.force(cell, span, out)
            }
            Kind::Primitive(primitive) => self.primitive_function(term, *primitive, out),
            Kind::Fun(..) => self.function(term, name, out),
            Kind::App(..) => self.application(term, out),
            Kind::Let(binder, bound, body) => {
                let bound = self.bind(bound, Some(&binder.name), out);
                self.alias(binder, bound, out);
                let result = self.value(body, name, out);
                self.scope.pop();
                result
            }
            Kind::Binary(operator, lhs, rhs) => {
                let operands = [self.value(lhs, None, out), self.value(rhs, None, out)];
                self.cx.emit(out, Op::Binary(*operator), &operands, span)
            }
            Kind::Construct(constructor, fields) => {
                let fields: Vec<Atom> = fields.iter().map(|field| self.bind(field, None, out)).collect();
                self.cx.construct(out, constructor, &fields, span)
            }
            Kind::Case(casing, subject, arms) => self.case(term, *casing, subject, arms, out),
            Kind::Print(text, operand) => self.print(term, text, operand, out),
            // Both branches must be at hand in case the test is stuck.
            Kind::If(test, subject, yes, no) if self.is_strong() => {
                let subject = self.value(subject, None, out);
                let [yes, no] = [yes, no].map(|branch| self.suspend(branch, None, FunctionKind::Thunk, out));
                let chosen = self.cx.emit(out, Op::Reduce(Rule::Choose(*test)), &[subject, yes, no], span);
                self.force(chosen, span, out)
            }
            Kind::If(test, subject, yes, no) => {
                let span = span.to(subject.span());
                let subject = self.value(subject, None, out);
                let branches = [yes, no].map(|branch| self.block(|this, out| this.value(branch, None, out)));
                self.cx.emit(out, Op::If(Check::Test(*test), self.cx.arena.alloc(branches)), &[subject], span)
            }
        })
    }

    fn print(&mut self, term: &'a Term, text: &Name, operand: &'a Term, out: &mut Out<'a>) -> Atom {
        if self.is_strong() {
            let operands = [self.template(term), self.bind(operand, None, out), Atom::Small(0)];
            return self.cx.emit(out, Op::Reduce(Rule::Residual), &operands, term.span());
        }
        let operands = [Atom::Constant(self.cx.constant(Constant::Text(text.clone()))), self.value(operand, None, out)];
        self.cx.emit(out, Op::Reduce(Rule::Print), &operands, term.span());
        operands[1]
    }

    fn force(&mut self, cell: Atom, span: Span, out: &mut Out<'a>) -> Atom {
        if self.cx.is_evaluated(cell) { cell } else { self.cx.emit(out, Op::Force, &[cell], span) }
    }

    /// What a parameter or a `let` is bound to.
    fn bind(&mut self, term: &'a Term, name: Option<&'a Name>, out: &mut Out<'a>) -> Atom {
        // Making a cell around suspended fields is no more work than suspending it.
        if self.cx.options.strategy == Strategy::Value || matches!(term.kind(), Kind::Construct(..)) {
            self.value(term, name, out)
        } else {
            self.suspend(term, name, self.thunk_kind(), out)
        }
    }

    /// What an argument or the variable of a `fix` is suspended in.
    fn thunk_kind(&self) -> FunctionKind {
        if self.cx.options.strategy == Strategy::Need { FunctionKind::SharedThunk } else { FunctionKind::Thunk }
    }

    /// A term without evaluating it. What is already a value, or names a thunk, needs no thunk of its own.
    fn suspend(&mut self, term: &'a Term, name: Option<&'a Name>, kind: FunctionKind, out: &mut Out<'a>) -> Atom {
        match term.kind() {
            Kind::Var(index) => Atom::Var(self.scope[self.scope.len() - 1 - *index as usize]),
            Kind::Global(item, _) => self.earlier[*item as usize],
            Kind::Nat(_) | Kind::Bool(_) | Kind::Free(_) | Kind::Primitive(_) | Kind::Fun(..) => {
                self.value(term, name, out)
            }
            Kind::Construct(_, fields) if fields.is_empty() => self.value(term, name, out),
            Kind::Fix(binder, body) if self.is_strong() => self.guarded_fix(term, binder, body, out),
            Kind::Fix(binder, body) if matches!(body.kind(), Kind::Fun(..)) => {
                self.function(term, name.or(Some(&binder.name)), out)
            }
            Kind::Fix(binder, body) if kind == self.thunk_kind() => {
                let name = name.or(Some(&binder.name));
                self.lambda(kind, term, name, out, |this, own, _, out| {
                    this.alias(binder, own, out);
                    this.value(body, name, out)
                })
            }
            Kind::App(..)
            | Kind::Fix(..)
            | Kind::Let(..)
            | Kind::Binary(..)
            | Kind::If(..)
            | Kind::Construct(..)
            | Kind::Case(..)
            | Kind::Print(..) => self.lambda(kind, term, name, out, |this, _, _, out| this.value(term, name, out)),
        }
    }

    /// Brings a variable of the source into scope.
    fn declare(&mut self, binder: &'a Binder, evaluated: bool) -> Var {
        let var = self.cx.var(VarInfo {
            name: Some(&binder.name),
            level: self.scope.len() as u32,
            evaluated,
            is_forward: false,
        });
        self.scope.push(var);
        var
    }

    fn alias(&mut self, binder: &'a Binder, atom: Atom, out: &mut Out<'a>) {
        let var = self.declare(binder, self.cx.is_evaluated(atom));
        out.push(Stmt { var, op: Op::Alias, args: self.cx.atoms([atom]), span: binder.span });
    }

    /// Makes a closure or a thunk. `body` gets the lambda itself and a list to add its parameters to.
    fn lambda(
        &mut self,
        kind: FunctionKind,
        term: &'a Term,
        name: Option<&'a Name>,
        out: &mut Out<'a>,
        body: impl FnOnce(&mut Self, Atom, &mut Vec<Var>, &mut Out<'a>) -> Atom,
    ) -> Atom {
        let var = self.cx.var(VarInfo { name, level: 0, evaluated: kind == FunctionKind::Function, is_forward: false });
        let depth = self.scope.len();
        let mut params = Vec::new();
        let body = self.block(|this, out| body(this, Atom::Var(var), &mut params, out));
        self.scope.truncate(depth);
        let is_partial = params.len() == MAX_ARITY && parameters(term).nth(MAX_ARITY).is_some();
        let source = self.cx.arena.alloc(Source { name, term, depth: depth as u32, is_partial });
        let params = self.cx.arena.alloc_slice_copy(&params);
        let recursive = matches!(term.kind(), Kind::Fix(..));
        let op = self.cx.lambda(Lambda { kind, params, body, source, recursive, usage: Usage::default() });
        out.push(Stmt { var, op, args: &[], span: term.span() });
        Atom::Var(var)
    }

    /// `fun x₁ … xₙ. t`, perhaps under a `fix`, as one function of all its parameters.
    fn function(&mut self, term: &'a Term, name: Option<&'a Name>, out: &mut Out<'a>) -> Atom {
        self.lambda(FunctionKind::Function, term, name, out, |this, own, params, out| {
            if let Kind::Fix(binder, _) = term.kind() {
                this.alias(binder, own, out);
            }
            let mut rest = term;
            for (binder, body) in parameters(term).take(MAX_ARITY) {
                params.push(this.declare(binder, this.cx.options.strategy == Strategy::Value));
                rest = body;
            }
            // Past the most that one call passes, the further parameters belong to a function of the same name.
            let has_more_parameters = matches!(rest.kind(), Kind::Fun(..));
            this.value(rest, if has_more_parameters { name } else { None }, out)
        })
    }

    /// `fix x. t` as `x = unfold (fun x. t) (delay ((fun x. t) x))`, which asks before each unfolding.
    fn guarded_fix(&mut self, term: &'a Term, binder: &'a Binder, body: &'a Term, out: &mut Out<'a>) -> Atom {
        let span = term.span();
        self.lambda(FunctionKind::Thunk, term, None, out, |this, own, _, out| {
            let functional = this.lambda(FunctionKind::Function, term, None, out, |this, _, params, out| {
                params.push(this.declare(binder, false));
                this.value(body, None, out)
            });
            let unfolding = this.lambda(FunctionKind::Thunk, term, None, out, |this, _, _, out| {
                this.cx.emit(out, Op::Call, &[own, functional], span)
            });
            let chosen = this.cx.emit(out, Op::Reduce(Rule::Unfold), &[functional, unfolding], span);
            this.force(chosen, span, out)
        })
    }

    fn application(&mut self, term: &'a Term, out: &mut Out<'a>) -> Atom {
        let (head, arguments) = term.spine();
        let mut arguments = &arguments[..];
        let mut function = None;
        if let Kind::Primitive(primitive) = head.kind() {
            let operand = self.value(arguments[0], None, out);
            function = Some(self.primitive(*primitive, operand, head.span().to(arguments[0].span()), out));
            arguments = &arguments[1..];
        }
        // Where lines are written, a call comes between its function and any later argument that takes work.
        let is_ordered = self.cx.program.prints && self.cx.options.strategy == Strategy::Value;
        if is_ordered && function.is_none() {
            function = Some(self.value(head, None, out));
        }
        let runs = arguments.chunk_by(|_, next| !is_ordered || self.takes_no_work(next));
        let groups: Vec<&[&Term]> = runs.flat_map(|run| run.chunks(MAX_ARITY)).collect();
        for group in groups {
            let mut atoms: Vec<Atom> = group.iter().map(|argument| self.bind(argument, None, out)).collect();
            atoms.push(function.unwrap_or_else(|| self.value(head, None, out)));
            function = Some(self.cx.emit(out, Op::Call, &atoms, term.span()));
        }
        function.expect("an application has an argument")
    }

    fn takes_no_work(&self, term: &Term) -> bool {
        match term.kind() {
            Kind::Var(index) => self.cx.info(self.scope[self.scope.len() - 1 - *index as usize]).evaluated,
            kind => matches!(kind, Kind::Nat(_) | Kind::Bool(_) | Kind::Fun(..)),
        }
    }

    fn primitive(&mut self, primitive: Primitive, operand: Atom, span: Span, out: &mut Out<'a>) -> Atom {
        if self.is_strong() {
            return self.cx.emit(out, Op::Reduce(Rule::Compute(primitive)), &[operand], span);
        }
        let (operator, rhs) = primitive.as_operator();
        self.cx.emit(out, Op::Binary(operator), &[operand, Atom::Small(rhs.into())], span)
    }

    /// A primitive that is passed around instead of applied.
    fn primitive_function(&mut self, term: &'a Term, primitive: Primitive, out: &mut Out<'a>) -> Atom {
        self.lambda(FunctionKind::Function, term, None, out, |this, _, params, out| {
            params.push(
                this.cx.var(VarInfo { evaluated: this.cx.options.strategy == Strategy::Value, ..VarInfo::default() }),
            );
            let operand = this.force(Atom::Var(params[0]), term.span(), out);
            this.primitive(primitive, operand, term.span(), out)
        })
    }
}

/// The parameters of `fun …` or `fix f. fun …`, each with the term after it. Those that cost nothing are a function
/// apart.
fn parameters(term: &Term) -> impl Iterator<Item = (&Binder, &Term)> {
    fn first(term: &Term) -> Option<(&Binder, &Term)> {
        if let Kind::Fun(binder, body) = term.kind() { Some((binder, body)) } else { None }
    }
    let function = if let Kind::Fix(_, body) = term.kind() { body } else { term };
    std::iter::successors(first(function), |(before, body)| {
        first(body).filter(|(next, _)| next.is_free == before.is_free)
    })
}
