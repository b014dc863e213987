//! What a name stands for.

use super::{Resolver, sugar};
use crate::ast::{Expr, Form, Ident, NAMELESS};
use pcf_syntax::spelling::is_numeral;
use pcf_syntax::{Binder, Diagnostic, Kind, Language, Natural, Primitive, Term, grouped, limits};

impl<'a> Resolver<'a, '_> {
    #[inline(never)]
    pub(super) fn name(&mut self, name: Ident<'a>) -> Term {
        let is_number = self.language == Language::Lambda && is_numeral(name.text);
        let kind = if let Some(index) = self.scope.mention(name.text) {
            Kind::Var(index)
        } else if is_number && self.scope.get(NAMELESS).is_some() {
            return self.index(name);
        } else if let Some(kind) = self.global(name.text) {
            self.doubt_earlier_definition(name);
            kind
        } else if let Some(item) = self.later_item(name.text) {
            self.program.looks_ahead = true;
            Kind::Global(item, self.intern(name.text))
        } else if self.is_library_function(name.text, "not") {
            return sugar::not_function(name.span);
        } else if is_number {
            return self.numeral(name);
        } else {
            self.unbound(name);
            Kind::Free(self.intern(name.text))
        };
        Term::new(kind, name.span)
    }

    /// A variable of a judgment's context, a top-level name, or a constant.
    pub(super) fn global(&self, name: &str) -> Option<Kind> {
        if self.is_assumed(name) {
            return Some(Kind::Free(name.into()));
        }
        if let Some((name, item)) = self.top.items.get_key_value(name) {
            return Some(Kind::Global(*item, name.clone()));
        }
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

    /// Learns from an application how the author writes the primitives.
    #[inline(never)]
    pub(super) fn note_habits(&mut self, function: &Expr, argument: &Expr) {
        if let Form::Name(name @ ("succ" | "pred" | "iszero" | "isZero")) = function.form {
            self.program.habits.calls |= function.span.end == argument.span.start;
            self.program.habits.capital_zero |= name == "isZero";
        }
    }

    pub(super) fn is_assumed(&self, name: &str) -> bool {
        self.assumed.as_ref().is_some_and(|assumed| assumed.contains(name))
    }

    /// The functions of [`Self::is_library_function`] do not count, so a program's own `not` may be recursive.
    pub(super) fn is_bound(&self, name: &str) -> bool {
        self.scope.get(name).is_some() || self.global(name).is_some()
    }

    /// Whether a name is this predefined function of PCF, which it is only if the program has no other use for it.
    pub(super) fn is_library_function(&self, name: &str, function: &str) -> bool {
        name == function && self.language == Language::Pcf && !self.is_bound(name) && self.later_item(name).is_none()
    }

    fn index(&mut self, name: Ident<'a>) -> Term {
        let first = self.dialect.first_index;
        let written = name.text.parse::<usize>().ok().and_then(|written| written.checked_sub(first as usize));
        if let Some(index) = written.and_then(|written| self.scope.mention_index(written)) {
            return Term::new(Kind::Var(index), name.span);
        }
        let error = Diagnostic::error("this de Bruijn index has no binder").at(name.span, "too few λs are around it");
        let counting = format!("indices count from {first}, so `λ. λ. {}` is `λx y. x`", first + 1);
        self.refuse(error.hint(format!("{counting}; give a free variable a name")))
    }

    /// `λs z. s (… (s z))`
    fn numeral(&mut self, name: Ident<'a>) -> Term {
        self.first_numeral.get_or_insert(name);
        let count: usize = name.text.parse().unwrap_or(usize::MAX);
        let room = limits::CHURCH_NUMERAL.min(limits::TERM_DEPTH.saturating_sub(self.depth + 3));
        if count > room {
            let title = format!("this Church numeral is above the limit of {}", grouped(limits::CHURCH_NUMERAL));
            let error = Diagnostic::error(title).at(name.span, "it stands for a term this deep");
            return self.refuse(error.hint("compute it from smaller ones, as in `mul 1000 1000` with `--prelude`"));
        }
        let at = |kind| Term::new(kind, name.span);
        let binder = |text: &str| Binder::at(text, name.span);
        let mut body = at(Kind::Var(0));
        for _ in 0..count {
            body = at(Kind::App(at(Kind::Var(1)), body));
        }
        at(Kind::Fun(binder("s"), at(Kind::Fun(binder("z"), body))))
    }
}
