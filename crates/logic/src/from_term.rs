//! From a program to the proof that it is, by Curry and Howard: types are formulas, and each form of term is a rule.

use crate::deduction::{Deduction, Premise, Rule};
use crate::formula::{Formula, Formulas, Shape};
use pcf_semantics::derive::{Derivation, Room};
use pcf_syntax::{Arm, Diagnostic, Kind, Name, Notation, PatternNode, Term, Type, TypeNode, Typing, deep, grouped};

/// Of the subterms that are visited. Nested patterns can make an arm count several times.
const MOST_VISITS: u32 = 1_000_000;

/// The deduction of a well-typed term that is [`unshared`](crate::unshared).
pub fn deduce(term: &Term, types: &Typing, room: &mut Room) -> Result<Derivation, Diagnostic> {
    let mut reader = Reader { types, formulas: Formulas::default(), bound: Vec::new(), visits: 0 };
    let assumptions: Vec<Formula> = types.context.iter().map(|(_, ty)| reader.formula(&ty.0)).collect();
    Ok(reader.deduction(term)?.draw(&assumptions, &reader.formulas, room))
}

struct Reader<'t> {
    types: &'t Typing,
    formulas: Formulas,
    /// What each variable in scope stands for: an assumption, or a part of what a pattern took apart.
    bound: Vec<Deduction>,
    visits: u32,
}

/// The way from a `case`'s subject to one of its parts: a field's or a side's number for each level.
type Path = Vec<usize>;

/// Why a pattern does not match as yet.
enum Mismatch {
    OtherSide,
    /// It is not known which side of this disjunction holds.
    Undecided(Path, Deduction),
}

impl Reader<'_> {
    /// The formula of the type that the nodes start with. A type with no logical meaning is an atom.
    fn formula(&mut self, mut nodes: &[TypeNode]) -> Formula {
        self.next_formula(&mut nodes)
    }

    fn next_formula(&mut self, nodes: &mut &[TypeNode]) -> Formula {
        let first = &nodes[0];
        let notation = if let TypeNode::Data(head) = first { Some(head.notation) } else { None };
        if *first != TypeNode::Arrow && !matches!(notation, Some(Notation::Tuple | Notation::Sum | Notation::Void)) {
            let (own, rest) = nodes.split_at(TypeNode::length_of_first(nodes));
            *nodes = rest;
            return self.formulas.add(Shape::Atom(Name::from(Type(own.into()).to_string())));
        }
        *nodes = &nodes[1..];
        let parts: Vec<Formula> = (0..first.arity()).map(|_| deep(|| self.next_formula(nodes))).collect();
        match notation {
            None if parts[1] == Formula::FALSE => self.formulas.add(Shape::Not(parts[0])),
            None => self.formulas.add(Shape::Implies(parts[0], parts[1])),
            Some(Notation::Sum) => self.formulas.add(Shape::Or(parts[0], parts[1])),
            Some(Notation::Void) => Formula::FALSE,
            // A triple is τ ∧ (σ ∧ ρ).
            Some(_) => match parts.into_iter().rev().reduce(|rest, part| self.formulas.add(Shape::And(part, rest))) {
                Some(conjunction) => conjunction,
                None => self.formulas.add(Shape::True),
            },
        }
    }

    fn formula_of(&mut self, id: usize) -> Formula {
        self.formula(&self.types.types[&id].0)
    }

    fn deduction(&mut self, term: &Term) -> Result<Deduction, Diagnostic> {
        self.visits += 1;
        if self.visits > MOST_VISITS {
            let title = format!("this term's proof has more than {} judgments", grouped(MOST_VISITS));
            return Err(Diagnostic::error(title).hint("prove its parts one by one"));
        }
        deep(|| match term.kind() {
            Kind::Var(index) => Ok(self.bound[self.bound.len() - 1 - *index as usize].clone()),
            Kind::Fun(binder, body) => {
                let assumption = self.formula_of(binder.id());
                let body = self.with(vec![Deduction::axiom(assumption)], body)?.assuming(assumption);
                Ok(Deduction::abstraction(self.formula_of(term.id()), body, &self.formulas))
            }
            Kind::App(function, argument) => {
                Ok(self.deduction(function)?.applied_to(self.deduction(argument)?, &self.formulas))
            }
            Kind::Construct(constructor, fields) => {
                let fields: Vec<_> = fields.iter().map(|field| self.deduction(field)).collect::<Result<_, _>>()?;
                if constructor.notation() == Notation::Sum {
                    let rule = [Rule::OrIntro1, Rule::OrIntro2][constructor.index()];
                    return Ok(Deduction::new(rule, self.formula_of(term.id()), fields));
                }
                Ok(self.conjunction(fields))
            }
            Kind::Case(_, subject, arms) if arms.is_empty() => {
                Ok(Deduction::new(Rule::FalseElim, self.formula_of(term.id()), [self.deduction(subject)?]))
            }
            Kind::Case(_, subject, arms) => {
                let subject = self.deduction(subject)?;
                self.cases(term, &subject, arms, &mut Vec::new())
            }
            // Of the other forms, an unshared term has only free variables.
            _ => Ok(Deduction::axiom(self.formula_of(term.id()))),
        })
    }

    fn with(&mut self, variables: Vec<Deduction>, body: &Term) -> Result<Deduction, Diagnostic> {
        let outer = self.bound.len();
        self.bound.extend(variables);
        let deduction = self.deduction(body);
        self.bound.truncate(outer);
        deduction
    }

    fn conjunction(&mut self, parts: Vec<Deduction>) -> Deduction {
        let pair = |rest: Deduction, part: Deduction| {
            let both = self.formulas.add(Shape::And(part.conclusion, rest.conclusion));
            Deduction::new(Rule::AndIntro, both, [part, rest])
        };
        let conjunction = parts.into_iter().rev().reduce(pair);
        conjunction.unwrap_or_else(|| Deduction::leaf(Rule::TrueIntro, self.formulas.add(Shape::True)))
    }

    /// The first arm that matches, with one `∨e` for each sum that must be looked into. `sides` are those assumed.
    fn cases(
        &mut self,
        case: &Term,
        subject: &Deduction,
        arms: &[Arm],
        sides: &mut Vec<Path>,
    ) -> Result<Deduction, Diagnostic> {
        for arm in arms {
            let mut matcher = Matcher { formulas: &self.formulas, sides, nodes: &arm.pattern.nodes, bound: Vec::new() };
            let (path, disjunction) = match matcher.next(subject.clone(), &Path::new()) {
                Ok(()) => return self.with(matcher.into_bound(), &arm.body),
                Err(Mismatch::OtherSide) => continue,
                Err(Mismatch::Undecided(path, disjunction)) => (path, disjunction),
            };
            let mut premises = vec![Premise::from(disjunction.clone())];
            for side in 0..2 {
                sides.push([&path[..], &[side]].concat());
                let branch = deep(|| self.cases(case, subject, arms, sides))?;
                premises.push(branch.assuming(part(&self.formulas, disjunction.conclusion, side)));
                sides.pop();
            }
            return Ok(Deduction::new(Rule::OrElim, self.formula_of(case.id()), premises));
        }
        Err(Diagnostic::error("a `case` that misses a value proves nothing")
            .at(case.span(), "no arm matches one side of a sum")
            .hint("give it an arm for `left` and one for `right`"))
    }
}

/// The left or the right of a conjunction or a disjunction.
fn part(formulas: &Formulas, formula: Formula, side: usize) -> Formula {
    match *formulas.shape(formula) {
        Shape::And(left, right) | Shape::Or(left, right) => [left, right][side],
        _ => formula,
    }
}

/// Matches a pattern against a deduction: a tuple's fields are projections, and a sum's is an assumption.
struct Matcher<'m> {
    formulas: &'m Formulas,
    sides: &'m [Path],
    nodes: &'m [PatternNode],
    bound: Vec<Deduction>,
}

impl Matcher<'_> {
    fn into_bound(self) -> Vec<Deduction> {
        self.bound
    }

    fn next(&mut self, subject: Deduction, path: &Path) -> Result<(), Mismatch> {
        let node = &self.nodes[0];
        self.nodes = &self.nodes[1..];
        let inside = |index: usize| [&path[..], &[index]].concat();
        match node {
            PatternNode::Bind => self.bound.push(subject),
            PatternNode::Construct(constructor) if constructor.notation() == Notation::Sum => {
                let side = constructor.index();
                if self.sides.contains(&inside(1 - side)) {
                    return Err(Mismatch::OtherSide);
                }
                if !self.sides.contains(&inside(side)) {
                    return Err(Mismatch::Undecided(path.clone(), subject));
                }
                let assumption = Deduction::axiom(part(self.formulas, subject.conclusion, side));
                deep(|| self.next(assumption, &inside(side)))?;
            }
            PatternNode::Construct(tuple) => {
                let mut rest = subject;
                for index in 0..tuple.arity() {
                    let mut field = rest.clone();
                    if index + 1 < tuple.arity() {
                        field = self.project(field, 0);
                        rest = self.project(rest, 1);
                    }
                    deep(|| self.next(field, &inside(index)))?;
                }
            }
            PatternNode::Any | PatternNode::Nat(_) | PatternNode::Bool(_) => {}
        }
        Ok(())
    }

    fn project(&self, pair: Deduction, side: usize) -> Deduction {
        Deduction::new([Rule::AndElim1, Rule::AndElim2][side], part(self.formulas, pair.conclusion, side), [pair])
    }
}
