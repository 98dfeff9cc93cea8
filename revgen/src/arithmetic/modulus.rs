//! A modulus from 1 to 2^128, as a small value.

use super::InstructionSet;
use super::reducer::{Reducer32, Reducer64, Reducer128};

/// Arithmetic modulo m. Arguments are below m unless a method says otherwise.
///
/// Every method takes `u128` and works in the narrowest word that holds m − 1. Where the modulus is
/// a constant, inlining leaves only that word's instructions.
#[derive(Clone, Copy, Debug)]
pub struct Modulus {
    max: u128,
    reducer: Reducer,
}

/// Modular reduction in the narrowest machine word that holds the modulus.
#[derive(Clone, Copy, Debug)]
enum Reducer {
    Word32(Reducer32),
    Word64(Reducer64),
    Word128(Reducer128),
}

/// A number made ready for many multiplications.
#[derive(Clone, Copy, Debug)]
pub struct Factor {
    pub value: u128,
    fraction: u128,
}

macro_rules! in_word {
    ($modulus:ident.$method:ident($($argument:expr),*)) => {
        match &$modulus.reducer {
            Reducer::Word32(reducer) => reducer.$method($($argument as u32),*) as u128,
            Reducer::Word64(reducer) => reducer.$method($($argument as u64),*) as u128,
            Reducer::Word128(reducer) => reducer.$method($($argument),*),
        }
    };
}

impl Modulus {
    /// The modulus `max` + 1, which is how 2^128 fits.
    pub const fn above(max: u128) -> Self {
        let reducer = if max <= u32::MAX as u128 {
            Reducer::Word32(Reducer32::new(max as u32))
        } else if max <= u64::MAX as u128 {
            Reducer::Word64(Reducer64::new(max as u64))
        } else {
            Reducer::Word128(Reducer128::new(max))
        };
        Self { max, reducer }
    }

    /// Calls `work` from a separate branch for each method that the word `W` can use. If it
    /// is inlined, each copy of it then has that method's instructions alone, as if m were a constant.
    #[cfg(feature = "runtime")]
    #[inline(always)]
    pub fn unswitch<W: super::Unsigned>(&self, mut work: impl FnMut(&Self)) {
        macro_rules! branch {
            ($word:ident, $reducer:ident) => {
                $reducer.unswitch(
                    #[inline(always)]
                    |reducer| work(&Self { max: self.max, reducer: Reducer::$word(reducer) }),
                )
            };
        }
        match self.reducer {
            Reducer::Word32(reducer) if const { size_of::<W>() == 4 } => branch!(Word32, reducer),
            Reducer::Word64(reducer) if const { size_of::<W>() == 8 } => branch!(Word64, reducer),
            Reducer::Word128(reducer) if const { size_of::<W>() == 16 } => {
                branch!(Word128, reducer)
            }
            _ => unreachable!("the caller goes by `word_bits`"),
        }
    }

    /// The one branch of [`unswitch`](Self::unswitch) for a power of two that works in `W`, a `u32` or a `u64`.
    #[cfg(feature = "runtime")]
    #[inline(always)]
    pub fn as_power_of_two<W: super::Unsigned>(&self) -> Self {
        let max = W::truncate(self.max).into();
        debug_assert!(self.is_power_of_two() && max == self.max);
        let reducer = match size_of::<W>() {
            4 => Reducer::Word32(Reducer32::power_of_two(max as u32)),
            _ => Reducer::Word64(Reducer64::power_of_two(max as u64)),
        };
        Self { max, reducer }
    }

    /// m − 1.
    #[inline(always)]
    pub const fn max(&self) -> u128 {
        self.max
    }

    #[inline(always)]
    pub const fn is_power_of_two(&self) -> bool {
        match &self.reducer {
            Reducer::Word32(reducer) => reducer.is_power_of_two(),
            Reducer::Word64(reducer) => reducer.is_power_of_two(),
            Reducer::Word128(reducer) => reducer.is_power_of_two(),
        }
    }

    /// The length of m − 1 in bits.
    #[inline(always)]
    pub const fn bits(&self) -> u32 {
        u128::BITS - self.max.leading_zeros()
    }

    /// The width of the word that the arithmetic works in.
    #[inline(always)]
    pub const fn word_bits(&self) -> u32 {
        match self.reducer {
            Reducer::Word32(_) => 32,
            Reducer::Word64(_) => 64,
            Reducer::Word128(_) => 128,
        }
    }

    /// The best set for a loop of products. No vector has the high half of a 64-bit one, and AVX-512
    /// loses more in moving words between lanes and registers than it gains on the rest.
    #[inline(always)]
    pub const fn best_set(&self) -> InstructionSet {
        if self.word_bits() == 32 || self.is_power_of_two() {
            InstructionSet::Avx512
        } else {
            InstructionSet::Avx2
        }
    }

    /// Any `x`, modulo m. Quick when it is below m already.
    #[inline(always)]
    pub const fn reduce(&self, x: u128) -> u128 {
        #[cold]
        #[inline(never)]
        const fn remainder(x: u128, m: u128) -> u128 {
            x % m
        }
        if self.is_power_of_two() {
            x & self.max
        } else if x <= self.max {
            x
        } else {
            remainder(x, self.max + 1)
        }
    }

    #[inline(always)]
    pub const fn add(&self, x: u128, y: u128) -> u128 {
        in_word!(self.add(x, y))
    }

    #[inline(always)]
    pub const fn sub(&self, x: u128, y: u128) -> u128 {
        in_word!(self.sub(x, y))
    }

    #[inline(always)]
    pub const fn mul(&self, x: u128, y: u128) -> u128 {
        in_word!(self.mul(x, y))
    }

    #[inline(always)]
    pub const fn factor(&self, value: u128) -> Factor {
        Factor { value, fraction: in_word!(self.fraction(value)) }
    }

    #[inline(always)]
    pub const fn mul_by(&self, x: Factor, y: u128) -> u128 {
        in_word!(self.mul_by(x.value, x.fraction, y))
    }

    /// ⌊x·2^count / m⌋, for a `count` from 1 to the word's width.
    #[inline(always)]
    pub const fn leading_bits(&self, x: u128, count: u32) -> u128 {
        in_word!(self.leading_bits(x, count as u128))
    }

    /// The quotient and remainder of any `x` by an m of at most 2^64.
    #[inline(always)]
    pub const fn divide(&self, x: u128) -> (u128, u128) {
        if self.is_power_of_two() {
            return (x >> self.bits(), x & self.max);
        }
        let mut quotient = 0;
        let mut rest = 0;
        let mut shift = u128::BITS;
        while shift > 0 {
            shift -= self.word_bits();
            let digit = x >> shift;
            (quotient, rest) = match &self.reducer {
                Reducer::Word32(reducer) => {
                    let (next, rest) = reducer.divide(rest as u32, digit as u32);
                    (quotient << 32 | next as u128, rest as u128)
                }
                Reducer::Word64(reducer) => {
                    let (next, rest) = reducer.divide(rest as u64, digit as u64);
                    (quotient << 64 | next as u128, rest as u128)
                }
                Reducer::Word128(_) => panic!("the divisor is above 2^64"),
            };
        }
        (quotient, rest)
    }

    /// The greatest common divisor of m and an `x` above 0.
    pub const fn gcd(&self, x: u128) -> u128 {
        if self.is_power_of_two() {
            let shared = x | self.max.wrapping_add(1);
            1 << shared.trailing_zeros()
        } else {
            gcd(self.max + 1, x)
        }
    }

    /// The largest value modulo m / gcd(m, x): the multiples of `x` repeat after one more than it.
    pub const fn max_multiple(&self, x: u128) -> u128 {
        if x == 0 { 0 } else { self.max / self.gcd(x) }
    }

    /// The inverse of an `x` that is coprime to m, by Euclid's algorithm.
    pub const fn invert(&self, x: u128) -> u128 {
        if x <= 1 {
            return x;
        }
        // Each pair is a remainder and the multiple of x that gives it. The first round is apart
        // because m may not fit in a word.
        let mut larger = (x, 1);
        let mut smaller = (self.max % x + 1, self.sub(0, self.max / x));
        while smaller.0 > 1 {
            let times = larger.0 / smaller.0;
            let next = (larger.0 % smaller.0, self.sub(larger.1, self.mul(times, smaller.1)));
            (larger, smaller) = (smaller, next);
        }
        smaller.1
    }
}

pub const fn gcd(mut x: u128, mut y: u128) -> u128 {
    while y != 0 {
        (x, y) = (y, x % y);
    }
    x
}

/// The inverse of an odd number modulo 2^128, and so modulo any smaller power of two, by Newton's iteration.
pub const fn odd_inverse(odd: u128) -> u128 {
    let mut inverse = odd;
    let mut exact_bits = 3;
    while exact_bits < u128::BITS {
        inverse = inverse.wrapping_mul(2u128.wrapping_sub(odd.wrapping_mul(inverse)));
        exact_bits *= 2;
    }
    inverse
}

#[cfg(test)]
mod tests {
    use num_bigint::BigUint;

    use super::Modulus;

    #[test]
    fn every_size_of_modulus_agrees_with_big_integers() {
        let mut dice = fastrand::Rng::with_seed(1);
        for ones in (0..128).map(|shift| u128::MAX >> shift) {
            let least = ones / 2 + 1;
            for max in
                [ones, (ones - 1).max(1), least, dice.u128(least..=ones), dice.u128(least..=ones)]
            {
                let ours = Modulus::above(max);
                let m = &(BigUint::from(max) + 1u8);
                let numbers = [0, 1, max / 2, max - 1, max, dice.u128(..=max), dice.u128(..=max)];
                for (x, y) in numbers.into_iter().flat_map(|x| numbers.map(|y| (x, y))) {
                    let big = &BigUint::from(x);
                    let found = [
                        ours.add(x, y),
                        ours.sub(x, y),
                        ours.mul(x, y),
                        ours.mul_by(ours.factor(x), y),
                    ];
                    let expected =
                        [big + y, big + m - y, big * y, big * y].map(|result| result % m);
                    assert_eq!(found.map(BigUint::from), expected, "{x} and {y} modulo {m}");
                    for count in [1, 16, 32] {
                        assert_eq!(BigUint::from(ours.leading_bits(x, count)), (big << count) / m);
                    }
                    if let Some(inverse) = big.modinv(m) {
                        assert_eq!(BigUint::from(ours.invert(x)), inverse);
                    }
                }
                if max >> 64 == 0 {
                    let x = dice.u128(..);
                    assert_eq!(ours.divide(x), (x / (max + 1), x % (max + 1)));
                }
            }
        }
    }
}
