//! Tells which legacy code page bytes that are not UTF-8 may be in.

/// How each writes `λ`.
const LAMBDAS: [(&[u8], &str); 5] = [
    (b"\x83\xc9", "a Japanese code page (Shift JIS)"),
    (b"\xa6\xcb", "a Chinese or Japanese code page (GBK or EUC-JP)"),
    (b"\xa5\xeb", "a Korean code page (EUC-KR)"),
    (b"\xa3\x66", "a Chinese code page (Big5)"),
    (b"\xeb", "a Greek code page (Windows-1253 or ISO 8859-7)"),
];

/// The code page of the first `λ` in a legacy encoding that stands outside a comment, and its line.
pub fn of_lambda(bytes: &[u8]) -> Option<(&'static str, usize)> {
    let mut open_comments: usize = 0;
    for (line, number) in bytes.split(|byte| *byte == b'\n').zip(1..) {
        let is_utf8 = str::from_utf8(line).is_ok();
        for at in 0..line.len() {
            let rest = &line[at..];
            let starts_with_any = |signs: &[&str]| signs.iter().any(|sign| rest.starts_with(sign.as_bytes()));
            if starts_with_any(&["(* ", "(**", "/*", "{-"]) {
                open_comments += 1;
            } else if starts_with_any(&["*)", "*/", "-}"]) {
                open_comments = open_comments.saturating_sub(1);
            } else if open_comments > 0 {
                continue;
            } else if starts_with_any(&["--", "#", "//"]) {
                break;
            } else if !is_utf8 && let Some(page) = lambda_at(line, at) {
                return Some((page, number));
            }
        }
    }
    None
}

/// It starts a word, and a parameter follows. The `ë` of a Dutch or French name does neither.
fn lambda_at(line: &[u8], at: usize) -> Option<&'static str> {
    let starts_word = line[..at].last().is_none_or(|before| before.is_ascii() && !before.is_ascii_alphanumeric());
    let (lambda, page) = LAMBDAS.iter().find(|(lambda, _)| starts_word && line[at..].starts_with(lambda))?;
    let after = &line[at + lambda.len()..];
    let end = after.iter().find(|byte| !byte.is_ascii_alphanumeric() && !b" _'".contains(byte));
    let is_defined_name = end == Some(&b'=');
    let has_parameter = after.trim_ascii_start().first().is_some_and(u8::is_ascii_alphabetic);
    (has_parameter && !is_defined_name && end.is_some_and(|end| b".:-".contains(end) || !end.is_ascii()))
        .then_some(page)
}

/// Western text has its accents one or two at a time. Other alphabets take a run of bytes for each word.
pub fn is_another_alphabet(bytes: &[u8]) -> bool {
    const SHORTEST_RUN: usize = 4;
    bytes.split(u8::is_ascii).any(|run| run.len() >= SHORTEST_RUN && str::from_utf8(run).is_err())
}
