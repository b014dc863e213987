//! Picks the engine for a job.
//!
//! `auto` interprets until the run has taken about as long as generating its machine code would, and then starts it
//! over natively. Programs are pure, so starting over changes nothing, and no frame ever has to be converted.

use crate::Engine;
use crate::error::Error;
use pcf_bytecode::Verified;
use pcf_vm::{Fault, Interpreter, Limits, Machine};

/// Work that any engine can do, and that may be started more than once.
pub trait Job {
    fn run(&mut self, engine: &mut impl pcf_vm::Engine) -> Result<(), Fault>;
}

/// The outer error says that the engine is not available.
pub fn execute(
    engine: Engine,
    module: Verified,
    limits: &Limits,
    job: &mut impl Job,
) -> Result<Result<(), Fault>, Error> {
    let machine = Machine::new(module, limits.clone(), false);
    match (engine, native::availability()) {
        (Engine::Native, Err(why)) => {
            Err(Error::usage(format!("there is no native engine: {why}"), "leave `--engine` out, and pcf interprets"))
        }
        (Engine::Interpreter, _) | (_, Err(_)) => {
            Ok(machine.and_then(|machine| job.run(&mut Interpreter { machine, observer: () })))
        }
        (_, Ok(tier)) => Ok(machine.and_then(|machine| native::run(tier, machine, engine == Engine::Auto, job))),
    }
}

#[cfg(not(feature = "native"))]
mod native {
    use super::*;

    pub fn availability() -> Result<std::convert::Infallible, &'static str> {
        Err("this pcf was built without the `native` feature")
    }

    pub fn run(tier: std::convert::Infallible, _: Machine, _: bool, _: &mut impl Job) -> Result<(), Fault> {
        match tier {}
    }
}

#[cfg(feature = "native")]
mod native {
    use super::*;
    pub use pcf_native::availability;
    use pcf_vm::{Cause, Observer, Step, Transfer};

    /// Interpreted steps that take as long as starting Cranelift, and as compiling one instruction.
    const STEPS_TO_START: i64 = 100_000;
    const STEPS_PER_INSTRUCTION: i64 = 1_000;

    pub fn run(
        tier: pcf_native::Available,
        mut machine: Machine,
        warm_up: bool,
        job: &mut impl Job,
    ) -> Result<(), Fault> {
        if warm_up {
            let observer = WarmUp { entered: vec![false; machine.code().infos.len()], steps: STEPS_TO_START };
            let mut interpreter = Interpreter { machine, observer };
            match job.run(&mut interpreter) {
                Err(Fault { cause: Cause::Stopped, .. }) => machine = interpreter.machine.restart()?,
                outcome => return outcome,
            }
        }
        match pcf_native::Native::new(tier, machine) {
            Ok(mut native) => job.run(&mut native),
            // The system will not give memory for code, which is no reason to refuse the program.
            Err(machine) => job.run(&mut Interpreter { machine: *machine, observer: () }),
        }
    }

    /// Stops the interpreter once compiling the functions it has entered would have been the quicker way.
    struct WarmUp {
        entered: Vec<bool>,
        steps: i64,
    }

    impl Observer for WarmUp {
        #[inline(always)]
        fn enter(&mut self, function: u32, how: Transfer, step: Step) -> bool {
            if how != Transfer::Loop && !std::mem::replace(&mut self.entered[function as usize], true) {
                self.steps += STEPS_PER_INSTRUCTION * step.code.frames_of(function).len() as i64;
            }
            self.steps -= 1;
            self.steps > 0
        }

        fn big_number(&mut self, bytes: usize) {
            self.steps -= bytes as i64 / 32;
        }
    }
}
