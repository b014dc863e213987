//! Notation that stands for a larger term, and costs no step: powers, substitution, `not` and `fix` as a function.

use super::scope::BoundBy;
use super::{Abstraction, Resolver};
use crate::ast::{Expr, Form, Ident, Parameter, Substitution};
use pcf_syntax::{Binder, Diagnostic, Expander, Kind, Language, Span, Term, Test, grouped, limits};
use rustc_hash::FxHashMap;

impl<'a> Resolver<'a, '_> {
    pub(super) fn is_sugar_when_applied(&self, function: &Expr) -> bool {
        match function.form {
            Form::Name(name) => self.is_library_function(name, "not"),
            form => matches!(form, Form::FixFunction | Form::Power(..)),
        }
    }

    #[inline(never)]
    pub(super) fn applied_sugar(&mut self, function: &Expr<'a>, argument: &Expr<'a>, span: Span) -> Term {
        match function.form {
            Form::FixFunction => self.fix_applied(argument, span),
            Form::Power(base, digits) => {
                let base = self.term(base);
                let argument = self.term(argument);
                self.iterate(&base, digits, argument, span)
            }
            _ => negation(self.term(argument), function.span, span),
        }
    }

    /// `fix (λf. t)` is `fix f. t`; on anything else `fix` is the predefined function.
    fn fix_applied(&mut self, argument: &Expr<'a>, span: Span) -> Term {
        if let Form::Name(text) = argument.form {
            self.check_fix_has_dot(Ident { text, span: argument.span });
        }
        let term = self.term(argument);
        match (argument.form, term.kind()) {
            (Form::Fun(..), Kind::Fun(binder, body)) => self.recursion(binder.clone(), body.clone(), span),
            _ => Term::new(Kind::App(fix_function(Span { end: argument.span.start, ..span }), term), span),
        }
    }

    /// With no argument, `f^3` is `λx. f (f (f x))`.
    #[inline(never)]
    pub(super) fn power_function(&mut self, base: &Expr<'a>, digits: &str, span: Span) -> Term {
        let base = self.term(base).shift(1);
        let body = self.iterate(&base, digits, Term::new(Kind::Var(0), span), span);
        Term::new(Kind::Fun(Binder::at("x", span), body), span)
    }

    fn iterate(&mut self, function: &Term, digits: &str, mut argument: Term, span: Span) -> Term {
        let count: usize = digits.parse().unwrap_or(usize::MAX);
        let added = count.saturating_mul(function.size() as usize + 1);
        if let Err(error) = self.make_room(added.saturating_add(argument.size() as usize), span) {
            return self.refuse(error);
        }
        for _ in 0..count {
            argument = Term::new(Kind::App(function.clone(), argument), span);
        }
        argument
    }

    /// `M[x := N]` is what `(λx. M) N` reduces to in one step, so indices keep it from capturing.
    #[inline(never)]
    pub(super) fn substitute(&mut self, subject: &Expr<'a>, substitution: &Substitution<'a>) -> Term {
        let Substitution { variable, value, span, .. } = *substitution;
        let parameter = Parameter::plain(variable);
        let Abstraction { body, .. } = self.under(&parameter, BoundBy::Substitution, |this| this.term(subject));
        let Some(body) = self.with_abbreviations_opened(&body, variable.text) else {
            return self.refuse(too_much_expansion(span));
        };
        let uses = body.occurrences(0) as usize;
        if uses == 0 {
            self.doubt_idle_substitution(subject, substitution);
        }
        let value = self.term(value);
        match self.make_room(uses.saturating_mul(value.size() as usize).saturating_add(body.size() as usize), span) {
            Ok(()) => body.instantiate(&value),
            Err(error) => self.refuse(error),
        }
    }

    /// A top-level name abbreviates its term, so a variable that is free in that term is substituted there too.
    /// Each such variable becomes the one that `body` is under. `None` if the terms are too large.
    fn with_abbreviations_opened(&self, body: &Term, variable: &str) -> Option<Term> {
        if self.language == Language::Pcf {
            return Some(body.clone());
        }
        let is_variable = |kind: &Kind| matches!(kind, Kind::Free(name) if &**name == variable);
        let has_variable = |item: u32| {
            let is_used = self.program.reachable(&[item as usize]);
            let mut used = self.program.items.iter().zip(is_used).filter(|(_, is_used)| *is_used);
            used.any(|(item, _)| item.term.subterms().any(|part| is_variable(part.kind())))
        };
        let mut known: FxHashMap<u32, bool> = FxHashMap::default();
        let mut expander = Expander::new(self.program);
        let opened = body.map_leaves(&mut |leaf, _| {
            let Kind::Global(item, _) = *leaf else { return None };
            let must_open = *known.entry(item).or_insert_with(|| has_variable(item));
            must_open.then(|| expander.expand(&self.program.items[item as usize].term))
        });
        let is_small = (opened.size() as usize) < limits::TERM_DEPTH;
        is_small.then(|| opened.map_leaves(&mut |leaf, depth| is_variable(leaf).then(|| Kind::Var(depth).into())))
    }

    /// A term is never deeper than it is large, so this keeps the limit on depth too.
    fn make_room(&mut self, nodes: usize, span: Span) -> Result<(), Diagnostic> {
        self.expanded = self.expanded.saturating_add(nodes);
        let fits = nodes < limits::TERM_DEPTH - self.depth && self.expanded <= limits::EXPANDED_NODES;
        if fits { Ok(()) } else { Err(too_much_expansion(span)) }
    }
}

fn too_much_expansion(span: Span) -> Diagnostic {
    let title = format!(
        "powers and substitutions may make {} nodes each, and {} in all",
        grouped(limits::TERM_DEPTH),
        grouped(limits::EXPANDED_NODES)
    );
    Diagnostic::error(title)
        .at(span, "this is past the limit")
        .hint("use `let` or a Church numeral, which copy nothing")
}

/// `if subject then false else true`, with the constants at the word `not`.
fn negation(subject: Term, word: Span, span: Span) -> Term {
    let constant = |holds| Term::new(Kind::Bool(holds), word);
    Term::new(Kind::If(Test::True, subject, constant(false), constant(true)), span)
}

pub fn not_function(span: Span) -> Term {
    Term::new(Kind::Fun(Binder::at("b", span), negation(Term::new(Kind::Var(0), span), span, span)), span)
}

/// `fun g. fix f. fun y. g f y`
#[inline(never)]
pub fn fix_function(span: Span) -> Term {
    let at = |kind| Term::new(kind, span);
    let body = at(Kind::Var(2)).apply([at(Kind::Var(1)), at(Kind::Var(0))]);
    at(Kind::Fun(
        Binder::at("g", span),
        at(Kind::Fix(Binder::at("f", span), at(Kind::Fun(Binder::at("y", span), body)))),
    ))
}
