//! The trace of terms.

use super::ending::Ending;
use super::tracer::{Tracer, rule_column, writes};
use crate::Program;
use pcf_document::{Column, Content, Row, Width};
use pcf_semantics::reduce::{self, End, History, Order, Rule, State};
use pcf_syntax::{Kind, Name, Term, Test, markup::clip};

pub fn trace(tracer: &mut Tracer, term: &Term, order: Order) -> Ending {
    let title = match order {
        Order::Weak(strategy) => format!("Reduction by {}", strategy.name()),
        Order::Normal => "Reduction in normal order".to_owned(),
        Order::Applicative => "Reduction in applicative order".to_owned(),
    };
    tracer.begin(title, [rule_column(), Column::new("term", Content::Term, Width::Share(1))]);
    let budget = tracer.budget.clone();
    let mut history = History::default();
    let mut before = None;
    for state in reduce::states(tracer.program.core(), term, order, &budget) {
        match show(tracer, state, before.as_ref(), &mut history) {
            Ok(shown) => before = Some(shown),
            Err(ending) => return ending,
        }
    }
    unreachable!("the last state has an end")
}

/// A term that has been shown.
struct Shown {
    term: Term,
    /// The binders that had to be renamed in it: old name, new name.
    renamed: Vec<(Name, Name)>,
    /// What leads from it to the next.
    rule: Rule,
    /// The line that this step writes.
    line: Option<String>,
}

fn show(tracer: &mut Tracer, state: State, before: Option<&Shown>, history: &mut History) -> Result<Shown, Ending> {
    let State { term, focus, next } = state;
    if reduce::is_too_large(&term) {
        return Err(Ending::too_large());
    }
    let printer = tracer.program.printer();
    let printed = printer.marking(focus).print_within(&term, &tracer.budget)?;
    let mark = focus.map(|_| printed.marked);
    // By need, a `let` that is already outermost becomes shared without any change to be seen.
    let looks_the_same = before.is_some_and(|before| before.rule == Rule::Let && before.term == term);
    if looks_the_same && let Some(held) = &mut tracer.held {
        held.mark = mark;
        held.cells.pop();
        held.cells.push(printed.text);
    } else {
        tracer.check()?;
        let rule = before.map_or("", |before| before.rule.name());
        let note = new_renamings(&printed.renamed, before.map_or(&[], |before| &before.renamed));
        let note = before.and_then(|before| before.line.as_deref().map(writes)).or(note);
        tracer.add(Row { cells: vec![rule.to_owned(), printed.text], mark, note, ..Row::default() });
        if let Some(step) = history.see(&term, tracer.steps)
            && next.is_ok()
        {
            let text = format!("this is the term of step {step} again, so the reduction never ends");
            return Err(Ending { word: "loop", ..Ending::limit(text) });
        }
    }
    let rule = next.map_err(|end| ending(tracer.program, &term, end))?;
    let line = match focus.filter(|_| rule == Rule::Print).map(|position| term.path_to(position).1.kind()) {
        Some(Kind::Print(text, number)) => Some(format!("{text}{}", printer.sketch(number, 200))),
        _ => None,
    };
    Ok(Shown { term, renamed: printed.renamed, rule, line })
}

fn new_renamings(now: &[(Name, Name)], earlier: &[(Name, Name)]) -> Option<String> {
    const MOST_TOLD: usize = 20;
    let mut distinct: Vec<&(Name, Name)> = now.iter().collect();
    distinct.dedup();
    let is_new = |(old, _): &&(Name, Name)| earlier.iter().all(|(other, _)| other != old);
    let told = distinct.into_iter().filter(is_new).take(MOST_TOLD);
    let mut sentences: Vec<String> = told.map(|(old, new)| format!("`{old}` is renamed to `{new}`")).collect();
    sentences.dedup();
    (!sentences.is_empty()).then(|| format!("{}, to avoid capture", clip(&sentences.join(" and "), 200)))
}

fn ending(program: &Program, term: &Term, end: End) -> Ending {
    let printer = program.printer();
    // In the pure calculus, normal forms are all that is looked for.
    let awaited = reduce::awaited_variable(term).filter(|_| !program.is_pure());
    match end {
        End::Waiting(name) => no_value(&name),
        End::NormalForm | End::WeakHeadNormalForm if let Some(name) = awaited => no_value(name),
        End::Value => Ending::reached("value", "a value"),
        End::WeakHeadNormalForm => Ending::reached("weak-head-normal-form", "a weak head normal form"),
        End::NormalForm => Ending::reached("normal-form", "a normal form"),
        End::Failed(failure, part) => {
            Ending::of_failure(failure, &format!("`{}` {}", printer.sketch(&part, 80), why_stuck(&part)))
        }
    }
}

fn no_value(variable: &str) -> Ending {
    let why = format!("it is no value, but no rule applies while `{variable}` is a free variable");
    Ending { why: Some(why), ..Ending::reached("normal-form", "a normal form") }
}

fn why_stuck(part: &Term) -> &'static str {
    match part.kind() {
        Kind::App(function, _) if !matches!(function.kind(), Kind::Primitive(_)) => {
            "applies something that is not a function"
        }
        Kind::Case(..) => "takes apart something that is unknown",
        Kind::Print(..) => "prints something that is not a number",
        Kind::If(Test::True, ..) => "tests something that is not a Boolean",
        Kind::If(Test::Zero, ..) => "tests something that is not a number",
        _ => "computes with something that is not a number",
    }
}
