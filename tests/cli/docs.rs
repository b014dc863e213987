//! The examples in the README, the docs and `--help` are run, and the docs' lists are held to the code's.

use crate::*;

/// A timing differs from run to run.
fn steady(text: &str) -> Vec<&str> {
    text.lines().map(|line| if line.starts_with("time ") { "time" } else { line.trim_end() }).collect()
}

/// Runs each `$` line of a `console` block, and gives the block with what they printed.
fn replay(block: &str, folder: &Path) -> String {
    let commands = block.lines().filter_map(|line| line.strip_prefix("$ "));
    commands
        .map(|line| {
            format!(
                "$ {line}\n{}",
                shell(folder, &format!("{{ {}\n}} 2>&1", line.replace("cargo run --release --", "pcf"))).out
            )
        })
        .collect()
}

#[test]
fn examples_in_the_docs_print_what_the_docs_say() {
    let mut blocks = 0;
    let is_page = |file: &PathBuf| file.extension().is_some_and(|extension| extension == "md");
    for page in files_in("docs").into_iter().filter(is_page).chain([root().join("README.md")]) {
        let folder = Folder::new();
        shell(folder.0.path(), &format!("cp -r '{}' .", root().join("examples").display())).ok();
        let text = std::fs::read_to_string(&page).unwrap();
        let mut parts: Vec<String> = text.split("```").map(String::from).collect();
        for part in parts.iter_mut().skip(1).step_by(2) {
            match part.split_once('\n').unwrap() {
                ("console", block) => {
                    let found = replay(block, folder.0.path());
                    assert!(
                        is_blessing() || steady(&found) == steady(block),
                        "{}:\n{found}\nbut it says\n{block}",
                        page.display()
                    );
                    *part = format!("console\n{found}");
                }
                (language @ ("pcf" | "lam"), source) => _ = pcf(&["run", "--lang", language, "-e", source]).ok(),
                _ => continue,
            }
            blocks += 1;
        }
        if is_blessing() {
            std::fs::write(&page, parts.join("```")).unwrap();
        }
    }
    assert!(blocks > 25, "only {blocks} blocks were run");
}

#[test]
fn each_command_has_an_example_that_works() {
    let folder = Folder::new();
    let manual = std::fs::read_to_string(root().join("docs/commands.md")).unwrap();
    for name in [
        "run",
        "compile",
        "check",
        "show",
        "profile",
        "normalize",
        "equiv",
        "trace",
        "derive",
        "prove",
        "repl",
        "completions",
    ] {
        let help = pcf(&[name, "--help"]).out;
        let example = help.split_once("Example:").unwrap().1.split_whitespace().collect::<Vec<_>>().join(" ");
        assert!(example.starts_with(&format!("pcf {name}")), "{example}");
        shell(folder.0.path(), &example).ok();
        let flags = help
            .lines()
            .take_while(|line| *line != "Example:")
            .filter_map(|line| line.split_whitespace().take(2).find(|word| word.starts_with("--")));
        for flag in flags.filter(|flag| *flag != "--help") {
            assert!(manual.contains(flag), "{flag} is not in the manual");
        }
    }
    assert_eq!(pcf(&["--version"]).ok(), format!("pcf {} (bytecode format 2)", env!("CARGO_PKG_VERSION")));
}

#[test]
fn the_bytecode_page_has_each_instruction_with_its_rule() {
    let page = std::fs::read_to_string(root().join("docs/bytecode.md")).unwrap();
    for (opcode, (_, name, operands, rule)) in pcf_bytecode::Instruction::TABLE.iter().enumerate() {
        let row = format!("| {opcode} | `{}` |{rule} |", format!("{name} {}", operands.join(", ")).trim_end());
        assert!(page.contains(&row), "missing: {row}");
    }
}

#[test]
fn every_example_gives_its_result() {
    let expected = [
        ("ackermann.pcf", "run", "9\n61"),
        ("confluence.lam", "normalize", "a a"),
        ("proofs.pcf", "check", "- : a * b -> b * a\n- : a + b -> b + a"),
        ("twice.pcf", "run", "6"),
        ("course-buenos-aires.pcf", "run", "6"),
        ("course-dowek-levy.pcf", "run", "5050"),
        ("course-rosario.pcf", "run", "21"),
        ("ends-by-name.pcf", "run -s name", "42"),
        ("factorial-y.lam", "run --prelude -s name", "yes"),
        ("factorial-z.lam", "run --prelude -s value", "yes"),
        ("factorial.pcf 20", "run", "2432902008176640000"),
        ("fast-by-need.pcf", "run -s need", "1152921504606846976"),
        ("fibonacci-linear.pcf 90", "run", "2880067194370816120"),
        ("fibonacci.pcf 30", "run", "832040"),
        ("interpreter.pcf", "run", "Number 20\nWrong"),
        ("lazy-sieve.pcf", "run -s need", "[2, 3, 5, 7, 11, 13, 17, 19, 23, 29]"),
        ("order.pcf", "run -s name", "x is 1\nx is 1\n2"),
        ("schemes.pcf", "run", "3"),
        ("search-tree.pcf", "run", "Node (Node Leaf 1 Leaf) 2 (Node Leaf 3 Leaf)\n[1, 3, 4, 5, 8]"),
        ("sorting.pcf '[3, 1, 2]'", "run", "[1, 2, 3]"),
        ("lists.lam", "normalize --prelude --decode list", "[4, 16, 36]\n[2, 3, 1, 2]"),
        ("logic.lam", "normalize", "λt f. t\nλy u n. n\nλy u n. u"),
        ("numerals.lam", "normalize --decode nat", "7\n7"),
        ("pairs.lam", "normalize", "right\nλp. p two one"),
        ("power.pcf", "run", "1267650600228229401496703205376"),
        ("primality.pcf", "run", "false\ntrue\ntrue"),
        ("static-scope.pcf", "run", "10"),
        ("stream.pcf", "run -s need --untyped", "354224848179261915075"),
    ];
    let sequents = [("contraposition.seq", "intuitionistic"), ("peirce.seq", "classical")];
    assert_eq!(expected.len() + sequents.len(), files_in("examples").len());
    for (file, logic) in sequents {
        assert_eq!(shell(root(), &format!("pcf prove --format json - < examples/{file}")).json()["logic"], logic);
    }
    for (file, words, result) in expected {
        let ran = shell(root(), &format!("pcf {words} examples/{file}"));
        assert_eq!((ran.ok(), ran.err.as_str()), (result, ""), "{file}");
    }
    for words in [
        "examples/ends-by-name.pcf -s value",
        "examples/fast-by-need.pcf -s name",
        "examples/factorial-y.lam --prelude -s value",
    ] {
        shell(root(), &format!("pcf run --fuel 1e6 {words}")).fails(4, "out of fuel");
    }
}

/// `cargo install --git` searches the whole repository, and refuses to choose between two packages with binaries.
#[test]
fn only_one_package_can_be_installed() {
    let search = "grep -rlF '[[bin]]' --include=Cargo.toml --exclude-dir=target .";
    assert_eq!(shell(root(), search).ok(), "./Cargo.toml");
}
