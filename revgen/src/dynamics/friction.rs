//! Multiplying a velocity by n / 2^32 without losing a bit.
//!
//! The idea is Maclaurin, Duvenaud and Adams's (arXiv:1502.03492). Each coordinate has a *head*: the
//! leading part of one long integer, whose other words are in the [history](super::history). A digit
//! below n moves from the head into the product, and the 32 bits that the division would drop move to
//! the head. So the head grows by just log₂(2^32 / n) bits, and the result is off by less than 1.

use super::fixed::{LIMIT, round_small, small_to_float, to_float};

const DENOMINATOR: f64 = (1u64 << 32) as f64;
const LOW_WORD: u64 = u32::MAX as u64;

/// The factor exp(−γ·dt) as a fraction n / 2^32, by which a velocity can be multiplied reversibly.
#[derive(Clone, Copy, PartialEq)]
pub struct Friction {
    numerator: u32,
    reciprocal: f64,
}

impl Friction {
    /// The nearest to exp(−`decay`), or `None` if rounding could change `decay` by more than 3%.
    pub fn new(decay: f64) -> Option<Self> {
        let numerator = (crate::arithmetic::exp(-decay.min(100.0)) * DENOMINATOR).round().max(1.0);
        (numerator <= DENOMINATOR - 16.0)
            .then(|| Self { numerator: numerator as u32, reciprocal: 1.0 / numerator })
    }

    /// n / 2^32.
    pub fn factor(self) -> f64 {
        f64::from(self.numerator) / DENOMINATOR
    }

    /// 1 − (n / 2^32)²: the share of the variance that the noise must put back.
    pub fn variance_lost(self) -> f64 {
        (1.0 - self.factor()) * (1.0 + self.factor())
    }

    /// Where a head lies between steps.
    pub fn heads(self) -> core::ops::Range<u64> {
        u64::from(self.numerator)..u64::from(self.numerator) << 32
    }

    /// A head that neither spills nor is refilled, for a coordinate that never moves. Friction so strong
    /// that there is none keeps a velocity of 0 as it is, both ways.
    pub fn idle_head(self) -> Option<u64> {
        Some(1 << 32).filter(|head| self.heads().contains(head))
    }

    /// Takes a head in [`heads`](Self::heads), and gives one of at least 2^32.
    #[inline(always)]
    pub fn apply(self, velocity: i64, head: u64) -> (i64, u64) {
        const SIGN: u64 = 1 << 63;
        let numerator = u64::from(self.numerator);
        let (rest, digit) = self.split_head(head);
        let low = (velocity as u64 & LOW_WORD) * numerator + digit;
        // Vectors multiply words with no sign, so the velocity is raised by 2^63 and the product lowered again.
        let high = (((velocity as u64 ^ SIGN) >> 32) * numerator).wrapping_sub(numerator << 31);
        (high.wrapping_add(low >> 32) as i64, rest << 32 | low & LOW_WORD)
    }

    /// The quotient and remainder of a head by n. The estimate is never too large, so it fits in 32 bits.
    #[inline(always)]
    fn split_head(self, head: u64) -> (u64, u64) {
        let divisor = u64::from(self.numerator);
        let quotient = round_small(head as f64 * self.reciprocal - 0.75) as u64 & LOW_WORD;
        let rest = head.wrapping_sub(quotient * divisor);
        let is_short = u64::from(rest as i64 >= divisor as i64);
        (quotient + is_short, rest.wrapping_sub(is_short.wrapping_neg() & divisor) & LOW_WORD)
    }

    /// Undoes [`apply`](Self::apply), by long division. A velocity that is too large comes out as one
    /// that overflows.
    #[inline(always)]
    pub fn undo(self, velocity: i64, head: u64) -> (i64, u64) {
        let estimate = to_float(velocity);
        let (high, rest) = self.divide(velocity as u64, estimate);
        let dividend = rest << 32 | head & LOW_WORD;
        let (low, digit) = self.divide(dividend, dividend as f64);
        let fits = (estimate * self.reciprocal).abs() < 2.0 * LIMIT as f64 / DENOMINATOR;
        let velocity = if fits { (high << 32 | low) as i64 } else { LIMIT };
        (velocity, ((head >> 32) * u64::from(self.numerator)).wrapping_add(digit))
    }

    /// Whether [`undo_small`](Self::undo_small) serves all these velocities.
    #[inline(always)]
    pub fn are_small(self, velocities: impl Iterator<Item = i64>) -> bool {
        const SMALL: i64 = 1 << 47;
        let all = velocities.fold(0, |all, velocity| all | velocity.wrapping_add(SMALL) as u64);
        self.numerator >> 31 == 1 && all < 2 * SMALL as u64
    }

    /// [`undo`](Self::undo) in one division, whose quotient a float can hold.
    #[inline(always)]
    pub fn undo_small(self, velocity: i64, head: u64) -> (i64, u64) {
        let low = head & LOW_WORD;
        let estimate = small_to_float(velocity) * DENOMINATOR + small_to_float(low as i64);
        let (velocity, digit) = self.divide((velocity as u64) << 32 | low, estimate);
        (velocity as i64, ((head >> 32) * u64::from(self.numerator)).wrapping_add(digit))
    }

    /// Floor division of a number that is about `estimate`, and is `x` modulo 2^64. The quotient must be within ±2^49. Floats
    /// get that to the nearest integer, in vector instructions.
    #[inline(always)]
    fn divide(self, x: u64, estimate: f64) -> (u64, u64) {
        let divisor = u64::from(self.numerator);
        let quotient = round_small(estimate * self.reciprocal) as u64;
        let rest = x.wrapping_sub(quotient.wrapping_mul(divisor));
        let too_large = (rest as i64 >> 63) as u64;
        (quotient.wrapping_add(too_large), rest.wrapping_add(too_large & divisor))
    }
}

#[cfg(test)]
mod tests {
    use super::Friction;
    use crate::arithmetic::mix;

    #[test]
    fn it_agrees_with_wide_integers_and_is_undone() {
        for decay in [4e-9, 1e-4, 0.01, 0.69, 1.0, 15.0, 1e9] {
            let friction = Friction::new(decay).unwrap();
            let n = u64::from(friction.numerator);
            let heads = friction.heads();
            for number in 0..20_000 {
                let velocity = mix(number) as i64 >> (2 + number % 62);
                let offset = (mix(!number) >> (number % 64)) % (heads.end - heads.start);
                let head =
                    if number % 3 == 0 { heads.end - 1 - offset } else { heads.start + offset };
                let product = i128::from(velocity) * i128::from(n) + i128::from(head % n);
                let expected =
                    ((product >> 32) as i64, (head / n) << 32 | u64::from(product as u32));
                assert_eq!(friction.apply(velocity, head), expected);
                assert_eq!(friction.undo(expected.0, expected.1), (velocity, head));
                if friction.are_small([expected.0].into_iter()) {
                    assert_eq!(friction.undo_small(expected.0, expected.1), (velocity, head));
                }
            }
        }
    }
}
