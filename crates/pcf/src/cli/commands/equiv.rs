//! `pcf equiv`

use super::{Console, Outcome, Stop};
use crate::cli::flags::RunFlags;
use crate::cli::input::{Origin, ReadFlags};
use crate::cli::output::WriteFlags;
use crate::{Error, ErrorKind, Program};
use pcf_frontend::Role;
use pcf_syntax::{Expander, Name, Term, limits, markup::clip, plural};
use std::ffi::OsString;
use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Equality {
    Alpha,
    Beta,
    BetaEta,
}

#[derive(clap::Args)]
#[command(after_help = "Example:\n  pcf equiv --prelude -e 'S K K' -e I")]
pub struct Equiv {
    /// Two inputs in all: source files, bytecode files, or - for standard input
    #[arg(value_name = "INPUT")]
    paths: Vec<PathBuf>,
    /// A program's text, in place of an INPUT; repeatable
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true)]
    texts: Vec<OsString>,
    /// What counts as equal
    #[arg(long, default_value = "beta")]
    by: Equality,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    running: RunFlags,
    #[command(flatten)]
    write: WriteFlags,
}

/// One of the two inputs.
struct Side {
    name: String,
    results: Vec<usize>,
}

impl Equiv {
    pub fn run(self, console: &Console) -> Outcome {
        let texts = self
            .texts
            .iter()
            .zip(["<first text>", "<second text>"].into_iter().cycle())
            .map(|(text, name)| Origin::Text(name, text.clone()));
        let origins: Vec<Origin> = self.paths.iter().map(Origin::of).chain(texts).collect();
        let Ok(origins) = <[Origin; 2]>::try_from(origins) else {
            return Err(Error::usage(
                "`equiv` compares two inputs",
                "each is a file or `-e TEXT`, as in `pcf equiv answer.lam -e 'λx. x'`",
            )
            .into());
        };
        let (program, sides) = self.read_both(&origins, console)?;
        let mut out = self.write.open_text(&origins.map(|origin| self.read.files(&origin)).concat(), console)?;
        let difference = self.difference(&program, &sides, console)?;
        out.line(if difference.is_some() { "different" } else { "equal" })?;
        out.finish()?;
        difference.map_or(Ok(()), |text| {
            console.say(&text);
            Err(Stop::Different)
        })
    }

    /// Both inputs as one program, in which neither sees the other's definitions.
    fn read_both(&self, origins: &[Origin; 2], console: &Console) -> Result<(Program, [Side; 2]), Error> {
        let mut loader = self.read.loader(origins, console)?;
        let inputs = [origins[0].read(console)?, origins[1].read(console)?];
        if let Some(language) = inputs.iter().find_map(|input| input.stored_language()) {
            loader.language = language;
        }
        let mut program = loader.libraries_only()?;
        let shared = program.core().items.len();
        let [left, right] = inputs.map(|input| {
            program.add(&input, Role::Input)?;
            program.last_result()?;
            program.reader.hide(shared);
            Ok::<_, Error>(Side { name: input.name, results: program.core().results.clone() })
        });
        let sides = [left?, right?];
        console.warn_about(&mut program);
        Ok((program, sides))
    }

    /// The first difference, in words. Results are compared in order.
    fn difference(
        &self,
        program: &Program,
        [left, right]: &[Side; 2],
        console: &Console,
    ) -> Result<Option<String>, Error> {
        if left.results.len() != right.results.len() {
            let has = |side: &Side| format!("{} has {}", side.name, plural(side.results.len(), "result"));
            return Ok(Some(format!("{}, but {}", has(left), has(right))));
        }
        let pairs: Vec<[usize; 2]> =
            left.results.iter().zip(&right.results).map(|(left, right)| [*left, *right]).collect();
        let _deferred = console.interrupts.defer();
        let options = self.running.options(None, console);
        let found = match self.by {
            Equality::Alpha => as_written(program, &pairs, &options.start()),
            by => program.first_difference(&options, &pairs, by == Equality::BetaEta),
        };
        let found = found
            .map_err(|error| if error.kind() == ErrorKind::Limit { error.prefixed("undecided: ") } else { error })?;
        Ok(found.map(|(index, pcf_vm::Difference { sides, alike })| {
            let which = if pairs.len() > 1 { format!(" in result {}", index + 1) } else { String::new() };
            let place =
                if alike == 0 { "at the top".to_owned() } else { format!("after {} alike", plural(alike, "part")) };
            let line = |side: &Side, term: &Term| {
                format!("\n  {} has  {}", side.name, clip(&program.printer().print(term), 200))
            };
            format!("the first difference{which} is {place}:{}{}", line(left, &sides[0]), line(right, &sides[1]))
        }))
    }
}

/// Compares without reducing. Top-level names are abbreviations, so they count as what they stand for.
fn as_written(
    program: &Program,
    pairs: &[[usize; 2]],
    limits: &pcf_vm::Limits,
) -> Result<Option<(usize, pcf_vm::Difference)>, Error> {
    let core = program.core();
    let mut expander = Expander::new(program.core());
    let fault = |cause: pcf_vm::Cause| Error::fault(cause.into(), &core.sources);
    for (index, pair) in pairs.iter().enumerate() {
        let [left, right] = pair.map(|item| expander.expand(&core.items[item].term));
        if left.size().max(right.size()) > limits::PRINTED_NODES {
            return Err(fault(pcf_vm::Cause::TooLarge));
        }
        limits.check().map_err(fault)?;
        if let Some(alike) =
            left.subterms().zip(right.subterms()).position(|(left, right)| !left.0.kind().matches(right.0.kind()))
        {
            let sides = [&left, &right].map(|term| {
                let (part, scope): (_, Vec<Name>) = term.subterm_at(alike as u32);
                part.open(&scope)
            });
            return Ok(Some((index, pcf_vm::Difference { sides, alike: alike as u64 })));
        }
    }
    Ok(None)
}
