//! The command, run as its users run it.
//!
//! `BLESS=1` rewrites the snapshots and the output in the docs instead of comparing them.

mod budgets;
mod bytecode;
mod data;
mod docs;
mod errors;
mod inputs;
mod lambda;
mod limits;
mod logic;
mod notation;
mod open;
mod outputs;
mod profile;
mod repl;
mod run;
mod systems;
mod textbook;
mod viewers;
mod views;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const PCF: &str = env!("CARGO_BIN_EXE_pcf");
const STRATEGIES: [&str; 3] = ["value", "name", "need"];

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn engines() -> &'static [&'static str] {
    let has_native = cfg!(all(feature = "native", unix, any(target_arch = "x86_64", target_arch = "aarch64")));
    if has_native { &["interpreter", "auto", "native"] } else { &["interpreter", "auto"] }
}

fn is_blessing() -> bool {
    std::env::var_os("BLESS").is_some()
}

#[derive(Debug)]
struct Ran {
    code: Option<i32>,
    out: String,
    err: String,
}

impl Ran {
    /// What a successful run printed.
    #[track_caller]
    fn ok(&self) -> &str {
        assert_eq!(self.code, Some(0), "{self:.2000?}");
        self.out.trim_end()
    }

    #[track_caller]
    fn fails(&self, code: i32, message: &str) {
        assert!(self.code == Some(code) && self.err.contains(message), "wanted exit {code} and {message:?}: {self:?}");
    }

    #[track_caller]
    fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(PCF);
    command
        .args(arguments)
        .current_dir(root())
        .env_remove("COLUMNS")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

fn finish(child: std::process::Child) -> Ran {
    let output = child.wait_with_output().unwrap();
    Ran {
        code: output.status.code(),
        out: String::from_utf8(output.stdout).unwrap(),
        err: String::from_utf8(output.stderr).unwrap(),
    }
}

fn feed(mut command: Command, input: &[u8]) -> Ran {
    let mut child = command.spawn().unwrap();
    // A refusal may come before all the input is read.
    _ = child.stdin.take().unwrap().write_all(input);
    finish(child)
}

fn piped(arguments: &[&str], input: impl AsRef<[u8]>) -> Ran {
    feed(command(arguments), input.as_ref())
}

fn pcf(arguments: &[&str]) -> Ran {
    piped(arguments, "")
}

/// A shell script in a folder, with this build of `pcf` on the path.
fn shell(folder: &Path, script: &str) -> Ran {
    let path = format!("{}:{}", Path::new(PCF).parent().unwrap().display(), std::env::var("PATH").unwrap());
    let mut command = Command::new("bash");
    command.args(["-c", script]).current_dir(folder).env("PATH", path).env("COLUMNS", "100");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    feed(command, b"")
}

/// Sends a signal as soon as the command has made its temporary file.
#[cfg(unix)]
fn interrupt_once_writing(child: &std::process::Child, folder: &Folder, signal: &str) {
    let wait = "until compgen -G '.pcf-*' > /dev/null; do ((SECONDS < 60)) || exit 1; sleep 0.01; done";
    shell(folder.0.path(), &format!("{wait}; kill -{signal} {}", child.id())).ok();
}

struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> String {
        self.0.path().join(name).to_str().unwrap().to_owned()
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        std::fs::write(self.path(name), content).unwrap();
        self.path(name)
    }
}

fn files_in(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let mut files: Vec<PathBuf> =
        std::fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    files
}
