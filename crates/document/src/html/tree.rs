//! Derivations as on a board: premises side by side, over a bar.

use super::{escape, paragraphs};
use crate::verdict::{self, Line};
use pcf_logic::Verdict;
use pcf_semantics::derive::{Derivation, Tree};
use pcf_syntax::deep;
use std::io::{self, Write};

pub fn derivation(derivation: &Derivation, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "<figure tabindex=\"0\">")?;
    tree(&derivation.tree, out)?;
    writeln!(out, "</figure>{}", paragraphs(&derivation.notes))
}

pub fn verdict(verdict: &Verdict, out: &mut dyn Write) -> io::Result<()> {
    if let Some(proof) = &verdict.proof {
        derivation(proof, out)?;
    }
    verdict::lines(verdict).iter().try_for_each(|line| match line {
        Line::Sentence(text) => writeln!(out, "{}", paragraphs([text])),
        Line::Formula(text) => writeln!(out, "<p class=\"formula\"><code>{}</code></p>", escape(text)),
    })
}

fn tree(node: &Tree, out: &mut dyn Write) -> io::Result<()> {
    let conclusion = escape(&node.conclusion);
    if node.is_cut() {
        return writeln!(out, "<div>{conclusion}</div>");
    }
    write!(out, "<div class=\"tree\"><div class=\"premises\">")?;
    node.premises.iter().try_for_each(|premise| deep(|| tree(premise, out)))?;
    let rule = escape(&node.rule);
    writeln!(out, "</div><div class=\"conclusion\">{conclusion}</div><div class=\"rule\">{rule}</div></div>")
}
