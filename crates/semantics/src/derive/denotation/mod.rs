//! The meaning of a first-order term, as a table. That of `fix f. t` is a limit: with `F = fun f. t`, each of ⊥, F(⊥), F²(⊥), … is defined wherever the one
//! before is, and the fixed point is their union.

mod bottom;
mod inputs;

use crate::evaluate::Evaluator;
use crate::value::{Env, Value};
use crate::{Failure, View};
use bottom::{Circles, always_recurs};
use inputs::{Domain, Input, Parameter};
use pcf_syntax::{Binder, Budget, Diagnostic, Exhausted, Kind, Program, Strategy, Term, Type};

/// The inputs go up to the largest argument given, within these bounds.
const LEAST_REACH: u32 = 5;
const MOST_REACH: u32 = 12;
/// A table that has not settled has at least this many approximations after ⊥.
const LEAST_POWERS: usize = 8;
const LONGEST_ENTRY: usize = 24;
const UNDEFINED: &str = "⊥";
const UNKNOWN: &str = "?";

pub struct Approximations {
    pub title: String,
    pub strategy: Strategy,
    /// The heading over the rows' names, then one for each input.
    pub columns: Vec<String>,
    /// A name, then what it gives for each input.
    pub rows: Vec<Vec<String>>,
    pub notes: Vec<String>,
}

/// What a table is made with.
pub struct Tabulator<'t> {
    pub program: &'t Program,
    pub strategy: Strategy,
    pub view: &'t View,
    pub type_of: &'t dyn Fn(&Term) -> Option<Type>,
    /// Each entry has its fuel. If anything else runs out, the remaining entries are unknown.
    pub budget: &'t Budget,
    pub exhausted: Option<Exhausted>,
}

/// A function, with its first arguments and the inputs for its other parameters.
struct Subject {
    function: Term,
    parameters: Vec<Parameter>,
    fixed: Vec<Term>,
    inputs: Vec<Vec<Input>>,
}

/// Its private methods give `None` if an entry is neither a number nor a Boolean.
impl Tabulator<'_> {
    /// The approximations of the `fix` that a term is or applies, or else one row for the term.
    pub fn denotation(&mut self, term: &Term) -> Result<Approximations, Diagnostic> {
        let unsuitable = |label: &str| {
            let error = Diagnostic::error("only a term of first-order type has a table").at(term.span(), label);
            error.hint("give a number, a Boolean, or a function on these, such as `fun b. if b then 1 else 0`")
        };
        let approximated = find_fix(self.program, term).and_then(|(fix, given)| self.subject(fix, &given).ok());
        let subject = approximated.map_or_else(|| self.subject(term.clone(), &[]), Ok).map_err(unsuitable)?;
        let sketch = |term: &Term| self.view.printer.sketch(term, 300);
        let by = self.strategy.name();
        let (title, definition, rows) = match subject.function.kind() {
            Kind::Fix(own, body) => {
                let functional = sketch(&Kind::Fun(own.clone(), body.clone()).into());
                (
                    format!("The approximations of fix F, by {by}"),
                    format!("F = {functional}"),
                    self.rows(&subject, body),
                )
            }
            _ => {
                let definition = format!("M = {}", sketch(term));
                let row = self.row("⟦M⟧".to_owned(), term, &subject);
                (format!("The denotation of M, by {by}"), definition, row.map(|row| vec![row]))
            }
        };
        let rows = rows.ok_or_else(|| unsuitable("this gives neither a number nor a Boolean"))?;
        let varied = subject.parameters[subject.fixed.len()..].iter().map(|parameter| &parameter.name);
        let columns = [spaced(varied)].into_iter().chain(subject.inputs.iter().map(spaced)).collect();
        let mut notes = vec![definition, "⊥ is undefined.".to_owned()];
        if rows.iter().flatten().any(|entry| entry == UNKNOWN) {
            notes.push("? ran out of fuel: it may be ⊥, or only slow.".to_owned());
        }
        Ok(Approximations { title, strategy: self.strategy, columns, rows, notes })
    }

    /// The error is what is wrong with the function.
    fn subject(&self, function: Term, given: &[Term]) -> Result<Subject, &'static str> {
        let parameters = inputs::parameters(&function, (self.type_of)(&function));
        let unlisted =
            parameters.iter().rposition(|parameter| parameter.domain == Domain::Other).map_or(0, |at| at + 1);
        // Fewer arguments than parameters are held fixed. A full set only says how far the table should reach.
        let held = if given.len() < parameters.len() { given.len().max(unlisted) } else { unlisted };
        let fixed = given.get(..held).ok_or("this takes a function or data")?.to_vec();
        let varied = &parameters[held..];
        let reach = given.iter().filter_map(small_number).max().unwrap_or(0).clamp(LEAST_REACH, MOST_REACH);
        // The approximations of a recursion on naturals are about how far it has got, and not about strictness.
        let counts = matches!(function.kind(), Kind::Fix(..)) && varied.iter().all(|it| it.domain == Domain::Nat);
        let inputs = inputs::tuples(varied, reach, !counts).ok_or("this has too many parameters")?;
        Ok(Subject { function, parameters, fixed, inputs })
    }

    /// The approximations until they agree with the fixed point on these inputs, and then the fixed point.
    fn rows(&mut self, subject: &Subject, body: &Term) -> Option<Vec<Vec<String>>> {
        let mut approximation = bottom(&subject.parameters);
        let limit = if is_empty_recursion(body, subject.parameters.len()) { &approximation } else { &subject.function };
        let limit = self.row("fix F".to_owned(), limit, subject)?;
        let is_limit_known = limit.iter().all(|entry| entry != UNKNOWN);
        let mut rows = Vec::new();
        for power in 0..=LEAST_POWERS.max(subject.inputs.len() + 1) {
            let row = self.row(name_of(power), &approximation, subject)?;
            let has_settled = power >= 2 && is_limit_known && row[1..] == limit[1..];
            rows.push(row);
            if has_settled {
                break;
            }
            approximation = body.instantiate(&approximation);
        }
        rows.push(limit);
        Some(rows)
    }

    fn row(&mut self, name: String, function: &Term, subject: &Subject) -> Option<Vec<String>> {
        let mut row = vec![name];
        for tuple in &subject.inputs {
            let arguments = subject.fixed.iter().cloned().chain(tuple.iter().map(|input| input.term()));
            row.push(self.entry(&function.clone().apply(arguments))?);
        }
        Some(row)
    }

    fn entry(&mut self, term: &Term) -> Option<String> {
        if self.exhausted.is_some() {
            return Some(UNKNOWN.to_owned());
        }
        // By name and by need the values are the same, and by need they come sooner.
        let strategy = if self.strategy == Strategy::Value { Strategy::Value } else { Strategy::Need };
        match Evaluator::new(self.program, strategy, self.budget, Circles::default()).eval(term, &Env::default()) {
            Ok(Value::Literal(result)) => Some(self.view.printer.sketch(&result, LONGEST_ENTRY)),
            Err(Failure::DivisionByZero | Failure::NeedsItself | Failure::NoMatch) => Some(UNDEFINED.to_owned()),
            Err(Failure::Exhausted(Exhausted::Fuel) | Failure::TooLarge) => Some(UNKNOWN.to_owned()),
            Err(Failure::Exhausted(exhausted)) => {
                self.exhausted = Some(exhausted);
                Some(UNKNOWN.to_owned())
            }
            Ok(_) | Err(Failure::Stuck) => None,
        }
    }
}

/// The function that is undefined everywhere.
fn bottom(parameters: &[Parameter]) -> Term {
    let mut term = Input::Undefined.term();
    for parameter in parameters.iter().rev() {
        term = Kind::Fun(Binder::named(parameter.name.clone()), term).into();
    }
    term
}

/// Whether the first approximation repeats ⊥ on every input, so that ⊥ is the limit.
fn is_empty_recursion(mut body: &Term, arity: usize) -> bool {
    for _ in 0..arity {
        let Kind::Fun(_, inner) = body.kind() else { return false };
        body = inner;
    }
    always_recurs(body, arity as u32, arity)
}

fn small_number(term: &Term) -> Option<u32> {
    if let Kind::Nat(n) = term.kind() { u32::try_from(n).ok() } else { None }
}

fn spaced(parts: impl IntoIterator<Item = impl ToString>) -> String {
    parts.into_iter().map(|part| part.to_string()).collect::<Vec<_>>().join(" ")
}

fn name_of(power: usize) -> String {
    let raised = |digit: char| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit.to_digit(10)? as usize);
    match power {
        0 => "⊥".to_owned(),
        1 => "F(⊥)".to_owned(),
        _ => format!("F{}(⊥)", power.to_string().chars().filter_map(raised).collect::<String>()),
    }
}

/// Looks through names, `let`s and applications, and gathers the arguments on the way.
fn find_fix(program: &Program, term: &Term) -> Option<(Term, Vec<Term>)> {
    // β-steps could go on for ever.
    const MOST_STEPS: usize = 1_000;
    let mut term = term.clone();
    let mut arguments = Vec::new();
    for _ in 0..MOST_STEPS {
        term = match term.kind() {
            Kind::Fix(..) => return Some((term, arguments.into_iter().rev().collect())),
            Kind::Global(item, _) => program.items[*item as usize].term.clone(),
            Kind::Let(_, bound, body) => body.instantiate(bound),
            Kind::Fun(_, body) => body.instantiate(&arguments.pop()?),
            Kind::App(function, argument) => {
                arguments.push(argument.clone());
                function.clone()
            }
            _ => return None,
        };
        if term.size() > crate::reduce::LARGEST_TERM {
            break;
        }
    }
    None
}
