//! Arithmetic modulo m, in machine words where they suffice: unoptimised big integers are slow.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::ToPrimitive;

/// The modulus is `max` + 1, which is how 2^128 fits.
#[derive(Clone, Copy)]
pub struct Ring {
    pub max: u128,
}

/// x → mul·x + add.
#[derive(Clone, Copy, PartialEq)]
pub struct Map {
    pub mul: u128,
    pub add: u128,
}

impl Map {
    pub const IDENTITY: Self = Self { mul: 1, add: 0 };
}

impl Ring {
    pub fn modulus(self) -> BigUint {
        BigUint::from(self.max) + 1u8
    }

    pub fn is_power_of_two(self) -> bool {
        self.max & self.max.wrapping_add(1) == 0
    }

    /// The length of the largest residue.
    pub fn bits(self) -> u32 {
        u128::BITS - self.max.leading_zeros()
    }

    pub fn reduce(self, x: &BigUint) -> u128 {
        (x % self.modulus()).to_u128().expect("a residue is below 2^128")
    }

    pub fn common_factor(self, x: u128) -> BigUint {
        self.modulus().gcd(&x.into())
    }

    pub fn is_unit(self, x: u128) -> bool {
        x != 0 && x.gcd(&(self.max - x + 1)) == 1
    }

    pub fn add(self, x: u128, y: u128) -> u128 {
        if y > self.max - x { y - (self.max - x) - 1 } else { x + y }
    }

    pub fn negate(self, x: u128) -> u128 {
        if x == 0 { 0 } else { self.max - x + 1 }
    }

    pub fn mul(self, x: u128, y: u128) -> u128 {
        if self.is_power_of_two() {
            x.wrapping_mul(y) & self.max
        } else if let Some(product) = x.checked_mul(y) {
            product % (self.max + 1)
        } else {
            self.reduce(&(BigUint::from(x) * y))
        }
    }

    pub fn power(self, base: u128, exponent: u128) -> u128 {
        self.repeat(Map { mul: base, add: 0 }, exponent).mul
    }

    pub fn repeat(self, mut map: Map, mut count: u128) -> Map {
        let compose = |f: Map, g: Map| Map {
            mul: self.mul(f.mul, g.mul),
            add: self.add(self.mul(f.mul, g.add), f.add),
        };
        let mut result = Map::IDENTITY;
        while count != 0 {
            if count & 1 == 1 {
                result = compose(result, map);
            }
            map = compose(map, map);
            count >>= 1;
        }
        result
    }

    pub fn inverse(self, x: u128) -> Option<u128> {
        Some(self.reduce(&BigUint::from(x).modinv(&self.modulus())?))
    }

    pub fn invert(self, map: Map) -> Option<Map> {
        let mul = self.inverse(map.mul)?;
        Some(Map { mul, add: self.negate(self.mul(mul, map.add)) })
    }
}
