//! A `case`, by the plan that [`crate::matching`] makes for it.

use super::{Out, Translator};
use crate::Style;
use crate::context::VarInfo;
use crate::ir::{Atom, Block, Check, Op, Stmt, Var};
use crate::matching::{Case, Part, Plan, Planner};
use pcf_bytecode::{Constant, FunctionKind, Rule};
use pcf_syntax::{Arm, Casing, Constructor, Kind, Notation, Operator, PatternNode, Span, Strategy, Term, Test, deep};

/// What is known of a part on the way to a point of the plan.
#[derive(Clone, Copy)]
struct Known<'a> {
    /// Its value, once that has been forced.
    cell: Atom,
    is_inspected: bool,
    made_by: Option<(&'a Constructor, Part)>,
}

/// Where a plan goes when it fails.
enum Exit<'a, 'p> {
    NoMatch,
    /// The one place that fails goes straight on with this plan.
    Into(&'p Plan<'a>, &'p Exit<'a, 'p>),
    /// With these parts as its arguments.
    Jump(Var, &'p [Part]),
}

struct Match<'a> {
    arms: &'a [Arm],
    span: Span,
    parts: Vec<Known<'a>>,
    /// For normalising: each arm as a function, and the operands of the `case` as a stuck term.
    closures: Vec<Atom>,
    residual: Option<[Atom; 3]>,
}

/// The cases of a part that are still to be tried, and where to go if none is.
#[derive(Clone, Copy)]
struct Switch<'a, 'p> {
    part: Part,
    cases: &'p [Case<'a>],
    is_complete: bool,
    exit: &'p Exit<'a, 'p>,
}

fn unseen<'a>(cell: Atom) -> Known<'a> {
    Known { cell, is_inspected: false, made_by: None }
}

/// The subject's constructor and fields, if it is a tuple that only needs taking apart, as that of equations is.
fn written_tuple<'t>(subject: &'t Term, arms: &[Arm]) -> Option<(&'t Constructor, &'t [Term])> {
    let Kind::Construct(tuple, fields) = subject.kind() else { return None };
    let fits = |arm: &Arm| arm.pattern.nodes[0] != PatternNode::Bind && arm.pattern.nodes[0].admits(subject.kind());
    (tuple.notation() == Notation::Tuple && arms.iter().all(fits)).then_some((tuple, fields))
}

impl<'a> Translator<'a, '_> {
    pub(super) fn case(
        &mut self,
        term: &'a Term,
        casing: Casing,
        subject: &'a Term,
        arms: &'a [Arm],
        out: &mut Out<'a>,
    ) -> Atom {
        let span = term.span();
        let tuple = written_tuple(subject, arms).filter(|_| !self.is_strong());
        let mut planner = Planner::new(self.cx.program.typed);
        let plan = planner.plan(arms, tuple.map(|(constructor, _)| constructor));
        let parts = vec![unseen(Atom::Small(0)); planner.parts];
        let mut state = Match { arms, span, parts, closures: Vec::new(), residual: None };
        match tuple {
            Some((_, fields)) => {
                for (part, field) in state.parts[1..].iter_mut().zip(fields) {
                    part.cell = self.bind(field, None, out);
                }
            }
            None if matches!(plan, Plan::Arm(..)) => state.parts[0].cell = self.bind(subject, None, out),
            None => state.parts[0].cell = self.value(subject, None, out),
        }
        if self.cx.options.style == Style::Plain && casing != Casing::Member {
            self.cx.emit(out, Op::Case, &[], span);
        }
        if self.is_strong() {
            state.closures = arms.iter().map(|arm| self.arm_closure(term, arm, out)).collect();
            let closures = self.cx.construct(out, &Constructor::tuple(arms.len()), &state.closures, span);
            state.residual = Some([self.template(term), state.parts[0].cell, closures]);
        }
        match plan {
            Plan::Fail if tuple.is_none() => {
                self.switch(&mut state, Switch { part: 0, cases: &[], is_complete: false, exit: &Exit::NoMatch }, out)
            }
            _ => self.plan(&mut state, &plan, &Exit::NoMatch, out),
        }
    }

    /// Each has a constant of its own, since terms that are equal may still differ in their names.
    pub(super) fn template(&mut self, term: &Term) -> Atom {
        self.cx.constants.push(Constant::Template(term.clone()));
        Atom::Constant(self.cx.constants.len() as u32 - 1)
    }

    /// `fun (x₁, …, xₙ). body`
    fn arm_closure(&mut self, case: &'a Term, arm: &'a Arm, out: &mut Out<'a>) -> Atom {
        let span = arm.pattern.span;
        self.lambda(FunctionKind::Function, case, None, out, |this, _, params, out| {
            params.push(this.cx.var(VarInfo { evaluated: true, ..VarInfo::default() }));
            let variables = arm.pattern.binders.iter().map(|binder| this.declare(binder, false)).collect::<Vec<_>>();
            if variables.is_empty() {
                return this.value(&arm.body, None, out);
            }
            let tuple = this.cx.constructor(&Constructor::tuple(variables.len()));
            let check = Check::Is(tuple, this.cx.arena.alloc_slice_copy(&variables));
            let branches = [this.block(|this, out| this.value(&arm.body, None, out)), this.no_match(span)];
            this.cx.emit(out, Op::If(check, this.cx.arena.alloc(branches)), &[Atom::Var(params[0])], span)
        })
    }

    fn no_match(&mut self, span: Span) -> Block<'a> {
        self.block(|this, out| this.cx.emit(out, Op::Fail, &[], span))
    }

    fn plan(&mut self, state: &mut Match<'a>, plan: &Plan<'a>, exit: &Exit<'a, '_>, out: &mut Out<'a>) -> Atom {
        deep(|| match plan {
            Plan::Arm(arm, bound) => self.arm(state, *arm, bound, out),
            Plan::Fail => self.fail(state, exit, out),
            Plan::Switch { part, cases, is_complete } => {
                self.switch(state, Switch { part: *part, cases, is_complete: *is_complete, exit }, out)
            }
            // Only by name must what has been inspected be passed on.
            Plan::Try { first, inspected, then, .. } if self.cx.options.strategy == Strategy::Name => {
                self.attempt(state, [first, then], inspected, exit, out)
            }
            Plan::Try { first, exits: 1, then, .. } => self.plan(state, first, &Exit::Into(then, exit), out),
            Plan::Try { first, then, .. } => self.attempt(state, [first, then], &[], exit, out),
        })
    }

    fn arm(&mut self, state: &mut Match<'a>, index: usize, bound: &[Part], out: &mut Out<'a>) -> Atom {
        let cells: Vec<Atom> = bound.iter().map(|part| self.as_inspected(state, *part, out)).collect();
        if let Some(closure) = state.closures.get(index) {
            let variables = self.cx.construct(out, &Constructor::tuple(cells.len()), &cells, state.span);
            return self.cx.emit(out, Op::Call, &[variables, *closure], state.span);
        }
        let Arm { pattern, body } = &state.arms[index];
        let depth = self.scope.len();
        for (binder, cell) in pattern.binders.iter().zip(cells) {
            self.alias(binder, cell, out);
        }
        let result = self.value(body, None, out);
        self.scope.truncate(depth);
        result
    }

    /// By name a field is evaluated at each use, so a cell is made again around the fields that a pattern has forced.
    fn as_inspected(&mut self, state: &Match<'a>, part: Part, out: &mut Out<'a>) -> Atom {
        let Known { cell, made_by, .. } = state.parts[part];
        let Some((constructor, first)) = made_by.filter(|_| self.cx.options.strategy == Strategy::Name) else {
            return cell;
        };
        let fields = first..first + constructor.arity();
        if !state.parts[fields.clone()].iter().any(|field| field.is_inspected) {
            return cell;
        }
        let fields: Vec<Atom> = fields.map(|field| deep(|| self.as_inspected(state, field, out))).collect();
        self.cx.construct(out, constructor, &fields, state.span)
    }

    fn fail(&mut self, state: &mut Match<'a>, exit: &Exit<'a, '_>, out: &mut Out<'a>) -> Atom {
        match exit {
            Exit::NoMatch => self.cx.emit(out, Op::Fail, &[], state.span),
            Exit::Into(plan, further) => self.plan(state, plan, further, out),
            Exit::Jump(label, parts) => {
                let cells: Vec<Atom> = parts.iter().map(|part| self.as_inspected(state, *part, out)).collect();
                self.cx.emit(out, Op::Jump(*label), &cells, state.span)
            }
        }
    }

    fn attempt(
        &mut self,
        state: &mut Match<'a>,
        [first, then]: [&Plan<'a>; 2],
        passed: &[Part],
        exit: &Exit<'a, '_>,
        out: &mut Out<'a>,
    ) -> Atom {
        let label = self.cx.var(VarInfo { evaluated: true, ..VarInfo::default() });
        let body = self.block(|this, out| this.plan(state, first, &Exit::Jump(label, passed), out));
        let params = &*self.cx.arena.alloc_slice_fill_iter(passed.iter().map(|_| self.cx.var(VarInfo::default())));
        let mut before = Vec::new();
        for (part, param) in passed.iter().zip(params) {
            before.push(std::mem::replace(
                &mut state.parts[*part],
                Known { is_inspected: true, ..unseen(Atom::Var(*param)) },
            ));
        }
        let handler = self.block(|this, out| this.plan(state, then, exit, out));
        for (part, known) in passed.iter().zip(before) {
            state.parts[*part] = known;
        }
        out.push(Stmt {
            var: label,
            op: Op::Try(params, self.cx.arena.alloc([body, handler])),
            args: &[],
            span: state.span,
        });
        Atom::Var(label)
    }

    fn switch(&mut self, state: &mut Match<'a>, switch: Switch<'a, '_>, out: &mut Out<'a>) -> Atom {
        let part = switch.part;
        let span = state.span;
        let before = state.parts[part];
        let value = self.force(before.cell, span, out);
        state.parts[part] = Known { is_inspected: true, ..unseen(value) };
        let result = match state.residual {
            None => self.tests(state, switch, out),
            Some(residual) => {
                let is_stuck = self.cx.emit(out, Op::Reduce(Rule::IsStuck), &[value], span);
                let stuck = self.block(|this, out| this.cx.emit(out, Op::Reduce(Rule::Residual), &residual, span));
                let tests = self.block(|this, out| this.tests(state, switch, out));
                self.cx.emit(
                    out,
                    Op::If(Check::Test(Test::True), self.cx.arena.alloc([stuck, tests])),
                    &[is_stuck],
                    span,
                )
            }
        };
        state.parts[part] = before;
        result
    }

    /// A chain of tests of a part that has been forced.
    fn tests(&mut self, state: &mut Match<'a>, switch: Switch<'a, '_>, out: &mut Out<'a>) -> Atom {
        let Switch { part, cases, is_complete, exit } = switch;
        let span = state.span;
        let Some((Case { test, first_field, plan }, others)) = cases.split_first() else {
            return self.fail(state, exit, out);
        };
        let is_sure = is_complete && others.is_empty();
        if is_sure && test.arity() == 0 {
            return self.plan(state, plan, exit, out);
        }
        let (check, subject) = self.check(test, state.parts[part].cell, span, out);
        if let (Check::Is(_, fields), PatternNode::Construct(constructor)) = (check, test) {
            state.parts[part].made_by = Some((constructor, *first_field));
            for (known, field) in state.parts[*first_field..].iter_mut().zip(fields) {
                *known = unseen(Atom::Var(*field));
            }
        }
        let yes = self.block(|this, out| this.plan(state, plan, exit, out));
        state.parts[part].made_by = None;
        let no = if is_sure {
            self.no_match(span)
        } else {
            self.block(|this, out| this.tests(state, Switch { cases: others, ..switch }, out))
        };
        self.cx.emit(out, Op::If(check, self.cx.arena.alloc([yes, no])), &[subject], span)
    }

    /// How a value is tested, and what the test looks at.
    fn check(&mut self, test: &PatternNode, value: Atom, span: Span, out: &mut Out<'a>) -> (Check<'a>, Atom) {
        // The ordinary tests tell the optimiser more, but they are counted, and stuck on a value of another type.
        let may_be_ordinary = self.cx.program.typed && self.cx.options.style == Style::Optimized;
        let (constant, subject) = match test {
            PatternNode::Construct(constructor) => {
                let field = VarInfo { evaluated: self.cx.options.strategy == Strategy::Value, ..VarInfo::default() };
                let fields = self.cx.arena.alloc_slice_fill_with(constructor.arity(), |_| self.cx.var(field));
                return (Check::Is(self.cx.constructor(constructor), fields), value);
            }
            PatternNode::Nat(n) if may_be_ordinary && n.is_zero() => return (Check::Test(Test::Zero), value),
            PatternNode::Nat(n) => match self.cx.natural(n) {
                n if may_be_ordinary => {
                    return (
                        Check::Test(Test::True),
                        self.cx.emit(out, Op::Binary(Operator::Equal), &[value, n], span),
                    );
                }
                n @ Atom::Small(_) => (n, value),
                n => (Atom::Bool(true), self.cx.emit(out, Op::Reduce(Rule::IsNumber), &[value, n], span)),
            },
            PatternNode::Bool(holds) => (Atom::Bool(*holds), value),
            PatternNode::Any | PatternNode::Bind => unreachable!("a plan switches only on tests"),
        };
        (Check::Is(self.cx.pool(constant), &[]), subject)
    }
}
