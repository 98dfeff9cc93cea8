//! Generators from Fortran programs.

use super::seeded;
use crate::reversible_lcg;

/// `rund`, from Hoover and Hoover's "Time-Reversible Random Number Generators" (arXiv:1305.0961).
/// For replay only.
///
/// The state is `[intx, inty]`. Its period is a mere 2^22, and its lowest bit alternates.
///
/// | The paper's Fortran | Here |
/// |---|---|
/// | Setting `intx` and `inty` | `seeded([intx, inty])` |
/// | `rund(intx, inty)` | `next_f32` or `next_f64` |
/// | The loop of Ricci-Tersenghi's reversal | `backward` |
#[reversible_lcg(mul = [1029, 1536], add = [1731, 0], modulus = 2048)]
pub struct Rund {
    intx: u16,
    inty: u16,
}

/// IBM's RANDU, as GSL's `gsl_rng_randu` gives it. For replay only.
///
/// Its period is 2^29 from an odd seed. All triples of its values lie on 15 planes, which makes it
/// the textbook bad generator.
///
/// | GSL 2.7 | Here |
/// |---|---|
/// | `gsl_rng_set(r, seed)` | `seeded(seed)` |
/// | `gsl_rng_get(r)` | `next` |
/// | `gsl_rng_uniform(r)` | `next_f64` |
///
/// IBM's own routine had floats of single precision, which differ.
#[reversible_lcg(mul = 65539, modulus = 1 << 31)]
pub struct Randu;

/// `randlc`, from the NAS Parallel Benchmarks. For replay only.
///
/// Its period is 2^44 from an odd seed and shorter from an even one. Its low bits have short periods,
/// and the lowest two never change.
///
/// | NPB-CPP 5bc1e2c, with `a` = 5^13 | Here |
/// |---|---|
/// | Setting `x` | `seeded(x)` |
/// | `randlc(&x, a)` | `next_f64` |
/// | `vranlc(n, &x, a, y)` | `fill_next_f64(y)` |
#[reversible_lcg(mul = 5**13, modulus = 1 << 46)]
pub struct NasRandlc;

/// LAPACK's `DLARAN`. For replay only.
///
/// Its period is 2^46 if the last word of `ISEED` is odd, as LAPACK asks. Its low bits have short
/// periods. `new` and `state` put the least significant word first, which is `ISEED` reversed.
///
/// | LAPACK 3.11 | Here |
/// |---|---|
/// | Setting `ISEED` | `seeded(ISEED)` |
/// | `DLARAN(ISEED)` | `next_f64` |
///
/// `SLARAN` is not `next_f32`: it rounds, and draws again if that gives 1.
#[reversible_lcg(mul = [2549, 2508, 322, 494], modulus = 4096)]
pub struct Dlaran([u16; 4]);

// In the originals a word past the base carries into the next. So it does in a step and its undoing.

seeded! {
    /// From `[intx, inty]`. A word above 2047 carries, as in the original.
    Rund, |words: [u16; 2]| Self::backward(Self::forward(words))
}

seeded! {
    /// From `ISEED`, whose most significant word comes first. A word above 4095 carries, as in the
    /// original.
    Dlaran, try |iseed: [u16; 4]| Self::backward(Self::forward([iseed[3], iseed[2], iseed[1], iseed[0]]))
}

seeded! {
    /// As `gsl_rng_set`: 0 becomes 1, and any other seed is taken modulo 2^31.
    Randu, try |seed: u32| if seed == 0 { 1 } else { seed % Self::MODULUS as u32 }
}

seeded! {
    /// The seed modulo 2^46. That is what the original makes of any seed below 2^53, past which its
    /// `double` cannot hold them.
    NasRandlc, try |seed: u64| seed % Self::MODULUS as u64
}
