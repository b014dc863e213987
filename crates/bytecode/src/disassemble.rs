//! Code as text: functions by name, jumps by label, and each run of instructions under its source line.

use crate::{Constant, Function, FunctionKind, Instruction, Module, Operand};
use pcf_syntax::markup::{clip, inert};
use pcf_syntax::{Sources, Span, plural};
use std::collections::BTreeSet;

/// Each line, with the source that it comes from.
pub fn disassemble(module: &Module, sources: &Sources) -> Vec<(String, Span)> {
    let listings: Vec<_> = (0..module.functions.len()).map(|index| listing(module, index, sources)).collect();
    listings.join(&(String::new(), Span::NONE))
}

fn listing(module: &Module, index: usize, sources: &Sources) -> Vec<(String, Span)> {
    let function = &module.functions[index];
    let mut lines = vec![(heading(function, index, sources), function.span)];
    let targets: BTreeSet<u32> = function.code.iter().filter_map(|instruction| instruction.target()).collect();
    let mut last_line = None;
    for ((instruction, span), pc) in function.code.iter().zip(&function.spans).zip(0..) {
        if targets.contains(&pc) {
            lines.push((format!("  L{pc}:"), Span::NONE));
        }
        if let Some(place) = sources.place(span.start)
            && last_line != Some((place.file.start, place.line))
        {
            last_line = Some((place.file.start, place.line));
            let text = place.file.line(place.line).map(|text| format!(": {}", inert(&clip(text.trim_start(), 100))));
            lines.push((format!("        -- line {}{}", place.line, text.unwrap_or_default()), Span::NONE));
        }
        lines.push((format!("  {pc:4}  {}", show_instruction(module, function, *instruction)), *span));
    }
    lines
}

fn heading(function: &Function, index: usize, sources: &Sources) -> String {
    let mut out = match function.kind {
        FunctionKind::Function => format!("function {}#{index}({})", function.name, function.parameters.join(", ")),
        FunctionKind::Thunk => format!("thunk {}#{index}", function.name),
        FunctionKind::SharedThunk => format!("shared thunk {}#{index}", function.name),
    };
    if function.captures > 0 {
        out += &format!(" with {}", plural(function.captures, "capture"));
    }
    if let Some(place) = sources.place(function.span.start) {
        out += &format!("  -- {place}");
    }
    out
}

/// One instruction of a verified function.
pub fn show_instruction(module: &Module, function: &Function, mut instruction: Instruction) -> String {
    let name = |index: u32| format!("{}#{index}", module.functions[index as usize].name);
    let listed = function.listed(instruction, module).unwrap_or_default();
    let mut operands = Vec::new();
    instruction.operands(|operand| {
        operands.push(match operand {
            Operand::Dst(slot) | Operand::Src(slot) | Operand::Base(slot) => format!("s{slot}"),
            Operand::Label(target) => format!("L{target}"),
            Operand::Small(value) => value.to_string(),
            Operand::Count(count) => count.to_string(),
            Operand::Callee(index) => name(*index),
            Operand::List(_) => {
                format!("[{}]", listed.iter().map(|slot| format!("s{slot}")).collect::<Vec<_>>().join(", "))
            }
            Operand::Operator(operator) => operator.symbol().to_owned(),
            Operand::Rule(rule) => rule.name().to_owned(),
            Operand::Pooled(index) => match &module.constants[*index as usize] {
                Constant::Nat(n) => clip(&n.to_string(), 40),
                Constant::Bool(b) => b.to_string(),
                Constant::Free(name) => name.to_string(),
                Constant::Static(index) => name(*index),
                Constant::Constructor(constructor) => constructor.name().to_string(),
                Constant::Text(text) => format!("{:?}", clip(text, 40)),
                Constant::Template(_) => "(template)".to_owned(),
            },
        });
    });
    format!("{:<19}{}", instruction.name(), operands.join(", "))
}
