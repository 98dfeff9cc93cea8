//! NumPy's way from a seed to a state.

use super::{Mt19937, Pcg64, Pcg64Dxsm, Sfc64};
use crate::generator::Reversible;

/// O'Neill's hash of one word, with a constant that changes at each use.
struct Hasher {
    constant: u32,
    growth: u32,
}

impl Hasher {
    const fn hash(&mut self, word: u32) -> u32 {
        let word = word ^ self.constant;
        self.constant = self.constant.wrapping_mul(self.growth);
        fold(word.wrapping_mul(self.constant))
    }
}

const fn fold(word: u32) -> u32 {
    word ^ word >> 16
}

/// `SeedSequence(seed).generate_state(N, np.uint64)`. A `u128` just fills the pool of four words.
const fn seed_sequence<const N: usize>(seed: u128) -> [u64; N] {
    let mut hasher = Hasher { constant: 0x43B0_D7E5, growth: 0x931E_8875 };
    let mut pool = [0; 4];
    let mut index = 0;
    while index < 4 {
        pool[index] = hasher.hash((seed >> (32 * index)) as u32);
        index += 1;
    }
    let mut pair = 0;
    while pair < 16 {
        let from = pair / 4;
        let to = pair % 4;
        if from != to {
            let incoming = hasher.hash(pool[from]).wrapping_mul(0x4973_F715);
            pool[to] = fold(pool[to].wrapping_mul(0xCA01_F9DD).wrapping_sub(incoming));
        }
        pair += 1;
    }
    let mut hasher = Hasher { constant: 0x8B51_F9DD, growth: 0x58F3_8DED };
    let mut words = [0; N];
    let mut half = 0;
    while half < 2 * N {
        words[half / 2] |= (hasher.hash(pool[half % 4]) as u64) << (32 * (half % 2));
        half += 1;
    }
    words
}

macro_rules! seeded_as_numpy {
    ($($preset:ident: $call:literal),+) => {$(
        impl $preset {
            #[doc = concat!("As NumPy's `", $call, "`, which hashes the seed with `SeedSequence`.")]
            #[must_use]
            pub const fn seeded_as_numpy(seed: u128) -> Self {
                Self::from_numpy_words(seed_sequence(seed))
            }

            /// From the words of any `SeedSequence`. NumPy seeds both generators with `Pcg64`'s step.
            pub(crate) const fn from_numpy_words([a, b, c, d]: [u64; 4]) -> Self {
                let plain = Pcg64::seeded((a as u128) << 64 | b as u128, (c as u128) << 64 | d as u128);
                Self::from_state(plain.state(), plain.stream())
            }
        }
    )+};
}

seeded_as_numpy!(Pcg64: "default_rng(seed)", Pcg64Dxsm: "PCG64DXSM(seed)");

impl Sfc64 {
    /// As NumPy's `SFC64(seed)`, which hashes the seed with `SeedSequence`.
    #[must_use]
    pub const fn seeded_as_numpy(seed: u128) -> Self {
        Self::from_numpy_words(seed_sequence(seed))
    }
}

impl Mt19937 {
    /// As NumPy's `MT19937(seed)`, which hashes the seed with `SeedSequence`.
    #[must_use]
    pub fn seeded_as_numpy(seed: u128) -> Self {
        Self::from_numpy_words(seed_sequence(seed))
    }

    /// From the words of any `SeedSequence`. NumPy hands out the last of them first.
    pub(crate) fn from_numpy_words(pairs: [u64; 312]) -> Self {
        let word = |index: usize| (pairs[index / 2] >> (32 * (index % 2))) as u32;
        let mut generator =
            Self::new(core::array::from_fn(|index| if index == 0 { 1 << 31 } else { word(index) }));
        generator.prev();
        generator
    }
}
