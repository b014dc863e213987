//! Runs a program under the recorder.

mod calls;
mod identity;
mod recorder;
mod repeats;
mod samples;
mod seen;
mod stacks;
mod summary;
mod tally;
mod watch;

use crate::Profile;
use pcf_bytecode::Verified;
use pcf_syntax::{Budget, Exhausted, Grown, Printer, Program, Span, Strategy, Term};
use pcf_vm::{Cause, Fault, Interpreter, Machine, Settings, Sort, Statistics};
use recorder::Recorder;

/// What is to be profiled.
#[derive(Clone, Copy)]
pub struct Subject<'p> {
    pub program: &'p Program,
    pub strategy: Strategy,
    /// Whether a result is taken on to its normal form.
    pub normalizes: bool,
    /// The text that the user did not write.
    pub prelude: Span,
}

/// Runs each result of a program. `module` must be its plain code under the strategy.
pub fn profile(subject: Subject, module: Verified, budget: &Budget, settings: Settings) -> Profile {
    let start = budget.now();
    let machine = match Machine::new(module, budget, Settings { stamped: true, ..settings }) {
        Ok(machine) => machine,
        Err(fault) => return Profile::of_nothing(subject, fault),
    };
    let code = machine.code().clone();
    let tallies = tally::Tally::for_each_function(&code);
    let arena = bumpalo::Bump::new();
    let recorder = Recorder::new(code.clone(), &tallies, &arena, subject, budget.memory);
    let mut interpreter = Interpreter::new(machine, recorder);
    let last = last_result(&mut interpreter, subject);
    let time = budget.now().saturating_sub(start);
    let mut runs = interpreter.settle();
    let (machine, mut recorder) = interpreter.into_parts();
    if last.as_ref().is_err_and(|fault| is_in_counted_instruction(fault.cause)) && runs[machine.stopped_at] > 0 {
        // An instruction that fails has computed nothing.
        runs[machine.stopped_at] -= 1;
        recorder.clock -= tally::weights(code.instruction(machine.stopped_at)).total();
    }
    recorder.finish();

    let heap = without_stamps(machine.statistics(), recorder.stamp_bytes());
    let print = |term: &Term| Ok(Printer::new(subject.program.language).print_within(term, budget)?.text);
    let outcome = last.as_ref().map_err(|fault| *fault).and_then(print);
    let mut profile = summary::profile(subject, &code, recorder, &runs, outcome);
    profile.heap = heap;
    profile.time = time;
    profile.findings = profile.find();
    profile.notes = crate::notes::about(subject, last.ok().as_ref());
    profile
}

/// The peak is taken to have had the same share of stamps as the whole.
fn without_stamps(mut heap: Statistics, stamp_bytes: u64) -> Statistics {
    let with_stamps = heap.allocated_bytes.max(1);
    heap.allocated_bytes = heap.allocated_bytes.saturating_sub(stamp_bytes);
    heap.peak_heap_bytes =
        (heap.peak_heap_bytes as f64 * heap.allocated_bytes as f64 / with_stamps as f64).round() as usize;
    heap
}

fn is_in_counted_instruction(cause: Cause) -> bool {
    matches!(cause, Cause::DivisionByZero | Cause::Stuck { wanted: Sort::Number | Sort::Boolean, .. })
}

fn last_result(interpreter: &mut Interpreter<Recorder>, subject: Subject) -> Result<Term, Fault> {
    let program = subject.program;
    let mut last = None;
    for item in program.to_run(subject.strategy) {
        let outcome = if subject.normalizes {
            pcf_vm::normalize(interpreter, item, false).map(Some)
        } else {
            pcf_vm::evaluate(interpreter, program, item, &mut |_, _| true)
        };
        let value = outcome.map_err(|fault| match fault.cause {
            // The recorder stops only when its own stack and the machine's outgrow the limit.
            Cause::Stopped => Cause::from(Exhausted::Memory(Grown::Stack)).at(fault.span),
            _ => fault.or_at(program.items[item].span),
        })?;
        if program.results.contains(&item) {
            last = value;
        }
    }
    // Plain code can always be read back, unless a file was made by hand.
    Ok(last.unwrap_or_else(|| pcf_syntax::Kind::Free("(a function)".into()).into()))
}
