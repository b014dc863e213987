//! A verified module linked for running: all its instructions end to end, and an [`Info`] for every kind of object.

use crate::info::{Info, Shape, Stuck};
use crate::interpreter::threaded::{self, Handler};
use crate::routines::{Routine, Routines};
use crate::value::Value;
use pcf_bytecode::{Constant, Frame, Function, Instruction, MAX_ARITY, Module, Needed, Operand, Slot, Slots, Verified};
use pcf_bytecode::{solve_backwards, verify_function};
use pcf_syntax::{Constructor, Name, Span};
use rustc_hash::FxHashMap;
use std::cell::Cell;

pub struct Code {
    /// The module, with the routines after its own functions.
    pub module: Module,
    pub routines: Routines,
    /// One for each function, then one for each other shape, then one for each constructor.
    pub infos: Vec<Info>,
    /// The infos of the routines' adapters. Each info points to the row for its arity.
    _adapters: Vec<[*const Info; MAX_ARITY + 1]>,
    /// The constructors in the order of their infos, and the number of each one's info.
    constructors: Vec<Constructor>,
    constructor_infos: FxHashMap<Constructor, u32>,
    /// Where each function starts among the instructions.
    starts: Vec<u32>,
    pub(crate) instructions: Vec<Linked>,
    /// The number of the interpreter that their handlers and tolls are for.
    pub(crate) prepared_for: Cell<Option<u64>>,
    /// The infos that the interpreter writes into thunks.
    pub(crate) running: *const Info,
    pub(crate) evaluated: *const Info,
    pub(crate) frames: Vec<Frame>,
    /// With stamps: for each instruction, the slots that an observer will be shown if the function starts over.
    shown_later: Vec<Slots>,
    pub(crate) lists: Vec<Slot>,
    /// The most slots that any frame can have.
    widest_frame: usize,
    /// The most instructions that one step can run.
    pub(crate) longest_function: usize,
}

/// An instruction with what it refers to already looked up.
#[repr(C)]
pub(crate) struct Linked {
    pub handler: Cell<Handler>,
    /// A list in it is a position in the code's `lists`, and a constructor to test for is the number of its info.
    pub instruction: Instruction,
    /// The instruction that it jumps to or calls, or the info of the object that it makes or unpacks.
    pub target: *const (),
    pub position: u32,
    /// Of the function that it calls or starts over.
    pub arity: u8,
    /// The cost that an observer is told of here, and how often it has been.
    pub toll: Cell<u16>,
    pub passes: Cell<u64>,
}

/// The positions of the machine's own two instructions.
pub(crate) const UPDATE: usize = 1;
pub(crate) const HALT: usize = 3;

impl Code {
    /// With `stamped`, each closure and thunk has room for an observer's stamp.
    pub(crate) fn link(verified: Verified, stamped: bool) -> Code {
        let (mut module, mut verified_frames) = verified.into_parts();
        let routines = Routines::append_to(&mut module.functions);
        let routine_frames =
            (verified_frames.len()..module.functions.len()).map(|index| verify_function(&module, index));
        verified_frames.extend(routine_frames.map(|frames| frames.expect("the routines verify")));

        // Each is returned to from a frame that starts at slot 1, which the instruction before it must say.
        let from_slot_1 = Instruction::Force { base: 1, src: 0 };
        let own = [from_slot_1, Instruction::Update {}, from_slot_1, Instruction::Halt {}];
        let mut frames = vec![Frame { height: 2, live: Slots::ALL }; own.len()];
        let mut shown_later = Vec::new();
        if stamped {
            shown_later.resize(own.len(), Slots::NONE);
            shown_later.extend(module.functions.iter().flat_map(kept_for_a_loop));
        }
        let mut starts = Vec::new();
        for its_frames in verified_frames {
            starts.push(frames.len() as u32);
            frames.extend(its_frames);
        }
        // Allocated once and for all, since instructions and infos point into it.
        let mut instructions: Vec<Linked> = Vec::with_capacity(frames.len());
        let mut infos = Vec::new();
        for (id, (function, start)) in (0..).zip(module.functions.iter().zip(&starts)) {
            let routine = routines.kind(id);
            let is_stuck = routine == Some(Routine::Application);
            let shape = if is_stuck { Shape::Stuck(Stuck::Application) } else { Shape::of_function(function) };
            // A forwarded thunk is written over one that may have room for just its value.
            let stamped = stamped && routine != Some(Routine::Forward);
            infos.push(Info::of_code(
                id,
                shape,
                function,
                instructions.as_ptr().wrapping_add(*start as usize),
                stamped,
            ));
        }
        infos[routines.forward as usize].is_indirection = true;
        for shape in Shape::of_data() {
            infos.push(Info::of_data(infos.len() as u32, shape));
        }
        let mut constructors = Vec::new();
        let mut constructor_infos = FxHashMap::default();
        for constructor in (0..module.constants.len() as u32).filter_map(|constant| module.constructor(constant)) {
            constructor_infos.entry(constructor.clone()).or_insert_with(|| {
                constructors.push(constructor.clone());
                infos.push(Info::of_constructor(infos.len() as u32, constructor, stamped));
                infos.len() as u32 - 1
            });
        }
        let row = |ids: &[u32; MAX_ARITY + 1]| ids.map(|id| infos.as_ptr().wrapping_add(id as usize));
        let adapters: Vec<_> = routines.adapters.iter().map(row).collect();
        for info in &mut infos {
            info.adapters = adapters[usize::from(info.arity)].as_ptr();
        }
        let info_in = |constant: u32| Some(&infos[constructor_infos[module.constructor(constant)?] as usize]);
        let mut lists = Vec::new();
        append(&own, 0, 0, &infos, &info_in, &mut instructions);
        for function in &module.functions {
            append(&function.code, function.arity() as u8, lists.len() as u32, &infos, &info_in, &mut instructions);
            lists.extend_from_slice(&function.lists);
        }

        // A call or a `MovePair` writes a little past the height that it starts from.
        const OVERHANG: usize = 4;
        let widest_cell = constructors.iter().map(Constructor::arity).max().unwrap_or(0);
        Code {
            widest_frame: frames.iter().map(|frame| frame.height as usize).max().unwrap_or(0) + OVERHANG + widest_cell,
            constructors,
            constructor_infos,
            longest_function: module.functions.iter().map(|function| function.code.len()).max().unwrap_or(1),
            running: data_info(&infos[starts.len()..], Shape::Running),
            evaluated: data_info(&infos[starts.len()..], Shape::Evaluated),
            module,
            routines,
            infos,
            _adapters: adapters,
            starts,
            instructions,
            prepared_for: Cell::new(None),
            frames,
            shown_later,
            lists,
        }
    }

    /// The info of objects that are not code.
    #[inline]
    pub fn data(&self, shape: Shape) -> &Info {
        data_info(&self.infos[self.starts.len()..], shape)
    }

    pub fn info_of(&self, constructor: &Constructor) -> Option<&Info> {
        Some(&self.infos[*self.constructor_infos.get(constructor)? as usize])
    }

    /// The constructor whose info has this number.
    pub fn constructor(&self, info: u32) -> &Constructor {
        &self.constructors[info as usize + self.constructors.len() - self.infos.len()]
    }

    /// The most that one step adds to the stacks: a frame, an update frame and their return addresses.
    #[inline]
    pub(crate) fn bytes_per_step(&self) -> usize {
        const BESIDE_THE_FRAME: usize = 6;
        (self.widest_frame + BESIDE_THE_FRAME) * size_of::<Value>()
    }

    /// The room that a stack must have past the last frame that was checked: that frame, the one being entered, and
    /// the step that overdraws a slice.
    pub fn stack_reserve(&self) -> usize {
        4 * self.bytes_per_step()
    }

    /// The name of a free variable.
    pub(crate) fn free_name(&self, variable: Value) -> &Name {
        match &self.module.constants[variable.label() as usize] {
            Constant::Free(name) => name,
            _ => unreachable!("a free variable is labelled with its constant"),
        }
    }

    /// The frame before each instruction of a function.
    pub fn frames_of(&self, function: u32) -> &[Frame] {
        &self.frames[self.position(function, 0)..][..self.module.functions[function as usize].code.len()]
    }

    /// The slots that a collection may not clear.
    #[inline]
    pub(crate) fn wanted(&self, position: usize) -> Slots {
        self.frames[position].live.or(self.shown_later.get(position).copied().unwrap_or_default())
    }

    /// How many positions there are.
    pub fn positions(&self) -> usize {
        self.instructions.len()
    }

    /// An instruction's position among all of them.
    pub fn position(&self, function: u32, pc: usize) -> usize {
        self.starts[function as usize] as usize + pc
    }

    /// The position of the instruction at this address.
    pub(crate) fn position_at(&self, pc: *const Linked) -> usize {
        (pc.addr() - self.instructions.as_ptr().addr()) / size_of::<Linked>()
    }

    /// The function and the instruction in it, unless the position is one of the machine's own.
    pub fn locate(&self, position: usize) -> Option<(u32, usize)> {
        let function = self.starts.partition_point(|start| *start as usize <= position).checked_sub(1)?;
        Some((function as u32, position - self.starts[function] as usize))
    }

    pub fn instruction(&self, position: usize) -> Instruction {
        self.instructions[position].instruction
    }

    pub fn span(&self, position: usize) -> Span {
        self.locate(position).map_or(Span::NONE, |(function, pc)| self.module.functions[function as usize].spans[pc])
    }
}

/// A loop is a call, whose closure and arguments tell it from others even if the code never reads them.
fn kept_for_a_loop(function: &Function) -> Vec<Slots> {
    // A `Loop` takes nothing from its target, so the second pass only confirms the first.
    const PASSES: usize = 2;
    let before = |instruction, needed: Needed| match instruction {
        Instruction::Loop { slots, .. } => Slots::below(slots),
        _ => needed.through,
    };
    solve_backwards(function, PASSES, before).unwrap_or_else(|| vec![Slots::ALL; function.code.len()])
}

/// Links one function's code, whose lists will start at `lists`.
fn append<'i>(
    code: &[Instruction],
    own_arity: u8,
    lists: u32,
    infos: &[Info],
    info_in: &dyn Fn(u32) -> Option<&'i Info>,
    out: &mut Vec<Linked>,
) {
    let start = out.as_ptr().wrapping_add(out.len());
    for mut instruction in code.iter().copied() {
        let makes_closure = matches!(instruction, Instruction::Closure { .. });
        let tests_constructor = matches!(instruction, Instruction::JumpUnlessMade { .. });
        let mut target = std::ptr::null();
        let mut arity = own_arity;
        instruction.operands(|operand| match operand {
            Operand::Label(label) => target = start.wrapping_add(*label as usize).cast(),
            Operand::List(first) => *first += lists,
            Operand::Pooled(constant) if let Some(info) = info_in(*constant) => {
                target = std::ptr::from_ref(info).cast();
                if tests_constructor {
                    *constant = info.id;
                }
            }
            Operand::Callee(callee) => {
                let info = &infos[*callee as usize];
                target = if makes_closure { std::ptr::from_ref(info).cast() } else { info.code.cast() };
                arity = info.arity;
            }
            _ => {}
        });
        out.push(Linked {
            handler: Cell::new(threaded::run_any),
            instruction,
            target,
            position: out.len() as u32,
            arity,
            toll: Cell::new(0),
            passes: Cell::new(0),
        });
    }
}

#[inline]
fn data_info(infos: &[Info], shape: Shape) -> &Info {
    infos.iter().find(|info| info.shape == shape).expect("every kind of data has an info")
}
