//! One unit's bytecode to Cranelift's IR, in a single forward pass.
//!
//! Slots are variables, and so registers. The fast version assumes that numbers are small: a check that fails leaves
//! for the general version and never comes back, so what one check has shown holds for the rest of the function.

mod arithmetic;
mod bounds;
mod calls;
mod control;
mod data;
mod facts;
mod frame;
mod heap;
mod survey;
mod tight;

pub use survey::Survey;

use super::abi::{Failure, Helper, Unit, Version};
use super::linker::Linker;
use super::stubs::{self, TRUSTED, WORD};
use bounds::Bounds;
use control::{Label, Taken};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, TrapCode, Value, types::I64};
use cranelift_frontend::{FunctionBuilder, Variable};
use facts::Facts;
use heap::Room;
use pcf_bytecode::{Frame, Function, FunctionKind, Instruction as I, Rule, Slot, TRACKED_SLOTS};
use pcf_vm::value::{SMALL_MASK, SMALL_SHIFT, Value as Word};
use pcf_vm::{Machine, code::Code};
use std::collections::BTreeMap;
use std::ops::Range;
use tight::TightLoop;

pub fn translate(linker: &mut Linker, machine: &Machine, unit: Unit, survey: &Survey, b: &mut FunctionBuilder) {
    let code = &**machine.code();
    let function = &code.module.functions[unit.function as usize];
    let frames = code.frames_of(unit.function);
    let range = unit.version.range(function.code.len());
    let reach = |pc: usize| frames[pc].height + code.module.width(function.code[pc]).max(2);
    // A loop back to the first instruction may leave its frame lower than the one that the function is entered with.
    let on_entry = function.arity() + 1 + function.captures;
    let height = range.clone().map(reach).fold(on_entry, u32::max);
    let variables = (0..height.min(TRACKED_SLOTS)).map(|_| b.declare_var(I64)).collect();
    let mut translator = Translator {
        linker,
        machine,
        code,
        unit,
        function,
        frames,
        survey,
        range,
        b,
        variables,
        is_wide: height > TRACKED_SLOTS,
        updates: unit.version == Version::Fast && function.kind == FunctionKind::SharedThunk,
        labels: BTreeMap::new(),
        ways_out: BTreeMap::new(),
        facts: Facts::default(),
        pc: 0,
        room: None,
        frame: None,
    };
    translator.body();
}

struct Translator<'t, 'b> {
    linker: &'t mut Linker,
    machine: &'t Machine,
    code: &'t Code,
    unit: Unit,
    function: &'t Function,
    frames: &'t [Frame],
    survey: &'t Survey,
    /// The instructions of this unit.
    range: Range<usize>,
    b: &'t mut FunctionBuilder<'b>,
    variables: Vec<Variable>,
    /// Whether some slots are past the tracked ones. Those live on the value stack, each at its own number.
    is_wide: bool,
    /// Whether this is a shared thunk's code above its own update frame.
    updates: bool,
    labels: BTreeMap<usize, Label>,
    /// For each part of the general version that is left for, by its first instruction: the block that goes there.
    ways_out: BTreeMap<usize, Block>,
    facts: Facts,
    pc: usize,
    /// Inside a run of allocations that were checked together.
    room: Option<Room>,
    /// A copy of the pinned register, while one is at hand.
    frame: Option<Value>,
}

impl Translator<'_, '_> {
    fn is_general(&self) -> bool {
        matches!(self.unit.version, Version::General { .. })
    }

    fn body(&mut self) {
        let params = self.b.block_params(self.b.current_block().expect("the entry block is open")).to_vec();
        // Whether the current block goes on into the next instruction.
        let mut is_open = false;
        if self.is_general() {
            self.resume(params[0]);
        } else {
            self.prologue(&params);
            is_open = true;
        }
        for pc in self.range.clone() {
            self.pc = pc;
            if self.survey.is_loop_head(pc) || self.labels.contains_key(&pc) {
                if is_open {
                    self.jump(pc);
                }
                is_open = self.open_label(pc);
            }
            if is_open
                && !self.is_general()
                && let Some(tight) = TightLoop::at(pc, &self.function.code, self.survey)
            {
                is_open = self.unroll(&tight);
            }
            if is_open {
                let instruction = self.function.code[pc];
                self.instruction(instruction);
                is_open = instruction.falls_through();
            }
        }
        if is_open {
            self.jump(self.range.end);
        }
        self.finish_ways_out();
    }

    fn constant(&mut self, bits: impl TryInto<u64>) -> Value {
        self.b.ins().iconst(I64, bits.try_into().unwrap_or(0) as i64)
    }

    /// Calls a helper, with `saved` words of the frame on the value stack.
    fn helper(&mut self, helper: Helper, saved: u32, operands: &[Value]) -> Value {
        let saved_bytes = self.constant(WORD as u32 * saved);
        let position = self.constant(self.code.position(self.unit.function, self.pc));
        let values = [&[saved_bytes, position], operands].concat();
        if !helper.may_be_hot() {
            return stubs::call_aside(self.linker, self.b, helper, &values);
        }
        self.frame = None;
        stubs::call_helper(self.linker, self.b, helper, &values)
    }

    fn fail_if(&mut self, condition: Value, failure: Failure, found: Value) {
        self.exit_if(condition, Taken::Rarely, |this| this.fail(failure, found));
    }

    fn fail(&mut self, failure: Failure, found: Value) {
        let failure = self.constant(failure as u64);
        self.helper(Helper::Fail, 0, &[failure, found]);
        self.b.ins().trap(TrapCode::unwrap_user(1));
    }

    fn instruction(&mut self, instruction: I) {
        if let Some(sum) = instruction.as_arithmetic() {
            return self.arithmetic(sum);
        }
        if let Some(jump) = instruction.as_comparison() {
            return self.comparison(jump);
        }
        match instruction {
            I::Move { dst, src } => self.copy(&[(dst, src)]),
            I::MovePair { dst, first, second } => self.copy(&[(dst, first), (dst + 1, second)]),
            I::Number { dst, value } => self.load_constant(dst, Word::small(value.into())),
            I::Constant { dst, index } => self.load_constant(dst, self.machine.constant(index)),
            I::Closure { dst, function, .. } => self.allocate(dst, &self.code.infos[function as usize]),
            I::Construct { dst, constructor, .. } => self.allocate(dst, self.constructor_info(constructor)),
            I::Unpack { base, src, constructor } => self.unpack(base, src, constructor),
            I::JumpUnlessConstant { test, index, target } => self.jump_unless_constant(test, index, target),
            I::JumpUnlessMade { test, constructor, target } => self.jump_unless_made(test, constructor, target),
            I::Switch { test, arms } => self.switch(test, arms),
            I::NoMatch {} => self.no_match(),
            I::Arm { .. } | I::Case {} => {}
            I::Jump { target } => self.jump(target as usize),
            I::Loop { target, .. } => {
                self.count_step();
                self.poll();
                self.jump(target as usize);
            }
            I::JumpIfFalse { test, target } => self.jump_if_false(test, target),
            I::JumpUnlessSmall { test, target } => {
                if let Some(is_not_small) = self.any_not_small([test]) {
                    self.jump_if(is_not_small, target, |_| {});
                    self.facts.small.insert(test);
                }
            }
            I::JumpUnlessStrict { count, position, callee, target } => {
                self.jump_unless_strict(callee, count, position, target);
            }
            I::Call { base, function } => self.call(Some(base), function),
            I::TailCall { function } => self.call(None, function),
            I::Apply { count, base, callee } => self.apply(Some(base), callee, count.into()),
            I::TailApply { count, callee } => self.apply(None, callee, count.into()),
            I::Force { base, src } => self.force(base, src),
            I::TailForce { src } => self.tail_force(src),
            I::Return { src } => {
                let result = self.get(src);
                self.finish(result);
            }
            I::Reduce { rule, dst, .. } => self.reduce(rule, dst),
            _ => unreachable!("the verifier refuses the machine's own instructions"),
        }
    }

    fn load_constant(&mut self, dst: Slot, word: Word) {
        let value = self.constant(word.bits());
        self.set(dst, value);
        if word.bits() & SMALL_MASK == 0 {
            self.facts.small.insert(dst);
            self.facts.narrow(dst, Bounds::exactly(word.bits() >> SMALL_SHIFT));
        }
    }

    fn jump_if_false(&mut self, test: Slot, target: u32) {
        let found = self.get(test);
        let is_false = self.b.ins().icmp_imm_s(IntCC::Equal, found, Word::FALSE.bits() as i64);
        self.jump_if(is_false, target, |_| {});
        let is_other = self.b.ins().icmp_imm_s(IntCC::NotEqual, found, Word::TRUE.bits() as i64);
        self.fail_if(is_other, Failure::NotABoolean, found);
    }

    fn reduce(&mut self, rule: Rule, dst: Slot) {
        let number = Rule::ALL.iter().position(|other| *other == rule).expect("every rule is listed");
        let mut operands = vec![self.constant(number)];
        operands.extend(self.listed());
        let unused = self.constant(0);
        operands.resize(Helper::Reduce.operands(), unused);
        let result = self.collecting_helper(Helper::Reduce, &operands);
        self.set(dst, result);
    }

    /// The values of the slots that the current instruction lists.
    fn listed(&mut self) -> Vec<Value> {
        let listed = self.function.listed(self.function.code[self.pc], &self.code.module);
        listed.unwrap_or_default().iter().map(|slot| self.get(*slot)).collect()
    }
}
