//! The names of generated code: which units and stubs have been asked for, and which are still to be compiled.

use super::abi::{Addresses, Stub, Unit, Version};
use cranelift_codegen::ir::{AbiParam, Signature, types::I64};
use cranelift_codegen::isa::{CallConv, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_jit::{ArenaMemoryProvider, JITBuilder, JITModule};
use cranelift_module::{FuncId, Module};
use pcf_bytecode::{Function, FunctionKind, Instruction};
use pcf_vm::code::Code;
use pcf_vm::info::Info;
use pcf_vm::value::CALLABLE_TAG;
use std::cell::Cell;
use std::collections::HashMap;

/// The most instructions compiled ahead of need.
const BATCH: usize = 1_000;

/// What the program does with thunks, which says what forcing one must be ready for.
#[derive(Clone, Copy)]
pub struct Thunks {
    pub shared: bool,
    pub unshared: bool,
    /// Whether one can run under another's update frame.
    pub forwarded: bool,
}

pub struct Linker {
    pub module: JITModule,
    pub addresses: Addresses,
    pub thunks: Thunks,
    pub units: HashMap<Unit, FuncId>,
    pub stubs: HashMap<Stub, FuncId>,
    /// Declared but not yet compiled.
    pub pending_units: Vec<Unit>,
    pub pending_stubs: Vec<Stub>,
    /// These are boxed because generated code knows their addresses.
    stand_ins: HashMap<u32, Box<[usize; 2]>>,
    cells: HashMap<Unit, Box<Cell<usize>>>,
    /// The instructions that the current batch may still take.
    room: usize,
}

pub fn signature(params: usize, returns: usize, call_conv: CallConv) -> Signature {
    Signature { params: vec![AbiParam::new(I64); params], returns: vec![AbiParam::new(I64); returns], call_conv }
}

/// Takes `count` arguments and the closure.
pub fn entry_signature(count: usize) -> Signature {
    signature(count + 1, 1, CallConv::Tail)
}

/// The number of arguments that an entry takes.
pub fn arguments_of(entry: usize) -> usize {
    if entry == super::abi::BARE_ENTRY { 0 } else { entry }
}

impl Thunks {
    fn of(code: &Code) -> Thunks {
        let is_own = |(id, _): &(u32, &Function)| code.routines.kind(*id).is_none();
        let functions: Vec<&Function> = (0..).zip(&code.module.functions).filter(is_own).map(|(_, own)| own).collect();
        let has = |kind: FunctionKind| functions.iter().any(|function| function.kind == kind);
        let mut instructions = functions.iter().flat_map(|function| &function.code);
        let has_tail_force = instructions.any(|instruction| matches!(instruction, Instruction::TailForce { .. }));
        let shared = has(FunctionKind::SharedThunk);
        Thunks { shared, unshared: has(FunctionKind::Thunk), forwarded: shared && has_tail_force }
    }
}

/// `None` if Cranelift does not know this processor.
pub fn host() -> Option<OwnedTargetIsa> {
    let mut flags = settings::builder();
    let wanted = [
        // The bytecode is already optimised. Cranelift's own optimiser would keep constants in registers across
        // calls, which costs every entry a save.
        ("opt_level", "none"),
        ("enable_pinned_reg", "true"),
        ("preserve_frame_pointers", "true"),
        ("unwind_info", "false"),
        ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
        ("log2_min_function_alignment", "5"),
    ];
    for (name, value) in wanted {
        flags.set(name, value).ok()?;
    }
    cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()
}

/// `None` if there is no host, or the system refuses the address space.
pub fn new_module(code: &Code) -> Option<JITModule> {
    let mut builder = JITBuilder::with_isa(host()?, cranelift_module::default_libcall_names());

    // One reservation keeps all code within reach of a direct call. Each batch may waste part of a page.
    const FOR_AN_INSTRUCTION: usize = 4 << 10;
    const FOR_A_FUNCTION: usize = 48 << 10;
    const REACH: usize = 1 << 30;
    let bytes = code.positions() * FOR_AN_INSTRUCTION + code.infos.len() * FOR_A_FUNCTION;
    builder.memory_provider(Box::new(ArenaMemoryProvider::new_with_size(bytes.min(REACH)).ok()?));
    Some(JITModule::new(builder))
}

impl Linker {
    pub fn new(module: JITModule, code: &Code, addresses: Addresses) -> Linker {
        Linker {
            module,
            addresses,
            thunks: Thunks::of(code),
            units: HashMap::new(),
            stubs: HashMap::new(),
            pending_units: Vec::new(),
            pending_stubs: Vec::new(),
            stand_ins: HashMap::new(),
            cells: HashMap::new(),
            room: 0,
        }
    }

    /// Starts a batch with a unit that is needed now.
    pub fn begin_batch(&mut self, code: &Code, unit: Unit) {
        self.room = BATCH;
        self.declare(code, unit);
    }

    /// The fast version of a function, if it is compiled or fits in this batch.
    pub fn nearby(&mut self, code: &Code, function: u32) -> Option<FuncId> {
        let unit = Unit { function, version: Version::Fast };
        if let Some(id) = self.units.get(&unit) {
            return Some(*id);
        }
        self.room = self.room.checked_sub(code.frames_of(function).len())?;
        Some(self.declare(code, unit))
    }

    fn declare(&mut self, code: &Code, unit: Unit) -> FuncId {
        // In place of a closure, the general version takes the instruction to start at.
        let count = match unit.version {
            Version::Fast | Version::Bare => code.module.functions[unit.function as usize].parameters.len(),
            Version::General { .. } => 0,
        };
        let id = self.declare_with(&entry_signature(count));
        self.units.insert(unit, id);
        self.pending_units.push(unit);
        id
    }

    pub fn stub(&mut self, stub: Stub) -> FuncId {
        if let Some(id) = self.stubs.get(&stub) {
            return *id;
        }
        let id = self.declare_with(&match stub {
            Stub::FromHost(_) => signature(2, 1, self.module.isa().default_call_conv()),
            Stub::Resolver(entry) => entry_signature(arguments_of(entry)),
            Stub::Aside(_) => signature(0, 0, CallConv::PreserveAll),
        });
        self.stubs.insert(stub, id);
        self.pending_stubs.push(stub);
        id
    }

    fn declare_with(&mut self, signature: &Signature) -> FuncId {
        self.module.declare_anonymous_function(signature).expect("anonymous functions do not clash")
    }

    /// A closure for a function that captures nothing, by which a resolver can tell what to compile.
    pub fn stand_in(&mut self, info: &Info) -> u64 {
        let header = std::ptr::from_ref(info).expose_provenance();
        let object = self.stand_ins.entry(info.id).or_insert_with(|| Box::new([header, 0]));
        object.as_ptr().expose_provenance() as u64 | CALLABLE_TAG
    }

    /// The word that has the address of a part of a general version, or 0 until that is compiled.
    pub fn cell(&mut self, unit: Unit) -> &Cell<usize> {
        self.cells.entry(unit).or_default()
    }
}
