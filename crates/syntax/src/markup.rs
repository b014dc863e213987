//! Users' text in other formats: escaped so that it stays text, and cut to fit.

/// Escapes text for HTML or SVG, in content or in a quoted attribute.
pub fn html(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '"' => out.push_str("&quot;"),
            '\'' => out.push_str("&#39;"),
            '\n' | '\t' => out.push(c),
            // XML has no spelling for these.
            c if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') => out.push('\u{fffd}'),
            c => out.push(c),
        }
    }
    out
}

/// Escapes text for a quoted Graphviz label.
pub fn dot(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

/// Text that is safe to send to a terminal: each control character is replaced by a visible mark.
pub fn inert(text: &str) -> String {
    // The last two ranges turn the direction of the text around them.
    let is_control =
        |c: char| (c.is_control() && c != '\t') || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.replace(is_control, "\u{fffd}")
}

/// At most `width` characters of `text`, ending in an ellipsis if some are missing.
pub fn clip(text: &str, width: usize) -> String {
    if text.chars().nth(width).is_none() {
        return text.to_owned();
    }
    text.chars().take(width.saturating_sub(1)).chain(['…']).collect()
}

/// Cuts text into pieces of at most `width` columns, after a space where there is one.
pub fn wrap(text: &str, width: usize) -> Vec<std::ops::Range<usize>> {
    const NARROWEST: usize = 8;
    let mut pieces = Vec::new();
    let mut start = 0;
    let mut used = 0;
    // The end of the piece's last space, and the columns used up to there.
    let mut space = None;
    for (at, c) in text.char_indices() {
        let columns = unicode_width::UnicodeWidthChar::width(c).unwrap_or(0);
        if used + columns > width.max(NARROWEST) && c != ' ' {
            let (end, before) = space.take().unwrap_or((at, used));
            pieces.push(start..end);
            start = end;
            used -= before;
        }
        used += columns;
        if c == ' ' {
            space = Some((at + 1, used));
        }
    }
    pieces.push(start..text.len());
    pieces
}
