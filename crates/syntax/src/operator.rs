//! The operations on naturals, and what each means.

use crate::{Kind, Natural};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Operator {
    /// In the order of their numbers in a bytecode file.
    pub const ALL: [Operator; 11] = {
        use Operator::*;
        [Add, Subtract, Multiply, Divide, Remainder, Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual]
    };

    pub fn symbol(self) -> &'static str {
        ["+", "-", "*", "/", "%", "==", "!=", "<", "<=", ">", ">="][self as usize]
    }

    /// Higher binds tighter; every operator groups to the left.
    pub fn precedence(self) -> u8 {
        match self {
            Self::Multiply | Self::Divide | Self::Remainder => 3,
            Self::Add | Self::Subtract => 2,
            _ => 1,
        }
    }

    pub fn is_comparison(self) -> bool {
        self.precedence() == 1
    }

    pub fn is_division(self) -> bool {
        matches!(self, Self::Divide | Self::Remainder)
    }

    /// The literal that `lhs op rhs` computes, or `None` for a zero divisor.
    pub fn apply(self, lhs: &Natural, rhs: &Natural) -> Option<Kind> {
        Some(match self {
            Self::Divide | Self::Remainder if rhs.is_zero() => return None,
            Self::Add => Kind::Nat(lhs + rhs),
            Self::Subtract => Kind::Nat(if lhs > rhs { lhs - rhs } else { Natural::ZERO }),
            Self::Multiply => Kind::Nat(lhs * rhs),
            Self::Divide => Kind::Nat(lhs / rhs),
            Self::Remainder => Kind::Nat(lhs % rhs),
            Self::Equal => Kind::Bool(lhs == rhs),
            Self::NotEqual => Kind::Bool(lhs != rhs),
            Self::Less => Kind::Bool(lhs < rhs),
            Self::LessOrEqual => Kind::Bool(lhs <= rhs),
            Self::Greater => Kind::Bool(lhs > rhs),
            Self::GreaterOrEqual => Kind::Bool(lhs >= rhs),
        })
    }
}

/// A predefined function. It is a value, but no `fun`: applying it is arithmetic, not a β-step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum Primitive {
    Succ,
    Pred,
    IsZero,
}

impl Primitive {
    /// In the order of their numbers in a bytecode file.
    pub const ALL: [Primitive; 3] = [Self::Succ, Self::Pred, Self::IsZero];

    pub fn name(self) -> &'static str {
        ["succ", "pred", "iszero"][self as usize]
    }

    /// The primitive as an operator and its right operand.
    pub fn as_operator(self) -> (Operator, u8) {
        match self {
            Self::Succ => (Operator::Add, 1),
            Self::Pred => (Operator::Subtract, 1),
            Self::IsZero => (Operator::Equal, 0),
        }
    }
}

/// What a conditional asks of its subject.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum Test {
    Zero,
    True,
}

impl Test {
    /// In the order of their numbers in a bytecode file.
    pub const ALL: [Test; 2] = [Self::Zero, Self::True];

    pub fn keyword(self) -> &'static str {
        ["ifz", "if"][self as usize]
    }

    /// Whether `subject` takes the `then` branch, or `None` if it is not a literal of the right type.
    pub fn decide(self, subject: &Kind) -> Option<bool> {
        match (self, subject) {
            (Self::Zero, Kind::Nat(n)) => Some(n.is_zero()),
            (Self::True, Kind::Bool(b)) => Some(*b),
            _ => None,
        }
    }
}
