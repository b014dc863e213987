//! What generating machine code costs, in the steps that the interpreter takes in the same time.

use pcf_bytecode::{Constant, Instruction, Module, Verified};

const TO_START: u64 = 100_000;
/// Each live slot adds to an instruction's cost, since it may have to be saved there and restored.
const FOR_AN_INSTRUCTION: u64 = 600;
const FOR_A_LIVE_SLOT: u64 = 100;
/// Up to this cost the estimate is of the usual case, in which most code is never needed in its general version.
const SMALL_PROGRAM: u64 = 3_000_000;
/// Past it, where a wrong guess would be felt, it is of the worst case.
const WORST_CASE_FACTOR: u64 = 6;

/// For all the code that these items can come to run.
pub fn cost_in_steps(code: &Verified, items: &[usize]) -> u64 {
    let mut usual = 0;
    for function in reachable(code.module(), items) {
        for frame in code.frames_of(function) {
            usual += FOR_AN_INSTRUCTION + FOR_A_LIVE_SLOT * frame.live.iter().count() as u64;
        }
    }
    TO_START + usual + WORST_CASE_FACTOR * usual.saturating_sub(SMALL_PROGRAM)
}

fn reachable(module: &Module, items: &[usize]) -> Vec<u32> {
    let function_in = |constant: u32| match module.constants[constant as usize] {
        Constant::Static(function) => Some(function),
        _ => None,
    };
    let mut pending: Vec<u32> = items.iter().filter_map(|item| function_in(module.items[*item]?)).collect();
    let mut is_found = vec![false; module.functions.len()];
    let mut found = Vec::new();
    while let Some(function) = pending.pop() {
        if is_found[function as usize] {
            continue;
        }
        is_found[function as usize] = true;
        found.push(function);
        for instruction in &module.functions[function as usize].code {
            match *instruction {
                Instruction::Constant { index, .. } => pending.extend(function_in(index)),
                _ => pending.extend(instruction.function()),
            }
        }
    }
    found
}
