//! The rules for constructors and patterns.

use super::explain::Demand;
use super::store::{Node, Ty};
use super::{Assumption, Inference, Inferred, too_large};
use pcf_syntax::{Arm, Casing, Constructor, Kind, Pattern, PatternNode, Selector, Span, Term, plural};

/// The hint for a constructor that has too few fields, and so is a function.
pub fn missing_fields(term: &Term) -> Option<String> {
    let (mut head, given) = term.spine();
    while let Kind::Fun(binder, body) = head.kind()
        && binder.is_free
    {
        head = body;
    }
    let Kind::Construct(constructor, fields) = head.kind() else { return None };
    let is_short = head.reach() as usize == fields.len() && given.len() < fields.len() && !std::ptr::eq(head, term);
    let (name, has) = (constructor.name(), plural(fields.len(), "field"));
    is_short.then(|| {
        format!(
            "`{name}` has {has} and is given {} here, so it is still a function; fields are separated by spaces",
            given.len()
        )
    })
}

impl Inference<'_> {
    /// A fresh instance of a constructor's type: what it makes, and its fields.
    fn instance(&mut self, constructor: &Constructor, span: Span) -> Inferred<(Ty, Vec<Ty>)> {
        let head = &constructor.data().head;
        let arguments: Vec<Ty> = (0..head.arity).map(|_| self.store.fresh()).collect();
        let fields = constructor.fields().iter().map(|field| self.store.field(field, &arguments, span));
        let fields = fields.collect::<Result<_, _>>().map_err(|_| too_large(span))?;
        Ok((self.store.add(Node::data(head, arguments), span), fields))
    }

    pub(super) fn construction(&mut self, constructor: &Constructor, fields: &[Term], span: Span) -> Inferred<Ty> {
        let (whole, wanted) = self.instance(constructor, span)?;
        if constructor.is_cons() {
            return self.list(fields, wanted[0], whole);
        }
        for (field, wanted) in fields.iter().zip(wanted) {
            let found = self.infer(field)?;
            self.require(field, found, wanted, Demand::Field(Span { end: fields[0].span().start, ..span }))?;
        }
        Ok(whole)
    }

    /// A chain of `::` is taken as a whole, so that an error is about the element that differs.
    fn list(&mut self, mut fields: &[Term], element: Ty, whole: Ty) -> Inferred<Ty> {
        let first = fields[0].span();
        loop {
            let found = self.infer(&fields[0])?;
            self.require(&fields[0], found, element, Demand::Element(first))?;
            let rest = &fields[1];
            match rest.kind() {
                Kind::Construct(next, its_fields) if next.is_cons() && rest.ascriptions().is_empty() => {
                    fields = its_fields
                }
                _ => {
                    let found = self.infer(rest)?;
                    self.require(rest, found, whole, Demand::Rest(first))?;
                    return Ok(whole);
                }
            }
            self.record(rest.id(), whole);
        }
    }

    pub(super) fn case(&mut self, casing: Casing, subject: &Term, arms: &[Arm], span: Span) -> Inferred<Ty> {
        let given = self.infer(subject)?;
        let demand = |pattern: Span| match casing {
            Casing::Selector(_) => Demand::Argument(Span { end: subject.span().start.max(span.start + 1), ..span }),
            Casing::Written | Casing::Member => Demand::Pattern(pattern),
        };
        if casing == Casing::Selector(Selector::Absurd) {
            let void = self.store.add(Node::data(&pcf_syntax::DataType::void().head, Vec::new()), span);
            self.require(subject, given, void, demand(span))?;
        }
        let result = self.store.fresh();
        for Arm { pattern, body } in arms {
            let outer = self.context.len();
            let matched = self.pattern(pattern)?;
            self.require(subject, given, matched, demand(pattern.span))?;
            let found = self.infer(body)?;
            self.context.truncate(outer);
            self.require(body, found, result, Demand::Branch(arms[0].body.span()))?;
        }
        Ok(result)
    }

    /// The type of what a pattern matches. Its variables are added to the context.
    fn pattern(&mut self, pattern: &Pattern) -> Inferred<Ty> {
        let span = pattern.span;
        let whole = self.store.fresh();
        let mut binders = pattern.binders.iter();
        let mut pending = vec![whole];
        for node in &pattern.nodes {
            let Some(wanted) = pending.pop() else { break };
            let found = match node {
                PatternNode::Any => continue,
                PatternNode::Nat(_) => self.store.add(Node::Nat, span),
                PatternNode::Bool(_) => self.store.add(Node::Bool, span),
                PatternNode::Bind => {
                    let Some(binder) = binders.next() else { break };
                    let ty = self.binder(binder)?;
                    self.context.push(Assumption::Monomorphic(ty));
                    ty
                }
                PatternNode::Construct(constructor) => {
                    let (made, fields) = self.instance(constructor, span)?;
                    pending.extend(fields.into_iter().rev());
                    made
                }
            };
            self.store
                .unify(found, wanted)
                .map_err(|clash| self.explain(clash, span, found, wanted, Demand::Part(span)))?;
        }
        Ok(whole)
    }
}
