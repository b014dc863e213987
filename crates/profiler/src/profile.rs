//! What a profiled run leaves behind.

use crate::recursion::Recursion;
use crate::{Finding, Subject};
use pcf_syntax::{Counts, Name, SourceFile, Sources, Span, Strategy};
use pcf_vm::{Cause, Fault, Statistics};
use std::collections::BTreeMap;
use std::time::Duration;

pub struct Profile {
    pub strategy: Strategy,
    /// The last result, printed.
    pub outcome: Result<String, Fault>,
    pub findings: Vec<Finding>,
    /// What a reader must know to understand the figures.
    pub notes: Vec<Note>,
    pub counts: Counts,
    pub sources: Sources,
    /// The text that the user did not write.
    pub prelude: Span,
    pub endless: Option<EndlessCall>,
    /// Entries into the body of a `fix`.
    pub unfoldings: u64,
    pub thunks: Thunks,
    /// Made by constructors that have fields.
    pub cells: u64,
    pub heap: Statistics,
    pub peak_stack_bytes: usize,
    pub time: Duration,
    /// Those that ran, costliest first.
    pub rows: Vec<Row>,
    pub sites: Vec<ThunkSite>,
    /// Who called whom, with recursion folded. A node comes after its parent, and the first is the root.
    pub stacks: Vec<StackNode>,
    /// Whether there were more call paths than are kept, which makes totals lower bounds.
    pub stacks_are_cut: bool,
    /// The first few calls, each after its parent.
    pub calls: Vec<SampledCall>,
    /// The greatest depth in each equal slice of the run.
    pub depths: Vec<u32>,
    /// The cost at each place in the source, or at none. It adds up to the whole.
    pub heat: Vec<(Span, u64)>,
}

#[derive(Clone, PartialEq, Eq)]
pub struct Note {
    pub text: String,
    pub advice: String,
}

/// A call that was made again before it had returned.
pub struct EndlessCall {
    pub name: Name,
    pub span: Span,
    pub arguments: Vec<String>,
}

#[derive(Clone, Copy, Default)]
pub struct Thunks {
    pub made: u64,
    /// For the first time.
    pub forced: u64,
    pub forced_again: u64,
}

/// A function as written, or a top-level item that is not one.
#[derive(Clone)]
pub struct Row {
    pub name: Name,
    pub span: Span,
    pub is_function: bool,
    pub calls: u64,
    pub tail_calls: u64,
    pub max_depth: u32,
    pub own: u64,
    pub total: u64,
    pub allocated_bytes: u64,
    pub cells: u64,
    pub repeated_calls: u64,
    /// Whether some calls could not be compared, for lack of room or because an argument was never evaluated there.
    pub repeats_are_lower_bound: bool,
    pub recursion: Recursion,
    /// What its activations were waiting for, if they piled up.
    pub waits_at: Span,
}

/// A suspended argument or `let` in the source.
pub struct ThunkSite {
    pub span: Span,
    /// The name of the function that makes it.
    pub maker: Name,
    pub thunks: Thunks,
    /// The most thunks that were waiting directly on one another when this one ran.
    pub longest_chain: u32,
}

pub struct StackNode {
    pub parent: usize,
    pub name: Name,
    pub own: u64,
    pub total: u64,
}

pub struct SampledCall {
    pub parent: Option<usize>,
    pub name: Name,
    /// `_` for one that the function never evaluated itself.
    pub arguments: Vec<String>,
    pub result: Option<String>,
    pub is_tail: bool,
    /// Whether it made calls that are not shown.
    pub has_more: bool,
}

impl Profile {
    /// The profile of a run that never began.
    pub fn of_nothing(subject: Subject, fault: Fault) -> Profile {
        Profile::empty(subject, Err(fault))
    }

    pub(crate) fn empty(subject: Subject, outcome: Result<String, Fault>) -> Profile {
        Profile {
            strategy: subject.strategy,
            outcome,
            findings: Vec::new(),
            notes: Vec::new(),
            counts: Counts::default(),
            sources: subject.program.sources.clone(),
            prelude: subject.prelude,
            endless: None,
            unfoldings: 0,
            thunks: Thunks::default(),
            cells: 0,
            heap: Statistics::default(),
            peak_stack_bytes: 0,
            time: Duration::ZERO,
            rows: Vec::new(),
            sites: Vec::new(),
            stacks: vec![StackNode { parent: 0, name: "(all)".into(), own: 0, total: 0 }],
            stacks_are_cut: false,
            calls: Vec::new(),
            depths: vec![0],
            heat: Vec::new(),
        }
    }
    pub fn is_in_prelude(&self, span: Span) -> bool {
        span != Span::NONE && self.prelude.contains(span)
    }

    /// `value`, `error`, `limit` or `interrupted`.
    pub fn outcome_word(&self) -> &'static str {
        outcome_word(self.outcome.as_ref().err())
    }

    /// Only the lines that have a cost.
    pub fn cost_by_line(&self, file: &SourceFile) -> BTreeMap<usize, u64> {
        let mut costs = BTreeMap::new();
        for (span, cost) in &self.heat {
            if let Some(place) = self.sources.place(span.start).filter(|place| place.file.start == file.start) {
                *costs.entry(place.line).or_default() += cost;
            }
        }
        costs
    }

    pub fn line_of(&self, span: Span) -> Option<usize> {
        self.sources.place(span.start).map(|place| place.line)
    }
}

pub fn outcome_word(fault: Option<&Fault>) -> &'static str {
    match fault.map(|fault| fault.cause) {
        None => "value",
        Some(Cause::Exhausted(pcf_syntax::Exhausted::Cancelled)) => "interrupted",
        Some(cause) if cause.is_error() => "error",
        Some(_) => "limit",
    }
}
