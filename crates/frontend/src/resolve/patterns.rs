//! Patterns, and the `case` that each use of them becomes.

use super::coverage::Coverage;
use super::scope::BoundBy;
use super::{Build, Resolver};
use crate::ast::{self, Expr, Form, Ident, Parameter};
use crate::suggest::nearest;
use pcf_syntax::{
    Arm, Casing, Constructor, Diagnostic, Kind, Language, Natural, Pattern, PatternNode, Printer, Span, Term, grouped,
    limits, plural,
};
use std::sync::Arc;

/// A pattern whose variables are not yet in scope.
#[derive(Default)]
pub struct Unbound<'a> {
    pub nodes: Vec<PatternNode>,
    pub variables: Vec<Parameter<'a>>,
    pub span: Span,
}

enum Part<'e, 'a> {
    Written(&'e Expr<'a>),
    /// What remains of a list in brackets.
    Elements(&'a [&'a Expr<'a>]),
}

impl<'a, 'r> Resolver<'a, 'r> {
    /// Whether a parameter is more than a variable.
    pub(super) fn is_pattern(&self, parameter: &Parameter) -> bool {
        let is_declared = |name| self.top.constructors.contains_key(name) && self.constructor(name).is_some();
        parameter.pattern.is_some() || (self.language == Language::Pcf && is_declared(parameter.name.text))
    }

    /// The test that a name makes by itself, if it is no variable.
    pub(super) fn constant(&self, name: &str) -> Option<PatternNode> {
        match (self.constructor(name), self.global(name)) {
            (Some(constructor), _) => (constructor.arity() == 0).then_some(PatternNode::Construct(constructor)),
            (_, Some(Kind::Bool(holds))) => Some(PatternNode::Bool(holds)),
            (_, Some(Kind::Nat(zero))) => Some(PatternNode::Nat(zero)),
            _ => None,
        }
    }

    pub(super) fn parameter_pattern(&mut self, parameter: &Parameter<'a>, into: &mut Unbound<'a>) {
        let name = Expr { form: Form::Name(parameter.name.text), span: parameter.name.span };
        self.pattern(parameter.pattern.unwrap_or(&name), into);
    }

    pub(super) fn pattern(&mut self, written: &Expr<'a>, into: &mut Unbound<'a>) {
        let mut pending = vec![Part::Written(written)];
        while let Some(part) = pending.pop() {
            let node = match part {
                Part::Written(expr) => self.pattern_node(expr, &mut pending, &mut into.variables),
                Part::Elements(elements) => list_node(elements, &mut pending),
            };
            into.nodes.push(node);
        }
    }

    /// The outermost node of a pattern. Those for its fields are left pending.
    fn pattern_node<'e>(
        &mut self,
        expr: &'e Expr<'a>,
        pending: &mut Vec<Part<'e, 'a>>,
        variables: &mut Vec<Parameter<'a>>,
    ) -> PatternNode {
        let (constructor, fields) = match expr.form {
            Form::Number(digits) => return PatternNode::Nat(digits.parse().unwrap_or(Natural::ZERO)),
            Form::List(elements) => return list_node(elements, pending),
            Form::Name(text) if !self.top.constructors.contains_key(text) => {
                return self.variable(Parameter::plain(Ident { text, span: expr.span }), variables);
            }
            Form::Ascribe(Expr { form: Form::Name(text), span }, ty) => {
                return self.variable(
                    Parameter {
                        name: Ident { text, span: *span },
                        ty: Some(ty),
                        pattern: None,
                        head: Default::default(),
                    },
                    variables,
                );
            }
            Form::Tuple(fields) => {
                self.check_width(fields.len(), expr.span);
                (Constructor::tuple(fields.len()), fields.to_vec())
            }
            Form::Cons(first, rest) => (Constructor::cons(), vec![first, rest]),
            _ => match self.applied_constructor(expr) {
                Ok(parts) => parts,
                Err(error) => {
                    self.report(error);
                    // Its variables stay in scope, so that they draw no errors of their own.
                    variables.extend(
                        expr.variables().into_iter().map(|text| Parameter::plain(Ident { text, span: expr.span })),
                    );
                    self.has_bad_pattern = true;
                    return PatternNode::Any;
                }
            },
        };
        pending.extend(fields.into_iter().rev().map(Part::Written));
        PatternNode::Construct(constructor)
    }

    fn variable(&mut self, variable: Parameter<'a>, variables: &mut Vec<Parameter<'a>>) -> PatternNode {
        let Ident { text, span } = variable.name;
        if let Some(test) = self.constant(text) {
            return test;
        }
        if text == "_" && variable.ty.is_none() {
            return PatternNode::Any;
        }
        let looks_declared =
            text.starts_with(char::is_uppercase) && text.chars().filter(|c| c.is_alphabetic()).count() > 1;
        if looks_declared && !self.top.constructors.is_empty() {
            self.report(self.unknown_constructor(text, span));
            self.has_bad_pattern = true;
        }
        variables.push(variable);
        PatternNode::Bind
    }

    fn applied_constructor(&self, expr: &Expr<'a>) -> Result<(Constructor, Vec<&'a Expr<'a>>), Diagnostic> {
        let (head, fields) = expr.spine();
        let Form::Name(name) = head.form else {
            let error = Diagnostic::error("this is not a pattern").at(expr.span, "here");
            return Err(error.hint("only a constructor has fields, and inside a pattern only a variable has a type"));
        };
        let constructor = self.constructor(name).ok_or_else(|| self.unknown_constructor(name, head.span))?;
        if fields.len() == constructor.arity() {
            return Ok((constructor, fields));
        }
        let title = format!(
            "`{name}` has {}, but this pattern gives it {}",
            plural(constructor.arity() as u64, "field"),
            fields.len()
        );
        let example = format!("{name}{}", " _".repeat(constructor.arity().min(12)));
        let hint = format!(
            "write `{example}`, with spaces between the fields, and in parentheses if it is a parameter or a field"
        );
        Err(Diagnostic::error(title).at(expr.span, "here").hint(hint))
    }

    fn unknown_constructor(&self, name: &str, span: Span) -> Diagnostic {
        let known = self.top.constructors.keys().map(|name| &**name).chain(["left", "right", "cons", "nil"]);
        let hint = match nearest(name, known) {
            _ if self.top.items.contains_key(name) => {
                "the program defines it as a term, and a pattern cannot call one".to_owned()
            }
            _ if name == "succ" => "match `0` first and then `n`, and use `n - 1`".to_owned(),
            Some(meant) => format!("did you mean `{meant}`?"),
            None => "declare it before its use, with `data`; a variable starts with a lower-case letter".to_owned(),
        };
        Diagnostic::error(format!("`{name}` is not a constructor")).at(span, "in this pattern").hint(hint)
    }

    /// The arm whose body is built with the pattern's variables in scope.
    pub(super) fn arm(&mut self, pattern: Unbound<'a>, body: Build<'_, 'a, 'r>) -> Arm {
        let Unbound { nodes, variables, span } = pattern;
        if !self.has_bad_pattern {
            self.refuse_repeats(
                variables.iter().map(|variable| variable.name).filter(|name| name.text != "_"),
                "one pattern",
            );
        }
        if nodes.iter().filter(|node| node.is_test()).count() > limits::PATTERN_TESTS {
            let title = format!(
                "this pattern has more than the limit of {} constructors and literals",
                grouped(limits::PATTERN_TESTS)
            );
            self.report(Diagnostic::error(title).at(span, "too large").hint("take the value apart with a recursion"));
        }
        let binders = variables.iter().map(|variable| self.binder(variable)).collect();
        for variable in &variables {
            self.scope.enter(variable.name, BoundBy::Function);
        }
        let body = self.level(span, body);
        for _ in &variables {
            self.scope.leave();
        }
        Arm { pattern: Arc::new(Pattern { nodes, binders, span }), body }
    }

    #[inline(never)]
    pub(super) fn case(&mut self, subject: &Expr<'a>, written: &[ast::Arm<'a>], span: Span) -> Term {
        let subject = self.term(subject);
        let mut arms = Vec::new();
        for ast::Arm { pattern, body } in written {
            let mut unbound = Unbound { span: pattern.span, ..Unbound::default() };
            self.pattern(pattern, &mut unbound);
            arms.push(self.arm(unbound, &mut |this| this.term(body)));
        }
        self.checked_case(subject, arms, span, &|example| ("this `case` has no arm".to_owned(), example))
    }

    /// A pattern as a parameter or in a `let`.
    #[inline(never)]
    pub(super) fn take_apart(
        &mut self,
        subject: Term,
        parameter: &Parameter<'a>,
        span: Span,
        body: Build<'_, 'a, 'r>,
    ) -> Term {
        let mut unbound = Unbound { span: parameter.name.span, ..Unbound::default() };
        self.parameter_pattern(parameter, &mut unbound);
        let arm = self.arm(unbound, body);
        let span = Span { start: parameter.name.span.start, ..span };
        self.checked_pattern(subject, arm, span)
    }

    /// The `case` of a pattern that stands by itself.
    pub(super) fn checked_pattern(&mut self, subject: Term, arm: Arm, span: Span) -> Term {
        self.checked_case(subject, vec![arm], span, &|example| ("this pattern has no place".to_owned(), example))
    }

    /// Warns of a value that is missed and of arms that are never taken. `describe` says what misses the value, and
    /// how the value would be written there.
    pub(super) fn checked_case(
        &mut self,
        subject: Term,
        arms: Vec<Arm>,
        span: Span,
        describe: &dyn Fn(Term) -> (String, Term),
    ) -> Term {
        let Coverage { missing, unreachable } =
            if self.has_bad_pattern { Coverage::default() } else { Coverage::of(&arms) };
        let printer = Printer::new(Language::Pcf);
        if let Some(example) = missing {
            let (lack, example) = describe(example.as_term(&[]));
            let warning = Diagnostic::warning(format!("{lack} for `{}`", printer.sketch(&example, 200)));
            let place = Span { end: arms[0].pattern.span.end, ..span };
            self.report(
                warning
                    .at(place, "meeting such a value is a run-time error")
                    .hint("cover it, or end with a pattern `_`"),
            );
        }
        for index in unreachable {
            let pattern = &arms[index].pattern;
            let (_, example) = describe(pattern.as_term(&[]));
            let label = format!("the patterns before it already match `{}`", printer.sketch(&example, 200));
            let warning = Diagnostic::warning("this pattern is never reached").at(pattern.span, label);
            self.report(warning.hint("move it up, or remove it; a `case` inside an arm needs parentheses"));
        }
        Term::new(Kind::Case(Casing::Written, subject, arms.into()), span)
    }
}

fn list_node<'a>(elements: &'a [&'a Expr<'a>], pending: &mut Vec<Part<'_, 'a>>) -> PatternNode {
    let Some((first, rest)) = elements.split_first() else { return PatternNode::Construct(Constructor::nil()) };
    pending.extend([Part::Elements(rest), Part::Written(first)]);
    PatternNode::Construct(Constructor::cons())
}
