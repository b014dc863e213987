//! One strategy's part of a report.

use crate::{Note, Profile, Sweep};

/// In a sweep, the profile is that of the last input.
pub struct Run {
    pub profile: Profile,
    pub sweep: Option<Sweep>,
}

impl Run {
    /// `by value`, and for a sweep the input that the profile is of.
    pub fn title(&self) -> String {
        let strategy = self.profile.strategy.name();
        match self.last_input() {
            Some(n) => format!("by {strategy}, n = {n}"),
            None => format!("by {strategy}"),
        }
    }

    pub fn last_input(&self) -> Option<u64> {
        let sweep = self.sweep.as_ref()?;
        match sweep.stopped {
            Some((n, _)) => Some(n),
            None => sweep.points.last().map(|(n, _)| *n),
        }
    }

    /// The fitted growth, and where the sweep stopped short.
    pub fn growth(&self) -> Option<String> {
        let sweep = self.sweep.as_ref()?;
        let growth = sweep.verdict().growth.describe();
        Some(match sweep.stopped {
            Some((n, fault)) => format!("{growth} (stopped at n = {n}: {})", fault.diagnostic().title),
            None => growth,
        })
    }
}

/// Those of all the runs, each once.
pub fn notes(runs: &[Run]) -> Vec<Note> {
    let mut notes = Vec::new();
    for note in runs.iter().flat_map(|run| &run.profile.notes) {
        if !notes.contains(note) {
            notes.push(note.clone());
        }
    }
    notes
}
