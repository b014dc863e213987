//! From bytes as people save them to clean text: Unicode in composed form, with `\n` between lines.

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
    let mut warning = None;
    let text = if let Some(unit) = utf16_order(bytes) {
        let units: Vec<u16> = bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]])).collect();
        let whole = bytes.len().is_multiple_of(2) || bytes.ends_with(b"\x1a");
        String::from_utf16(&units).ok().filter(|_| whole).ok_or_else(binary)?
    } else {
        let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
        let mut text = String::with_capacity(bytes.len());
        // Byte by byte, so that a UTF-8 file with a few legacy bytes pasted in keeps its λs.
        for chunk in bytes.utf8_chunks() {
            text.push_str(chunk.valid());
            if !chunk.invalid().is_empty() && warning.is_none() {
                let line = text.matches('\n').count() + 1;
                let title = format!("`{name}` is not UTF-8 (see line {line}), so it was read as Windows-1252");
                warning = Some(Diagnostic::warning(title).hint("save it as UTF-8"));
            }
            text.extend(chunk.invalid().iter().copied().map(windows_1252));
        }
        text
    };
    let text = text.trim_end_matches(['\x1a', '\0']);
    let controls = text.chars().filter(|c| c.is_ascii_control() && !c.is_whitespace()).count();
    let is_document = text.starts_with("%PDF-") || text.starts_with("{\\rtf");
    if is_document || text.contains('\0') || controls * 20 > text.len() || (text.is_empty() && bytes.len() > 4) {
        return Err(binary());
    }
    Ok((clean(text), warning))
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
    FROM_0X80.chars().nth(usize::from(byte.wrapping_sub(0x80))).unwrap_or(char::from(byte))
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
