//! Where results go.

mod destination;
mod flags;
mod replacement;

pub use flags::WriteFlags;

use crate::Outcome;
use crate::console::Console;
use anstream::{AutoStream, ColorChoice};
use destination::Destination;
use pcf::{Error, ErrorKind, Format, Renderer};
use replacement::Replacement;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

const BUFFER_BYTES: usize = 64 << 10;

/// A writer whose errors say which file they are about.
pub struct Output<'c> {
    console: &'c Console,
    name: String,
    writer: BufWriter<Box<dyn Write>>,
    replacement: Option<Replacement>,
    pub is_terminal: bool,
    /// Whether no `-o` was given.
    pub is_standard: bool,
}

impl<'c> Output<'c> {
    pub fn standard(console: &'c Console) -> Output<'c> {
        // Only a terminal may need colour codes translated, and only text is written to one.
        let is_terminal = io::stdout().is_terminal();
        let stream: Box<dyn Write> = if is_terminal { Box::new(anstream::stdout()) } else { Box::new(io::stdout()) };
        Output { is_terminal, is_standard: true, ..Output::new("standard output".into(), stream, console) }
    }

    fn new(name: String, stream: Box<dyn Write>, console: &'c Console) -> Output<'c> {
        let writer = BufWriter::with_capacity(BUFFER_BYTES, stream);
        Output { console, name, writer, replacement: None, is_terminal: false, is_standard: false }
    }

    pub fn open(path: Option<&Path>, inputs: &[PathBuf], console: &'c Console) -> Outcome<Output<'c>> {
        let Some(path) = path.filter(|path| path.as_os_str() != "-") else { return Ok(Output::standard(console)) };
        let name = format!("`{}`", path.display());
        if destination::is_input(path, inputs) {
            let title = format!("{name} is an input, and will not be written over");
            return Err(Error::new(ErrorKind::Refused, title, "name another file with `-o`").into());
        }
        let failure = |error| named(&name, error);
        Ok(match Destination::of(path).map_err(failure)? {
            Destination::Stream(stream) => Output::new(name, stream, console),
            Destination::File(target) => {
                let (replacement, file) = Replacement::begin(target, &console.interrupts).map_err(failure)?;
                Output { replacement: Some(replacement), ..Output::new(name, Box::new(file), console) }
            }
        })
    }

    /// Text fits the terminal, or else `COLUMNS`.
    pub fn renderer(&mut self, format: Format) -> Renderer<&mut Self> {
        if format != Format::Text {
            return Renderer::new(format, self);
        }
        let color = self.is_standard && AutoStream::choice(&io::stdout()) != ColorChoice::Never;
        let width = match terminal_size::terminal_size_of(io::stdout()) {
            Some((width, _)) if self.is_standard => Some(usize::from(width.0)),
            _ => std::env::var("COLUMNS").ok().and_then(|columns| columns.parse().ok()),
        };
        Renderer::terminal(width, color, self)
    }

    pub fn render(&mut self, format: Format, document: &impl pcf::Document) -> io::Result<()> {
        self.render_all(format, std::slice::from_ref(document))
    }

    pub fn render_all(&mut self, format: Format, documents: &[impl pcf::Document]) -> io::Result<()> {
        let mut renderer = self.renderer(format);
        for document in documents {
            renderer.write(document)?;
        }
        renderer.finish()?;
        Ok(())
    }

    /// Puts a file in its place, unless Ctrl-C has come.
    pub fn finish(self) -> Outcome {
        if self.console.interrupts.take() {
            return Err(Error::new(ErrorKind::Interrupted, "interrupted", "the output may be incomplete").into());
        }
        self.keep()
    }

    /// Puts a file in its place.
    pub fn keep(mut self) -> Outcome {
        self.flush()?;
        if let Some(replacement) = self.replacement {
            replacement.finish().map_err(|error| named(&self.name, error))?;
        }
        Ok(())
    }
}

impl Write for Output<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.console.clear_progress();
        self.writer.write_all(bytes).map_err(|error| named(&self.name, error))?;
        if self.is_terminal && bytes.ends_with(b"\n") {
            self.flush()?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush().map_err(|error| named(&self.name, error))
    }
}

fn named(name: &str, error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write {name}: {error}"))
}
