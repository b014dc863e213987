//! How names are spelled. The reader and the printer must agree on it, so that what is printed reads back.

use unicode_normalization::char::is_combining_mark;

pub fn continues_name(c: char) -> bool {
    (c.is_alphanumeric() && c != 'λ' && c != 'μ') || c == '_' || c == '\'' || (!c.is_ascii() && is_combining_mark(c))
}

/// Whether a run of such characters is a name in the pure calculus.
pub fn is_symbol(c: char) -> bool {
    match c {
        '≡' | '≔' | '≝' | '≜' | '⟦'..='⟯' => false,
        // Arrows, operators, and the technical and geometric signs that mathematics borrows.
        '←'..='⏿' | '■'..='◿' | '★'..='♯' | '⟀'..='⟿' | '⤀'..='⯿' => true,
        _ => "+-*/<>=?!&|^~@$%¬±†‡•‖".contains(c),
    }
}

/// A subscript, a prime or an accent.
pub fn is_decoration(c: char) -> bool {
    matches!(c, '₀'..='ₜ' | 'ᵢ'..='ᵪ' | 'ⱼ' | '\'') || (!c.is_ascii() && is_combining_mark(c))
}

pub fn superscript_digit(c: char) -> Option<char> {
    "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().zip('0'..='9').find(|(raised, _)| *raised == c).map(|(_, digit)| digit)
}

/// `₁₂`
pub fn subscript(number: usize) -> String {
    number.to_string().bytes().filter_map(|digit| char::from_u32(u32::from('₀') + u32::from(digit - b'0'))).collect()
}

pub fn is_numeral(name: &str) -> bool {
    !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether the pure calculus reads this as one name wherever it stands, whatever has been defined.
pub fn is_plain_name(name: &str) -> bool {
    if name.starts_with(is_symbol) {
        let is_run = name.trim_end_matches(is_decoration).chars().all(is_symbol);
        return is_run && name != "=" && !name.starts_with("//") && !name.starts_with("/*") && !name.contains("--");
    }
    let is_part = |part: &str| !part.is_empty() && part.chars().all(continues_name);
    !name.starts_with('\'') && name.trim_end_matches(['?', '!']).split('-').all(is_part)
}

/// The first name in `text` where a name is one letter, with any digits, subscripts and primes.
pub fn first_letter(text: &str) -> &str {
    let mut characters = text.chars();
    let rest = match characters.next() {
        Some(c) if superscript_digit(c).is_some() => text.trim_start_matches(|c| superscript_digit(c).is_some()),
        Some(c) if is_symbol(c) => text.trim_start_matches(is_symbol).trim_start_matches(is_decoration),
        _ => {
            let rest = characters.as_str();
            // `x_1`, as LaTeX writes a subscript.
            let index = rest.strip_prefix('_').filter(|index| index.starts_with(|c: char| c.is_ascii_digit()));
            index.unwrap_or(rest).trim_start_matches(|c: char| c.is_ascii_digit() || is_decoration(c))
        }
    };
    &text[..text.len() - rest.len()]
}

/// `xy₁z'` is `x`, `y₁` and `z'`.
pub fn letters(mut name: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let (first, rest) = name.split_at(first_letter(name).len());
        name = rest;
        (!first.is_empty()).then_some(first)
    })
}

pub fn is_one_letter(name: &str) -> bool {
    first_letter(name) == name
}

/// Several letters that follow each other in the alphabet, such as `xyz` or `x₁x₂`.
pub fn is_alphabetical(name: &str) -> bool {
    let parts: Vec<&str> = letters(name).collect();
    let code = |part: &str| part.chars().next().map_or(0, u32::from);
    let follows =
        |pair: &[&str]| code(pair[1]) == code(pair[0]) + 1 || (code(pair[1]) == code(pair[0]) && pair[0] < pair[1]);
    parts.len() > 1 && parts.windows(2).all(follows) && !["no", "op", "hi", "def", "nop"].contains(&name)
}

/// Whether a name looks like several variables, as `xy` and `nfx` do and `xs`, `acc` and `val` do not.
pub fn is_run_of_variables(name: &str) -> bool {
    const LONGEST: usize = 4;
    const ABBREVIATIONS: [&str; 13] =
        ["fst", "snd", "fn", "hd", "tl", "cdr", "lst", "ctx", "cnt", "str", "tmp", "src", "dst"];
    if is_alphabetical(name) {
        return true;
    }
    let bare: String = letters(name).filter_map(|letter| letter.chars().next()).collect();
    if !(2..=LONGEST).contains(&bare.chars().count()) || !bare.chars().all(char::is_alphabetic) {
        return false;
    }
    let has_repeat = bare.chars().any(|c| bare.matches(c).count() > 1);
    let without_variable_a = bare.replace("ab", "");
    let has_vowel = without_variable_a.trim_end_matches('a').contains(['a', 'e', 'i', 'o', 'u']);
    let is_plural = bare.ends_with('s');
    !(has_repeat || has_vowel || is_plural || ABBREVIATIONS.contains(&bare.as_str()))
}

/// Whether a parameter is surely one word, even among others that are written one letter to a variable.
pub fn is_word(parameter: &str, is_mentioned: bool) -> bool {
    const LONGEST_RUN: usize = 12;
    const SHORTEST_UNUSED: usize = 4;
    let count = letters(parameter).take(LONGEST_RUN + 1).count();
    if count > LONGEST_RUN || !letters(parameter).all(|letter| letter.starts_with(char::is_alphabetic)) {
        return true;
    }
    let is_pronounceable = count >= SHORTEST_UNUSED && parameter.contains(['e', 'i', 'o', 'u']);
    count > 1 && (is_mentioned || is_pronounceable) && !is_run_of_variables(parameter)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn letters_keep_their_decorations() {
        assert_eq!(letters("xy₁z'w12v_3f³2").collect::<Vec<_>>(), ["x", "y₁", "z'", "w12", "v_3", "f", "³", "2"]);
    }

    #[test]
    fn runs_of_variables_are_told_from_words() {
        for run in ["xy", "fx", "sz", "nfx", "mnfx", "pab", "uv", "abcdef", "x₁x₂", "btf", "fa"] {
            assert!(is_run_of_variables(run) && !is_word(run, true), "{run}");
        }
        for word in ["xs", "acc", "val", "fst", "self", "rec", "op", "xs'", "nil?", "_x"] {
            assert!(!is_run_of_variables(word) && is_word(word, true), "{word}");
        }
        assert!(is_word("unused", false) && !is_word("be", false));
    }
}
