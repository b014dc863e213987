//! A code section, after its revision: one module. This encoding may change with the revision.

use super::wire::{Read, Reader, Writer, malformed};
use crate::{Constant, Function, FunctionKind, Instruction, Module, Operand, Rule};
use pcf_syntax::Operator;

const KINDS: [FunctionKind; 3] = [FunctionKind::Function, FunctionKind::Thunk, FunctionKind::SharedThunk];

pub fn write(out: &mut Writer, module: &Module) {
    out.list(&module.constants, |out, constant| {
        out.number(match constant {
            Constant::Nat(_) => 0,
            Constant::Bool(_) => 1,
            Constant::Free(_) => 2,
            Constant::Static(_) => 3,
        });
        match constant {
            Constant::Nat(natural) => out.natural(natural),
            Constant::Bool(value) => out.number(u8::from(*value)),
            Constant::Free(name) => out.name(name),
            Constant::Static(function) => out.number(*function),
        }
    });
    out.list(&module.items, |out, constant| out.list(*constant, Writer::number));
    out.list(&module.functions, |out, function| {
        out.name(&function.name);
        out.span(function.span);
        out.number(function.kind as u8);
        out.list(&function.parameters, Writer::name);
        out.number(function.captures);
        out.list(function.code.iter().copied(), write_instruction);
        out.list(function.spans.iter().copied(), Writer::span);
        out.list(function.lists.iter().copied(), Writer::number);
    });
}

fn write_instruction(out: &mut Writer, mut instruction: Instruction) {
    use Operand::*;
    out.number(instruction.opcode());
    instruction.operands(|operand| match operand {
        Dst(n) | Src(n) | Base(n) | Label(n) | Small(n) | Callee(n) | Pooled(n) | List(n) => out.number(*n),
        Count(count) => out.number(*count),
        Operator(operator) => out.number(*operator as u8),
        Rule(rule) => out.number(self::Rule::ALL.iter().take_while(|other| *other != rule).count()),
    });
}

pub fn read(input: &mut Reader) -> Read<Module> {
    let constants = input.list(|input| match input.number::<u8>()? {
        0 => input.natural().map(Constant::Nat),
        1 => input.flag().map(Constant::Bool),
        2 => input.name().map(Constant::Free),
        3 => input.number().map(Constant::Static),
        _ => malformed("a constant is of an unknown kind"),
    })?;
    let items = input.list(|input| Ok(input.list(Reader::number)?.pop()))?;
    let functions = input.list(|input| {
        Ok(Function {
            name: input.name()?,
            span: input.span()?,
            kind: input.choice(&KINDS)?,
            parameters: input.list(Reader::name)?,
            captures: input.number()?,
            code: input.list(read_instruction)?,
            spans: input.list(Reader::span)?,
            lists: input.list(Reader::number)?,
            origin: None,
        })
    })?;
    Ok(Module { functions, constants, items })
}

fn read_instruction(input: &mut Reader) -> Read<Instruction> {
    use Operand::{Base, Callee, Count, Dst, Label, List, Pooled, Small, Src};
    let mut instruction = input.choice(Instruction::TABLE)?.0;
    let mut outcome = Ok(());
    instruction.operands(|operand| {
        let read = match operand {
            Dst(n) | Src(n) | Base(n) | Label(n) | Small(n) | Callee(n) | Pooled(n) | List(n) => {
                input.number().map(|found| *n = found)
            }
            Count(count) => input.number().map(|found| *count = found),
            Operand::Operator(operator) => input.choice(&Operator::ALL).map(|found| *operator = found),
            Operand::Rule(rule) => input.choice(&Rule::ALL).map(|found| *rule = found),
        };
        if read.is_err() {
            outcome = read;
        }
    });
    outcome.map(|()| instruction)
}
