//! Errors, warnings and findings, with their places in the editor.

use crate::Work;
use pcf::{Diagnostic, Label};
use serde_json::{Value, json};

impl Work<'_> {
    pub fn describe(&self, problems: &[Diagnostic]) -> Value {
        let label = |label: &Label| {
            let place = format!("{}:{}:{}", label.file, label.start.line, label.start.column);
            json!({"text": label.text, "place": place, "range": self.offsets.range(label)})
        };
        let problem = |problem: &Diagnostic| {
            json!({
                "severity": if problem.is_warning() { "warning" } else { "error" },
                "title": problem.title(),
                "hint": problem.hint(),
                "labels": problem.labels().iter().map(label).collect::<Value>(),
            })
        };
        problems.iter().map(problem).collect()
    }
}
