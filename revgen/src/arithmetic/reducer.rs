//! Arithmetic modulo m inside one machine word, with no division instruction.

use super::wide;

/// How a product is reduced, which follows from the form of the modulus.
#[derive(Clone, Copy, Debug)]
enum Method {
    PowerOfTwo,
    /// 2^k − 1, with the word's top bit spare.
    Mersenne,
    /// Any other m with the top bit spare, so that sums below 2m fit.
    Spare,
    /// An m that needs the whole word.
    Full,
}

macro_rules! reducer {
    ($name:ident, $word:ty, $wide_mul:path, $inline_division:meta) => {
        #[derive(Clone, Copy, Debug)]
        pub struct $name {
            kind: Method,
            /// m − 1.
            max: $word,
            /// ⌊(2^2w − 1) / d⌋ − 2^w, where d is m shifted up to fill the word's w bits.
            reciprocal: $word,
        }

        impl $name {
            #[inline(always)]
            pub const fn power_of_two(max: $word) -> Self {
                Self { kind: Method::PowerOfTwo, max, reciprocal: 0 }
            }

            pub const fn new(max: $word) -> Self {
                let m = max.wrapping_add(1);
                if m & max == 0 {
                    return Self::power_of_two(max);
                }
                let kind = match m.leading_zeros() {
                    0 => Method::Full,
                    _ if m & (m + 1) == 0 => Method::Mersenne,
                    _ => Method::Spare,
                };
                let divisor = m << m.leading_zeros();
                let mut reciprocal = 0;
                let mut rest = !divisor;
                let mut bit = 0;
                while bit < <$word>::BITS {
                    let carry = rest.leading_zeros() == 0;
                    rest = rest << 1 | 1;
                    reciprocal <<= 1;
                    if carry || rest >= divisor {
                        rest = rest.wrapping_sub(divisor);
                        reciprocal |= 1;
                    }
                    bit += 1;
                }
                Self { kind, max, reciprocal }
            }

            #[cfg(feature = "runtime")]
            #[inline(always)]
            pub fn unswitch(self, mut work: impl FnMut(Self)) {
                match self.kind {
                    Method::PowerOfTwo => work(Self { kind: Method::PowerOfTwo, ..self }),
                    Method::Mersenne => work(Self { kind: Method::Mersenne, ..self }),
                    Method::Spare => work(Self { kind: Method::Spare, ..self }),
                    Method::Full => work(Self { kind: Method::Full, ..self }),
                }
            }

            #[inline(always)]
            pub const fn is_power_of_two(&self) -> bool {
                matches!(self.kind, Method::PowerOfTwo)
            }

            #[inline(always)]
            pub const fn add(&self, x: $word, y: $word) -> $word {
                match self.kind {
                    Method::PowerOfTwo => x.wrapping_add(y) & self.max,
                    Method::Mersenne | Method::Spare => self.reduce_once(x + y),
                    Method::Full => self.sub(x, self.max - y + 1),
                }
            }

            #[inline(always)]
            pub const fn sub(&self, x: $word, y: $word) -> $word {
                let difference = x.wrapping_sub(y);
                match self.kind {
                    Method::PowerOfTwo => difference & self.max,
                    _ if x < y => difference.wrapping_add(self.max + 1),
                    _ => difference,
                }
            }

            #[inline(always)]
            pub const fn mul(&self, x: $word, y: $word) -> $word {
                match self.kind {
                    Method::PowerOfTwo => x.wrapping_mul(y) & self.max,
                    Method::Mersenne => self.mul_by(x, 0, y),
                    Method::Spare | Method::Full => {
                        let (high, low) = $wide_mul(x, y);
                        self.divide(high, low).1
                    }
                }
            }

            /// x·y, given the [`fraction`](Self::fraction) of x.
            #[inline(always)]
            pub const fn mul_by(&self, x: $word, fraction: $word, y: $word) -> $word {
                let m = self.max.wrapping_add(1);
                match self.kind {
                    Method::PowerOfTwo => x.wrapping_mul(y) & self.max,
                    Method::Mersenne => {
                        // 2^k is 1 modulo m, so the product's two k-bit digits add up.
                        let spare = m.leading_zeros();
                        let (high, low) = $wide_mul(x << spare, y);
                        self.reduce_once(high + (low >> spare))
                    }
                    // Shoup's method: the quotient is at most 1 short, so the rest is below 2m.
                    Method::Spare => {
                        let quotient = $wide_mul(fraction, y).0;
                        self.reduce_once(x.wrapping_mul(y).wrapping_sub(quotient.wrapping_mul(m)))
                    }
                    Method::Full => {
                        // Its rest can overflow the word. Take one m too many instead: the result
                        // is then negative exactly when it exceeds the quotient's fractional part.
                        let (quotient, fractional) = $wide_mul(fraction, y);
                        let rest = x.wrapping_mul(y).wrapping_sub(quotient.wrapping_mul(m));
                        let over = rest.wrapping_sub(m);
                        if over > fractional { rest } else { over }
                    }
                }
            }

            /// ⌊x·2^w / m⌋: the binary digits of x / m.
            #[inline(always)]
            pub const fn fraction(&self, x: $word) -> $word {
                match self.kind {
                    Method::PowerOfTwo => x.unbounded_shl(self.max.leading_zeros()),
                    _ => self.divide(x, 0).0,
                }
            }

            /// The first `count` digits of the [`fraction`](Self::fraction).
            #[inline(always)]
            pub const fn leading_bits(&self, x: $word, count: $word) -> $word {
                let count = count as u32;
                let spare = self.max.leading_zeros();
                match self.kind {
                    // Over 2^k − 1, the digits are x's own k, again and again.
                    Method::PowerOfTwo | Method::Mersenne if count + spare <= <$word>::BITS => {
                        x >> (<$word>::BITS - spare - count)
                    }
                    _ => self.fraction(x) >> (<$word>::BITS - count),
                }
            }

            /// The quotient and remainder of two words by m, for `high` < m and m no power of two:
            /// Möller and Granlund's division by an invariant integer.
            #[$inline_division]
            pub const fn divide(&self, high: $word, low: $word) -> ($word, $word) {
                let shift = (self.max + 1).leading_zeros();
                let divisor = (self.max + 1) << shift;
                let high = high << shift | low.unbounded_shr(<$word>::BITS - shift);
                let low = low << shift;

                let (estimate, fractional) = $wide_mul(self.reciprocal, high);
                let (fractional, carry) = fractional.overflowing_add(low);
                let quotient = estimate.wrapping_add(high).wrapping_add(carry as $word + 1);
                let rest = low.wrapping_sub(quotient.wrapping_mul(divisor));
                let too_large = (rest > fractional) as $word;
                let quotient = quotient.wrapping_sub(too_large);
                let rest = rest.wrapping_add(too_large.wrapping_neg() & divisor);
                if rest >= divisor {
                    (quotient + 1, (rest - divisor) >> shift)
                } else {
                    (quotient, rest >> shift)
                }
            }

            /// Reduces x < 2m. Written as a minimum, which is one vector instruction.
            #[inline(always)]
            const fn reduce_once(&self, x: $word) -> $word {
                let less = x.wrapping_sub(self.max + 1);
                if less < x { less } else { x }
            }
        }
    };
}

reducer!(Reducer32, u32, wide::mul32, inline(always));
reducer!(Reducer64, u64, wide::mul64, inline(always));
// Its division is too long to copy into every caller.
reducer!(Reducer128, u128, wide::mul128, inline);
