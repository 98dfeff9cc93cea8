//! A count of steps above 2^128, as strides of strides make.

const LIMBS: usize = 18;

/// A natural number below 2^1152, least significant limb first.
#[derive(Clone, Copy, PartialEq)]
pub struct StepCount([u64; LIMBS]);

impl From<u128> for StepCount {
    fn from(steps: u128) -> Self {
        let mut limbs = [0; LIMBS];
        (limbs[0], limbs[1]) = (steps as u64, (steps >> 64) as u64);
        Self(limbs)
    }
}

impl StepCount {
    /// The count, if it is below 2^128.
    pub fn get(&self) -> Option<u128> {
        let [low, high, rest @ ..] = self.0;
        (rest == [0; LIMBS - 2]).then_some(u128::from(high) << 64 | u128::from(low))
    }

    /// # Panics
    /// If the product is too large, which takes streams that are interleaved 17 deep.
    pub fn times(&self, factor: u128) -> Self {
        let mut product = [0; LIMBS + 2];
        for (offset, digit) in [factor as u64, (factor >> 64) as u64].into_iter().enumerate() {
            let mut carry = 0;
            for (sum, limb) in product[offset..].iter_mut().zip(self.0) {
                carry += u128::from(*sum) + u128::from(limb) * u128::from(digit);
                *sum = carry as u64;
                carry >>= 64;
            }
            product[offset + LIMBS] = carry as u64;
        }
        let [limbs @ .., 0, 0] = product else { panic!("a jump must be shorter than 2^1152") };
        Self(limbs)
    }

    /// The binary digits, from the highest that is set.
    pub fn bits(&self) -> impl Iterator<Item = bool> {
        let bits = (0..64 * LIMBS).rev().map(|bit| self.0[bit / 64] >> (bit % 64) & 1 == 1);
        bits.skip_while(|&is_set| !is_set)
    }
}
