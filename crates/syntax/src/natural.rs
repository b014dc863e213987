//! Arithmetic that can be stopped. One product of long numbers can take minutes, and the library that computes it
//! cannot be interrupted. So a long operation is put together from short ones, with a look at the budget between them.

use crate::{Budget, Exhausted, Natural};
use dashu_int::Word;
use dashu_int::ops::DivRem;
use std::fmt::Write;

const WORD_BITS: usize = Word::BITS as usize;
/// With an operand of this many words, an operation is as good as linear.
const SHORT: usize = 32;

/// The words in the longest operand that is handed to the library. Each takes it a few tenths of a second.
#[derive(Clone, Copy)]
struct Pieces {
    product: usize,
    quotient: usize,
    decimal: usize,
}

const PIECES: Pieces = Pieces { product: 1 << 19, quotient: 1 << 18, decimal: 1 << 16 };

pub fn bytes(n: &Natural) -> usize {
    size_of_val(n.as_words())
}

/// The number of decimal digits, or one more.
pub fn digits(n: &Natural) -> usize {
    use dashu_int::ops::BitTest;
    (n.bit_len() as f64 * std::f64::consts::LOG10_2) as usize + 1
}

pub fn multiply(a: &Natural, b: &Natural, budget: &Budget) -> Result<Natural, Exhausted> {
    PIECES.multiply(a, b, budget)
}

/// The quotient and the remainder. The divisor is not 0.
pub fn divide(a: &Natural, b: &Natural, budget: &Budget) -> Result<(Natural, Natural), Exhausted> {
    PIECES.divide(a, b, budget)
}

pub fn write_decimal(n: &Natural, out: &mut String, budget: &Budget) -> Result<(), Exhausted> {
    PIECES.write_decimal(n, 0, out, budget)
}

fn words(n: &Natural) -> usize {
    n.as_words().len()
}

/// The value at `x` of the polynomial whose coefficients are a number's pieces, lowest first.
fn evaluate(pieces: &[Natural], x: usize) -> Natural {
    pieces.iter().rev().fold(Natural::ZERO, |value, piece| value * x + piece)
}

impl Pieces {
    /// Toom and Cook's method. Cut into pieces, a number is a polynomial's value at a power of two. The product
    /// of two polynomials is fixed by its values at 0, 1, 2, …, and each of those is a short multiplication.
    fn multiply(self, a: &Natural, b: &Natural, budget: &Budget) -> Result<Natural, Exhausted> {
        if words(a).max(words(b)) <= self.product || words(a).min(words(b)) <= SHORT {
            return Ok(a * b);
        }
        let cut = |n: &Natural| n.as_words().chunks(self.product).map(Natural::from_words).collect::<Vec<_>>();
        let a = cut(a);
        let b = cut(b);
        let points = a.len() + b.len() - 1;
        let mut values = Vec::with_capacity(points);
        for x in 0..points {
            budget.check()?;
            values.push(evaluate(&a, x) * evaluate(&b, x));
        }
        drop((a, b));

        // Newton's divided differences, which are all natural: p(x) = v₀ + x (v₁ + (x − 1) (v₂ + …)).
        for order in 1..points {
            for index in (order..points).rev() {
                budget.check()?;
                values[index] = (&values[index] - &values[index - 1]) / order;
            }
        }
        let mut product = Natural::ZERO;
        for (index, value) in values.into_iter().enumerate().rev() {
            budget.check()?;
            product = (&product << (self.product * WORD_BITS)) - product * index + value;
        }
        Ok(product)
    }

    /// Long division with two digits to the quotient, each found in the same way (Burnikel and Ziegler).
    fn divide(self, a: &Natural, b: &Natural, budget: &Budget) -> Result<(Natural, Natural), Exhausted> {
        let quotient_words = words(a).saturating_sub(words(b));
        if words(a) <= self.quotient || quotient_words.min(words(b)) <= SHORT {
            return Ok(a.div_rem(b));
        }
        budget.check()?;
        let needed_words = quotient_words + 2;
        if words(b) > needed_words {
            // The divisor's low words can lower so short a quotient by one at most.
            let dropped = (words(b) - needed_words) * WORD_BITS;
            let (mut quotient, _) = self.divide(&(a >> dropped), &(b >> dropped), budget)?;
            let mut whole = self.multiply(&quotient, b, budget)?;
            if whole > *a {
                quotient -= 1u8;
                whole -= b;
            }
            return Ok((quotient, a - whole));
        }
        let low_bits = quotient_words / 2 * WORD_BITS;
        let (low, high) = a.clone().split_bits(low_bits);
        let (first, carried) = self.divide(&high, b, budget)?;
        let (second, remainder) = self.divide(&((carried << low_bits) + low), b, budget)?;
        Ok(((first << low_bits) + second, remainder))
    }

    /// Writes the upper half of the digits, then the lower, with leading zeros up to `width` in all.
    fn write_decimal(self, n: &Natural, width: usize, out: &mut String, budget: &Budget) -> Result<(), Exhausted> {
        if words(n) > SHORT {
            budget.check()?;
        }
        if words(n) <= self.decimal {
            let start = out.len();
            // Writing to a string cannot fail.
            let _ = write!(out, "{n}");
            let zeros = width.saturating_sub(out.len() - start);
            if zeros > 0 {
                out.insert_str(start, &"0".repeat(zeros));
            }
            return Ok(());
        }
        let low_digits = digits(n) / 2;
        let (high, low) = self.divide(n, &Natural::from(10u8).pow(low_digits), budget)?;
        self.write_decimal(&high, width.saturating_sub(low_digits), out, budget)?;
        self.write_decimal(&low, low_digits, out, budget)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::Arc;

    const TINY: Pieces = Pieces { product: 7, quotient: 5, decimal: 3 };

    /// Numbers of many lengths, with long runs of ones and of zeros in both bases.
    fn samples() -> Vec<Natural> {
        let mut samples = vec![Natural::ONE];
        for size in [1, 33, 34, 70, 150, 333] {
            let power = Natural::ONE << (size * WORD_BITS);
            samples.extend([&power - 1u8, &power + 1u8, power]);
            samples.extend([Natural::from(10u8).pow(19 * size), Natural::from(3u8).pow(40 * size)]);
        }
        samples
    }

    #[test]
    fn pieces_give_what_one_operation_does() {
        let budget = Budget::unlimited();
        for a in &samples() {
            let mut text = String::new();
            TINY.write_decimal(a, 0, &mut text, &budget).unwrap();
            assert_eq!(text, a.to_string());
            for b in &samples() {
                assert_eq!(TINY.multiply(a, b, &budget), Ok(a * b));
                assert_eq!(TINY.divide(a, b, &budget), Ok(a.div_rem(b)));
                assert_eq!(TINY.divide(&(a * b - 1u8), b, &budget), Ok((a - 1u8, b - 1u8)));
            }
        }
    }

    #[test]
    fn a_long_operation_asks_the_budget() {
        let budget = Budget { cancelled: Some(Arc::new(true.into())), ..Budget::unlimited() };
        let long = Natural::from(3u8).pow(9_000);
        assert_eq!(TINY.multiply(&long, &long, &budget), Err(Exhausted::Cancelled));
        assert_eq!(TINY.divide(&(&long * &long), &long, &budget), Err(Exhausted::Cancelled));
        assert_eq!(TINY.write_decimal(&long, 0, &mut String::new(), &budget), Err(Exhausted::Cancelled));
    }
}
