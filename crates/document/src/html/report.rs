//! The report as one page that needs no network. Everything is drawn here; the script only sorts tables.

use super::charts;
use crate::report::plot::Plot;
use crate::report::{COLUMNS, LOWER_BOUND, cells, figures, flame, percent};
use pcf_profiler::{Profile, Run};
use pcf_syntax::markup::{clip, html as escape};
use pcf_syntax::{grouped, plural};
use std::collections::{BTreeMap, BTreeSet};

const MOST_ROWS: usize = 500;
/// A longer file shows only its costliest lines, with their neighbours.
const MOST_LINES: usize = 300;

pub fn html(runs: &[Run]) -> String {
    let is_argument = |name: &str| name.starts_with("<argument");
    let name = runs[0]
        .profile
        .sources
        .files()
        .iter()
        .rev()
        .find(|file| !is_argument(&file.name))
        .map_or("", |file| &file.name);
    let mut body = format!("<h1>Profile of <code>{}</code></h1>\n{}", escape(name), summary(runs));
    if let Some(plot) = Plot::of(runs) {
        body += &format!("<h2>Growth</h2>\n{}", charts::growth(&plot, runs));
    }
    for (index, run) in runs.iter().enumerate() {
        let profile = &run.profile;
        body += &format!("<section><h2>{}</h2>\n{}", run.title().replacen("by", "By", 1), findings(profile, index));
        body += &format!("<h3>Source, shaded by cost</h3>\n{}", source(profile, index));
        body += &format!("<h3>Functions</h3>\n{}", functions(profile));
        body += &format!(
            "<h3>Flame graph</h3>\n<p class=\"aside\">Width is cost. A recursion is folded into one box.</p>{}",
            flame::inline(profile)
        );
        body += &format!("<h3>The first calls</h3>\n<div class=\"calls\">{}</div>", calls(profile, None));
        body += &format!("<h3>Depth over time</h3>\n{}</section>\n", charts::depth(profile));
    }
    let style = include_str!("report.css");
    let script = include_str!("sort.js");
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\
        <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"><title>Profile of {}</title>\n\
        <style>\n{style}</style></head>\n<body><main>\n{body}</main><script>\n{script}</script></body></html>\n",
        escape(name)
    )
}

fn summary(runs: &[Run]) -> String {
    let columns: Vec<_> = runs.iter().map(|run| figures(&run.profile)).collect();
    let mut out: String = runs.iter().map(|run| format!("<th>{}</th>", run.title())).collect();
    for (index, (name, _)) in columns[0].iter().enumerate() {
        out += &format!("</tr>\n<tr><th class=\"words\">{name}</th>");
        out.extend(columns.iter().map(|figures| format!("<td>{}</td>", escape(&clip(&figures[index].1, 80)))));
    }
    format!("<div class=\"scroll\"><table class=\"summary\"><tr><th></th>{out}</tr></table></div>\n")
}

/// Text in which backticks mark code.
fn prose(text: &str) -> String {
    text.split('`')
        .enumerate()
        .map(|(index, part)| if index % 2 == 0 { escape(part) } else { format!("<code>{}</code>", escape(part)) })
        .collect()
}

fn findings(profile: &Profile, run: usize) -> String {
    let items = profile.findings().into_iter().map(|finding| {
        let link = profile.sources.place(finding.span.start).map(|place| {
            let quote = escape(&profile.sources.quote(finding.span).unwrap_or_default());
            format!(
                "<a href=\"#line-{run}-{}-{}\">{}</a> <code>{quote}</code><br>",
                place.file.start,
                place.line,
                escape(&place.to_string())
            )
        });
        format!(
            "<li><strong>{}</strong><br>{}{}</li>\n",
            prose(&finding.text),
            link.unwrap_or_default(),
            prose(finding.advice)
        )
    });
    match items.collect::<String>() {
        items if items.is_empty() => {
            "<p class=\"aside\">No findings: no call or argument is repeated much, and nothing piles up.</p>\n"
                .to_owned()
        }
        items => format!("<ul class=\"findings\">{items}</ul>\n"),
    }
}

fn source(profile: &Profile, run: usize) -> String {
    // By file, then by line.
    let mut costs: BTreeMap<u32, BTreeMap<usize, u64>> = BTreeMap::new();
    for (place, cost) in profile.heat.iter().filter_map(|(span, cost)| Some((profile.sources.place(span.start)?, cost)))
    {
        *costs.entry(place.file.start).or_default().entry(place.line).or_default() += cost;
    }
    let most = costs.values().flat_map(BTreeMap::values).copied().max().unwrap_or(1);
    let mut out = String::new();
    for (file, costs) in profile.sources.files().iter().filter_map(|file| Some((file, costs.get(&file.start)?))) {
        let count = file.text().map_or(file.line_lengths().len(), |text| text.lines().count());
        let mut costliest: Vec<usize> = costs.keys().copied().collect();
        costliest.sort_by_key(|line| std::cmp::Reverse(costs[line]));
        let near = costliest.iter().take(MOST_LINES / 3).flat_map(|line| (line - 1).max(1)..=count.min(line + 1));
        let lines: BTreeSet<usize> = if count <= MOST_LINES { (1..=count).collect() } else { near.collect() };
        let cut = if count > MOST_LINES {
            ", the costliest lines only"
        } else if file.text().is_none() {
            ", whose text was stripped"
        } else {
            ""
        };
        out += &format!(
            "<p class=\"aside\">{}{cut}</p><div class=\"scroll\"><table class=\"source\">\n",
            escape(&file.name)
        );
        for line in lines {
            let cost = costs.get(&line).copied().unwrap_or(0);
            let text = escape(&clip(file.line(line).unwrap_or_default(), 400));
            let share = if cost > 0 {
                format!("{} ({})", grouped(cost), percent(cost, profile.counts.total()))
            } else {
                String::new()
            };
            let heat = cost as f64 / most as f64;
            out += &format!(
                "<tr id=\"line-{run}-{}-{line}\" style=\"--heat:{heat:.2}\"><td>{share}</td><td>{line}</td><td>{text}</td></tr>\n",
                file.start
            );
        }
        out += "</table></div>\n";
    }
    out
}

fn functions(profile: &Profile) -> String {
    let class = |column: usize| if column == 0 || column + 1 == COLUMNS.len() { " class=\"words\"" } else { "" };
    let head: String = COLUMNS
        .iter()
        .enumerate()
        .map(|(column, name)| format!("<th{}><button>{name}</button></th>", class(column)))
        .collect();
    let mut body = String::new();
    for row in profile.rows.iter().take(MOST_ROWS) {
        let cells = cells(profile, row).into_iter().enumerate().map(|(column, (text, key))| {
            format!(
                "<td{}{}>{}</td>",
                class(column),
                key.map(|key| format!(" data-key=\"{key}\"")).unwrap_or_default(),
                escape(&text)
            )
        });
        body += &format!("<tr>{}</tr>\n", cells.collect::<String>());
    }
    let more = profile
        .rows
        .len()
        .checked_sub(MOST_ROWS + 1)
        .map(|more| format!("{} of less cost left out. ", plural(more + 1, "function")));
    let bound = if body.contains('≥') { LOWER_BOUND } else { "" };
    let aside = format!("<p class=\"aside\">Click a heading to sort. {}{bound}</p>", more.unwrap_or_default());
    format!(
        "<div class=\"scroll\"><table class=\"sortable\"><thead><tr>{head}</tr></thead><tbody>\n{body}</tbody></table></div>{aside}\n"
    )
}

fn calls(profile: &Profile, parent: Option<usize>) -> String {
    let children = profile.calls.iter().enumerate().filter(|(_, call)| call.parent == parent).map(|(index, call)| {
        let result = call
            .result
            .as_ref()
            .map(|result| format!(" <span class=\"aside\">= {}</span>", escape(result)))
            .unwrap_or_default();
        let label = format!(
            "{}<b>{}</b> {}{result}",
            if call.is_tail { "↳ " } else { "" },
            escape(&call.name),
            escape(&call.arguments.join(" "))
        );
        let depth = std::iter::successors(call.parent, |parent| profile.calls[*parent].parent).count();
        match calls(profile, Some(index)) + if call.has_more { "<div class=\"aside\">…</div>" } else { "" } {
            inner if inner.is_empty() => format!("<div>{label}</div>"),
            inner => format!(
                "<details{}><summary>{label}</summary>{inner}</details>\n",
                if depth < 2 { " open" } else { "" }
            ),
        }
    });
    children.collect()
}
