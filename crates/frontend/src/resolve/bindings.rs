//! Definitions: at the top level, in a `let` and in a `where`.

use super::scope::BoundBy;
use super::{Abstraction, Build, Resolver};
use crate::Role;
use crate::ast::{Binding, Expr, Form, Ident, Parameter, Recursion, UNWRITTEN};
use pcf_syntax::{Binder, Constructor, Kind, Language, Span, Term, deep};
use rustc_hash::FxHashMap;

impl<'a, 'r> Resolver<'a, 'r> {
    pub(super) fn top_level_term(&mut self, binding: &Binding<'a>) -> Term {
        let is_entered_function = self.dialect.role == Role::Entry && binding.is_function();
        if is_entered_function && binding.recursion == Recursion::IfUnbound {
            return self.recursive_term(binding);
        }
        // `x = x + 1` is plain enough, but in the pure calculus any term may be a function.
        if binding.is_function() || self.language == Language::Lambda {
            self.watch_for_earlier(binding);
        }
        self.bound_term(binding)
    }

    #[inline(never)]
    pub(super) fn local_definition(&mut self, binding: &Binding<'a>, span: Span, body: Build<'_, 'a, 'r>) -> Term {
        if !binding.others.is_empty() {
            return self.local_group(binding, span, body);
        }
        if binding.recursion == Recursion::Never && self.is_pattern(&binding.name) {
            return self.let_pattern(binding, span, body);
        }
        if binding.is_function() && binding.recursion == Recursion::IfUnbound {
            self.watch_for_earlier(binding);
        }
        let bound = self.level(span, |this| this.bound_term(binding));
        let Abstraction { binder, body, .. } = self.under(&Parameter { ty: None, ..binding.name }, BoundBy::Let, body);
        match (self.language, bound.kind(), body.kind()) {
            // How the pure calculus writes a `fix`.
            (Language::Lambda, Kind::Fix(..), Kind::Var(0)) => bound,
            _ => Term::new(Kind::Let(binder, bound, body), span),
        }
    }

    /// `let (a, b) = t in u`. In `let Node l x r = t`, the fields have been parsed as parameters.
    #[inline(never)]
    fn let_pattern(&mut self, binding: &Binding<'a>, span: Span, body: Build<'_, 'a, 'r>) -> Term {
        let arena = self.arena;
        let written = |it: &Parameter<'a>| {
            it.pattern.unwrap_or_else(|| arena.alloc(Expr { form: Form::Name(it.name.text), span: it.name.span }))
        };
        let mut pattern = written(&binding.name);
        for field in binding.parameters.iter().map(written) {
            pattern = arena.alloc(Expr { form: Form::App(pattern, field), span: pattern.span.to(field.span) });
        }
        let whole =
            Parameter { name: Ident { text: UNWRITTEN, span: pattern.span }, pattern: Some(pattern), ..binding.name };
        let subject = self.level(span, |this| this.bound_term(&Binding { name: whole, parameters: &[], ..*binding }));
        self.take_apart(subject, &whole, span, body)
    }

    /// `let rec f = t and g = u in v` binds a recursive tuple, and then each name to its member of that.
    #[inline(never)]
    fn local_group(&mut self, binding: &Binding<'a>, span: Span, body: Build<'_, 'a, 'r>) -> Term {
        let members: Vec<&Binding> = binding.members().collect();
        self.refuse_repeats(members.iter().map(|member| member.name.name), "one `let rec`");
        self.check_width(members.len(), span);
        let binders: Vec<_> = members.iter().map(|member| self.binder(&member.name)).collect();
        self.scope.enter(Ident { text: UNWRITTEN, span }, BoundBy::Let);
        for member in &members {
            self.scope.enter(member.name.name, BoundBy::Let);
        }
        let fields: Vec<Term> = members.iter().map(|member| self.level(span, |this| this.right_side(member))).collect();
        let mut term = body(self);
        for _ in 0..=members.len() {
            self.scope.leave();
        }
        let tuple = Constructor::tuple(members.len());
        let member =
            |index: usize| Term::new(Kind::Var(0), binders[index].span).member(&tuple, index, &binders[index].name);
        let all: Vec<Term> = (0..members.len()).map(member).collect();
        for (index, binder) in binders.iter().enumerate().rev() {
            term = Term::new(Kind::Let(binder.clone(), all[index].shift(index as i32), term), span);
        }
        let fields = fields.iter().map(|field| field.instantiate_all(&all)).collect();
        self.program.has_local_groups = true;
        let group = || Binder::at("group", binding.name.name.span);
        let bound = Term::new(Kind::Fix(group(), Term::new(Kind::Construct(tuple.clone(), fields), span)), span);
        Term::new(Kind::Let(group(), bound, term), span)
    }

    fn watch_for_earlier(&mut self, binding: &Binding<'a>) {
        let name = binding.name.name;
        if self.global(name.text).is_some() {
            self.redefining.insert(name.text, name.span);
        }
    }

    /// The term that a binding gives its name.
    fn bound_term(&mut self, binding: &Binding<'a>) -> Term {
        let name = binding.name.name;
        let sees_itself = match binding.recursion {
            Recursion::Always => true,
            Recursion::IfUnbound => !self.is_bound(name.text),
            Recursion::Never => false,
        };
        let term = if sees_itself {
            self.recursive_term(binding)
        } else {
            self.defining.push(name);
            let term = self.right_side(binding);
            self.defining.pop();
            term
        };
        self.redefining.remove(name.text);
        match binding.name.ty {
            Some(ty) => term.ascribe(self.annotation(ty)),
            None => term,
        }
    }

    fn recursive_term(&mut self, binding: &Binding<'a>) -> Term {
        let Abstraction { binder, body, is_mentioned } =
            self.under(&binding.name, BoundBy::Let, |this| this.right_side(binding));
        if is_mentioned || binding.recursion == Recursion::Always {
            self.recursion(binder, body, binding.name.name.span.to(binding.body.span))
        } else {
            body.shift(-1)
        }
    }

    fn right_side(&mut self, binding: &Binding<'a>) -> Term {
        let span = binding.name.name.span.to(binding.body.span);
        if binding.parameters.iter().any(|parameter| self.is_pattern(parameter)) {
            return self.equations(&[binding], span);
        }
        self.function(binding.parameters, span, &mut |this| this.result(binding))
    }

    pub(super) fn result(&mut self, binding: &Binding<'a>) -> Term {
        let body = self.term(binding.body);
        match binding.result {
            Some(ty) => body.ascribe(self.annotation(ty)),
            None => body,
        }
    }

    /// `t where f = u` is `let f = u in t`. A body extends as far as it can, so in `λx. t where …` that is under the λ.
    #[inline(never)]
    pub(super) fn where_clause(&mut self, subject: &Expr<'a>, written: &[&'a Binding<'a>], span: Span) -> Term {
        let bindings = in_order_of_use(&flattened(&self.with_equations_joined(written)));
        self.under_leading_functions(subject, &bindings, span)
    }

    fn under_leading_functions(&mut self, subject: &Expr<'a>, bindings: &[Binding<'a>], span: Span) -> Term {
        let is_defined = |parameter: &Parameter| bindings.iter().any(|it| it.name.name.text == parameter.name.text);
        // In `(λx. t) where …` the body has ended.
        let is_open = |parameters: &[Parameter], body: &Expr| {
            body.span.end == subject.span.end && !parameters.iter().any(is_defined)
        };
        match subject.form {
            Form::Fun(parameters, body) if is_open(parameters, body) => {
                self.function(parameters, span, &mut |this| this.under_leading_functions(body, bindings, span))
            }
            Form::Fix(parameters, body) if is_open(parameters, body) => self.level(span, |this| {
                this.fixed_point(parameters, span, &mut |this| this.under_leading_functions(body, bindings, span))
            }),
            _ => self.lets(bindings, subject, span),
        }
    }

    fn lets(&mut self, bindings: &[Binding<'a>], body: &Expr<'a>, span: Span) -> Term {
        let Some((first, rest)) = bindings.split_first() else { return self.term(body) };
        self.level(span, |this| this.local_definition(first, span, &mut |this| this.lets(rest, body, span)))
    }
}

/// In `t where a = u where b = v`, both `t` and `u` see `b`. Only a function keeps its `where` to itself.
fn flattened<'a>(written: &[&Binding<'a>]) -> Vec<Binding<'a>> {
    let mut bindings: Vec<Binding> = written.iter().map(|binding| **binding).collect();
    while let Some(last) = bindings.last_mut()
        && !last.is_function()
        && let Form::Where(subject, inner) = last.body.form
        && inner.last().is_some_and(|binding| binding.body.span.end == last.body.span.end)
    {
        last.body = subject;
        bindings.extend(inner.iter().map(|binding| **binding));
    }
    bindings
}

/// Each binding after those that it mentions, and otherwise as written.
fn in_order_of_use<'a>(bindings: &[Binding<'a>]) -> Vec<Binding<'a>> {
    struct Sorter<'s, 'a> {
        bindings: &'s [Binding<'a>],
        by_name: FxHashMap<&'a str, usize>,
        is_seen: Vec<bool>,
        sorted: Vec<Binding<'a>>,
    }
    impl Sorter<'_, '_> {
        fn visit(&mut self, index: usize) {
            if self.is_seen[index] {
                return;
            }
            self.is_seen[index] = true;
            let binding = self.bindings[index];
            let is_parameter = |name: &&str| binding.parameters.iter().any(|parameter| parameter.name.text == *name);
            for name in binding.body.names().into_iter().filter(|name| !is_parameter(name)) {
                if let Some(&used) = self.by_name.get(name) {
                    deep(|| self.visit(used));
                }
            }
            self.sorted.push(binding);
        }
    }
    let by_name: FxHashMap<&str, usize> = bindings.iter().map(|binding| binding.name.name.text).zip(0..).collect();
    // With a name defined twice, only the written order makes sense.
    if bindings.len() == 1 || by_name.len() < bindings.len() {
        return bindings.to_vec();
    }
    let mut sorter = Sorter { bindings, by_name, is_seen: vec![false; bindings.len()], sorted: Vec::new() };
    for index in 0..bindings.len() {
        sorter.visit(index);
    }
    sorter.sorted
}
