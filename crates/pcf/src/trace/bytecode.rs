//! The trace of the VM's instructions. The code is plain, as `show --as bytecode --no-optimize` prints it.

use super::ending::Ending;
use super::tracer::Tracer;
use crate::Error;
use pcf_compiler::Style;
use pcf_document::{Column, Content, Row, Width};
use pcf_syntax::{Budget, Sources, Strategy};
use pcf_vm::{Declined, Interest, Interpreter, Machine, Observer, Settings, Step};

/// Of a frame.
const MOST_SLOTS: u32 = 24;

pub fn trace(tracer: &mut Tracer, item: usize, strategy: Strategy) -> Result<Ending, Error> {
    let program = tracer.program;
    let core = program.core();
    // The tracer counts instructions, so the machine need not count its own steps.
    let budget = &Budget { fuel: None, ..tracer.budget.clone() };
    let module = program.module(pcf_compiler::Options { strategy, style: Style::Plain, roots: &[item], budget })?;
    // A stamped machine keeps its evaluated thunks as the code left them.
    let settings = Settings { stamped: true, ..Settings::default() };
    let machine = Machine::new(module, budget, settings).map_err(|fault| Error::fault(fault, &core.sources))?;
    tracer.begin(format!("The VM, by {}", strategy.name()), columns());

    let mut interpreter = Interpreter::new(machine, Watcher { tracer, ending: None });
    let outcome = pcf_vm::evaluate(&mut interpreter, core, item, &mut |_, _| true);
    if let Some(ending) = interpreter.observer.ending.take() {
        return Ok(ending);
    }
    Ok(match outcome {
        Ok(term) => {
            let text = term.map(|term| program.printer().sketch(&term, 200)).unwrap_or_default();
            Ending::reached("value", &format!("the value {text}"))
        }
        Err(fault) => fault.cause.into(),
    })
}

fn columns() -> [Column; 6] {
    [
        Column::new("depth", Content::Number, Width::Fixed(5)),
        Column::new("line", Content::Number, Width::Fixed(4)),
        Column::new("function", Content::Code, Width::Share(2)),
        Column::new("pc", Content::Number, Width::Fixed(3)),
        Column::new("instruction", Content::Code, Width::Share(4)),
        Column::new("frame", Content::Code, Width::Share(5)),
    ]
}

struct Watcher<'w, 't> {
    tracer: &'w mut Tracer<'t>,
    /// Why it stopped the run, if it did.
    ending: Option<Ending>,
}

impl Observer for Watcher<'_, '_> {
    const INTEREST: Interest = Interest::Instructions;

    fn instruction(&mut self, step: Step) -> Result<(), Declined> {
        match self.tracer.check() {
            Ok(()) => self.tracer.add(row(step, &self.tracer.program.core().sources)),
            Err(ending) => self.ending = Some(ending),
        }
        if self.ending.is_none() { Ok(()) } else { Err(Declined) }
    }
}

fn row(step: Step, sources: &Sources) -> Row {
    let code = step.code();
    let (name, pc, instruction) = match code.locate(step.position()) {
        Some((id, pc)) => {
            let function = &code.module.functions[id as usize];
            let padded = pcf_bytecode::show_instruction(&code.module, function, function.code[pc]);
            (function.name.to_string(), pc.to_string(), padded.split_whitespace().collect::<Vec<_>>().join(" "))
        }
        None => ("(machine)".to_owned(), String::new(), code.instruction(step.position()).name().to_owned()),
    };
    let line = sources.place(code.span(step.position()).start).map(|place| place.line.to_string());
    let cells = vec![step.depth().to_string(), line.unwrap_or_default(), name, pc, instruction, frame(step)];
    Row { cells, ..Row::default() }
}

/// A slot that will not be read again may have been cleared, so it is left out.
fn frame(step: Step) -> String {
    let live = (0..step.height().min(MOST_SLOTS)).filter(|slot| step.is_live(*slot));
    let show = |slot: u32| step.slots()[slot as usize].glimpse(step.code()).show(step.code());
    let mut slots: Vec<String> = live.map(|slot| format!("s{slot}={}", show(slot))).collect();
    if step.height() > MOST_SLOTS {
        slots.push("…".to_owned());
    }
    slots.join(" ")
}
