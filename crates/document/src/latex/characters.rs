//! Any character, as LaTeX that prints it. One that TeX's own fonts lack is given by its code point.

use unicode_normalization::char::decompose_canonical;

const SYMBOLS: &str = r"λ\lambda μ\mu α\alpha β\beta γ\gamma δ\delta ε\varepsilon ζ\zeta η\eta θ\theta ι\iota κ\kappa ν\nu ξ\xi
    π\pi ρ\rho σ\sigma τ\tau υ\upsilon φ\varphi χ\chi ψ\psi ω\omega Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma
    Φ\Phi Ψ\Psi Ω\Omega ℕ\mathbb{N} ⊢\vdash ⊩\Vdash ≤\leq ⊤\top ↪\hookrightarrow ⇒\Rightarrow →\to ⟨\langle ⟩\rangle
    ⟪\langle\!\langle ⟫\rangle\!\rangle ⟦[\![ ⟧]\!] ∅\emptyset ⊥\bot □\square ■\blacksquare ●\bullet ·\cdot …\ldots
    ⋮\vdots ✗\times ×\times ¬\neg ∧\wedge ∨\vee";

const LETTERS: [(char, &str); 6] = [('ß', "ss"), ('æ', "ae"), ('Æ', "AE"), ('œ', "oe"), ('ø', "o"), ('Ø', "O")];

const ACCENTS: [(char, char); 10] = [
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

/// For math mode.
pub fn symbol(c: char) -> Option<&'static str> {
    SYMBOLS.split_whitespace().find_map(|entry| entry.strip_prefix(c).filter(|_| !c.is_ascii()))
}

/// A raised or lowered digit: `^` or `_`, and its value.
pub fn script(c: char) -> Option<(char, usize)> {
    let among = |digits: &str| digits.chars().position(|digit| digit == c);
    among("⁰¹²³⁴⁵⁶⁷⁸⁹").map(|value| ('^', value)).or(among("₀₁₂₃₄₅₆₇₈₉").map(|value| ('_', value)))
}

/// For text mode. The other fonts lack some of ASCII, so that is taken from the typewriter's.
pub fn text(text: &str) -> String {
    let mut out = String::new();
    for c in text.chars() {
        if c.is_ascii_alphanumeric() || " ().,:;+=/?!-*".contains(c) {
            // Two hyphens would join to make a dash.
            out += if c == '-' && out.ends_with('-') { "{}" } else { "" };
            out.push(c);
        } else if c.is_ascii_graphic() {
            out += &format!("\\texttt{{\\char{}}}", if c == '\'' { 13 } else { u32::from(c) });
        } else if let Some(command) = symbol(c) {
            out += &format!("${{{command}}}$");
        } else if let Some((place, digit)) = script(c) {
            out += &format!("${place}{digit}$");
        } else {
            out += &accented(c).unwrap_or_else(|| format!("{{[}}U+{:04X}{{]}}", u32::from(c)));
        }
    }
    out
}

/// Typewriter type, with each space kept.
pub fn code(code: &str) -> String {
    format!("\\texttt{{{}}}", text(code).replace(' ', "\\ "))
}

fn accented(c: char) -> Option<String> {
    let mut parts = Vec::new();
    decompose_canonical(c, |part| parts.push(part));
    match parts[..] {
        [base, mark] if base.is_ascii_alphabetic() => {
            ACCENTS.iter().find(|accent| accent.0 == mark).map(|accent| format!("\\{}{{{base}}}", accent.1))
        }
        _ => LETTERS.iter().find(|letter| letter.0 == c).map(|letter| format!("{{\\{}}}", letter.1)),
    }
}
