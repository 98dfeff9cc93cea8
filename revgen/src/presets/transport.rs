//! The generators of Monte Carlo particle transport codes.

use crate::{Output, reversible_lcg};

/// OpenMC's `prn`: `next_f64` is its value. Particle n starts at `substream(n, 152917)`. For replay only.
///
/// Its period is 2^64. **Its `f64` can be exactly 1.0**, as OpenMC's can, since the value is rounded
/// and not cut: state 16877225651593985605 is followed by one.
#[reversible_lcg(
    mul = 6364136223846793005,
    add = 1442695040888963407,
    modulus = 1 << 64,
    output = RxsMXs
)]
pub struct OpenMc;

struct RxsMXs;

impl Output for RxsMXs {
    type State = u64;
    type Value = u64;

    #[inline]
    fn value(state: u64) -> u64 {
        let mixed = (state ^ state >> ((state >> 59) + 5)).wrapping_mul(12605985483714917081);
        mixed ^ mixed >> 43
    }

    #[inline]
    fn float(state: u64) -> f64 {
        Self::value(state) as f64 / (1u128 << 64) as f64
    }
}

/// MCNP's generator 1. Particle n starts at `substream(n, 152917)`. For replay only.
///
/// Its period is 2^46 from an odd seed, which 460 million particles use up. Its low bits have short
/// periods.
#[reversible_lcg(mul = 5**19, modulus = 1 << 48)]
pub struct Mcnp1;

/// MCNP's generator 2. Particle n starts at `substream(n, 152917)`. For replay only.
///
/// Its period is 2^63. The value is the whole state, so its lowest bit alternates. Its `f64` is never 0.
#[reversible_lcg(mul = 9219741426499971445, add = 1, modulus = 1 << 63, output = NeverZero)]
pub struct Mcnp2;

struct NeverZero;

impl Output for NeverZero {
    type State = u64;
    type Value = u64;
    const MAX: u128 = Mcnp2::MODULUS - 1;

    #[inline]
    fn value(state: u64) -> u64 {
        state
    }

    #[inline]
    fn float(state: u64) -> f64 {
        (state >> 10).max(1) as f64 / (1u64 << 53) as f64
    }
}

super::seeded_by_state!(OpenMc(u64), Mcnp1(u64), Mcnp2(u64));
