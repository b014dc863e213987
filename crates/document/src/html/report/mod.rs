//! The report as one page that needs no network: the answer first, and the counters last. Everything is drawn here;
//! the script only sorts tables.

mod charts;
mod source;
mod tables;

use super::{HEAD, prose};
use crate::report::{self, plot::Plot};
use pcf_profiler::{Finding, Profile, Run};
use pcf_syntax::grouped;
use pcf_syntax::markup::html as escape;

pub fn html(runs: &[Run]) -> String {
    let files = runs[0].profile.sources.files();
    let name = files.iter().rfind(|file| !file.name.starts_with("<argument")).map_or("", |file| &file.name);
    let name = escape(name);
    let mut body = format!("<h1>Profile of <code>{name}</code></h1>\n{}{}", answers(runs), findings(runs));
    if let Some(plot) = Plot::of(runs) {
        body += &format!("<h2>Growth</h2>\n{}", charts::growth(&plot, runs));
    }
    for (index, run) in runs.iter().enumerate() {
        body += &section(run, index);
    }
    body += &format!("<h2>Counters</h2>\n{}", tables::counters(runs));
    format!(
        "{HEAD}<title>Profile of {name}</title>\n\
         <style>\n{}</style></head>\n<body><main>\n{body}</main><script>\n{}</script></body></html>\n",
        include_str!("report.css"),
        include_str!("sort.js")
    )
}

fn aside(text: &str) -> String {
    format!("<p class=\"aside\">{}</p>\n", prose(text))
}

fn answers(runs: &[Run]) -> String {
    let mut out = "<div class=\"answers\">\n".to_owned();
    for run in runs {
        let result = escape(&report::result(&run.profile));
        let cost = grouped(run.profile.counts.total());
        let growth = run.growth().map(|growth| format!("<p>growth <b>{}</b></p>", escape(&growth)));
        out += &format!(
            "<div class=\"{}\"><h2>{}</h2><code>{result}</code><p>cost <b>{cost}</b></p>{}</div>\n",
            run.profile.strategy.name(),
            run.title(),
            growth.unwrap_or_default()
        );
    }
    out += "</div>\n";
    if let Some(cheapest) = report::cheapest(runs) {
        out += &format!("<p>Cheapest: <b>{cheapest}</b></p>\n");
    }
    let notes = pcf_profiler::notes(runs).into_iter().map(|note| format!("{}: {}", note.text, note.advice));
    for note in notes.chain(report::range_advice(runs)) {
        out += &aside(&format!("Note: {note}."));
    }
    out
}

fn findings(runs: &[Run]) -> String {
    let items: String = report::findings(runs).iter().map(|(it, run)| finding(it, &runs[*run].profile, *run)).collect();
    if items.is_empty() { aside("No findings.") } else { format!("<ul class=\"findings\">\n{items}</ul>\n") }
}

fn finding(finding: &Finding, profile: &Profile, run: usize) -> String {
    let mut out = format!("<li><b>{}</b><br>", prose(&finding.text));
    if let Some(place) = profile.sources.place(finding.span.start) {
        let target = source::line_id(run, place.file, place.line);
        let quote = escape(&profile.sources.quote(finding.span).unwrap_or_default());
        out += &format!("<a href=\"#{target}\">{}</a> <code>{quote}</code><br>", escape(&place.to_string()));
    }
    format!("{out}{}</li>\n", prose(&finding.advice))
}

fn section(run: &Run, index: usize) -> String {
    let profile = &run.profile;
    let parts = [
        ("Functions", tables::functions(profile)),
        ("Flame graph", aside("Width is cost. A recursion is folded into one bar.") + &charts::flame(profile)),
        ("The first calls", format!("<div class=\"calls\">{}</div>\n", calls(profile, None, 0))),
        ("Depth over time", charts::depth(profile)),
    ];
    let parts: String = parts.iter().map(|(title, content)| format!("<h3>{title}</h3>\n{content}")).collect();
    let source =
        format!("<div class=\"shaded\"><h3>Source, shaded by cost</h3>\n{}</div>\n", source::shaded(profile, index));
    format!("<section><h2>Where the cost goes {}</h2>\n{source}{parts}</section>\n", run.title())
}

fn calls(profile: &Profile, parent: Option<usize>, depth: usize) -> String {
    const OPEN_LEVELS: usize = 2;
    let mut out = String::new();
    for (index, call) in profile.calls.iter().enumerate().filter(|(_, call)| call.parent == parent) {
        let mark = if call.is_tail { "↳ " } else { "" };
        let mut label = format!("{mark}<b>{}</b> {}", escape(&call.name), escape(&call.arguments.join(" ")));
        if let Some(result) = &call.result {
            label += &format!(" <span class=\"aside\">= {}</span>", escape(result));
        }
        let mut inner = calls(profile, Some(index), depth + 1);
        if call.has_more {
            inner += "<div class=\"aside\">…</div>";
        }
        let open = if depth < OPEN_LEVELS { " open" } else { "" };
        out += &if inner.is_empty() {
            format!("<div>{label}</div>")
        } else {
            format!("<details{open}><summary>{label}</summary>{inner}</details>\n")
        };
    }
    out
}
