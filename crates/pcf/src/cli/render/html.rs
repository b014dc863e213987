//! A trace as one page that needs no network. Without its script it is the whole table; with it, the arrow keys step.

use super::{Outcome, Output, Renderer, Row, Table};
use pcf_syntax::markup::html as escape;

pub struct Html;

impl Html {
    pub fn begin(out: &mut Output) -> Outcome<Html> {
        out.write(concat!(
            "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">",
            "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"><title>Trace</title>\n<style>\n",
            include_str!("trace.css"),
            "</style></head>\n<body><nav hidden><button id=\"back\">← Back</button> <button id=\"forward\">Forward →</button> ",
            "<output aria-live=\"polite\"></output> <span>Arrow keys step; Home and End jump.</span></nav>\n<main>\n"
        ))?;
        Ok(Html)
    }
}

impl Renderer for Html {
    fn begin_table(&mut self, table: &Table, out: &mut Output) -> Outcome {
        let heading: String = table.columns.iter().map(|column| format!("<th>{}</th>", escape(&column.name))).collect();
        out.line(&format!("<h1>{}</h1>\n<table><thead><tr>{heading}</tr></thead><tbody>", escape(&table.title)))
    }

    fn row(&mut self, _: &Table, row: &Row, out: &mut Output) -> Outcome {
        let Some((last, others)) = row.cells.split_last() else { return Ok(()) };
        let [before, marked, after] = row.split(0..last.len()).map(escape);
        let marked = if marked.is_empty() { marked } else { format!("<mark>{marked}</mark>") };
        let remarks: String =
            row.note.iter().chain(&row.closing).map(|text| format!("<p>{}</p>", escape(text))).collect();
        let others: String = others.iter().map(|cell| format!("<td>{}</td>", escape(cell))).collect();
        out.line(&format!("<tr>{others}<td>{before}{marked}{after}{remarks}</td></tr>"))?;
        if row.closing.is_empty() { Ok(()) } else { out.line("</tbody></table>") }
    }

    fn finish(&mut self, out: &mut Output) -> Outcome {
        out.write(concat!("</main><script>\n", include_str!("trace.js"), "</script></body></html>\n"))
    }
}
