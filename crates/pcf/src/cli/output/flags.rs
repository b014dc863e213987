//! The flags that say what to write, and where.

use super::Output;
use crate::Outcome;
use crate::choice::{Choice, one_of};
use crate::console::Console;
use clap::Args;
use pcf::{Error, ErrorKind, Format};
use std::path::{Path, PathBuf};

const FORMATS: &[Choice<Format>] = &[
    (Format::Text, "text", ""),
    (Format::Json, "json", ""),
    (Format::Latex, "latex", ""),
    (Format::Html, "html", ""),
    (Format::Svg, "svg", ""),
    (Format::Dot, "dot", ""),
    (Format::Folded, "folded", ""),
];

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Writing")]
pub struct WriteFlags {
    /// One of the formats that suit the command [default: by the extension of FILE, or text]
    #[arg(long, value_parser = one_of(FORMATS))]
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
        let format = self.format.or_else(|| format_of_file(self.output.as_ref()?)).unwrap_or(Format::Text);
        if !suitable.contains(&format) {
            let names: Vec<String> = suitable.iter().map(|format| format!("`{}`", name_of(*format))).collect();
            let title = format!("this cannot be written as `{}`", name_of(format));
            let hint = format!("with `--format`, choose among {}", names.join(", "));
            return Err(Error::new(ErrorKind::Usage, title, hint).into());
        }
        Ok((format, Output::open(self.output.as_deref(), inputs, console)?))
    }

    pub fn open_text<'c>(&self, inputs: &[PathBuf], console: &'c Console) -> Outcome<Output<'c>> {
        let (_, out) = self.open(&[Format::Text], inputs, console)?;
        Ok(out)
    }
}

fn name_of(wanted: Format) -> &'static str {
    FORMATS.iter().find(|(format, ..)| *format == wanted).map_or("", |(_, name, _)| name)
}

fn format_of_file(path: &Path) -> Option<Format> {
    match path.extension()?.to_str()?.to_lowercase().as_str() {
        "tex" => Some(Format::Latex),
        "jsonl" => Some(Format::Json),
        "htm" => Some(Format::Html),
        "gv" => Some(Format::Dot),
        other => FORMATS.iter().find(|(_, name, _)| *name == other).map(|(format, ..)| *format),
    }
}
