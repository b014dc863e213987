//! Picks the engine for a job.
//!
//! `auto` interprets until the run has taken about as long as generating its machine code would, and then starts it
//! over natively. A run writes the same lines each time, so starting over only has to skip them, and no frame ever has
//! to be converted. If the native tier gives up, the run starts over once more, in the interpreter.

use crate::{Engine, Error, ErrorKind, Program};
use pcf_bytecode::Verified;
use pcf_syntax::Budget;
use pcf_vm::{Cause, Fault, Interpreter, Machine, Settings};

/// Work that any engine can do, and that may be started more than once.
pub trait Job {
    /// The items that it runs.
    #[cfg_attr(not(feature = "native"), expect(dead_code, reason = "only machine code has a cost to weigh"))]
    fn items(&self) -> &[usize];

    fn run(&mut self, engine: &mut impl pcf_vm::Engine) -> Result<(), Fault>;
}

impl Program {
    pub(crate) fn execute(
        &self,
        engine: Engine,
        budget: &Budget,
        compile: impl Fn() -> Result<Verified, Error>,
        job: &mut impl Job,
    ) -> Result<(), Error> {
        let interpret = |job: &mut _| -> Result<_, Error> {
            let machine = Machine::new(compile()?, budget, Settings::default());
            Ok(machine.and_then(|machine| Job::run(job, &mut Interpreter::new(machine, ()))))
        };
        let outcome = match (engine, native::availability()) {
            (Engine::Native, Err(why)) => {
                let problem = Fault::from(Cause::NoMachineCode(why)).diagnostic();
                return Err(Error::of(ErrorKind::Usage, vec![problem], &self.core().sources));
            }
            (Engine::Native, Ok(tier)) => native::run(tier, compile()?, budget, job),
            (Engine::Auto, Ok(tier)) => match native::run_once_it_pays(tier, compile()?, budget, job) {
                Err(Fault { cause: Cause::NoMachineCode(_), .. }) => interpret(job)?,
                outcome => outcome,
            },
            (Engine::Interpreter, _) | (Engine::Auto, Err(_)) => interpret(job)?,
        };
        outcome.map_err(|fault| Error::fault(fault, &self.core().sources))
    }
}

#[cfg(feature = "native")]
mod native {
    use super::*;
    pub use pcf_native::availability;
    use pcf_native::{Available, Native};

    pub fn run(tier: Available, module: Verified, budget: &Budget, job: &mut impl Job) -> Result<(), Fault> {
        job.run(&mut Native::new(tier, Machine::new(module, budget, Settings::default())?)?)
    }

    pub fn run_once_it_pays(
        tier: Available,
        module: Verified,
        budget: &Budget,
        job: &mut impl Job,
    ) -> Result<(), Fault> {
        let cost = pcf_native::cost_in_steps(&module, job.items());
        let mut machine = Machine::new(module, budget, Settings::default())?;
        machine.pause_after(cost);
        let mut interpreter = Interpreter::new(machine, ());
        match job.run(&mut interpreter) {
            Err(Fault { cause: Cause::Stopped, .. }) => {
                let (machine, ()) = interpreter.into_parts();
                job.run(&mut Native::new(tier, machine.restart()?)?)
            }
            outcome => outcome,
        }
    }
}

#[cfg(not(feature = "native"))]
mod native {
    use super::*;
    use std::convert::Infallible;

    pub fn availability() -> Result<Infallible, &'static str> {
        Err("this pcf was built without the `native` feature")
    }

    pub fn run(tier: Infallible, _: Verified, _: &Budget, _: &mut impl Job) -> Result<(), Fault> {
        match tier {}
    }

    pub use run as run_once_it_pays;
}
