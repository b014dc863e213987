//! Compiles code as it is needed, and points the entries at it.
//!
//! Every entry of every object starts as a stub that compiles on first use. A function is compiled together with
//! those it mentions, up to a limit, so that they call each other directly and lie close in memory.

use super::abi::{BARE_ENTRY, Stub, Unit, Version};
use super::linker::Linker;
use super::pages::LARGEST_FRAME;
use super::translate::{Survey, translate};
use super::{epilogue, stubs};
use cranelift_codegen::Context;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_module::{FuncId, Module, ModuleReloc};
use pcf_bytecode::{Constant, Instruction};
use pcf_vm::code::Code;
use pcf_vm::info::{Info, Shape};
use pcf_vm::{Cause, Machine};
use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

/// However low the limit on memory, this much code is allowed.
const LEAST_CODE_BYTES: usize = 16 << 20;

const FAILED: Cause = Cause::NoMachineCode("its code could not be generated");

/// After an error nothing more may be compiled, or run.
pub struct Jit {
    linker: Linker,
    surveys: HashMap<u32, Rc<Survey>>,
    code_bytes: usize,
    /// Cranelift's working memory, which one function leaves for the next.
    context: Context,
    scratch: FunctionBuilderContext,
}

impl Jit {
    pub fn new(linker: Linker) -> Jit {
        let scratch = FunctionBuilderContext::new();
        Jit { linker, surveys: HashMap::new(), code_bytes: 0, context: Context::new(), scratch }
    }

    /// # Safety
    /// No generated code may run afterwards.
    pub unsafe fn free(self) {
        // SAFETY: the caller's.
        unsafe { self.linker.module.free_memory() }
    }

    pub fn entry_from_host(&mut self, machine: &Machine, count: usize) -> Result<*const u8, Cause> {
        let id = self.linker.stub(Stub::FromHost(count));
        self.compile_pending(machine)?;
        Ok(self.linker.module.get_finalized_function(id))
    }

    /// Compiles what an object's entry should lead to, and points the entry there.
    pub fn resolve(&mut self, machine: &Machine, info: &Info, entry: usize) -> Result<usize, Cause> {
        let arity = usize::from(info.arity);
        let unit = if entry == BARE_ENTRY && info.shape == Shape::SharedThunk {
            Unit { function: info.id, version: Version::Bare }
        } else if entry == BARE_ENTRY || entry == arity {
            Unit { function: info.id, version: Version::Fast }
        } else {
            Unit { function: machine.code().routines.adapters[arity][entry], version: Version::Fast }
        };
        let address = self.address(machine, unit)?;
        // SAFETY: the unit takes this entry's arguments, and is freed only with the machine.
        unsafe { info.set_entry(entry, address) };
        Ok(address)
    }

    /// Compiles a part of a general version, and fills its cell.
    pub fn fill_cell(&mut self, machine: &Machine, unit: Unit) -> Result<(), Cause> {
        let address = self.address(machine, unit)?;
        self.linker.cell(unit).set(address);
        Ok(())
    }

    fn address(&mut self, machine: &Machine, unit: Unit) -> Result<usize, Cause> {
        if !self.linker.units.contains_key(&unit) {
            self.linker.begin_batch(machine.code(), unit);
            self.compile_pending(machine)?;
        }
        Ok(self.linker.module.get_finalized_function(self.linker.units[&unit]).addr())
    }

    /// Cranelift reports some failures by a panic, such as the system's refusal to make pages executable.
    fn compile_pending(&mut self, machine: &Machine) -> Result<(), Cause> {
        catch_unwind(AssertUnwindSafe(|| self.compile_batch(machine))).unwrap_or(Err(FAILED))
    }

    fn compile_batch(&mut self, machine: &Machine) -> Result<(), Cause> {
        let code = machine.code();
        let mut units = Vec::new();
        while let Some(unit) = self.linker.pending_units.pop() {
            machine.budget().check()?;
            let function = &code.module.functions[unit.function as usize];
            let survey = self.surveys.entry(unit.function).or_insert_with(|| Rc::new(Survey::of(function))).clone();
            self.define(self.linker.units[&unit], |linker, b| translate(linker, machine, unit, &survey, b))?;
            self.add_what_it_makes(code, &function.code[unit.version.range(function.code.len())]);
            units.push(unit);
        }
        let mut stubs = Vec::new();
        while let Some(stub) = self.linker.pending_stubs.pop() {
            self.define(self.linker.stubs[&stub], |linker, b| stubs::generate(linker, stub, b))?;
            stubs.push(stub);
        }
        if self.code_bytes > machine.budget().memory.max(LEAST_CODE_BYTES) {
            return Err(Cause::NoMachineCode("its code would take more than the limit on memory"));
        }
        self.linker.module.finalize_definitions().map_err(|_| FAILED)?;
        self.point_entries(code, &units, &stubs);
        Ok(())
    }

    /// A closure or a thunk that some code makes is likely to be entered soon, so it joins the batch.
    fn add_what_it_makes(&mut self, code: &Code, instructions: &[Instruction]) {
        for instruction in instructions {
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
                self.linker.nearby(code, made);
            }
        }
    }

    fn point_entries(&self, code: &Code, units: &[Unit], stubs: &[Stub]) {
        let address = |id: FuncId| self.linker.module.get_finalized_function(id).addr();
        for stub in stubs {
            let Stub::Resolver(entry) = *stub else { continue };
            for info in code.infos.iter().filter(|info| !info.has_entry(entry)) {
                // SAFETY: a resolver takes its entry's arguments, and is freed only with the machine.
                unsafe { info.set_entry(entry, address(self.linker.stubs[stub])) };
            }
        }
        for unit in units.iter().filter(|unit| unit.version == Version::Fast) {
            let info = &code.infos[unit.function as usize];
            // SAFETY: the fast version takes the function's own arguments, and is freed only with the machine.
            unsafe { info.set_entry(info.arity.into(), address(self.linker.units[unit])) };
        }
    }

    fn define(&mut self, id: FuncId, build: impl FnOnce(&mut Linker, &mut FunctionBuilder)) -> Result<(), Cause> {
        let context = &mut self.context;
        context.clear();
        context.func.signature = self.linker.module.declarations().get_function_decl(id).signature.clone();
        let mut builder = FunctionBuilder::new(&mut context.func, &mut self.scratch);
        let entry = builder.create_block();
        builder.append_block_params_for_function_params(entry);
        builder.switch_to_block(entry);
        build(&mut self.linker, &mut builder);
        builder.seal_all_blocks();
        builder.finalize(self.linker.module.target_config());
        epilogue::mark_ways_out(&mut context.func);
        let outcome = context.compile(self.linker.module.isa(), &mut Default::default());
        debug_assert!(outcome.is_ok(), "{outcome:?}");

        let compiled = context.compiled_code().ok_or(FAILED)?;
        let relocations = compiled.buffer.relocs().iter();
        let relocations: Vec<_> = relocations.map(|one| ModuleReloc::from_mach_reloc(one, &context.func, id)).collect();
        let alignment = compiled.buffer.alignment.into();
        let bytes = epilogue::shortened(compiled);
        self.linker.module.define_function_bytes(id, alignment, &bytes, &relocations).map_err(|_| FAILED)?;
        self.code_bytes += compiled.code_buffer().len();
        let frame_bytes = compiled.buffer.frame_layout().ok_or(FAILED)?.frame_to_fp_offset as usize;
        if frame_bytes > LARGEST_FRAME {
            return Err(Cause::NoMachineCode("a frame would be larger than the room that is kept for one"));
        }
        Ok(())
    }
}
