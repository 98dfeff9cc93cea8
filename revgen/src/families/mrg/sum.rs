//! A sum of products with constant coefficients, modulo a constant.

use crate::arithmetic::{Factor, Modulus};

/// The `N` coefficients of a step that are not 0.
pub struct Sum<const N: usize> {
    modulus: Modulus,
    factors: [Factor; N],
    small: Option<Small<N>>,
}

/// Coefficients so small that the whole sum fits in a word, and needs one reduction: Barrett's.
struct Small<const N: usize> {
    /// Each is the one nearest to 0.
    coefficients: [i64; N],
    /// The sum without its low `cut` bits, times `inverse`, is the quotient with `places` more bits.
    /// Those three are chosen so that the product fits, and the quotient is at most 1 short.
    cut: u32,
    inverse: u32,
    places: u32,
}

impl<const N: usize> Sum<N> {
    /// For the modulus `max` + 1.
    pub const fn new(max: u64, coefficients: [u64; N]) -> Self {
        let modulus = Modulus::above(max as u128);
        let m = max as u128 + 1;
        let mut factors = [modulus.factor(0); N];
        let mut signed = [0; N];
        let mut weight = 0;
        let mut index = 0;
        while index < N {
            let coefficient = coefficients[index] as u128;
            factors[index] = modulus.factor(coefficient);
            signed[index] =
                if coefficient <= m / 2 { coefficient as i64 } else { -((m - coefficient) as i64) };
            weight += signed[index].unsigned_abs() as u128;
            index += 1;
        }
        let small = if m >> 32 == 0 && weight >> 30 == 0 && !modulus.is_power_of_two() {
            let cut = ((weight * m).ilog2() + 1).saturating_sub(32);
            let inverse = ((1 << (31 + modulus.bits())) / m) as u32;
            Some(Small { coefficients: signed, cut, inverse, places: 31 + modulus.bits() - cut })
        } else {
            None
        };
        Self { modulus, factors, small }
    }

    /// For `numbers` below the modulus.
    #[inline(always)]
    pub const fn of(&self, numbers: [u64; N]) -> u64 {
        let modulus = &self.modulus;
        let mut sum = 0;
        let mut index = 0;
        let Some(small) = &self.small else {
            while index < N {
                let product = modulus.mul_by(self.factors[index], numbers[index] as u128);
                (sum, index) = (modulus.add(sum, product), index + 1);
            }
            return sum as u64;
        };
        let mut sum = 0;
        let m = modulus.max() as u64 + 1;
        while index < N {
            // Vectors multiply only numbers of 32 bits with no sign.
            let coefficient = small.coefficients[index];
            let number = numbers[index] as u32;
            let number = if coefficient < 0 { m as u32 - number } else { number };
            sum += coefficient.unsigned_abs() * number as u64;
            index += 1;
        }
        let quotient = ((sum >> small.cut) as u32 as u64 * small.inverse as u64) >> small.places;
        let rest = sum - quotient as u32 as u64 * m;
        // SSE2 cannot compare words of 64 bits. The high half of a negative difference serves as the mask.
        let difference = rest.wrapping_sub(m);
        difference.wrapping_add(m & (difference >> 32))
    }
}

#[cfg(test)]
mod tests {
    use super::Sum;

    #[test]
    fn every_size_of_sum_agrees_with_wide_integers() {
        let mut dice = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let max = (dice.u64(..) | 1 << 63) >> dice.u32(0..64);
            let max = if dice.u8(..8) == 0 { u64::MAX >> max.leading_zeros() } else { max };
            let size = max.min(u64::MAX >> dice.u32(28..64));
            let coefficients = [(); 3].map(|()| match dice.u64(1..=size) {
                small if dice.bool() => small,
                small => max - (small - 1),
            });
            let numbers = [(); 3].map(|()| [0, max, dice.u64(..=max)][dice.usize(..3)]);
            let m = u128::from(max) + 1;
            let products = (0..3).map(|i| u128::from(coefficients[i]) * u128::from(numbers[i]) % m);
            let found = Sum::new(max, coefficients).of(numbers);
            assert_eq!(
                u128::from(found),
                products.sum::<u128>() % m,
                "{coefficients:?} {numbers:?} {m}"
            );
        }
    }
}
