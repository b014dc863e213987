//! Pages that need no network.

mod report;
mod trace;

use crate::{Part, Renderer, unsuitable};
use std::io::{self, Write};

#[derive(Default)]
pub struct Html {
    is_in_trace: bool,
}

impl Renderer for Html {
    fn write(&mut self, part: Part, out: &mut dyn Write) -> io::Result<()> {
        match part {
            Part::Row(table, row) => {
                if !self.is_in_trace {
                    self.is_in_trace = true;
                    trace::open(out)?;
                }
                trace::row(table, row, out)
            }
            Part::Report(runs) => out.write_all(report::html(runs).as_bytes()),
            Part::Tree(_)
            | Part::Verdict(_)
            | Part::Approximations(_)
            | Part::Facts(_)
            | Part::Graph(_)
            | Part::Messages(..) => unsuitable("HTML"),
        }
    }

    fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
        if self.is_in_trace { trace::close(out) } else { Ok(()) }
    }
}
