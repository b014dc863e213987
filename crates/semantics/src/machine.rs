//! The three textbook machines, with PCF's numbers and data added. A state is a control, an environment and a stack.
//!
//! - **CEK** (by value) evaluates a function, then its argument, then the body.
//! - **Krivine's** (by name) pushes an argument unevaluated; a λ pops it, and a variable jumps to it.
//! - The **lazy Krivine** machine (by need) puts the argument in a heap cell. A variable pushes an update marker
//!   before it jumps, and the value that meets the marker is written to the cell.
//!
//! They share all but a few rules, so they are one machine that asks which it is in those.

use crate::matching::{Completion, Matching, Progress};
use crate::notation::{Nested, Notation};
use crate::value::{Cell, Content, Env, Thunk, Value};
use crate::{Failure, LONGEST_SHOWN_BYTES, View, compute, digit_bytes, line};
use pcf_syntax::{Binder, Budget, Constructor, Counts, Kind, Name, Operator, Primitive, Program, Strategy, Term, Test};
use std::collections::BTreeMap;
use std::sync::Arc;

/// Of the stack's frames and the heap's cells, in one state.
const MOST_SHOWN: usize = 8;

enum Control {
    Eval(Thunk),
    Return(Value),
}

/// What is to be done with the value of the control, which is `□`.
enum Frame {
    /// `□ ⟨M, Γ⟩`
    Argument(Thunk),
    /// `V □`, in the CEK machine.
    Call(Value),
    /// `let x = □ in M`, in the CEK machine.
    Let(Arc<Binder>, Thunk),
    /// `□ op ⟨M, Γ⟩`
    Left(Operator, Thunk),
    /// `V op □`
    Right(Value, Operator),
    Primitive(Primitive),
    /// `if □ then M else N`
    Branch(Test, Term, Term, Env),
    Update(Cell),
    /// `C V … □ M …`, in the CEK machine: the fields that are done, and the whole term.
    Field(Constructor, Vec<Cell>, Thunk),
    /// `case □ of …`, in the CEK machine.
    Subject(Thunk),
    /// The hole is a part of the subject that a pattern inspects.
    Match(Matching),
    Print(Name),
    /// The hole is a field of the result, which is shown in full.
    Show(Completion),
}

pub struct Machine<'v> {
    strategy: Strategy,
    control: Control,
    stack: Vec<Frame>,
    globals: Vec<Cell>,
    notation: Notation<'v>,
    /// Whether the fields of the result are known to be values.
    is_complete: bool,
    pub counts: Counts,
    /// The line that the last step wrote, until it is taken.
    pub printed: Option<String>,
}

impl<'v> Machine<'v> {
    pub fn new(program: &Program, term: &Term, strategy: Strategy, view: &'v View) -> Self {
        let global = |term: &Term| {
            let thunk = Thunk::new(term, &Env::default());
            Cell::new(if strategy == Strategy::Name || term.is_function() {
                Content::Suspended(thunk)
            } else {
                Content::Shared(thunk)
            })
        };
        let control = Control::Eval(Thunk::new(term, &Env::default()));
        let globals = program.items.iter().map(|item| global(&item.term)).collect();
        let notation = Notation::new(view, Nested::Elided);
        Machine {
            strategy,
            control,
            stack: Vec::new(),
            globals,
            notation,
            is_complete: strategy == Strategy::Value,
            counts: Counts::default(),
            printed: None,
        }
    }

    pub fn name(&self) -> &'static str {
        match self.strategy {
            Strategy::Value => "CEK machine",
            Strategy::Name => "Krivine machine",
            _ => "lazy Krivine machine",
        }
    }

    /// The value, once the machine has stopped.
    pub fn result(&self) -> Option<&Value> {
        match &self.control {
            Control::Return(Value::Data(_, fields)) if !self.is_complete && !fields.is_empty() => None,
            Control::Return(value) if self.stack.is_empty() => Some(value),
            _ => None,
        }
    }

    /// About the memory that the state takes.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.stack[..]) + crate::value::bytes_in_cells()
    }

    /// Makes one transition, and names its rule.
    pub fn step(&mut self) -> Result<&'static str, Failure> {
        let (rule, control) = match &self.control {
            Control::Eval(thunk) => self.eval(thunk.clone())?,
            Control::Return(value) => self.resume(value.clone())?,
        };
        self.control = control;
        Ok(rule)
    }

    fn eval(&mut self, Thunk { term, env }: Thunk) -> Result<(&'static str, Control), Failure> {
        let here = |term: &Term| Thunk::new(term, &env);
        let (rule, frame, first) = match term.kind() {
            Kind::Nat(_) | Kind::Bool(_) | Kind::Primitive(_) => {
                return Ok(("constant", Control::Return(Value::Literal(term))));
            }
            Kind::Free(_) => return Ok(("free", Control::Return(Value::Neutral(term, Vec::new())))),
            Kind::Var(index) => return self.access("variable", env.lookup(*index)),
            Kind::Global(item, _) => return self.access("unfold", &self.globals[*item as usize].clone()),
            Kind::Fun(..) => {
                let closure = Value::Closure { function: here(&term), fix: None };
                // Krivine's λ takes its argument at once.
                let grabs = self.strategy != Strategy::Value && matches!(self.stack.last(), Some(Frame::Argument(_)));
                return if grabs { self.resume(closure) } else { Ok(("closure", Control::Return(closure))) };
            }
            Kind::Fix(binder, body) => {
                let own = Cell::new(Content::Suspended(here(&term)));
                if self.strategy == Strategy::Need && !term.is_function() {
                    own.set(Content::Running);
                    self.notation.allocate(&own);
                    self.stack.push(Frame::Update(own.clone()));
                }
                return Ok(("fix", under(binder, own, &here(body))));
            }
            Kind::Let(binder, bound, body) if self.strategy != Strategy::Value => {
                return Ok(("let", under(binder, self.suspend(here(bound)), &here(body))));
            }
            Kind::Let(binder, bound, body) => ("push", Frame::Let(binder.clone(), here(body)), bound),
            Kind::App(function, argument) => ("push", Frame::Argument(here(argument)), function),
            Kind::Binary(operator, lhs, rhs) => ("left", Frame::Left(*operator, here(rhs)), lhs),
            Kind::If(test, subject, yes, no) => {
                ("test", Frame::Branch(*test, yes.clone(), no.clone(), env.clone()), subject)
            }
            Kind::Construct(constructor, fields) if self.strategy != Strategy::Value || fields.is_empty() => {
                let fields = fields.iter().map(|field| self.suspend(here(field))).collect();
                return Ok(("construct", Control::Return(Value::Data(constructor.clone(), fields))));
            }
            Kind::Construct(constructor, fields) => {
                ("field", Frame::Field(constructor.clone(), Vec::new(), here(&term)), &fields[0])
            }
            Kind::Case(_, subject, _) if self.strategy != Strategy::Value => {
                let subject = self.suspend(here(subject));
                return self.choose_arm(Matching::new(here(&term), subject));
            }
            Kind::Case(_, subject, _) => ("push", Frame::Subject(here(&term)), subject),
            Kind::Print(text, operand) => ("push", Frame::Print(text.clone()), operand),
        };
        self.stack.push(frame);
        Ok((rule, Control::Eval(here(first))))
    }

    fn access(&mut self, rule: &'static str, cell: &Cell) -> Result<(&'static str, Control), Failure> {
        let control = match cell.get() {
            Content::Value(value) => Control::Return(value),
            Content::Suspended(thunk) => Control::Eval(thunk),
            Content::Running => return Err(Failure::NeedsItself),
            Content::Shared(thunk) => {
                cell.set(Content::Running);
                if cell.address().get().is_none() {
                    self.notation.allocate(cell);
                }
                self.stack.push(Frame::Update(cell.clone()));
                Control::Eval(thunk)
            }
        };
        Ok((rule, control))
    }

    fn choose_arm(&mut self, mut matching: Matching) -> Result<(&'static str, Control), Failure> {
        loop {
            match matching.advance()? {
                Progress::Needs(part) => match part.get() {
                    Content::Value(value) => matching.give(value)?,
                    _ => {
                        self.stack.push(Frame::Match(matching));
                        return self.access("inspect", &part);
                    }
                },
                Progress::Done(body) => {
                    self.counts.branches += matching.cost();
                    return Ok((if matching.cost() > 0 { "branch" } else { "let" }, Control::Eval(body)));
                }
            }
        }
    }

    fn show(&mut self, mut completion: Completion, value: Value) -> Result<(&'static str, Control), Failure> {
        match completion.give(value) {
            Progress::Needs(field) => {
                self.stack.push(Frame::Show(completion));
                self.access("field", &field)
            }
            Progress::Done(whole) => {
                self.is_complete = true;
                Ok(("construct", Control::Return(whole)))
            }
        }
    }

    fn suspend(&mut self, thunk: Thunk) -> Cell {
        match (self.strategy, thunk.term.kind()) {
            // A variable is passed on as it is, or a loop would wrap it once more in each round.
            (_, Kind::Var(index)) => thunk.env.lookup(*index).clone(),
            (Strategy::Need, _) => {
                let cell = Cell::new(Content::Shared(thunk));
                self.notation.allocate(&cell);
                cell
            }
            _ => Cell::new(Content::Suspended(thunk)),
        }
    }

    /// Gives a value to the top frame.
    fn resume(&mut self, value: Value) -> Result<(&'static str, Control), Failure> {
        let bound = |value| Cell::new(Content::Value(value));
        let top = self.stack.pop().unwrap_or_else(|| Frame::Show(Completion::start()));
        let (rule, frame, next) = match (top, value) {
            (Frame::Argument(_), Value::Data(..)) => return Err(Failure::Stuck),
            (Frame::Argument(argument), Value::Literal(term)) => match term.kind() {
                Kind::Primitive(primitive) => ("argument", Frame::Primitive(*primitive), argument),
                _ => return Err(Failure::Stuck),
            },
            (Frame::Argument(argument), function) if self.strategy == Strategy::Value => {
                ("argument", Frame::Call(function), argument)
            }
            (Frame::Argument(argument), function) => {
                let argument = self.suspend(argument);
                return self.apply(function, argument);
            }
            (Frame::Call(function), argument) => return self.apply(function, bound(argument)),
            (Frame::Let(binder, body), value) => return Ok(("let", under(&binder, bound(value), &body))),
            (Frame::Left(operator, rhs), lhs) => ("right", Frame::Right(lhs, operator), rhs),
            (Frame::Right(lhs, operator), rhs) => return self.compute(operator, lhs.literal()?, rhs.literal()?),
            (Frame::Primitive(primitive), operand) => {
                let (operator, rhs) = primitive.as_operator();
                return self.compute(operator, operand.literal()?, &Kind::Nat(rhs.into()));
            }
            (Frame::Branch(test, yes, no, env), subject) => {
                let term = if test.decide(subject.literal()?).ok_or(Failure::Stuck)? { yes } else { no };
                self.counts.branches += 1;
                return Ok(("branch", Control::Eval(Thunk { term, env })));
            }
            (Frame::Update(cell), value) => {
                cell.set(Content::Value(value.clone()));
                return Ok(("update", Control::Return(value)));
            }
            (Frame::Field(constructor, mut done, whole), value) => {
                done.push(bound(value));
                let Some((next, _)) = whole.term.kind().child(done.len()) else {
                    return Ok(("construct", Control::Return(Value::Data(constructor, done.into()))));
                };
                let next = Thunk::new(next, &whole.env);
                ("field", Frame::Field(constructor, done, whole), next)
            }
            (Frame::Subject(case), subject) => return self.choose_arm(Matching::new(case, bound(subject))),
            (Frame::Match(mut matching), part) => {
                matching.give(part)?;
                return self.choose_arm(matching);
            }
            (Frame::Print(text), value) => {
                self.printed = Some(line(&text, value.literal()?)?);
                return Ok(("print", Control::Return(value)));
            }
            (Frame::Show(completion), value) => return self.show(completion, value),
        };
        self.stack.push(frame);
        Ok((rule, Control::Eval(next)))
    }

    fn apply(&mut self, function: Value, argument: Cell) -> Result<(&'static str, Control), Failure> {
        match function {
            Value::Closure { function, .. } => {
                let Kind::Fun(binder, body) = function.term.kind() else { return Err(Failure::Stuck) };
                if !binder.is_free {
                    self.counts.beta += 1;
                }
                Ok((
                    if binder.is_free { "let" } else { "beta" },
                    under(binder, argument, &Thunk::new(body, &function.env)),
                ))
            }
            Value::Neutral(head, arguments) => {
                Ok(("free", Control::Return(Value::Neutral(head, [arguments, vec![argument]].concat()))))
            }
            Value::Literal(_) | Value::Data(..) => Err(Failure::Stuck),
        }
    }

    fn compute(&mut self, operator: Operator, lhs: &Kind, rhs: &Kind) -> Result<(&'static str, Control), Failure> {
        // What is left is too short to need a budget.
        if digit_bytes(lhs) + digit_bytes(rhs) > LONGEST_SHOWN_BYTES {
            return Err(Failure::TooLarge);
        }
        let result = compute(operator, lhs, rhs, &Budget::unlimited())?;
        self.counts.arithmetic += 1;
        Ok(("arithmetic", Control::Return(Value::Literal(result))))
    }

    /// The names of the parts of [`Machine::describe`].
    pub fn parts(&self) -> &'static [&'static str] {
        if self.strategy == Strategy::Need {
            &["control", "environment", "stack", "heap"]
        } else {
            &["control", "environment", "stack"]
        }
    }

    /// The state in words.
    pub fn describe(&mut self) -> Vec<String> {
        let mut parts = match &self.control {
            Control::Eval(Thunk { term, env }) => vec![self.notation.term(term, env, None), self.notation.env(env)],
            Control::Return(value) => vec![self.notation.value(value, 0), String::new()],
        };
        parts.push(self.describe_stack());
        let heap = self.describe_heap();
        if self.strategy == Strategy::Need {
            parts.push(heap);
        }
        parts
    }

    fn describe_stack(&mut self) -> String {
        if self.stack.is_empty() {
            return "ε".to_owned();
        }
        let shown = self.stack.iter().rev().take(MOST_SHOWN);
        let mut frames: Vec<String> = shown.map(|frame| frame.describe(&mut self.notation)).collect();
        if self.stack.len() > MOST_SHOWN {
            frames.push(format!("({} more)", self.stack.len() - MOST_SHOWN));
        }
        frames.join(" · ")
    }

    /// The cells that the other parts have mentioned, and those that these mention.
    fn describe_heap(&mut self) -> String {
        let mut cells = BTreeMap::new();
        while let Some(cell) = self.notation.mentioned.pop_front() {
            if let Some(address) = cell.address().get()
                && cells.len() < MOST_SHOWN
                && !cells.contains_key(address)
            {
                cells.insert(*address, format!("#{address} = {}", self.notation.content(&cell, 0)));
            }
        }
        cells.into_values().collect::<Vec<_>>().join(", ")
    }
}

impl Frame {
    fn describe(&self, notation: &mut Notation) -> String {
        match self {
            Frame::Argument(argument) => format!("□ {}", notation.thunk(argument, 1)),
            Frame::Call(function) => format!("{} □", notation.value(function, 1)),
            Frame::Let(binder, body) => {
                format!("let {} = □ in {}", binder.name, notation.term(&body.term, &body.env, Some(&binder.name)))
            }
            Frame::Left(operator, rhs) => format!("□ {} {}", operator.symbol(), notation.thunk(rhs, 1)),
            Frame::Right(lhs, operator) => format!("{} {} □", notation.value(lhs, 1), operator.symbol()),
            Frame::Primitive(primitive) => format!("{} □", primitive.name()),
            Frame::Branch(test, yes, no, env) => {
                format!(
                    "{} □ then {} else {}",
                    test.keyword(),
                    notation.term(yes, env, None),
                    notation.term(no, env, None)
                )
            }
            Frame::Update(cell) => format!("update {}", notation.cell(cell, 1)),
            Frame::Field(constructor, done, Thunk { term, env }) => {
                let mut fields: Vec<String> = done.iter().map(|cell| notation.cell(cell, 1)).collect();
                fields.push("□".to_owned());
                let rest = term.kind().children().skip(fields.len());
                fields.extend(rest.map(|(field, _)| notation.thunk(&Thunk::new(field, env), 1)));
                notation.constructed(constructor, fields)
            }
            Frame::Subject(Thunk { term, env }) | Frame::Match(Matching { case: Thunk { term, env }, .. }) => {
                notation.term(&term.with_child(0, &hole()), env, None)
            }
            Frame::Print(text) => notation.term(&Kind::Print(text.clone(), hole()).into(), &Env::default(), None),
            Frame::Show(_) => "show □".to_owned(),
        }
    }
}

fn hole() -> Term {
    Kind::Free("□".into()).into()
}

/// Evaluates `body` with one more variable.
fn under(binder: &Binder, cell: Cell, body: &Thunk) -> Control {
    Control::Eval(Thunk { term: body.term.clone(), env: body.env.with(&binder.name, cell) })
}
