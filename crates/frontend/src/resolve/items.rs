//! The top level of a source, where a definition may use a later one.

use super::Resolver;
use super::patterns::Unbound;
use crate::ast::{self, Binding, Expr, Ident, Parameter, Recursion};
use pcf_syntax::{Arm, Casing, Item, Kind, Language, Span, Term};

impl<'a> Resolver<'a, '_> {
    pub(super) fn items(&mut self) {
        for item in self.file {
            if let ast::Item::Data(declaration) = item {
                self.declared.extend(declaration.variants.iter().map(|(name, _)| name.text));
            }
        }
        let items = self.joined_items();
        if self.language == Language::Pcf {
            self.number_definitions(&items);
        }
        for item in items {
            match item {
                ast::Item::Term(expr) => self.add_term(expr),
                ast::Item::Judgment(context, expr) => self.add_judgment(context, expr),
                ast::Item::Alias(name, ty) => self.alias(name, ty),
                ast::Item::Data(declaration) => self.declare_data(declaration),
                ast::Item::Definition(binding) if binding.name.pattern.is_some() => self.define_parts(binding),
                ast::Item::Definition(binding) => self.define_members(binding),
            }
            self.doubt_numeral_among_indices();
        }
    }

    fn add_term(&mut self, expr: &Expr<'a>) {
        let term = self.term(expr);
        self.program.items.push(Item { name: None, span: expr.span, term });
    }

    fn add_judgment(&mut self, context: &[Parameter<'a>], expr: &Expr<'a>) {
        self.refuse_repeats(context.iter().map(|variable| variable.name), "this context");
        let binders = context.iter().map(|variable| self.binder(variable)).collect();
        self.program.contexts.insert(self.program.items.len(), binders);
        self.assumed = Some(context.iter().map(|variable| variable.name.text).collect());
        self.add_term(expr);
        self.assumed = None;
    }

    fn joined_items(&self) -> Vec<ast::Item<'a>> {
        let definition =
            |item: &ast::Item<'a>| if let ast::Item::Definition(binding) = *item { Some(binding) } else { None };
        let mut items = Vec::new();
        for run in self.file.chunk_by(|a, b| definition(a).is_some() && definition(b).is_some()) {
            let bindings: Vec<&Binding> = run.iter().filter_map(definition).collect();
            items.extend(self.with_equations_joined(&bindings).into_iter().map(ast::Item::Definition));
            items.extend(run.iter().filter(|item| definition(item).is_none()));
        }
        items
    }

    /// Notes the item that each equation's name will be.
    fn number_definitions(&mut self, items: &[ast::Item<'a>]) {
        let mut next = self.program.items.len() as u32;
        for item in items {
            match item {
                ast::Item::Term(_) | ast::Item::Judgment(..) => next += 1,
                ast::Item::Alias(..) | ast::Item::Data(_) => {}
                ast::Item::Definition(binding) if binding.name.pattern.is_some() => {
                    next += 1 + self.part_names(binding).len() as u32
                }
                ast::Item::Definition(binding) => {
                    if binding.recursion == Recursion::IfUnbound {
                        self.later.entry(binding.name.name.text).or_insert(next);
                    }
                    next += binding.members().count() as u32;
                }
            }
        }
    }

    /// The later definition that a name means here, if nothing earlier has it.
    pub(super) fn later_item(&self, name: &str) -> Option<u32> {
        self.later.get(name).copied().filter(|item| self.may_look_ahead && *item as usize > self.program.items.len())
    }

    fn define(&mut self, name: Ident<'a>, term: Term) {
        let text = self.intern(name.text);
        self.top.items.insert(text.clone(), self.program.items.len() as u32);
        self.program.items.push(Item { name: Some(text), span: name.span, term });
    }

    fn define_members(&mut self, binding: &Binding<'a>) {
        if !binding.others.is_empty() {
            self.refuse_repeats(binding.members().map(|member| member.name.name), "one `let rec`");
            self.program.looks_ahead = true;
            for (member, item) in binding.members().zip(self.program.items.len() as u32..) {
                let name = self.intern(member.name.name.text);
                self.top.items.insert(name, item);
            }
        }
        self.may_look_ahead = binding.recursion == Recursion::IfUnbound;
        for member in binding.members() {
            let term = self.top_level_term(member);
            self.define(member.name.name, term);
        }
        self.may_look_ahead = false;
    }

    /// The variables in the pattern of a top-level `let`.
    fn part_names(&self, binding: &Binding<'a>) -> Vec<&'a str> {
        let is_variable =
            |name: &&str| *name != "_" && !self.declared.contains(name) && !self.top.constructors.contains_key(*name);
        let mut names = binding.name.pattern.map(|pattern| pattern.variables()).unwrap_or_default();
        names.retain(|name| is_variable(name) && self.constant(name).is_none());
        names
    }

    /// `let (a, b) = t` defines `a_b` as `t`, and each variable as its part of that.
    fn define_parts(&mut self, binding: &Binding<'a>) {
        let span = binding.name.name.span;
        let term = self.top_level_term(binding);
        let names = self.part_names(binding);
        let whole = self.program.items.len();
        let name = format!("{}{}", names.join("_"), if names.len() < 2 { "_" } else { "" });
        self.program.items.push(Item { name: Some(name.into()), span, term });
        let mut unbound = Unbound { span, ..Unbound::default() };
        self.parameter_pattern(&binding.name, &mut unbound);
        let Arm { pattern, body } = self.arm(unbound, &mut |_| Kind::Bool(true).into());
        let subject = self.program.reference(whole);
        self.checked_pattern(subject.clone(), Arm { pattern: pattern.clone(), body }, span);
        for text in names {
            let found = pattern.binders.iter().rev().zip(0..).find(|(binder, _)| &*binder.name == text);
            let (place, part) =
                found.map_or((Span::NONE, Kind::Bool(false)), |(binder, index)| (binder.span, Kind::Var(index)));
            let arm = Arm { pattern: pattern.clone(), body: Term::new(part, place) };
            self.define(
                Ident { text, span: place },
                Term::new(Kind::Case(Casing::Written, subject.clone(), [arm].into()), span),
            );
        }
    }
}
