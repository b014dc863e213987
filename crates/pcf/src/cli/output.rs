//! Where results go. A file is written beside its place and renamed into it, so it is whole or untouched.

use super::console::Console;
use super::signals::Deferred;
use super::{Outcome, Stop};
use crate::error::{Error, refusal};
use clap::{Args, ValueEnum};
use pcf_syntax::{Diagnostic, Sources};
use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};
use tempfile::TempPath;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    Latex,
    Html,
    Svg,
    Dot,
    Folded,
}

impl Format {
    fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    fn of_file(path: &Path) -> Option<Format> {
        match path.extension()?.to_str()?.to_lowercase().as_str() {
            "tex" => Some(Format::Latex),
            "jsonl" => Some(Format::Json),
            "htm" => Some(Format::Html),
            "gv" => Some(Format::Dot),
            other => Format::from_str(other, true).ok(),
        }
    }
}

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Writing")]
pub struct WriteFlags {
    /// One of the formats that suit the command [default: by the extension of FILE, or text]
    #[arg(long)]
    format: Option<Format>,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl WriteFlags {
    /// The format asked for, which must be among `suitable`, and where to write it.
    pub fn open<'c>(
        &self,
        suitable: &[Format],
        inputs: &[PathBuf],
        console: &'c Console,
    ) -> Outcome<(Format, Output<'c>)> {
        let format = self.format.or_else(|| Format::of_file(self.output.as_ref()?)).unwrap_or(Format::Text);
        if !suitable.contains(&format) {
            let names: Vec<String> = suitable.iter().map(|format| format!("`{}`", format.name())).collect();
            let hint = format!("with `--format`, choose among {}", names.join(", "));
            return Err(Error::usage(format!("this cannot be written as `{}`", format.name()), hint).into());
        }
        Ok((format, Output::open(self.output.as_deref(), inputs, console)?))
    }

    pub fn open_text<'c>(&self, inputs: &[PathBuf], console: &'c Console) -> Outcome<Output<'c>> {
        Ok(self.open(&[Format::Text], inputs, console)?.1)
    }
}

pub struct Output<'c> {
    pub console: &'c Console,
    name: String,
    writer: BufWriter<Box<dyn Write>>,
    /// Dropped without `finish`, the temporary file is removed.
    replacement: Option<Replacement<'c>>,
    pub is_terminal: bool,
    /// Whether this is standard output.
    pub is_standard: bool,
}

struct Replacement<'c> {
    file: File,
    temporary: TempPath,
    target: PathBuf,
    _deferred: Deferred<'c>,
}

impl<'c> Output<'c> {
    pub fn standard(console: &'c Console) -> Output<'c> {
        let writer = BufWriter::with_capacity(1 << 16, Box::new(io::stdout()) as Box<dyn Write>);
        let is_terminal = io::stdout().is_terminal();
        Output { console, name: "standard output".into(), writer, replacement: None, is_terminal, is_standard: true }
    }

    pub fn open(path: Option<&Path>, inputs: &[PathBuf], console: &'c Console) -> Outcome<Output<'c>> {
        let Some(path) = path.filter(|path| path.as_os_str() != "-") else { return Ok(Output::standard(console)) };
        let name = format!("`{}`", path.display());
        let is_stdin = || {
            same_file::Handle::from_path(path)
                .is_ok_and(|file| same_file::Handle::stdin().is_ok_and(|stdin| stdin == file))
        };
        if path.is_file()
            && (is_stdin()
                || inputs.iter().any(|input| input.is_file() && same_file::is_same_file(input, path).unwrap_or(false)))
        {
            let error = Diagnostic::error(format!("{name} is an input, and will not be written over"));
            return Err(refusal(error.hint("name another file with `-o`")).into());
        }
        let (file, replacement) = create(path, console).map_err(|error| failure(&name, &error))?;
        Ok(Output {
            console,
            name,
            writer: BufWriter::new(Box::new(file)),
            replacement,
            is_terminal: false,
            is_standard: false,
        })
    }

    pub fn wants_color(&self) -> bool {
        self.is_standard && self.console.wants_color(self.is_terminal)
    }

    /// The columns that text should fit in: the terminal's, or else `COLUMNS`.
    pub fn width(&self) -> Option<usize> {
        let terminal = terminal_size::terminal_size_of(io::stdout())
            .filter(|_| self.is_standard)
            .map(|(width, _)| usize::from(width.0));
        terminal.or_else(|| std::env::var("COLUMNS").ok()?.parse().ok()).map(|width| width.clamp(40, 10_000))
    }

    pub fn write(&mut self, bytes: impl AsRef<[u8]>) -> Outcome {
        self.console.clear_progress();
        self.writer.write_all(bytes.as_ref()).map_err(|error| failure(&self.name, &error))
    }

    pub fn line(&mut self, text: &str) -> Outcome {
        self.write(text)?;
        self.write("\n")?;
        if self.is_terminal { self.flush() } else { Ok(()) }
    }

    pub fn flush(&mut self) -> Outcome {
        self.writer.flush().map_err(|error| failure(&self.name, &error))
    }

    /// Puts a file in its place, unless Ctrl-C has come.
    pub fn finish(self) -> Outcome {
        if self.console.interrupts.take() {
            return Err(Error::fault(pcf_vm::Cause::Interrupted.into(), &Sources::default()).into());
        }
        self.keep()
    }

    /// Puts a file in its place.
    pub fn keep(mut self) -> Outcome {
        self.flush()?;
        let Some(Replacement { file, temporary, target, _deferred }) = self.replacement else { return Ok(()) };
        file.sync_all().and_then(|()| Ok(temporary.persist(target)?)).map_err(|error| failure(&self.name, &error))
    }
}

fn create<'c>(path: &Path, console: &'c Console) -> io::Result<(File, Option<Replacement<'c>>)> {
    let existing = fs::metadata(path).ok();
    // A device or a pipe cannot be replaced, and a folder gives its own error.
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return Ok((File::options().write(true).open(path)?, None));
    }
    if existing.as_ref().is_some_and(|existing| existing.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
    }
    // Through a symbolic link, the file is replaced and the link kept.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let _deferred = console.interrupts.defer();
    let folder = target.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let (file, temporary) =
        tempfile::Builder::new().prefix(".pcf-").make_in(folder, |path| File::create_new(path))?.into_parts();
    existing.map_or(Ok(()), |existing| file.set_permissions(existing.permissions()))?;
    Ok((file.try_clone()?, Some(Replacement { file, temporary, target, _deferred })))
}

fn failure(name: &str, error: &io::Error) -> Stop {
    let hint = match error.kind() {
        io::ErrorKind::BrokenPipe => return Stop::PipeClosed,
        io::ErrorKind::NotFound => "its folder must exist first",
        io::ErrorKind::StorageFull | io::ErrorKind::FileTooLarge | io::ErrorKind::QuotaExceeded => {
            "make room, or write somewhere else with `-o`"
        }
        _ => "write somewhere else with `-o`",
    };
    refusal(Diagnostic::error(format!("cannot write {name}: {error}")).hint(hint)).into()
}
