//! Numbers the rows of a trace, and passes each on as the next arrives, so that the last can carry the ending.

use super::Step;
use super::ending::Ending;
use crate::{Error, Program};
use pcf_document::{Column, Content, Row, Table, Width};
use pcf_semantics::View;
use pcf_syntax::{Budget, Diagnostic, Exhausted, plural};
use std::sync::Arc;

pub struct Tracer<'t> {
    pub program: &'t Program,
    pub view: &'t View,
    /// Its fuel is the steps of one trace.
    pub budget: Budget,
    /// Takes a step, and says whether it wants more.
    deliver: &'t mut dyn FnMut(Step) -> bool,
    wants_more: bool,
    table: Arc<Table>,
    /// The latest row, and its number.
    pub held: Option<Row>,
    pub steps: u64,
    /// The β-steps among them.
    pub betas: u64,
    has_skipped: bool,
    /// Those of all the reductions so far, whether or not they got a row.
    pub states: u32,
}

impl<'t> Tracer<'t> {
    pub fn new(program: &'t Program, view: &'t View, budget: Budget, deliver: &'t mut dyn FnMut(Step) -> bool) -> Self {
        // The steps themselves show the progress.
        let budget = Budget { progress: None, ..budget };
        let table = Arc::new(Table { title: String::new(), columns: Vec::new() });
        Tracer {
            program,
            view,
            budget,
            deliver,
            wants_more: true,
            table,
            held: None,
            steps: 0,
            betas: 0,
            has_skipped: false,
            states: 0,
        }
    }

    /// Starts a trace. A column for the step's number goes before the others.
    pub fn begin(&mut self, title: String, columns: impl IntoIterator<Item = Column>) {
        let number = Column::new("step", Content::Number, Width::Fixed(4));
        self.table = Arc::new(Table { title, columns: [number].into_iter().chain(columns).collect() });
        self.steps = 0;
        self.betas = 0;
        self.has_skipped = false;
    }

    /// Whether the budget allows another row.
    pub fn check(&self) -> Result<(), Ending> {
        if !self.wants_more {
            return Err(Exhausted::Cancelled.into());
        }
        self.budget.check()?;
        if self.held.is_some() && self.budget.fuel.is_some_and(|most| self.steps >= most) {
            let more = self.steps.saturating_mul(10).max(10);
            let text = format!("stopped after {}; for more, give `--fuel {more}`", plural(self.steps, "step"));
            return Err(Ending::limit(text));
        }
        Ok(())
    }

    pub fn add(&mut self, mut row: Row) {
        match self.held.take() {
            Some(earlier) => {
                self.pass_on(earlier, None);
                self.steps += 1;
            }
            None => row.is_first = true,
        }
        row.cells.insert(0, self.steps.to_string());
        self.held = Some(row);
    }

    /// Counts a step that gets no row.
    pub fn skip(&mut self) {
        self.steps += 1;
        self.has_skipped = true;
    }

    fn length(&self) -> String {
        let all = plural(self.steps, "step");
        match (self.betas, self.steps - self.betas) {
            _ if !self.view.is_for_people || !self.table.is_of_terms() => all,
            (0, 0) => all,
            (0, _) => format!("{all}, with no β-step"),
            (betas, 0) => plural(betas, "β-step"),
            (betas, others) => format!("{} and {}", plural(betas, "β-step"), plural(others, "other")),
        }
    }

    /// Says whether the next result should be traced too.
    pub fn end(&mut self, Ending { word, mut text, why, kind }: Ending, advice: Option<String>) -> bool {
        if kind.is_none() {
            text += &format!(", in {}", self.length());
        }
        if let Some(why) = why {
            text += &format!("; {why}");
        }
        if let Some(advice) = advice {
            text += &format!("; but {advice}");
        }
        let blank = || Row { cells: vec![String::new(); self.table.columns.len()], is_first: true, ..Row::default() };
        let last = self.held.take().unwrap_or_else(blank);
        let error = kind.map(|kind| Error::of(kind, vec![Diagnostic::error(text.clone())], &Default::default()));
        let mut closing = vec![text];
        if self.has_skipped {
            closing.insert(0, "(the steps left out only unroll a recursive definition)".to_owned());
        }
        self.pass_on(Row { outcome: Some(word), closing, ..last }, error);
        kind.is_none() && self.wants_more
    }

    fn pass_on(&mut self, row: Row, error: Option<Error>) {
        if self.wants_more {
            self.wants_more = (self.deliver)(Step { table: self.table.clone(), row, error });
        }
    }
}

pub fn rule_column() -> Column {
    Column::new("rule", Content::Word, Width::Fixed(10))
}

/// The note on a `print` step.
pub fn writes(line: &str) -> String {
    format!("writes {:?}", pcf_syntax::markup::clip(line, 200))
}
