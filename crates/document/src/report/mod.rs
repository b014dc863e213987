//! What the formats of a profile have in common: its figures and its table, in words.

pub mod flame;
pub mod json;
pub mod plot;

use pcf_profiler::{Profile, Row};
use pcf_syntax::{grouped, markup::clip};

fn bytes(count: u64) -> String {
    let power = (count.max(1).ilog2() / 10).min(4);
    let unit = ["B", "KiB", "MiB", "GiB", "TiB"][power as usize];
    if power == 0 { format!("{count} B") } else { format!("{:.1} {unit}", count as f64 / 1024f64.powi(power as i32)) }
}

pub fn percent(part: u64, whole: u64) -> String {
    format!("{:.0}%", 100.0 * part as f64 / whole.max(1) as f64)
}

/// The whole run's figures, each with its name.
pub fn figures(profile: &Profile) -> [(&'static str, String); 14] {
    let Profile { counts, thunks, heap, .. } = profile;
    [
        (
            "result",
            profile
                .outcome
                .as_ref()
                .map_or_else(|fault| format!("none: {}", fault.diagnostic().title), |result| clip(result, 200)),
        ),
        ("cost", grouped(counts.total())),
        ("beta", grouped(counts.beta)),
        ("arithmetic", grouped(counts.arithmetic)),
        ("branches", grouped(counts.branches)),
        ("fix unfoldings", grouped(profile.unfoldings)),
        ("thunks made", grouped(thunks.made)),
        ("thunks forced", grouped(thunks.forced)),
        ("forced again", grouped(thunks.forced_again)),
        ("allocated", bytes(heap.allocated_bytes)),
        ("peak heap", bytes(heap.peak_heap_bytes as u64)),
        ("peak stack", bytes(profile.peak_stack_bytes as u64)),
        ("collections", grouped(heap.collections)),
        ("time", format!("{:.1?}", profile.time)),
    ]
}

pub const COLUMNS: [&str; 10] =
    ["function", "line", "calls", "tail", "depth", "own", "total", "allocated", "repeated", "recursion"];

/// A row's cells, each with the number that it sorts by, if any.
pub fn cells(profile: &Profile, row: &Row) -> [(String, Option<u64>); 10] {
    let count = |count: u64| (grouped(count), Some(count));
    let at_least =
        |is_bound: bool, count: u64| (format!("{}{}", if is_bound { "≥" } else { "" }, grouped(count)), Some(count));
    let line = profile.line_of(row.span).unwrap_or(0);
    let scheme = row.recursion.scheme.map(|scheme| format!(", {}", scheme.name())).unwrap_or_default();
    [
        (clip(&row.name, 30), None),
        (line.to_string(), Some(line as u64)),
        count(row.calls),
        count(row.tail_calls),
        count(row.max_depth.into()),
        count(row.own),
        at_least(profile.stacks_are_cut, row.total),
        (bytes(row.allocated_bytes), Some(row.allocated_bytes)),
        at_least(row.repeats_are_lower_bound, row.repeated_calls),
        (format!("{}{scheme}", row.recursion.shape.name()), None),
    ]
}

pub const LOWER_BOUND: &str =
    "≥ is a lower bound: some calls were too many to remember, or never evaluated an argument themselves";
