//! The hash of SplitMix64, which seeding, sampling and saving use too.

/// 2^64 over the golden ratio, made odd.
pub const GOLDEN_GAMMA: u64 = 0x9E37_79B9_7F4A_7C15;

/// Its multiples lie far apart modulo anything.
pub const SPREAD: u128 = (GOLDEN_GAMMA as u128) << 64 | GOLDEN_GAMMA as u128;

/// Stafford's mix 13: a bijection in which every input bit reaches every output bit.
#[inline(always)]
pub const fn mix(x: u64) -> u64 {
    let x = (x ^ x >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let x = (x ^ x >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    x ^ x >> 31
}

pub fn number(little_endian: &[u8]) -> u128 {
    little_endian.iter().rev().fold(0, |number, &byte| number << 8 | u128::from(byte))
}

/// A number that depends on the whole seed, and differs for each `part`.
pub fn hash(seed: &[u8], part: usize) -> u128 {
    let half = |half: usize| {
        let start = GOLDEN_GAMMA.wrapping_mul((2 * part + half + 1) as u64);
        u128::from(seed.chunks(8).fold(start, |hash, word| mix(hash ^ number(word) as u64)))
    };
    half(1) << 64 | half(0)
}
