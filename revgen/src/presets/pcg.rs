//! O'Neill's permuted congruential generators.

use crate::cycle::refuse;
use crate::output::{Output, OutputShape};
use crate::reversible_lcg;

/// `pcg32` of pcg-cpp, and `Pcg32` of rand_pcg: XSH RR 64/32.
///
/// Its period is 2^64 on each of 2^63 streams. That is small for a large parallel run, and streams
/// that share a seed can be correlated. States that agree in their low bits give related values, so
/// avoid strides that are large powers of two.
///
/// | pcg-cpp 0.98, [rand_pcg 0.10](super#from-rand_pcg) | Here |
/// |---|---|
/// | `pcg32 g(seed, stream)`, `Pcg32::new(seed, stream)` | `seeded(seed, stream)` |
/// | `g()`, `next_u32()` | `next` |
/// | `random::<f32>()` | `next_f32` |
/// | `g.advance(n)`, `g.backstep(n)` | `advance(n)`, `rewind(n)` |
///
/// `g(bound)` is not `next_below`. `random::<f64>()` takes two steps, and is not `next_f64`.
#[reversible_lcg(
    mul = 6364136223846793005,
    add = 1442695040888963407,
    modulus = 1 << 64,
    runtime_add,
    without(Deserialize),
    output = XshRr
)]
pub struct Pcg32;

/// `pcg64` of pcg-cpp, `Pcg64` of rand_pcg, and NumPy's `PCG64`: XSL RR 128/64.
///
/// Its period is 2^128 on each of 2^127 streams. States that agree in their low bits give correlated
/// values, so avoid strides that are large powers of two, or use [`Pcg64Dxsm`].
///
/// | NumPy 2.4, [rand_pcg 0.10](super#from-rand_pcg) | Here |
/// |---|---|
/// | `default_rng(seed)`, `PCG64(seed)` | [`seeded_as_numpy(seed)`](Self::seeded_as_numpy) |
/// | A `state` dict's `state` and `inc` | `with_increment(state, inc)` |
/// | `Pcg64::new(seed, stream)`, pcg-cpp 0.98's `pcg64(seed, stream)` | `seeded(seed, stream)` |
/// | `random_raw()`, `next_u64()` | `next` |
/// | `random()`, `random::<f64>()` | `next_f64` |
/// | `advance(n)` | `advance(n)` |
///
/// NumPy makes two 32-bit draws of each value, so its `float32` and `uint32` draws are not `next_f32`
/// and `next_u32`. Its `integers` and `standard_normal` are not `next_below` and `next_normal`. rand's
/// `random::<f32>()` takes the low half, and is not `next_f32` either.
#[reversible_lcg(
    mul = 0x2360_ED05_1FC6_5DA4_4385_DF64_9FCC_F645,
    add = 0x5851_F42D_4C95_7F2D_1405_7B7E_F767_814F,
    modulus = 1 << 128,
    runtime_add,
    without(Deserialize),
    output = XslRr
)]
pub struct Pcg64;

/// `Pcg64Dxsm` of rand_pcg, and NumPy's `PCG64DXSM`. **The choice for new work.**
///
/// Its period is 2^128 on each of 2^127 streams, and its output mixes more strongly than
/// [`Pcg64`]'s. Its multiplier has 64 bits and the inverse has 128, so a single step back takes one
/// more multiplication than a step forward.
///
/// | NumPy 2.4, [rand_pcg 0.10](super#from-rand_pcg) | Here |
/// |---|---|
/// | `PCG64DXSM(seed)` | [`seeded_as_numpy(seed)`](Self::seeded_as_numpy) |
/// | A `state` dict's `state` and `inc` | `with_increment(state, inc)` |
/// | `Pcg64Dxsm::new(seed, stream)` | `seeded(seed, stream)` |
/// | `random_raw()`, `next_u64()` | `next` |
/// | `random()`, `random::<f64>()` | `next_f64` |
/// | `advance(n)` | `advance(n)` |
///
/// The calls that differ are those on [`Pcg64`]'s page.
#[reversible_lcg(
    mul = 0xDA94_2042_E4DD_58B5,
    add = 0x5851_F42D_4C95_7F2D_1405_7B7E_F767_814F,
    modulus = 1 << 128,
    runtime_add,
    without(Deserialize),
    output = Dxsm
)]
pub struct Pcg64Dxsm;

/// `Pcg64Mcg` of rand_pcg: XSL RR 128/64, with no increment.
///
/// Its period is 2^126, and it has one stream. [`Pcg64`]'s warning on strides holds here too.
///
/// | rand_pcg 0.10 | Here |
/// |---|---|
/// | `Pcg64Mcg::new(seed)` | `new(seed)` or `seeded(seed)` |
/// | `next_u64()`, `random::<f64>()` | `next`, `next_f64` |
/// | The rest | See [the module](super#from-rand_pcg) |
///
/// pcg-cpp 0.98's `pcg64_fast(seed)` is `seeded(seed | 3)`. `random::<f32>()` is not `next_f32`.
#[reversible_lcg(
    mul = 0x2360_ED05_1FC6_5DA4_4385_DF64_9FCC_F645,
    modulus = 1 << 128,
    without(Deserialize, __new),
    output = XslRr
)]
pub struct Pcg64Mcg;

impl Pcg64Mcg {
    /// As rand_pcg's `new`, which sets the lowest bit. [`try_new`](Self::try_new) takes a state as it is.
    #[inline]
    #[must_use]
    pub const fn new(state: u128) -> Self {
        match Self::try_new(state | 1) {
            Ok(generator) => generator,
            Err(error) => refuse(error),
        }
    }

    /// The same as [`new`](Self::new).
    #[inline]
    #[must_use]
    pub const fn seeded(seed: u128) -> Self {
        Self::new(seed)
    }
}

/// rand_pcg's other name for [`Pcg32`].
pub type Lcg64Xsh32 = Pcg32;
/// rand_pcg's other name for [`Pcg64`].
pub type Lcg128Xsl64 = Pcg64;
/// rand_pcg's other name for [`Pcg64Dxsm`].
pub type Lcg128CmDxsm64 = Pcg64Dxsm;
/// rand_pcg's other name for [`Pcg64Mcg`].
pub type Mcg128Xsl64 = Pcg64Mcg;

macro_rules! seeded_as_pcg {
    ($($preset:ident($word:ty)),+) => {$(
        impl $preset {
            /// As rand_pcg's `new`. The top bit of `stream` is unused.
            #[inline]
            #[must_use]
            pub const fn seeded(seed: $word, stream: $word) -> Self {
                let increment = stream << 1 | 1;
                let state = seed.wrapping_add(increment).wrapping_mul(Self::MUL);
                Self::with_increment(state.wrapping_add(increment), increment)
            }

            /// As rand_pcg's `from_state`: goes on from [`state`](Self::state) and [`stream`](Self::stream).
            #[inline]
            #[must_use]
            pub const fn from_state(state: $word, stream: $word) -> Self {
                Self::with_increment(state, stream << 1 | 1)
            }

            /// As rand_pcg's `stream`: the increment without its last bit, which is always 1.
            #[inline]
            #[must_use]
            pub const fn stream(&self) -> $word {
                self.increment() >> 1
            }
        }
    )+};
}

seeded_as_pcg!(Pcg32(u64), Pcg64(u128), Pcg64Dxsm(u128));

/// PCG's output permutation XSH RR: an xorshift of the high bits, and a random rotation.
struct XshRr;

impl Output for XshRr {
    type State = u64;
    type Value = u32;
    const SHAPE: OutputShape = OutputShape::Mixed;
    const BEFORE_STEP: bool = true;

    #[inline]
    fn value(state: u64) -> u32 {
        (((state ^ state >> 18) >> 27) as u32).rotate_right((state >> 59) as u32)
    }
}

/// PCG's output permutation XSL RR: the xor of the two halves, and a random rotation.
struct XslRr;

impl Output for XslRr {
    type State = u128;
    type Value = u64;
    const SHAPE: OutputShape = OutputShape::Mixed;

    #[inline]
    fn value(state: u128) -> u64 {
        let high = (state >> 64) as u64;
        let low = state as u64;
        (high ^ low).rotate_right((high >> 58) as u32)
    }
}

/// PCG's output permutation DXSM: a double xorshift and multiply.
struct Dxsm;

impl Output for Dxsm {
    type State = u128;
    type Value = u64;
    const SHAPE: OutputShape = OutputShape::Mixed;
    const BEFORE_STEP: bool = true;

    #[inline]
    fn value(state: u128) -> u64 {
        let high = (state >> 64) as u64;
        let low = state as u64;
        let mixed = (high ^ high >> 32).wrapping_mul(Pcg64Dxsm::MUL as u64);
        (mixed ^ mixed >> 48).wrapping_mul(low | 1)
    }
}
