//! A program's code under one strategy.

use crate::{Instruction, Operand, Slot};
use pcf_syntax::{Constructor, Name, Natural, Span, Term};

/// The most arguments passed in one call. A longer list of parameters becomes nested functions.
pub const MAX_ARITY: usize = 8;

#[derive(Clone, Debug, Default)]
pub struct Module {
    pub functions: Vec<Function>,
    pub constants: Vec<Constant>,
    /// For each item of the program that has code, the constant that is its value or its thunk.
    pub items: Vec<Option<u32>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    Nat(Natural),
    Bool(bool),
    /// A free variable of an open term.
    Free(Name),
    /// The one closure or thunk of a function that captures nothing.
    Static(u32),
    /// One without fields is a value.
    Constructor(Constructor),
    /// What a `print` writes before its number.
    Text(Name),
    /// The `case` or `print` whose form a stuck one has. It is not stored in a file.
    Template(Term),
}

impl Module {
    pub fn constructor(&self, constant: u32) -> Option<&Constructor> {
        if let Constant::Constructor(constructor) = self.constants.get(constant as usize)? {
            Some(constructor)
        } else {
            None
        }
    }

    /// The slots that an instruction fills from its `dst` or `base` on.
    pub fn width(&self, instruction: Instruction) -> Slot {
        match instruction {
            Instruction::MovePair { .. } => 2,
            Instruction::Unpack { constructor, .. } => {
                self.constructor(constructor).map_or(0, Constructor::arity) as Slot
            }
            _ => 1,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FunctionKind {
    /// Takes at least one argument.
    Function,
    /// Takes none, and runs each time it is forced.
    Thunk,
    /// Takes none, runs once, and is then replaced by its value.
    SharedThunk,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: Name,
    pub span: Span,
    pub kind: FunctionKind,
    pub parameters: Vec<Name>,
    pub captures: u32,
    pub code: Vec<Instruction>,
    /// The place in the source of each instruction.
    pub spans: Vec<Span>,
    /// The slot lists of `Closure`, `Construct` and `Reduce`, end to end.
    pub lists: Vec<Slot>,
    /// Known for code that was translated as written. It is not stored in a file.
    pub origin: Option<Origin>,
}

/// The term that a function is the code of.
#[derive(Clone, Debug)]
pub struct Origin {
    pub term: Term,
    /// Where a closure holds each variable that is bound outside `term`, sorted by index.
    pub variables: Vec<(u32, Held)>,
    /// Whether the body is only the rest of a long list of parameters.
    pub is_partial: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Held {
    Capture(u32),
    Constant(u32),
}

impl Function {
    pub fn arity(&self) -> u32 {
        self.parameters.len() as u32
    }

    /// The slots that are filled on entry: the arguments, the closure and its captures.
    pub fn entry_slots(&self) -> u32 {
        self.captures.saturating_add(self.arity() + 1)
    }

    /// The parameters that it forces before it does anything else, one bit each.
    pub fn strict_parameters(&self) -> u8 {
        let mut strict = 0;
        let mut forced = None;
        for instruction in &self.code {
            let src = match *instruction {
                // The value takes its thunk's place.
                Instruction::Move { dst, src } if forced == Some((src, dst)) => continue,
                Instruction::Force { base, src } if base >= self.arity() => {
                    forced = Some((base, src));
                    src
                }
                Instruction::TailForce { src } => src,
                _ => break,
            };
            if src < self.arity() {
                strict |= 1 << src;
            }
        }
        strict
    }

    /// The slots that an instruction lists, or `None` if it points outside the lists.
    pub fn listed(&self, instruction: Instruction, module: &Module) -> Option<&[Slot]> {
        let (start, length) = match instruction {
            Instruction::Closure { function, captures, .. } => {
                (captures, module.functions.get(function as usize)?.captures as usize)
            }
            Instruction::Construct { constructor, fields, .. } => (fields, module.constructor(constructor)?.arity()),
            Instruction::Reduce { rule, operands, .. } => (operands, rule.operands()),
            _ => return Some(&[]),
        };
        self.lists.get(start as usize..)?.get(..length)
    }

    /// Visits each slot that an instruction reads.
    pub fn reads(&self, mut instruction: Instruction, module: &Module, mut read: impl FnMut(Slot)) {
        let arity = |function: u32| module.functions.get(function as usize).map_or(0, Function::arity);
        let (base, arguments) = match instruction {
            Instruction::Call { base, function } => (base, arity(function)),
            Instruction::TailCall { function } => (0, arity(function)),
            Instruction::Apply { count, base, .. } => (base, count.into()),
            Instruction::TailApply { count, .. } => (0, count.into()),
            _ => (0, 0),
        };
        for index in 0..arguments {
            read(base.saturating_add(index));
        }
        for slot in self.listed(instruction, module).unwrap_or_default() {
            read(*slot);
        }
        instruction.operands(|operand| {
            if let Operand::Src(slot) = operand {
                read(*slot);
            }
        });
    }
}
