//! A whole LaTeX document that needs only the base packages, and is pure ASCII whatever names the program has.

use super::{Outcome, Output, Renderer, Row, Table};
use pcf_semantics::derive::{Derivation, Tree};
use pcf_syntax::markup::{clip, wrap};
use unicode_normalization::char::decompose_canonical;

/// Characters across the landscape page, in its typewriter type.
const WIDTH: usize = 150;
/// A taller or wider tree has parts taken out and named. A longer cell is cut, since it cannot break across pages.
const TALLEST: usize = 12;
const LONGEST_CELL: usize = 3_000;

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
    Φ\Phi Ψ\Psi Ω\Omega ℕ\mathbb{N} ⊢\vdash ↪\hookrightarrow ⇒\Rightarrow →\to ⟨\langle ⟩\rangle ⟪\langle\!\langle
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

pub struct Latex {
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
    pub fn begin(out: &mut Output) -> Outcome<Latex> {
        out.line(PREAMBLE).map(|()| Latex { parts: 0 })
    }

    /// Parts that do not fit go to `parts`, and their names take their place.
    fn figure(&mut self, tree: &Tree, parts: &mut Vec<String>) -> Figure {
        let conclusion = clip(&tree.conclusion, 6 * WIDTH);
        let own = conclusion.chars().count().min(WIDTH - 10);
        let bottom = wrapped(&conclusion, WIDTH - 10, 'b');
        if tree.is_cut() {
            return Figure { text: bottom, width: own, height: 0 };
        }
        let mut premises: Vec<Figure> = tree.premises.iter().map(|premise| self.figure(premise, parts)).collect();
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

fn paragraphs(texts: &[String], out: &mut Output) -> Outcome {
    texts.iter().try_for_each(|text| out.line(&format!("{}\\par", wrapped(&clip(text, LONGEST_CELL), WIDTH, 't'))))
}

impl Renderer for Latex {
    fn begin_table(&mut self, table: &Table, out: &mut Output) -> Outcome {
        let heading: Vec<String> = table.columns.iter().map(|column| escape(&column.name)).collect();
        // With fixed widths, one run of LaTeX lines the heading up with the rows. A character is 0.5 em wide.
        let columns: Vec<String> =
            table.widths(WIDTH).iter().map(|width| format!("p{{{}em}}", *width as f64 / 2.0 + 0.5)).collect();
        let columns = columns.join("@{\\ }");
        out.line(&format!(
            "{}\\par\n\\begin{{longtable}}{{@{{}}{columns}@{{}}}}\n{}\\\\\\hline\\endhead",
            escape(&table.title),
            heading.join(" & ")
        ))
    }

    fn row(&mut self, table: &Table, row: &Row, out: &mut Output) -> Outcome {
        let widths = table.widths(WIDTH);
        let mut cells: Vec<String> =
            row.cells.iter().zip(&widths).map(|(cell, width)| wrapped(&clip(cell, 20 * width), *width, 't')).collect();
        if let (true, Some(term), Some(width)) = (table.is_of_terms(), row.cells.last(), widths.last()) {
            let line = |piece| match row.split(piece).map(escape) {
                [before, marked, after] if marked.is_empty() => before + &after,
                [before, marked, after] => format!("{before}\\underline{{{marked}}}{after}"),
            };
            let pieces = wrap(term, *width);
            let cut = (pieces.len() > LONGEST_CELL / WIDTH).then(|| escape("…"));
            let note = row.note.as_ref().map(|note| wrapped(&format!("({note})"), *width, 't'));
            cells.pop();
            cells.push(stacked(
                pieces.into_iter().take(LONGEST_CELL / WIDTH).map(line).chain(cut).chain(note).collect(),
                't',
            ));
        }
        out.line(&format!("{}\\\\", cells.join(" & ")))?;
        if !row.closing.is_empty() {
            out.line("\\end{longtable}")?;
        }
        paragraphs(&row.closing, out)
    }

    fn derivation(&mut self, derivation: &Derivation, out: &mut Output) -> Outcome {
        let mut parts = Vec::new();
        let whole = self.figure(&derivation.tree, &mut parts);
        out.line(&format!("\\fit{{{}}}\\par", whole.text))?;
        parts.iter().rev().try_for_each(|part| out.line(part))?;
        paragraphs(&derivation.notes, out)
    }

    fn finish(&mut self, out: &mut Output) -> Outcome {
        out.line("\\end{document}")
    }
}
