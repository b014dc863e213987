//! From the program as written to core terms: names become indices, and sugar goes.

mod bindings;
mod doubts;
mod names;
mod scope;
mod sugar;
mod types;
mod unbound;

use crate::ast::{self, Expr, Form, Ident, Parameter};
use crate::{MOST_ERRORS, Role};
use pcf_syntax::spelling::is_one_letter;
use pcf_syntax::{
    Binder, Diagnostic, Item, Kind, Language, Name, Natural, Program, Severity, Span, Term, Type, deep, grouped, limits,
};
use rustc_hash::{FxHashMap, FxHashSet};
use scope::{BoundBy, Scope};
use std::sync::Arc;

/// The top-level names, which outlast a file.
#[derive(Clone, Debug, Default)]
pub struct TopLevel {
    pub items: FxHashMap<Name, u32>,
    aliases: FxHashMap<Name, Type>,
}

/// How a pure source uses its names, which tells whether it was written one letter to a variable.
#[derive(Default)]
pub struct Usage<'a> {
    pub free: Vec<Ident<'a>>,
    /// Each with whether it is mentioned.
    pub long_parameters: Vec<(Ident<'a>, bool)>,
}

pub struct Resolver<'a, 'r> {
    language: Language,
    role: Role,
    program: &'r mut Program,
    top: &'r mut TopLevel,
    diagnostics: &'r mut Vec<Diagnostic>,
    file: &'r [ast::Item<'a>],
    scope: Scope<'a>,
    /// The non-recursive `let`s whose right-hand side is being read.
    defining: Vec<Ident<'a>>,
    /// Those of them that may be meant to recurse, but whose name stands for an earlier definition.
    redefining: FxHashMap<&'a str, Span>,
    /// In the current item: whether a λ has no name, and the first Church numeral.
    has_nameless: bool,
    first_numeral: Option<Ident<'a>>,
    names: FxHashMap<&'a str, Name>,
    reported: FxHashSet<&'a str>,
    usage: Usage<'a>,
    depth: usize,
    /// The nodes that powers and substitutions have made.
    expanded: usize,
}

/// A term in the scope of one more binder.
struct Abstraction {
    binder: Arc<Binder>,
    body: Term,
    is_mentioned: bool,
}

impl<'a, 'r> Resolver<'a, 'r> {
    pub fn new(
        language: Language,
        role: Role,
        program: &'r mut Program,
        top: &'r mut TopLevel,
        file: &'r [ast::Item<'a>],
        diagnostics: &'r mut Vec<Diagnostic>,
    ) -> Self {
        Resolver {
            language,
            role,
            program,
            top,
            diagnostics,
            file,
            scope: Scope::default(),
            defining: Vec::new(),
            redefining: FxHashMap::default(),
            has_nameless: false,
            first_numeral: None,
            names: FxHashMap::default(),
            reported: FxHashSet::default(),
            usage: Usage::default(),
            depth: 0,
            expanded: 0,
        }
    }

    /// Appends the file's items to the program's.
    pub fn resolve(mut self) -> Usage<'a> {
        for item in self.file {
            match item {
                ast::Item::Term(expr) => {
                    let term = self.term(expr);
                    self.program.items.push(Item { name: None, span: expr.span, term });
                }
                ast::Item::Alias(name, ty) => self.alias(*name, ty),
                ast::Item::Definition(binding) => {
                    let term = self.top_level_term(binding);
                    let name = self.intern(binding.name.name.text);
                    self.top.items.insert(name.clone(), self.program.items.len() as u32);
                    self.program.items.push(Item { name: Some(name), span: binding.name.name.span, term });
                }
            }
            self.doubt_numeral_among_indices();
        }
        self.usage
    }

    fn intern(&mut self, text: &'a str) -> Name {
        self.names.entry(text).or_insert_with(|| text.into()).clone()
    }

    /// Warnings never crowd out an error.
    fn report(&mut self, diagnostic: Diagnostic) {
        let room = if diagnostic.severity == Severity::Error { 2 * MOST_ERRORS } else { MOST_ERRORS };
        if self.diagnostics.len() < room {
            self.diagnostics.push(diagnostic);
        }
    }

    /// Reports an error, and gives a term to go on with.
    fn refuse(&mut self, error: Diagnostic) -> Term {
        self.report(error);
        Kind::Bool(false).into()
    }

    /// Builds one level of a term, unless that is one too many.
    fn level(&mut self, span: Span, build: impl FnOnce(&mut Self) -> Term) -> Term {
        if self.depth == limits::TERM_DEPTH {
            return self.too_deep(span);
        }
        self.depth += 1;
        let term = deep(|| build(self));
        self.depth -= 1;
        term
    }

    #[cold]
    fn too_deep(&mut self, span: Span) -> Term {
        const ONCE: &str = "too deep";
        if !self.reported.insert(ONCE) {
            return Kind::Bool(false).into();
        }
        let title = format!("this term is deeper than the limit of {} levels", grouped(limits::TERM_DEPTH));
        let error = Diagnostic::error(title).at(span, "each operator, argument and parameter is a level");
        self.refuse(error.hint("give some of the parts top-level names"))
    }

    fn term(&mut self, expr: &Expr<'a>) -> Term {
        self.level(expr.span, |this| this.form(expr))
    }

    /// Every level of a term has a frame of this, so the rarer cases are kept out of line.
    fn form(&mut self, expr: &Expr<'a>) -> Term {
        let span = expr.span;
        let kind = match expr.form {
            Form::Name(text) => return self.name(Ident { text, span }),
            Form::Number(digits) => Kind::Nat(digits.parse().unwrap_or(Natural::ZERO)),
            Form::Bool(holds) => Kind::Bool(holds),
            Form::Fun(parameters, body) => return self.function(parameters, span, &mut |this| this.term(body)),
            Form::Fix(parameters, body) => return self.fixed_point(parameters, span, &mut |this| this.term(body)),
            Form::FixFunction => return sugar::fix_function(span),
            Form::App(function, argument) if self.is_sugar_when_applied(function) => {
                return self.applied_sugar(function, argument, span);
            }
            Form::App(function, argument) => {
                self.doubt_application(function, argument);
                Kind::App(self.term(function), self.term(argument))
            }
            Form::Let(binding, body) => return self.local_definition(binding, span, &mut |this| this.term(body)),
            Form::Binary(operator, lhs, rhs) => Kind::Binary(operator, self.term(lhs), self.term(rhs)),
            Form::If(test, subject, yes, no) => Kind::If(test, self.term(subject), self.term(yes), self.term(no)),
            Form::Ascribe(inner, ty) => return self.term(inner).ascribe(self.annotation(ty)),
            Form::Where(subject, bindings) => return self.where_clause(subject, bindings, span),
            Form::Substitute(subject, substitution) => return self.substitute(subject, substitution),
            Form::Power(function, digits) => return self.power_function(function, digits, span),
        };
        Term::new(kind, span)
    }

    fn under(&mut self, parameter: &Parameter<'a>, by: BoundBy, build: impl FnOnce(&mut Self) -> Term) -> Abstraction {
        let Parameter { name, ty } = *parameter;
        self.has_nameless |= name.text == ast::NAMELESS;
        let printed = self.intern(if name.text == ast::NAMELESS { "x" } else { name.text });
        let binder = Binder { name: printed, span: name.span, annotation: ty.map(|ty| self.annotation(ty)) };
        self.scope.enter(name, by);
        let body = build(self);
        Abstraction { binder: Arc::new(binder), body, is_mentioned: self.scope.leave() }
    }

    fn function(&mut self, parameters: &[Parameter<'a>], span: Span, body: Build<'_, 'a, 'r>) -> Term {
        let Some((first, rest)) = parameters.split_first() else { return body(self) };
        self.level(first.name.span, |this| {
            let inner = rest.first().map_or(span, |next| next.name.span.to(span));
            let Abstraction { binder, body, is_mentioned } =
                this.under(first, BoundBy::Function, |this| this.function(rest, inner, body));
            if this.language == Language::Lambda && !is_one_letter(first.name.text) {
                this.usage.long_parameters.push((first.name, is_mentioned));
            }
            Term::new(Kind::Fun(binder, body), span)
        })
    }

    /// The first parameter names the fixed point.
    #[inline(never)]
    fn fixed_point(&mut self, parameters: &[Parameter<'a>], span: Span, body: Build<'_, 'a, 'r>) -> Term {
        let Abstraction { binder, body, .. } =
            self.under(&parameters[0], BoundBy::Function, |this| this.function(&parameters[1..], span, body));
        self.recursion(binder, body, span)
    }

    /// `fix binder. body`
    fn recursion(&mut self, binder: Arc<Binder>, body: Term, span: Span) -> Term {
        self.doubt_unchanged_arguments(&binder, &body);
        Term::new(Kind::Fix(binder, body), span)
    }
}

/// Builds a term once the binders around it are in scope.
type Build<'b, 'a, 'r> = &'b mut dyn FnMut(&mut Resolver<'a, 'r>) -> Term;
