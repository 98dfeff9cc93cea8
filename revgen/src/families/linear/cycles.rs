//! The lengths of a step's cycles.

use super::Linear;
use crate::arithmetic::gcd;
use crate::cycle::{LONG_PERIOD, Period, joint_period, period_above};

/// A step's formulas and its period, which the macro works out.
pub struct StepProperties {
    /// The step forward and the step back, for people.
    pub formulas: [&'static str; 2],
    /// The longest cycle.
    pub period: Period,
    /// The same for people, however long it is.
    pub period_name: &'static str,
    /// Its logarithm, rounded down.
    pub period_bits: u32,
    /// The primes that divide it, if it is below 2^128.
    pub primes: &'static [u128],
    /// Whether every state is on a longest cycle, unless all its words share a factor with the modulus.
    pub is_irreducible: bool,
}

pub fn longest(parts: &[&StepProperties]) -> Period {
    parts.iter().fold(period_above(Some(0)), |joint, part| joint_period(&[joint, part.period]))
}

/// [`Linear::cycle`] for one step. `is_coprime` says that no factor of the modulus divides all the words.
pub fn cycle_of<M: Linear>(engine: &M, is_coprime: bool, stride: u128) -> Period {
    let properties = M::PARTS[0];
    let is_longest = properties.is_irreducible && is_coprime;
    let Some(mut length) = properties.period.get() else {
        let stride_bits = u128::BITS - (stride - 1).leading_zeros();
        let is_long = is_longest
            && properties.period == LONG_PERIOD
            && properties.period_bits >= 128 + stride_bits;
        return if is_long { LONG_PERIOD } else { period_above(None) };
    };
    let returns = |steps| {
        let mut moved = engine.clone();
        moved.jump(steps, true);
        moved == *engine
    };
    for &prime in properties.primes.iter().filter(|_| !is_longest) {
        while length % prime == 0 && returns(length / prime) {
            length /= prime;
        }
    }
    period_above(Some(length / gcd(length, stride) - 1))
}
