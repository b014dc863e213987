//! Writing what the library returns, in any format that suits it.

use crate::{Derivation, Diagnostic, Error, Facts, Graph, Report, Step, Verdict};
use pcf_document::{Dot, Folded, Html, Json, Latex, Part, Svg, Text};
use std::io::{self, Write};

/// A way to write a [`Document`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// For everything but a graph.
    #[default]
    Text,
    /// For everything but errors and warnings.
    Json,
    /// For steps, derivations, verdicts and graphs: one whole document.
    Latex,
    /// For steps, derivations, verdicts and reports: one page that needs no network.
    Html,
    /// A report's flame graph.
    Svg,
    /// A graph, for Graphviz.
    Dot,
    /// A report's stacks, for speedscope and inferno.
    Folded,
}

/// What a [`Renderer`] can write, such as a [`Step`], a [`Derivation`], a [`Report`] or an [`Error`].
pub trait Document: sealed::Sealed {}

mod sealed {
    pub trait Sealed {
        fn part(&self) -> Option<pcf_document::Part<'_>>;
    }
}

macro_rules! documents {
    ($($document:ident: $type:ty => $part:expr,)*) => {$(
        impl Document for $type {}

        impl sealed::Sealed for $type {
            fn part(&self) -> Option<Part<'_>> {
                let $document = self;
                $part
            }
        }
    )*};
}

documents! {
    step: Step => Some(Part::Row(&step.table, &step.row)),
    derivation: Derivation => Derivation::part(derivation),
    verdict: Verdict => Some(Part::Verdict(&verdict.0)),
    facts: Facts => Some(Part::Facts(&facts.0)),
    graph: Graph => Some(Part::Graph(&graph.inner)),
    report: Report => Some(Part::Report(&report.runs)),
    error: Error => Some(Part::Messages(&error.diagnostics, &error.sources)),
    problem: Diagnostic => Some(Part::Messages(std::slice::from_ref(&problem.inner), &problem.sources)),
}

/// Writes documents one after another as it is given them, so that a long trace holds no memory.
///
/// ```
/// use pcf::{Format, Loader, Options, Renderer, Tracing};
///
/// let mut renderer = Renderer::new(Format::Json, Vec::new());
/// for step in Loader::new().source("sum", "1 + 2")?.trace(&Tracing::new(), &Options::new())? {
///     renderer.write(&step)?;
/// }
/// let json = String::from_utf8(renderer.finish()?)?;
/// assert_eq!(json.lines().next(), Some(r#"{"step":0,"rule":null,"term":"1 + 2","redex":[0,5],"context":"■"}"#));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Renderer<W> {
    inner: Box<dyn pcf_document::Renderer>,
    out: W,
}

impl<W: Write> Renderer<W> {
    /// Text gets no colour, and its terms are never broken.
    pub fn new(format: Format, out: W) -> Self {
        let inner: Box<dyn pcf_document::Renderer> = match format {
            Format::Text => Box::new(Text::default()),
            Format::Json => Box::new(Json),
            Format::Latex => Box::new(Latex::default()),
            Format::Html => Box::new(Html::default()),
            Format::Svg => Box::new(Svg),
            Format::Dot => Box::new(Dot),
            Format::Folded => Box::new(Folded),
        };
        Renderer { inner, out }
    }

    /// Text for a terminal: fitted to so many columns, and perhaps with its colour codes.
    ///
    /// ```
    /// let error = pcf::Loader::new().source("sum", "1 +").unwrap_err();
    /// let mut renderer = pcf::Renderer::terminal(Some(80), true, Vec::new());
    /// renderer.write(&error)?;
    /// assert!(renderer.finish()?.starts_with(b"\x1b["));
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn terminal(width: Option<usize>, color: bool, out: W) -> Self {
        Renderer { inner: Box::new(Text::new(width, color)), out }
    }

    /// Fails with [`io::ErrorKind::InvalidInput`], having written nothing, if the format does not suit the document.
    pub fn write(&mut self, document: &impl Document) -> io::Result<()> {
        match document.part() {
            Some(part) => self.inner.write(part, &mut self.out),
            None => Ok(()),
        }
    }

    /// Ends the page or the LaTeX document, and gives the writer back.
    pub fn finish(mut self) -> io::Result<W> {
        self.inner.finish(&mut self.out)?;
        Ok(self.out)
    }
}
