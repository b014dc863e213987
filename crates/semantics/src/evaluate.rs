//! The reference semantics: `Γ ⊢ M ↪ V` by value, by name and by need, with the counts of each.
//!
//! The strategies differ in two places only: [`Evaluator::bind`], and the rule for `fix`.

use crate::matching::{Completion, Matching, Progress};
use crate::value::{self, Cell, Content, Env, Thunk, Value};
use crate::{Failure, compute, digit_bytes, line};
use pcf_syntax::{Budget, Counts, Exhausted, Grown, Kind, Operator, Program, Strategy, Term, deep};

/// A taller derivation counts as out of fuel, which bounds the host's stack.
const DEEPEST: usize = 300_000;
/// About what one open judgment takes of the host's stack.
const JUDGMENT_BYTES: usize = 512;
/// Long numbers cost a unit of fuel for so many bytes, so that fuel stops repeated squaring too.
const BYTES_PER_FUEL: usize = 32;

/// Sees each judgment begin and end, which is enough to draw the derivation.
pub trait Witness {
    /// A failure refuses the judgment, which then has no end.
    fn begin(&mut self, _env: &Env, _term: &Term) -> Result<(), Failure> {
        Ok(())
    }

    fn end(&mut self, _outcome: &Result<Value, Failure>) {}
}

impl Witness for () {}

pub struct Evaluator<'p, W = ()> {
    strategy: Strategy,
    /// One for each item of the program.
    globals: Vec<Cell>,
    program: &'p Program,
    /// Its fuel is judgments.
    budget: &'p Budget,
    spent: u64,
    depth: usize,
    pub counts: Counts,
    /// The lines that `print` has written.
    pub printed: Vec<String>,
    pub witness: W,
}

impl<'p, W: Witness> Evaluator<'p, W> {
    pub fn new(program: &'p Program, strategy: Strategy, budget: &'p Budget, witness: W) -> Self {
        let content = if strategy == Strategy::Name { Content::Suspended } else { Content::Shared };
        let globals =
            program.items.iter().map(|item| Cell::new(content(Thunk::new(&item.term, &Env::default())))).collect();
        Evaluator {
            strategy,
            globals,
            program,
            budget,
            spent: 0,
            depth: 0,
            counts: Counts::default(),
            printed: Vec::new(),
            witness,
        }
    }

    /// The value of one of the program's items, in full if a run shows it.
    pub fn item(&mut self, item: usize) -> Result<Value, Failure> {
        let value = self.eval(&self.program.reference(item), &Env::default())?;
        if self.program.shows(item) { self.complete(value) } else { Ok(value) }
    }

    /// Forces every field, as printing a result does.
    pub fn complete(&mut self, mut value: Value) -> Result<Value, Failure> {
        let mut completion = Completion::start();
        loop {
            match completion.give(value) {
                Progress::Needs(field) => value = self.force(&field)?,
                Progress::Done(whole) => return Ok(whole),
            }
            self.spend(1)?;
        }
    }

    pub fn eval(&mut self, term: &Term, env: &Env) -> Result<Value, Failure> {
        self.spend(1)?;
        self.witness.begin(env, term)?;
        self.depth += 1;
        let outcome = deep(|| self.rule(term, env));
        self.depth -= 1;
        self.witness.end(&outcome);
        outcome
    }

    fn rule(&mut self, term: &Term, env: &Env) -> Result<Value, Failure> {
        match term.kind() {
            Kind::Nat(_) | Kind::Bool(_) | Kind::Primitive(_) => Ok(Value::Literal(term.clone())),
            Kind::Free(_) => Ok(Value::Neutral(term.clone(), Vec::new())),
            Kind::Var(index) => self.force(env.lookup(*index)),
            Kind::Global(item, _) => self.force(&self.globals[*item as usize].clone()),
            Kind::Fun(..) => Ok(Value::Closure { function: Thunk::new(term, env), fix: None }),
            Kind::App(function, argument) => {
                let function = self.eval(function, env)?;
                self.apply(function, argument, env)
            }
            Kind::Let(binder, bound, body) => {
                let cell = self.bind(bound, env)?;
                self.eval(body, &env.with(&binder.name, cell))
            }
            Kind::Fix(binder, body) => {
                let shared = self.strategy == Strategy::Need;
                let own = Cell::new(if shared { Content::Running } else { Content::Suspended(Thunk::new(term, env)) });
                let mut value = self.eval(body, &env.with(&binder.name, own.clone()))?;
                if let (Kind::Fun(..), Value::Closure { fix, .. }) = (body.kind(), &mut value) {
                    *fix = Some(Thunk::new(term, env));
                }
                if shared {
                    own.set(Content::Value(value.clone()));
                }
                Ok(value)
            }
            Kind::Binary(operator, lhs, rhs) => {
                let lhs = self.eval(lhs, env)?;
                let rhs = self.eval(rhs, env)?;
                self.compute(*operator, lhs.literal()?, rhs.literal()?)
            }
            Kind::If(test, subject, yes, no) => {
                let holds = test.decide(self.eval(subject, env)?.literal()?).ok_or(Failure::Stuck)?;
                self.counts.branches += 1;
                self.eval(if holds { yes } else { no }, env)
            }
            Kind::Construct(constructor, fields) => {
                let fields = fields.iter().map(|field| self.bind(field, env)).collect::<Result<_, _>>()?;
                Ok(Value::Data(constructor.clone(), fields))
            }
            Kind::Case(_, subject, _) => {
                let matching = Matching::new(Thunk::new(term, env), self.bind(subject, env)?);
                let Thunk { term, env } = self.choose_arm(matching)?;
                self.eval(&term, &env)
            }
            Kind::Print(text, operand) => {
                let value = self.eval(operand, env)?;
                self.printed.push(line(text, value.literal()?)?);
                Ok(value)
            }
        }
    }

    fn choose_arm(&mut self, mut matching: Matching) -> Result<Thunk, Failure> {
        loop {
            match matching.advance()? {
                Progress::Needs(part) => matching.give(self.force(&part)?)?,
                Progress::Done(body) => {
                    self.counts.branches += matching.cost();
                    return Ok(body);
                }
            }
        }
    }

    fn apply(&mut self, function: Value, argument: &Term, env: &Env) -> Result<Value, Failure> {
        match function {
            Value::Closure { function, .. } => {
                let Kind::Fun(binder, body) = function.term.kind() else { return Err(Failure::Stuck) };
                let cell = self.bind(argument, env)?;
                if !binder.is_free {
                    self.counts.beta += 1;
                }
                self.eval(body, &function.env.with(&binder.name, cell))
            }
            Value::Neutral(head, mut arguments) => {
                arguments.push(self.bind(argument, env)?);
                Ok(Value::Neutral(head, arguments))
            }
            Value::Data(..) => Err(Failure::Stuck),
            Value::Literal(term) => {
                let Kind::Primitive(primitive) = term.kind() else { return Err(Failure::Stuck) };
                let (operator, rhs) = primitive.as_operator();
                let lhs = self.eval(argument, env)?;
                self.compute(operator, lhs.literal()?, &Kind::Nat(rhs.into()))
            }
        }
    }

    /// What a parameter or a `let` is bound to.
    fn bind(&mut self, term: &Term, env: &Env) -> Result<Cell, Failure> {
        if self.strategy == Strategy::Value {
            return Ok(Cell::new(Content::Value(self.eval(term, env)?)));
        }
        if self.strategy == Strategy::Name {
            return Ok(Cell::new(Content::Suspended(Thunk::new(term, env))));
        }
        // By need a name is passed as the cell that it already has.
        Ok(match term.kind() {
            Kind::Var(index) => env.lookup(*index).clone(),
            Kind::Global(item, _) => self.globals[*item as usize].clone(),
            _ => Cell::new(Content::Shared(Thunk::new(term, env))),
        })
    }

    fn force(&mut self, cell: &Cell) -> Result<Value, Failure> {
        match cell.get() {
            Content::Value(value) => Ok(value),
            Content::Suspended(Thunk { term, env }) => self.eval(&term, &env),
            Content::Running => Err(Failure::NeedsItself),
            Content::Shared(Thunk { term, env }) => {
                cell.set(Content::Running);
                let value = self.eval(&term, &env)?;
                cell.set(Content::Value(value.clone()));
                Ok(value)
            }
        }
    }

    fn compute(&mut self, operator: Operator, lhs: &Kind, rhs: &Kind) -> Result<Value, Failure> {
        self.spend((digit_bytes(lhs) / BYTES_PER_FUEL + digit_bytes(rhs) / BYTES_PER_FUEL) as u64)?;
        let result = compute(operator, lhs, rhs, self.budget)?;
        self.counts.arithmetic += 1;
        Ok(Value::Literal(result))
    }

    fn spend(&mut self, fuel: u64) -> Result<(), Exhausted> {
        const BETWEEN_CHECKS: u64 = 256;
        let before = self.spent;
        self.spent += fuel;
        if self.depth >= DEEPEST || self.budget.fuel.is_some_and(|most| self.spent > most) {
            return Err(Exhausted::Fuel);
        }
        if before / BETWEEN_CHECKS == self.spent / BETWEEN_CHECKS {
            return Ok(());
        }
        let stack = self.depth * JUDGMENT_BYTES;
        let heap = value::bytes_in_cells();
        self.budget.hold(stack + heap, if stack > heap { Grown::Stack } else { Grown::Heap })?;
        self.budget.check()
    }
}
