//! From the program as written to core terms: names become indices, and sugar goes.

mod types;
mod unbound;

use crate::ast::{self, Binding, Expr, Form, Ident, Parameter, Recursion};
use pcf_syntax::{
    Binder, Diagnostic, Item, Kind, Language, Name, Natural, Primitive, Span, Term, Type, deep, grouped, limits,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// The top-level names, which outlast a file.
#[derive(Clone, Debug, Default)]
pub struct TopLevel {
    pub items: FxHashMap<Name, u32>,
    aliases: FxHashMap<Name, Type>,
}

pub struct Resolver<'a, 'r> {
    language: Language,
    top: &'r mut TopLevel,
    diagnostics: &'r mut Vec<Diagnostic>,
    file: &'r [ast::Item<'a>],
    /// The binders in scope, outermost first, each with whether it has been mentioned.
    scope: Vec<(Ident<'a>, bool)>,
    /// For each name, the positions in `scope` that bind it.
    levels: FxHashMap<&'a str, Vec<usize>>,
    /// The non-recursive `let`s whose right-hand side is being read.
    defining: Vec<Ident<'a>>,
    names: FxHashMap<&'a str, Name>,
    reported: FxHashSet<&'a str>,
    depth: usize,
}

impl<'a, 'r> Resolver<'a, 'r> {
    pub fn new(
        language: Language,
        top: &'r mut TopLevel,
        file: &'r [ast::Item<'a>],
        diagnostics: &'r mut Vec<Diagnostic>,
    ) -> Self {
        Resolver {
            language,
            top,
            diagnostics,
            file,
            scope: Vec::new(),
            levels: FxHashMap::default(),
            defining: Vec::new(),
            names: FxHashMap::default(),
            reported: FxHashSet::default(),
            depth: 0,
        }
    }

    /// Appends the file's items to the program's.
    pub fn resolve(mut self, items: &mut Vec<Item>) {
        for item in self.file {
            match item {
                ast::Item::Term(expr) => items.push(Item { name: None, span: expr.span, term: self.term(expr) }),
                ast::Item::Alias(name, ty) => self.alias(*name, ty),
                ast::Item::Definition(binding) => {
                    let term = self.bound_term(binding);
                    let name = self.intern(binding.name.name.text);
                    self.top.items.insert(name.clone(), items.len() as u32);
                    items.push(Item { name: Some(name), span: binding.name.name.span, term });
                }
            }
        }
    }

    fn intern(&mut self, text: &'a str) -> Name {
        self.names.entry(text).or_insert_with(|| text.into()).clone()
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        if self.diagnostics.len() < crate::MOST_ERRORS
            || diagnostic.severity == pcf_syntax::Severity::Error && self.diagnostics.len() < 2 * crate::MOST_ERRORS
        {
            self.diagnostics.push(diagnostic);
        }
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
        if self.reported.insert("") {
            let title = format!("this term is deeper than the limit of {} levels", grouped(limits::TERM_DEPTH));
            let error = Diagnostic::error(title).at(span, "each operator, argument and parameter is a level");
            self.report(error.hint("give some of the parts top-level names"));
        }
        Kind::Bool(false).into()
    }

    fn term(&mut self, expr: &Expr<'a>) -> Term {
        self.level(expr.span, |this| this.form(expr))
    }

    /// Every level of a term has a frame of this, so the rarer cases are kept out of line.
    fn form(&mut self, expr: &Expr<'a>) -> Term {
        let kind = match expr.form {
            Form::Name(text) => return self.name(Ident { text, span: expr.span }),
            Form::Number(digits) => Kind::Nat(digits.parse().unwrap_or(Natural::ZERO)),
            Form::Fun(parameters, body) => return self.function(parameters, expr.span, &mut |this| this.term(body)),
            Form::Fix(parameters, body) => {
                let (binder, body, _) = self.under(&parameters[0], |this| {
                    this.function(&parameters[1..], expr.span, &mut |this| this.term(body))
                });
                Kind::Fix(binder, body)
            }
            Form::FixFunction => return fix_function(expr.span),
            Form::App(Expr { form: Form::FixFunction, .. }, argument) => return self.fix_applied(argument, expr.span),
            Form::App(function, argument) => Kind::App(self.term(function), self.term(argument)),
            Form::Let(binding, body) => return self.local_definition(binding, body, expr.span),
            Form::Binary(operator, lhs, rhs) => Kind::Binary(operator, self.term(lhs), self.term(rhs)),
            Form::If(test, subject, yes, no) => Kind::If(test, self.term(subject), self.term(yes), self.term(no)),
            Form::Ascribe(inner, ty) => return self.term(inner).ascribe(self.annotation(ty)),
        };
        Term::new(kind, expr.span)
    }

    #[inline(never)]
    fn name(&mut self, name: Ident<'a>) -> Term {
        let kind = if let Some(&level) = self.levels.get(name.text).and_then(|levels| levels.last()) {
            self.scope[level].1 = true;
            Kind::Var((self.scope.len() - 1 - level) as u32)
        } else if let Some((name, item)) = self.top.items.get_key_value(name.text) {
            Kind::Global(*item, name.clone())
        } else if let Some(kind) = self.predefined(name.text) {
            kind
        } else if self.language == Language::Lambda && name.text.starts_with(|c: char| c.is_ascii_digit()) {
            self.numeral(name)
        } else {
            self.unbound(name);
            Kind::Free(self.intern(name.text))
        };
        Term::new(kind, name.span)
    }

    fn predefined(&self, name: &str) -> Option<Kind> {
        match name {
            _ if self.language == Language::Lambda => None,
            "true" | "True" => Some(Kind::Bool(true)),
            "false" | "False" => Some(Kind::Bool(false)),
            "zero" => Some(Kind::Nat(Natural::ZERO)),
            "succ" => Some(Kind::Primitive(Primitive::Succ)),
            "pred" => Some(Kind::Primitive(Primitive::Pred)),
            "iszero" | "isZero" => Some(Kind::Primitive(Primitive::IsZero)),
            _ => None,
        }
    }

    fn is_bound(&self, name: &str) -> bool {
        let is_local = self.levels.get(name).is_some_and(|levels| !levels.is_empty());
        is_local || self.top.items.contains_key(name) || self.predefined(name).is_some()
    }

    /// `λs z. s (… (s z))`
    #[inline(never)]
    fn numeral(&mut self, name: Ident<'a>) -> Kind {
        let count: usize = name.text.parse().unwrap_or(usize::MAX);
        let room = limits::CHURCH_NUMERAL.min(limits::TERM_DEPTH.saturating_sub(self.depth + 3));
        if count > room {
            let title = format!("this Church numeral is above the limit of {}", grouped(limits::CHURCH_NUMERAL));
            let error = Diagnostic::error(title).at(name.span, "it stands for a term this deep");
            self.report(error.hint("compute it from smaller ones, as in `mul 1000 1000` with `--prelude`"));
            return Kind::Bool(false);
        }
        let at = |kind| Term::new(kind, name.span);
        let binder = |text: &str| Arc::new(Binder { name: text.into(), span: name.span, annotation: None });
        let body = (0..count).fold(at(Kind::Var(0)), |inner, _| at(Kind::App(at(Kind::Var(1)), inner)));
        Kind::Fun(binder("s"), at(Kind::Fun(binder("z"), body)))
    }

    /// Builds a term in the scope of one more binder, and says whether it was mentioned.
    fn under(&mut self, parameter: &Parameter<'a>, build: impl FnOnce(&mut Self) -> Term) -> (Arc<Binder>, Term, bool) {
        let Parameter { name, ty } = *parameter;
        let binder =
            Binder { name: self.intern(name.text), span: name.span, annotation: ty.map(|ty| self.annotation(ty)) };
        self.levels.entry(name.text).or_default().push(self.scope.len());
        self.scope.push((name, false));
        let body = build(self);
        self.levels.get_mut(name.text).and_then(Vec::pop);
        (Arc::new(binder), body, self.scope.pop().is_some_and(|(_, mentioned)| mentioned))
    }

    fn function(&mut self, parameters: &[Parameter<'a>], span: Span, body: &mut dyn FnMut(&mut Self) -> Term) -> Term {
        let Some((first, rest)) = parameters.split_first() else { return body(self) };
        self.level(first.name.span, |this| {
            let inner = rest.first().map_or(span, |next| next.name.span.to(span));
            let (binder, body, _) = this.under(first, |this| this.function(rest, inner, body));
            Term::new(Kind::Fun(binder, body), span)
        })
    }

    /// `fix (λf. t)` is `fix f. t`; on anything else `fix` is the predefined function.
    #[inline(never)]
    fn fix_applied(&mut self, argument: &Expr<'a>, span: Span) -> Term {
        if let Form::Name(text) = argument.form {
            self.check_fix_has_dot(Ident { text, span: argument.span });
        }
        let term = self.term(argument);
        match (argument.form, term.kind()) {
            (Form::Fun(..), Kind::Fun(binder, body)) => Term::new(Kind::Fix(binder.clone(), body.clone()), span),
            _ => Term::new(Kind::App(fix_function(Span { end: argument.span.start, ..span }), term), span),
        }
    }

    #[inline(never)]
    fn local_definition(&mut self, binding: &Binding<'a>, body: &Expr<'a>, span: Span) -> Term {
        let bound = self.level(span, |this| this.bound_term(binding));
        let (binder, body, _) = self.under(&Parameter { ty: None, ..binding.name }, |this| this.term(body));
        match (self.language, bound.kind(), body.kind()) {
            // How the pure calculus writes a `fix`.
            (Language::Lambda, Kind::Fix(..), Kind::Var(0)) => bound,
            _ => Term::new(Kind::Let(binder, bound, body), span),
        }
    }

    /// The term that a binding gives its name.
    fn bound_term(&mut self, binding: &Binding<'a>) -> Term {
        let Binding { recursion, name, parameters, result, body } = *binding;
        let span = name.name.span.to(body.span);
        let right_side = |this: &mut Self| {
            this.function(parameters, span, &mut |this| {
                let body = this.term(body);
                result.into_iter().fold(body, |body, ty| body.ascribe(this.annotation(ty)))
            })
        };
        let term =
            if recursion == Recursion::Always || recursion == Recursion::IfUnbound && !self.is_bound(name.name.text) {
                match self.under(&name, right_side) {
                    (_, body, false) if recursion == Recursion::IfUnbound => body.shift(-1),
                    (binder, body, _) => Term::new(Kind::Fix(binder, body), span),
                }
            } else {
                self.defining.push(name.name);
                let term = right_side(self);
                self.defining.pop();
                term
            };
        name.ty.into_iter().fold(term, |term, ty| term.ascribe(self.annotation(ty)))
    }
}

/// `fun g. fix f. fun y. g f y`
#[inline(never)]
fn fix_function(span: Span) -> Term {
    let at = |kind| Term::new(kind, span);
    let binder = |name: &str| Arc::new(Binder { name: name.into(), span, annotation: None });
    let body = at(Kind::Var(2)).apply([at(Kind::Var(1)), at(Kind::Var(0))]);
    at(Kind::Fun(binder("g"), at(Kind::Fix(binder("f"), at(Kind::Fun(binder("y"), body))))))
}
