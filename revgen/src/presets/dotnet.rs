//! .NET's subtractive generator.

use crate::generator::Reversible;
use crate::output::Output;
use crate::reversible_mrg;

const LAG: usize = 55;

/// .NET's `System.Random`, when it is given a seed. For replay only.
///
/// It is Knuth's subtractive generator, but with the lag 34 where he has 24, so its period is unknown.
///
/// | .NET Framework, Mono 6.8, and .NET with a seed | Here |
/// |---|---|
/// | `new Random(seed)` | `seeded(seed)` |
/// | `Next()` | `next` |
/// | `Next(n)`; `Next(a, b)`, if b − a is below 2^31 | [`next_int(n)`](Self::next_int); a + `next_int(b − a)` |
/// | `NextDouble()` | `next_f64` |
///
/// From .NET 6 on, `new Random()` with no seed and `Random.Shared` are another generator, xoshiro256\*\*.
#[reversible_mrg(lags = [34, 55], mul = [-1, 1], modulus = 2147483647, output = Sample)]
pub struct DotNetRandom;

/// The newest word, with .NET's float.
struct Sample;

impl Output for Sample {
    type State = [u32; LAG];
    type Value = u32;
    const MAX: u128 = DotNetRandom::MODULUS - 1;

    #[inline(always)]
    fn value(state: Self::State) -> u32 {
        state[LAG - 1]
    }

    /// The original multiplies by a rounded reciprocal.
    #[inline(always)]
    fn float(state: Self::State) -> f64 {
        f64::from(Self::value(state).cast_signed()) * (1.0 / f64::from(i32::MAX))
    }
}

impl DotNetRandom {
    /// As `new Random(seed)`, which takes the seed's magnitude. Above 161,803,398 its arithmetic overflows, and so does this.
    #[must_use]
    pub fn seeded(seed: i32) -> Self {
        let difference = |a: i32, b: i32| match a.wrapping_sub(b) {
            negative @ ..0 => negative + i32::MAX,
            difference => difference,
        };
        let mut words = [0; LAG];
        words[LAG - 1] = 161_803_398 - seed.saturating_abs();
        let mut pair = (words[LAG - 1], 1);
        for index in 1..LAG {
            words[21 * index % LAG - 1] = pair.1;
            pair = (pair.1, difference(pair.0, pair.1));
        }
        for index in (0..4).flat_map(|_| 0..LAG) {
            words[index] = difference(words[index], words[(index + 31) % LAG]);
        }
        Self::new(words.map(|word| word.rem_euclid(i32::MAX).cast_unsigned()))
    }

    /// As `Next(bound)`: one step's float times `bound`, rounded down. A `bound` of 0 gives 0.
    ///
    /// # Panics
    /// If `bound` is negative, where the original throws. The generator is then unchanged.
    #[inline]
    #[track_caller]
    pub fn next_int(&mut self, bound: i32) -> i32 {
        (checked(bound) * self.next_f64()) as i32
    }

    /// Undoes [`next_int`](Self::next_int).
    ///
    /// # Panics
    /// If `bound` is negative. The generator is then unchanged.
    #[inline]
    #[track_caller]
    pub fn prev_int(&mut self, bound: i32) -> i32 {
        (checked(bound) * self.prev_f64()) as i32
    }
}

#[inline]
#[track_caller]
fn checked(bound: i32) -> f64 {
    assert!(bound >= 0, "the bound is {bound}, and must not be negative");
    bound.into()
}
