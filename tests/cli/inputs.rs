//! Files as they are saved and pasted.

use crate::*;

const CLEAN: &str = "año = fix f. fun n'. if n' <= 1 then 1 else n' * f (n' - 1)\n  / 1\nif 1 != 2 then año 5 else ifz 0 then 0 else 1\n";

#[test]
fn every_way_of_saving_gives_the_same_result() {
    let utf16 = |mark: &str, order: fn(u16) -> [u8; 2]| {
        format!("{mark}{CLEAN}").encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    let texts = [
        format!("\u{feff}{CLEAN}"),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace("  ", "\t"),
        CLEAN.trim_end().to_owned(),
        format!("{CLEAN}\x1a"),
        format!("#!/usr/bin/env -S pcf run\n{CLEAN}"),
        CLEAN.replace(' ', "\u{a0}"),
        CLEAN.replace("fix", "f\u{200b}ix").replace("\nif", "\n\u{200b}if"),
        CLEAN.replacen('ñ', "n\u{303}", 1),
        CLEAN
            .replace('-', "−")
            .replace('*', "×")
            .replace('/', "÷")
            .replace("<=", "≤")
            .replace("!=", "≠")
            .replacen('\'', "’", 2),
        CLEAN.replace("n' <= 1", "1 ≥ n'").replace("fix", "ﬁx").replace("fun ", "𝜆"),
        CLEAN.replace("fix ", "𝜇"),
        CLEAN.replace("fix ", "µ").replace("f (", "𝑓 ("),
    ];
    let encodings = [
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
        utf16("", u16::to_be_bytes),
    ];
    for bytes in texts.into_iter().map(String::into_bytes).chain(encodings) {
        let ran = piped(&["run", "-"], &bytes);
        assert_eq!((ran.ok(), ran.err.as_str()), ("120", ""), "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn windows_1252_is_read_with_a_warning() {
    let ran = piped(&["check", "-"], b"a\xf1o\x92 = \xb5x. 2 \xd7 3");
    assert_eq!(ran.ok(), "año' : Nat");
    assert!(ran.err.starts_with("warning: ") && ran.err.contains("Windows-1252"));
}

#[test]
fn a_lambda_in_a_legacy_code_page_is_named() {
    let pages: [(&[u8], &str); 5] = [
        (b"\xeb", "Greek"),
        (b"\x83\xc9", "Shift JIS"),
        (b"\xa6\xcb", "GBK"),
        (b"\xa5\xeb", "Korean"),
        (b"\xa3\x66", "Big5"),
    ];
    for (lambda, page) in pages {
        piped(&["run", "--lang", "lam", "-"], [b"id = (", lambda, b"x. x)"].concat()).fails(1, page);
        assert_eq!(piped(&["run", "-"], [b"1 -- ", lambda, b"x. x"].concat()).ok(), "1");
    }
    piped(&["run", "-"], b"1 -- \xe1\xf1\xe9\xe8\xec\xfc\xf2").fails(0, "Greek, Cyrillic or East Asian");
}

#[test]
fn pasted_colour_codes_are_named_once() {
    for escape in ["\x1b", "␛", ""] {
        let ran = piped(&["run", "-"], format!("{escape}[1;32m1{escape}[0m + {escape}[33m2{escape}[0m"));
        ran.fails(1, "colour codes");
        assert_eq!(ran.err.matches("error:").count(), 1, "{}", ran.err);
    }
}

#[test]
fn an_extension_in_capitals_still_names_the_language() {
    let folder = Folder::new();
    assert_eq!(pcf(&["run", &folder.write("OMEGA.LAM", "\\x x x")]).ok(), "λx. x x");
    assert_eq!(pcf(&["run", "--lang", "pcf", &folder.write("sum.lam", "1 + 1")]).ok(), "2");
}

#[test]
fn what_is_no_program_is_told_apart() {
    let folder = Folder::new();
    pcf(&["run", &folder.write("picture.pcf", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR")]).fails(1, "is a binary file");
    pcf(&["run", &folder.path("")]).fails(1, "is a folder");
    pcf(&["run", &folder.write("empty.pcf", "")]).fails(1, "is empty");
    pcf(&["run", &folder.path("missing.pcf")]).fails(1, "there is no file");
}
