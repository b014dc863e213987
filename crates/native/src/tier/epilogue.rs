//! Takes one instruction out of Cranelift's epilogue on x86-64.
//!
//! It ends a function with `mov rsp, rbp; pop rbp`, although the two are equal by then. The move makes the stack
//! pointer wait for the last `pop`, so a run of returns and tail calls goes at the pace of its loads.
//!
//! A constant could hold the same bytes, so they are looked for only where Cranelift says that a way out ends.

use cranelift_codegen::CompiledCode;
use cranelift_codegen::ir::{Function, SourceLoc};

const MOVE_AND_POP: [u8; 4] = [0x48, 0x89, 0xec, 0x5d];
const NOTHING_AND_POP: [u8; 4] = [0x0f, 0x1f, 0x00, 0x5d];

/// Gives each return and tail call a source location, by which its machine code can be found.
pub fn mark_ways_out(function: &mut Function) {
    let ends = function.layout.blocks().filter_map(|block| function.layout.last_inst(block));
    let ways_out: Vec<_> = ends.filter(|end| function.dfg.insts[*end].opcode().is_return()).collect();
    for (way_out, number) in ways_out.into_iter().zip(0..) {
        function.set_srcloc(way_out, SourceLoc::new(number));
    }
}

/// The machine code of a function whose ways out were marked.
pub fn shortened(compiled: &CompiledCode) -> Vec<u8> {
    let mut code = compiled.code_buffer().to_vec();
    if cfg!(target_arch = "x86_64") {
        for marked in compiled.buffer.get_srclocs_sorted().iter().filter(|range| !range.loc.is_default()) {
            shorten(&mut code[marked.start as usize..marked.end as usize]);
        }
    }
    code
}

/// One that also moves arguments on the stack is left as it is.
fn shorten(way_out: &mut [u8]) {
    let before_last = match way_out {
        // A return; a jump whose target is yet to be filled in; a jump through a high register, or a low one.
        [before @ .., 0xc3]
        | [before @ .., 0xe9, 0, 0, 0, 0]
        | [before @ .., 0x41, 0xff, 0xe0..=0xe7]
        | [before @ .., 0xff, 0xe0..=0xe7] => before,
        _ => return,
    };
    if let Some(epilogue) = before_last.last_chunk_mut().filter(|epilogue| **epilogue == MOVE_AND_POP) {
        *epilogue = NOTHING_AND_POP;
    }
}

#[cfg(all(test, target_arch = "x86_64"))]
mod tests {
    use super::*;
    use crate::tier::linker::{entry_signature, host};
    use cranelift_codegen::Context;
    use cranelift_codegen::ir::{InstBuilder, types::I64};
    use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};

    fn count(pattern: [u8; 4], code: &[u8]) -> usize {
        code.windows(4).filter(|bytes| *bytes == pattern).count()
    }

    #[test]
    fn each_way_out_is_shortened_and_a_constant_that_looks_like_one_is_not() {
        let isa = host().unwrap();
        let mut context = Context::new();
        context.func.signature = entry_signature(0);
        let mut scratch = FunctionBuilderContext::new();
        let mut b = FunctionBuilder::new(&mut context.func, &mut scratch);
        let [entry, returns, jumps] = [(); 3].map(|()| b.create_block());
        let parameter = b.append_block_param(entry, I64);
        b.switch_to_block(entry);
        b.ins().brif(parameter, returns, &[], jumps, &[]);
        b.switch_to_block(returns);
        let lookalike = b.ins().iconst(I64, i64::from_le_bytes([1, 1, 1, 0x48, 0x89, 0xec, 0x5d, 0xc3]));
        b.ins().return_(&[lookalike]);
        b.switch_to_block(jumps);
        let signature = b.import_signature(entry_signature(0));
        b.ins().return_call_indirect(signature, parameter, &[parameter]);
        b.seal_all_blocks();
        b.finalize(isa.frontend_config());

        mark_ways_out(&mut context.func);
        let code = shortened(context.compile(&*isa, &mut Default::default()).unwrap());
        assert_eq!((count(NOTHING_AND_POP, &code), count(MOVE_AND_POP, &code)), (2, 1));
    }
}
