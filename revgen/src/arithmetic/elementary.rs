//! `exp` and `ln` from the four basic operations, which IEEE 754 makes the same everywhere. The
//! system's versions differ in the last bit between platforms, and that would change a stream.

use core::f64::consts::{LN_2, SQRT_2};

/// For `x` from −700 to 700.
#[inline]
pub const fn exp(x: f64) -> f64 {
    let twos = (x * (1.0 / LN_2) + if x < 0.0 { -0.5 } else { 0.5 }) as i64;
    let rest = x - twos as f64 * LN_2;
    // Taylor's series, as its even and odd halves so that they run side by side. |rest| ≤ 0.35.
    const COEFFICIENTS: [f64; 14] = {
        let mut inverse_factorials = [1.0; 14];
        let mut n = 1;
        while n < 14 {
            inverse_factorials[n] = inverse_factorials[n - 1] / n as f64;
            n += 1;
        }
        inverse_factorials
    };
    let square = rest * rest;
    let mut even = COEFFICIENTS[12];
    let mut odd = COEFFICIENTS[13];
    let mut n = 12;
    while n > 0 {
        n -= 2;
        even = even * square + COEFFICIENTS[n];
        odd = odd * square + COEFFICIENTS[n + 1];
    }
    (even + odd * rest) * f64::from_bits(((twos + 1023) as u64) << 52)
}

/// For a positive `x` that is neither subnormal nor infinite.
pub const fn ln(x: f64) -> f64 {
    let mut twos = (x.to_bits() >> 52) as i64 - 1023;
    let mut rest = f64::from_bits(x.to_bits() & ((1 << 52) - 1) | 1.0f64.to_bits());
    if rest > SQRT_2 {
        (twos, rest) = (twos + 1, rest / 2.0);
    }
    // ln(rest) = 2·artanh(ratio), and |ratio| ≤ 0.172.
    let ratio = (rest - 1.0) / (rest + 1.0);
    let mut sum = 0.0;
    let mut odd = 21.0;
    while odd > 0.0 {
        sum = sum * (ratio * ratio) + 1.0 / odd;
        odd -= 2.0;
    }
    twos as f64 * LN_2 + 2.0 * ratio * sum
}

#[cfg(test)]
mod tests {
    #[test]
    fn both_agree_with_the_system() {
        for step in -4000..=4000 {
            let x = f64::from(step) / 100.0;
            assert!((super::exp(x) / x.exp() - 1.0).abs() < 1e-14, "exp({x})");
            assert!((super::ln(x.exp()) - x).abs() < 1e-14, "ln(exp({x}))");
        }
    }
}
