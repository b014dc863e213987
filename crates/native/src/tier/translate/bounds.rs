//! Interval arithmetic on small naturals, which shows that some checks cannot fail.

use pcf_syntax::Operator;
use pcf_vm::value::SMALL_SHIFT;

const LARGEST_SMALL: u64 = u64::MAX >> SMALL_SHIFT;

/// The least and the most that a number can be, provided that it is small.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    pub floor: u64,
    pub ceiling: u64,
}

impl Bounds {
    pub const ANY: Bounds = Bounds { floor: 0, ceiling: LARGEST_SMALL };

    pub fn exactly(number: u64) -> Bounds {
        Bounds { floor: number, ceiling: number }
    }

    pub fn at_least(floor: u64) -> Bounds {
        Bounds { floor, ..Bounds::ANY }
    }

    /// For a number that is within both.
    pub fn and(self, other: Bounds) -> Bounds {
        Bounds { floor: self.floor.max(other.floor), ceiling: self.ceiling.min(other.ceiling) }
    }

    /// For a number that is within either.
    pub fn or(self, other: Bounds) -> Bounds {
        Bounds { floor: self.floor.min(other.floor), ceiling: self.ceiling.max(other.ceiling) }
    }

    /// Those of an operation's result, which need not be small.
    pub fn of(operator: Operator, a: Bounds, b: Bounds) -> Bounds {
        let (floor, ceiling) = match operator {
            Operator::Add => (a.floor.saturating_add(b.floor), a.ceiling.saturating_add(b.ceiling)),
            Operator::Subtract => (a.floor.saturating_sub(b.ceiling), a.ceiling.saturating_sub(b.floor)),
            Operator::Multiply => (a.floor.saturating_mul(b.floor), a.ceiling.saturating_mul(b.ceiling)),
            Operator::Divide => (0, a.ceiling / b.floor.max(1)),
            Operator::Remainder => (0, a.ceiling.min(b.ceiling.saturating_sub(1))),
            _ => return Bounds::ANY,
        };
        Bounds { floor, ceiling }
    }

    pub fn are_small(self) -> bool {
        self.ceiling <= LARGEST_SMALL
    }
}

#[test]
fn a_result_is_within_the_bounds_of_its_operation() {
    let ranges = || (0..6).flat_map(|floor| (floor..6).map(move |ceiling| Bounds { floor, ceiling }));
    let members = || ranges().flat_map(|bounds| (bounds.floor..=bounds.ceiling).map(move |number| (bounds, number)));
    for ((left, a), (right, b)) in members().flat_map(|a| members().map(move |b| (a, b))) {
        let results = [
            (Operator::Add, Some(a + b)),
            (Operator::Subtract, Some(a.saturating_sub(b))),
            (Operator::Multiply, Some(a * b)),
            (Operator::Divide, a.checked_div(b)),
            (Operator::Remainder, a.checked_rem(b)),
        ];
        for (operator, result) in results {
            let bounds = Bounds::of(operator, left, right);
            assert!(result.is_none_or(|n| bounds.floor <= n && n <= bounds.ceiling), "{a} {operator:?} {b}");
        }
    }
}
