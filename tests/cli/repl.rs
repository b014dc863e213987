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
    assert_eq!(
        names.join(" "),
        ":type :load :reload :strategy :trace :normalize :profile :bytecode :derive :equiv :env :lang :help :quit"
    );
    for usage in usages {
        let required: Vec<&str> = usage.split(' ').filter(|word| !word.starts_with('[')).collect();
        let entry = required.join(" ").replace("TERM", "1").replace("FILE", "examples/power.pcf");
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

/// The last line that a script prints.
fn last_answer(flags: &[&str], script: &str) -> String {
    let ran = piped(&[&["repl"], flags].concat(), script);
    assert!(!ran.err.contains("error"), "{script}\n{}", ran.err);
    ran.ok().lines().last().unwrap().to_owned()
}

#[test]
fn a_function_entered_again_calls_itself() {
    let script = "f n = ifz n then 0 else n * f (n - 1)\ng n = f n\nf n = ifz n then 1 else n * f (n - 1)\nf 5";
    assert_eq!(last_answer(&[], script), "120 : Nat");
    assert_eq!(last_answer(&[], &script.replace("\nf 5", "\n:reload\nf 5")), "120 : Nat");
    piped(&["repl"], script).fails(0, "`g` still uses the earlier `f`");
    assert_eq!(last_answer(&["--prelude"], "fact = λn. isZero n a (fact (pred n))\nfact 2"), "a");
    assert_eq!(last_answer(&[], "x = 1\nx = x + 1\nx"), "2 : Nat");
}

#[test]
fn a_line_that_continues_an_entry_joins_it() {
    let scripts = [
        "f n = n * 2\n   + 1\nf 3",
        "let x = 3\nin let y = 4\nin x + y",
        "add a b = a + b\nadd 3\n  -- the second\n  4",
        "f x = a + b\n  where a = x\n        b = 4\nf 3",
        "    x = 3\n    y = 4\n    x + y",
        "x = 3\n  y = 4\nx + y",
    ];
    for script in scripts {
        assert_eq!(last_answer(&[], script), "7 : Nat", "{script}");
    }
    assert_eq!(piped(&["repl"], scripts[1]).ok(), "7 : Nat");
    // One that comes late takes the entry's place.
    let ran = shell(root(), "(echo 'x = 1'; echo 'x = x + 2'; sleep 0.3; echo '+ 4'; echo x) | pcf repl");
    assert!(ran.ok().ends_with("7 : Nat"), "{ran:?}");
}

#[test]
fn a_pure_term_is_shown_in_normal_form_if_it_has_one() {
    assert_eq!(last_answer(&["--prelude"], "add 1 1"), "λs z. s (s z)");
    let ran = piped(&["repl", "--prelude"], "λx. Omega");
    assert_eq!(ran.ok(), "λx. (λx. x x) (λx. x x)");
    ran.fails(0, "no normal form was found");
    assert_eq!(last_answer(&[], ":strategy normal\nfun x. (fun y. y) x + 2 * 3"), "fun x. x + 6 : Nat -> Nat");
    assert!(last_answer(&["--prelude"], ":strategy normal\n:trace λx. I x").starts_with("reached a normal form"));
}

#[test]
fn it_is_the_last_result() {
    assert_eq!(last_answer(&[], "1 + 2\nit * 2\nx = it\ntrue\n:reload\nif it then x else 0"), "6 : Nat");
    assert_eq!(last_answer(&[], "it = 5\n1 + 2\nit"), "5 : Nat");
    assert_eq!(piped(&["repl"], "4\n1 / 0\nit").ok(), "4 : Nat\n4 : Nat");
}

#[test]
fn the_prompt_compares_derives_lists_and_changes_notation() {
    for entry in [":equiv S K K; I", ":equiv (S K K) I", ":equiv add 1 1 = 2", ":equiv beta-eta 1, I"] {
        assert_eq!(last_answer(&["--prelude"], entry), "equal");
    }
    assert!(piped(&["repl", "--prelude"], ":equiv alpha S K K; I").ok().starts_with("different"));
    assert_eq!(piped(&["repl"], ":derive succ 0").ok(), pcf(&["derive", "--as", "typing", "-e", "succ 0"]).ok());
    assert_eq!(
        piped(&["repl"], ":derive evaluation 1 + 2").ok(),
        pcf(&["derive", "--as", "evaluation", "-e", "1 + 2"]).ok()
    );
    let ran = piped(&["repl"], "one = 1\n:lang lam\nk = λx y. x\n:env\n:lang pcf\n:env\nk one 2\nquit\n3");
    let expected = "one : Nat\nlam; the definitions in PCF wait for `:lang pcf`\nk is defined\nk = λx y. x\n\
                    pcf\none : Nat\nk : a -> b -> a\n1 : Nat";
    assert_eq!(ran.ok(), expected);
    assert_eq!(last_answer(&[], "help = 3\nhelp"), "3 : Nat");
}

#[test]
fn hints_name_the_prompt_s_commands() {
    piped(&["repl"], "nowhere").fails(0, "`:load`; `pcf repl --open`");
    piped(&["repl", "--fuel", "1000", "--prelude"], ":strategy value\nY K").fails(0, "`:strategy need`");
    piped(&["repl", "--fuel", "1000"], "fix x. x").fails(0, "`pcf repl --fuel`");
}
