//! The source with each line's cost. The costs shown add up to the whole.

use super::escape;
use crate::report::percent;
use pcf_profiler::Profile;
use pcf_syntax::markup::clip;
use pcf_syntax::{SourceFile, grouped};
use std::collections::{BTreeMap, BTreeSet};

/// A longer file shows only its costliest lines, with their neighbours.
const MOST_LINES: usize = 300;
const LONGEST_LINE: usize = 400;

type CostByLine = BTreeMap<usize, u64>;

pub fn line_id(run: usize, file: &SourceFile, line: usize) -> String {
    format!("line-{run}-{}-{line}", file.start)
}

struct Shading {
    run: usize,
    whole: u64,
    /// The cost of the costliest line.
    most: u64,
}

pub fn shaded(profile: &Profile, run: usize) -> String {
    let files = profile.sources.files();
    let costs: Vec<CostByLine> = files.iter().map(|file| profile.cost_by_line(file)).collect();
    let of_lines = || costs.iter().flat_map(BTreeMap::values).copied();
    let nowhere = profile.heat.iter().map(|(_, cost)| cost).sum::<u64>() - of_lines().sum::<u64>();
    let most = of_lines().max().unwrap_or(1);
    let shading = Shading { run, whole: profile.counts.total(), most };
    let mut out = String::new();
    let mut folded = String::new();
    // What was loaded comes before the input, but matters less.
    for (file, costs) in files.iter().zip(&costs).rev().filter(|(_, costs)| !costs.is_empty()) {
        let stripped = if file.text().is_none() { ", whose text was stripped" } else { "" };
        let title = format!("{}{stripped}: {}", escape(&file.name), shading.share(costs.values().sum()));
        let table = table(&shading.rows(file, costs));
        if file.start == profile.prelude.start {
            folded = format!("<details><summary class=\"aside\">{title}</summary>{table}</details>\n");
        } else {
            out += &format!("<p class=\"aside\">{title}</p>{table}");
        }
    }
    out += &folded;
    if nowhere > 0 {
        out += &table(&shading.rest(nowhere, "in code that has no line"));
    }
    out
}

fn table(rows: &str) -> String {
    format!("<table class=\"source\">\n{rows}</table>\n")
}

impl Shading {
    fn share(&self, cost: u64) -> String {
        if cost > 0 { format!("{} ({})", grouped(cost), escape(&percent(cost, self.whole))) } else { String::new() }
    }

    fn rows(&self, file: &SourceFile, costs: &CostByLine) -> String {
        let lines = lines_to_show(file, costs);
        let mut out = String::new();
        for &line in &lines {
            let cost = costs.get(&line).copied().unwrap_or(0);
            let id = line_id(self.run, file, line);
            let heat = cost as f64 / self.most as f64;
            let text = escape(&clip(file.line(line).unwrap_or_default(), LONGEST_LINE));
            let cells = format!("<td>{}</td><td>{line}</td><td>{text}</td>", self.share(cost));
            out += &format!("<tr id=\"{id}\" style=\"--heat:{heat:.2}\">{cells}</tr>\n");
        }
        let hidden: u64 = costs.iter().filter(|(line, _)| !lines.contains(line)).map(|(_, cost)| cost).sum();
        if hidden > 0 {
            out += &self.rest(hidden, "on the lines that are not shown");
        }
        out
    }

    fn rest(&self, cost: u64, place: &str) -> String {
        format!("<tr><td>{}</td><td></td><td><i>{place}</i></td></tr>\n", self.share(cost))
    }
}

fn lines_to_show(file: &SourceFile, costs: &CostByLine) -> BTreeSet<usize> {
    let count = file.text().map_or(file.line_lengths().len(), |text| text.lines().count());
    if count <= MOST_LINES {
        return (1..=count).collect();
    }
    let mut costliest: Vec<usize> = costs.keys().copied().collect();
    costliest.sort_by_key(|line| std::cmp::Reverse(costs[line]));
    costliest.iter().take(MOST_LINES / 3).flat_map(|line| (line - 1).max(1)..=count.min(line + 1)).collect()
}
