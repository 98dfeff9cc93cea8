//! The generators of the C and C++ standard libraries.

use super::seeded;
use crate::generator::Reversible;
use crate::output::{Output, OutputShape, Scale, Window};
use crate::reversible_lcg;

/// C++'s `std::minstd_rand0`: Park and Miller's "minimal standard". For replay only.
///
/// Its period, 2^31 − 2, is used up in seconds, and a very small value is always followed by a
/// small one.
///
/// | libstdc++ 12 | Here |
/// |---|---|
/// | `std::minstd_rand0 g(seed)` | `seeded(seed)` |
/// | `g()`, `g.discard(n)` | `next`, `advance(n)` |
///
/// `next_f64` divides the value by the modulus. LAMMPS's `RanPark` has the same states, but multiplies
/// by the reciprocal, so about 1 float in 200 differs in its last bit. C++'s distributions, such as
/// `uniform_real_distribution`, give other numbers altogether. Where C++'s `uint_fast32_t` has 32 bits,
/// as on Windows and macOS, cut the seed to those first.
#[reversible_lcg(mul = 16807, modulus = 2**31 - 1)]
pub struct MinstdRand0;

/// C++'s `std::minstd_rand`. For replay only.
///
/// It has a better multiplier than [`MinstdRand0`], and the same short period, 2^31 − 2.
///
/// | libstdc++ 12 | Here |
/// |---|---|
/// | `std::minstd_rand g(seed)` | `seeded(seed)` |
/// | `g()`, `g.discard(n)` | `next`, `advance(n)` |
///
/// [`MinstdRand0`]'s notes on distributions and on wide seeds hold here too.
#[reversible_lcg(mul = 48271, modulus = 2**31 - 1)]
pub struct MinstdRand;

macro_rules! seeded_as_cpp {
    ($($preset:ident),+) => {$(
        seeded! {
            /// As the C++ constructor: the seed modulo 2^31 − 1, where 0 becomes 1.
            $preset, |seed: u64| nonzero_residue(seed, Self::MODULUS)
        }
    )+};
}

seeded_as_cpp!(MinstdRand0, MinstdRand);

/// How C++, Boost and R seed a multiplicative generator.
pub(super) const fn nonzero_residue(seed: u64, modulus: u128) -> u32 {
    match (seed % modulus as u64) as u32 {
        0 => 1,
        state => state,
    }
}

/// POSIX's rand48 family. For replay only.
///
/// Its period is 2^48, but the value's lowest bit repeats after 2^18 steps.
///
/// | glibc 2.36 | Here |
/// |---|---|
/// | `srand48(seed)` | `seeded(seed)` |
/// | `seed48(x)`, or the `x` of `erand48` | `new`, of `x[0] + (x[1] << 16) + (x[2] << 32)` |
/// | `lrand48()`, `nrand48(x)` | `next` |
/// | `drand48()`, `erand48(x)` | `next_f64` |
/// | `mrand48()`, `jrand48(x)` | [`next_signed`](Self::next_signed) |
///
/// `next_u32` is not `mrand48`: it takes two steps. For `lcong48`, declare a generator.
#[reversible_lcg(mul = 0x5_DEEC_E66D, add = 11, modulus = 1 << 48, output = Rand48Output)]
pub struct Rand48;

seeded! {
    /// As `srand48`, which uses the seed's low 32 bits.
    Rand48, |seed: i64| (seed as u32 as u64) << 16 | 0x330E
}

impl Rand48 {
    /// `mrand48()`: the state's top 32 bits, in one step.
    #[inline]
    pub fn next_signed(&mut self) -> i32 {
        self.next();
        (self.state() >> 16) as i32
    }

    /// Undoes [`next_signed`](Self::next_signed).
    #[inline]
    pub fn prev_signed(&mut self) -> i32 {
        let signed = (self.state() >> 16) as i32;
        self.prev();
        signed
    }
}

/// The output function of `lrand48` and `drand48`.
struct Rand48Output;

impl Output for Rand48Output {
    type State = u64;
    type Value = u32;
    const MAX: u128 = (1 << 31) - 1;
    const SHAPE: OutputShape = OutputShape::Ordered(Window { low: 17, high: 48 });

    #[inline]
    fn value(state: u64) -> u32 {
        (state >> 17) as u32
    }

    #[inline]
    fn float(state: u64) -> f64 {
        const { &Scale::new(Rand48::MODULUS - 1) }.float(state.into())
    }
}

/// `rand` in Microsoft's C runtime. For replay only.
///
/// Its period is 2^32, and it has only 32,768 different values and floats.
///
/// | Microsoft's runtime, by its published values | Here |
/// |---|---|
/// | `srand(seed)` | `seeded(seed)` |
/// | `rand()` | `next` |
/// | `rand() / 32768.0` | `next_f64` |
///
/// The common `rand() / (double)RAND_MAX` divides by 32767, and differs. `rand_s` is another generator.
#[reversible_lcg(mul = 214013, add = 2531011, modulus = 1 << 32, bits = 16..31)]
pub struct MsvcRand;

/// `rand` in early BSD, and GSL's `gsl_rng_rand`. For replay only.
///
/// Its period is 2^31. The value is the whole state, so its lowest bit alternates.
///
/// | GSL 2.7 | Here |
/// |---|---|
/// | `gsl_rng_set(r, seed)` | `seeded(seed)` |
/// | `gsl_rng_get(r)` | `next` |
/// | `gsl_rng_uniform(r)` | `next_f64` |
///
/// The `rand` of glibc, musl, macOS and today's BSDs are other generators. So is the C standard's sample,
/// which has these constants with `bits = 16..31`.
#[reversible_lcg(mul = 1103515245, add = 12345, modulus = 1 << 31)]
pub struct BsdRand;

seeded! {
    /// As `srand`: the seed is the state.
    MsvcRand, |seed: u32| seed
}

seeded! {
    /// As `gsl_rng_set`: the seed modulo 2^31.
    BsdRand, |seed: u32| seed % Self::MODULUS as u32
}
