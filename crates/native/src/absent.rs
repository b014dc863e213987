//! The tier's interface on a system that it does not support.

use pcf_vm::{Engine, Fault, Machine, value::Value};

pub enum Available {}

pub fn availability() -> Result<Available, &'static str> {
    Err("it needs a Unix system on x86-64 or AArch64")
}

pub struct Native(Available);

impl Native {
    pub fn new(tier: Available, _: Machine) -> Result<Native, Box<Machine>> {
        match tier {}
    }
}

impl Engine for Native {
    fn machine(&mut self) -> &mut Machine {
        match self.0 {}
    }

    fn call(&mut self, _: Value, _: &[Value]) -> Result<Value, Fault> {
        match self.0 {}
    }
}
