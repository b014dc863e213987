//! One function's bytecode to Cranelift's IR, in a single forward pass.
//!
//! Slots are variables, and so registers. The fast version assumes that numbers are small: a check that fails leaves
//! for the general version and never comes back, so what one check has shown holds for the rest of the function.

mod arithmetic;
mod calls;
mod facts;
mod frame;
mod heap;

use super::helpers::{self, Failure, Helper};
use super::jit::{Jit, Unit, Version};
use super::stubs::{self, TRUSTED};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, TrapCode, Value, types::I64};
use cranelift_frontend::{FunctionBuilder, Switch, Variable};
use facts::{Facts, bit, slots};
use pcf_bytecode::{Frame, Function, FunctionKind, Instruction as I, Rule, TRACKED_SLOTS};
use pcf_vm::value::{SMALL_MASK, Value as Word};
use pcf_vm::{Machine, code::Code};
use std::collections::{BTreeMap, BTreeSet};

pub fn translate(jit: &mut Jit, machine: &Machine, unit: Unit, b: &mut FunctionBuilder) {
    let code = &**machine.code();
    let function = &code.module.functions[unit.function as usize];
    let frames = code.frames_of(unit.function);
    let height = frames.iter().map(|frame| frame.height).max().unwrap_or(0) + 2;
    let variables = (0..height.min(TRACKED_SLOTS)).map(|_| b.declare_var(I64)).collect();
    let heads = function
        .code
        .iter()
        .filter_map(|instruction| if let I::Loop { target, .. } = instruction { Some(*target as usize) } else { None });
    let mut translator = Translator {
        jit,
        machine,
        code,
        unit,
        function,
        frames,
        b,
        variables,
        is_wide: height > TRACKED_SLOTS,
        updates: unit.version == Version::Fast && function.kind == FunctionKind::SharedThunk,
        numeric: facts::numeric_slots(function),
        heads: heads.collect(),
        labels: BTreeMap::new(),
        facts: Facts::default(),
        pc: 0,
        room: None,
        frame: None,
        way_out: None,
    };
    translator.body();
}

struct Translator<'t, 'b> {
    jit: &'t mut Jit,
    machine: &'t Machine,
    code: &'t Code,
    unit: Unit,
    function: &'t Function,
    frames: &'t [Frame],
    b: &'t mut FunctionBuilder<'b>,
    variables: Vec<Variable>,
    /// Whether some slots are past the tracked ones. Those live on the value stack, each at its own number.
    is_wide: bool,
    /// Whether this is a shared thunk's code above its own update frame.
    updates: bool,
    numeric: Vec<u64>,
    /// The targets of `Loop`.
    heads: BTreeSet<usize>,
    /// For each instruction that is jumped to: its block, and what holds on every way in so far.
    labels: BTreeMap<usize, (Block, Facts)>,
    facts: Facts,
    pc: usize,
    /// Inside a run of allocations that were checked together: the next address, and the words left.
    room: Option<(Value, u32)>,
    /// A copy of the pinned register, while one is at hand.
    frame: Option<Value>,
    /// The block that leaves for the general version.
    way_out: Option<Block>,
}

impl Translator<'_, '_> {
    fn is_general(&self) -> bool {
        self.unit.version == Version::General
    }

    fn body(&mut self) {
        let params = self.b.block_params(self.b.current_block().expect("the entry block is open")).to_vec();
        let mut is_open = !self.is_general();
        if is_open {
            self.prologue(&params)
        } else {
            self.resume(params[0])
        }
        for pc in 0..self.function.code.len() {
            self.pc = pc;
            if self.heads.contains(&pc) || self.labels.contains_key(&pc) {
                if is_open {
                    self.jump(pc);
                }
                is_open = self.open_label(pc);
            }
            if is_open {
                self.shorten_live_ranges();
                let instruction = self.function.code[pc];
                self.instruction(instruction);
                is_open = instruction.falls_through();
            }
        }
        self.finish_way_out();
    }

    /// Goes on in a block that several paths lead to.
    fn enter(&mut self, block: Block) {
        self.b.switch_to_block(block);
        self.frame = None;
    }

    fn open_label(&mut self, pc: usize) -> bool {
        let Some((block, facts)) = self.labels.get(&pc).cloned() else { return false };
        self.enter(block);
        self.facts = facts;
        self.room = None;
        true
    }

    /// Ends the current block with a jump to an instruction.
    fn jump(&mut self, target: usize) {
        let mut facts = self.facts.clone();
        if self.heads.contains(&target) {
            // A loop's facts are fixed before its body is seen, so every way in establishes them.
            facts = Facts::default();
            if !self.is_general() {
                facts.small = self.numeric[target] & self.frames[target].live;
                self.require_small(slots(facts.small), target);
            }
        }
        let label = self.labels.entry(target).or_insert_with(|| (self.b.create_block(), facts.clone()));
        label.1.meet(&facts);
        self.b.ins().jump(label.0, &[]);
    }

    /// Jumps if `condition` holds, with what `taken` then knows; otherwise goes on.
    fn jump_if(&mut self, condition: Value, target: u32, taken: impl FnOnce(&mut Facts)) {
        self.unless(condition, false, |this| {
            taken(&mut this.facts);
            this.jump(target as usize);
        });
    }

    /// If `condition` holds, runs `exit`, which must end its block; otherwise goes on with the facts as they were.
    fn unless(&mut self, condition: Value, is_cold: bool, exit: impl FnOnce(&mut Self)) {
        let aside = self.b.create_block();
        let next = self.b.create_block();
        self.b.ins().brif(condition, aside, &[], next, &[]);
        for block in [aside, next] {
            self.b.seal_block(block);
        }
        if is_cold {
            self.b.set_cold_block(aside);
        }
        let before = (self.facts.clone(), self.room, self.frame);
        self.b.switch_to_block(aside);
        exit(self);
        self.b.switch_to_block(next);
        (self.facts, self.room, self.frame) = before;
    }

    /// If `condition` holds, runs `detour`; then goes on either way.
    fn when(&mut self, condition: Value, is_cold: bool, detour: impl FnOnce(&mut Self)) {
        let join = self.b.create_block();
        let mut after = Facts::default();
        self.unless(condition, is_cold, |this| {
            detour(this);
            after = this.facts.clone();
            this.b.ins().jump(join, &[]);
        });
        self.b.ins().jump(join, &[]);
        self.b.seal_block(join);
        self.enter(join);
        self.facts.meet(&after);
    }

    fn constant(&mut self, bits: impl TryInto<u64>) -> Value {
        self.b.ins().iconst(I64, bits.try_into().unwrap_or(0) as i64)
    }

    /// Calls a helper, with `saved` words of the frame on the value stack. Arithmetic may be the common path of the
    /// general version, and is called directly; the others are rare.
    fn helper(&mut self, helper: Helper, saved: u32, operands: &[Value]) -> Value {
        let site = [self.constant(8 * saved), self.constant(self.code.position(self.unit.function, self.pc))];
        let values = [&site, operands].concat();
        if helper.is_rare() {
            return stubs::call_aside(self.jit, self.b, helper, &values);
        }
        self.frame = None;
        stubs::call_helper(self.jit, self.b, helper, &values)
    }

    fn fail_if(&mut self, condition: Value, failure: Failure, found: Value) {
        self.unless(condition, true, |this| {
            let failure = this.constant(failure as u64);
            this.helper(helpers::fail(), 0, &[failure, found]);
            this.b.ins().trap(TrapCode::unwrap_user(1));
        });
    }

    fn instruction(&mut self, instruction: I) {
        match instruction {
            I::Move { dst, src } => self.copy(&[(dst, src)]),
            I::MovePair { dst, first, second } => self.copy(&[(dst, first), (dst + 1, second)]),
            I::Number { dst, value } => self.load_constant(dst, Word::small(value.into())),
            I::Constant { dst, index } => self.load_constant(dst, self.machine.constant(index)),
            I::Closure { dst, function, .. } => self.closure(dst, function),
            I::Jump { target } => self.jump(target as usize),
            I::Loop { target, .. } => {
                self.count_step();
                self.poll();
                self.jump(target as usize);
            }
            I::JumpIfFalse { test, target } => {
                let found = self.get(test);
                let is_false = self.b.ins().icmp_imm_s(IntCC::Equal, found, Word::FALSE.bits() as i64);
                self.jump_if(is_false, target, |_| {});
                let is_other = self.b.ins().icmp_imm_s(IntCC::NotEqual, found, Word::TRUE.bits() as i64);
                self.fail_if(is_other, Failure::NotABoolean, found);
            }
            I::JumpUnlessSmall { test, target } => {
                if let Some(is_not_small) = self.any_not_small([test]) {
                    self.jump_if(is_not_small, target, |_| {});
                    self.facts.small |= bit(test);
                }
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
            I::Reduce { rule, dst, .. } => {
                let listed = self.listed();
                let mut operands = vec![self.constant(Rule::ALL.iter().take_while(|other| **other != rule).count())];
                operands.extend((0..3).map(|index| listed.get(index).copied().unwrap_or_else(|| self.constant(0))));
                let result = self.collecting_helper(helpers::reduce(), &operands);
                self.set(dst, result);
            }
            _ => match (instruction.as_arithmetic(), instruction.as_comparison()) {
                (Some(sum), _) => self.arithmetic(sum),
                (_, Some(jump)) => self.comparison(jump),
                _ => unreachable!("the verifier refuses the machine's own instructions"),
            },
        }
    }

    fn load_constant(&mut self, dst: u32, word: Word) {
        let value = self.constant(word.bits());
        self.set(dst, value);
        self.facts.small |= if word.bits() & SMALL_MASK == 0 { bit(dst) } else { 0 };
    }

    /// The values of the slots that the current instruction lists.
    fn listed(&mut self) -> Vec<Value> {
        let listed = self.function.listed(self.function.code[self.pc], &self.code.module.functions);
        listed.unwrap_or_default().iter().map(|slot| self.get(*slot)).collect()
    }

    /// Leaves for the general version at `pc`, with the live slots on the value stack.
    fn leave_if(&mut self, condition: Value, pc: usize) {
        self.unless(condition, true, |this| {
            for slot in slots(this.frames[pc].live) {
                let value = this.get(slot);
                this.store_word(slot, value);
            }
            let way_out = *this.way_out.get_or_insert_with(|| this.b.create_block());
            let pc = this.constant(pc);
            this.b.ins().jump(way_out, &[pc.into()]);
        });
    }

    fn finish_way_out(&mut self) {
        let Some(way_out) = self.way_out else { return };
        let pc = self.b.append_block_param(way_out, I64);
        self.b.set_cold_block(way_out);
        self.enter(way_out);
        let function = self.constant(self.unit.function);
        let code = self.helper(helpers::general(), 0, &[function]);
        self.transfer(calls::Target::Code(code), &[pc]);
    }

    /// The general version starts at whichever instruction the fast one left from.
    fn resume(&mut self, pc: Value) {
        let may_leave = |(pc, instruction): &(usize, &I)| {
            self.heads.contains(pc) || instruction.as_arithmetic().is_some() || instruction.as_comparison().is_some()
        };
        let places: Vec<usize> = self.function.code.iter().enumerate().filter(may_leave).map(|(pc, _)| pc).collect();
        let (blocks, mut switch): (Vec<Block>, _) =
            (places.iter().map(|_| self.b.create_block()).collect(), Switch::new());
        for (place, block) in places.iter().zip(&blocks) {
            switch.set_entry(*place as u128, *block);
        }
        switch.emit(self.b, pc, blocks[0]);
        for (place, block) in places.into_iter().zip(blocks) {
            self.enter(block);
            for slot in slots(self.frames[place].live) {
                let value = self.load_word(slot);
                self.set(slot, value);
            }
            self.jump(place);
        }
    }
}
