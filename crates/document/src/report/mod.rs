//! What the formats of a profile have in common: its answer, its table and its counters, in words.

pub mod flame;
pub mod json;
pub mod plot;

use pcf_profiler::{Finding, Profile, Row, Run};
use pcf_syntax::{grouped, markup::clip};

pub const LOWER_BOUND: &str =
    "≥ is a lower bound: some calls were too many to remember, or never evaluated an argument themselves";

fn bytes(count: u64) -> String {
    const UNITS: [&str; 4] = ["KiB", "MiB", "GiB", "TiB"];
    let mut text = format!("{count} B");
    let mut size = count as f64;
    for unit in UNITS {
        size /= 1024.0;
        if size >= 1.0 {
            text = format!("{size:.1} {unit}");
        }
    }
    text
}

/// Only none and all are rounded to 0% and 100%.
pub fn percent(part: u64, whole: u64) -> String {
    match (100.0 * part as f64 / whole.max(1) as f64).round() {
        0.0 if part > 0 => "<1%".to_owned(),
        100.0 if part < whole => ">99%".to_owned(),
        share => format!("{share}%"),
    }
}

pub fn result(profile: &Profile) -> String {
    match &profile.outcome {
        Ok(result) => clip(result, 200),
        Err(fault) => format!("none: {}", fault.diagnostic().title),
    }
}

/// The strategies with the least cost, if there are several runs and those that finished did the same work.
pub fn cheapest(runs: &[Run]) -> Option<String> {
    let finished: Vec<&Run> = runs.iter().filter(|run| run.profile.outcome.is_ok()).collect();
    if runs.len() == 1 || finished.iter().any(|run| run.last_input() != finished[0].last_input()) {
        return None;
    }
    let least = finished.iter().map(|run| run.profile.counts.total()).min()?;
    let winners = finished.iter().filter(|run| run.profile.counts.total() == least);
    Some(by(winners.map(|run| &run.profile)))
}

fn by<'p>(profiles: impl Iterator<Item = &'p Profile>) -> String {
    profiles.map(|profile| format!("by {}", profile.strategy.name())).collect::<Vec<_>>().join(" and ")
}

/// Each with the first run that has it. One that several strategies share is told once, and any other names its own.
pub fn findings(runs: &[Run]) -> Vec<(Finding, usize)> {
    let is_same = |one: &Finding, other: &Finding| one.span == other.span && one.text == other.text;
    let mut findings = Vec::new();
    for (index, run) in runs.iter().enumerate() {
        for finding in &run.profile.findings {
            let has_it = |run: &&Run| run.profile.findings.iter().any(|other| is_same(finding, other));
            if runs[..index].iter().any(|earlier| has_it(&earlier)) {
                continue;
            }
            let mut finding = finding.clone();
            if !runs.iter().all(|run| has_it(&run)) && !finding.text.starts_with("by ") {
                finding.text = format!("{}, {}", by(runs.iter().filter(has_it).map(|run| &run.profile)), finding.text);
            }
            findings.push((finding, index));
        }
    }
    findings
}

/// What the sweeps say of their ranges, each once.
pub fn range_advice(runs: &[Run]) -> Vec<String> {
    let mut advice: Vec<String> = runs.iter().filter_map(|run| run.sweep.as_ref()?.advice()).collect();
    advice.dedup();
    advice
}

/// A run's counters, each with its name.
pub struct Counters {
    pub cost: String,
    pub counts: [(&'static str, String); 3],
    pub unfoldings: String,
    pub thunks: [(&'static str, String); 3],
    pub memory: [(&'static str, String); 5],
    pub time: String,
}

impl Counters {
    pub fn of(profile: &Profile) -> Counters {
        let Profile { counts, thunks, heap, .. } = profile;
        Counters {
            cost: grouped(counts.total()),
            counts: [
                ("beta", grouped(counts.beta)),
                ("arithmetic", grouped(counts.arithmetic)),
                ("branches", grouped(counts.branches)),
            ],
            unfoldings: grouped(profile.unfoldings),
            thunks: [
                ("made", grouped(thunks.made)),
                ("forced", grouped(thunks.forced)),
                ("forced again", grouped(thunks.forced_again)),
            ],
            memory: [
                ("allocated", bytes(heap.allocated_bytes)),
                ("cells", grouped(profile.cells)),
                ("peak heap", bytes(heap.peak_heap_bytes as u64)),
                ("peak stack", bytes(profile.peak_stack_bytes as u64)),
                ("collections", grouped(heap.collections)),
            ],
            time: format!("{:.1?}", profile.time),
        }
    }

    fn in_a_column(self) -> Vec<(String, String)> {
        let owned = |(name, value): (&str, String)| (name.to_owned(), value);
        let mut column = vec![owned(("cost", self.cost))];
        column.extend(self.counts.map(owned));
        column.push(owned(("fix unfoldings", self.unfoldings)));
        column.extend(self.thunks.map(|(name, value)| (format!("thunks {name}"), value)));
        column.extend(self.memory.map(owned));
        column.push(owned(("time", self.time)));
        column
    }

    /// A row of headings, and then one for each counter, with a column for each run.
    pub fn side_by_side(runs: &[Run]) -> Vec<Vec<String>> {
        let mut table = vec![vec![String::new()]];
        for run in runs {
            table[0].push(run.title());
            for (row, (name, value)) in (1..).zip(Counters::of(&run.profile).in_a_column()) {
                if row == table.len() {
                    table.push(vec![name]);
                }
                table[row].push(value);
            }
        }
        table
    }
}

pub const COLUMNS: [&str; 10] =
    ["function", "line", "calls", "tail", "depth", "own", "total", "allocated", "repeated", "recursion"];

pub struct Cell {
    pub text: String,
    /// `None` for words.
    pub number: Option<u64>,
}

pub fn cells(profile: &Profile, row: &Row) -> [Cell; 10] {
    let words = |text: String| Cell { text, number: None };
    let figure = |text: String, number: u64| Cell { text, number: Some(number) };
    let count = |count: u64| figure(grouped(count), count);
    let bound = |is_lower_bound: bool| if is_lower_bound { "≥" } else { "" };
    let line = profile.line_of(row.span).unwrap_or(0);
    let recursion = row.recursion;
    let scheme = recursion.scheme.map(|scheme| format!(", {}", scheme.name())).unwrap_or_default();
    [
        words(clip(&row.name, 30)),
        figure(line.to_string(), line as u64),
        count(row.calls),
        count(row.tail_calls),
        count(row.max_depth.into()),
        count(row.own),
        figure(format!("{}{}", bound(profile.stacks_are_cut), grouped(row.total)), row.total),
        figure(bytes(row.allocated_bytes), row.allocated_bytes),
        figure(format!("{}{}", bound(row.repeats_are_lower_bound), grouped(row.repeated_calls)), row.repeated_calls),
        words(format!("{}{}{scheme}", bound(recursion.is_lower_bound), recursion.shape.name())),
    ]
}

/// The rows worth showing: the user's own, and the prelude's.
pub fn rows(profile: &Profile) -> (Vec<&Row>, Vec<&Row>) {
    profile.rows.iter().filter(|row| row.is_function || row.own > 0).partition(|row| !profile.is_in_prelude(row.span))
}

/// `12 functions of the prelude cost 4,000 (85%)`
pub fn prelude_summary(profile: &Profile, rows: &[&Row]) -> String {
    let cost = rows.iter().map(|row| row.own).sum();
    let functions = pcf_syntax::plural(rows.len(), "function");
    format!("{functions} of the prelude: cost {} ({})", grouped(cost), percent(cost, profile.counts.total()))
}
