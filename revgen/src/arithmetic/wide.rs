//! Full products of two words, as `(high, low)`.

#[inline(always)]
pub const fn mul32(x: u32, y: u32) -> (u32, u32) {
    let product = x as u64 * y as u64;
    ((product >> 32) as u32, product as u32)
}

#[inline(always)]
pub const fn mul64(x: u64, y: u64) -> (u64, u64) {
    let product = x as u128 * y as u128;
    ((product >> 64) as u64, product as u64)
}

#[inline]
pub const fn mul128(x: u128, y: u128) -> (u128, u128) {
    const HALF: u128 = u64::MAX as u128;
    // A product of two halves plus one more half cannot overflow.
    let low = (x & HALF) * (y & HALF);
    let middle = (x >> 64) * (y & HALF) + (low >> 64);
    let other_middle = (x & HALF) * (y >> 64) + (middle & HALF);
    let high = (x >> 64) * (y >> 64) + (middle >> 64) + (other_middle >> 64);
    (high, (other_middle << 64) | (low & HALF))
}
