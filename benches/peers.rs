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
    /// It is timed in each of these ways, and keeps the best.
    run: &'static [&'static str],
    /// The engine that it is set against.
    rival: &'static str,
}

// Our nursery grows from 512 KiB to 64 MiB as a program needs, so OCaml and GHC run with their own and with 64 MiB.
const OCAMLRUN: Peer = Peer {
    name: "ocamlrun",
    strategies: &["value", "name"],
    folder: "ocaml",
    extension: "ml",
    build: "ocamlfind ocamlc {packages} {source} -o {built}",
    run: &["ocamlrun {built}", "env OCAMLRUNPARAM=s=8M ocamlrun {built}"],
    rival: "interpreter",
};
const LUA: Peer = Peer {
    name: "lua5.4",
    strategies: &["value"],
    folder: "lua",
    extension: "lua",
    build: "",
    run: &["lua5.4 {source}"],
    rival: "interpreter",
};
const GHC: Peer = Peer {
    name: "ghc-O0",
    strategies: &["need"],
    folder: "haskell",
    extension: "hs",
    build: "ghc -O0 -rtsopts {source} -o {built}",
    run: &["{built}", "{built} +RTS -A64m -RTS"],
    rival: "interpreter",
};
const CHEZ: Peer = Peer {
    name: "chez",
    strategies: &["value"],
    folder: "scheme",
    extension: "ss",
    build: "",
    run: &["chezscheme --optimize-level 2 --program {source}"],
    rival: "native",
};
const GCC: Peer = Peer {
    name: "gcc-O2",
    strategies: &["value"],
    folder: "c",
    extension: "c",
    build: "gcc -O2 -I {folder} {source} -o {built}",
    run: &["{built}"],
    rival: "auto",
};
const PEERS: [Peer; 9] = [
    OCAMLRUN,
    LUA,
    Peer { name: "luajit-joff", run: &["luajit -joff {source}"], ..LUA },
    GHC,
    Peer {
        name: "ocamlopt",
        build: "ocamlfind ocamlopt -O3 {packages} {source} -o {built}",
        run: &["{built}", "env OCAMLRUNPARAM=s=8M {built}"],
        rival: "native",
        ..OCAMLRUN
    },
    Peer { name: "luajit", run: &["luajit {source}"], rival: "native", ..LUA },
    CHEZ,
    GCC,
    Peer {
        name: "ghc-O2",
        strategies: &["need", "equiv"],
        build: "ghc -O2 -rtsopts {source} -o {built}",
        rival: "native",
        ..GHC
    },
];
const ENGINES: [&str; 3] = ["interpreter", "native", "auto"];

/// The groups of programs, the strategy and the peer of each mean that leads the results.
const MEANS: [(&[&str], &str, &str); 10] = [
    (&["first-order"], "value", "gcc-O2"),
    (&["core", "styles"], "value", "ocamlopt"),
    (&["data"], "value", "ocamlopt"),
    (&["core", "styles"], "need", "ghc-O2"),
    (&["data"], "need", "ghc-O2"),
    (&["core"], "name", "ocamlopt"),
    (&["core"], "value", "ocamlrun"),
    (&["styles"], "value", "ocamlrun"),
    (&["data"], "value", "ocamlrun"),
    (&["core"], "name", "ocamlrun"),
];

/// pcf's time over a peer's, on one program.
struct Ratio {
    program: String,
    groups: Vec<String>,
    strategy: &'static str,
    column: &'static str,
    value: f64,
}

impl Peer {
    /// The commands that run a program, or why there is none.
    fn prepare(&self, program: &str, argument: &str) -> Result<Vec<Vec<String>>, String> {
        let file = format!("{program}.{}", self.extension);
        let text = std::fs::read_to_string(in_benches(&format!("{}/{file}", self.folder)));
        let text = text.map_err(|_| format!("{} has no version of {program}", self.name))?;
        let source = scratch(self.name).join(file);
        let built = scratch(self.name).join(program);
        let packages = if text.contains("Zarith") { "-package zarith -linkpkg" } else { "" };
        let fill = |word: &str| {
            let word = word.replace("{folder}", &in_benches(self.folder));
            word.replace("{source}", &source.to_string_lossy()).replace("{built}", &built.to_string_lossy())
        };
        let command =
            |template: &str| template.replace("{packages}", packages).split_whitespace().map(fill).collect::<Vec<_>>();
        let tool = command(if self.build.is_empty() { self.run[0] } else { self.build });
        let quiet = |words: &[String]| Command::new(&words[0]).args(&words[1..]).stdin(Stdio::null()).output();
        quiet(&words(&[&tool[0], "--version"]))
            .map_err(|_| format!("{} is skipped: `{}` is not installed", self.name, tool[0]))?;
        let is_current = std::fs::read_to_string(&source).is_ok_and(|old| old == text) && built.exists();
        std::fs::write(&source, text).map_err(|error| error.to_string())?;
        if !self.build.is_empty() && !is_current && !quiet(&tool).is_ok_and(|output| output.status.success()) {
            return Err(format!("{} is skipped on {program}: `{}` failed", self.name, tool.join(" ")));
        }
        Ok(self.run.iter().map(|run| [command(run), words(&[argument])].concat()).collect())
    }
}

/// One row of a table.
struct Race {
    name: String,
    /// The peers' program and its argument.
    theirs: [String; 2],
    ours: Vec<String>,
    result: String,
    groups: Vec<String>,
}

fn races(strategy: &str) -> Vec<Race> {
    if strategy == "equiv" {
        let race = |name: &str| {
            let file = in_benches("programs/numerals.lam");
            let a = format!("{name}A");
            let b = format!("{name}B");
            let ours = words(&[PCF, "equiv", "-l", &file, "-e", &a, "-e", &b]);
            Race {
                name: name.into(),
                theirs: ["numerals".into(), name.into()],
                ours,
                result: "equal".into(),
                groups: Vec::new(),
            }
        };
        return vec![race("numeral"), race("tree")];
    }
    let race = |case: Case| {
        let program = if strategy == "name" { format!("{}_name", case.name) } else { case.name.clone() };
        let ours = case.pcf(&["run"]);
        Race { ours, name: case.name, theirs: [program, case.argument], result: case.result, groups: case.groups }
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

/// The best time of each engine and then each peer. Why a peer has none goes to `notes`.
fn times(race: &Race, peers: &[&Peer], notes: &mut BTreeSet<String>) -> Vec<Option<f64>> {
    let mut columns = Vec::new();
    for engine in ENGINES {
        let is_there = is_column(engine) && (engine != "native" || cfg!(feature = "native"));
        columns.push(Vec::from_iter(is_there.then(|| [race.ours.clone(), words(&["--engine", engine])].concat())));
    }
    for peer in peers {
        let prepared = peer.prepare(&race.theirs[0], &race.theirs[1]);
        if let Err(why) = &prepared {
            notes.insert(why.clone());
        }
        columns.push(prepared.unwrap_or_default());
    }
    let mut times = best_of(&columns.concat(), &race.result).into_iter();
    columns.iter().map(|ways| times.by_ref().take(ways.len()).reduce(f64::min)).collect()
}

fn is_column(name: &str) -> bool {
    is_picked(name, ENGINES.into_iter().chain(PEERS.iter().map(|peer| peer.name)))
}

fn table(strategy: &'static str, notes: &mut BTreeSet<String>) -> Vec<Ratio> {
    let peers: Vec<&Peer> =
        PEERS.iter().filter(|peer| peer.strategies.contains(&strategy) && is_column(peer.name)).collect();
    let columns: Vec<&str> = ENGINES.into_iter().chain(peers.iter().map(|peer| peer.name)).collect();
    let title = if strategy == "equiv" { "`equiv`".to_owned() } else { format!("By {strategy}") };
    heading(&title, &[&["program"], &columns[..]].concat());
    let names: Vec<String> = suite().into_iter().map(|case| case.name).chain(words(&["numeral", "tree"])).collect();
    let mut ratios = Vec::new();
    for race in races(strategy).iter().filter(|race| is_picked(&race.name, names.iter().map(String::as_str))) {
        let times = times(race, &peers, notes);
        let time_of = |name: &str| times[columns.iter().position(|column| *column == name)?];
        let mut cells = vec![race.name.clone()];
        for &column in &columns {
            let ratio = compared(column).and_then(|(ours, theirs)| Some(time_of(ours)? / time_of(theirs)?));
            if let Some(value) = ratio {
                ratios.push(Ratio { program: race.name.clone(), groups: race.groups.clone(), strategy, column, value });
            }
            cells.push(match (time_of(column), ratio) {
                (Some(time), Some(ratio)) => format!("{time:.3} ({ratio:.2}×)"),
                (Some(time), None) => format!("{time:.3}"),
                (None, _) => "–".to_owned(),
            });
        }
        row(cells);
    }
    let mean = |column: &&str| mean(&Vec::from_iter(ratios.iter().filter(|ratio| ratio.column == *column)));
    row(words(&["geometric mean"]).into_iter().chain(columns.iter().map(mean)));
    ratios
}

fn mean(ratios: &[&Ratio]) -> String {
    let values: Vec<f64> = ratios.iter().map(|ratio| ratio.value).collect();
    if values.is_empty() { String::new() } else { format!("**{:.2}×**", geometric_mean(&values)) }
}

fn means(ratios: &[Ratio]) {
    heading("Means", &["programs", "strategy", "engine", "peer", "mean", "worst"]);
    for (groups, strategy, peer) in MEANS {
        let is_in_groups = |ratio: &Ratio| ratio.groups.iter().any(|group| groups.contains(&group.as_str()));
        let counts = |ratio: &&Ratio| (ratio.strategy, ratio.column) == (strategy, peer) && is_in_groups(ratio);
        let counted: Vec<&Ratio> = ratios.iter().filter(counts).collect();
        if let (Some(worst), Some((engine, _))) =
            (counted.iter().max_by(|a, b| a.value.total_cmp(&b.value)), compared(peer))
        {
            let worst = format!("{:.2}× (`{}`)", worst.value, worst.program);
            row(words(&[&groups.join(", "), strategy, engine, &format!("`{peer}`"), &mean(&counted), &worst]));
        }
    }
}

fn main() {
    println!(
        "Seconds. In brackets, pcf's time over the peer's: the interpreter's up to ghc-O0, then the native tier's,"
    );
    println!("and auto's for gcc.");
    println!("For auto, its time over the native tier's.");
    let tables = ["value", "name", "need", "equiv"];
    let mut notes = BTreeSet::new();
    let mut ratios = Vec::new();
    for strategy in tables.iter().filter(|strategy| is_picked(strategy, tables.into_iter())) {
        ratios.extend(table(strategy, &mut notes));
    }
    means(&ratios);
    println!();
    for note in &notes {
        println!("{note}");
    }
}
