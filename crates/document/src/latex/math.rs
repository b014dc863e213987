//! Printed terms, types and judgments as mathematics: variables in italics, keywords upright, and signs spaced by TeX.

use super::characters::{code, script, symbol, text};

const KEYWORDS: &str = "fun fix let rec and in if ifz then else case of print true false succ pred iszero isZero not \
    fst snd left right absurd update Nat Bool Unit Void List";

/// Signs that TeX spaces by itself.
const INFIX: &str = "+ - * = < > : ⊢ ⊩ ≤ ↪ ⇒ → ∧ ∨ ×";
const RESPELLED: [(&str, &str); 10] = [
    ("->", r"\to"),
    ("=>", r"\Rightarrow"),
    ("<=", r"\leq"),
    (">=", r"\geq"),
    ("!=", r"\neq"),
    ("|", r"\mid"),
    ("/", r"\mathbin{/}"),
    ("%", r"\mathbin{\%}"),
    ("==", r"\mathrel{==}"),
    ("::", r"\mathbin{::}"),
];

/// For math mode. A space that is not beside a sign or after a comma is an application's, and is kept.
pub fn math(printed: &str) -> String {
    let mut out = String::new();
    let mut brings_its_space = false;
    for (index, word) in words(printed).into_iter().enumerate() {
        let sign = infix(word);
        if index > 0 {
            out += if brings_its_space || sign.is_some() { " " } else { "\\;" };
        }
        brings_its_space = sign.is_some() || word.ends_with(',');
        out += &sign.map_or_else(|| tokens(word), str::to_owned);
    }
    out
}

/// A sentence, in which backticks mark mathematics or a flag.
pub fn prose(sentence: &str) -> String {
    let set = |(index, part): (usize, &str)| match index % 2 {
        0 => text(part),
        _ if part.starts_with('-') || part.starts_with("pcf ") => code(part),
        _ => format!("${}{{}}$", math(part).replace("\\;", "\\;\\allowbreak ")),
    };
    sentence.split('`').enumerate().map(set).collect()
}

/// Splits at each space that is outside a string.
fn words(printed: &str) -> Vec<&str> {
    let mut words = Vec::new();
    let (mut start, mut end) = (0, 0);
    while let Some(next) = printed[end..].chars().next() {
        if next == ' ' {
            words.push(&printed[start..end]);
            start = end + 1;
        }
        end += token_length(&printed[end..], next);
    }
    words.push(&printed[start..]);
    words
}

fn infix(word: &str) -> Option<&str> {
    let respelled = RESPELLED.iter().find(|(sign, _)| *sign == word).map(|(_, command)| *command);
    let plain = || INFIX.split(' ').any(|sign| sign == word).then(|| word.chars().find_map(symbol).unwrap_or(word));
    respelled.or_else(plain)
}

fn is_in_name(c: char) -> bool {
    (c.is_alphanumeric() || c == '_') && symbol(c).is_none() && script(c).is_none()
}

/// Of a name, a string, a run of primes or of small digits, or else one character.
fn token_length(text: &str, first: char) -> usize {
    let run = |belongs: &dyn Fn(char) -> bool| text.find(|c| !belongs(c)).unwrap_or(text.len());
    match (first, script(first)) {
        ('"', _) => string_length(text),
        ('\'', _) => run(&|c| c == '\''),
        (_, Some((place, _))) => run(&|c| script(c).is_some_and(|(other, _)| other == place)),
        _ if is_in_name(first) => run(&is_in_name),
        _ => first.len_utf8(),
    }
}

/// A line may end inside a string.
fn string_length(text: &str) -> usize {
    let mut is_escaped = true;
    let is_closing = |c| {
        let is_closing = c == '"' && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        is_closing
    };
    text.find(is_closing).map_or(text.len(), |closing| closing + 1)
}

fn tokens(mut word: &str) -> String {
    let mut out = String::new();
    while let Some(first) = word.chars().next() {
        let (one, rest) = word.split_at(token_length(word, first));
        out += &token(one, first);
        word = rest;
    }
    out
}

/// Each script has an empty base of its own, since TeX refuses two on one.
fn token(token: &str, first: char) -> String {
    if let Some((place, _)) = script(first) {
        let digits: String = token.chars().filter_map(script).map(|(_, digit)| digit.to_string()).collect();
        return format!("{{}}{place}{{{digits}}}");
    }
    match first {
        _ if is_in_name(first) => name(token),
        _ if let Some(command) = symbol(first) => format!("{command} "),
        '\'' => format!("{{}}{token}"),
        '(' | ')' | ',' | '.' | ';' | '?' | '!' | '/' | '|' | '@' | ']' => token.to_owned(),
        // In braces a sign takes no space, and `[` is no optional argument.
        '+' | '-' | '*' | '=' | '<' | '>' | ':' | '[' => format!("{{{token}}}"),
        '{' | '}' | '#' | '%' | '&' => format!("\\{token}"),
        _ => code(token),
    }
}

/// Digits at the end of a name are its subscript.
fn name(name: &str) -> String {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_plain = stem.bytes().all(|byte| byte.is_ascii_alphabetic());
    let set = match stem.len() {
        0 => return name.to_owned(),
        _ if !is_plain => return format!("\\textit{{{}}}", text(name)),
        _ if KEYWORDS.split(' ').any(|keyword| keyword == name) => format!("\\mathsf{{{name}}}"),
        1 => stem.to_owned(),
        _ => format!("\\mathit{{{stem}}}"),
    };
    if stem == name { set } else { format!("{set}_{{{}}}", &name[stem.len()..]) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn terms_are_set_as_in_a_book() {
        assert_eq!(math("λx1. 2 * Fact (x1 - 1)"), r"\lambda x_{1}.\;2 * \mathit{Fact}\;(x_{1} - 1)");
        assert_eq!(math("f : Nat -> a, x' : a ⊢ f"), r"f : \mathsf{Nat} \to a, x{}' : a \vdash f");
        assert_eq!(math("F¹²(⊥)"), r"F{}^{12}(\bot )");
        assert_eq!(
            math(r#"print "a $" 1"#),
            r"\mathsf{print}\;\texttt{\texttt{\char34}a\ \texttt{\char36}\texttt{\char34}}\;1"
        );
    }
}
