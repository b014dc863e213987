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
    /// The engine that it is set against.
    rival: &'static str,
}

const OCAMLRUN: Peer = Peer {
    name: "ocamlrun",
    strategies: &["value", "name"],
    folder: "ocaml",
    extension: "ml",
    build: "ocamlfind ocamlc {packages} {source} -o {built}",
    run: "ocamlrun {built}",
    rival: "interpreter",
};
const LUA: Peer = Peer {
    name: "lua5.4",
    strategies: &["value"],
    folder: "lua",
    extension: "lua",
    build: "",
    run: "lua5.4 {source}",
    rival: "interpreter",
};
const GHC: Peer = Peer {
    name: "ghc-O0",
    strategies: &["need"],
    folder: "haskell",
    extension: "hs",
    build: "ghc -O0 {source} -o {built}",
    run: "{built}",
    rival: "interpreter",
};
const CHEZ: Peer = Peer {
    name: "chez",
    strategies: &["value"],
    folder: "scheme",
    extension: "ss",
    build: "",
    run: "chezscheme --optimize-level 2 --program {source}",
    rival: "native",
};
const PEERS: [Peer; 8] = [
    OCAMLRUN,
    LUA,
    Peer { name: "luajit-joff", run: "luajit -joff {source}", ..LUA },
    GHC,
    Peer {
        name: "ocamlopt",
        build: "ocamlfind ocamlopt -O3 {packages} {source} -o {built}",
        run: "{built}",
        rival: "native",
        ..OCAMLRUN
    },
    Peer { name: "luajit", run: "luajit {source}", rival: "native", ..LUA },
    CHEZ,
    Peer {
        name: "ghc-O2",
        strategies: &["need", "equiv"],
        build: "ghc -O2 {source} -o {built}",
        rival: "native",
        ..GHC
    },
];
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

/// The two columns whose times make the ratio shown in a column, if it has one.
fn compared(column: &str) -> Option<(&str, &str)> {
    if column == "auto" {
        return Some(("auto", "native"));
    }
    PEERS.iter().find(|peer| peer.name == column).map(|peer| (peer.rival, peer.name))
}

/// The command for each engine and then each peer. Why a peer has none goes to `notes`.
fn commands(race: &Race, peers: &[&Peer], notes: &mut BTreeSet<String>) -> Vec<Option<Vec<String>>> {
    let mut commands = Vec::new();
    for engine in ENGINES {
        let is_there = is_column(engine) && (engine != "native" || cfg!(feature = "native"));
        commands.push(is_there.then(|| [race.ours.clone(), words(&["--engine", engine])].concat()));
    }
    for peer in peers {
        let prepared = peer.prepare(&race.theirs[0], &race.theirs[1]);
        if let Err(why) = &prepared {
            notes.insert(why.clone());
        }
        commands.push(prepared.ok());
    }
    commands
}

fn is_column(name: &str) -> bool {
    is_picked(name, ENGINES.into_iter().chain(PEERS.iter().map(|peer| peer.name)))
}

fn table(strategy: &str, notes: &mut BTreeSet<String>) {
    let peers: Vec<&Peer> =
        PEERS.iter().filter(|peer| peer.strategies.contains(&strategy) && is_column(peer.name)).collect();
    let columns: Vec<&str> = ENGINES.into_iter().chain(peers.iter().map(|peer| peer.name)).collect();
    let title = if strategy == "equiv" { "`equiv`".to_owned() } else { format!("By {strategy}") };
    heading(&title, &[&["program"], &columns[..]].concat());
    let names: Vec<String> = suite().into_iter().map(|case| case.name).chain(words(&["numeral", "tree"])).collect();
    // For each column, program by program.
    let mut ratios: Vec<Vec<f64>> = vec![Vec::new(); columns.len()];
    for race in races(strategy).iter().filter(|race| is_picked(&race.name, names.iter().map(String::as_str))) {
        let times = best_of(&commands(race, &peers, notes), &race.result);
        let time_of = |name: &str| times[columns.iter().position(|column| *column == name)?];
        let mut cells = vec![race.name.clone()];
        for (column, its_ratios) in columns.iter().zip(&mut ratios) {
            let ratio = compared(column).and_then(|(ours, theirs)| Some(time_of(ours)? / time_of(theirs)?));
            its_ratios.extend(ratio);
            cells.push(match (time_of(column), ratio) {
                (Some(time), Some(ratio)) => format!("{time:.3} ({ratio:.2}×)"),
                (Some(time), None) => format!("{time:.3}"),
                (None, _) => "–".to_owned(),
            });
        }
        row(cells);
    }
    summary("geometric mean", &ratios, geometric_mean);
    summary("worst", &ratios, |all| all.iter().copied().fold(0.0, f64::max));
}

fn summary(title: &str, ratios: &[Vec<f64>], of: fn(&[f64]) -> f64) {
    let mut cells = vec![title.to_owned()];
    for column in ratios {
        cells.push(if column.is_empty() { String::new() } else { format!("**{:.2}×**", of(column)) });
    }
    row(cells);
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
