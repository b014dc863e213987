//! The meaning of `fix f. t` as a limit. With `F = fun f. t`, each of ⊥, F(⊥), F²(⊥), … is defined wherever the one
//! before is, and the fixed point is their union.

use crate::Failure;
use crate::evaluate::Evaluator;
use crate::value::{Env, Value};
use pcf_syntax::{
    Binder, Budget, Diagnostic, Exhausted, Kind, Name, Natural, Operator, Printer, Program, Strategy, Term,
};

/// The inputs go up to the largest argument given, within these bounds.
const LEAST_REACH: u32 = 5;
const MOST_REACH: u32 = 12;
/// A table that has not settled has at least this many approximations after ⊥.
const LEAST_POWERS: usize = 8;
const LONGEST_ENTRY: usize = 24;
const UNDEFINED: &str = "⊥";
const UNKNOWN: &str = "?";

pub struct Approximations {
    /// The heading over the rows' names, then one for each input.
    pub columns: Vec<String>,
    /// A name, then what it gives for each input.
    pub rows: Vec<Vec<String>>,
    pub notes: Vec<String>,
}

/// The table for the `fix` that a term is or applies. Each entry has the budget's fuel. If anything else runs out,
/// the remaining entries are unknown, and that is given beside the table.
pub fn denotation(
    program: &Program,
    term: &Term,
    strategy: Strategy,
    budget: &Budget,
) -> Result<(Approximations, Option<Exhausted>), Diagnostic> {
    let unsuitable = |label: &str| {
        let error = Diagnostic::error("a denotation table needs a `fix` on naturals").at(term.span(), label);
        error.hint("give one such as `fix f. fun n. ifz n then 1 else n * f (n - 1)`")
    };
    let (fix, given) = find_fix(program, term).ok_or_else(|| unsuitable("this is not a `fix`"))?;
    let Kind::Fix(own, body) = fix.kind() else { unreachable!("only a fix is found") };
    let parameters = parameters(body);
    // Fewer arguments than parameters are held fixed. A full set only says how far the table should reach.
    let fixed = if given.len() < parameters.len() { &given[..] } else { &[] };
    let varied = &parameters[fixed.len()..];
    let reach = given.iter().filter_map(small_number).max().unwrap_or(0).clamp(LEAST_REACH, MOST_REACH);
    let inputs = inputs(varied.len(), reach).ok_or_else(|| unsuitable("this has too many parameters"))?;

    // By name and by need the values are the same, and by need they come sooner.
    let strategy = if strategy == Strategy::Value { strategy } else { Strategy::Need };
    let mut tabulator = Tabulator { program, strategy, budget, fixed, inputs: &inputs, exhausted: None };
    let rows = tabulator
        .rows(&fix, body, &parameters)
        .ok_or_else(|| unsuitable("this does not take numbers to a number or a Boolean"))?;

    let mut columns = vec![spaced(varied)];
    columns.extend(inputs.iter().map(|input| spaced(input)));
    let functional = Term::from(Kind::Fun(own.clone(), body.clone()));
    let mut notes =
        vec![format!("F = {}", Printer::new(program.language).sketch(&functional, 300)), "⊥ is undefined.".to_owned()];
    if rows.iter().flatten().any(|entry| entry == UNKNOWN) {
        notes.push("? ran out of fuel: it may be ⊥, or only slow.".to_owned());
    }
    Ok((Approximations { columns, rows, notes }, tabulator.exhausted))
}

struct Tabulator<'t> {
    program: &'t Program,
    strategy: Strategy,
    budget: &'t Budget,
    fixed: &'t [Term],
    inputs: &'t [Vec<u32>],
    exhausted: Option<Exhausted>,
}

/// Its methods give `None` if an entry is neither a number nor a Boolean.
impl Tabulator<'_> {
    /// The approximations until they agree with the fixed point on these inputs, and then the fixed point.
    fn rows(&mut self, fix: &Term, body: &Term, parameters: &[Name]) -> Option<Vec<Vec<String>>> {
        let limit = self.row("fix F".to_owned(), fix)?;
        let is_limit_known = limit.iter().all(|entry| entry != UNKNOWN);
        let mut rows = Vec::new();
        let mut approximation = bottom(parameters);
        for power in 0..=LEAST_POWERS.max(self.inputs.len() + 1) {
            let row = self.row(name_of(power), &approximation)?;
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

    fn row(&mut self, name: String, function: &Term) -> Option<Vec<String>> {
        let mut row = vec![name];
        for input in self.inputs {
            let arguments = self.fixed.iter().cloned().chain(input.iter().map(|n| number(*n)));
            row.push(self.entry(&function.clone().apply(arguments))?);
        }
        Some(row)
    }

    fn entry(&mut self, term: &Term) -> Option<String> {
        if self.exhausted.is_some() {
            return Some(UNKNOWN.to_owned());
        }
        match Evaluator::new(self.program, self.strategy, self.budget, ()).eval(term, &Env::default()) {
            Ok(Value::Literal(result)) => Some(Printer::new(self.program.language).sketch(&result, LONGEST_ENTRY)),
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

/// ⊥ fails at once when it has its arguments, which tells it from a computation that is merely long.
fn bottom(parameters: &[Name]) -> Term {
    let mut term = Term::from(Kind::Binary(Operator::Divide, number(1), number(0)));
    for name in parameters.iter().rev() {
        term = Kind::Fun(Binder::named(name.clone()), term).into();
    }
    term
}

fn number(n: u32) -> Term {
    Kind::Nat(Natural::from(n)).into()
}

fn small_number(term: &Term) -> Option<u32> {
    if let Kind::Nat(n) = term.kind() { u32::try_from(n).ok() } else { None }
}

fn spaced(parts: &[impl ToString]) -> String {
    parts.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")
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

/// The parameters of a function, past any `let`s between them.
fn parameters(mut body: &Term) -> Vec<Name> {
    let mut names = Vec::new();
    loop {
        body = match body.kind() {
            Kind::Fun(binder, inner) => {
                names.push(binder.name.clone());
                inner
            }
            Kind::Let(_, _, inner) => inner,
            _ => return names,
        };
    }
}

/// Every tuple of small numbers; the more parameters, the smaller.
fn inputs(count: usize, reach: u32) -> Option<Vec<Vec<u32>>> {
    let largest = match count {
        0 | 1 => reach,
        2 => 2,
        3 | 4 => 1,
        _ => return None,
    };
    let mut tuples = vec![Vec::new()];
    for _ in 0..count {
        tuples = tuples.iter().flat_map(|tuple| (0..=largest).map(|n| [&tuple[..], &[n]].concat())).collect();
    }
    Some(tuples)
}
