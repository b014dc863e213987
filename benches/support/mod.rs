//! Whole-process timing, shared by the benchmarks.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

pub const PCF: &str = env!("CARGO_BIN_EXE_pcf");

pub fn in_benches(path: &str) -> String {
    format!("{}/benches/{path}", env!("CARGO_MANIFEST_DIR"))
}

pub fn scratch(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::create_dir_all(&folder).expect("the target folder is writable");
    folder
}

pub fn words(words: &[&str]) -> Vec<String> {
    words.iter().map(|word| word.to_string()).collect()
}

/// The words after `cargo bench --`, which pick what to run.
pub fn filters() -> Vec<String> {
    std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect()
}

/// A line of `programs/suite.tsv`, under one strategy.
pub struct Case {
    pub name: String,
    pub strategy: String,
    pub argument: String,
    pub result: String,
    /// The means that it counts in.
    pub groups: Vec<String>,
    flags: Vec<String>,
}

pub fn suite() -> Vec<Case> {
    let table = std::fs::read_to_string(in_benches("programs/suite.tsv")).expect("the suite is readable");
    let cases = |line: &str| {
        let [program, strategies, argument, result, groups, flags] =
            [0, 1, 2, 3, 4, 5].map(|n| line.split('\t').nth(n).unwrap_or_default());
        let case = |strategy: &str| Case {
            name: program.trim_end_matches(".pcf").into(),
            strategy: strategy.into(),
            argument: argument.into(),
            result: result.into(),
            groups: groups.split(',').map(String::from).collect(),
            flags: flags.split_whitespace().map(String::from).collect(),
        };
        strategies.split(',').map(case).collect::<Vec<_>>()
    };
    table.lines().skip(1).flat_map(cases).collect()
}

impl Case {
    /// `pcf` with these words, on this case.
    pub fn pcf(&self, first: &[&str]) -> Vec<String> {
        let program = in_benches(&format!("programs/{}.pcf", self.name));
        [words(&[PCF]), words(first), words(&[&program, &self.argument, "-s", &self.strategy]), self.flags.clone()]
            .concat()
    }
}

/// Runs a command once. It must end with `code`, and what it prints must contain `expected`.
pub fn seconds(command: &[String], code: i32, expected: &str) -> f64 {
    let start = Instant::now();
    let output =
        Command::new(&command[0]).args(&command[1..]).stdin(Stdio::null()).output().expect("the command starts");
    let elapsed = start.elapsed().as_secs_f64();
    let printed = String::from_utf8_lossy(&output.stdout);
    let is_right = expected.is_empty() || printed.split(|c: char| !c.is_alphanumeric()).any(|word| word == expected);
    assert!(
        output.status.code() == Some(code) && is_right,
        "{command:?} should give {expected}, but gave {output:.400?}"
    );
    elapsed
}

/// The best time of each command. They take turns, so that a noisy moment hits them alike.
pub fn best_of(commands: &[Vec<String>], expected: &str) -> Vec<f64> {
    let rounds: usize = std::env::var("ROUNDS").ok().and_then(|rounds| rounds.parse().ok()).unwrap_or(3);
    let mut best = vec![f64::MAX; commands.len()];
    for _ in 0..rounds {
        for (best, command) in best.iter_mut().zip(commands) {
            *best = best.min(seconds(command, 0, expected));
        }
    }
    best
}

pub fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}

pub fn row(cells: impl IntoIterator<Item = String>) {
    println!("| {} |", cells.into_iter().collect::<Vec<_>>().join(" | "));
}

pub fn heading(title: &str, columns: &[&str]) {
    println!("\n### {title}\n");
    row(words(columns));
    row(columns.iter().map(|_| "---".to_owned()));
}
