//! From core terms to bytecode: translate the strategy, optimise, convert closures, generate code.
//!
//! Internal to `pcf`; nothing here is a supported interface.
#![forbid(unsafe_code)]

mod batches;
mod closures;
mod codegen;
mod context;
mod free;
mod ir;
mod matching;
mod optimize;
mod rearrange;
mod show;
mod translate;

use batches::{Batch, batches};
use bumpalo::Bump;
use context::Context;
use optimize::Optimizer;
use pcf_bytecode::Module;
use pcf_syntax::{Budget, Diagnostic, Exhausted, Program, Strategy};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// The program as written. Each function knows its term, so values read back and costs can be counted.
    Plain,
    Optimized,
    /// For normalising PCF: tests, primitives and `fix` give stuck terms where they cannot go on.
    Strong,
}

#[derive(Clone, Copy, Debug)]
pub struct Options<'r> {
    pub strategy: Strategy,
    pub style: Style,
    /// The items that the module must be able to give.
    pub roots: &'r [usize],
    /// Only its time counts: the compiler's memory follows the size of the code.
    pub budget: &'r Budget,
}

/// Why there is no code.
#[derive(Debug)]
pub enum Refusal {
    PastLimit(Diagnostic),
    Exhausted(Exhausted),
}

impl From<Exhausted> for Refusal {
    fn from(exhausted: Exhausted) -> Refusal {
        Refusal::Exhausted(exhausted)
    }
}

/// A stage that [`show`] can print.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Optimized,
    Closures,
}

/// Adds to `base`, which may be empty, the code for the roots that it lacks.
pub fn compile(program: &Program, options: Options, mut base: Module) -> Result<Module, Refusal> {
    let mut arena = Bump::new();
    let rearranged = rearrange::rearrange(program, options);
    base.items.resize(rearranged.items.len(), None);
    let mut atoms = item_atoms(&base.items);
    let may_cut = options.style == Style::Optimized;
    for (index, batch) in batches(&rearranged, options.roots, &base.items, may_cut).iter().enumerate() {
        arena.reset();
        let mut cx = Context::new(&arena, &rearranged, options, &mut base);
        let optimizer = if index == 0 { Optimizer::default() } else { Optimizer::frugal() };
        let unit = lower(&mut cx, optimizer, batch, &mut atoms)?;
        let converted = closures::convert(&mut cx, &unit, base.functions.len() as u32)?;
        codegen::generate(&mut cx, &converted, &mut base.functions)?;
        for (item, atom) in converted.exports {
            let constant = cx.pool(atom);
            base.items[item] = Some(constant);
            atoms[item] = ir::Atom::Linked(constant);
        }
        base.constants = cx.constants;
    }
    base.items.truncate(program.items.len());
    Ok(base)
}

pub fn show(program: &Program, options: Options, stage: Stage) -> Result<String, Refusal> {
    let arena = Bump::new();
    let rearranged = rearrange::rearrange(program, options);
    let mut cx = Context::new(&arena, &rearranged, options, &mut Module::default());
    let linked = &vec![None; rearranged.items.len()];
    let whole = &batches(&rearranged, options.roots, linked, false)[0];
    let unit = lower(&mut cx, Optimizer::default(), whole, &mut item_atoms(linked))?;
    Ok(match stage {
        Stage::Optimized => show::unit(&cx, &unit),
        Stage::Closures => {
            let converted = closures::convert(&mut cx, &unit, 0)?;
            show::converted(&cx, &converted)
        }
    })
}

/// What stands for each item before any is translated.
fn item_atoms(linked: &[Option<u32>]) -> Vec<ir::Atom> {
    /// For an item that nothing will ask for yet.
    const UNUSED: ir::Atom = ir::Atom::Small(0);
    linked.iter().map(|constant| constant.map_or(UNUSED, ir::Atom::Linked)).collect()
}

/// Translates and optimises each item of a batch. An item sees the finished form of those before it.
fn lower<'a>(
    cx: &mut Context<'a>,
    mut optimizer: Optimizer<'a>,
    batch: &Batch,
    atoms: &mut [ir::Atom],
) -> Result<ir::Unit<'a>, Exhausted> {
    let Options { style, budget, .. } = cx.options;
    let mut stmts = Vec::new();

    let mut forwards = Vec::new();
    let program = cx.program;
    for group in &batch.groups {
        // Items that need each other go by a variable until they are translated.
        let is_cyclic = group.len() > 1;
        for &item in group.iter().filter(|_| is_cyclic) {
            atoms[item] = translate::forward(cx, &program.items[item]);
        }
        for &item in group {
            budget.check_now_and_then(item as u64)?;
            let mut block = translate::item(cx, atoms, &program.items[item], is_cyclic);
            if style == Style::Optimized {
                block = optimizer.item(cx, block)?;
            }
            stmts.extend_from_slice(block.stmts);
            forwards.extend(atoms[item].var().map(|forward| (forward, block.result)));
            atoms[item] = block.result;
        }
    }
    Ok(ir::Unit { stmts, forwards, exports: batch.exports.iter().map(|&item| (item, atoms[item])).collect() })
}
