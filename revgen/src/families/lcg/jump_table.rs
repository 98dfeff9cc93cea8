//! Jumps, one hexadecimal digit of the distance at a time.
//!
//! As in a fill, n steps add Gₙ·d to the state. They also multiply d, the next step's move, by aⁿ.
//! The pair (aⁿ, Gₙ) is the n-th power of x → a·x + 1.

use super::Parameters;
use crate::arithmetic::{Affine, Modulus};

const MAX_DIGITS: usize = 16;

/// The step's powers for each hexadecimal digit of a distance, from which any jump-ahead is composed.
pub struct JumpTable {
    /// `powers[place][digit]` is the power digit·16^place.
    powers: [[Affine; 16]; MAX_DIGITS],
    /// The first power past the table.
    beyond: Affine,
}

/// How many digits of the distance the table covers.
///
/// Modulo 2^k half the bits are enough: after 2^(k/2) steps both aⁿ − 1 and Gₙ are multiples of
/// 2^(k/2), their product vanishes, and further jumps of that length all make the same move.
#[inline(always)]
const fn digits(modulus: &Modulus) -> usize {
    let digits = modulus.bits().div_ceil(if modulus.is_power_of_two() { 8 } else { 4 }) as usize;
    if digits < MAX_DIGITS { digits } else { MAX_DIGITS }
}

impl JumpTable {
    pub const fn new(mul: u128, parameters: &Parameters) -> Self {
        let modulus = &parameters.modulus;
        let mut powers = [[Affine::IDENTITY; 16]; MAX_DIGITS];
        let mut unit = Affine { mul, add: 1 };
        let mut place = 0;
        while place < digits(modulus) {
            let mut digit = 1;
            while digit < 16 {
                powers[place][digit] = powers[place][digit - 1].then(unit, modulus);
                digit += 1;
            }
            unit = powers[place][15].then(unit, modulus);
            place += 1;
        }
        Self { powers, beyond: unit }
    }

    /// The state `steps` after `state`, in the direction in which `next` follows it.
    #[inline(always)]
    pub fn jump(
        &self,
        mut state: u128,
        next: u128,
        mut steps: u128,
        parameters: &Parameters,
    ) -> u128 {
        let modulus = &parameters.modulus;
        if let (false, Some(period)) = (modulus.is_power_of_two(), parameters.period.get())
            && steps >= period
        {
            steps %= period;
        }
        let mut movement = modulus.sub(next, state);
        for powers in &self.powers[..digits(modulus)] {
            if steps == 0 {
                return state;
            }
            let power = powers[steps as usize % 16];
            state = modulus.add(state, modulus.mul(power.add, movement));
            movement = modulus.mul(power.mul, movement);
            steps >>= 4;
        }
        let sum = if modulus.is_power_of_two() {
            modulus.mul(self.beyond.add, modulus.reduce(steps))
        } else {
            self.beyond.power(steps, modulus).add
        };
        modulus.add(state, modulus.mul(sum, movement))
    }
}
