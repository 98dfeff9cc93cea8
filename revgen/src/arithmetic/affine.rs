//! The map x → mul·x + add.

use super::Modulus;

/// The affine map x → `mul`·x + `add`, modulo a modulus that each call is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Affine {
    pub mul: u128,
    pub add: u128,
}

impl Affine {
    pub const IDENTITY: Self = Self { mul: 1, add: 0 };

    #[inline(always)]
    pub const fn apply(self, x: u128, modulus: &Modulus) -> u128 {
        modulus.add(modulus.mul(self.mul, x), self.add)
    }

    /// This map, followed by `next`.
    #[inline]
    pub const fn then(self, next: Self, modulus: &Modulus) -> Self {
        Self { mul: modulus.mul(next.mul, self.mul), add: next.apply(self.add, modulus) }
    }

    /// This map `count` times over, by repeated squaring.
    pub const fn power(self, mut count: u128, modulus: &Modulus) -> Self {
        let mut result = Self::IDENTITY;
        let mut square = self;
        while count != 0 {
            if count & 1 == 1 {
                result = result.then(square, modulus);
            }
            square = square.then(square, modulus);
            count >>= 1;
        }
        result
    }

    pub const fn inverse(self, modulus: &Modulus) -> Self {
        let mul = modulus.invert(self.mul);
        Self { mul, add: modulus.sub(0, modulus.mul(mul, self.add)) }
    }
}
