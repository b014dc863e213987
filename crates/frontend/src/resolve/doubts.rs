//! Warnings for text that has a meaning, but probably not the one that its author had in mind.

use super::Resolver;
use super::scope::BoundBy;
use crate::ast::{Expr, Form, Ident, Substitution};
use pcf_syntax::spelling::is_numeral;
use pcf_syntax::{Binder, Diagnostic, Kind, Language, Term, leaf};

impl<'a> Resolver<'a, '_> {
    /// For a name that has resolved to the top level, or to a constant.
    pub(super) fn doubt_earlier_definition(&mut self, name: Ident<'a>) {
        let Some(own) = self.redefining.remove(name.text) else { return };
        let text = name.text;
        let earlier = self.top.items.get(text).and_then(|item| Some(self.program.items.get(*item as usize)?.span));
        let warning = Diagnostic::warning(format!("this `{text}` is the earlier `{text}`, so it does not recurse"))
            .at(name.span, "it does not mean the definition that it is in")
            .at(own, "this is the new one")
            .at(earlier.unwrap_or_default(), "this is the one it means");
        self.report(warning.hint(match self.language {
            Language::Pcf => format!("to recurse, write `let rec {text}`; otherwise give one of them another name"),
            Language::Lambda => "give one of them another name".to_owned(),
        }));
    }

    pub(super) fn doubt_numeral_among_indices(&mut self) {
        if let Some(numeral) = self.first_numeral.take()
            && self.has_nameless
        {
            let warning = Diagnostic::warning(format!("`{}` is read as a Church numeral", numeral.text))
                .at(numeral.span, "it is under no `λ.`, so it is no de Bruijn index");
            self.report(warning.hint("give a free variable a name"));
        }
        self.has_nameless = false;
    }

    pub(super) fn doubt_application(&mut self, function: &Expr<'a>, argument: &Expr<'a>) {
        if self.language == Language::Lambda {
            self.doubt_infix(function, argument);
        }
        self.doubt_narrow_substitution(function, argument);
        self.doubt_narrow_substitution(argument, function);
    }

    /// `2 + 3` applies 2 to `+` and 3.
    fn doubt_infix(&mut self, function: &Expr<'a>, argument: &Expr<'a>) {
        if let (Form::Name(number), Form::Name(sign)) = (function.form, argument.form)
            && is_numeral(number)
            && ["+", "-", "*", "/", "^", "==", "<", "<=", ">", ">="].contains(&sign)
            && self.top.items.contains_key(sign)
        {
            let warning = Diagnostic::warning(format!("`{sign}` is an argument of `{number}` here"))
                .at(argument.span, "the pure calculus has no infix operators");
            self.report(warning.hint(format!("write it first: `{sign} {number} …`")));
        }
    }

    /// In `x x[x := N]` only the last `x` is substituted.
    fn doubt_narrow_substitution(&mut self, one: &Expr<'a>, mut other: &Expr<'a>) {
        let Form::Substitute(Expr { form: Form::Name(subject), .. }, substitution) = one.form else { return };
        if let Form::App(_, last) = other.form {
            other = last;
        }
        let variable = substitution.variable.text;
        let is_beside = matches!(other.form, Form::Name(name) if name == variable);
        if is_beside && !self.top.items.contains_key(*subject) {
            let warning = Diagnostic::warning(format!("this `{variable}` is outside the substitution"))
                .at(other.span, "it stays as it is")
                .at(substitution.span, format!("this applies to `{subject}` alone"));
            self.report(warning.hint("put the whole term in parentheses"));
        }
    }

    /// For a substitution whose variable does not occur.
    pub(super) fn doubt_idle_substitution(&mut self, subject: &Expr<'a>, substitution: &Substitution<'a>) {
        let variable = substitution.variable.text;
        let warning = Diagnostic::warning(format!("there is no free `{variable}` to substitute for"));
        let warning = warning.at(substitution.span, "this changes nothing");
        let is_free = |name: &str| {
            self.usage.free.iter().rev().take_while(|it| subject.span.contains(it.span)).any(|it| it.text == name)
        };
        let is_abbreviation = |name: &str| self.scope.get(name).is_some_and(|local| local.by == BoundBy::Let);
        let hint = match (subject.form, substitution.value.form) {
            (_, Form::Name(value)) if substitution.has_slash && is_free(value) => {
                format!("`[N/x]` puts N for x; to replace `{value}`, write `[{value} := {variable}]`")
            }
            (Form::Name(name), _) if is_abbreviation(name) => {
                format!("`{name}` is a local variable here; define it at the top level to substitute in its term")
            }
            _ if substitution.has_slash && self.language == Language::Pcf => {
                "for a list, put a space before the bracket".to_owned()
            }
            _ => return,
        };
        self.report(warning.hint(hint));
    }

    /// `fact n = … n * fact n - 1` calls `fact n`, and needs its result.
    pub(super) fn doubt_unchanged_arguments(&mut self, binder: &Binder, function: &Term) {
        if self.language != Language::Pcf {
            return;
        }
        let Some(call) = call_with_own_parameters(function) else { return };
        let name = &binder.name;
        let warning = Diagnostic::warning(format!("this call gives `{name}` the arguments that it already has"))
            .at(call.span(), "nothing changes, so once it is reached it never ends");
        self.report(warning.hint(format!("`{name} n - 1` is `({name} n) - 1`; to count down, write `{name} (n - 1)`")));
    }
}

/// In the body of a `fix`: a recursive call that passes on every parameter, where its result may be needed at once.
fn call_with_own_parameters(mut body: &Term) -> Option<&Term> {
    let mut arity = 0;
    while let Kind::Fun(_, inner) = body.kind() {
        arity += 1;
        body = inner;
    }
    // Each part with the number of `let`s around it.
    let mut pending = vec![(body, 0)];
    while let Some((term, lets)) = pending.pop() {
        if arity == 0 || term.reach() <= lets + arity {
            continue;
        }
        match term.kind() {
            Kind::App(..) => {
                let (head, arguments) = term.spine();
                let is = |part: &Term, index: u32| matches!(part.kind(), Kind::Var(found) if *found == lets + index);
                let passes_on = arguments.len() >= arity as usize
                    && arguments.iter().zip((0..arity).rev()).all(|(argument, index)| is(argument, index));
                if is(head, arity) && passes_on {
                    return Some(term);
                }
                if let Kind::Primitive(_) = head.kind() {
                    pending.push((arguments[0], lets));
                }
            }
            Kind::Binary(..) | Kind::If(..) => pending.extend(term.kind().children().map(|(child, _)| (child, lets))),
            Kind::Let(_, _, body) => pending.push((body, lets + 1)),
            // By need, these and an argument can wait for ever.
            Kind::Fun(..) | Kind::Fix(..) | Kind::Construct(..) | Kind::Case(..) | Kind::Print(..) | leaf!() => {}
        }
    }
    None
}
