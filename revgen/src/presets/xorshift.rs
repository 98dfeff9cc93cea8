//! Marsaglia's xorshift, and Blackman and Vigna's xoshiro and xoroshiro.

use core::marker::PhantomData;

use rand_core::{SeedableRng, TryRng, utils};

use super::seeded;
use crate::arithmetic::{GOLDEN_GAMMA, mix};
use crate::output::{Output, OutputShape};
use crate::reversible_xorshift;

/// The output of the preset `G`.
struct Scrambler<G>(PhantomData<G>);

/// Declares one of Blackman and Vigna's, from its step and from its value for the state before that.
macro_rules! scrambled {
    ($(#[$doc:meta])* $preset:ident { $s:ident: [u64; $count:literal] }, $high_half:literal, $step:tt, $value:expr) => {
        $(#[$doc])*
        ///
        /// Every method of `Rng` and `SeedableRng` gives what rand_xoshiro's does, but its saved form does not load.
        #[reversible_xorshift(step = $step, full_period, output = Scrambler<$preset>, without(__seeding))]
        pub struct $preset {
            $s: [u64; $count],
        }

        impl Output for Scrambler<$preset> {
            type State = [u64; $count];
            type Value = u64;
            const BEFORE_STEP: bool = true;
            const SHAPE: OutputShape = OutputShape::Mixed;
            const GIVES_HIGH_HALF: bool = $high_half;

            #[inline(always)]
            fn value($s: [u64; $count]) -> u64 {
                $value
            }
        }

        seeded! {
            /// As `seed_from_u64`: the words are [`SplitMix64`](super::SplitMix64)'s first values from this seed.
            $preset, |seed: u64| split_mixed(seed)
        }

        impl SeedableRng for $preset {
            type Seed = [u8; 8 * $count];

            fn from_seed(seed: Self::Seed) -> Self {
                Self::try_new(utils::read_words(&seed)).unwrap_or_else(|_| Self::seeded(0))
            }

            fn seed_from_u64(seed: u64) -> Self {
                Self::seeded(seed)
            }
        }
    };
}

const fn split_mixed<const N: usize>(mut seed: u64) -> [u64; N] {
    let mut words = [0; N];
    let mut index = 0;
    while index < N {
        seed = seed.wrapping_add(GOLDEN_GAMMA);
        (words[index], index) = (mix(seed), index + 1);
    }
    words
}

macro_rules! xoshiro256 {
    ($(#[$doc:meta])* $preset:ident, |$s:ident| $value:expr) => {
        scrambled!($(#[$doc])* $preset { $s: [u64; 4] }, true, {
            let t = s[1] << 17;
            s[2] ^= s[0];
            s[3] ^= s[1];
            s[1] ^= s[2];
            s[0] ^= s[3];
            s[2] ^= t;
            s[3] = s[3].rotate_left(45);
        }, $value);
    };
}

xoshiro256! {
    /// xoshiro256++, which is also rand's `SmallRng` on 64-bit machines. It is sound for new work.
    ///
    /// | rand_xoshiro 0.8, Java 17's `Xoshiro256PlusPlus` | Here |
    /// |---|---|
    /// | `seed_from_u64(seed)` | `seeded(seed)` |
    /// | Java's `create(bytes)`, of 32 bytes below 128 | `new`, of their big-endian words |
    /// | `next_u64()`, `nextLong()` | `next` |
    /// | `random::<f64>()`, `nextDouble()` | `next_f64` |
    /// | `random::<f32>()`, `nextFloat()` | `next_f32` |
    /// | `jump()` | `substream(2, 1 << 127)` |
    ///
    /// Java makes another state of a `long` seed.
    Xoshiro256PlusPlus, |s| s[0].wrapping_add(s[3]).rotate_left(23).wrapping_add(s[0])
}

xoshiro256! {
    /// xoshiro256\*\*. It is sound for new work.
    ///
    /// | rand_xoshiro 0.8 | Here |
    /// |---|---|
    /// | `seed_from_u64(seed)` | `seeded(seed)` |
    /// | `next_u64()` | `next` |
    /// | `random::<f64>()`, `random::<f32>()` | `next_f64`, `next_f32` |
    /// | `jump()` | `substream(2, 1 << 127)` |
    Xoshiro256StarStar, |s| s[1].wrapping_mul(5).rotate_left(7).wrapping_mul(9)
}

scrambled! {
    /// xoroshiro128+, with the shifts of 2018. It is for floats: the value's lowest bits are linear.
    ///
    /// | rand_xoshiro 0.8 | Here |
    /// |---|---|
    /// | `seed_from_u64(seed)` | `seeded(seed)` |
    /// | `next_u64()` | `next` |
    /// | `random::<f64>()`, `random::<f32>()` | `next_f64`, `next_f32` |
    /// | `jump()`, `long_jump()` | `advance(1 << 64)`, `advance(1 << 96)` |
    ///
    /// The version of 2016, with the shifts 55, 14 and 36, is another generator.
    Xoroshiro128Plus { s: [u64; 2] }, true, {
        s[1] ^= s[0];
        s[0] = s[0].rotate_left(24) ^ s[1] ^ (s[1] << 16);
        s[1] = s[1].rotate_left(37);
    }, s[0].wrapping_add(s[1])
}

scrambled! {
    /// xoroshiro128++. It is sound, with a state that is small for a large parallel run.
    ///
    /// | rand_xoshiro 0.8, Java 17's `Xoroshiro128PlusPlus` | Here |
    /// |---|---|
    /// | `seed_from_u64(seed)` | `seeded(seed)` |
    /// | Java's `create(bytes)`, of 16 bytes below 128 | `new`, of their big-endian words |
    /// | `next_u64()`, `nextLong()` | `next` |
    /// | `random::<f64>()`, `nextDouble()` | `next_f64` |
    /// | `nextFloat()` | `next_f32` |
    /// | `jump()`; `long_jump()`, `leap()` | `advance(1 << 64)`; `advance(1 << 96)` |
    ///
    /// Java makes another state of a `long` seed. rand's `random::<f32>()` takes the low half, and is not `next_f32`.
    Xoroshiro128PlusPlus { s: [u64; 2] }, false, {
        s[1] ^= s[0];
        s[0] = s[0].rotate_left(49) ^ s[1] ^ (s[1] << 21);
        s[1] = s[1].rotate_left(28);
    }, s[0].wrapping_add(s[1]).rotate_left(17).wrapping_add(s[0])
}

/// Marsaglia's `xor128`, and `XorShiftRng` of rand_xorshift. For replay only.
///
/// Its values are linear, and its last four are its state. So a child from `fork` repeats its parent, as in rand_xorshift.
///
/// | rand_xorshift 0.5 | Here |
/// |---|---|
/// | `from_seed(bytes)` | `seeded`, of their little-endian words |
/// | `next_u32()` | `next` |
/// | `random::<f32>()` | `next_f32` |
///
/// Every method of `Rng` and `SeedableRng` gives what that crate's does. `random::<f64>()` takes two steps, and is not `next_f64`.
#[reversible_xorshift(full_period, without(__seeding), step = {
    let t = x ^ (x << 11);
    x = y;
    y = z;
    z = w;
    w = w ^ (w >> 19) ^ t ^ (t >> 8);
})]
pub struct Xorshift128 {
    x: u32,
    y: u32,
    z: u32,
    w: u32,
}

seeded! {
    /// As rand_xorshift's `from_seed`: the words are the state, and four zeros stand for a fixed one.
    Xorshift128, |seed: [u32; 4]| if matches!(seed, [0, 0, 0, 0]) { [0x0BAD_5EED; 4] } else { seed }
}

impl SeedableRng for Xorshift128 {
    type Seed = [u8; 16];

    fn from_seed(seed: [u8; 16]) -> Self {
        Self::seeded(utils::read_words(&seed))
    }

    fn from_rng<R: rand_core::Rng + ?Sized>(rng: &mut R) -> Self {
        let Ok(generator) = Self::try_from_rng(rng);
        generator
    }

    fn try_from_rng<R: TryRng + ?Sized>(rng: &mut R) -> Result<Self, R::Error> {
        let mut seed = [0; 16];
        while seed == [0; 16] {
            rng.try_fill_bytes(&mut seed)?;
        }
        Ok(Self::from_seed(seed))
    }
}
