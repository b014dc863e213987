//! Derivations. One that is too wide or too tall for the page has parts taken out and named.

use super::characters::text;
use super::contexts::Contexts;
use super::{WIDTH, formula, paragraph};
use pcf_semantics::derive::{Derivation, Tree};
use pcf_syntax::{deep, markup::clip};
use std::collections::{HashSet, VecDeque};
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

impl Forest {
    pub fn derivation(&mut self, derivation: &Derivation, out: &mut dyn Write) -> io::Result<()> {
        let contexts = Contexts::of(derivation);
        let mut layout = Layout { contexts, apart: HashSet::new(), pending: VecDeque::new(), parts: &mut self.parts };
        layout.measure(&derivation.tree);
        writeln!(out, "\\fit{{{}}}\\par\\medskip", layout.figure(&derivation.tree))?;
        while let Some((name, part)) = layout.pending.pop_front() {
            writeln!(out, "\\fit{{{name}:\\quad{}}}\\par\\medskip", layout.figure(part))?;
        }
        layout.contexts.legend.iter().chain(&derivation.notes).try_for_each(|note| paragraph(note, out))?;
        writeln!(out, "\\bigskip")
    }
}

struct Layout<'l> {
    contexts: Contexts<'l>,
    /// The premises that are drawn by themselves.
    apart: HashSet<*const Tree>,
    /// Those of them that have a name and no figure yet.
    pending: VecDeque<(String, &'l Tree)>,
    parts: &'l mut usize,
}

/// In characters, and in rules.
#[derive(Clone, Copy)]
struct Size {
    width: usize,
    height: usize,
}

impl<'l> Layout<'l> {
    fn conclusion(&self, tree: &Tree) -> String {
        clip(&self.contexts.judgment(&tree.conclusion), 6 * WIDTH)
    }

    /// Sets premises apart until the rest fits.
    fn measure(&mut self, tree: &Tree) -> Size {
        let mut premises: Vec<Size> = tree.premises.iter().map(|premise| deep(|| self.measure(premise))).collect();
        while let Some(index) = misfit(&premises) {
            self.apart.insert(&tree.premises[index]);
            premises[index] = Size { width: 4, height: 0 };
        }
        let own = self.conclusion(tree).chars().count().min(WIDTH);
        let tallest = premises.iter().map(|premise| premise.height).max().unwrap_or(0);
        Size { width: own.max(across(&premises)) + tree.rule.chars().count(), height: tallest + 1 }
    }

    fn figure(&mut self, tree: &'l Tree) -> String {
        let conclusion = formula(&self.conclusion(tree), WIDTH, 'b');
        if tree.is_cut() {
            return format!("\\bare{{{conclusion}}}");
        }
        let premises: Vec<String> = tree.premises.iter().map(|premise| self.premise(premise)).collect();
        format!("\\byrule{{{}}}{{{}}}{{%\n{conclusion}}}", rule_name(&tree.rule), premises.join("\\quad\n"))
    }

    fn premise(&mut self, premise: &'l Tree) -> String {
        if !self.apart.contains(&std::ptr::from_ref(premise)) {
            return self.figure(premise);
        }
        *self.parts += 1;
        let name = format!("\\bare{{$\\mathcal{{D}}_{{{}}}$}}", self.parts);
        self.pending.push_back((name.clone(), premise));
        name
    }
}

fn across(premises: &[Size]) -> usize {
    premises.iter().map(|premise| premise.width + 3).sum()
}

/// The premise to set apart next, if they do not fit as they are.
fn misfit(premises: &[Size]) -> Option<usize> {
    let is_too_wide = across(premises) > WIDEST;
    let is_in_the_way = |size: Size| size.height >= TALLEST || is_too_wide && size.height > 0;
    (0..premises.len()).filter(|&index| is_in_the_way(premises[index])).max_by_key(|&index| premises[index].width)
}

/// `T-App` is in small capitals, and `∧e1` has a subscript.
fn rule_name(rule: &str) -> String {
    if rule.contains('-') {
        format!("\\textsc{{{}}}", text(rule))
    } else {
        text(&rule.replace('1', "₁").replace('2', "₂"))
    }
}
