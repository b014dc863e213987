//! A code section, after its revision: one module. This encoding may change with the revision.

use super::data::{read_constructor, write_constructor};
use super::wire::{Read, Reader, Writer, malformed};
use crate::{Constant, Function, FunctionKind, Instruction, Module, Operand, Rule};
use pcf_syntax::Operator;

const KINDS: [FunctionKind; 3] = [FunctionKind::Function, FunctionKind::Thunk, FunctionKind::SharedThunk];

// What each kind of constant starts with.
const NAT: u8 = 0;
const BOOL: u8 = 1;
const FREE: u8 = 2;
const STATIC: u8 = 3;
const CONSTRUCTOR: u8 = 4;
const TEXT: u8 = 5;

pub fn write(out: &mut Writer, module: &Module) {
    out.list(&module.constants, |out, constant| match constant {
        Constant::Nat(natural) => {
            out.number(NAT);
            out.natural(natural);
        }
        Constant::Bool(value) => {
            out.number(BOOL);
            out.flag(*value);
        }
        Constant::Free(name) => {
            out.number(FREE);
            out.name(name);
        }
        Constant::Static(function) => {
            out.number(STATIC);
            out.number(*function);
        }
        Constant::Constructor(constructor) => {
            out.number(CONSTRUCTOR);
            write_constructor(out, constructor);
        }
        Constant::Text(text) => {
            out.number(TEXT);
            out.blob(text.as_bytes());
        }
        Constant::Template(_) => unreachable!("code for normalising is never stored"),
    });
    out.list(&module.items, |out, constant| out.list(*constant, Writer::number));
    out.list(&module.functions, |out, function| {
        out.name(&function.name);
        out.span(function.span);
        out.choice(&KINDS, &function.kind);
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
        Operator(operator) => out.choice(&self::Operator::ALL, operator),
        Rule(rule) => out.choice(&self::Rule::ALL, rule),
    });
}

pub fn read(input: &mut Reader) -> Read<Module> {
    let constants = input.list(|input| match input.number::<u8>()? {
        NAT => input.natural().map(Constant::Nat),
        BOOL => input.flag().map(Constant::Bool),
        FREE => input.name().map(Constant::Free),
        STATIC => input.number().map(Constant::Static),
        CONSTRUCTOR => read_constructor(input).map(Constant::Constructor),
        TEXT => Ok(Constant::Text(input.text()?.into())),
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
