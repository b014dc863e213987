//! The trace of terms.

use super::{Ending, Failed, Outcome, Row, Table, Tracer};
use crate::cli::render::Width;
use pcf_semantics::reduce::{self, End, Order, Rule, State};
use pcf_syntax::{Kind, Name, Term, markup::clip};
use std::collections::VecDeque;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

pub(super) fn trace(tracer: &mut Tracer, term: &Term, order: Order) -> Outcome<Failed> {
    let title = match order {
        Order::Weak(strategy) => format!("Reduction by {}", strategy.name()),
        Order::Normal => "Reduction in normal order".to_owned(),
        Order::Applicative => "Reduction in applicative order".to_owned(),
    };
    let table = Table::new(title, [("step", Width::Fixed(4)), ("rule", Width::Fixed(10)), ("term", Width::Share(1))]);
    tracer.begin(&table)?;
    let program = tracer.program;
    let mut history = History::default();
    // The rule that led here, the term before, and the renamings that it already had.
    let (mut rule, mut before, mut renamed): (Option<Rule>, Option<Term>, Vec<(Name, Name)>) = Default::default();
    for State { term, focus, next } in reduce::states(program.core(), term, order) {
        if reduce::is_too_large(&term) {
            return tracer.end(&table, Ending::too_large());
        }
        let printed = program.printer().marking(focus).print_in_detail(&term);
        let mark = focus.map(|_| printed.marked);
        // By need, a `let` that is already outermost becomes shared without any change to be seen.
        if let Some(held) = tracer.held.as_mut().filter(|_| rule == Some(Rule::Let) && before.as_ref() == Some(&term)) {
            held.mark = mark;
            held.cells[2] = printed.text;
        } else if let Some(ending) = tracer.must_stop() {
            return tracer.end(&table, ending);
        } else {
            let new = printed.renamed.iter().filter(|pair| renamed.iter().all(|earlier| earlier.0 != pair.0));
            let mut new: Vec<String> = new.map(|(old, new)| format!("`{old}` is renamed to `{new}`")).collect();
            new.dedup();
            let note = (!new.is_empty()).then(|| format!("{}, to avoid capture", clip(&new.join(" and "), 200)));
            let cells = vec![rule.map_or("", Rule::name).to_owned(), printed.text];
            tracer.step(&table, Row { cells, mark, note, ..Row::default() })?;
            if let Some(step) = history.see(&term, tracer.steps).filter(|_| next.is_ok()) {
                let text = format!("this is the term of step {step} again, so the reduction never ends");
                return tracer.end(&table, Ending { word: "loop", ..Ending::limit(text) });
            }
        }
        before = Some(term);
        renamed = printed.renamed;
        rule = Some(match next {
            Ok(rule) => rule,
            Err(end) => return tracer.end(&table, ending(tracer, end)),
        });
    }
    unreachable!("the last state has an end")
}

fn ending(tracer: &Tracer, end: End) -> Ending {
    let (word, text) = match end {
        End::Value => ("value", "a value"),
        End::WeakHeadNormalForm => ("weak-head-normal-form", "a weak head normal form"),
        End::NormalForm => ("normal-form", "a normal form"),
        End::Failed(failure, part) => {
            let why = match part.kind() {
                Kind::App(function, _) if !matches!(function.kind(), Kind::Primitive(_)) => {
                    "applies something that is not a function"
                }
                Kind::If(pcf_syntax::Test::True, ..) => "tests something that is not a Boolean",
                Kind::If(..) => "tests something that is not a number",
                _ => "computes with something that is not a number",
            };
            return Ending::failed(failure, &format!("`{}` {why}", clip(&tracer.program.printer().print(&part), 80)));
        }
    };
    Ending::reached(word, text.to_owned())
}

/// Fingerprints of earlier terms, in bounded memory: the latest few, and one from each power of two, which in time
/// catches a cycle of any length (Brent).
#[derive(Default)]
struct History {
    recent: VecDeque<(u64, u64)>,
    milestone: Option<(u64, u64)>,
}

impl History {
    const RECENT: usize = 256;

    /// The earlier step that had this term.
    fn see(&mut self, term: &Term, step: u64) -> Option<u64> {
        let fingerprint = BuildHasherDefault::<DefaultHasher>::default().hash_one(term);
        let earlier = self.recent.iter().chain(&self.milestone).find(|seen| seen.0 == fingerprint).map(|seen| seen.1);
        self.recent.drain(..usize::from(self.recent.len() == Self::RECENT));
        self.recent.push_back((fingerprint, step));
        if step.is_power_of_two() {
            self.milestone = Some((fingerprint, step));
        }
        earlier
    }
}
