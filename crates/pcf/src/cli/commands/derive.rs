//! `pcf derive`

use super::{Console, Outcome, Output};
use crate::cli::flags::{RunFlags, StrategyFlag};
use crate::cli::input::{Applied, ReadFlags};
use crate::cli::output::{Format, WriteFlags};
use crate::cli::render::{self, Renderer};
use crate::{Error, ErrorKind, Options, Program};
use pcf_semantics::{Failure, derive};
use pcf_syntax::{Diagnostic, Kind, Language, Strategy, Term};

/// The judgments that an evaluation, and each entry of a denotation table, may take unless `--fuel` says otherwise.
const FUEL_FOR_A_TREE: u64 = 1_000_000;
const FUEL_FOR_AN_ENTRY: u64 = 100_000;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Judgment {
    /// The tree of Γ ⊢ M : σ
    Typing,
    /// The big-step tree of Γ ⊢ M ↪ V
    Evaluation,
    /// The typing tree without its terms, as natural deduction
    Proof,
    /// The approximations of a fix on naturals
    Denotation,
}

#[derive(clap::Args)]
#[command(after_help = "Formats: text, json, latex.\n\nExample:\n  pcf derive --as typing -e 'fun f x. f (x + 1)'")]
pub struct Derive {
    #[command(flatten)]
    input: Applied,
    /// What to derive
    #[arg(long = "as", value_name = "KIND")]
    judgment: Judgment,
    #[command(flatten)]
    strategy: StrategyFlag,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    running: RunFlags,
    #[command(flatten)]
    write: WriteFlags,
}

impl Derive {
    pub fn run(mut self, console: &Console) -> Outcome {
        // A type error is to be shown in the tree, so it must not stop the reading.
        self.read.untyped |= matches!(self.judgment, Judgment::Typing | Judgment::Proof);
        let mut program = self.input.program(&self.read, console)?;
        program.last_result()?;
        let (format, mut out) = self.write.open(
            &[Format::Text, Format::Json, Format::Latex],
            &self.read.files(&self.input.origin()),
            console,
        )?;
        let options = self.running.options(self.strategy.strategy, console);
        let mut renderer = render::renderer(format, &mut out)?;
        let _deferred = console.interrupts.defer();
        let mut failure = None;
        for item in program.core().results.clone() {
            let term = definition(&program, item);
            failure = failure.or(match self.judgment {
                Judgment::Typing | Judgment::Proof => {
                    typing(&mut program, &term, self.judgment, &mut *renderer, &mut out)?
                }
                Judgment::Evaluation | Judgment::Denotation => {
                    meaning(&program, &term, self.judgment, &options, &mut *renderer, &mut out)?
                }
            });
        }
        renderer.finish(&mut out)?;
        out.finish()?;
        failure.map_or(Ok(()), |error| Err(error.into()))
    }
}

/// A bare name would have a tree of one line, so what it stands for is derived instead.
fn definition(program: &Program, mut item: usize) -> Term {
    while let Kind::Global(other, _) = program.core().items[item].term.kind() {
        item = *other as usize;
    }
    program.core().items[item].term.clone()
}

/// Draws the tree, and gives the type error if there is one.
fn typing(
    program: &mut Program,
    term: &Term,
    judgment: Judgment,
    renderer: &mut dyn Renderer,
    out: &mut Output,
) -> Outcome<Option<Error>> {
    let is_proof = judgment == Judgment::Proof;
    let term = if is_proof {
        derive::unshared(program.core(), term).map_err(|error| program.refuse(error))?
    } else {
        term.clone()
    };
    let (types, core) = program.reader.types();
    let (typing, error) = types.inside(core, &term);
    match error {
        Some(error) if is_proof => return Err(program.refuse(error).into()),
        _ if is_proof => renderer.derivation(&derive::proof(&term, &typing), out)?,
        _ => renderer.derivation(&derive::typing(program.printer(), &term, &typing), out)?,
    }
    Ok(error.map(|error| program.refuse(error)))
}

/// Draws the tree or the table, and gives the error if the term has no value.
fn meaning(
    program: &Program,
    term: &Term,
    judgment: Judgment,
    options: &Options,
    renderer: &mut dyn Renderer,
    out: &mut Output,
) -> Outcome<Option<Error>> {
    let core = program.core();
    let limits = options.start();
    // The textbook's lazy big-step rules are those by name.
    let strategy =
        options.strategy.unwrap_or(if core.language == Language::Pcf { Strategy::Value } else { Strategy::Name });
    let may_go_on = || limits.check().is_ok();
    let mut failure = None;
    if judgment == Judgment::Denotation {
        let table = derive::denotation(core, term, strategy, limits.fuel.unwrap_or(FUEL_FOR_AN_ENTRY), &may_go_on);
        renderer.approximations(&table.map_err(|error| program.refuse(error))?, out)?;
    } else {
        let derivation;
        (derivation, failure) =
            derive::evaluation(core, term, strategy, limits.fuel.unwrap_or(FUEL_FOR_A_TREE), &may_go_on);
        renderer.derivation(&derivation, out)?;
    }
    Ok(match (limits.check().err(), failure) {
        (Some(cause), _) => Some(Error::fault(cause.into(), &core.sources)),
        (_, Some(Failure::OutOfFuel)) => Some(Error::fault(pcf_vm::Cause::OutOfFuel.at(term.span()), &core.sources)),
        (_, failure) => failure.map(|failure| {
            let error = Diagnostic::error(format!("the term has no value: {}", failure.describe()))
                .at(term.span(), "evaluated here");
            Error::new(
                ErrorKind::Runtime,
                vec![error.hint("the highest judgment marked ✗ is where it fails")],
                &core.sources,
            )
        }),
    })
}
