//! Constructors, selectors and `print`. With all its arguments each is a node of its own; with fewer it is a function
//! that costs nothing to apply.

use super::Resolver;
use crate::ast::{Expr, Form, Ident, TypeExpr};
use pcf_syntax::{
    Binder, Constructor, DataType, Diagnostic, Head, Kind, Language, Name, Notation, Selector, Span, Term, grouped,
    limits,
};
use std::sync::Arc;

#[derive(Clone)]
pub enum Operation {
    Construct(Constructor),
    Select(Selector),
    Print(Name),
}

pub const LIBRARY_NAMES: [&str; 14] =
    ["fst", "snd", "left", "right", "inl", "inr", "absurd", "nil", "cons", "null", "head", "tail", "print", "not"];

fn predefined(name: &str) -> Option<Operation> {
    Some(match name {
        "fst" | "π1" | "π₁" => Operation::Select(Selector::First),
        "snd" | "π2" | "π₂" => Operation::Select(Selector::Second),
        "null" => Operation::Select(Selector::Null),
        "head" | "hd" => Operation::Select(Selector::Head),
        "tail" | "tl" => Operation::Select(Selector::Tail),
        "absurd" => Operation::Select(Selector::Absurd),
        "left" | "inl" => Operation::Construct(DataType::sum().constructor(0)),
        "right" | "inr" => Operation::Construct(DataType::sum().constructor(1)),
        "nil" => Operation::Construct(Constructor::nil()),
        "cons" => Operation::Construct(Constructor::cons()),
        "print" => Operation::Print("".into()),
        _ => return None,
    })
}

/// Whether `name(t)` is one atom, as `succ(t)` is.
pub fn is_called_as_atom(name: &str) -> bool {
    predefined(name).is_some_and(|operation| operation.arity() == 1 && !matches!(operation, Operation::Print(_)))
}

impl Operation {
    fn arity(&self) -> usize {
        if let Operation::Construct(constructor) = self { constructor.arity() } else { 1 }
    }

    fn of(self, mut operands: Vec<Term>, span: Span) -> Term {
        match self {
            Operation::Construct(constructor) => Term::new(Kind::Construct(constructor, operands.into()), span),
            Operation::Select(selector) => selector.apply(operands.swap_remove(0), span),
            Operation::Print(text) => Term::new(Kind::Print(text, operands.swap_remove(0)), span),
        }
    }

    fn into_function(self, span: Span) -> Term {
        let arity = self.arity();
        let operands = (0..arity as u32).rev().map(|index| Term::new(Kind::Var(index), span)).collect();
        let mut function = self.of(operands, span);
        for number in (0..arity).rev() {
            let name =
                ["x", "y", "z"].get(number).map_or_else(|| format!("x{number}").into(), |name| Name::from(*name));
            function = Term::new(
                Kind::Fun(
                    Arc::new(Binder { name, span, annotation: None, is_free: true, head: Head::default() }),
                    function,
                ),
                span,
            );
        }
        function
    }
}

fn unescaped(quoted: &str) -> Name {
    let mut characters = quoted.chars();
    characters.next();
    characters.next_back();
    let mut text = String::new();
    while let Some(c) = characters.next() {
        text.push(match if c == '\\' { characters.next() } else { None } {
            Some('n') => '\n',
            Some('t') => '\t',
            escaped => escaped.unwrap_or(c),
        });
    }
    text.into()
}

impl<'a> Resolver<'a, '_> {
    /// The constructor that a name is in a pattern, where no local variable hides one.
    pub(super) fn constructor(&self, name: &str) -> Option<Constructor> {
        match self.top_level_operation(name)? {
            Operation::Construct(constructor) => Some(constructor),
            Operation::Select(_) | Operation::Print(_) => None,
        }
    }

    fn top_level_operation(&self, name: &str) -> Option<Operation> {
        if self.top.items.contains_key(name) || self.is_assumed(name) {
            return None;
        }
        let declared = self.top.constructors.get(name).cloned().map(Operation::Construct);
        declared.or_else(|| predefined(name).filter(|_| self.later_item(name).is_none()))
    }

    pub(super) fn operation(&self, expr: &Expr) -> Option<Operation> {
        match expr.form {
            Form::Print(text) => Some(Operation::Print(unescaped(text))),
            Form::Name(name) if self.language == Language::Pcf && self.scope.get(name).is_none() => {
                self.top_level_operation(name)
            }
            _ => None,
        }
    }

    #[inline(never)]
    pub(super) fn operate(&mut self, operation: Operation, head: Span, arguments: &[&Expr<'a>], whole: Span) -> Term {
        self.program.prints |= matches!(operation, Operation::Print(_));
        let arity = operation.arity();
        let mut operands = self.terms(arguments, arguments.len().max(arity), whole);
        if operands.len() < arity {
            return operation.into_function(head).apply(operands);
        }
        let further = operands.split_off(arity);
        let span =
            if further.is_empty() { whole } else { arguments[..arity].iter().fold(head, |span, it| span.to(it.span)) };
        operation.of(operands, span).apply(further)
    }

    /// Terms that will stand so many levels down.
    fn terms(&mut self, all: &[&Expr<'a>], levels: usize, whole: Span) -> Vec<Term> {
        if self.depth + levels >= limits::TERM_DEPTH {
            return vec![self.too_deep(whole); all.len()];
        }
        self.depth += levels;
        let terms = all.iter().map(|expr| self.term(expr)).collect();
        self.depth -= levels;
        terms
    }

    pub(super) fn check_width(&mut self, fields: usize, span: Span) {
        if fields > limits::FIELDS {
            let error =
                Diagnostic::error(format!("this has more than the limit of {} fields", grouped(limits::FIELDS)));
            self.report(error.at(span, "too wide").hint("use a list"));
        }
    }

    #[inline(never)]
    pub(super) fn tuple(&mut self, fields: &[&Expr<'a>], span: Span) -> Term {
        self.check_width(fields.len(), span);
        Operation::Construct(Constructor::tuple(fields.len())).of(self.terms(fields, 0, span), span)
    }

    #[inline(never)]
    pub(super) fn list(&mut self, elements: &[&Expr<'a>], span: Span) -> Term {
        let cons = Constructor::cons();
        let mut list = Term::new(Kind::Construct(Constructor::nil(), [].into()), span);
        for (index, element) in self.terms(elements, elements.len(), span).into_iter().enumerate().rev() {
            let start = if index == 0 { span.start } else { elements[index].span.start };
            list = Term::new(Kind::Construct(cons.clone(), [element, list].into()), Span { start, ..span });
        }
        list
    }

    #[inline(never)]
    pub(super) fn cons(&mut self, first: &Expr<'a>, rest: &Expr<'a>, span: Span) -> Term {
        Operation::Construct(Constructor::cons()).of(self.terms(&[first, rest], 0, span), span)
    }

    /// `(t : a)` and `(t : [a])` are annotations where `a` is no variable.
    #[inline(never)]
    pub(super) fn cons_or_annotation(&mut self, first: &Expr<'a>, rest: &Expr<'a>, span: Span) -> Term {
        let inner = if let Form::List([only]) = rest.form { only } else { rest };
        let is_in_parentheses = span.end > rest.span.end;
        let Form::Name(text) = inner.form else { return self.cons(first, rest, span) };
        if !is_in_parentheses || text.chars().count() > 1 || self.is_bound(text) || self.later_item(text).is_some() {
            return self.cons(first, rest, span);
        }
        let name = &*self.arena.alloc(TypeExpr::Name(Ident { text, span: inner.span }));
        let list = TypeExpr::Data(Notation::List, self.arena.alloc([name]), rest.span);
        let annotation = self.annotation(if matches!(rest.form, Form::List(_)) { &list } else { name });
        self.term(first).ascribe(annotation)
    }
}
