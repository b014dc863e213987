//! Decides what to compile and when, and keeps the machine code.
//!
//! Every entry of every object starts as a stub that compiles on first use. A function is compiled together with
//! those it mentions, up to a limit, so that they call each other directly and lie close in memory.

use super::helpers::Helper;
use super::{stubs, translate};
use cranelift_codegen::ir::{AbiParam, Signature, types::I64};
use cranelift_codegen::isa::CallConv;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_jit::{ArenaMemoryProvider, JITBuilder, JITModule};
use cranelift_module::{FuncId, Module};
use pcf_bytecode::{Constant, FunctionKind, Instruction, MAX_ARITY};
use pcf_vm::Machine;
use pcf_vm::value::{CALLABLE_TAG, Info, Shape};
use std::collections::HashMap;

/// The most instructions compiled ahead of need.
const BATCH: usize = 1_000;
/// The entry of a thunk that runs under another's update frame.
pub const BARE_ENTRY: usize = MAX_ARITY + 1;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Version {
    /// Assumes small numbers. For a shared thunk, it also does the update.
    Fast,
    /// The same for a shared thunk that hands its update to the frame below.
    Bare,
    /// Takes over from the others, at any instruction, when a number is not small.
    General,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Unit {
    pub function: u32,
    pub version: Version,
}

/// The things that generated code uses, by address.
#[derive(Clone, Copy, Default)]
pub struct Addresses {
    pub runtime: i64,
    pub nursery: i64,
    pub slice: i64,
    pub margin: i64,
    pub mailbox: i64,
    pub first_frame: i64,
}

/// Small generated functions that are not the code of any bytecode.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Stub {
    /// Calls with this many arguments, from Rust.
    FromHost(usize),
    /// Stands in for this entry until it is compiled.
    Resolver(usize),
    /// Calls a helper and keeps every register, with the operands and the result in the mailbox. A rare path that
    /// goes through this leaves the register allocation of the common path alone.
    Aside(Helper),
}

pub struct Jit {
    pub module: JITModule,
    pub addresses: Addresses,
    /// Which kinds of thunk the module has.
    pub has_shared: bool,
    pub has_unshared: bool,
    /// Whether a thunk can run under another's update frame.
    pub forwards: bool,
    units: HashMap<Unit, FuncId>,
    stubs: HashMap<Stub, FuncId>,
    stand_ins: HashMap<u32, Box<[usize; 2]>>,
    /// Declared but not yet compiled.
    pending_units: Vec<Unit>,
    pending_stubs: Vec<Stub>,
    room: usize,
}

/// Takes `count` arguments and the closure.
pub fn signature(count: usize) -> Signature {
    Signature {
        params: vec![AbiParam::new(I64); count + 1],
        returns: vec![AbiParam::new(I64)],
        call_conv: CallConv::Tail,
    }
}

impl Jit {
    pub fn new(machine: &Machine) -> Option<Jit> {
        let mut flags = settings::builder();
        let verify = if cfg!(debug_assertions) { "true" } else { "false" };
        // The bytecode is already optimised. Cranelift's own optimiser would keep constants in registers across
        // calls, which costs every entry a save, and would move the load of the margin out of loops.
        let wanted = [
            ("opt_level", "none"),
            ("enable_pinned_reg", "true"),
            ("preserve_frame_pointers", "true"),
            ("unwind_info", "false"),
        ];
        wanted
            .into_iter()
            .chain([("enable_verifier", verify), ("log2_min_function_alignment", "5")])
            .try_for_each(|(name, value)| flags.set(name, value))
            .ok()?;
        let isa = cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()?;
        let mut builder = JITBuilder::with_isa(isa, cranelift_module::default_libcall_names());
        let code = machine.code();
        // One reservation keeps all code within reach of a direct call. Each batch may waste part of a page.
        let bytes = (code.positions() * 4096 + code.infos.len() * (48 << 10)).min(1 << 30);
        builder.memory_provider(Box::new(ArenaMemoryProvider::new_with_size(bytes).ok()?));
        let own = || {
            code.module
                .functions
                .iter()
                .zip(0..)
                .filter(|(_, id)| code.routines.kind(*id).is_none())
                .map(|(function, _)| function)
        };
        let [has_shared, has_unshared] =
            [FunctionKind::SharedThunk, FunctionKind::Thunk].map(|kind| own().any(|function| function.kind == kind));
        let forwards = has_shared
            && own()
                .flat_map(|function| &function.code)
                .any(|instruction| matches!(instruction, Instruction::TailForce { .. }));
        let (addresses, units, stubs, stand_ins, pending_units, pending_stubs) = Default::default();
        Some(Jit {
            module: JITModule::new(builder),
            addresses,
            has_shared,
            has_unshared,
            forwards,
            units,
            stubs,
            stand_ins,
            pending_units,
            pending_stubs,
            room: 0,
        })
    }

    /// # Safety
    /// No generated code may run afterwards.
    pub unsafe fn free(self) {
        // SAFETY: the caller's.
        unsafe { self.module.free_memory() }
    }

    pub fn entry_from_host(&mut self, machine: &Machine, count: usize) -> Option<*const u8> {
        let id = self.stub(Stub::FromHost(count));
        self.compile_pending(machine)?;
        Some(self.module.get_finalized_function(id))
    }

    /// Compiles what an object's entry should lead to, and points the entry there.
    pub fn resolve(&mut self, machine: &Machine, info: &Info, entry: usize) -> Option<*const u8> {
        let unit = match entry {
            BARE_ENTRY if info.shape == Shape::SharedThunk => Unit { function: info.id, version: Version::Bare },
            _ if entry == BARE_ENTRY || entry == usize::from(info.arity) => {
                Unit { function: info.id, version: Version::Fast }
            }
            count => Unit {
                function: machine.code().routines.adapters[usize::from(info.arity)][count],
                version: Version::Fast,
            },
        };
        let address = self.address(machine, unit)?;
        info.entries[entry].set(address.addr());
        Some(address)
    }

    pub fn address(&mut self, machine: &Machine, unit: Unit) -> Option<*const u8> {
        if !self.units.contains_key(&unit) {
            self.room = BATCH;
            self.declare(machine, unit);
            self.compile_pending(machine)?;
        }
        Some(self.module.get_finalized_function(self.units[&unit]))
    }

    /// The fast version of a function, if it is compiled or fits in this batch.
    pub fn nearby(&mut self, machine: &Machine, function: u32) -> Option<FuncId> {
        let unit = Unit { function, version: Version::Fast };
        self.units.get(&unit).copied().or_else(|| {
            self.room = self.room.checked_sub(machine.code().frames_of(function).len())?;
            Some(self.declare(machine, unit))
        })
    }

    /// A closure for a function that captures nothing, by which a resolver can tell what to compile.
    pub fn stand_in(&mut self, info: &Info) -> u64 {
        let object = self
            .stand_ins
            .entry(info.id)
            .or_insert_with(|| Box::new([std::ptr::from_ref(info).expose_provenance(), 0]));
        object.as_ptr().expose_provenance() as u64 | CALLABLE_TAG
    }

    fn declare(&mut self, machine: &Machine, unit: Unit) -> FuncId {
        let id = self
            .module
            .declare_anonymous_function(&Self::unit_signature(machine, unit))
            .expect("anonymous functions do not clash");
        self.units.insert(unit, id);
        self.pending_units.push(unit);
        id
    }

    fn unit_signature(machine: &Machine, unit: Unit) -> Signature {
        let arity = machine.code().module.functions[unit.function as usize].parameters.len();
        signature(if unit.version == Version::General { 0 } else { arity })
    }

    pub fn stub(&mut self, stub: Stub) -> FuncId {
        *self.stubs.entry(stub).or_insert_with(|| {
            self.pending_stubs.push(stub);
            let signature = stubs::signature(stub, self.module.isa().default_call_conv());
            self.module.declare_anonymous_function(&signature).expect("anonymous functions do not clash")
        })
    }

    fn compile_pending(&mut self, machine: &Machine) -> Option<()> {
        let code = machine.code();
        let mut units = Vec::new();
        let mut stubs = Vec::new();
        while let Some(unit) = self.pending_units.pop() {
            self.define(self.units[&unit], |jit, builder| translate::translate(jit, machine, unit, builder))?;
            for instruction in &code.module.functions[unit.function as usize].code {
                let made = match *instruction {
                    Instruction::Closure { function, .. } => function,
                    Instruction::Constant { index, .. }
                        if let Constant::Static(function) = code.module.constants[index as usize] =>
                    {
                        function
                    }
                    _ => continue,
                };
                if !matches!(code.infos[made as usize].shape, Shape::Stuck(_)) {
                    self.nearby(machine, made);
                }
            }
            units.push(unit);
        }
        while let Some(stub) = self.pending_stubs.pop() {
            self.define(self.stubs[&stub], |jit, builder| stubs::generate(jit, stub, builder))?;
            stubs.push(stub);
        }
        self.module.finalize_definitions().ok()?;
        for stub in stubs {
            if let Stub::Resolver(entry) = stub {
                let address = self.module.get_finalized_function(self.stubs[&stub]).addr();
                for entry in code.infos.iter().map(|info| &info.entries[entry]).filter(|entry| entry.get() == 0) {
                    entry.set(address);
                }
            }
        }
        for unit in units.into_iter().filter(|unit| unit.version == Version::Fast) {
            let info = &code.infos[unit.function as usize];
            info.entries[usize::from(info.arity)].set(self.module.get_finalized_function(self.units[&unit]).addr());
        }
        Some(())
    }

    fn define(&mut self, id: FuncId, build: impl FnOnce(&mut Jit, &mut FunctionBuilder)) -> Option<()> {
        let mut context = self.module.make_context();
        let mut scratch = FunctionBuilderContext::new();
        context.func.signature = self.module.declarations().get_function_decl(id).signature.clone();
        let mut builder = FunctionBuilder::new(&mut context.func, &mut scratch);
        let entry = builder.create_block();
        builder.append_block_params_for_function_params(entry);
        builder.switch_to_block(entry);
        build(self, &mut builder);
        builder.seal_all_blocks();
        builder.finalize(self.module.target_config());
        let outcome = self.module.define_function(id, &mut context);
        debug_assert!(outcome.is_ok(), "{outcome:?}");
        outcome.ok()
    }
}
