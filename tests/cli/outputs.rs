//! Nothing is lost when writing fails.
#![cfg(unix)]

use crate::*;

#[test]
fn an_input_is_never_written_over() {
    let folder = Folder::new();
    let source = folder.write("a.pcf", "1");
    for script in [
        "pcf compile a.pcf -o ./a.pcf",
        "ln -sf a.pcf link && pcf run a.pcf -o link",
        "pcf trace -l a.pcf -e 2 -o a.pcf",
        "pcf run - -o a.pcf < a.pcf",
    ] {
        shell(folder.0.path(), script).fails(1, "will not be written over");
    }
    assert_eq!(std::fs::read_to_string(source).unwrap(), "1");
}

#[test]
fn a_failure_leaves_the_old_file_whole_and_nothing_else() {
    let folder = Folder::new();
    let old = folder.write("old", "precious");
    shell(folder.0.path(), "ulimit -f 1; pcf profile -e 1 --format html -o old").fails(1, "cannot write `old`");
    shell(folder.0.path(), "pcf run -e '1; 1 / 0' -o old").fails(3, "division by zero");
    shell(folder.0.path(), "pcf compile -e '1 +' -o old").fails(1, "expected a term");
    shell(folder.0.path(), "pcf compile -e 1 -o no/folder").fails(1, "its folder must exist");
    let child = command(&["run", "-e", "1; fix x. x", "-o", &old]).spawn().unwrap();
    interrupt_once_writing(&child, &folder, "INT");
    finish(child).fails(130, "interrupted");
    shell(folder.0.path(), "chmod a-w old; pcf compile -e 1 -o old").fails(1, "read-only");
    assert_eq!((std::fs::read_to_string(old).unwrap().as_str(), files_in(folder.0.path()).len()), ("precious", 1));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_reported() {
    shell(root(), "pcf run -e 1 > /dev/full").fails(1, "cannot write standard output");
    pcf(&["compile", "-e", "1", "-o", "/dev/full"]).fails(1, "make room");
}

#[test]
fn a_closed_pipe_is_quiet() {
    for words in ["trace --fuel 1e9 -e '(fix f. fun n. f (n + 1)) 0'", "normalize --prelude -e 'pow 10 5'"] {
        let ran = shell(root(), &format!("set -o pipefail; pcf {words} | head -c 2"));
        assert_eq!((ran.code, ran.err.as_str()), (Some(0), ""));
    }
}

#[test]
fn a_signal_that_kills_leaves_no_temporary_file() {
    for signal in ["TERM", "HUP"] {
        let folder = Folder::new();
        let child = command(&["run", "-e", "1; fix x. x", "-o", &folder.path("out")]).spawn().unwrap();
        interrupt_once_writing(&child, &folder, signal);
        assert_eq!(finish(child).code, None, "the signal keeps its effect");
        assert_eq!(files_in(folder.0.path()), [] as [PathBuf; 0]);
    }
}

#[test]
fn a_file_that_the_shell_opened_is_written_to_and_not_replaced() {
    for redirection in ["-o /dev/stdout >> log", "-o /dev/stderr 2>> log", "-o /dev/fd/3 3>> log", "-o log >> log"] {
        let folder = Folder::new();
        let script = format!("echo earlier > log; pcf run -e 7 {redirection}; cat log");
        assert_eq!(shell(folder.0.path(), &script).ok(), "earlier\n7", "{redirection}");
    }
}

#[test]
fn a_link_is_written_through_even_if_it_dangles() {
    let folder = Folder::new();
    let script = "mkdir in; ln -s ../real in/link; pcf run -e 7 -o in/link; readlink in/link; cat real";
    assert_eq!(shell(folder.0.path(), script).ok(), "../real\n7");
    shell(folder.0.path(), "ln -s loop loop; pcf run -e 7 -o loop").fails(1, "cannot write `loop`");
}
