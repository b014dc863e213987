//! What things cost apart from the peers: starting, memory, depth, the compiler, normal forms and the profiler.
//!
//! `cargo bench --bench costs [-- start|memory|scale|compile|profile|prove]`. Peak memory needs GNU `time`.

#[path = "support/pigeonhole.rs"]
mod pigeonhole;
mod support;

use pigeonhole::pigeonhole;
use std::process::Command;
use support::*;

/// The peak resident memory of a command.
fn peak(command: &[String]) -> String {
    let output = Command::new("time").args(["-f", "%M"]).args(command).output().ok();
    let kibibytes =
        output.and_then(|output| String::from_utf8_lossy(&output.stderr).lines().last()?.parse::<u64>().ok());
    kibibytes
        .map_or("– (`time` is not installed)".to_owned(), |kibibytes| format!("{} MiB", kibibytes.div_ceil(1024)))
}

fn pcf(arguments: &[&str]) -> Vec<String> {
    [words(&[PCF]), words(arguments)].concat()
}

fn best(command: &[String], expected: &str) -> f64 {
    best_of(&[command.to_vec()], expected)[0]
}

fn start() {
    heading("Starting", &["command", "time"]);
    let fib = in_benches("programs/fib.pcf");
    let lennart = in_benches("../../shared/corpora/lambda-n-ways/lennart.lam");
    let mut commands = vec![
        ("`run -e '1 + 1'`", pcf(&["run", "-e", "1 + 1"]), "2"),
        ("`run fib.pcf 5 --engine native`", pcf(&["run", &fib, "5", "--engine", "native"]), "5"),
    ];
    commands.retain(|command| cfg!(feature = "native") || !command.0.contains("native"));
    if std::path::Path::new(&lennart).exists() {
        commands.push(("`normalize lennart.lam`", pcf(&["normalize", &lennart]), ""));
    }
    for (name, command, expected) in commands {
        let mut times: Vec<f64> = (0..101).map(|_| seconds(&command, 0, expected)).collect();
        times.sort_by(f64::total_cmp);
        row([name.to_owned(), format!("{:.1} ms", 1000.0 * times[50])]);
    }
}

fn memory() {
    heading("Memory", &["run", "time", "peak memory"]);
    // Each round passes a new closure to a function that it cannot see through.
    let garbage = "fix go. fun n f. ifz n then f 7 else ifz f n then 0 else go (n - 1) (fun x. x + n)";
    let numerals = in_benches("programs/numerals.lam");
    let equiv = |name: &str| pcf(&["equiv", "-l", &numerals, "-e", &format!("{name}A"), "-e", &format!("{name}B")]);
    let runs = [
        ("10⁸ rounds of garbage, by value", pcf(&["run", "-e", garbage, "100000000", "succ"]), 0, "8"),
        ("10⁸ rounds of garbage, by need", pcf(&["run", "-s", "need", "-e", garbage, "100000000", "succ"]), 0, "8"),
        ("`equiv` on the numerals", equiv("numeral"), 0, "equal"),
        ("`equiv` on the trees", equiv("tree"), 0, "equal"),
        ("endless recursion, to exit 4", pcf(&["run", "-e", "(fix f. fun n. 1 + f n) 0"]), 4, ""),
        ("profiling 10⁶ distinct calls", pcf(&["profile", "-e", garbage, "1000000", "succ"]), 0, "8"),
        ("profiling 10⁷ distinct calls", pcf(&["profile", "-e", garbage, "10000000", "succ"]), 0, "8"),
    ];
    for (name, command, code, expected) in runs {
        row([name.to_owned(), format!("{:.2} s", seconds(&command, code, expected)), peak(&command)]);
    }
}

/// A program of so many lines, each a definition that the next uses.
fn long_program(lines: usize) -> String {
    let line = |n: usize| match n % 4 {
        0 => format!("f{n} x = ifz x then {n} else f{} (x - 1) + 1\n", n - 1),
        1 => format!("let f{n} (x : Nat) : Nat = f{} x * 2 % 1000\n", n - 1),
        2 => format!("f{n} = fun x. let y = x + {n} in f{} (y - {n})\n", n - 1),
        _ => format!("f{n} = fix f. fun x. if x < 3 then f{} x else f (x - 1)\n", n - 1),
    };
    let path = scratch("costs").join(format!("{lines}.pcf"));
    std::fs::write(
        &path,
        "f0 x = x\n".to_owned() + &(1..lines).map(line).collect::<String>() + &format!("f{} 5\n", lines - 1),
    )
    .expect("the target folder is writable");
    path.to_string_lossy().into_owned()
}

fn scale() {
    heading("Ten times the size", &["run", "small", "large", "ratio"]);
    let compare = |name: &str, sizes: [usize; 2], command: &dyn Fn(&str) -> Vec<String>| {
        let [small, large] = sizes.map(|size| best(&command(&size.to_string()), ""));
        row([name.to_owned(), format!("{small:.3} s"), format!("{large:.3} s"), format!("{:.1}×", large / small)]);
    };
    let plain = "fix f. fun n. ifz n then 0 else 1 + f (n - 1)";
    let holding = "call = fix call. fun k g x. ifz k then g x else call (k - 1) g x + 0\n\
        fix f. fun n g. ifz n then 0 else f (n - 1) (fun x. x + n) + call 0 g 1";
    for engine in ["interpreter", "auto"] {
        let depths = [1_000_000, 10_000_000];
        compare(&format!("recursion 10⁶ and 10⁷ deep, {engine}"), depths, &|n| {
            pcf(&["run", "--engine", engine, "-e", plain, n])
        });
        compare(&format!("the same with a closure in each frame, {engine}"), depths, &|n| {
            pcf(&["run", "--engine", engine, "-e", holding, n, "succ"])
        });
    }
    compare("`normalize` to numerals of 500,000 and 5,000,000", [500, 5000], &|n| {
        pcf(&[
            "normalize",
            "--prelude",
            "-e",
            &format!("mul (mul 10 {}) (pow 10 3)", n.parse::<usize>().unwrap_or(0) / 10),
        ])
    });
    let output = scratch("costs").join("long.pcfb").to_string_lossy().into_owned();
    let program = |lines: &str| long_program(lines.parse().unwrap_or(0));
    for (name, words) in [
        ("`check`", &["check"][..]),
        ("`run`", &["run"]),
        ("`compile --no-optimize`", &["compile", "--no-optimize", "-o", &output]),
        ("`compile`", &["compile", "-o", &output]),
    ] {
        compare(&format!("{name} on 10,000 and 100,000 lines"), [10_000, 100_000], &|lines| {
            [pcf(words), vec![program(lines)]].concat()
        });
    }
}

/// The two take turns, so that the machine's moods fall on both.
fn compile() {
    heading("Compiling 100,000 lines", &["command", "time", "peak memory"]);
    let program = long_program(100_000);
    let output = scratch("costs").join("long.pcfb").to_string_lossy().into_owned();
    let commands = [pcf(&["check", &program]), pcf(&["compile", "-o", &output, &program])];
    let times = best_of(&commands, "");
    for (command, time) in commands.iter().zip(&times) {
        row([format!("`{}`", command[1]), format!("{time:.2} s ({:.1}×)", time / times[0]), peak(command)]);
    }
}

fn profile() {
    heading("The profiler against the interpreter", &["program", "profile", "as written", "optimised"]);
    let mut ratios = [Vec::new(), Vec::new()];
    for case in suite().into_iter().filter(|case| case.groups != ["data"]) {
        // Unoptimised, the lazy programs need more than the default memory.
        let with = |words: &[&str]| case.pcf(&[words, &["--max-memory", "12G", "--engine", "interpreter"]].concat());
        let times = best_of(&[with(&["profile"]), with(&["run", "--no-optimize"]), with(&["run"])], &case.result);

        for (ratios, time) in ratios.iter_mut().zip(&times[1..]) {
            ratios.push(times[0] / time);
        }
        let others = times[1..].iter().map(|time| format!("{time:.2} ({:.1}×)", times[0] / time));
        row([format!("{} by {}", case.name, case.strategy), format!("{:.2}", times[0])].into_iter().chain(others));
    }
    row(words(&["geometric mean", ""])
        .into_iter()
        .chain(ratios.iter().map(|ratios| format!("**{:.1}×**", geometric_mean(ratios)))));
}

/// That a chain of `⇔` means the same backwards, which only classical logic proves.
fn reversed_equivalences(atoms: usize) -> String {
    let chain = |order: Vec<usize>| order.iter().map(|atom| format!("p{atom}")).collect::<Vec<_>>().join(" <-> ");
    format!("{} |- {}", chain((0..atoms).collect()), chain((0..atoms).rev().collect()))
}

fn prove() {
    heading("Proving", &["sequent", "time"]);
    let mut sequents = vec![("Peirce's law".to_owned(), "((P -> Q) -> P) -> P".to_owned())];
    sequents.extend([5, 6, 7].map(|holes| (format!("pigeonhole, {holes} holes"), pigeonhole(holes))));
    sequents.extend([8, 12].map(|atoms| (format!("a chain of {atoms} `⇔`, reversed"), reversed_equivalences(atoms))));
    for (name, sequent) in sequents {
        row([name, format!("{:.3} s", best(&pcf(&["prove", &sequent]), ""))]);
    }
}

fn main() {
    let filters = filters();
    let parts: [(&str, fn()); 6] = [
        ("start", start),
        ("memory", memory),
        ("scale", scale),
        ("compile", compile),
        ("profile", profile),
        ("prove", prove),
    ];
    for (_, part) in parts.iter().filter(|(name, _)| filters.is_empty() || filters.iter().any(|filter| filter == name))
    {
        part();
    }
}
