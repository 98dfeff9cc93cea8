//! Multiple recursive generators (MRGs).

use crate::cycle::{StateError, refuse};
use crate::generator::Reversible;
use crate::output::Output;
use crate::{combined_lcg, reversible_mrg};

/// The first of MRG32k3a's two components.
#[reversible_mrg(mul = [0, 1403580, -810728], modulus = 4294967087, full_period)]
struct First;

/// The second of MRG32k3a's two components.
#[reversible_mrg(mul = [527612, 0, -1370589], modulus = 4294944443, full_period)]
struct Second;

/// L'Ecuyer's MRG32k3a, as R's `RNGkind("L'Ecuyer-CMRG")` gives it. It is sound, but slow.
///
/// Its period is about 2^191. Its values run from 1 to 4294967087, so its floats have only 32 bits.
///
/// The parts are `x[n] = 1403580·x[n−2] − 810728·x[n−3]` modulo 4294967087, and
/// `y[n] = 527612·y[n−1] − 1370589·y[n−3]` modulo 4294944443.
///
/// | R 4.2 | Here |
/// |---|---|
/// | Setting `.Random.seed[2:7]` | `seeded`, with each as a `u32` |
/// | `runif(1)` | `next_f64` |
/// | `nextRNGStream`, `nextRNGSubStream` | `advance(1 << 127)`, `advance(1 << 76)` |
///
/// `set.seed(n)` scrambles its seed, so read `.Random.seed` after it. `rnorm` and `sample` have no match.
#[combined_lcg(output = Difference)]
pub struct Mrg32k3a(First, Second);

/// MRG32k3a's output function: the difference of its components' newest words.
struct Difference;

impl Output for Difference {
    type State = [[u32; 3]; 2];
    type Value = u32;
    const MAX: u128 = First::MODULUS;

    #[inline(always)]
    fn value([[.., x], [.., y]]: Self::State) -> u32 {
        x.wrapping_sub(y).wrapping_add(if x > y { 0 } else { First::MODULUS as u32 })
    }

    /// The original multiplies by a rounded reciprocal. Subtracting as floats needs no conversion.
    #[inline(always)]
    fn float([[.., x], [.., y]]: Self::State) -> f64 {
        let offset = |word: u32| f64::from_bits(((1u64 << 52) as f64).to_bits() | u64::from(word));
        let difference = offset(x) - offset(y);
        let value = difference + if difference > 0.0 { 0.0 } else { First::MODULUS as f64 };
        value * 2.328_306_549_295_728e-10
    }
}

impl Mrg32k3a {
    /// As R reads `.Random.seed[2:7]`: each part's three words, oldest first.
    ///
    /// # Panics
    /// Where [`try_seeded`](Self::try_seeded) errs.
    #[must_use]
    #[track_caller]
    pub const fn seeded(seed: [u32; 6]) -> Self {
        match Self::try_seeded(seed) {
            Ok(generator) => generator,
            Err(error) => refuse(error),
        }
    }

    /// [`seeded`](Self::seeded), for a seed that nobody has checked.
    ///
    /// # Errors
    /// If a word is not below its part's modulus, or a part is all 0. R then seeds itself from the clock.
    pub const fn try_seeded([a, b, c, d, e, f]: [u32; 6]) -> Result<Self, StateError> {
        Self::try_new([[a, b, c], [d, e, f]])
    }
}

/// `rand` and `random` in glibc. For replay only.
///
/// Its period is about 2^62, and each value is nearly the sum of two earlier ones.
///
/// | glibc 2.36 | Here |
/// |---|---|
/// | `srand(seed)`, `srandom(seed)`; no call at all | `seeded(seed)`; `seeded(1)` |
/// | `rand()`, `random()` | `next` |
/// | `rand() / 2147483648.0` | `next_f64` |
///
/// The common `rand() / (double)RAND_MAX` divides by 2147483647, and differs. `rand_r`, and `initstate` with other
/// than 128 to 255 bytes, are other generators. So is the `rand` of musl, macOS or Windows.
#[reversible_mrg(lags = [3, 31], mul = [1, 1], modulus = 1 << 32, bits = 1.., full_period)]
pub struct GlibcRandom;

impl GlibcRandom {
    /// As `srand`: the seed, where 0 becomes 1, starts a signed `MinstdRand0`, and 310 values are dropped.
    #[must_use]
    pub fn seeded(seed: u32) -> Self {
        let mut words = [seed.max(1); 31];
        for index in 1..31 {
            let product = i64::from(words[index - 1].cast_signed()) * 16807;
            words[index] = product.rem_euclid(i32::MAX.into()) as u32;
        }
        words.rotate_left(3);
        let mut generator = Self::new(words);
        generator.advance(310);
        generator
    }
}
