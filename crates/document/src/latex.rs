//! A whole LaTeX document that needs only the base packages, and is pure ASCII whatever names the program has.

use crate::{Part, Renderer, Row, Table, unsuitable};
use pcf_semantics::derive::{Derivation, Tree};
use pcf_syntax::markup::{clip, wrap};
use std::io::{self, Write};
use unicode_normalization::char::decompose_canonical;

/// Characters across the landscape page, in its typewriter type.
const WIDTH: usize = 150;
/// A taller or wider tree has parts taken out and named. A longer cell is cut, since it cannot break across pages.
const TALLEST: usize = 12;
const MOST_LINES: usize = 20;
const LONGEST_CELL: usize = MOST_LINES * WIDTH;

const PREAMBLE: &str = r"\documentclass{article}
\usepackage[a4paper,landscape,margin=12mm]{geometry}
\usepackage{amsmath,amssymb,longtable,graphicx}
\pagestyle{empty}
\setlength{\parindent}{0pt}
\setlength{\parskip}{6pt}
\setlength{\LTleft}{0pt}
% \infer{rule}{premises}{conclusion}
\newsavebox{\upper}\newsavebox{\lowerhalf}
\newcommand{\infer}[3]{{\sbox{\upper}{#2}\sbox{\lowerhalf}{#3}%
  \ifdim\wd\upper>\wd\lowerhalf \dimen0=\wd\upper \else \dimen0=\wd\lowerhalf \fi
  \vbox{\offinterlineskip\hbox to\dimen0{\hss\usebox{\upper}\hss}\kern2pt
    \hbox{\vrule width\dimen0 height0.4pt\,\smash{\lower2pt\hbox{\scriptsize#1}}}\kern1pt
    \hbox to\dimen0{\hss\usebox{\lowerhalf}\hss}}}}
\newcommand{\fit}[1]{\resizebox{\ifdim\width>\linewidth \linewidth\else \width\fi}{!}{#1}}
\begin{document}
\small\ttfamily\frenchspacing\raggedright";

const SYMBOLS: &str = r"λ\lambda μ\mu α\alpha β\beta γ\gamma δ\delta ε\varepsilon ζ\zeta η\eta θ\theta ι\iota κ\kappa ν\nu ξ\xi
    π\pi ρ\rho σ\sigma τ\tau υ\upsilon φ\varphi χ\chi ψ\psi ω\omega Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma
    Φ\Phi Ψ\Psi Ω\Omega ℕ\mathbb{N} ⊢\vdash ⊤\top ↪\hookrightarrow ⇒\Rightarrow →\to ⟨\langle ⟩\rangle ⟪\langle\!\langle
    ⟫\rangle\!\rangle ∅\emptyset ⊥\bot □\square ●\bullet ·\cdot …\ldots ⋮\vdots ✗\times ¬\neg ∧\wedge ∨\vee
    ⁰{}^0 ¹{}^1 ²{}^2 ³{}^3 ⁴{}^4 ⁵{}^5 ⁶{}^6 ⁷{}^7 ⁸{}^8 ⁹{}^9 ₀{}_0 ₁{}_1 ₂{}_2 ₃{}_3 ₄{}_4 ₅{}_5 ₆{}_6 ₇{}_7 ₈{}_8 ₉{}_9";

/// Text as LaTeX that prints it. A character that TeX's own fonts lack is given by its code point.
fn escape(text: &str) -> String {
    let mut out = String::new();
    for c in text.replace(" -> ", " → ").chars() {
        match c {
            ' ' => out.push_str("\\ "),
            '\'' => out.push_str("{\\char13}"),
            _ if c.is_ascii_alphanumeric() || "().,:;+=/".contains(c) => out.push(c),
            _ if c.is_ascii_graphic() => out += &format!("{{\\char{}}}", c as u32),
            _ => {
                out += &match SYMBOLS.split_whitespace().find_map(|entry| entry.strip_prefix(c)) {
                    Some(command) => format!("${{{command}}}$"),
                    None => accented(c).unwrap_or_else(|| format!("{{[}}U+{:04X}{{]}}", c as u32)),
                }
            }
        }
    }
    out
}

fn accented(c: char) -> Option<String> {
    let mut parts = Vec::new();
    decompose_canonical(c, |part| parts.push(part));
    let letters = [('ß', "ss"), ('æ', "ae"), ('Æ', "AE"), ('œ', "oe"), ('ø', "o"), ('Ø', "O")];
    let accents = [
        ('\u{300}', '`'),
        ('\u{301}', '\''),
        ('\u{302}', '^'),
        ('\u{303}', '~'),
        ('\u{304}', '='),
        ('\u{306}', 'u'),
        ('\u{308}', '"'),
        ('\u{30a}', 'r'),
        ('\u{30c}', 'v'),
        ('\u{327}', 'c'),
    ];
    match parts[..] {
        [base, mark] if base.is_ascii_alphabetic() => {
            accents.iter().find(|accent| accent.0 == mark).map(|accent| format!("\\{}{{{base}}}", accent.1))
        }
        _ => letters.iter().find(|letter| letter.0 == c).map(|letter| format!("{{\\{}}}", letter.1)),
    }
}

/// Lines one above the other, sitting on the first (`t`) or the last (`b`).
fn stacked(lines: Vec<String>, position: char) -> String {
    match &lines[..] {
        [only] => format!("\\strut {only}"),
        _ => format!("\\begin{{tabular}}[{position}]{{@{{}}l@{{}}}}{}\\end{{tabular}}", lines.join("\\\\\n")),
    }
}

fn wrapped(text: &str, width: usize, position: char) -> String {
    stacked(wrap(text, width).into_iter().map(|piece| escape(&text[piece])).collect(), position)
}

#[derive(Default)]
pub struct Latex {
    has_begun: bool,
    /// The named parts so far, of all derivations.
    parts: usize,
}

/// A tree as LaTeX, with its size in characters and in rules.
struct Figure {
    text: String,
    width: usize,
    height: usize,
}

impl Latex {
    fn begin(&mut self, out: &mut dyn Write) -> io::Result<()> {
        if !self.has_begun {
            self.has_begun = true;
            writeln!(out, "{PREAMBLE}")?;
        }
        Ok(())
    }

    fn derivation(&mut self, derivation: &Derivation, out: &mut dyn Write) -> io::Result<()> {
        let mut parts = Vec::new();
        let whole = self.figure(&derivation.tree, &mut parts);
        writeln!(out, "\\fit{{{}}}\\par", whole.text)?;
        for part in parts.iter().rev() {
            writeln!(out, "{part}")?;
        }
        paragraphs(&derivation.notes, out)
    }

    /// Parts that do not fit go to `parts`, and their names take their place.
    fn figure(&mut self, tree: &Tree, parts: &mut Vec<String>) -> Figure {
        let conclusion = clip(&tree.conclusion, 6 * WIDTH);
        let own = conclusion.chars().count().min(WIDTH - 10);
        let bottom = wrapped(&conclusion, WIDTH - 10, 'b');
        if tree.is_cut() {
            return Figure { text: bottom, width: own, height: 0 };
        }
        let mut premises: Vec<Figure> =
            tree.premises.iter().map(|premise| pcf_syntax::deep(|| self.figure(premise, parts))).collect();
        let across = |premises: &[Figure]| premises.iter().map(|premise| premise.width + 3).sum::<usize>();
        loop {
            let is_too_wide = across(&premises) > WIDTH;
            let Some(largest) = premises
                .iter_mut()
                .filter(|premise| is_too_wide || premise.height >= TALLEST)
                .max_by_key(|premise| premise.width)
            else {
                break;
            };
            self.parts += 1;
            let name = format!("$\\mathcal{{D}}_{{{}}}$", self.parts);
            parts.push(format!("{name}:\\par\\nopagebreak\\fit{{{}}}\\par", largest.text));
            *largest = Figure { text: name, width: 4, height: 0 };
        }
        let above: Vec<&str> = premises.iter().map(|premise| premise.text.as_str()).collect();
        Figure {
            text: format!("\\infer{{{}}}{{{}}}{{%\n{bottom}}}", escape(&tree.rule), above.join("\\quad\n")),
            width: own.max(across(&premises)) + tree.rule.chars().count(),
            height: 1 + premises.iter().map(|premise| premise.height).max().unwrap_or(0),
        }
    }
}

fn paragraphs(texts: &[String], out: &mut dyn Write) -> io::Result<()> {
    texts.iter().try_for_each(|text| writeln!(out, "{}\\par", wrapped(&clip(text, LONGEST_CELL), WIDTH, 't')))
}

fn begin_table(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    // With fixed widths, one run of LaTeX lines the heading up with the rows. A character is 0.5 em wide.
    let column = |width: &usize| format!("p{{{}em}}", *width as f64 / 2.0 + 0.5);
    let columns: Vec<String> = table.widths(WIDTH).iter().map(column).collect();
    let headings: Vec<String> = table.headings().iter().map(|name| escape(name)).collect();
    writeln!(out, "{}\\par", escape(&table.title))?;
    writeln!(out, "\\begin{{longtable}}{{@{{}}{}@{{}}}}", columns.join("@{\\ }"))?;
    writeln!(out, "{}\\\\\\hline\\endhead", headings.join(" & "))
}

fn row(table: &Table, row: &Row, out: &mut dyn Write) -> io::Result<()> {
    if row.is_first {
        begin_table(table, out)?;
    }
    let mut cells = Vec::new();
    for ((cell, column), width) in row.cells.iter().zip(&table.columns).zip(table.widths(WIDTH)) {
        cells.push(match column.content {
            crate::Content::Term => term(row, width),
            _ => wrapped(&clip(cell, MOST_LINES * width), width, 't'),
        });
    }
    writeln!(out, "{}\\\\", cells.join(" & "))?;
    if row.is_last() {
        writeln!(out, "\\end{{longtable}}")?;
    }
    paragraphs(&row.closing, out)
}

/// A row's term with its redex underlined, and its note.
fn term(row: &Row, width: usize) -> String {
    let mut lines = Vec::new();
    for piece in wrap(row.last_cell(), width) {
        if lines.len() == MOST_LINES {
            lines.push(escape("…"));
            break;
        }
        let [before, marked, after] = row.split(piece).map(escape);
        lines.push(if marked.is_empty() { before + &after } else { format!("{before}\\underline{{{marked}}}{after}") });
    }
    lines.extend(row.remarks().map(|remark| wrapped(&clip(&remark, LONGEST_CELL), width, 't')));
    stacked(lines, 't')
}

impl Renderer for Latex {
    fn write(&mut self, part: Part, out: &mut dyn Write) -> io::Result<()> {
        match part {
            Part::Row(table, one) => self.begin(out).and_then(|()| row(table, one, out)),
            Part::Tree(derivation) => self.begin(out).and_then(|()| self.derivation(derivation, out)),
            Part::Approximations(approximations) => {
                let (table, rows) = Table::of_approximations(approximations);
                rows.iter().try_for_each(|row| self.write(Part::Row(&table, row), out))
            }
            Part::Verdict(_) | Part::Facts(_) | Part::Graph(_) | Part::Report(_) | Part::Messages(..) => {
                unsuitable("LaTeX")
            }
        }
    }

    fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
        if self.has_begun { writeln!(out, "\\end{{document}}") } else { Ok(()) }
    }
}
