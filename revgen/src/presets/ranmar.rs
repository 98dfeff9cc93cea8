//! Marsaglia and Zaman's RANMAR.

use core::array::from_fn;

use super::engine_generator;
use crate::cycle::{Period, StateError, joint_period, period_above, refuse};
use crate::families::linear::StepProperties;
use crate::families::mrg::{Weyl, WithWeyl};
use crate::generator::Reversible;
use crate::output::{Output, OutputShape};
use crate::reversible_mrg;

const LAG: usize = 97;
const MASK: u32 = (1 << 24) - 1;

/// RANMAR's lagged Fibonacci part.
#[reversible_mrg(lags = [33, 97], mul = [-1, 1], modulus = 1 << 24, full_period)]
pub struct Lagged;

/// RANMAR's arithmetic sequence, `c`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Sequence;

impl Weyl for Sequence {
    const INCREMENT: u32 = Self::MODULUS - 7654321;
    const MODULUS: u32 = 16777213;
    const PROPERTIES: &'static StepProperties = &StepProperties {
        formulas: ["c[n] = c[n−1] − 7654321 mod 16777213", "c[n] = c[n+1] + 7654321 mod 16777213"],
        period: period_above(Some(Self::MODULUS as u128 - 1)),
        period_name: "16777213",
        period_bits: Self::MODULUS.ilog2(),
        primes: &[Self::MODULUS as u128],
        is_irreducible: true,
    };
}

/// RANMAR's output function.
pub struct Difference;

impl Output for Difference {
    type State = [u32; 2];
    type Value = u32;
    const MAX: u128 = MASK as u128;
    const SHAPE: OutputShape = OutputShape::Mixed;

    #[inline(always)]
    fn value([newest, counter]: [u32; 2]) -> u32 {
        newest.wrapping_sub(counter) & MASK
    }
}

type Engine = WithWeyl<<Lagged as Reversible>::Engine, Sequence>;

/// Marsaglia and Zaman's RANMAR, the thermostats' generator in LAMMPS. For replay only.
///
/// Its period is about 2^144. Its values have 24 bits, and its floats can be 0.
///
/// A value is `x[n] − c[n]` modulo 2^24, where `x[n] = x[n−97] − x[n−33]` modulo 2^24 and `c[n] = c[n−1] − 7654321`
/// modulo 16777213.
///
/// | Original | Here |
/// |---|---|
/// | Marsaglia and Zaman's `RMARIN(ij, kl)`; `RANMAR()` | `seeded(ij, kl)`; `next_f64`, `next_f32` |
/// | LAMMPS's `RanMars(lmp, seed)`; `uniform()` | [`seeded_as_lammps(seed)`](Self::seeded_as_lammps); `next_f64` |
///
/// CERNLIB's version replaces a 0 by a small number. LAMMPS's `gaussian` has no match, and most of its fixes add
/// the process's rank to the seed.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Ranmar(Engine);

engine_generator!(Ranmar: u32, Engine, Difference);

impl Ranmar {
    /// The longest cycle: (2^97 − 1) · 2^23 · 16777213.
    pub const PERIOD: Period = joint_period(&[Lagged::PERIOD, Sequence::PROPERTIES.period]);

    /// As `RMARIN(ij, kl)`.
    ///
    /// # Panics
    /// Where [`try_seeded`](Self::try_seeded) errs.
    #[must_use]
    #[track_caller]
    pub fn seeded(ij: u32, kl: u32) -> Self {
        Self::try_seeded(ij, kl).expect("`ij` must be at most 31328, and `kl` at most 30081")
    }

    /// [`seeded`](Self::seeded), for a seed that nobody has checked.
    ///
    /// # Errors
    /// If `ij` is above 31328 or `kl` above 30081, where the original stops.
    pub fn try_seeded(ij: u32, kl: u32) -> Result<Self, StateError> {
        for (seed, max) in [(ij, 31328u32), (kl, 30081)] {
            if seed > max {
                return Err(StateError::OutOfRange { state: seed.into(), max: max.into() });
            }
        }
        // Each bit comes from a product of three lags modulo 179, and an LCG modulo 169.
        let mut lags = [ij / 177 % 177 + 2, ij % 177 + 2, kl / 169 % 178 + 1];
        let mut congruential = kl % 169;
        let mut bit = || {
            let product = lags[0] * lags[1] * lags[2] % 179;
            lags = [lags[1], lags[2], product];
            congruential = (53 * congruential + 1) % 169;
            (congruential * product) >> 5 & 1
        };
        let mut words: [u32; LAG] = from_fn(|_| (0..24).fold(0, |word, _| word << 1 | bit()));
        words.reverse();
        Self::try_new((words, 362436))
    }

    /// As LAMMPS's `RanMars`, which splits its seed into `ij` and `kl`, and drops one value.
    ///
    /// # Panics
    /// Unless the seed is from 1 to 900,000,000, as LAMMPS demands.
    #[must_use]
    #[track_caller]
    pub fn seeded_as_lammps(seed: u32) -> Self {
        assert!((1..=900_000_000).contains(&seed), "LAMMPS's seed must be from 1 to 900000000");
        let mut generator = Self::seeded((seed - 1) / 30082, (seed - 1) % 30082);
        generator.next();
        generator
    }

    /// Starts from the last 97 of `x`, oldest first, and from `c`. All are in units of 2^−24.
    ///
    /// # Panics
    /// Where [`try_new`](Self::try_new) errs.
    #[must_use]
    #[track_caller]
    pub fn new(state: ([u32; LAG], u32)) -> Self {
        match Self::try_new(state) {
            Ok(generator) => generator,
            Err(error) => refuse(error),
        }
    }

    /// [`new`](Self::new), for a state that nobody has checked.
    ///
    /// # Errors
    /// If a number is not below its modulus, or all of `x` are 0.
    pub fn try_new((words, counter): ([u32; LAG], u32)) -> Result<Self, StateError> {
        let max = Sequence::MODULUS - 1;
        if counter > max {
            return Err(StateError::OutOfRange { state: counter.into(), max: max.into() });
        }
        Ok(Self(WithWeyl::new(Lagged::try_new(words)?.to_engine(), counter)))
    }

    /// The present state, as [`new`](Self::new) takes it.
    #[must_use]
    pub fn state(&self) -> ([u32; LAG], u32) {
        (*self.0.mrg.words(), self.0.counter)
    }

    /// The length of the cycle that this state is on, which can be shorter than [`PERIOD`](Self::PERIOD).
    #[inline]
    #[must_use]
    pub fn period(&self) -> Period {
        Reversible::period(self)
    }
}
