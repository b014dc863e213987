//! Derivations as text: as on a board where that fits, and otherwise as an outline.

use super::{DEFAULT_WIDTH, Text, pad};
use crate::verdict::{self, Line};
use pcf_logic::Verdict;
use pcf_semantics::derive::{Derivation, Tree};
use pcf_syntax::{deep, markup::wrap};
use std::io::{self, Write};
use unicode_width::UnicodeWidthStr;

/// The spaces between two premises.
const GAP: usize = 3;

impl Text {
    pub(super) fn derivation(&mut self, derivation: &Derivation, out: &mut dyn Write) -> io::Result<()> {
        self.separate(out)?;
        match figure(&derivation.tree, self.width.unwrap_or(DEFAULT_WIDTH)) {
            Some(lines) => lines.iter().rev().try_for_each(|line| writeln!(out, "{}", line.trim_end()))?,
            None => self.outline(&derivation.tree, "", "", out)?,
        }
        if !derivation.notes.is_empty() {
            writeln!(out)?;
        }
        derivation.notes.iter().try_for_each(|note| self.paragraph("", note, out))
    }

    pub(super) fn verdict(&mut self, verdict: &Verdict, out: &mut dyn Write) -> io::Result<()> {
        if let Some(proof) = &verdict.proof {
            self.derivation(proof, out)?;
        }
        self.separate(out)?;
        verdict::lines(verdict).iter().try_for_each(|line| match line {
            Line::Sentence(text) => self.paragraph("", text, out),
            Line::Formula(text) => self.paragraph("  ", text, out),
        })
    }

    /// Conclusion first, with its premises indented under it. `branch` starts its first line, and `trunk` the others.
    fn outline(&self, tree: &Tree, branch: &str, trunk: &str, out: &mut dyn Write) -> io::Result<()> {
        let trunk = &self.shortened(trunk);
        let text =
            if tree.is_cut() { tree.conclusion.clone() } else { format!("{}  [{}]", tree.conclusion, tree.rule) };
        let continued = self.shortened(&format!("{trunk}{}", if tree.premises.is_empty() { "    " } else { "│   " }));
        let mut indent = self.shortened(branch);
        for piece in wrap(&text, self.room_after(&continued)) {
            writeln!(out, "{indent}{}", text[piece].trim_end())?;
            indent.clone_from(&continued);
        }
        let Some((last, others)) = tree.premises.split_last() else { return Ok(()) };
        for premise in others {
            deep(|| self.outline(premise, &format!("{trunk}├ "), &format!("{trunk}│ "), out))?;
        }
        deep(|| self.outline(last, &format!("{trunk}└ "), &format!("{trunk}  "), out))
    }

    /// Very deep premises stop moving right, to leave half the width for the text.
    fn shortened(&self, indent: &str) -> String {
        let excess = indent.chars().count().saturating_sub(self.width.unwrap_or(DEFAULT_WIDTH) / 2);
        indent.chars().skip(excess).collect()
    }
}

/// Premises side by side over a bar, from the bottom line up; `None` if that takes more than `most` columns.
fn figure(tree: &Tree, most: usize) -> Option<Vec<String>> {
    let above = side_by_side(&tree.premises, most)?;
    // The bar is as long as the premises' conclusions or its own, and the shorter is centred on it.
    let lowest = above.first().map_or("", String::as_str);
    let premises_width = lowest.trim_start().width();
    let premises_start = lowest.width() - premises_width;
    let bar_width = premises_width.max(tree.conclusion.width());
    let overhang = (bar_width - premises_width) / 2;
    let bar_start = premises_start.saturating_sub(overhang);
    let shift = overhang.saturating_sub(premises_start);

    let conclusion_start = bar_start + (bar_width - tree.conclusion.width()) / 2;
    let mut lines = vec![" ".repeat(conclusion_start) + &tree.conclusion];
    if !tree.is_cut() {
        lines.push(format!("{}{} {}", " ".repeat(bar_start), "─".repeat(bar_width), tree.rule));
    }
    lines.extend(above.iter().map(|line| " ".repeat(shift) + line));
    lines.iter().all(|line| line.width() <= most).then_some(lines)
}

fn side_by_side(trees: &[Tree], most: usize) -> Option<Vec<String>> {
    let mut lines: Vec<String> = Vec::new();
    for tree in trees {
        let left = lines.iter().map(|line| line.width() + GAP).max().unwrap_or(0);
        let own = deep(|| figure(tree, most))?;
        lines.resize(lines.len().max(own.len()), String::new());
        for (line, part) in lines.iter_mut().zip(own) {
            *line = pad(line, left) + &part;
        }
    }
    Some(lines)
}
