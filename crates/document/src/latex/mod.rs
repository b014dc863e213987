//! A whole LaTeX document that needs only the base packages, and is pure ASCII whatever names the program has.

mod characters;
mod contexts;
mod graph;
mod math;
mod table;
mod trace;
mod tree;

use crate::verdict::{self, Line};
use crate::{Part, Renderer, unsuitable};
use pcf_logic::Verdict;
use pcf_syntax::markup::{clip, wrap};
use std::io::{self, Write};

/// Characters of mathematics across an upright page.
const WIDTH: usize = 88;
/// A longer formula is cut, since it cannot break across pages.
const MOST_LINES: usize = 20;

const PREAMBLE: &str = r"\usepackage{amsmath,amssymb,longtable,graphicx,color}
\pagestyle{empty}
\setlength{\parindent}{0pt}
\setlength{\parskip}{6pt}
\setlength{\LTleft}{0pt}
\allowdisplaybreaks
% \byrule{name}{premises}{conclusion}, and \bare for a premise with no rule.
% \overhang is how far the last premise's name sticks out; the bar stops short of it.
\newsavebox{\upperhalf}\newsavebox{\lowerhalf}\newlength{\overhang}
\newcommand{\bare}[1]{#1\global\overhang=0pt\relax}
\newcommand{\byrule}[3]{{\sbox{\upperhalf}{\bare{}#2}\sbox{\lowerhalf}{\strut#3}%
  \dimen2=\dimexpr\wd\upperhalf-\overhang\relax
  \dimen4=\ifdim\dimen2>\wd\lowerhalf \dimen2 \else \wd\lowerhalf \fi
  \setbox0=\vbox{\offinterlineskip\hbox{\kern\dimexpr(\dimen4-\dimen2)/2\relax\usebox{\upperhalf}}\kern1pt
    \hbox{\vrule width\dimen4 height0.4pt\,\smash{\lower2pt\hbox{\scriptsize#1}}}\kern1pt
    \hbox to\dimen4{\hss\usebox{\lowerhalf}\hss}}%
  \global\overhang=\dimexpr\wd0-\dimen4\relax\leavevmode\box0}}
% Shrinks what is wider than the page.
\newcommand{\fit}[1]{\resizebox{\ifdim\width>\linewidth \linewidth\else \width\fi}{!}{#1}}
\begin{document}
\raggedright";

#[derive(Default)]
pub struct Latex {
    has_begun: bool,
    chain: trace::Chain,
    forest: tree::Forest,
}

impl Renderer for Latex {
    fn write(&mut self, part: Part, out: &mut dyn Write) -> io::Result<()> {
        match part {
            Part::Row(table, row) if table.is_of_terms() => {
                self.begin("portrait", out)?;
                self.chain.row(table, row, out)
            }
            Part::Row(table, row) => {
                self.begin("landscape", out)?;
                table::row(table, row, out)
            }
            Part::Tree(derivation) => {
                self.begin("portrait", out)?;
                self.forest.derivation(derivation, out)
            }
            Part::Approximations(approximations) => {
                self.begin("portrait", out)?;
                table::approximations(approximations, out)
            }
            Part::Verdict(verdict) => {
                self.begin("portrait", out)?;
                self.verdict(verdict, out)
            }
            Part::Graph(graph) => {
                self.begin("portrait", out)?;
                graph::graph(graph, out)
            }
            Part::Facts(_) | Part::Report(_) | Part::Messages(..) => unsuitable("LaTeX"),
        }
    }

    fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
        if self.has_begun { writeln!(out, "\\end{{document}}") } else { Ok(()) }
    }
}

impl Latex {
    /// The first part decides which way the paper lies.
    fn begin(&mut self, orientation: &str, out: &mut dyn Write) -> io::Result<()> {
        if !self.has_begun {
            self.has_begun = true;
            writeln!(out, "\\documentclass[fleqn]{{article}}")?;
            writeln!(out, "\\usepackage[a4paper,{orientation},margin=18mm]{{geometry}}\n{PREAMBLE}")?;
        }
        Ok(())
    }

    fn verdict(&mut self, verdict: &Verdict, out: &mut dyn Write) -> io::Result<()> {
        if let Some(proof) = &verdict.proof {
            self.forest.derivation(proof, out)?;
        }
        verdict::lines(verdict).iter().try_for_each(|line| match line {
            Line::Sentence(text) => paragraph(text, out),
            Line::Formula(text) => writeln!(out, "\\qquad{}\\par", formula(text, WIDTH - 6, 't')),
        })
    }
}

fn paragraph(text: &str, out: &mut dyn Write) -> io::Result<()> {
    let text = clip(text, MOST_LINES * WIDTH);
    let set = if is_equation(&text) { format!("\\fit{{{}}}", formula(&text, WIDTH, 't')) } else { math::prose(&text) };
    writeln!(out, "{set}\\par")
}

/// A note is a sentence, or else it says what a name stands for.
fn is_equation(note: &str) -> bool {
    note.split(' ').nth(1) == Some("=")
}

/// Mathematics in lines of so many characters.
fn formula(text: &str, width: usize, position: char) -> String {
    stacked(text, width, position, |line| format!("${{{}}}$", math::math(line)))
}

/// Lines one above the other, sitting on the first (`t`) or the last (`b`).
fn stacked(text: &str, width: usize, position: char, set: impl Fn(&str) -> String) -> String {
    let text = clip(text, MOST_LINES * width);
    let lines: Vec<String> = wrap(&text, width).into_iter().map(|piece| set(text[piece].trim_end())).collect();
    match &lines[..] {
        [only] => only.clone(),
        _ => format!("\\begin{{tabular}}[{position}]{{@{{}}l@{{}}}}{}\\end{{tabular}}", lines.join("\\\\\n")),
    }
}
