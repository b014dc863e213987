//! Seeded property tests. Every engine is judged by the reference semantics.
//!
//! `PCF_SEEDS=N` multiplies the number of programs tried.

mod engines;
mod files;
mod generate;
mod lambda;
mod lines;
mod logic;
mod normal_forms;
mod printing;
mod profile;
mod recursion;
mod steps;

use pcf_bytecode::{Module, Verified};
use pcf_compiler::Style;
use pcf_frontend::{Reader, Role};
use pcf_semantics::Failure;
use pcf_semantics::evaluate::Evaluator;
use pcf_syntax::{Budget, Counts, Exhausted, Language, Program, Strategy, Term};
use pcf_vm::{Cause, Engine, Fault, Interpreter, Machine, Settings};

const OUT_OF_FUEL: Failure = Failure::Exhausted(Exhausted::Fuel);

/// What an engine is started with.
#[derive(Clone)]
struct Limits {
    budget: Budget,
    settings: Settings,
}

fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("PCF_SEEDS").map_or(1, |factor| factor.parse().unwrap())
}

fn read_as(text: &str, language: Language, typed: bool) -> Reader {
    let mut reader = Reader::new(Program { language, typed, ..Program::default() });
    assert!(reader.read("test", text, language, Role::Input), "{text}\n{:?}", reader.diagnostics);
    reader
}

fn read(text: &str) -> Program {
    read_as(text, Language::Pcf, true).program
}

/// A random program with its text: mostly PCF, and one in four a closed λ-term.
fn closed_program(seed: u64) -> (String, Program) {
    let (text, language) = if seed.is_multiple_of(4) {
        (generate::lambda(seed, true), Language::Lambda)
    } else {
        (generate::typed(seed), Language::Pcf)
    };
    let program = read_as(&text, language, false).program;
    (text, program)
}

fn last(program: &Program) -> usize {
    *program.results.last().unwrap()
}

fn compile(program: &Program, strategy: Strategy, style: Style) -> Verified {
    let options =
        pcf_compiler::Options { strategy, style, roots: &program.to_run(strategy), budget: &Budget::unlimited() };
    pcf_bytecode::verify(pcf_compiler::compile(program, options, Module::default()).unwrap()).unwrap()
}

fn profiled(program: &Program, strategy: Strategy, limits: Limits) -> pcf_profiler::Profile {
    let subject = pcf_profiler::Subject { program, strategy, normalizes: false, prelude: pcf_syntax::Span::NONE };
    pcf_profiler::profile(subject, compile(program, strategy, Style::Plain), &limits.budget, limits.settings)
}

/// The reference's value, unless that contains itself, and its counts.
fn reference(program: &Program, strategy: Strategy) -> Result<(Option<Term>, Counts), Failure> {
    let budget = Budget::unlimited().or_fuel(20_000);
    let mut evaluator = Evaluator::new(program, strategy, &budget, ());
    let value = evaluator.item(last(program))?;
    Ok((value.quote(program), evaluator.counts))
}

/// Limits with fuel to spare for whatever the reference finishes.
fn limits(nursery: Option<usize>) -> Limits {
    limits_with_fuel(200_000, nursery)
}

fn limits_with_fuel(fuel: u64, nursery: Option<usize>) -> Limits {
    let budget = Budget { fuel: Some(fuel), memory: 64 << 20, ..Budget::unlimited() };
    Limits { budget, settings: Settings { nursery, ..Settings::default() } }
}

/// Whether the machine stopped for the reason that the reference did.
fn is_same_fault(failure: Failure, cause: Cause) -> bool {
    match failure {
        Failure::DivisionByZero => cause == Cause::DivisionByZero,
        Failure::Stuck => matches!(cause, Cause::Stuck { .. }),
        Failure::NeedsItself => cause == Cause::NeedsItself,
        Failure::NoMatch => cause == Cause::NoMatch,
        Failure::TooLarge => cause == Cause::TooLarge,
        Failure::Exhausted(exhausted) => cause == Cause::Exhausted(exhausted),
    }
}

/// The result of a job on each engine that this build has.
macro_rules! on_each_engine {
    ($module:expr, $limits:expr, |$engine:ident| $job:expr) => {{
        let machine = || $crate::Machine::new($module.clone(), &$limits.budget, $limits.settings).unwrap();
        #[allow(unused_mut)]
        let mut outcomes = vec![{
            let $engine = &mut $crate::Interpreter::new(machine(), ());
            $job
        }];
        #[cfg(feature = "native")]
        if let Ok(tier) = pcf_native::availability() {
            let $engine = &mut pcf_native::Native::new(tier, machine()).unwrap();
            outcomes.push($job);
        }
        outcomes
    }};
}
use on_each_engine;

fn evaluate(engine: &mut impl Engine, program: &Program) -> Result<Option<Term>, Fault> {
    pcf_vm::evaluate(engine, program, last(program), &mut |_, _| true)
}
