//! Samples that are pure functions of one 64-bit key, so that drawing the key again undoes them.

pub(crate) mod normal;
mod ziggurat;

use core::convert::Infallible;

use rand_core::{Rng, TryRng, utils};

use crate::mix::{GOLDEN_GAMMA, mix};

/// The throwaway generator that [`Reversible::next_with`](crate::Reversible::next_with) hands to a
/// sampler. It yields its key, and then a stream hashed from the key.
#[derive(Clone, Debug)]
pub struct SampleRng {
    is_fresh: bool,
    counter: u64,
}

impl SampleRng {
    #[inline(always)]
    pub(crate) fn new(key: u64) -> Self {
        Self { is_fresh: true, counter: key }
    }
}

impl TryRng for SampleRng {
    type Error = Infallible;

    /// The high half of a draw, which is the better half of a plain generator's key.
    #[inline(always)]
    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok((self.next_u64() >> 32) as u32)
    }

    #[inline(always)]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        /// Most samplers stop at the key, and the hint keeps the hash off their path.
        #[cold]
        fn seldom() {}

        if core::mem::take(&mut self.is_fresh) {
            return Ok(self.counter);
        }
        seldom();
        // Wang Yi's wyrand.
        self.counter = self.counter.wrapping_add(0x2D35_8DCC_AA6C_78A5);
        let product = u128::from(self.counter) * u128::from(self.counter ^ 0x8BB8_4B93_962E_ACC9);
        Ok((product >> 64) as u64 ^ product as u64)
    }

    #[inline]
    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        utils::fill_bytes_via_next_word(bytes, || self.try_next_u64())
    }
}

#[inline(always)]
#[track_caller]
pub(crate) fn check_bound(bound: u64) {
    assert!(bound != 0, "the bound is 0, and no number is below 0: it must be at least 1");
}

/// Lemire's method: the high word of draw × bound, redrawn in the few cases that would bias it.
#[inline]
pub(crate) fn below(rng: &mut SampleRng, bound: u64) -> u64 {
    loop {
        let product = u128::from(rng.next_u64()) * u128::from(bound);
        if product as u64 >= bound || product as u64 >= bound.wrapping_neg() % bound {
            return (product >> 64) as u64;
        }
    }
}

/// Fisher and Yates's swaps. Each has a key of its own, so they can be made in reverse too.
pub(crate) fn swap_each<T>(key: u64, places: impl Iterator<Item = usize>, items: &mut [T]) {
    for place in places {
        let mut rng =
            SampleRng::new(mix(key.wrapping_add(GOLDEN_GAMMA.wrapping_mul(place as u64))));
        items.swap(place, below(&mut rng, place as u64 + 1) as usize);
    }
}
