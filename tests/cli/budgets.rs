//! Every command stops when its budget says so: on a deadline, and on Ctrl-C.

use crate::*;

const ENDLESS: &str = "(fix f. fun n. ifz n then 0 else f (n + 1)) 1";
const SQUARING: &str = "(fix f. fun n. ifz n then 0 else f (n * n)) 3";
const BRANCHING: &str = "(fix f. fun n. ifz n then 0 else f (n + 1) + f (n + 2)) 1";

/// Each way to run a program, with fuel that never runs out.
fn every_command(program: &str) -> Vec<Vec<&str>> {
    let commands = [
        "run",
        "run --engine interpreter",
        "run --no-optimize -s name",
        "normalize",
        "equiv -e 0",
        "profile",
        "profile -s all",
        "trace",
        "trace -s need",
        "trace -s normal",
        "trace --level machine",
        "trace --level bytecode",
        "trace --format dot",
        "derive --as evaluation",
        "derive --as denotation",
    ];
    let in_full = |words: &'static str| words.split(' ').chain(["--fuel", "1e15", "-e", program]).collect();
    commands.into_iter().map(in_full).collect()
}

/// What a command writes to standard output is not kept, since a trace is long.
fn start(arguments: &[&str]) -> std::process::Child {
    command(arguments).stdout(Stdio::null()).spawn().unwrap()
}

#[test]
fn every_command_keeps_its_deadline() {
    for program in [ENDLESS, SQUARING, BRANCHING] {
        for words in every_command(program) {
            let ran = finish(start(&[&words[..], &["--timeout", "0.1"]].concat()));
            assert!(ran.code == Some(4), "{words:?}: {ran:.500?}");
        }
    }
}

#[test]
#[cfg(unix)]
fn every_command_stops_on_ctrl_c() {
    for words in every_command(ENDLESS) {
        // A command opens its output before it starts work.
        let folder = Folder::new();
        let child = start(&[&words[..], &["-o", &folder.path("out")]].concat());
        interrupt_once_writing(&child, &folder, "INT");
        let ran = finish(child);
        assert!(ran.code == Some(130), "{words:?}: {ran:.500?}");
    }
}

#[test]
#[cfg(unix)]
fn ctrl_c_stops_a_run_and_a_profile_still_reports() {
    use std::io::{BufRead, BufReader};
    for engine in engines() {
        let mut child = command(&["run", "--engine", engine, "-e", "1; fix x. x"]).spawn().unwrap();
        // The first result shows that the run has begun.
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
        shell(root(), &format!("kill -INT {}", child.id())).ok();
        finish(child).fails(130, "interrupted");
    }
    let folder = Folder::new();
    let child = start(&["profile", "-e", ENDLESS, "-o", &folder.path("report.json")]);
    interrupt_once_writing(&child, &folder, "INT");
    finish(child).fails(130, "interrupted");
    assert!(std::fs::read_to_string(folder.path("report.json")).unwrap().contains(r#""outcome": "interrupted""#));
}

#[test]
#[cfg(target_os = "linux")]
fn ctrl_c_at_the_prompt_leaves_no_work_behind() {
    use std::io::{BufRead, BufReader};
    let mut child = command(&["repl", "--engine", "interpreter"]).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut output = BufReader::new(child.stdout.take().unwrap()).lines();
    let id = child.id();
    let threads = || files_in(format!("/proc/{id}/task")).len();
    writeln!(input, "1; {SQUARING}\n2").unwrap();
    assert_eq!(output.next().unwrap().unwrap(), "1 : Nat");
    let before = threads();
    // By then one multiplication takes a good part of a second.
    shell(root(), &format!("sleep 1; kill -INT {id}")).ok();
    assert_eq!(output.next().unwrap().unwrap(), "2 : Nat");
    assert_eq!(threads(), before);
    drop(input);
    finish(child).fails(0, "interrupted");
}

#[test]
fn every_limit_stops_every_endless_program() {
    let endless = [
        ("value", "fix x. x"),
        ("name", "fix x. x"),
        ("need", "(fix f. fun x. f x) 0"),
        ("value", "(fix f. fun k. f (fun x. x)) succ"),
        ("value", "(fix f. fun n. if n == 10 then n else f ((n * n + 1) % 7)) 0"),
    ];
    for engine in engines() {
        for (strategy, source) in endless {
            let run = |flag, value| pcf(&["run", "--engine", engine, "-s", strategy, "-e", source, flag, value]);
            run("--fuel", "1000000").fails(4, "out of fuel");
            run("--timeout", "0.1").fails(4, "out of time");
        }
    }
}
