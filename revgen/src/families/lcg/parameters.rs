//! The numbers of one declaration, and the `const` work that the macro's functions hand over.

use crate::arithmetic::{Affine, Factor, Modulus};
use crate::cycle::{Period, StateError};

/// All that the macro worked out about a declaration.
#[derive(Debug)]
pub struct Parameters {
    /// Of all words together.
    pub(crate) modulus: Modulus,
    /// The modulus of one word.
    pub(crate) base: Modulus,
    pub(crate) mul: Factor,
    pub(crate) add: u128,
    pub(crate) inv_mul: Factor,
    pub(crate) runtime_add: bool,
    pub(crate) period: Period,
}

impl Parameters {
    /// `max` is the largest state, and `max_word` the largest value of one of its words.
    pub const fn new(
        [max, max_word]: [u128; 2],
        [mul, add, inv_mul]: [u128; 3],
        runtime_add: bool,
        period: Period,
    ) -> Self {
        let modulus = Modulus::above(max);
        let base = if max_word == max { modulus } else { Modulus::above(max_word) };
        let mul = modulus.factor(mul);
        let inv_mul = modulus.factor(inv_mul);
        Self { modulus, base, mul, add, inv_mul, runtime_add, period }
    }

    /// One step, with the increment `add`.
    #[inline(always)]
    pub const fn forward(&self, state: u128, add: u128) -> u128 {
        self.modulus.add(self.modulus.mul_by(self.mul, state), add)
    }

    /// Undoes [`forward`](Self::forward).
    #[inline(always)]
    pub const fn backward(&self, state: u128, add: u128) -> u128 {
        let modulus = &self.modulus;
        modulus.mul_by(self.inv_mul, modulus.sub(state, add))
    }

    pub(crate) const fn map(&self, add: u128) -> Affine {
        Affine { mul: self.mul.value, add }
    }

    /// Words, least significant first, as one state. Words past the base carry, and wrap round.
    #[inline(always)]
    pub const fn pack<const N: usize>(&self, words: [u128; N]) -> u128 {
        let modulus = &self.modulus;
        let base = self.base.max().wrapping_add(1);
        let mut packed = modulus.reduce(words[N - 1]);
        let mut index = N - 1;
        while index > 0 {
            index -= 1;
            packed = modulus.add(modulus.mul(packed, base), modulus.reduce(words[index]));
        }
        packed
    }

    /// Undoes [`pack`](Self::pack).
    #[inline(always)]
    pub const fn unpack<const N: usize>(&self, mut packed: u128) -> [u128; N] {
        let mut words = [0; N];
        let mut index = 0;
        while index < N - 1 {
            (packed, words[index]) = self.base.divide(packed);
            index += 1;
        }
        words[N - 1] = packed;
        words
    }

    /// [`check`](Self::check), for numbers that are still in words.
    pub const fn check_words<const N: usize>(
        &self,
        state: [u128; N],
        increment: [u128; N],
    ) -> Result<(), StateError> {
        let max = self.base.max();
        let mut index = 0;
        while index < N {
            if state[index] > max {
                return Err(StateError::OutOfRange { state: state[index], max });
            }
            if increment[index] > max {
                return Err(StateError::UnusableIncrement { increment: increment[index] });
            }
            index += 1;
        }
        self.check(self.pack(state), self.pack(increment))
    }

    pub(crate) const fn check(&self, state: u128, increment: u128) -> Result<(), StateError> {
        if state > self.modulus.max() {
            Err(StateError::OutOfRange { state, max: self.modulus.max() })
        } else if self.runtime_add && !self.is_usable(increment) {
            Err(StateError::UnusableIncrement { increment })
        } else if self.forward(state, increment) == state {
            Err(StateError::NeverMoves { state })
        } else {
            Ok(())
        }
    }

    /// Increments coprime to the modulus all give the same longest cycle, so `PERIOD` holds for each.
    pub(crate) const fn is_usable(&self, increment: u128) -> bool {
        increment != 0 && increment <= self.modulus.max() && self.modulus.gcd(increment) == 1
    }
}
