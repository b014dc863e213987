//! From the program as written to core terms: names become indices, and sugar goes.

mod bindings;
mod coverage;
mod doubts;
mod equations;
mod items;
mod library;
mod names;
mod patterns;
mod scope;
mod sugar;
mod types;
mod unbound;

pub use equations::NO_EQUATION;
pub use library::is_called_as_atom;

use crate::ast::{self, Expr, Form, Ident, Parameter};
use crate::{MOST_ERRORS, Role};
use bumpalo::Bump;
use pcf_syntax::spelling::is_one_letter;
use pcf_syntax::{
    Binder, Constructor, Diagnostic, Kind, Language, Name, Natural, Program, Severity, Span, Term, deep, grouped,
    limits,
};
use rustc_hash::{FxHashMap, FxHashSet};
use scope::{BoundBy, Scope};
use std::sync::Arc;
use types::NamedType;

/// The top-level names, which outlast a file.
#[derive(Clone, Debug, Default)]
pub struct TopLevel {
    pub items: FxHashMap<Name, u32>,
    /// An item of the same name hides one.
    pub constructors: FxHashMap<Name, Constructor>,
    types: FxHashMap<Name, NamedType>,
    /// How many of the program's data types have been brought into scope.
    data: usize,
}

impl TopLevel {
    pub fn declare_data(&mut self, program: &Program) {
        for data in &program.data[self.data..] {
            self.types.insert(data.head.name.clone(), NamedType::Data(data.head.clone()));
            for constructor in data.constructors() {
                self.items.remove(constructor.name());
                self.constructors.insert(constructor.name().clone(), constructor);
            }
        }
        self.data = program.data.len();
    }
}

/// How a pure source uses its names, which tells whether it was written one letter to a variable.
#[derive(Default)]
pub struct Usage<'a> {
    pub free: Vec<Ident<'a>>,
    /// Each with whether it is mentioned.
    pub long_parameters: Vec<(Ident<'a>, bool)>,
}

/// How a source is to be read.
#[derive(Clone, Copy)]
pub struct Dialect {
    pub language: Language,
    pub role: Role,
    /// Whether a name that nothing binds is a free variable in PCF too.
    pub is_open: bool,
    /// The de Bruijn index of the nearest binder.
    pub first_index: u32,
}

pub struct Resolver<'a, 'r> {
    language: Language,
    dialect: Dialect,
    program: &'r mut Program,
    top: &'r mut TopLevel,
    diagnostics: &'r mut Vec<Diagnostic>,
    file: &'r [ast::Item<'a>],
    arena: &'a Bump,
    scope: Scope<'a>,
    /// In a judgment, the variables of its context.
    assumed: Option<FxHashSet<&'a str>>,
    /// The constructors that the file declares, and whether the first of its declarations has been read.
    declared: FxHashSet<&'a str>,
    has_data: bool,
    /// For each name that the file gives an equation, the first item with that name.
    later: FxHashMap<&'a str, u32>,
    may_look_ahead: bool,
    /// After an error in a pattern, nothing is said of what patterns cover.
    has_bad_pattern: bool,
    /// The function of the application being read, if its head is known to be no constructor.
    plain_function: *const Expr<'a>,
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
        dialect: Dialect,
        program: &'r mut Program,
        top: &'r mut TopLevel,
        file: &'r [ast::Item<'a>],
        arena: &'a Bump,
        diagnostics: &'r mut Vec<Diagnostic>,
    ) -> Self {
        Resolver {
            language: dialect.language,
            dialect,
            program,
            top,
            diagnostics,
            file,
            arena,
            scope: Scope::default(),
            assumed: None,
            declared: FxHashSet::default(),
            has_data: false,
            later: FxHashMap::default(),
            may_look_ahead: false,
            has_bad_pattern: false,
            plain_function: std::ptr::null(),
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
        self.items();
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
        if let Some(term) = self.as_operation(expr) {
            return term;
        }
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
                self.note_habits(function, argument);
                Kind::App(self.term(function), self.term(argument))
            }
            Form::Let(binding, body) => return self.local_definition(binding, span, &mut |this| this.term(body)),
            Form::Binary(operator, lhs, rhs) => Kind::Binary(operator, self.term(lhs), self.term(rhs)),
            Form::If(test, subject, yes, no) => Kind::If(test, self.term(subject), self.term(yes), self.term(no)),
            Form::Ascribe(inner, ty) => return self.term(inner).ascribe(self.annotation(ty)),
            Form::Where(subject, bindings) => return self.where_clause(subject, bindings, span),
            Form::Substitute(subject, substitution) => return self.substitute(subject, substitution),
            Form::Power(function, digits) => return self.power_function(function, digits, span),
            Form::Tuple(fields) => return self.tuple(fields, span),
            Form::List(elements) => return self.list(elements, span),
            Form::Cons(first, rest) => return self.cons(first, rest, span),
            Form::Colon(first, rest) => return self.cons_or_annotation(first, rest, span),
            Form::Case(subject, arms) => return self.case(subject, arms, span),
            Form::Equations(equations) => return self.equations(equations, span),
            Form::Print(_) => unreachable!("it is an operation"),
        };
        Term::new(kind, span)
    }

    /// A constructor, a selector or `print`, with whatever it is applied to.
    #[inline(never)]
    fn as_operation(&mut self, expr: &Expr<'a>) -> Option<Term> {
        if self.language == Language::Lambda {
            return None;
        }
        let is_known_plain = std::ptr::eq(expr, self.plain_function);
        let (head, arguments) = if is_known_plain { (expr, Vec::new()) } else { expr.spine() };
        if let Some(operation) = self.operation(head) {
            return Some(self.operate(operation, head.span, &arguments, expr.span));
        }
        if let Form::App(function, _) = expr.form {
            self.plain_function = function;
        }
        None
    }

    fn binder(&mut self, parameter: &Parameter<'a>) -> Arc<Binder> {
        let Parameter { name, ty, head, .. } = *parameter;
        let printed = self.intern(if [ast::NAMELESS, ast::UNWRITTEN].contains(&name.text) { "x" } else { name.text });
        Arc::new(Binder {
            name: printed,
            span: name.span,
            annotation: ty.map(|ty| self.annotation(ty)),
            is_free: false,
            head,
        })
    }

    fn under(&mut self, parameter: &Parameter<'a>, by: BoundBy, build: impl FnOnce(&mut Self) -> Term) -> Abstraction {
        self.has_nameless |= parameter.name.text == ast::NAMELESS;
        let binder = self.binder(parameter);
        self.scope.enter(parameter.name, by);
        let body = build(self);
        Abstraction { binder, body, is_mentioned: self.scope.leave() }
    }

    fn function(&mut self, parameters: &[Parameter<'a>], span: Span, body: Build<'_, 'a, 'r>) -> Term {
        let Some((first, rest)) = parameters.split_first() else { return body(self) };
        if self.is_pattern(first) {
            return self.function_of_pattern(first, rest, span, body);
        }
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

    /// The pattern is matched as soon as its argument is given.
    #[inline(never)]
    fn function_of_pattern(
        &mut self,
        first: &Parameter<'a>,
        rest: &[Parameter<'a>],
        span: Span,
        body: Build<'_, 'a, 'r>,
    ) -> Term {
        let whole = Parameter { name: Ident { text: ast::UNWRITTEN, ..first.name }, ..*first };
        let subject = Term::new(Kind::Var(0), first.name.span);
        self.level(span, |this| {
            let Abstraction { binder, body, .. } = this.under(&whole, BoundBy::Function, |this| {
                this.take_apart(subject, first, span, &mut |this| this.function(rest, span, body))
            });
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
