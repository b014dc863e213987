//! Hindley–Milner type inference, one recursive group of items at a time.

mod context;
mod data;
mod explain;
mod store;

use context::Typed;
use explain::Demand;
pub use explain::too_large;
use pcf_syntax::{
    Annotation, Binder, Diagnostic, Kind, Name, Primitive, Program, Span, Term, Test, Type, Typing, deep, limits,
};
use rustc_hash::FxHashMap;
pub use store::is_type_variable;
use store::{Node, Numbering, Store, Ty};

/// The type of each item inferred so far, or why it has none.
#[derive(Clone, Debug, Default)]
pub struct Types {
    items: Vec<Result<Typed, Untypable>>,
    /// The nodes of all the types kept, which are limited together too.
    nodes: usize,
}

#[derive(Clone, Debug)]
struct Untypable {
    diagnostic: Box<Diagnostic>,
    /// The item that this one merely uses, if the fault is there.
    cause: Option<usize>,
}

impl Types {
    /// Infers the items not yet inferred.
    pub fn update(&mut self, program: &Program) {
        let new = self.items.len()..program.items.len();
        // Each group comes after those that it needs, so none of these is ever read.
        self.items.resize(new.end, Ok(Typed { context: Vec::new(), ty: Type([].into()) }));
        for group in program.groups(new) {
            let room = limits::TYPE_SIZE.min((20 * limits::TYPE_SIZE).saturating_sub(self.nodes));
            match Inference::new(program, self).group(&group, room) {
                Ok(types) => {
                    for (item, typed) in group.into_iter().zip(types) {
                        self.nodes += typed.ty.0.len() + typed.context.iter().map(|(_, ty)| ty.0.len()).sum::<usize>();
                        self.items[item] = Ok(typed);
                    }
                }
                Err(fault) => {
                    for item in &group[1..] {
                        self.items[*item] = Err(Untypable { cause: Some(group[0]), ..fault.clone() });
                    }
                    self.items[group[0]] = Err(fault);
                }
            }
        }
    }

    pub fn is_up_to_date(&self, program: &Program) -> bool {
        self.items.len() == program.items.len()
    }

    pub fn of(&self, item: usize) -> Option<&Type> {
        Some(&self.items.get(item)?.as_ref().ok()?.ty)
    }

    /// The types of an open item's free variables: those declared, then the others as they appear.
    pub fn context_of(&self, item: usize) -> &[(Name, Type)] {
        self.items[item].as_ref().map_or(&[], |typed| &typed.context)
    }

    /// The errors in these items, without those that only repeat an earlier one.
    pub fn errors(&self, items: std::ops::Range<usize>) -> Vec<Diagnostic> {
        let first = items.start;
        let faults = self.items[items].iter().filter_map(|ty| ty.as_ref().err());
        let new = faults.filter(|fault| fault.cause.is_none_or(|cause| cause < first));
        new.take(crate::MOST_ERRORS).map(|fault| (*fault.diagnostic).clone()).collect()
    }

    /// The types of the parts of `term` in the context of `item`, as far as inference gets, and the error if it stops.
    pub fn inside(&self, program: &Program, item: usize, term: &Term) -> (Typing, Option<Diagnostic>) {
        const LARGEST_SHOWN: usize = 200;
        let mut inference = Inference { found: Some(Vec::new()), ..Inference::new(program, self) };
        let outcome = inference.assume_context_of(item).and_then(|()| inference.infer(term));
        let mut typing = Typing { failed: inference.failed, ..Typing::default() };
        let mut numbering = Numbering::default();
        let found = inference.found.take().unwrap_or_default();
        // An open item's context first, then the whole term, so that their variables are named as `check` names them.
        if program.contexts.contains_key(&item) {
            inference.export_context(&mut numbering, limits::TYPE_SIZE);
        }
        for (id, ty) in outcome.iter().map(|ty| (term.id(), *ty)).chain(found) {
            if let Some(ty) = inference.store.export(ty, &mut numbering, LARGEST_SHOWN) {
                typing.types.insert(id, ty);
            }
        }
        typing.context = inference.export_context(&mut numbering, limits::TYPE_SIZE).unwrap_or_default();
        (typing, outcome.err().map(|fault| *fault.diagnostic))
    }
}

impl From<Diagnostic> for Untypable {
    fn from(diagnostic: Diagnostic) -> Self {
        Untypable { diagnostic: Box::new(diagnostic), cause: None }
    }
}

type Inferred<T> = Result<T, Untypable>;

#[derive(Clone, Copy)]
enum Assumption {
    Monomorphic(Ty),
    /// Each use gets fresh copies of the quantified variables.
    Polymorphic(Ty),
}

struct Inference<'p> {
    program: &'p Program,
    types: &'p Types,
    store: Store,
    /// What is assumed of each bound variable, innermost last.
    context: Vec<Assumption>,
    free: FxHashMap<Name, Ty>,
    free_in_order: Vec<Name>,
    /// The items that are being inferred together. Among themselves each has one type.
    members: FxHashMap<usize, Ty>,
    /// The type of every subterm and binder, when a derivation wants them.
    found: Option<Vec<(usize, Ty)>>,
    failed: Option<usize>,
}

impl<'p> Inference<'p> {
    fn new(program: &'p Program, types: &'p Types) -> Self {
        Inference {
            program,
            types,
            store: Store::default(),
            context: Vec::new(),
            free: FxHashMap::default(),
            free_in_order: Vec::new(),
            members: FxHashMap::default(),
            found: None,
            failed: None,
        }
    }

    /// The types of some items, each of at most `room` nodes.
    fn group(mut self, group: &[usize], room: usize) -> Inferred<Vec<Typed>> {
        let items = &self.program.items;
        self.store.is_in_definition = items[group[0]].name.is_some();
        if self.program.looks_ahead {
            self.members = group.iter().map(|item| (*item, self.store.fresh())).collect();
        }
        let mut types = Vec::new();
        for item in group {
            self.assume_context_of(*item)?;
            let ty = self.infer(&items[*item].term)?;
            if let Some(&used) = self.members.get(item) {
                let binder = Binder::at(self.program.name(*item), items[*item].span);
                self.require(&items[*item].term, ty, used, Demand::Recursion(&binder))?;
            }
            types.push((*item, ty));
        }
        let export = |(item, ty)| self.export(item, ty, room).ok_or_else(|| too_large(items[item].span).into());
        types.into_iter().map(export).collect()
    }

    fn record(&mut self, id: usize, ty: Ty) {
        if let Some(found) = &mut self.found {
            found.push((id, ty));
        }
    }

    fn infer(&mut self, term: &Term) -> Inferred<Ty> {
        let outcome = deep(|| self.rule_and_annotations(term));
        if outcome.is_err() && self.failed.is_none() {
            self.failed = Some(term.id());
        }
        outcome
    }

    fn rule_and_annotations(&mut self, term: &Term) -> Inferred<Ty> {
        // They come first, since their type variables are in scope in the term.
        let declared: Vec<Ty> = term.ascriptions().iter().map(|it| self.declared(it)).collect::<Inferred<_>>()?;
        let ty = self.rule(term)?;
        self.record(term.id(), ty);
        for (annotation, declared) in term.ascriptions().iter().zip(declared) {
            self.require(term, ty, declared, Demand::Annotation(annotation.span))?;
        }
        Ok(ty)
    }

    fn rule(&mut self, term: &Term) -> Inferred<Ty> {
        let span = term.span();
        let overflow = |_| Untypable::from(too_large(span));
        Ok(match term.kind() {
            Kind::Var(index) => match self.context[self.context.len() - 1 - *index as usize] {
                Assumption::Polymorphic(ty) => self.store.instantiate(ty).map_err(overflow)?,
                Assumption::Monomorphic(ty) => ty,
            },
            Kind::Free(name) => self.free_variable(name, span),
            Kind::Global(item, _) if let Some(ty) = self.members.get(&(*item as usize)) => *ty,
            Kind::Construct(constructor, fields) => self.construction(constructor, fields, span)?,
            Kind::Case(casing, subject, arms) => self.case(*casing, subject, arms, span)?,
            Kind::Print(_, operand) => {
                let found = self.infer(operand)?;
                let nat = self.store.add(Node::Nat, span);
                self.require(
                    operand,
                    found,
                    nat,
                    Demand::Argument(Span { end: operand.span().start.max(span.start + 1), ..span }),
                )?;
                nat
            }
            Kind::Global(item, name) => match &self.types.items[*item as usize] {
                Ok(typed) => self.use_of(typed, term)?,
                Err(_) => return Err(self.uses_untypable(*item as usize, name, span)),
            },
            Kind::Nat(_) => self.store.add(Node::Nat, span),
            Kind::Bool(_) => self.store.add(Node::Bool, span),
            Kind::Primitive(primitive) => {
                let result = if *primitive == Primitive::IsZero { Node::Bool } else { Node::Nat };
                let arrow = Node::Arrow(self.store.add(Node::Nat, span), self.store.add(result, span));
                self.store.add(arrow, span)
            }
            Kind::Fun(binder, body) => {
                let parameter = self.binder(binder)?;
                let result = self.under(Assumption::Monomorphic(parameter), body)?;
                self.store.add(Node::Arrow(parameter, result), span)
            }
            Kind::Fix(binder, body) => {
                let own = self.binder(binder)?;
                let ty = self.under(Assumption::Monomorphic(own), body)?;
                self.require(body, ty, own, Demand::Recursion(binder))?;
                own
            }
            Kind::Let(binder, bound, body) => {
                self.store.level += 1;
                let ty = self.infer(bound)?;
                self.store.level -= 1;
                self.record(binder.id(), ty);
                let is_general = self.store.generalize(ty).map_err(|_| too_large(binder.span))?;
                self.under(if is_general { Assumption::Polymorphic(ty) } else { Assumption::Monomorphic(ty) }, body)?
            }
            Kind::App(function, argument) => self.application(function, argument)?,
            Kind::Binary(operator, lhs, rhs) => {
                let left = self.infer(lhs)?;
                let right = self.infer(rhs)?;
                let between = Span { start: lhs.span().end, end: rhs.span().start };
                let nat = self.store.add(Node::Nat, span);
                self.require(lhs, left, nat, Demand::Operand(*operator, between))?;
                self.require(rhs, right, nat, Demand::Operand(*operator, between))?;
                if operator.is_comparison() { self.store.add(Node::Bool, span) } else { nat }
            }
            Kind::If(_, subject, yes, no) if let Some(sign) = connective(yes, no) => {
                let boolean = self.store.add(Node::Bool, span);
                for operand in [subject, yes, no] {
                    let ty = self.infer(operand)?;
                    self.require(operand, ty, boolean, Demand::Connective(sign))?;
                }
                boolean
            }
            Kind::If(test, subject, yes, no) => {
                let keyword = Span { end: subject.span().start, ..span };
                let ty = self.infer(subject)?;
                let tested = if *test == Test::Zero { Node::Nat } else { Node::Bool };
                let wanted = self.store.add(tested, keyword.to(subject.span()));
                self.require(subject, ty, wanted, Demand::Test(*test, keyword))?;
                let first = self.infer(yes)?;
                let second = self.infer(no)?;
                self.require(no, second, first, Demand::Branch(yes.span()))?;
                first
            }
        })
    }

    fn application(&mut self, function: &Term, argument: &Term) -> Inferred<Ty> {
        let callee = self.infer(function)?;
        let given = self.infer(argument)?;
        if let Node::Arrow(parameter, result) = self.store.node(callee) {
            self.require(argument, given, parameter, Demand::Argument(function.span()))?;
            return Ok(result);
        }
        let result = self.store.fresh();
        let arrow = self.store.add(Node::Arrow(given, result), function.span().to(argument.span()));
        self.require(function, callee, arrow, Demand::Function(argument.span()))?;
        Ok(result)
    }

    fn under(&mut self, variable: Assumption, body: &Term) -> Inferred<Ty> {
        self.context.push(variable);
        let ty = self.infer(body);
        self.context.pop();
        ty
    }

    fn binder(&mut self, binder: &Binder) -> Inferred<Ty> {
        let ty = match &binder.annotation {
            Some(annotation) => self.declared(annotation)?,
            None => self.store.fresh(),
        };
        self.record(binder.id(), ty);
        Ok(ty)
    }

    fn declared(&mut self, annotation: &Annotation) -> Inferred<Ty> {
        self.store.declare(&annotation.ty, annotation.span).map_err(|_| too_large(annotation.span).into())
    }

    /// Makes the type `found` for `term` agree with what its context wants.
    fn require(&mut self, term: &Term, found: Ty, wanted: Ty, demand: Demand) -> Inferred<()> {
        self.store.unify(found, wanted).map_err(|clash| {
            let mut error = self.explain(clash, term.span(), found, wanted, demand);
            error.hint = data::missing_fields(term).or(error.hint);
            error.into()
        })
    }
}

/// If a test with these branches was written as `&&`, `||` or `not`: the place of that sign. The constants that it
/// stands for have its place, which is too short for `true` or `false`.
fn connective(yes: &Term, no: &Term) -> Option<Span> {
    let is_sign = |span: Span| (1.."true".len() as u32).contains(&span.end.saturating_sub(span.start));
    [yes, no]
        .into_iter()
        .find(|branch| matches!(branch.kind(), Kind::Bool(_)) && is_sign(branch.span()))
        .map(Term::span)
}
