//! A trace of terms as a chain of arrows, each with its rule. A star marks one that stands for several steps.

use super::characters::text;
use super::math::{math, prose};
use super::{MOST_LINES, WIDTH, formula, is_equation, paragraph};
use crate::{Row, Table};
use pcf_syntax::markup::wrap;
use std::io::{self, Write};

/// Characters between the arrow and the step's number.
const TERM_WIDTH: usize = WIDTH - 14;
/// TeX reads a whole `align*` before it sets any of it, so a long chain is several.
const MOST_LINES_ALIGNED: usize = 200;

#[derive(Default)]
pub struct Chain {
    /// The latest row's.
    step: u64,
    /// In the `align*` that is open.
    lines: usize,
}

impl Chain {
    pub fn row(&mut self, table: &Table, row: &Row, out: &mut dyn Write) -> io::Result<()> {
        if row.is_first {
            writeln!(out, "\\textbf{{{}}}\\nopagebreak", text(&table.title))?;
        }
        let step = row.cells[0].parse().unwrap_or(0);
        let arrow = if row.is_first { String::new() } else { arrow(&row.cells[1], step > self.step + 1) };
        self.step = step;
        for (index, line) in lines(row).iter().enumerate() {
            writeln!(out, "{}", if self.lines == 0 { "\\begin{align*}" } else { "\\\\" })?;
            self.lines += 1;
            match index {
                0 => write!(out, "{arrow}\\;& {line} \\tag{{{step}}}")?,
                _ => write!(out, "&\\quad {line}")?,
            }
        }
        if row.is_last() || self.lines >= MOST_LINES_ALIGNED {
            self.lines = 0;
            writeln!(out, "\n\\end{{align*}}")?;
        }
        row.closing.iter().try_for_each(|sentence| paragraph(sentence, out))
    }
}

fn arrow(rule: &str, is_several: bool) -> String {
    let label = match rule {
        "beta" | "eta" => format!("\\{rule}"),
        _ => format!("\\text{{{}}}", text(rule)),
    };
    format!("\\xrightarrow{{{label}}}{}", if is_several { "{\\!}^{*}" } else { "" })
}

/// The term with its redex underlined, and then what is said about it.
fn lines(row: &Row) -> Vec<String> {
    let mut lines = Vec::new();
    for piece in wrap(row.last_cell(), TERM_WIDTH) {
        if lines.len() == MOST_LINES {
            lines.push(math("…"));
            break;
        }
        let [before, marked, after] = row.split(piece).map(math);
        lines.push(if marked.is_empty() { before + &after } else { format!("{before}\\underline{{{marked}}}{after}") });
    }
    lines.extend(row.remarks().map(|remark| match is_equation(&remark) {
        true => format!("\\text{{\\small{}}}", formula(&remark, TERM_WIDTH, 't')),
        false => format!("\\parbox[t]{{0.7\\linewidth}}{{\\small {}}}", prose(&remark)),
    }));
    lines
}
