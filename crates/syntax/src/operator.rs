//! The operations on naturals, and what each means.

use crate::{Budget, Exhausted, Kind, Natural, natural};

/// Higher binds tighter.
pub mod precedence {
    pub const COMPARISON: u8 = 1;
    pub const CONS: u8 = 2;
    pub const SUM: u8 = 3;
    pub const PRODUCT: u8 = 4;
    pub const APPLICATION: u8 = 5;
}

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
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Remainder => "%",
            Self::Equal => "==",
            Self::NotEqual => "!=",
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Greater => ">",
            Self::GreaterOrEqual => ">=",
        }
    }

    /// Every operator groups to the left.
    pub fn precedence(self) -> u8 {
        match self {
            Self::Multiply | Self::Divide | Self::Remainder => precedence::PRODUCT,
            Self::Add | Self::Subtract => precedence::SUM,
            Self::Equal | Self::NotEqual | Self::Less | Self::LessOrEqual | Self::Greater | Self::GreaterOrEqual => {
                precedence::COMPARISON
            }
        }
    }

    pub fn is_comparison(self) -> bool {
        use Operator::*;
        matches!(self, Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual)
    }

    pub fn is_division(self) -> bool {
        matches!(self, Self::Divide | Self::Remainder)
    }

    /// The most memory that applying the operator takes: its result and, for a long product, several times that.
    pub fn bytes_needed(self, lhs: &Natural, rhs: &Natural) -> usize {
        const LONG_BYTES: usize = 256 << 10;
        const SCRATCH_FACTOR: usize = 8;
        let result = natural::bytes(lhs) + natural::bytes(rhs);
        let is_product = self == Self::Multiply || self.is_division();
        let is_long = natural::bytes(lhs).saturating_mul(natural::bytes(rhs)) / LONG_BYTES > LONG_BYTES;
        if is_product && is_long { SCRATCH_FACTOR.saturating_mul(result) } else { result }
    }

    /// The literal that `lhs op rhs` computes, or `None` for a zero divisor.
    pub fn apply(self, lhs: &Natural, rhs: &Natural, budget: &Budget) -> Result<Option<Kind>, Exhausted> {
        if self.is_division() && rhs.is_zero() {
            return Ok(None);
        }
        Ok(Some(match self {
            Self::Add => Kind::Nat(lhs + rhs),
            Self::Subtract => Kind::Nat(if lhs > rhs { lhs - rhs } else { Natural::ZERO }),
            Self::Multiply => Kind::Nat(natural::multiply(lhs, rhs, budget)?),
            Self::Divide => Kind::Nat(natural::divide(lhs, rhs, budget)?.0),
            Self::Remainder => Kind::Nat(natural::divide(lhs, rhs, budget)?.1),
            Self::Equal => Kind::Bool(lhs == rhs),
            Self::NotEqual => Kind::Bool(lhs != rhs),
            Self::Less => Kind::Bool(lhs < rhs),
            Self::LessOrEqual => Kind::Bool(lhs <= rhs),
            Self::Greater => Kind::Bool(lhs > rhs),
            Self::GreaterOrEqual => Kind::Bool(lhs >= rhs),
        }))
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
        match self {
            Self::Succ => "succ",
            Self::Pred => "pred",
            Self::IsZero => "iszero",
        }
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
        match self {
            Self::Zero => "ifz",
            Self::True => "if",
        }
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
