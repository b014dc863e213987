//! The page's side of the library: a request in JSON comes in, and messages in JSON go out.
//!
//! `web/protocol.ts` has the same types for the page. Only the library's public interface is used.

#[cfg(not(test))]
mod exports;
mod figures;
mod files;
mod offsets;
mod problems;
mod request;
mod run;
mod source;
mod steps;
#[cfg(test)]
mod tests;

use pcf::{Diagnostic, Document, Error, Format, Renderer};
use request::{Job, Request};
use serde_json::{Value, json};
use std::time::Duration;

/// What the page's worker supplies.
#[derive(Clone, Copy)]
pub struct Host<'h> {
    pub clock: fn() -> Duration,
    pub send: &'h dyn Fn(Value),
}

/// A job in hand.
struct Work<'w> {
    request: &'w Request,
    host: Host<'w>,
    offsets: offsets::Offsets,
    /// A job may have both an answer and problems, as an ill-typed term has a tree.
    problems: Vec<Diagnostic>,
}

/// Sends any lines of a run as they come, and then the reply.
pub fn answer(request: &[u8], host: Host) {
    let request: Request = match serde_json::from_slice(request) {
        Ok(request) => request,
        Err(error) => return (host.send)(json!({"fault": error.to_string()})),
    };
    let offsets = offsets::Offsets::new(&request.source.name, &request.source.text);
    let mut work = Work { request: &request, host, offsets, problems: Vec::new() };
    let answer = work.answer().unwrap_or_else(|error| {
        work.note(Some(&error));
        Value::Null
    });
    (host.send)(json!({"reply": {"answer": answer, "problems": work.describe(&work.problems)}}));
}

impl Work<'_> {
    fn answer(&mut self) -> Result<Value, Error> {
        match &self.request.job {
            Job::Analyse => self.analyse(),
            Job::Type { offset } => Ok(self.type_at(*offset).unwrap_or_default()),
            Job::Run => self.run(),
            Job::Profile { sweep } => self.profile(*sweep),
            Job::Steps { level, choices } => self.steps(*level, choices),
            Job::Graph => self.graph(),
            Job::Derive { judgment } => self.derive(*judgment),
            Job::Prove { classical_rule, derived } => self.prove(*classical_rule, *derived),
            Job::Stage { stage } => self.stage(*stage),
            Job::Compile => self.compile(),
            Job::Open { name, bytes } => self.open(name, bytes),
        }
    }

    fn note(&mut self, error: Option<&Error>) {
        self.problems.extend(error.into_iter().flat_map(Error::diagnostics));
    }
}

fn render<'d, D: Document + 'd>(format: Format, documents: impl IntoIterator<Item = &'d D>) -> String {
    let mut renderer = Renderer::new(format, Vec::new());
    for document in documents {
        renderer.write(document).expect("the format suits the document");
    }
    String::from_utf8_lossy(&renderer.finish().expect("memory can be written to")).into_owned()
}

/// The library's own JSON.
fn as_json(document: &impl Document) -> Value {
    serde_json::from_str(&render(Format::Json, [document])).expect("the library writes JSON")
}
