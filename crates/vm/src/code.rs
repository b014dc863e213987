//! A verified module linked for running: all its instructions end to end, and an [`Info`] for every kind of object.

use crate::interpreter::dispatch::handler;
use crate::routines::{Routine, Routines};
use crate::value::{Info, Shape, Stuck};
use pcf_bytecode::{Frame, Function, FunctionKind, Instruction, Module, Operand, Slot, Verified, verify_function};
use pcf_syntax::{Natural, Operator, Primitive, Span, Test};

pub struct Code {
    /// The module, with the routines after its own functions.
    pub module: Module,
    pub routines: Routines,
    /// One for each function, then one for each kind of data.
    pub infos: Vec<Info>,
    /// Where each function starts among the instructions.
    starts: Vec<u32>,
    pub(crate) instructions: Vec<Linked>,
    /// The infos that the interpreter writes into thunks.
    pub(crate) running: *const Info,
    pub(crate) evaluated: *const Info,
    pub(crate) frames: Vec<Frame>,
    pub(crate) lists: Vec<Slot>,
    /// The most slots that any frame can have.
    pub widest_frame: usize,
}

/// An instruction with what it refers to already looked up.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Linked {
    /// A list in it is a position in the code's `lists`.
    pub instruction: Instruction,
    /// The instruction that it jumps to or calls, or the info of the closure that it makes.
    pub target: *const (),
    /// The function that it calls, and that one's arity.
    pub function: u32,
    pub arity: u8,
    pub handler: u8,
}

/// The positions of the machine's own two instructions.
pub(crate) const UPDATE: usize = 1;
pub(crate) const HALT: usize = 3;

impl Code {
    /// With `stamped`, each closure and thunk has one more word, for an observer's use.
    pub(crate) fn link(verified: Verified, stamped: bool) -> Code {
        let (mut module, mut verified_frames) = verified.into_parts();
        let routines = Routines::append_to(&mut module.functions);
        let routine_frames =
            (verified_frames.len()..module.functions.len()).map(|index| verify_function(&module, index));
        verified_frames.extend(routine_frames.map(|frames| frames.expect("the routines verify")));

        // Each is returned to from a frame that starts at slot 1, which the instruction before it must say.
        let from_slot_1 = Instruction::Force { base: 1, src: 0 };
        let own = [from_slot_1, Instruction::Update {}, from_slot_1, Instruction::Halt {}];
        let mut frames = vec![Frame { height: 2, live: u64::MAX }; own.len()];
        let mut starts = Vec::new();
        for its_frames in verified_frames {
            starts.push(frames.len() as u32);
            frames.extend(its_frames);
        }
        // Allocated once and for all, since instructions and infos point into it.
        let mut instructions: Vec<Linked> = Vec::with_capacity(frames.len());
        let code_infos = module.functions.iter().zip(&starts).zip(0..).map(|((function, start), id)| {
            function_info(function, id, instructions.as_ptr().wrapping_add(*start as usize), routines.kind(id), stamped)
        });
        let data_infos = data_shapes().zip(starts.len() as u32..).map(|(shape, id)| data_info(shape, id));
        let infos: Vec<Info> = code_infos.chain(data_infos).collect();
        // A call or a `MovePair` writes a little past the height that it starts from.
        let widest_frame = frames.iter().map(|frame| frame.height as usize).max().unwrap_or(0) + 4;
        let [running, evaluated] = [0, 1].map(|index| infos.as_ptr().wrapping_add(starts.len() + index));
        let mut lists = Vec::new();
        append(&own, 0, &infos, &mut instructions);
        for function in &module.functions {
            append(&function.code, lists.len() as u32, &infos, &mut instructions);
            lists.extend_from_slice(&function.lists);
        }
        Code { module, routines, infos, starts, instructions, running, evaluated, frames, lists, widest_frame }
    }

    /// The info of objects that are not code.
    #[inline]
    pub fn data(&self, shape: Shape) -> &Info {
        let index = match shape {
            Shape::Running => 0,
            Shape::Evaluated => 1,
            Shape::Big => 2,
            _ => data_shapes().take_while(|other| *other != shape).count(),
        };
        &self.infos[self.starts.len() + index]
    }

    /// The frame before each instruction of a function.
    pub fn frames_of(&self, function: u32) -> &[Frame] {
        &self.frames[self.position(function, 0)..][..self.module.functions[function as usize].code.len()]
    }

    /// How many positions there are.
    pub fn positions(&self) -> usize {
        self.instructions.len()
    }

    /// An instruction's position among all of them.
    pub fn position(&self, function: u32, pc: usize) -> usize {
        self.starts[function as usize] as usize + pc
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

/// Links one function's code, whose lists will start at `lists`.
fn append(code: &[Instruction], lists: u32, infos: &[Info], out: &mut Vec<Linked>) {
    let start = out.as_ptr().wrapping_add(out.len());
    for (pc, mut instruction) in code.iter().copied().enumerate() {
        let makes_closure = matches!(instruction, Instruction::Closure { .. });
        let mut target = std::ptr::null();
        let mut function = 0;
        let mut arity = 0;
        instruction.operands(|operand| match operand {
            Operand::Label(label) => target = start.wrapping_add(*label as usize).cast(),
            Operand::List(first) => *first += lists,
            Operand::Callee(callee) => {
                let info = &infos[*callee as usize];
                target = if makes_closure { std::ptr::from_ref(info).cast() } else { info.code.cast() };
                function = info.id;
                arity = info.arity;
            }
            _ => {}
        });
        out.push(Linked { instruction, target, function, arity, handler: handler(&code[pc..]) });
    }
}

fn function_info(function: &Function, id: u32, code: *const Linked, routine: Option<Routine>, stamped: bool) -> Info {
    let (shape, arity) = match (routine, function.kind) {
        (Some(Routine::Application), _) => (Shape::Stuck(Stuck::Application), 0),
        (_, FunctionKind::Function) => (Shape::Function, function.arity() as u8),
        (_, FunctionKind::Thunk) => (Shape::Thunk, 0),
        (_, FunctionKind::SharedThunk) => (Shape::SharedThunk, 0),
    };
    // A shared thunk needs room for its value. A forwarded one is written over such a thunk, so it gets no stamp.
    let stamp = u32::from(stamped && routine != Some(Routine::Forward));
    let words = 1 + (function.captures + stamp).max(u32::from(shape == Shape::SharedThunk));
    Info {
        code,
        words,
        fields: function.captures,
        id,
        arity,
        tag: shape.tag() as u8,
        shape,
        entries: Default::default(),
    }
}

fn data_shapes() -> impl Iterator<Item = Shape> {
    let stuck = [Stuck::Bound, Stuck::Free, Stuck::Fix].into_iter();
    let stuck = stuck
        .chain(Test::ALL.map(Stuck::If))
        .chain(Primitive::ALL.map(Stuck::Primitive))
        .chain(Operator::ALL.map(Stuck::Binary));
    [Shape::Running, Shape::Evaluated, Shape::Big].into_iter().chain(stuck.map(Shape::Stuck))
}

fn data_info(shape: Shape, id: u32) -> Info {
    let (payload, fields) = match shape {
        Shape::Running => (1, 0),
        Shape::Big => (size_of::<Natural>().div_ceil(8) as u32, 0),
        Shape::Stuck(Stuck::Binary(_)) => (2, 2),
        Shape::Stuck(Stuck::If(_)) => (3, 3),
        _ => (1, 1),
    };
    Info {
        code: std::ptr::null(),
        words: 1 + payload,
        fields,
        id,
        arity: 0,
        tag: shape.tag() as u8,
        shape,
        entries: Default::default(),
    }
}
