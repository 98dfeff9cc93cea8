//! The generators of Monte Carlo particle transport codes.

use super::seeded;
use crate::output::{Output, OutputShape, Window, fraction_in_lane};
use crate::reversible_lcg;

/// OpenMC's `prn`. For replay only.
///
/// Its period is 2^64. **Its `f64` can be exactly 1.0**, as OpenMC's can, since the value is rounded
/// and not cut: state 16877225651593985605 is followed by one. As with [`Pcg32`](super::Pcg32), avoid
/// strides that are large powers of two.
///
/// | OpenMC 3f06a42ab | Here |
/// |---|---|
/// | `prn(&seed)` | `seeded(seed)`, then `next_f64` |
/// | `advance_prn_seed(n, &seed)` | `advance(n)` |
/// | `init_seed(id, offset)`, at the default stride | `seeded(master_seed + offset).substream(id, 152917)` |
///
/// Old releases of OpenMC had a 63-bit generator, which this is not.
#[reversible_lcg(
    mul = 6364136223846793005,
    add = 1442695040888963407,
    modulus = 1 << 64,
    output = RxsMXs
)]
pub struct OpenMc;

/// PCG's output permutation RXS M XS: a random xorshift, a multiply and an xorshift.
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

/// MCNP's generator 1. For replay only.
///
/// Its period is 2^46 from an odd seed, which 460 million particles use up. Its low bits have short
/// periods.
///
/// | MCNP5's Fortran of 2006 | Here |
/// |---|---|
/// | `RN_init_problem` with a seed | `seeded(seed)` |
/// | `rang()` | `next_f64` |
/// | `RN_skip_ahead(seed, n)` | `jump(n)` |
/// | The start of particle n, at the default stride | `substream(n, 152917)` |
#[reversible_lcg(mul = 5**19, modulus = 1 << 48)]
pub struct Mcnp1;

/// MCNP's generator 2. For replay only.
///
/// Its period is 2^63. The value is the whole state, so its lowest bit alternates. Its `f64` is never 0.
///
/// | MCNP6's routines, in their C version of 2017 | Here |
/// |---|---|
/// | `RN_init_problem` with a seed | `seeded(seed)` |
/// | `rang()` | `next_f64` |
/// | `RN_skip_ahead(seed, n)` | `jump(n)` |
/// | The start of particle n, at the default stride | `substream(n, 152917)` |
///
/// MCNP5's source of 2006 has the same states, but rounds all 63 bits to its float where this cuts them
/// to 53, so most floats differ in their last bits. For those, take `next() as f64 / 2f64.powi(63)`.
#[reversible_lcg(mul = 9219741426499971445, add = 1, modulus = 1 << 63, output = NeverZero)]
pub struct Mcnp2;

/// MCNP's output function, whose float is never 0.
struct NeverZero;

impl Output for NeverZero {
    type State = u64;
    type Value = u64;
    const MAX: u128 = Mcnp2::MODULUS - 1;
    const SHAPE: OutputShape = OutputShape::Ordered(Window { low: 0, high: 63 });

    #[inline]
    fn value(state: u64) -> u64 {
        state
    }

    #[inline]
    fn float(state: u64) -> f64 {
        (state >> 10).max(1) as f64 / (1u64 << 53) as f64
    }

    #[inline]
    fn float_in_lane(state: u64) -> f64 {
        const LEAST: f64 = 1.0 / (1u64 << 53) as f64;
        let float = fraction_in_lane(state >> 10);
        if float > LEAST { float } else { LEAST }
    }
}

seeded! {
    /// As OpenMC: the seed is the state.
    OpenMc, |seed: u64| seed
}

seeded! {
    /// As `RN_init_problem`: 0 keeps the default, 5^19, and any other seed is taken modulo 2^48.
    /// MCNP's Fortran cannot take a seed of 2^63 or more.
    Mcnp1, try |seed: u64| if seed == 0 { Self::MUL } else { seed % Self::MODULUS as u64 }
}

seeded! {
    /// As `RN_init_problem`: 0 keeps the default, 1, and any other seed is taken modulo 2^63.
    Mcnp2, |seed: u64| if seed == 0 { 1 } else { seed % Self::MODULUS as u64 }
}
