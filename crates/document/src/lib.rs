//! Whatever is shown is a sequence of [`Part`]s, and each format has one [`Renderer`] that writes them.
//!
//! Internal to `pcf`. The JSON is a supported interface; the types here are not.
#![forbid(unsafe_code)]

mod dot;
mod html;
mod json;
mod latex;
mod layers;
mod report;
mod table;
mod text;
mod verdict;

pub use dot::Dot;
pub use html::Html;
pub use json::Json;
pub use latex::Latex;
pub use report::flame::{Folded, Svg};
pub use table::{Column, Content, Links, Mark, Row, Table, Width};
pub use text::{Text, message};

use pcf_logic::Verdict;
use pcf_profiler::Run;
use pcf_semantics::derive::{Approximations, Derivation};
use pcf_semantics::facts::Facts;
use pcf_semantics::reduce::Graph;
use pcf_syntax::{Diagnostic, Sources};
use std::io::{self, Write};

#[derive(Clone, Copy)]
pub enum Part<'p> {
    /// A table comes a row at a time, so that a long trace holds no memory.
    Row(&'p Table, &'p Row),
    Tree(&'p Derivation),
    Approximations(&'p Approximations),
    Verdict(&'p Verdict),
    Facts(&'p Facts),
    Graph(&'p Graph),
    Report(&'p [Run]),
    Messages(&'p [Diagnostic], &'p Sources),
}

pub trait Renderer {
    /// Fails with [`io::ErrorKind::InvalidInput`], having written nothing, if the format does not suit the part.
    fn write(&mut self, part: Part, out: &mut dyn Write) -> io::Result<()>;

    /// Closes whatever the parts have opened.
    fn finish(&mut self, _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }
}

fn unsuitable(format: &str) -> io::Result<()> {
    Err(io::Error::new(io::ErrorKind::InvalidInput, format!("this cannot be written as {format}")))
}
