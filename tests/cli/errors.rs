//! Each source in `tests/errors` has its messages in the `.txt` beside it.

use crate::*;

#[test]
fn messages_match_their_snapshots() {
    let sources: Vec<PathBuf> =
        files_in("tests/errors").into_iter().filter(|file| file.extension().unwrap() != "txt").collect();
    assert!(sources.len() > 20);
    for source in sources {
        let ran = shell(source.parent().unwrap(), &format!("pcf run {}", source.file_name().unwrap().display()));
        let found = format!("{}exit {}\n", ran.err, ran.code.unwrap());
        let snapshot = source.with_extension("txt");
        if is_blessing() {
            std::fs::write(&snapshot, &found).unwrap();
        }
        assert_eq!(found, std::fs::read_to_string(&snapshot).unwrap(), "{}", snapshot.display());
        assert!(found.contains("hint: "), "{}", snapshot.display());
    }
}

#[test]
fn a_long_line_is_shown_around_its_error() {
    let ran = piped(&["run", "-"], format!("{}true{}", "1 + ".repeat(5_000), " + 1".repeat(5_000)));
    ran.fails(1, "<stdin>:1:20001");
    assert!(ran.err.contains("+ true +") && ran.err.len() < 3_000, "{}", ran.err);
}

#[test]
fn colour_follows_the_flag() {
    assert!(pcf(&["run", "--color", "always", "-e", "1 +"]).err.contains("\x1b["));
    assert!(!pcf(&["run", "-e", "1 +"]).err.contains('\x1b'));
    assert!(pcf(&["run", "--color=always", "--wrong"]).err.contains("\x1b["));
    assert!(!shell(root(), "CLICOLOR_FORCE=1 pcf run --color never --wrong").err.contains('\x1b'));
}

#[test]
fn a_source_line_is_quoted_as_it_is() {
    pcf(&["run", "-e", "1 + true # <unknown>:12:3"]).fails(1, "1 + true # <unknown>:12:3");
}

#[test]
#[cfg(unix)]
fn control_characters_in_a_name_do_not_reach_the_terminal() {
    let folder = Folder::new();
    let present = folder.write("a\x1b]0;title\x07.pcf", "1 +");
    for path in [present, folder.path("missing\x1b]0;title\x07.pcf")] {
        let ran = pcf(&["run", "--color", "always", &path]);
        ran.fails(1, "]0;title");
        assert!(!ran.err.contains("\x1b]") && !ran.err.contains('\x07'), "{:?}", ran.err);
    }
}

#[test]
fn wrong_use_is_exit_2() {
    pcf(&["run"]).fails(2, "INPUT");
    pcf(&["run", "-e", "1", "--max-memory", "lots"]).fails(2, "64M");
    pcf(&["run", "-e", "1", "--format", "svg"]).fails(2, "cannot be written as `svg`");
    pcf(&["compile", "-e", "1"]).fails(2, "-o OUT");
    pcf(&["equiv", "-e", "1"]).fails(2, "two inputs");
    pcf(&["profile", "-e", "succ", "--sweep", "5..1"]).fails(2, "empty");
    pcf(&["trace", "-e", "1", "-s", "normal", "--level", "machine"]).fails(2, "under λ");
}
