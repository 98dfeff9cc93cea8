//! The generators of the C and C++ standard libraries.

use crate::arithmetic::Modulus;
use crate::output::unit_float;
use crate::{Output, reversible_lcg};

/// C++'s `std::minstd_rand0`: Park and Miller's "minimal standard". For replay only.
///
/// Its period, 2^31 − 2, is used up in seconds, and a very small value is always followed by a
/// small one.
#[reversible_lcg(mul = 16807, modulus = 2**31 - 1)]
pub struct MinstdRand0;

/// C++'s `std::minstd_rand`. For replay only.
///
/// It has a better multiplier than [`MinstdRand0`], and the same short period, 2^31 − 2.
#[reversible_lcg(mul = 48271, modulus = 2**31 - 1)]
pub struct MinstdRand;

macro_rules! seeded_as_cpp {
    ($($preset:ident),+) => {$(
        impl $preset {
            /// As the C++ constructor: the seed modulo 2^31 − 1, where 0 becomes 1.
            #[inline]
            #[must_use]
            pub const fn seeded(seed: u64) -> Self {
                let state = (seed % Self::MODULUS as u64) as u32;
                Self::new(if state == 0 { 1 } else { state })
            }
        }
    )+};
}

seeded_as_cpp!(MinstdRand0, MinstdRand);

/// POSIX's rand48 family: `next` is `lrand48`, and `next_f64` is `drand48`. For replay only.
///
/// Its period is 2^48, but the value's lowest bit repeats after 2^18 steps.
#[reversible_lcg(mul = 0x5_DEEC_E66D, add = 11, modulus = 1 << 48, output = Rand48Output)]
pub struct Rand48;

impl Rand48 {
    /// As `srand48`, which uses the seed's low 32 bits.
    #[inline]
    #[must_use]
    pub const fn seeded(seed: i64) -> Self {
        Self::new((seed as u32 as u64) << 16 | 0x330E)
    }
}

struct Rand48Output;

impl Output for Rand48Output {
    type State = u64;
    type Value = u32;
    const MAX: u128 = (1 << 31) - 1;

    #[inline]
    fn value(state: u64) -> u32 {
        (state >> 17) as u32
    }

    #[inline]
    fn float(state: u64) -> f64 {
        unit_float(state.into(), const { &Modulus::above(Rand48::MODULUS - 1) })
    }
}

/// `rand` in Microsoft's C runtime. For replay only.
///
/// Its period is 2^32, and it has only 32,768 different values and floats.
#[reversible_lcg(mul = 214013, add = 2531011, modulus = 1 << 32, bits = 16..31)]
pub struct MsvcRand;

/// `rand` in early BSD, and GSL's `gsl_rng_rand`. For replay only.
///
/// Its period is 2^31. The value is the whole state, so its lowest bit alternates.
#[reversible_lcg(mul = 1103515245, add = 12345, modulus = 1 << 31)]
pub struct BsdRand;

super::seeded_by_state!(MsvcRand(u32), BsdRand(u32));
