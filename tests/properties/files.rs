//! A bytecode file is untrusted: whatever is done to one, it is refused or runs safely.

use crate::*;
use pcf_bytecode::{Instruction, Operand, file};

const FUEL: u64 = 2_000;

/// What a file gives on an engine: its results, or what kind of error and why.
fn outcome(program: &pcf::Program, strategy: Strategy, engine: pcf::Engine) -> Result<Vec<String>, String> {
    let options = pcf::Options::new().strategy(strategy).engine(engine).fuel(FUEL).max_memory(8 << 20);
    program.run(&options).map_err(|error| format!("{:?}: {}", error.kind(), error.diagnostics()[0].title()))
}

fn has_native() -> bool {
    let program = pcf::Loader::new().source("test", "0").unwrap();
    outcome(&program, Strategy::Value, pcf::Engine::Native).is_ok()
}

#[test]
fn a_mutated_file_with_a_corrected_checksum_is_refused_or_runs_alike_on_each_engine() {
    let other_engine = if has_native() { pcf::Engine::Native } else { pcf::Engine::Auto };
    let mut refused = 0;
    let mut ran = 0;
    for seed in seeds(60) {
        let original = pcf::Loader::new().source("test", &generate::typed(seed)).unwrap().compile().unwrap();
        let mut rng = fastrand::Rng::with_seed(seed);
        for _ in 0..40 {
            let mut bytes = original.clone();
            for _ in 0..rng.usize(1..3) {
                let at = rng.usize(16..bytes.len());
                bytes[at] = if rng.bool() { rng.u8(..) } else { bytes[at].wrapping_add(rng.u8(..3)).wrapping_sub(1) };
            }
            file::seal(&mut bytes);
            let strategy = Strategy::ALL[rng.usize(..3)];
            match pcf::Loader::new().bytecode("test", &bytes) {
                Err(error) => {
                    assert_eq!(error.kind(), pcf::ErrorKind::Refused, "{error}");
                    refused += 1;
                }
                Ok(program) => {
                    let interpreted = outcome(&program, strategy, pcf::Engine::Interpreter);
                    assert_eq!(outcome(&program, strategy, other_engine), interpreted, "seed {seed}");
                    assert!(program.check().err().is_none_or(|error| error.kind() == pcf::ErrorKind::Refused));
                    ran += 1;
                }
            }
        }
    }
    assert!(refused > 200 && ran > 200, "{refused} refused, {ran} ran");
}

/// Changing whole instructions gets much further past the verifier than changing bytes does.
#[test]
fn mutated_code_that_verifies_runs_alike_on_each_engine() {
    let mut rejected = 0;
    let mut ran = 0;
    for seed in seeds(100) {
        let program = read(&generate::typed(seed));
        let mut rng = fastrand::Rng::with_seed(seed);
        let original = compile(
            &program,
            Strategy::ALL[seed as usize % 3],
            if seed % 2 == 0 { Style::Plain } else { Style::Optimized },
        );
        for _ in 0..30 {
            let mut module = original.module().clone();
            for function in &mut module.functions {
                function.origin = None;
            }
            let Some(function) = rng.choice(module.functions.iter_mut()) else { continue };
            let instruction = rng.choice(function.code.iter_mut()).unwrap();
            if rng.bool() {
                *instruction = rng.choice(Instruction::TABLE).unwrap().0;
            }
            instruction.operands(|operand| match operand {
                Operand::Dst(n)
                | Operand::Src(n)
                | Operand::Base(n)
                | Operand::Label(n)
                | Operand::Small(n)
                | Operand::Callee(n)
                | Operand::Pooled(n)
                | Operand::List(n)
                    if rng.bool() =>
                {
                    *n = rng.u32(..6)
                }
                Operand::Count(count) => *count = rng.u8(..4),
                _ => {}
            });
            match pcf_bytecode::verify(module) {
                Ok(module) => {
                    let limits = limits_with_fuel(FUEL, Some(128));
                    let outcomes = on_each_engine!(module, limits, |engine| evaluate(engine, &program)
                        .map_err(|fault| fault.cause));
                    assert!(outcomes.iter().all(|outcome| *outcome == outcomes[0]), "seed {seed}: {outcomes:?}");
                    ran += 1;
                }
                Err(_) => rejected += 1,
            }
        }
    }
    assert!(rejected > 300 && ran > 300, "{rejected} rejected, {ran} ran");
}

#[test]
fn every_truncation_and_every_flipped_bit_is_refused() {
    let bytes = pcf::Loader::new().source("test", "fun n. n + 1").unwrap().compile().unwrap();
    let error = |bytes: &[u8]| file::read(bytes, Program::default()).unwrap_err();
    for length in 1..bytes.len() {
        assert_eq!(error(&bytes[..length]), file::FileError::Truncated { found: length });
    }
    for at in 16..bytes.len() {
        let mut damaged = bytes.clone();
        damaged[at] ^= 1 << (at % 8);
        assert_eq!(error(&damaged), file::FileError::BadChecksum);
    }
}

#[test]
fn a_loop_may_keep_less_than_its_function_was_given() {
    let program = read("(fun a b c. a) 1 2 3");
    let mut module = compile(&program, Strategy::Value, Style::Plain).module().clone();
    let function = module.functions.iter_mut().find(|function| function.arity() == 3).unwrap();
    function.code = vec![Instruction::Loop { target: 0, slots: 0 }];
    function.spans.truncate(1);
    let module = pcf_bytecode::verify(module).unwrap();
    let limits = limits_with_fuel(FUEL, None);
    for outcome in on_each_engine!(module, limits, |engine| evaluate(engine, &program).map_err(|fault| fault.cause)) {
        assert_eq!(outcome, Err(Cause::Exhausted(Exhausted::Fuel)));
    }
}

#[test]
fn what_held_before_a_loop_is_not_assumed_after_a_jump_into_it() {
    let program = read("(fun n. n) 3");
    let mut module = compile(&program, Strategy::Value, Style::Plain).module().clone();
    let function = module.functions.iter_mut().find(|function| function.arity() == 1).unwrap();
    function.code = vec![
        Instruction::JumpIfLessSmall { lhs: 0, value: 5, target: 4 },
        Instruction::SubtractSmall { dst: 1, lhs: 0, value: 5 },
        Instruction::JumpIfNonzero { test: 1, target: 4 },
        Instruction::Return { src: 1 },
        Instruction::Loop { target: 1, slots: 2 },
    ];
    function.spans = vec![function.span; 5];
    let module = pcf_bytecode::verify(module).unwrap();
    let zero = reference(&read("3 - 5"), Strategy::Value).unwrap().0;
    for outcome in on_each_engine!(module, limits_with_fuel(FUEL, None), |engine| evaluate(engine, &program)) {
        assert_eq!(outcome.unwrap(), zero);
    }
}
