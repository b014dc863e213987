//! Numbers the rows of a trace, and passes each on as the next arrives, so that the last can carry the ending.

use super::Step;
use super::ending::Ending;
use crate::{Error, Program};
use pcf_document::{Column, Content, Row, Table, Width};
use pcf_syntax::{Budget, Diagnostic, Exhausted, plural};
use std::sync::Arc;

pub struct Tracer<'t> {
    pub program: &'t Program,
    /// Its fuel is the steps of one trace.
    pub budget: Budget,
    /// Takes a step, and says whether it wants more.
    deliver: &'t mut dyn FnMut(Step) -> bool,
    wants_more: bool,
    table: Arc<Table>,
    /// The latest row, and its number.
    pub held: Option<Row>,
    pub steps: u64,
}

impl<'t> Tracer<'t> {
    pub fn new(program: &'t Program, budget: Budget, deliver: &'t mut dyn FnMut(Step) -> bool) -> Self {
        // The steps themselves show the progress.
        let budget = Budget { progress: None, ..budget };
        let table = Arc::new(Table { title: String::new(), columns: Vec::new() });
        Tracer { program, budget, deliver, wants_more: true, table, held: None, steps: 0 }
    }

    /// Starts a trace. A column for the step's number goes before the others.
    pub fn begin(&mut self, title: String, columns: impl IntoIterator<Item = Column>) {
        let number = Column::new("step", Content::Number, Width::Fixed(4));
        self.table = Arc::new(Table { title, columns: [number].into_iter().chain(columns).collect() });
        self.steps = 0;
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

    /// Says whether the next result should be traced too.
    pub fn end(&mut self, Ending { word, mut text, why, kind }: Ending, advice: Option<String>) -> bool {
        if kind.is_none() {
            text += &format!(", in {}", plural(self.steps, "step"));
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
        self.pass_on(Row { outcome: Some(word), closing: vec![text], ..last }, error);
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
