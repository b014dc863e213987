//! The tier's interface on a system that it does not support.

use pcf_vm::{Engine, Fault, Machine, value::Value};

pub enum Available {}

pub fn availability() -> Result<Available, &'static str> {
    Err("it needs a Unix system on x86-64 or AArch64")
}

pub struct Native(Available);

impl Native {
    pub fn new(tier: Available, _: Machine) -> Result<Native, Fault> {
        match tier {}
    }
}

// SAFETY: there is no such engine.
unsafe impl Engine for Native {
    fn machine(&mut self) -> &mut Machine {
        match self.0 {}
    }

    unsafe fn run(&mut self, _: Value, _: &[Value]) -> Result<Value, Fault> {
        match self.0 {}
    }
}
