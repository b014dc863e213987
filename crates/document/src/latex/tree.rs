//! Derivations. One that is too wide or too tall for the page has parts taken out and named.

use super::characters::text;
use super::contexts::Contexts;
use super::{WIDTH, formula, paragraph};
use pcf_semantics::derive::{Derivation, Tree};
use pcf_syntax::{deep, markup::clip};
use std::io::{self, Write};

/// In characters, and in rules. The widest figure is shrunk a little.
const WIDEST: usize = WIDTH * 8 / 5;
const TALLEST: usize = 16;

/// The derivations of one document.
#[derive(Default)]
pub struct Forest {
    /// The parts that have been named.
    parts: usize,
}

/// A tree as LaTeX, with its size in characters and in rules.
struct Figure {
    text: String,
    width: usize,
    height: usize,
}

impl Forest {
    pub fn derivation(&mut self, derivation: &Derivation, out: &mut dyn Write) -> io::Result<()> {
        let contexts = Contexts::of(derivation);
        let mut parts = Vec::new();
        let whole = self.figure(&derivation.tree, &contexts, &mut parts);
        writeln!(out, "\\fit{{{}}}\\par\\medskip", whole.text)?;
        for part in parts.iter().rev() {
            writeln!(out, "{part}")?;
        }
        contexts.legend.iter().chain(&derivation.notes).try_for_each(|note| paragraph(note, out))?;
        writeln!(out, "\\bigskip")
    }

    /// Parts that do not fit go to `parts`, and their names take their place.
    fn figure(&mut self, tree: &Tree, contexts: &Contexts, parts: &mut Vec<String>) -> Figure {
        let conclusion = clip(&contexts.judgment(&tree.conclusion), 6 * WIDTH);
        let own = conclusion.chars().count().min(WIDTH);
        let bottom = formula(&conclusion, WIDTH, 'b');
        if tree.is_cut() {
            return Figure { text: bottom, width: own, height: 0 };
        }
        let mut premises: Vec<Figure> =
            tree.premises.iter().map(|premise| deep(|| self.figure(premise, contexts, parts))).collect();
        while let Some(largest) = misfit(&mut premises) {
            self.parts += 1;
            let name = format!("$\\mathcal{{D}}_{{{}}}$", self.parts);
            parts.push(format!("\\fit{{{name}:\\quad{}}}\\par\\medskip", largest.text));
            *largest = Figure { text: name, width: 4, height: 0 };
        }
        let above: Vec<&str> = premises.iter().map(|premise| premise.text.as_str()).collect();
        Figure {
            text: format!("\\byrule{{{}}}{{{}}}{{%\n{bottom}}}", rule_name(&tree.rule), above.join("\\quad\n")),
            width: own.max(across(&premises)) + tree.rule.chars().count(),
            height: 1 + premises.iter().map(|premise| premise.height).max().unwrap_or(0),
        }
    }
}

fn across(premises: &[Figure]) -> usize {
    premises.iter().map(|premise| premise.width + 3).sum()
}

/// The premise to take out next, if they do not fit as they are.
fn misfit(premises: &mut [Figure]) -> Option<&mut Figure> {
    let is_too_wide = across(premises) > WIDEST;
    let candidates = premises.iter_mut().filter(|premise| premise.height > 0);
    candidates.filter(|premise| is_too_wide || premise.height >= TALLEST).max_by_key(|premise| premise.width)
}

/// `T-App` is in small capitals, and `∧e1` has a subscript.
fn rule_name(rule: &str) -> String {
    if rule.contains('-') {
        format!("\\textsc{{{}}}", text(rule))
    } else {
        text(&rule.replace('1', "₁").replace('2', "₂"))
    }
}
