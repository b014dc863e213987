//! Runs the suite on pcf and on each peer that is installed, checks every result, and prints times and ratios.
//!
//! `cargo bench --bench peers [-- WORD…]`; words pick programs, strategies or columns, such as `fib value native`.

mod support;

use std::collections::BTreeSet;
use std::process::{Command, Stdio};
use support::*;

/// Another implementation. In its commands, `{source}` is the program and `{built}` what `build` makes of it.
struct Peer {
    name: &'static str,
    strategies: &'static [&'static str],
    folder: &'static str,
    extension: &'static str,
    build: &'static str,
    run: &'static str,
}

const fn peer(
    name: &'static str,
    strategies: &'static [&'static str],
    place: [&'static str; 2],
    build: &'static str,
    run: &'static str,
) -> Peer {
    Peer { name, strategies, folder: place[0], extension: place[1], build, run }
}

const PEERS: [Peer; 8] = [
    peer(
        "ocamlrun",
        &["value", "name"],
        ["ocaml", "ml"],
        "ocamlfind ocamlc {packages} {source} -o {built}",
        "ocamlrun {built}",
    ),
    peer("lua5.4", &["value"], ["lua", "lua"], "", "lua5.4 {source}"),
    peer("luajit-joff", &["value"], ["lua", "lua"], "", "luajit -joff {source}"),
    peer("ghc-O0", &["need"], ["haskell", "hs"], "ghc -O0 {source} -o {built}", "{built}"),
    peer(
        "ocamlopt",
        &["value", "name"],
        ["ocaml", "ml"],
        "ocamlfind ocamlopt -O3 {packages} {source} -o {built}",
        "{built}",
    ),
    peer("luajit", &["value"], ["lua", "lua"], "", "luajit {source}"),
    peer("chez", &["value"], ["scheme", "ss"], "", "chezscheme --optimize-level 2 --program {source}"),
    peer("ghc-O2", &["need", "equiv"], ["haskell", "hs"], "ghc -O2 {source} -o {built}", "{built}"),
];
/// The peers before this one are set against the interpreter, and the others against the native tier.
const FIRST_COMPILER: usize = 4;
const ENGINES: [&str; 3] = ["interpreter", "native", "auto"];

impl Peer {
    /// The command that runs a program, or why there is none.
    fn prepare(&self, program: &str, argument: &str) -> Result<Vec<String>, String> {
        let file = format!("{program}.{}", self.extension);
        let text = std::fs::read_to_string(in_benches(&format!("{}/{file}", self.folder)));
        let text = text.map_err(|_| format!("{} has no version of {program}", self.name))?;
        let source = scratch(self.name).join(file);
        let built = scratch(self.name).join(program);
        let packages = if text.contains("Zarith") { "-package zarith -linkpkg" } else { "" };
        let fill = |word: &str| {
            word.replace("{source}", &source.to_string_lossy()).replace("{built}", &built.to_string_lossy())
        };
        let command =
            |template: &str| template.replace("{packages}", packages).split_whitespace().map(fill).collect::<Vec<_>>();
        let tool = command(if self.build.is_empty() { self.run } else { self.build });
        let quiet = |words: &[String]| Command::new(&words[0]).args(&words[1..]).stdin(Stdio::null()).output();
        quiet(&words(&[&tool[0], "--version"]))
            .map_err(|_| format!("{} is skipped: `{}` is not installed", self.name, tool[0]))?;
        let is_current = std::fs::read_to_string(&source).is_ok_and(|old| old == text) && built.exists();
        std::fs::write(&source, text).map_err(|error| error.to_string())?;
        if !self.build.is_empty() && !is_current && !quiet(&tool).is_ok_and(|output| output.status.success()) {
            return Err(format!("{} is skipped on {program}: `{}` failed", self.name, tool.join(" ")));
        }
        Ok([command(self.run), words(&[argument])].concat())
    }
}

/// One row of a table.
struct Race {
    name: String,
    /// The peers' program and its argument.
    theirs: [String; 2],
    ours: Vec<String>,
    result: String,
}

fn races(strategy: &str) -> Vec<Race> {
    if strategy == "equiv" {
        let race = |name: &str| {
            let file = in_benches("programs/numerals.lam");
            let a = format!("{name}A");
            let b = format!("{name}B");
            let ours = words(&[PCF, "equiv", "-l", &file, "-e", &a, "-e", &b]);
            Race { name: name.into(), theirs: ["numerals".into(), name.into()], ours, result: "equal".into() }
        };
        return vec![race("numeral"), race("tree")];
    }
    let race = |case: Case| {
        let program = if strategy == "name" { format!("{}_name", case.name) } else { case.name.clone() };
        Race { ours: case.pcf(&["run"]), name: case.name, theirs: [program, case.argument], result: case.result }
    };
    suite().into_iter().filter(|case| case.strategy == strategy).map(race).collect()
}

/// Whether the filters allow `word`, given all the words of its kind.
fn is_picked<'w>(word: &str, mut kind: impl Iterator<Item = &'w str>) -> bool {
    let filters = filters();
    filters.iter().any(|filter| filter == word) || !kind.any(|other| filters.iter().any(|filter| filter == other))
}

fn table(strategy: &str, notes: &mut BTreeSet<String>) {
    let is_column = |name: &str| is_picked(name, ENGINES.into_iter().chain(PEERS.iter().map(|peer| peer.name)));
    let peers: Vec<(usize, &Peer)> = PEERS
        .iter()
        .enumerate()
        .filter(|(_, peer)| peer.strategies.contains(&strategy) && is_column(peer.name))
        .collect();
    let columns: Vec<&str> =
        ["program"].into_iter().chain(ENGINES).chain(peers.iter().map(|(_, peer)| peer.name)).collect();
    heading(&if strategy == "equiv" { "`equiv`".to_owned() } else { format!("By {strategy}") }, &columns);
    let names: Vec<String> = suite().into_iter().map(|case| case.name).chain(words(&["numeral", "tree"])).collect();
    // For `auto` and for each peer: our time over theirs, program by program.
    let mut ratios: Vec<Vec<f64>> = vec![Vec::new(); ENGINES.len() + peers.len()];
    for race in races(strategy).iter().filter(|race| is_picked(&race.name, names.iter().map(String::as_str))) {
        let is_there = |engine: &str| is_column(engine) && (engine != "native" || cfg!(feature = "native"));
        let ours =
            ENGINES.map(|engine| is_there(engine).then(|| [race.ours.clone(), words(&["--engine", engine])].concat()));
        let theirs = peers
            .iter()
            .map(|(_, peer)| peer.prepare(&race.theirs[0], &race.theirs[1]).map_err(|why| notes.insert(why)).ok());
        let times = best_of(&ours.into_iter().chain(theirs).collect::<Vec<_>>(), &race.result);
        let cells = times.iter().enumerate().map(|(column, time)| {
            let Some(time) = time else { return "–".to_owned() };
            let ratio = match column.checked_sub(ENGINES.len()) {
                Some(peer) => times[usize::from(peers[peer].0 >= FIRST_COMPILER)].map(|ours| ours / time),
                None => times[1].filter(|_| column == 2).map(|native| time / native),
            };
            ratios[column].extend(ratio);
            ratio.map_or(format!("{time:.3}"), |ratio| format!("{time:.3} ({ratio:.2}×)"))
        });
        row([race.name.clone()].into_iter().chain(cells));
    }
    let summary = |title: &str, of: fn(&[f64]) -> f64| {
        row([title.to_owned()].into_iter().chain(
            ratios.iter().map(|all| if all.is_empty() { String::new() } else { format!("**{:.2}×**", of(all)) }),
        ));
    };
    summary("geometric mean", geometric_mean);
    summary("worst", |all| all.iter().copied().fold(0.0, f64::max));
}

fn main() {
    println!(
        "Seconds. In brackets, pcf's time over the peer's: the interpreter's up to ghc-O0, the native tier's after it."
    );
    println!("For auto, its time over the native tier's.");
    let tables = ["value", "name", "need", "equiv"];
    let mut notes = BTreeSet::new();
    for strategy in tables.iter().filter(|strategy| is_picked(strategy, tables.into_iter())) {
        table(strategy, &mut notes);
    }
    println!();
    for note in &notes {
        println!("{note}");
    }
}
