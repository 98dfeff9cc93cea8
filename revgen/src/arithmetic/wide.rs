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

/// x·y + z modulo 2^128, with no carry flag and no full 64-bit product, which vectors lack.
#[inline(always)]
pub const fn mul_add_in_pieces(x: u128, y: u128, z: u128) -> u128 {
    const HALF: u64 = u32::MAX as u64;
    let x_low = x as u64;
    let y_low = y as u64;
    let z_low = z as u64;
    // A product of two halves plus two more halves cannot overflow.
    let low = (x_low & HALF) * (y_low & HALF) + (z_low & HALF);
    let middle = (x_low >> 32) * (y_low & HALF) + (z_low >> 32) + (low >> 32);
    let other_middle = (x_low & HALF) * (y_low >> 32) + (middle & HALF);
    let high = ((x_low >> 32) * (y_low >> 32) + (middle >> 32) + (other_middle >> 32))
        .wrapping_add(x_low.wrapping_mul((y >> 64) as u64))
        .wrapping_add(y_low.wrapping_mul((x >> 64) as u64))
        .wrapping_add((z >> 64) as u64);
    (high as u128) << 64 | (other_middle << 32 | low & HALF) as u128
}
