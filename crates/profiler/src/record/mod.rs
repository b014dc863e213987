//! Runs a program under the recorder, and turns its counters into a [`Profile`].

mod recorder;
mod repeats;
mod samples;
mod stacks;

use crate::profile::{Profile, Row, StackNode, ThunkSite, Thunks};
use crate::recursion::{self, Recursion, Shape};
use pcf_bytecode::{Constant, Function, FunctionKind, Instruction, Verified};
use pcf_syntax::{Budget, Counts, Exhausted, Grown, Kind, Name, Printer, Program, Span, Strategy};
use pcf_vm::code::Code;
use pcf_vm::routines::Routine;
use pcf_vm::{Cause, Engine, Fault, Interpreter, Machine, Settings, Sort};
use recorder::Recorder;

/// What a function of the module is to the program as written.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Role {
    /// The body of a `fun`.
    Function,
    /// The first parameters of a `fun` that has very many.
    Parameters,
    /// A top-level item that is not a function.
    Item,
    Thunk,
    /// Takes some of a function's arguments.
    Partial,
    /// Passes on this many that were taken before.
    Curried(u32),
    /// Binds no parameter: a primitive, or other work of the run-time system.
    #[default]
    Free,
}

/// The counters of one function of the module.
#[derive(Clone, Default)]
struct Tally {
    role: Role,
    arity: u32,
    has_captures: bool,
    entries: u64,
    tail_calls: u64,
    /// Of the parameters that it bound, those that a partial application had taken before.
    prepaid: u64,
    live: u32,
    /// The most activations live at once or, for a thunk, its longest chain.
    deepest: u32,
    /// The position of its newest live activation.
    innermost: u32,
    repeats: u64,
    misses: u32,
    is_unsure: bool,
    /// Whether it is no `fix`, so that any recursion must be seen as it happens.
    is_shape_unknown: bool,
    /// If it recursed: the most recursive calls that one activation waited for.
    fanout: Option<u8>,
    thunks: Thunks,
    /// For a thunk, the call path that last made it.
    maker: u32,
}

impl Tally {
    fn beta(&self) -> u64 {
        let binds = matches!(self.role, Role::Function | Role::Parameters | Role::Partial);
        if binds { self.entries * u64::from(self.arity) - self.prepaid } else { 0 }
    }

    /// Of a thunk by name, the runs after its first.
    fn thunks(&self) -> Thunks {
        Thunks {
            forced_again: if self.role == Role::Thunk { self.entries - self.thunks.forced } else { 0 },
            ..self.thunks
        }
    }
}

/// The arithmetic and branches of an instruction of plain code.
#[inline(always)]
fn weights(instruction: Instruction) -> Counts {
    let is_test = matches!(instruction, Instruction::JumpIfFalse { .. } | Instruction::JumpIfNonzero { .. });
    let is_fused = !is_test && instruction.as_comparison().is_some();
    Counts {
        beta: 0,
        arithmetic: (is_fused || instruction.as_arithmetic().is_some()).into(),
        branches: (is_test || is_fused).into(),
    }
}

/// Runs each result of a program. `module` must be its plain code under `strategy`.
pub fn profile(
    program: &Program,
    strategy: Strategy,
    module: Verified,
    budget: &Budget,
    settings: Settings,
) -> Profile {
    let start = budget.now();
    let machine = match Machine::new(module, budget, Settings { stamped: true, ..settings }) {
        Ok(machine) => machine,
        Err(fault) => return Profile::of_nothing(strategy, &program.sources, fault),
    };
    let code = machine.code().clone();
    let mut interpreter = Interpreter::new(machine, Recorder::new(&code, tallies(&code), budget.memory));
    let last = last_result(&mut interpreter, program);
    let time = budget.now().saturating_sub(start);
    let (machine, mut recorder) = interpreter.into_parts();
    // An instruction that fails has computed nothing.
    if let Err(Fault {
        cause: Cause::DivisionByZero | Cause::Stuck { wanted: Sort::Number | Sort::Boolean, .. }, ..
    }) = last
    {
        recorder.hits[machine.stopped_at] -= 1;
        recorder.clock -= weights(code.instruction(machine.stopped_at)).total();
    }
    recorder.charge_to(stacks::ROOT);
    let (counts, heat) = counts_and_heat(&code, &recorder);
    let entered = || code.module.functions.iter().zip(&recorder.tallies);
    let is_fix = |function: &Function| {
        function.origin.as_ref().is_some_and(|origin| matches!(origin.term.kind(), Kind::Fix(..)))
    };
    let sum = |part: fn(&Tally) -> u64| recorder.tallies.iter().map(part).sum();
    let thunks = Thunks {
        made: sum(|t| t.thunks.made),
        forced: sum(|t| t.thunks.forced),
        forced_again: sum(|t| t.thunks().forced_again) + recorder.reuses,
    };
    let summary = Summary { program, code: &code, recorder: &recorder, totals: recorder.stacks.totals() };
    Profile {
        strategy,
        outcome: last,
        counts,
        sources: program.sources.clone(),
        unfoldings: entered().filter(|(function, _)| is_fix(function)).map(|(_, tally)| tally.entries).sum(),
        thunks,
        heap: machine.statistics(),
        peak_stack_bytes: recorder.peak_stack_bytes,
        time,
        rows: summary.rows(),
        sites: summary.sites(),
        stacks: summary.stacks(),
        stacks_are_cut: recorder.stacks.are_cut,
        calls: recorder.calls.calls,
        depths: recorder.timeline.finish(),
        heat,
    }
}

/// Runs every result, and prints the last.
fn last_result(interpreter: &mut Interpreter<Recorder>, program: &Program) -> Result<String, Fault> {
    let mut last = None;
    for &item in &program.results {
        last = pcf_vm::evaluate(interpreter, program, item).map_err(|fault| match fault.cause {
            // The recorder stops only when its own stack and the machine's outgrow the limit.
            Cause::Stopped => Cause::from(Exhausted::Memory(Grown::Stack)).at(fault.span),
            _ => fault.or_at(program.items[item].span),
        })?;
    }
    let Some(term) = last else { return Ok(String::new()) };
    Ok(Printer::new(program.language).print_within(&term, interpreter.machine().budget())?.text)
}

fn tallies(code: &Code) -> Vec<Tally> {
    let mut tallies: Vec<Tally> = Vec::new();
    for (function, id) in code.module.functions.iter().zip(0..) {
        let role = match (code.routines.kind(id), &function.origin) {
            (Some(Routine::Partial { .. }), _) => Role::Partial,
            (Some(Routine::Curried { held }), _) => Role::Curried(held),
            (_, None) => Role::Free,
            _ if function.kind != FunctionKind::Function => Role::Thunk,
            (_, Some(origin)) if matches!(origin.term.kind(), Kind::Primitive(_)) => Role::Free,
            (_, Some(origin)) => {
                if origin.is_partial {
                    Role::Parameters
                } else {
                    Role::Function
                }
            }
        };
        let is_shape_unknown =
            function.origin.as_ref().is_some_and(|origin| !matches!(origin.term.kind(), Kind::Fix(..)));
        tallies.push(Tally {
            role,
            arity: function.arity(),
            has_captures: function.captures > 0,
            is_shape_unknown,
            ..Tally::default()
        });
    }
    for constant in &code.module.constants {
        if let Constant::Static(function) = constant
            && tallies[*function as usize].role == Role::Thunk
        {
            tallies[*function as usize].role = Role::Item;
        }
    }
    tallies
}

fn counts_and_heat(code: &Code, recorder: &Recorder) -> (Counts, Vec<(Span, u64)>) {
    let mut counts = Counts::default();
    let mut heat = Vec::new();
    for ((function, tally), id) in code.module.functions.iter().zip(&recorder.tallies).zip(0..) {
        counts.beta += tally.beta();
        heat.push((function.span, tally.beta()));
        for (pc, (instruction, span)) in function.code.iter().zip(&function.spans).enumerate() {
            let weights = weights(*instruction);
            let hits = recorder.hits[code.position(id, pc)];
            counts.arithmetic += hits * weights.arithmetic;
            counts.branches += hits * weights.branches;
            heat.push((*span, hits * weights.total()));
        }
    }
    heat.retain(|(span, cost)| *span != Span::NONE && *cost > 0);
    (counts, heat)
}

struct Summary<'s> {
    program: &'s Program,
    code: &'s Code,
    recorder: &'s Recorder,
    totals: Vec<u64>,
}

impl Summary<'_> {
    fn name(&self, function: u32) -> Name {
        match self.code.module.functions.get(function as usize) {
            Some(function) if function.kind != FunctionKind::Function && function.name.contains('@') => {
                "(top level)".into()
            }
            Some(function) => function.name.clone(),
            None => "(all)".into(),
        }
    }

    fn rows(&self) -> Vec<Row> {
        let mut costs = vec![[0; 3]; self.recorder.tallies.len()];
        for (node, total) in self.recorder.stacks.nodes.iter().zip(&self.totals).skip(1) {
            let cost = &mut costs[node.row as usize];
            *cost = [
                cost[0] + node.own,
                cost[1] + if node.is_reentry { 0 } else { *total },
                cost[2] + node.allocated_bytes,
            ];
        }
        let ran = self
            .recorder
            .tallies
            .iter()
            .zip(0..)
            .filter(|(tally, _)| matches!(tally.role, Role::Function | Role::Item) && tally.entries > 0);
        let mut rows: Vec<Row> = ran.map(|(tally, id)| self.row(id, tally, costs[id as usize])).collect();
        rows.sort_by_key(|row| std::cmp::Reverse((row.own, row.total)));
        rows
    }

    fn row(&self, id: u32, tally: &Tally, [own, total, allocated_bytes]: [u64; 3]) -> Row {
        let function = &self.code.module.functions[id as usize];
        let is_function = tally.role == Role::Function;
        let written = function
            .origin
            .as_ref()
            .filter(|_| is_function)
            .and_then(|origin| recursion::classify(self.program, &origin.term));
        let seen = tally
            .fanout
            .map_or(Shape::None, |fanout| [Shape::Tail, Shape::Linear, Shape::Tree][usize::from(fanout.min(2))]);
        Row {
            name: self.name(id),
            span: function.span,
            is_function,
            calls: tally.entries,
            tail_calls: tally.tail_calls,
            max_depth: tally.deepest,
            own,
            total,
            allocated_bytes,
            repeated_calls: tally.repeats,
            repeats_are_lower_bound: tally.is_unsure && tally.repeats + 1 < tally.entries,
            recursion: written.unwrap_or(Recursion { shape: seen, ..Recursion::default() }),
        }
    }

    fn sites(&self) -> Vec<ThunkSite> {
        let made =
            self.code.module.functions.iter().zip(&self.recorder.tallies).filter(|(_, tally)| tally.thunks.made > 0);
        let maker = |tally: &Tally| self.name(self.recorder.stacks.nodes[tally.maker as usize].row);
        made.map(|(function, tally)| ThunkSite {
            span: function.span,
            maker: maker(tally),
            thunks: tally.thunks(),
            longest_chain: tally.deepest,
        })
        .collect()
    }

    fn stacks(&self) -> Vec<StackNode> {
        let nodes = self.recorder.stacks.nodes.iter().zip(&self.totals);
        nodes
            .map(|(node, total)| StackNode {
                parent: node.parent as usize,
                name: self.name(node.row),
                own: node.own,
                total: *total,
            })
            .collect()
    }
}
