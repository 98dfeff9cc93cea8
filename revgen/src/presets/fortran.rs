//! Generators from Fortran programs.

use crate::reversible_lcg;

/// `rund`, from Hoover and Hoover's "Time-Reversible Random Number Generators" (arXiv:1305.0961).
/// For replay only.
///
/// The state is `[intx, inty]`. Its period is a mere 2^22, and its lowest bit alternates.
#[reversible_lcg(mul = [1029, 1536], add = [1731, 0], modulus = 2048)]
pub struct Rund {
    intx: u16,
    inty: u16,
}

/// IBM's RANDU, as GSL's `gsl_rng_randu` gives it. For replay only.
///
/// Its period is 2^29 from an odd seed. All triples of its values lie on 15 planes, which makes it
/// the textbook bad generator.
#[reversible_lcg(mul = 65539, modulus = 1 << 31)]
pub struct Randu;

/// `randlc`, from the NAS Parallel Benchmarks. For replay only.
///
/// Its period is 2^44 from an odd seed and shorter from an even one. Its low bits have short periods,
/// and the lowest two never change.
#[reversible_lcg(mul = 5**13, modulus = 1 << 46)]
pub struct NasRandlc;

super::seeded_by_state!(Rund([u16; 2]), Randu(u32), NasRandlc(u64));

/// LAPACK's `DLARAN`. For replay only.
///
/// Its period is 2^46 if the last word of `ISEED` is odd, as LAPACK asks. Its low bits have short
/// periods. `new` and `state` put the least significant word first, which is `ISEED` reversed.
#[reversible_lcg(mul = [2549, 2508, 322, 494], modulus = 4096)]
pub struct Dlaran([u16; 4]);

impl Dlaran {
    /// From LAPACK's `ISEED`, whose most significant word comes first.
    ///
    /// # Panics
    /// As [`new`](Self::new) does.
    #[inline]
    #[must_use]
    #[track_caller]
    pub const fn seeded(iseed: [u16; 4]) -> Self {
        Self::new([iseed[3], iseed[2], iseed[1], iseed[0]])
    }
}
