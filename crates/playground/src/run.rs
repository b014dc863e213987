//! Running a program, plainly or with the profiler.

use crate::request::{Decode, Language, Strategy};
use crate::{Work, render};
use pcf::{Encoding, Error, ErrorKind, Format, Profiling, Sweep};
use serde_json::{Value, json};

/// What a page can show and stay quick: lines, and characters in one and in all.
const MOST_LINES: usize = 2_000;
const LONGEST_LINE: usize = 20_000;
pub const MOST_TEXT: usize = 1_000_000;

pub fn abridged(text: &str) -> String {
    match text.char_indices().nth(LONGEST_LINE) {
        Some((end, _)) => format!("{}… ({} more characters)", &text[..end], text[end..].chars().count()),
        None => text.to_owned(),
    }
}

pub fn too_much(what: &str) -> Error {
    Error::new(ErrorKind::Limit, format!("stopped: the page cannot show {what}"), "the `pcf` command has no such limit")
}

impl Work<'_> {
    pub fn run(&mut self) -> Result<Value, Error> {
        let program = self.read(&self.loader())?;
        let is_typed = self.request.source.language == Language::Pcf && !self.request.flags.untyped;
        let types = if is_typed { program.check().unwrap_or_default() } else { Vec::new() };
        let program = program.apply(&self.arguments())?;
        let normalizes = self.request.strategy.order().is_some();
        let encoding = match self.request.flags.decode {
            Decode::No => None,
            Decode::Nat => Some(Encoding::Nat),
            Decode::Bool => Some(Encoding::Bool),
            Decode::List => Some(Encoding::List),
        };
        let (mut lines, mut bytes) = (0, 0);
        let each = |value: &pcf::Value| {
            if lines == MOST_LINES || bytes > MOST_TEXT {
                return Err(too_much("more output"));
            }
            let (text, remark) = match encoding.filter(|_| normalizes) {
                Some(encoding) => (abridged(&value.decode(encoding)?), None),
                None => (abridged(&value.text()?), value.remark()),
            };
            lines += 1;
            bytes += text.len();
            (self.host.send)(json!({"line": {"text": text, "remark": remark}}));
            Ok(())
        };
        let options = &self.options();
        let start = (self.host.clock)();
        let outcome = if normalizes { program.normalize_each(options, each) } else { program.run_each(options, each) };
        let seconds = ((self.host.clock)() - start).as_secs_f64();
        self.note(outcome.err().as_ref());
        let types: Value = types.iter().take(MOST_LINES).map(|line| abridged(line)).collect();
        Ok(json!({"seconds": seconds, "types": types}))
    }

    /// A sweep supplies the last argument.
    pub fn profile(&mut self, sweeps: bool) -> Result<Value, Error> {
        let mut arguments = self.arguments();
        let mut profiling = match self.request.strategy {
            Strategy::All => Profiling::new().all_strategies(),
            Strategy::Normal | Strategy::Applicative => Profiling::new().normalize(),
            Strategy::Value | Strategy::Name | Strategy::Need => Profiling::new(),
        };
        if sweeps {
            arguments.pop();
            profiling = profiling.sweep(Sweep::within_budget());
        }
        let report = self.read(&self.loader())?.apply(&arguments)?.profile(&profiling, &self.options())?;
        self.note(report.error().as_ref());
        let name = &self.request.source.name;
        let shading = |profile: pcf::Profile| json!({"total": profile.cost(), "lines": profile.cost_by_line(name)});
        Ok(json!({"html": render(Format::Html, [&report]), "costs": report.profiles().map(shading).next()}))
    }
}
