//! The prompt, from a pipe.

use crate::*;

#[test]
fn definitions_persist_and_errors_do_not_end_it() {
    let ran = piped(
        &["repl"],
        "x = 2\nf y =\n  y + x\nx = oops\n1 / 0\n:nothing\nif true\nthen f 1\nelse 0\n:type f\n:quit\n3\n",
    );
    assert_eq!(ran.ok(), "x : Nat\nf : Nat -> Nat\n3 : Nat\n- : Nat -> Nat");
    assert_eq!(ran.err.matches("error: ").count(), 3, "{}", ran.err);
}

#[test]
fn each_command_prints_what_the_command_line_does() {
    for (entry, words) in
        [(":trace", &["trace"][..]), (":normalize", &["normalize"]), (":bytecode", &["show", "--as", "bytecode"])]
    {
        let source = "(fun x y. x + x) (2 * 3)";
        let ran = piped(&["repl"], format!(":strategy name\n{entry} {source}"));
        assert_eq!(
            ran.ok().replace("<prompt>", "<text>"),
            format!("by name\n{}", pcf(&[words, &["-s", "name", "-e", source]].concat()).ok())
        );
    }
    assert!(piped(&["repl", "examples/fibonacci.pcf"], ":profile fib 20").ok().contains("21,870 of 21,891 calls"));
}

#[test]
fn help_lists_each_command_and_each_one_works() {
    let help = piped(&["repl"], ":help");
    let usages: Vec<&str> = help.ok().lines().filter_map(|line| line.strip_prefix("  ")?.split("  ").next()).collect();
    let names: Vec<&str> = usages.iter().map(|usage| usage.split(' ').next().unwrap()).collect();
    assert_eq!(names.join(" "), ":type :load :reload :strategy :trace :normalize :profile :bytecode :help :quit");
    for usage in usages {
        let entry = usage.replace("TERM", "1").replace("FILE", "examples/power.pcf").replace("[value|name|need]", "");
        let ran = piped(&["repl"], &entry);
        assert!(!ran.err.contains("error"), "{entry}: {ran:?}");
    }
}

#[test]
fn reload_reads_the_file_again_and_keeps_what_was_typed() {
    use std::io::{BufRead, BufReader};
    let folder = Folder::new();
    let file = folder.write("k.lam", "k = old");
    let mut child = command(&["repl"]).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut output = BufReader::new(child.stdout.take().unwrap()).lines();
    let mut enter = |entry: &str| writeln!(input, "{entry}").map(|()| output.next().unwrap().unwrap()).unwrap();
    assert!(enter(&format!(":load {file}")).starts_with("loaded"));
    assert_eq!([enter("twice = k k"), enter("twice")], ["twice is defined", "old old"]);
    folder.write("k.lam", "k = new");
    assert_eq!([enter(":reload"), enter("twice")], ["reloaded", "new new"]);
    drop(input);
    finish(child).ok();
}
