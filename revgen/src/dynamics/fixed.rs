//! Fixed-point numbers. The conversions are spelled out because AVX2 has none for 64-bit integers,
//! and one missing instruction would keep a whole loop scalar.

/// Positions, velocities and kicks stay within ±2^61, so that no sum of a few can wrap.
pub const LIMIT: i64 = 1 << 61;

/// A velocity of 2^16 moves a position by 1 in half a step. The finer unit keeps weak forces and
/// slow friction from being rounded away.
pub const VELOCITY_BITS: u32 = 16;

/// 1.5·2^52. Adding it leaves a small number's nearest integer in the low bits of the sum.
const MAGIC: f64 = (3u64 << 51) as f64;
const TWO_TO_32: f64 = (1u64 << 32) as f64;

#[inline(always)]
pub fn overflows(x: i64) -> bool {
    excess(x) != 0
}

/// Not 0 if `x` overflows. A loop can gather these with an or.
#[inline(always)]
pub fn excess(x: i64) -> u64 {
    x.wrapping_add(LIMIT) as u64 & !(2 * LIMIT as u64 - 1)
}

/// True of NaN too.
#[inline(always)]
pub fn is_too_large(x: f64) -> bool {
    !matches!(x.abs().partial_cmp(&(LIMIT as f64)), Some(core::cmp::Ordering::Less))
}

/// What a velocity adds to a position in half a step.
#[inline(always)]
pub fn drift(velocity: i64) -> i64 {
    // AVX2 has no shift that copies the sign.
    const BIAS: u64 = 1 << 63;
    let biased = (velocity as u64).wrapping_add(BIAS + (1 << (VELOCITY_BITS - 1)));
    (biased >> VELOCITY_BITS) as i64 - (BIAS >> VELOCITY_BITS) as i64
}

/// The nearest integer to an `x` within ±2^51. Beyond that it is a float near `x`, and still rises with it.
#[inline(always)]
pub fn nearest(x: f64) -> f64 {
    (x + MAGIC) - MAGIC
}

/// The nearest integer to an `x` within ±2^51.
#[inline(always)]
pub fn round_small(x: f64) -> i64 {
    (x + MAGIC).to_bits().wrapping_sub(MAGIC.to_bits()) as i64
}

/// The nearest integer to an `x` within ±2^63.
#[inline(always)]
pub fn round(x: f64) -> i64 {
    let high = nearest(x / TWO_TO_32);
    (round_small(x / TWO_TO_32) << 32).wrapping_add(round_small(x - high * TWO_TO_32))
}

/// The same as `x as f64`, for an `x` within ±2^51.
#[inline(always)]
pub fn small_to_float(x: i64) -> f64 {
    f64::from_bits(MAGIC.to_bits().wrapping_add(x as u64)) - MAGIC
}

/// The same as `x as f64`.
#[inline(always)]
pub fn to_float(x: i64) -> f64 {
    const LOW: f64 = (1u64 << 52) as f64;
    const HIGH: f64 = LOW * TWO_TO_32;
    const SIGN: u64 = 1 << 63;
    let high = f64::from_bits(HIGH.to_bits() | (x as u64 ^ SIGN) >> 32);
    let low = f64::from_bits(LOW.to_bits() | u64::from(x as u32));
    (high - (HIGH + SIGN as f64 + LOW)) + low
}

#[cfg(test)]
mod tests {
    use crate::arithmetic::mix;

    #[test]
    fn conversions_agree_with_the_casts() {
        for number in 0..100_000 {
            let x = mix(number) as i64 >> (number % 64);
            assert_eq!(super::to_float(x), x as f64);
            let real = x as f64 / 4.0;
            assert_eq!(super::round(real), real.round_ties_even() as i64);
        }
    }
}
