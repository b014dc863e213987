//! Pages that need no network.

mod report;
mod table;
mod tree;

use crate::{Part, Renderer, Table, unsuitable};
use pcf_syntax::markup::html as escape;
use std::io::{self, Write};

const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">"#;

const CONTROLS: &str = r#"<nav hidden><button id="back">← Back</button> <button id="forward">Forward →</button>
<output aria-live="polite"></output> <span>Arrow keys step; Home and End jump.</span></nav>"#;

#[derive(Default)]
pub struct Html {
    page: Option<Page>,
}

/// The first part decides which it is.
#[derive(Clone, Copy)]
enum Page {
    /// Without its script it is the whole table; with it, the arrow keys step.
    Trace,
    Derivation,
}

impl Renderer for Html {
    fn write(&mut self, part: Part, out: &mut dyn Write) -> io::Result<()> {
        match part {
            Part::Row(table, row) => self.open(Page::Trace, out).and_then(|()| table::row(table, row, out)),
            Part::Tree(derivation) => self.open(Page::Derivation, out).and_then(|()| tree::derivation(derivation, out)),
            Part::Verdict(verdict) => self.open(Page::Derivation, out).and_then(|()| tree::verdict(verdict, out)),
            Part::Approximations(approximations) => {
                self.open(Page::Derivation, out)?;
                let (table, rows) = Table::of_approximations(approximations);
                table::grid(&table, &rows, out)
            }
            Part::Report(runs) => out.write_all(report::html(runs).as_bytes()),
            Part::Facts(_) | Part::Graph(_) | Part::Messages(..) => unsuitable("HTML"),
        }
    }

    fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
        match self.page {
            Some(Page::Trace) => writeln!(out, "</main><script>\n{}</script></body></html>", include_str!("trace.js")),
            Some(Page::Derivation) => writeln!(out, "</main></body></html>"),
            None => Ok(()),
        }
    }
}

impl Html {
    fn open(&mut self, page: Page, out: &mut dyn Write) -> io::Result<()> {
        if self.page.is_some() {
            return Ok(());
        }
        self.page = Some(page);
        let (title, controls) = match page {
            Page::Trace => ("Trace", CONTROLS),
            Page::Derivation => ("Derivation", ""),
        };
        let style = concat!(include_str!("page.css"), include_str!("tree.css"));
        writeln!(out, "{HEAD}<title>{title}</title>\n<style>\n{style}</style></head>\n<body>{controls}\n<main>")
    }
}

/// Text in which backticks mark code.
fn prose(text: &str) -> String {
    let mut out = String::new();
    for (index, part) in text.split('`').map(escape).enumerate() {
        out += &if index % 2 == 0 { part } else { format!("<code>{part}</code>") };
    }
    out
}

fn paragraphs(texts: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    texts.into_iter().map(|text| format!("<p>{}</p>", prose(text.as_ref()))).collect()
}
