//! The instruction set. One table defines it; encoding, decoding, printing and verification follow from the table.
//!
//! A frame is a run of slots: the arguments, then the closure itself, then its captures, then temporaries. A call's
//! frame begins at the caller's slot `base`, where the arguments are, and its result comes back in that slot. Every
//! slot above `base` is lost across the call.

use pcf_syntax::{Operator, Primitive, Test};

/// Raised with every change to the table or its meaning.
pub const REVISION: u32 = 3;
/// Since this one the table has only grown. Code of any other revision is regenerated from its core term.
pub const OLDEST_REVISION: u32 = 1;

pub type Slot = u32;

// The table names each operand by its role.
type Dst = Slot;
type Src = Slot;
type Base = Slot;
type Label = u32;
type Small = u32;
type Count = u8;
type Callee = u32;
type Pooled = u32;
type List = u32;

/// An operand by its role.
#[derive(Debug)]
pub enum Operand<'a> {
    /// A slot that is written.
    Dst(&'a mut Slot),
    /// A slot that is read.
    Src(&'a mut Slot),
    /// The slot where a callee's frame begins.
    Base(&'a mut Slot),
    /// A position in the same function's code.
    Label(&'a mut u32),
    /// A number as itself.
    Small(&'a mut u32),
    Count(&'a mut u8),
    /// A function of the module.
    Callee(&'a mut u32),
    /// A constant of the module.
    Pooled(&'a mut u32),
    /// The start of a run of slots in the function's lists.
    List(&'a mut u32),
    Operator(&'a mut Operator),
    Rule(&'a mut Rule),
}

/// A step that the run-time system takes. Most are of normalisation, and give a stuck term where they cannot go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// `[subject, yes, no]`: the suspended branch that the test picks.
    Choose(Test),
    /// `[n]`: the primitive's result.
    Compute(Primitive),
    /// `[functional, unfolding]`: the suspended unfolding of a `fix`, unless under a stuck test.
    Unfold,
    /// `[text, n]`: writes the line, and gives `n`.
    Print,
    /// `[value, n]`: whether the value is this number, of any size.
    IsNumber,
    /// `[value]`: whether it waits on a variable.
    IsStuck,
    /// `[template, subject, arms]`: a `case` or a `print` that is stuck. Each arm takes its variables as a tuple.
    Residual,
}

impl Rule {
    pub const ALL: [Rule; 10] = [
        Rule::Choose(Test::Zero),
        Rule::Choose(Test::True),
        Rule::Compute(Primitive::Succ),
        Rule::Compute(Primitive::Pred),
        Rule::Compute(Primitive::IsZero),
        Rule::Unfold,
        Rule::Print,
        Rule::IsNumber,
        Rule::IsStuck,
        Rule::Residual,
    ];

    /// The most operands that a rule has.
    pub const MOST_OPERANDS: usize = 3;

    pub fn operands(self) -> usize {
        match self {
            Rule::Choose(_) | Rule::Residual => 3,
            Rule::Compute(_) | Rule::IsStuck => 1,
            Rule::Unfold | Rule::Print | Rule::IsNumber => 2,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Rule::Choose(test) => test.keyword(),
            Rule::Compute(primitive) => primitive.name(),
            Rule::Unfold => "fix",
            Rule::Print => "print",
            Rule::IsNumber => "is-number",
            Rule::IsStuck => "is-stuck",
            Rule::Residual => "residual",
        }
    }
}

macro_rules! blank {
    (Operator) => {
        Operator::Equal
    };
    (Rule) => {
        Rule::Unfold
    };
    ($number:ident) => {
        0
    };
}

macro_rules! instructions {
    ($(#[doc = $rule:literal] $name:ident { $($field:ident: $role:ident),* },)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[repr(u8)]
        pub enum Instruction {
            $(#[doc = $rule] $name { $($field: $role),* },)*
        }

        #[derive(Clone, Copy)]
        #[repr(u8)]
        pub enum Opcode {
            $($name,)*
        }

        /// Calls a macro with the name of every instruction.
        #[macro_export]
        macro_rules! with_opcodes {
            ($callback:ident) => { $callback!($($name)*) };
        }

        impl Instruction {
            /// Each instruction with blank operands, its name, its operands' names and its rule, in opcode order.
            pub const TABLE: &[(Instruction, &str, &[&str], &str)] =
                &[$((Instruction::$name { $($field: blank!($role)),* }, stringify!($name), &[$(stringify!($field)),*], $rule),)*];

            #[inline(always)]
            pub fn opcode(&self) -> u8 {
                match self {
                    $(Instruction::$name { .. } => Opcode::$name as u8,)*
                }
            }

            /// Visits the operands in order.
            #[inline]
            pub fn operands(&mut self, mut visit: impl FnMut(Operand)) {
                match self {
                    $(Instruction::$name { $($field),* } => { $(visit(Operand::$role($field));)* })*
                }
            }
        }
    };
}

instructions! {
    /// `dst ← src`
    Move { dst: Dst, src: Src },
    /// `dst, dst+1 ← first, second`
    MovePair { dst: Dst, first: Src, second: Src },
    /// `dst ← value`
    Number { dst: Dst, value: Small },
    /// `dst ← constants[index]`
    Constant { dst: Dst, index: Pooled },
    /// `dst ← ⟨function, captures⟩`, a closure or a thunk
    Closure { dst: Dst, function: Callee, captures: List },

    /// `dst ← lhs + rhs`
    Add { dst: Dst, lhs: Src, rhs: Src },
    /// `dst ← lhs ∸ rhs`
    Subtract { dst: Dst, lhs: Src, rhs: Src },
    /// `dst ← lhs × rhs`
    Multiply { dst: Dst, lhs: Src, rhs: Src },
    /// `dst ← ⌊lhs / rhs⌋`
    Divide { dst: Dst, lhs: Src, rhs: Src },
    /// `dst ← lhs mod rhs`
    Remainder { dst: Dst, lhs: Src, rhs: Src },
    /// `dst ← lhs + value`
    AddSmall { dst: Dst, lhs: Src, value: Small },
    /// `dst ← lhs ∸ value`
    SubtractSmall { dst: Dst, lhs: Src, value: Small },
    /// `dst ← lhs × value`
    MultiplySmall { dst: Dst, lhs: Src, value: Small },
    /// `dst ← ⌊lhs / value⌋`
    DivideSmall { dst: Dst, lhs: Src, value: Small },
    /// `dst ← lhs mod value`
    RemainderSmall { dst: Dst, lhs: Src, value: Small },
    /// `dst ← ⌊lhs / 2^bits⌋`
    ShiftRight { bits: Count, dst: Dst, lhs: Src },
    /// `dst ← lhs mod 2^bits`
    LowBits { bits: Count, dst: Dst, lhs: Src },
    /// `dst ← lhs operator rhs`, a Boolean
    Compare { operator: Operator, dst: Dst, lhs: Src, rhs: Src },

    /// `pc ← target`, forward
    Jump { target: Label },
    /// `pc ← target`, backward, keeping the first `slots` slots; one step
    Loop { target: Label, slots: Small },
    /// `if test = false then pc ← target`
    JumpIfFalse { test: Src, target: Label },
    /// `if test ≠ 0 then pc ← target`
    JumpIfNonzero { test: Src, target: Label },
    /// `if lhs < rhs then pc ← target`
    JumpIfLess { lhs: Src, rhs: Src, target: Label },
    /// `if lhs ≥ rhs then pc ← target`
    JumpIfAtLeast { lhs: Src, rhs: Src, target: Label },
    /// `if lhs = rhs then pc ← target`
    JumpIfEqual { lhs: Src, rhs: Src, target: Label },
    /// `if lhs ≠ rhs then pc ← target`
    JumpIfUnequal { lhs: Src, rhs: Src, target: Label },
    /// `if lhs < value then pc ← target`
    JumpIfLessSmall { lhs: Src, value: Small, target: Label },
    /// `if lhs ≥ value then pc ← target`
    JumpIfAtLeastSmall { lhs: Src, value: Small, target: Label },
    /// `if lhs = value then pc ← target`
    JumpIfEqualSmall { lhs: Src, value: Small, target: Label },
    /// `if lhs ≠ value then pc ← target`
    JumpIfUnequalSmall { lhs: Src, value: Small, target: Label },
    /// `if test is not an evaluated number below 2^62 then pc ← target`
    JumpUnlessSmall { test: Src, target: Label },

    /// `base ← function(base, base+1, …)`, for a function with no captures; one step
    Call { base: Base, function: Callee },
    /// `return function(0, 1, …)`, for a function with no captures; one step
    TailCall { function: Callee },
    /// `base ← callee(base, …, base+count−1)`; one step
    Apply { count: Count, base: Base, callee: Src },
    /// `return callee(0, …, count−1)`; one step
    TailApply { count: Count, callee: Src },
    /// `base ← the value of src`; one step if a thunk must run
    Force { base: Base, src: Src },
    /// `return the value of src`; one step if a thunk must run
    TailForce { src: Src },
    /// `return src`
    Return { src: Src },

    /// `dst ← rule(operands)`, or the stuck term if the rule does not apply
    Reduce { rule: Rule, dst: Dst, operands: List },

    /// `thunk in slot 0 ← slot 1; return slot 1`; the machine's own, where a shared thunk returns to
    Update {},
    /// `stop with slot 1`; the machine's own, where the outermost call returns to
    Halt {},

    /// `dst ← constructor(fields)`, a new cell
    Construct { dst: Dst, constructor: Pooled, fields: List },
    /// `base, base+1, … ← the fields of src`; no match unless the constructor made it
    Unpack { base: Base, src: Src, constructor: Pooled },
    /// `if test is not constants[index], as one word, then pc ← target`
    JumpUnlessConstant { test: Src, index: Pooled, target: Label },
    /// `if the constructor did not make test then pc ← target`
    JumpUnlessMade { test: Src, constructor: Pooled, target: Label },
    /// `pc ← the target of the nth Arm after it`, if test has its type's nth constructor; else past the arms
    Switch { test: Src, arms: Small },
    /// `nothing`; one entry in the table of a `Switch`
    Arm { target: Label },
    /// `stop: no pattern matches`
    NoMatch {},
    /// `nothing`; in code that is not optimised, where a `case` is counted
    Case {},

    /// `if callee does not take count arguments and begin by forcing the one at position then pc ← target`
    JumpUnlessStrict { count: Count, position: Count, callee: Src, target: Label },
}

/// The second operand of an operation.
#[derive(Clone, Copy, Debug)]
pub enum Right {
    Slot(Slot),
    Small(u32),
}

/// Any instruction of the form `dst ← lhs operator rhs`.
#[derive(Clone, Copy, Debug)]
pub struct Arithmetic {
    pub operator: Operator,
    pub dst: Slot,
    pub lhs: Slot,
    pub rhs: Right,
}

/// Any instruction of the form `if lhs operator rhs then pc ← target`.
#[derive(Clone, Copy, Debug)]
pub struct Comparison {
    pub operator: Operator,
    pub lhs: Slot,
    pub rhs: Right,
    pub target: u32,
}

impl Instruction {
    pub fn name(&self) -> &'static str {
        Self::TABLE[usize::from(self.opcode())].1
    }

    #[inline(always)]
    pub fn as_arithmetic(self) -> Option<Arithmetic> {
        use {Instruction as I, Operator::*};
        let (operator, dst, lhs, rhs) = match self {
            I::Add { dst, lhs, rhs } => (Add, dst, lhs, Right::Slot(rhs)),
            I::Subtract { dst, lhs, rhs } => (Subtract, dst, lhs, Right::Slot(rhs)),
            I::Multiply { dst, lhs, rhs } => (Multiply, dst, lhs, Right::Slot(rhs)),
            I::Divide { dst, lhs, rhs } => (Divide, dst, lhs, Right::Slot(rhs)),
            I::Remainder { dst, lhs, rhs } => (Remainder, dst, lhs, Right::Slot(rhs)),
            I::AddSmall { dst, lhs, value } => (Add, dst, lhs, Right::Small(value)),
            I::SubtractSmall { dst, lhs, value } => (Subtract, dst, lhs, Right::Small(value)),
            I::MultiplySmall { dst, lhs, value } => (Multiply, dst, lhs, Right::Small(value)),
            I::DivideSmall { dst, lhs, value } => (Divide, dst, lhs, Right::Small(value)),
            I::RemainderSmall { dst, lhs, value } => (Remainder, dst, lhs, Right::Small(value)),
            I::ShiftRight { bits, dst, lhs } => (Divide, dst, lhs, Right::Small(1 << (bits % 32))),
            I::LowBits { bits, dst, lhs } => (Remainder, dst, lhs, Right::Small(1 << (bits % 32))),
            I::Compare { operator, dst, lhs, rhs } => (operator, dst, lhs, Right::Slot(rhs)),
            _ => return None,
        };
        Some(Arithmetic { operator, dst, lhs, rhs })
    }

    #[inline(always)]
    pub fn as_comparison(self) -> Option<Comparison> {
        use {Instruction as I, Operator::*};
        let (operator, lhs, rhs, target) = match self {
            I::JumpIfNonzero { test, target } => (NotEqual, test, Right::Small(0), target),
            I::JumpIfLess { lhs, rhs, target } => (Less, lhs, Right::Slot(rhs), target),
            I::JumpIfAtLeast { lhs, rhs, target } => (GreaterOrEqual, lhs, Right::Slot(rhs), target),
            I::JumpIfEqual { lhs, rhs, target } => (Equal, lhs, Right::Slot(rhs), target),
            I::JumpIfUnequal { lhs, rhs, target } => (NotEqual, lhs, Right::Slot(rhs), target),
            I::JumpIfLessSmall { lhs, value, target } => (Less, lhs, Right::Small(value), target),
            I::JumpIfAtLeastSmall { lhs, value, target } => (GreaterOrEqual, lhs, Right::Small(value), target),
            I::JumpIfEqualSmall { lhs, value, target } => (Equal, lhs, Right::Small(value), target),
            I::JumpIfUnequalSmall { lhs, value, target } => (NotEqual, lhs, Right::Small(value), target),
            _ => return None,
        };
        Some(Comparison { operator, lhs, rhs, target })
    }

    /// Where the instruction may jump.
    pub fn target(mut self) -> Option<u32> {
        let mut target = None;
        self.operands(|operand| {
            if let Operand::Label(label) = operand {
                target = Some(*label);
            }
        });
        target
    }

    /// The function that the instruction calls or makes a closure of.
    pub fn function(mut self) -> Option<u32> {
        let mut function = None;
        self.operands(|operand| {
            if let Operand::Callee(callee) = operand {
                function = Some(*callee);
            }
        });
        function
    }

    /// Whether the next instruction can follow this one.
    pub fn falls_through(self) -> bool {
        use Instruction::*;
        !matches!(
            self,
            Jump { .. }
                | Loop { .. }
                | TailCall { .. }
                | TailApply { .. }
                | TailForce { .. }
                | Return { .. }
                | NoMatch {}
        )
    }
}

#[test]
fn an_instruction_is_two_words() {
    assert_eq!(size_of::<Instruction>(), 16);
}
