//! The trace of the VM's instructions. The code is plain, as `show --as bytecode --no-optimize` prints it.

use super::{Ending, Failed, Outcome, Row, Table, Tracer};
use crate::Error;
use crate::cli::Stop;
use crate::cli::render::Width::{Fixed, Share};
use pcf_compiler::Style;
use pcf_syntax::{Strategy, markup::clip};
use pcf_vm::{Interpreter, Machine, Observer, Step};

/// Of a frame.
const MOST_SLOTS: u32 = 24;

pub(super) fn trace(tracer: &mut Tracer, item: usize, strategy: Strategy) -> Outcome<Failed> {
    let program = tracer.program;
    let core = tracer.program.core();
    let module = program.module(strategy, Style::Plain, &[item])?;
    let machine =
        Machine::new(module, tracer.limits.clone(), true).map_err(|fault| Error::fault(fault, &core.sources))?;
    let place = [("step", Fixed(4)), ("depth", Fixed(5)), ("line", Fixed(4)), ("function", Share(2)), ("pc", Fixed(3))];
    let table = Table::new(
        format!("The VM, by {}", strategy.name()),
        place.into_iter().chain([("instruction", Share(4)), ("frame", Share(5))]),
    );
    tracer.begin(&table)?;
    let mut interpreter = Interpreter { machine, observer: Watcher { tracer, table: &table, stopped: None } };
    let outcome = pcf_vm::evaluate(&mut interpreter, core, item);
    let ending = match (interpreter.observer.stopped, outcome) {
        (Some(stopped), _) => stopped?,
        (_, Err(fault)) => Ending::of_fault(fault.cause),
        (_, Ok(term)) => Ending::reached(
            "value",
            format!("the value {}", clip(&term.map(|term| program.printer().print(&term)).unwrap_or_default(), 200)),
        ),
    };
    tracer.end(&table, ending)
}

struct Watcher<'w, 't> {
    tracer: &'w mut Tracer<'t>,
    table: &'w Table,
    stopped: Option<Result<Ending, Stop>>,
}

impl Watcher<'_, '_> {
    fn row(&self, step: Step) -> Row {
        let code = step.code;
        let sources = &self.tracer.program.core().sources;
        let (name, pc, text) = match code.locate(step.position) {
            Some((id, pc)) => {
                let function = &code.module.functions[id as usize];
                let text = pcf_bytecode::show_instruction(&code.module, function, function.code[pc]);
                (function.name.to_string(), pc.to_string(), text.split_whitespace().collect::<Vec<_>>().join(" "))
            }
            None => ("(machine)".to_owned(), String::new(), code.instruction(step.position).name().to_owned()),
        };
        // A slot that will not be read again may have been cleared.
        let slots = (0..step.height().min(MOST_SLOTS))
            .filter(|slot| step.is_live(*slot))
            .map(|slot| format!("s{slot}={}", step.glimpse(slot).show(code)));
        let frame = slots.chain((step.height() > MOST_SLOTS).then(|| "…".to_owned())).collect::<Vec<_>>().join(" ");
        let line =
            sources.place(code.span(step.position).start).map(|place| place.line.to_string()).unwrap_or_default();
        Row { cells: vec![step.depth.to_string(), line, name, pc, text, frame], ..Row::default() }
    }
}

impl Observer for Watcher<'_, '_> {
    #[inline(never)]
    fn instruction(&mut self, _: u8, step: Step) -> bool {
        self.stopped =
            self.tracer.must_stop().map(Ok).or_else(|| self.tracer.step(self.table, self.row(step)).err().map(Err));
        self.stopped.is_none()
    }

    /// Stamps go unused, but a stamped machine keeps its evaluated thunks as the code left them.
    fn stamp(&mut self, _: u32, _: u32) -> Option<u64> {
        Some(0)
    }
}
