//! Equations with patterns. Those for one name are one function, with one `case`:
//!
//! ```text
//! take 0 _ = []                   take = fun n x. case (n, x) of
//! take n (x :: r) = …               (0, _) -> [] | (n, x :: r) -> …
//! ```

use super::Resolver;
use super::patterns::Unbound;
use super::scope::BoundBy;
use crate::ast::{Binding, Expr, Form, Ident, Parameter, Recursion, UNWRITTEN};
use pcf_syntax::{Arm, Binder, Constructor, Diagnostic, Kind, PatternNode, Span, Term, plural};
use std::sync::Arc;

/// How the warning for a missed value begins.
pub const NO_EQUATION: &str = "there is no equation";

impl<'a> Resolver<'a, '_> {
    /// Whether consecutive definitions of one name define it together. With only variables, each hides the last.
    fn are_equations(&self, run: &[&Binding]) -> bool {
        // By itself, `f true = …` has a parameter named `true`.
        let is_truth =
            |parameter: &Parameter| run.len() > 1 && matches!(self.global(parameter.name.text), Some(Kind::Bool(_)));
        let is_declared = |parameter: &Parameter| self.declared.contains(parameter.name.text);
        let mut parameters = run.iter().flat_map(|equation| equation.parameters);
        parameters.any(|parameter| self.is_pattern(parameter) || is_declared(parameter) || is_truth(parameter))
    }

    /// The one definition that some equations make.
    fn joined(&self, equations: &[&'a Binding<'a>]) -> &'a Binding<'a> {
        let first = equations[0];
        let span = first.name.name.span.to(equations[equations.len() - 1].body.span);
        let body = self.arena.alloc(Expr { form: Form::Equations(self.arena.alloc_slice_copy(equations)), span });
        self.arena.alloc(Binding::new(first.recursion, first.name, &[], body))
    }

    /// The same definitions, with each set of equations joined.
    pub(super) fn with_equations_joined(&self, written: &[&'a Binding<'a>]) -> Vec<&'a Binding<'a>> {
        let is_equation = |binding: &Binding| binding.recursion == Recursion::IfUnbound;
        let mut bindings = Vec::new();
        for run in written.chunk_by(|a, b| a.name.name.text == b.name.name.text && is_equation(a) && is_equation(b)) {
            if is_equation(run[0]) && self.are_equations(run) {
                bindings.push(self.joined(run));
            } else {
                bindings.extend(run);
            }
        }
        bindings
    }

    #[inline(never)]
    pub(super) fn equations(&mut self, equations: &[&Binding<'a>], span: Span) -> Term {
        let first = equations[0];
        let count = first.parameters.len();
        if let Some(odd) = equations.iter().find(|equation| equation.parameters.len() != count) {
            return self.refuse(uneven(first, odd));
        }
        self.check_width(count, first.name.name.span);
        let is_test =
            |parameter: &Parameter| self.is_pattern(parameter) || self.constant(parameter.name.text).is_some();
        // A column of variables needs no matching: they are further names for the parameter.
        let tested: Vec<usize> =
            (0..count).filter(|at| equations.iter().any(|equation| is_test(&equation.parameters[*at]))).collect();
        let binders: Vec<Arc<Binder>> = (0..count).map(|at| self.column_binder(equations, at)).collect();
        let outermost = self.scope.depth();
        for binder in &binders {
            self.scope.enter(Ident { text: UNWRITTEN, span: binder.span }, BoundBy::Function);
        }
        let variable = |at: &usize| Term::new(Kind::Var((count - 1 - at) as u32), binders[*at].span);
        let subject = match &tested[..] {
            [only] => variable(only),
            _ => Term::new(
                Kind::Construct(Constructor::tuple(tested.len()), tested.iter().map(variable).collect()),
                first.name.name.span,
            ),
        };
        let arms = equations.iter().map(|equation| self.equation(equation, &tested, outermost)).collect();
        let name = self.intern(first.name.name.text);
        let mut term = self.checked_case(subject, arms, span, &|example| {
            let part = |at: usize| match (tested.binary_search(&at), example.kind()) {
                (Ok(index), Kind::Construct(_, parts)) if tested.len() != 1 => parts[index].clone(),
                (Ok(_), _) => example.clone(),
                (Err(_), _) => Kind::Free("_".into()).into(),
            };
            (NO_EQUATION.to_owned(), Term::from(Kind::Free(name.clone())).apply((0..count).map(part)))
        });
        for binder in binders.into_iter().rev() {
            self.scope.leave();
            term = Term::new(Kind::Fun(binder, term), span);
        }
        term
    }

    /// It takes its name from the first variable in its column.
    fn column_binder(&mut self, equations: &[&Binding<'a>], at: usize) -> Arc<Binder> {
        let column = || equations.iter().map(|equation| equation.parameters[at]);
        let is_variable =
            |it: &Parameter| !self.is_pattern(it) && it.name.text != "_" && self.constant(it.name.text).is_none();
        let name = column()
            .find(is_variable)
            .map_or(Ident { text: UNWRITTEN, ..equations[0].parameters[at].name }, |it| it.name);
        self.binder(&Parameter { ty: column().find_map(|it| it.ty), ..Parameter::plain(name) })
    }

    fn equation(&mut self, equation: &Binding<'a>, tested: &[usize], outermost: usize) -> Arm {
        let parameters = equation.parameters;
        let span = parameters.iter().fold(equation.name.name.span, |span, parameter| span.to(parameter.name.span));
        let mut pattern = Unbound { span, ..Unbound::default() };
        if tested.len() != 1 {
            pattern.nodes.push(PatternNode::Construct(Constructor::tuple(tested.len())));
        }
        let mut aliases = Vec::new();
        for (at, parameter) in parameters.iter().enumerate() {
            if tested.binary_search(&at).is_ok() {
                self.parameter_pattern(parameter, &mut pattern);
            } else if parameter.name.text != "_" {
                self.scope.alias(parameter.name.text, outermost + at);
                aliases.push(parameter.name);
            }
        }
        let mut names: Vec<Ident> = aliases.iter().copied().chain(pattern.variables.iter().map(|it| it.name)).collect();
        names.sort_by_key(|name| name.span);
        if !self.has_bad_pattern {
            self.has_bad_pattern = self.refuse_repeats(names.into_iter(), "one equation");
        }
        let arm = self.arm(pattern, &mut |this| this.result(equation));
        for alias in aliases {
            self.scope.forget(alias.text);
        }
        arm
    }
}

fn uneven(first: &Binding, odd: &Binding) -> Diagnostic {
    let has = |equation: &Binding| format!("this has {}", plural(equation.parameters.len() as u64, "parameter"));
    Diagnostic::error(format!("the equations for `{}` have different numbers of parameters", first.name.name.text))
        .at(odd.name.name.span, has(odd))
        .at(first.name.name.span, has(first))
        .hint("a constructor with its fields needs parentheses, as in `f (Node l x r)`; write `_` for a parameter that is not used")
}
