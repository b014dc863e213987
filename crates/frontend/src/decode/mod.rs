//! From bytes as people save them to clean text: Unicode in composed form, with `\n` between lines.

mod code_page;

use pcf_syntax::{Diagnostic, limits};
use unicode_normalization::{UnicodeNormalization, is_nfc};

/// Decodes a source file. The diagnostic beside the text is a warning that the encoding was guessed.
pub fn decode(name: &str, bytes: &[u8]) -> Result<(String, Option<Diagnostic>), Diagnostic> {
    if bytes.len() > limits::SOURCE_BYTES {
        let title =
            format!("`{name}` is larger than the limit of {} MiB for a source file", limits::SOURCE_BYTES >> 20);
        return Err(Diagnostic::error(title).hint("split the program, and bring the parts together with `--load`"));
    }
    let binary = || {
        Diagnostic::error(format!("`{name}` is a binary file: neither source text nor pcf bytecode"))
            .hint("save the program as plain text, in UTF-8; a PDF or a word processor's document will not do")
    };
    let (text, first_legacy_line) = match utf16_order(bytes) {
        Some(unit) => (from_utf16(bytes, unit).ok_or_else(binary)?, None),
        None => from_utf8(bytes),
    };
    let text = text.trim_end_matches(['\x1a', '\0']);
    // The lexer explains a terminal's colour codes, which start with an escape.
    let controls = text.chars().filter(|c| c.is_ascii_control() && !c.is_whitespace() && *c != '\x1b').count();
    let is_document = text.starts_with("%PDF-") || text.starts_with("{\\rtf");
    if is_document || text.contains('\0') || controls * 20 > text.len() || (text.is_empty() && bytes.len() > 4) {
        return Err(binary());
    }
    let warning = first_legacy_line.map(|line| legacy_encoding(name, bytes, line)).transpose()?;
    Ok((clean(text), warning))
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    if !bytes.len().is_multiple_of(2) && !bytes.ends_with(b"\x1a") {
        return None;
    }
    let units: Vec<u16> = bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]])).collect();
    String::from_utf16(&units).ok()
}

/// Byte by byte, so that a UTF-8 file with a few legacy bytes pasted in keeps its λs. Also gives the first such line.
fn from_utf8(bytes: &[u8]) -> (String, Option<usize>) {
    let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
    let mut text = String::with_capacity(bytes.len());
    let mut first_legacy_line = None;
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        if !chunk.invalid().is_empty() {
            first_legacy_line.get_or_insert_with(|| text.matches('\n').count() + 1);
        }
        text.extend(chunk.invalid().iter().copied().map(windows_1252));
    }
    (text, first_legacy_line)
}

/// An error if a `λ` would be misread, and otherwise a warning.
fn legacy_encoding(name: &str, bytes: &[u8], line: usize) -> Result<Diagnostic, Diagnostic> {
    if let Some((page, line)) = code_page::of_lambda(bytes) {
        let title = format!("`{name}` is not UTF-8: the `λ` on line {line} is in {page}");
        return Err(Diagnostic::error(title).hint("save it as UTF-8, or write `\\` for `λ`"));
    }
    let warning =
        Diagnostic::warning(format!("`{name}` is not UTF-8 (see line {line}), so it was read as Windows-1252"));
    Ok(warning.hint(if code_page::is_another_alphabet(bytes) {
        "it looks more like a Greek, Cyrillic or East Asian code page; save it as UTF-8"
    } else {
        "save it as UTF-8"
    }))
}

/// How to read a code unit, if the bytes are UTF-16: by their mark, or by the zero bytes that go with ASCII.
fn utf16_order(bytes: &[u8]) -> Option<fn([u8; 2]) -> u16> {
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |half: usize| sample.chunks_exact(2).filter(|pair| pair[half] == 0 && pair[1 - half] != 0).count();
    match bytes {
        [0xff, 0xfe, ..] => Some(u16::from_le_bytes),
        [0xfe, 0xff, ..] => Some(u16::from_be_bytes),
        _ if zeros(1) * 4 > sample.len() => Some(u16::from_le_bytes),
        _ if zeros(0) * 4 > sample.len() => Some(u16::from_be_bytes),
        _ => None,
    }
}

fn windows_1252(byte: u8) -> char {
    const FROM_0X80: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    // The other bytes are their own code points.
    let special = usize::from(byte).checked_sub(0x80).and_then(|index| FROM_0X80.chars().nth(index));
    special.unwrap_or(char::from(byte))
}

/// Drops what cannot be seen and unifies line breaks, so that every character left has a place for a caret.
pub fn clean(text: &str) -> String {
    if text.bytes().all(|byte| matches!(byte, b'\n' | b'\t' | b' '..=b'~')) {
        return text.to_owned();
    }
    let visible = |c| match c {
        '\r' | '\x0b' | '\x0c' | '\u{85}' | '\u{2028}' | '\u{2029}' => Some('\n'),
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}'..='\u{2064}' | '\u{fe0f}' | '\u{feff}' => None,
        c => Some(c),
    };
    let text: String = text.replace("\r\n", "\n").chars().filter_map(visible).collect();
    if is_nfc(&text) { text } else { text.nfc().collect() }
}
