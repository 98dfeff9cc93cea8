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
