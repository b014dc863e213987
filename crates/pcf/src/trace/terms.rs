//! The trace of terms.

use super::choices::{Choices, choice};
use super::ending::Ending;
use super::tracer::{Tracer, rule_column, writes};
use pcf_document::{Column, Content, Links, Mark, Row, Width};
use pcf_semantics::fold::Keep;
use pcf_semantics::reduce::{self, History, Order, Rule, State};
use pcf_syntax::{Kind, Printed, Renaming, Term, markup::clip};

/// A larger term has no links.
const LARGEST_LINKED: u32 = 2_000;

/// What a trace has beside its terms.
#[derive(Clone, Copy, Default)]
pub struct Extras<'e> {
    pub shows_contexts: bool,
    pub choices: Option<Choices<'e>>,
}

pub fn trace(tracer: &mut Tracer, term: &Term, order: Order, extras: Extras) -> Ending {
    let title = match order {
        Order::Weak(strategy) => format!("Reduction by {}", strategy.name()),
        Order::Normal(_) => "Reduction in normal order".to_owned(),
        Order::Applicative(_) => "Reduction in applicative order".to_owned(),
    };
    let budget = tracer.budget.clone();
    let core = tracer.program.core();
    match extras.choices {
        Some(choices) => show_all(tracer, title, choices.states(core, term, order, tracer.states, &budget), extras),
        None => show_all(tracer, title, reduce::states(core, term, order, &budget), extras),
    }
}

/// The last of the states has an end.
pub fn show_all(tracer: &mut Tracer, title: String, states: impl Iterator<Item = State>, extras: Extras) -> Ending {
    tracer.begin(title, [rule_column(), Column::new("term", Content::Term, Width::Share(1))]);
    let mut chain = Chain { tracer, extras, before: None, history: History::default() };
    for state in states {
        if let Err(ending) = chain.add(state) {
            return ending;
        }
    }
    unreachable!("the last state has an end")
}

struct Chain<'c, 't> {
    tracer: &'c mut Tracer<'t>,
    extras: Extras<'c>,
    before: Option<Shown>,
    history: History,
}

/// A term that has been shown.
struct Shown {
    term: Term,
    printed: Printed,
    /// What leads from it to the next, and where.
    rule: Rule,
    focus: Option<u32>,
    /// Whether the reader picked that step, and so must see it.
    is_chosen: bool,
}

impl Chain<'_, '_> {
    fn add(&mut self, state: State) -> Result<(), Ending> {
        if reduce::is_too_large(&state.term) {
            return Err(Ending::too_large());
        }
        let keep = self.keep(&state);
        let printed = self.tracer.view.print(&state.term, keep, &self.tracer.budget)?;
        let row = Row { links: self.links(&state, keep)?, ..self.row(&printed, state.focus) };
        let State { term, focus, next, .. } = state;
        let is_chosen =
            self.extras.choices.is_some_and(|choices| choices.chosen_in(self.tracer.states, &term).is_some());
        self.tracer.states = self.tracer.states.saturating_add(1);
        // By need, a `let` that is already outermost becomes shared without any change to be seen.
        if self.before.as_ref().is_some_and(|before| before.rule == Rule::Let && before.term == term) {
            self.redraw(row);
        } else {
            self.tracer.check()?;
            self.step(&term, &printed, row);
            if let Some(step) = self.history.see(&term, self.tracer.steps)
                && next.is_ok()
                && !is_chosen
            {
                let text = format!("this is the term of step {step} again, so the reduction never ends");
                return Err(Ending { word: "loop", ..Ending::limit(text) });
            }
        }
        // Only the strategy is sure to do the same again.
        if is_chosen {
            self.history = History::default();
        }
        let rule = next.map_err(|end| Ending::of_reduction(self.tracer.program, &term, end))?;
        self.before = Some(Shown { term, printed, rule, focus, is_chosen });
        Ok(())
    }

    /// The author's term is not folded, and nor is a definition that has just been unfolded. But a recursive function
    /// keeps its name while it is unrolled, unless it is the result.
    fn keep(&self, State { term, focus, next, .. }: &State) -> Keep {
        let written = match &self.before {
            None => Some(0),
            Some(before) if before.is_chosen && matches!(before.rule, Rule::Unfold | Rule::Fix) => before.focus,
            Some(before) if before.rule == Rule::Fix && next.is_err() => before.focus,
            Some(before) if before.rule == Rule::Unfold => before.focus.filter(|focus| !is_recursion_at(term, *focus)),
            Some(_) => None,
        };
        Keep { redex: *focus, written, unrollings: false }
    }

    fn links(&self, state: &State, keep: Keep) -> Result<Links, Ending> {
        let Some(choices) = self.extras.choices.filter(|_| state.term.size() <= LARGEST_LINKED) else {
            return Ok(Links::default());
        };
        let locate = self.tracer.view.locator(&state.term, keep, &self.tracer.budget)?;
        let others = reduce::redexes(&state.term, choices.rules).into_iter().filter(|&at| Some(at) != state.focus);
        Ok(Links {
            contractum: state.contractum.and_then(&locate),
            choices: others.filter_map(|at| Some((choice(self.tracer.states, at), locate(at)?))).collect(),
        })
    }

    /// Counts the step that led to a term, and gives it a row unless folding has hidden all that it changed.
    fn step(&mut self, term: &Term, printed: &Printed, mut row: Row) {
        let Some(before) = &self.before else {
            row.note = new_renamings(&printed.renamed, &[]);
            return self.tracer.add(row);
        };
        if before.rule == Rule::Beta {
            self.tracer.betas += 1;
        }
        let is_unrolling = matches!(before.rule, Rule::Unfold | Rule::Fix) && self.tracer.view.abbreviations.is_some();
        if is_unrolling && before.printed.text == printed.text && before.term != *term {
            self.tracer.skip();
            return self.redraw(row);
        }
        row.cells[0] = before.rule.name().to_owned();
        row.note = self.written_line(before).or_else(|| new_renamings(&printed.renamed, &before.printed.renamed));
        self.tracer.add(row);
    }

    fn row(&self, printed: &Printed, focus: Option<u32>) -> Row {
        let mark = focus.map(|_| Mark { redex: printed.marked.clone(), hole: printed.hole.clone() });
        let cells = vec![String::new(), printed.text.clone()];
        Row { cells, mark, shows_context: self.extras.shows_contexts, ..Row::default() }
    }

    /// Puts a row's term in the place of the latest one.
    fn redraw(&mut self, mut row: Row) {
        let Some(held) = &mut self.tracer.held else { return };
        if held.last_cell() != row.last_cell() {
            held.links.contractum = None;
        }
        held.links.choices = row.links.choices;
        held.mark = row.mark;
        held.cells.pop();
        held.cells.extend(row.cells.pop());
    }

    /// The note on a `print` step.
    fn written_line(&self, before: &Shown) -> Option<String> {
        let (_, redex) = before.term.path_to(before.focus.filter(|_| before.rule == Rule::Print)?);
        let Kind::Print(text, number) = redex.kind() else { return None };
        Some(writes(&format!("{text}{}", self.tracer.view.printer.sketch(number, 200))))
    }
}

fn is_recursion_at(term: &Term, position: u32) -> bool {
    position < term.size() && matches!(term.path_to(position).1.kind(), Kind::Fix(..))
}

fn new_renamings(now: &[Renaming], earlier: &[Renaming]) -> Option<String> {
    const MOST_TOLD: usize = 20;
    let mut distinct: Vec<&Renaming> = now.iter().collect();
    distinct.dedup_by_key(|renaming| (&renaming.old, &renaming.new));
    let is_new = |renaming: &&Renaming| earlier.iter().all(|other| other.old != renaming.old);
    let told = distinct.into_iter().filter(is_new).take(MOST_TOLD);
    let mut sentences: Vec<String> =
        told.map(|Renaming { old, new, .. }| format!("`{old}` is renamed to `{new}`")).collect();
    sentences.dedup();
    (!sentences.is_empty()).then(|| format!("{}, to avoid capture", clip(&sentences.join(" and "), 200)))
}
