//! Samples that are pure functions of one 64-bit key, so that drawing the key again undoes them.

use core::convert::Infallible;

use rand_core::{Rng, TryRng, utils};

/// The temporary generator that [`Reversible::next_with`](crate::Reversible::next_with) hands to a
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
