//! Bytecode files.

use crate::*;
use pcf_bytecode::file;

fn compiled(folder: &Folder, source: &str, flags: &[&str]) -> (String, Vec<u8>) {
    let path = folder.write("program.pcf", source);
    pcf(&[&["compile", &path], flags].concat()).ok();
    std::fs::remove_file(path).unwrap();
    (folder.path("program.pcfb"), std::fs::read(folder.path("program.pcfb")).unwrap())
}

/// Where a section's content starts.
fn section(bytes: &[u8], name: &str) -> usize {
    let header = [&[name.len() as u8], name.as_bytes()].concat();
    let length = bytes.windows(header.len()).rposition(|window| window == header).unwrap() + header.len();
    length + bytes[length..].iter().position(|byte| *byte < 0x80).unwrap() + 1
}

/// A promise: these files were written by the release of their format, and are never regenerated.
#[test]
fn files_of_format_version_1_still_work() {
    for (strategy, engine) in
        STRATEGIES.iter().flat_map(|strategy| engines().iter().map(move |engine| (strategy, engine)))
    {
        let ran = pcf(&["run", "tests/formats/version-1.pcfb", "12", "-s", strategy, "--engine", engine]);
        assert_eq!(ran.ok(), "18446744073709551617\ntrue\nfun y. 3 + y\n479001600");
    }
    assert!(pcf(&["check", "tests/formats/version-1.pcfb"]).ok().starts_with("id : A -> A\nfact : Nat -> Nat"));
    pcf(&["run", "tests/formats/version-1.pcfb", "1 / 0"]).fails(3, "division by zero");
    assert_eq!(pcf(&["normalize", "tests/formats/version-1-stripped-lambda.pcfb"]).ok(), "λx. f (f x)");
}

#[test]
fn files_of_format_version_2_still_work() {
    let file = "tests/formats/version-2.pcfb";
    for (strategy, engine) in
        STRATEGIES.iter().flat_map(|strategy| engines().iter().map(move |engine| (strategy, engine)))
    {
        let ran = pcf(&["run", file, "Node Leaf 7 Leaf", "-s", strategy, "--engine", engine]);
        assert_eq!(ran.ok(), "([left 1, right ()], false, 3, 2)\nfun z. Node Leaf 1 z\n\"size\"\t1\n1");
    }
    assert!(pcf(&["check", file]).ok().starts_with("size : Tree a -> Nat\neven : Nat -> Bool"));
    assert_eq!(pcf(&["run", "-l", file, "-e", "(odd 3, size (Node Leaf true Leaf))"]).ok(), "(true, 1)");
}

#[test]
fn files_of_instruction_revision_3_still_work() {
    let file = "tests/formats/version-2-revision-3.pcfb";
    assert!(pcf(&["show", "--as", "bytecode", "-s", "need", file]).ok().contains("JumpUnlessStrict"));
    for engine in engines() {
        assert_eq!(pcf(&["run", file, "3", "-s", "need", "--engine", engine]).ok(), "(8, 7)");
    }
}

#[test]
fn arguments_that_print_do_so_in_the_order_of_the_source() {
    let folder = Folder::new();
    let (file, _) = compiled(&folder, "fun f g. f (g 1) (g 2)", &[]);
    let ran = pcf(&["run", &file, "-s", "need", "fun x y. y + x", "fun x. print \"g\" x"]);
    assert_eq!(ran.ok(), "g2\ng1\n3");
}

#[test]
fn one_file_serves_every_command_without_its_source() {
    let folder = Folder::new();
    let (file, _) = compiled(&folder, "half n = n / 2\nfun f x. f (10 / x)", &[]);
    for strategy in &STRATEGIES {
        assert_eq!(pcf(&["run", &file, "half", "1", "-s", strategy]).ok(), "5");
    }
    pcf(&["run", &file, "half", "0"]).fails(3, "fun f x. f (10 / x)");
    pcf(&["run", &file, "1"]).fails(1, "wrong type");
    assert_eq!(pcf(&["run", &file, "succ"]).ok(), "fun x. succ (10 / x)");
    assert_eq!(pcf(&["profile", &file, "half", "1", "--format", "json"]).json()["counts"]["beta"], 3);
    assert!(pcf(&["trace", &file, "half", "1"]).ok().contains("reached a value"));
    assert_eq!(pcf(&["equiv", &file, "-e", "fun g y. (fun z. g z) (10 / y)"]).ok(), "equal");
    assert_eq!(pcf(&["run", "-l", &file, "-e", "half 8"]).ok(), "4");
    assert_eq!(piped(&["run", "-", "half", "5"], std::fs::read(&file).unwrap()).ok(), "1");
}

#[test]
fn a_stripped_file_still_gives_line_and_column() {
    let folder = Folder::new();
    let (file, bytes) = compiled(&folder, "-- secret\nλx. 1 / x", &["--strip"]);
    assert!(!bytes.windows(6).any(|window| window == b"secret"));
    pcf(&["run", &file, "0"]).fails(3, "program.pcf:2:5");
}

#[test]
fn the_same_source_gives_the_same_bytes_wherever_it_is() {
    let source = std::fs::read_to_string(root().join("benches/programs/parser.pcf")).unwrap();
    assert_eq!(compiled(&Folder::new(), &source, &[]).1, compiled(&Folder::new(), &source, &[]).1);
}

#[test]
fn stored_code_runs_and_that_of_another_revision_is_regenerated() {
    let folder = Folder::new();
    let (_, mut bytes) = compiled(&folder, "fun n. n + 77", &[]);
    let code = section(&bytes, "need");
    let immediate = code + bytes[code..].iter().position(|byte| *byte == 77).unwrap();
    let run = |bytes: &mut [u8]| {
        file::seal(bytes);
        piped(&["run", "-", "1", "-s", "need"], bytes).ok().to_owned()
    };
    bytes[immediate] = 99;
    assert_eq!(run(&mut bytes), "100");
    bytes[code] += 1;
    assert_eq!(run(&mut bytes), "78");
}

#[test]
fn each_kind_of_damage_has_its_message() {
    let folder = Folder::new();
    let (_, good) = compiled(&folder, "fun n. n + 77", &[]);
    let immediate = good.iter().enumerate().skip(section(&good, "value")).find(|(_, byte)| **byte == 77).unwrap().0;
    let changed = |at: usize, byte: u8, is_sealed: bool| {
        let mut bytes = good.clone();
        bytes[at] = byte;
        is_sealed.then(|| file::seal(&mut bytes));
        bytes
    };
    let cases = [
        (changed(1, b'Q', false), "is not a pcf bytecode file"),
        (changed(8, 3, true), "format version 3, newer"),
        (good[..good.len() / 2].to_vec(), "is truncated"),
        (changed(immediate, 78, false), "checksum does not match"),
        (changed(immediate - 1, 9, true), "failed verification: instruction 0 of function 0 reads a slot"),
    ];
    for (bytes, message) in cases {
        pcf(&["run", &folder.write("damaged.pcfb", bytes), "1"]).fails(1, message);
    }
}
