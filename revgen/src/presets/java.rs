//! The generators of Java's standard library.

use super::seeded;
use crate::arithmetic::mix;
use crate::generator::Reversible;
use crate::output::{Output, OutputShape};
use crate::reversible_lcg;

/// `java.util.Random`. For replay only.
///
/// Its period is 2^48, but the value's lowest bit repeats after 2^17 steps, and nearby seeds start
/// with nearby values.
///
/// | OpenJDK 17 | Here |
/// |---|---|
/// | `new Random(seed)`, `setSeed(seed)` | `seeded(seed)` |
/// | `nextInt()` | `next() as i32` |
/// | `nextInt(bound)` | [`next_int`](Self::next_int) |
/// | `nextLong()` | [`next_long`](Self::next_long) |
/// | `nextDouble()` | [`next_double`](Self::next_double) |
/// | `nextFloat()` | `next_f32` |
/// | `nextBoolean()` | `next() >> 31 == 1` |
/// | `nextBytes(bytes)` | `fill_bytes` |
///
/// `next_below` is not `nextInt(bound)`, `next_u64` is not `nextLong`, `next_f64` is not `nextDouble`,
/// and `next_normal` is not `nextGaussian`.
#[reversible_lcg(mul = 0x5_DEEC_E66D, add = 11, modulus = 1 << 48, bits = 16..48)]
pub struct JavaRandom(u64);

seeded! {
    /// As `new Random(seed)`.
    JavaRandom, |seed: i64| (seed as u64 ^ Self::MUL) % Self::MODULUS as u64
}

impl JavaRandom {
    /// `nextInt(bound)`: one step, and one more for each draw that Java rejects.
    ///
    /// # Panics
    /// If `bound` is not positive, where Java throws. The generator is then unchanged.
    #[inline]
    #[track_caller]
    pub fn next_int(&mut self, bound: i32) -> i32 {
        check_bound(bound);
        loop {
            if let Some(int) = bounded(self.next(), bound) {
                return int;
            }
        }
    }

    /// Undoes [`next_int`](Self::next_int).
    ///
    /// It takes back every rejected draw before the accepted one, so a run of calls with one bound is
    /// undone exactly. But nothing shows whose a draw was. If the one before the call was made by
    /// another call, or lies before the seed, and this bound would reject it, then that is taken back
    /// too. The result is still right, and the generator is a step too far back. The odds of that are
    /// (2^31 mod `bound`) / 2^31: none for a power of two, 1 in 2^30 for 6, below 1 in 2,000 for any bound
    /// up to a million, and at worst a half, just above 2^30. Where that matters, keep a clone.
    ///
    /// # Panics
    /// If `bound` is not positive. The generator is then unchanged.
    #[inline]
    #[track_caller]
    pub fn prev_int(&mut self, bound: i32) -> i32 {
        check_bound(bound);
        let int = loop {
            if let Some(int) = bounded(self.prev(), bound) {
                break int;
            }
        };
        while bounded(self.clone().prev(), bound).is_none() {
            self.prev();
        }
        int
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

#[inline]
#[track_caller]
fn check_bound(bound: i32) {
    assert!(bound > 0, "the bound is {bound}, and must be at least 1");
}

/// `None` for a draw in the last, incomplete run of `bound` numbers below 2^31.
#[inline]
pub(crate) fn bounded(value: u32, bound: i32) -> Option<i32> {
    let draw = (value >> 1) as i32;
    if bound.count_ones() == 1 {
        return Some(((i64::from(draw) * i64::from(bound)) >> 31) as i32);
    }
    let int = draw % bound;
    (draw - int).checked_add(bound - 1).map(|_| int)
}

/// Java's `int` is signed, so the second half can borrow from the first.
#[inline]
pub(crate) fn long([first, second]: [u32; 2]) -> i64 {
    (i64::from(first) << 32).wrapping_add((second as i32).into())
}

#[inline]
pub(crate) fn double([first, second]: [u32; 2]) -> f64 {
    (u64::from(first >> 6) << 27 | u64::from(second >> 5)) as f64 / (1u64 << 53) as f64
}

/// Steele, Lea and Flood's SplitMix64, as in `java.util.SplittableRandom`. **The choice for speed.**
///
/// It hashes a counter, so its period is 2^64 and no value comes twice in it. That absence of repeats
/// can be detected after some 2^32 values.
///
/// | OpenJDK 17 | Here |
/// |---|---|
/// | `new SplittableRandom(seed)` | `seeded(seed as u64)` |
/// | `nextLong()` | `next() as i64` |
/// | `nextDouble()` | `next_f64` |
/// | `nextBytes(bytes)` | `fill_bytes` |
///
/// Java's `nextInt` and `nextFloat` use another hash, so they are not `next_u32` and `next_f32`. `split`
/// changes the increment, and is not `fork`.
#[reversible_lcg(mul = 1, add = 0x9E37_79B9_7F4A_7C15, modulus = 1 << 64, output = Mix13)]
pub struct SplitMix64;

seeded! {
    /// As `new SplittableRandom(seed)`: the seed is the state.
    SplitMix64, |seed: u64| seed
}

/// SplitMix64's output function, Stafford's variant 13 of MurmurHash3's finaliser.
struct Mix13;

impl Output for Mix13 {
    type State = u64;
    type Value = u64;
    const SHAPE: OutputShape = OutputShape::Mixed;

    #[inline]
    fn value(state: u64) -> u64 {
        mix(state)
    }
}
