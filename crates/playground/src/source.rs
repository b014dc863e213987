//! What is said about the text itself: its colours, its problems, its types and its code.

use crate::Work;
use crate::request::{Language, Stage};
use pcf::{Error, Form, Highlight, Label};
use serde_json::{Value, json};

/// A page that had more would be slow.
const MOST_HIGHLIGHTS: usize = 50_000;
const MOST_LINES: usize = 5_000;

impl Work<'_> {
    pub fn analyse(&mut self) -> Result<Value, Error> {
        match self.read(&self.loader()) {
            Ok(program) => self.problems = program.warnings(),
            Err(error) => self.note(Some(&error)),
        }
        let highlights = self.loader().highlights(&self.request.source.text)?;
        let highlight = |Highlight { start, end, kind, .. }: &Highlight| {
            Some(json!({"kind": kind, "range": [self.offsets.of(*start)?, self.offsets.of(*end)?]}))
        };
        Ok(highlights.iter().take(MOST_HIGHLIGHTS).filter_map(highlight).collect())
    }

    /// An error in one definition does not hide the types in the others.
    pub fn type_at(&self, offset: usize) -> Option<Value> {
        let (line, column) = self.offsets.place(offset).filter(|_| self.request.source.language != Language::Logic)?;
        let label = self.read(&self.loader().untyped()).ok()?.type_at(line, column)?;
        Some(json!({"text": label.text, "range": self.offsets.range(&label)?}))
    }

    pub fn stage(&self, stage: Stage) -> Result<Value, Error> {
        let program = self.read(&self.loader())?;
        let options = &self.options();
        let unlinked = |form| -> Result<Vec<(String, Option<Label>)>, Error> {
            Ok(program.show(form, options)?.lines().map(|line| (line.to_owned(), None)).collect())
        };
        let lines = match stage {
            Stage::Core => unlinked(Form::Core),
            Stage::Optimized => unlinked(Form::Optimized),
            Stage::Closures => unlinked(Form::Closures),
            Stage::Bytecode => program.listing(options),
            Stage::DeBruijn => unlinked(Form::DeBruijn),
            Stage::Ski => unlinked(Form::Ski),
        }?;
        let line = |(text, source): &(String, Option<Label>)| {
            let range = source.as_ref().and_then(|label| self.offsets.range(label));
            json!({"text": crate::run::abridged(text), "range": range})
        };
        Ok(json!({"lines": lines.iter().take(MOST_LINES).map(line).collect::<Value>(), "total": lines.len()}))
    }
}
