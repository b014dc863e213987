//! The tables of functions and of counters.

use super::{aside, escape};
use crate::report::{self, COLUMNS, Counters, LOWER_BOUND};
use pcf_profiler::{Profile, Row, Run};
use pcf_syntax::plural;

const MOST_ROWS: usize = 500;

pub fn functions(profile: &Profile) -> String {
    let (own, of_prelude) = report::rows(profile);
    let mut out = if own.is_empty() { String::new() } else { sortable(profile, &own) };
    if !of_prelude.is_empty() {
        let summary = escape(&report::prelude_summary(profile, &of_prelude));
        out += &format!(
            "<details><summary class=\"aside\">{summary}</summary>{}</details>\n",
            sortable(profile, &of_prelude)
        );
    }
    if out.is_empty() { aside("No function was called.") } else { out }
}

/// Each cell has its column's name as its class.
fn sortable(profile: &Profile, rows: &[&Row]) -> String {
    let head = COLUMNS.map(|name| format!("<th class=\"{name}\"><button>{name}</button></th>")).concat();
    let mut body = String::new();
    for row in rows.iter().take(MOST_ROWS) {
        body += "<tr>";
        for (name, cell) in COLUMNS.iter().zip(report::cells(profile, row)) {
            let key = cell.number.map(|key| format!(" data-key=\"{key}\"")).unwrap_or_default();
            body += &format!("<td class=\"{name}\"{key}>{}</td>", escape(&cell.text));
        }
        body += "</tr>\n";
    }
    let table = format!("<table class=\"sortable\"><thead><tr>{head}</tr></thead><tbody>\n{body}</tbody></table>");
    let mut out = format!("<div class=\"scroll\">{table}</div>\n");
    if rows.len() > MOST_ROWS {
        out += &aside(&format!("{} of less cost left out.", plural(rows.len() - MOST_ROWS, "function")));
    }
    if body.contains('≥') {
        out += &aside(&format!("{LOWER_BOUND}."));
    }
    out
}

pub fn counters(runs: &[Run]) -> String {
    let mut body = String::new();
    for (index, row) in Counters::side_by_side(runs).iter().enumerate() {
        let tag = if index == 0 { "th" } else { "td" };
        let cells: String = row.iter().map(|cell| format!("<{tag}>{}</{tag}>", escape(cell))).collect();
        body += &format!("<tr>{cells}</tr>\n");
    }
    format!("<div class=\"scroll\"><table class=\"counters\">\n{body}</table></div>\n")
}
