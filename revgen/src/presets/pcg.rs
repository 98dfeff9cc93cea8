//! O'Neill's permuted congruential generators.

use crate::{Output, reversible_lcg};

/// `pcg32` of pcg-cpp, and `Pcg32` of rand_pcg: XSH RR 64/32.
///
/// Its period is 2^64 on each of 2^63 streams. That is small for a large parallel run, and streams
/// that share a seed can be correlated.
#[reversible_lcg(
    mul = 6364136223846793005,
    add = 1442695040888963407,
    modulus = 1 << 64,
    runtime_add,
    output = XshRr
)]
pub struct Pcg32;

/// `pcg64` of pcg-cpp, `Pcg64` of rand_pcg, and NumPy's `PCG64`: XSL RR 128/64.
///
/// Its period is 2^128 on each of 2^127 streams. States that agree in their low bits give correlated
/// values, so avoid strides that are large powers of two, or use [`Pcg64Dxsm`].
#[reversible_lcg(
    mul = 0x2360_ED05_1FC6_5DA4_4385_DF64_9FCC_F645,
    add = 0x5851_F42D_4C95_7F2D_1405_7B7E_F767_814F,
    modulus = 1 << 128,
    runtime_add,
    output = XslRr
)]
pub struct Pcg64;

/// `Pcg64Dxsm` of rand_pcg, and NumPy's `PCG64DXSM`. **The choice for new work.**
///
/// Its period is 2^128 on each of 2^127 streams, and its output mixes more strongly than
/// [`Pcg64`]'s. Its multiplier has 64 bits and the inverse has 128, so a single step back takes one
/// more multiplication than a step forward.
#[reversible_lcg(
    mul = 0xDA94_2042_E4DD_58B5,
    add = 0x5851_F42D_4C95_7F2D_1405_7B7E_F767_814F,
    modulus = 1 << 128,
    runtime_add,
    output = Dxsm
)]
pub struct Pcg64Dxsm;

macro_rules! seeded_as_pcg {
    ($($preset:ident($word:ty)),+) => {$(
        impl $preset {
            /// As pcg-cpp's constructor, and as rand_pcg's `new`. The top bit of `stream` is unused.
            ///
            /// For a NumPy generator, give its `state` and `inc` to
            /// [`with_increment`](Self::with_increment) instead.
            #[inline]
            #[must_use]
            pub const fn seeded(seed: $word, stream: $word) -> Self {
                let increment = stream << 1 | 1;
                let state = seed.wrapping_add(increment).wrapping_mul(Self::MUL);
                Self::with_increment(state.wrapping_add(increment), increment)
            }
        }
    )+};
}

seeded_as_pcg!(Pcg32(u64), Pcg64(u128), Pcg64Dxsm(u128));

struct XshRr;

impl Output for XshRr {
    type State = u64;
    type Value = u32;
    const BEFORE_STEP: bool = true;

    #[inline]
    fn value(state: u64) -> u32 {
        (((state ^ state >> 18) >> 27) as u32).rotate_right((state >> 59) as u32)
    }
}

struct XslRr;

impl Output for XslRr {
    type State = u128;
    type Value = u64;

    #[inline]
    fn value(state: u128) -> u64 {
        let (high, low) = ((state >> 64) as u64, state as u64);
        (high ^ low).rotate_right((high >> 58) as u32)
    }
}

struct Dxsm;

impl Output for Dxsm {
    type State = u128;
    type Value = u64;
    const BEFORE_STEP: bool = true;

    #[inline]
    fn value(state: u128) -> u64 {
        let (high, low) = ((state >> 64) as u64, state as u64);
        let mixed = (high ^ high >> 32).wrapping_mul(Pcg64Dxsm::MUL as u64);
        (mixed ^ mixed >> 48).wrapping_mul(low | 1)
    }
}
