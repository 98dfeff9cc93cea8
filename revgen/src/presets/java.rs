//! The generators of Java's standard library.

use crate::mix::mix;
use crate::{Output, Reversible, reversible_lcg};

/// `java.util.Random`: `next` is `nextInt()`, as a `u32`. For replay only.
///
/// Its period is 2^48, but the value's lowest bit repeats after 2^17 steps, and nearby seeds start
/// with nearby values.
#[reversible_lcg(mul = 0x5_DEEC_E66D, add = 11, modulus = 1 << 48, bits = 16..48)]
pub struct JavaRandom(u64);

impl JavaRandom {
    /// As `new Random(seed)`.
    #[inline]
    #[must_use]
    pub const fn seeded(seed: i64) -> Self {
        Self::new((seed as u64 ^ Self::MUL) % Self::MODULUS as u64)
    }

    /// `nextLong()`, in two steps.
    #[inline]
    pub fn next_long(&mut self) -> i64 {
        long(self.next_pair())
    }

    /// Undoes [`next_long`](Self::next_long).
    #[inline]
    pub fn prev_long(&mut self) -> i64 {
        long(self.prev_pair())
    }

    /// `nextDouble()`, in two steps.
    #[inline]
    pub fn next_double(&mut self) -> f64 {
        double(self.next_pair())
    }

    /// Undoes [`next_double`](Self::next_double).
    #[inline]
    pub fn prev_double(&mut self) -> f64 {
        double(self.prev_pair())
    }

    #[inline]
    fn next_pair(&mut self) -> [u32; 2] {
        [self.next(), self.next()]
    }

    #[inline]
    fn prev_pair(&mut self) -> [u32; 2] {
        let second = self.prev();
        [self.prev(), second]
    }
}

/// Java's `int` is signed, so the second half can borrow from the first.
#[inline]
fn long([first, second]: [u32; 2]) -> i64 {
    (i64::from(first) << 32).wrapping_add((second as i32).into())
}

#[inline]
fn double([first, second]: [u32; 2]) -> f64 {
    (u64::from(first >> 6) << 27 | u64::from(second >> 5)) as f64 / (1u64 << 53) as f64
}

/// Steele, Lea and Flood's SplitMix64, as in `java.util.SplittableRandom`. **The choice for speed.**
///
/// It hashes a counter, so its period is 2^64 and no value comes twice in it. That absence of repeats
/// can be detected after some 2^32 values.
#[reversible_lcg(mul = 1, add = 0x9E37_79B9_7F4A_7C15, modulus = 1 << 64, output = Mix13)]
pub struct SplitMix64;

super::seeded_by_state!(SplitMix64(u64));

struct Mix13;

impl Output for Mix13 {
    type State = u64;
    type Value = u64;

    #[inline]
    fn value(state: u64) -> u64 {
        mix(state)
    }
}
