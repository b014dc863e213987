//! The meaning of `fix f. t` as a limit. With `F = fun f. t`, each of ⊥, F(⊥), F²(⊥), … is defined wherever the one
//! before is, and the fixed point is their union.

use crate::Failure;
use crate::evaluate::{Evaluator, Witness};
use crate::value::{Env, Value};
use pcf_syntax::{Binder, Diagnostic, Kind, Name, Natural, Operator, Printer, Program, Strategy, Term, markup::clip};

pub struct Approximations {
    /// The heading over the rows' names, then one for each input.
    pub columns: Vec<String>,
    /// A name, then what it gives for each input.
    pub rows: Vec<Vec<String>>,
    pub notes: Vec<String>,
}

struct Guard<'g>(&'g dyn Fn() -> bool);

impl Witness for Guard<'_> {
    fn begin(&mut self, _: &Env, _: &Term) -> bool {
        (self.0)()
    }
}

/// The table for the `fix` that a term is or applies. Each entry has `fuel`; `may_go_on` is asked before each judgment.
pub fn denotation(
    program: &Program,
    term: &Term,
    strategy: Strategy,
    fuel: u64,
    may_go_on: &dyn Fn() -> bool,
) -> Result<Approximations, Diagnostic> {
    let not_a_fix = |label: &str| {
        let error = Diagnostic::error("a denotation table needs a `fix` on naturals").at(term.span(), label);
        error.hint("give one such as `fix f. fun n. ifz n then 1 else n * f (n - 1)`")
    };
    let (fix, given) = find_fix(program, term).ok_or_else(|| not_a_fix("this is not a `fix`"))?;
    let Kind::Fix(own, body) = fix.kind() else { unreachable!("only a fix is found") };
    let parameters = parameters(body);
    // Fewer arguments than parameters are held fixed. A full set only says how far the table should reach.
    let fixed = if given.len() < parameters.len() { &given[..] } else { &[] };
    let reach = given
        .iter()
        .filter_map(|argument| if let Kind::Nat(n) = argument.kind() { u32::try_from(n).ok() } else { None })
        .max();
    let inputs = inputs(parameters.len() - fixed.len(), reach.unwrap_or(0).clamp(5, 12))
        .ok_or_else(|| not_a_fix("this has too many parameters"))?;

    // By name and by need the values are the same, and by need they come sooner.
    let strategy = if strategy == Strategy::Value { strategy } else { Strategy::Need };
    let row = |name: String, function: &Term| -> Result<Vec<String>, Diagnostic> {
        let entry = |input: &Vec<u32>| {
            let applied = function.clone().apply(fixed.iter().cloned().chain(input.iter().map(|n| number(*n))));
            match Evaluator::new(program, strategy, fuel, Guard(may_go_on)).eval(&applied, &Env::default()) {
                Ok(Value::Literal(result)) => Ok(clip(&Printer::new(program.language).print(&result), 24)),
                Err(Failure::DivisionByZero | Failure::NeedsItself) => Ok("⊥".to_owned()),
                Err(Failure::OutOfFuel) => Ok("?".to_owned()),
                _ => Err(not_a_fix("this does not take numbers to a number or a Boolean")),
            }
        };
        [Ok(name)].into_iter().chain(inputs.iter().map(entry)).collect()
    };
    // ⊥ fails at once when it has its arguments, which tells it from a computation that is merely long.
    let undefined = Term::from(Kind::Binary(Operator::Divide, number(1), number(0)));
    let mut approximation =
        parameters.iter().rev().fold(undefined, |body, name| Kind::Fun(Binder::named(name.clone()), body).into());
    let limit = row("fix F".to_owned(), &fix)?;
    let mut rows = Vec::new();
    for power in 0..=inputs.len().max(7) + 1 {
        rows.push(row(name_of(power), &approximation)?);
        if power >= 2 && rows[power][1..] == limit[1..] && !limit.contains(&"?".to_owned()) {
            break;
        }
        approximation = body.instantiate(&approximation);
    }
    rows.push(limit);

    let heading = |parts: Vec<String>| parts.join(" ");
    let names = heading(parameters[fixed.len()..].iter().map(Name::to_string).collect());
    let columns =
        [names].into_iter().chain(inputs.iter().map(|input| heading(input.iter().map(u32::to_string).collect())));
    let functional = Term::from(Kind::Fun(own.clone(), body.clone()));
    let mut notes = vec![
        format!("F = {}", clip(&Printer::new(program.language).print(&functional), 300)),
        "⊥ is undefined.".to_owned(),
    ];
    if rows.iter().flatten().any(|entry| entry == "?") {
        notes.push("? ran out of fuel: it may be ⊥, or only slow.".to_owned());
    }
    Ok(Approximations { columns: columns.collect(), rows, notes })
}

fn number(n: u32) -> Term {
    Kind::Nat(Natural::from(n)).into()
}

fn name_of(power: usize) -> String {
    let raised = |digit: char| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize - '0' as usize);
    match power {
        0 => "⊥".to_owned(),
        1 => "F(⊥)".to_owned(),
        _ => format!("F{}(⊥)", power.to_string().chars().filter_map(raised).collect::<String>()),
    }
}

/// Looks through names, `let`s and applications, and gathers the arguments on the way.
fn find_fix(program: &Program, term: &Term) -> Option<(Term, Vec<Term>)> {
    let mut term = term.clone();
    let mut arguments = Vec::new();
    // A limit, since β-steps could go on for ever.
    for _ in 0..1_000 {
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

fn parameters(mut body: &Term) -> Vec<Name> {
    let mut names = Vec::new();
    while let Kind::Fun(binder, inner) | Kind::Let(binder, _, inner) = body.kind() {
        if matches!(body.kind(), Kind::Fun(..)) {
            names.push(binder.name.clone());
        }
        body = inner;
    }
    names
}

/// Every tuple of small numbers; the more parameters, the smaller.
fn inputs(count: usize, reach: u32) -> Option<Vec<Vec<u32>>> {
    let largest = *[0, reach, 2, 1, 1].get(count)?;
    Some((0..count).fold(vec![Vec::new()], |tuples, _| {
        tuples.iter().flat_map(|tuple| (0..=largest).map(|n| [&tuple[..], &[n]].concat())).collect()
    }))
}
