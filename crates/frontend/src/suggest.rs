//! Guesses at what a name was meant to be.

use pcf_syntax::{Diagnostic, KEYWORDS, Span};

/// The candidate that `name` is most likely a slip for: another case, or an edit or two away.
pub fn nearest<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST: usize = 64;
    let length = name.chars().count();
    let allowed = match length {
        0..3 => 0,
        3..6 => 1,
        _ => 2,
    };
    let lower = name.to_lowercase();
    candidates
        .filter(|candidate| length <= LONGEST && candidate.chars().count().abs_diff(length) <= allowed)
        .map(|candidate| (strsim::osa_distance(&lower, &candidate.to_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= allowed)
        .min()
        .map(|(_, candidate)| candidate)
}

/// The error for `IF` or `Let`.
pub fn keyword_in_capitals(name: &str, span: Span) -> Option<Diagnostic> {
    let keyword = KEYWORDS.iter().find(|keyword| keyword.eq_ignore_ascii_case(name) && !KEYWORDS.contains(&name))?;
    let error = Diagnostic::error(format!("`{name}` is not a keyword")).at(span, "read as a name");
    Some(error.hint(format!("keywords are written in lower case: `{keyword}`")))
}
