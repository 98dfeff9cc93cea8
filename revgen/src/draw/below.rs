//! Unbiased integers below a bound, by Lemire's method: the high word of draw × bound, redrawn in the
//! few cases that would bias it.

use rand_core::Rng;

use super::keyed::KeyedDistribution;
use super::sample::SampleRng;
use crate::arithmetic::{GOLDEN_GAMMA, dispatch, mix};

/// The uniform distribution on the integers below a bound.
#[derive(Clone, Copy)]
pub struct Below(u64);

impl Below {
    /// Panics if `bound` is 0.
    #[inline(always)]
    #[track_caller]
    pub fn new(bound: u64) -> Self {
        assert!(bound != 0, "the bound is 0, and no number is below 0: it must be at least 1");
        Self(bound)
    }
}

impl KeyedDistribution for Below {
    type Item = u64;

    #[inline]
    fn one(self, key: u64) -> u64 {
        let Self(bound) = self;
        let mut rng = SampleRng::new(key);
        loop {
            let product = u128::from(rng.next_u64()) * u128::from(bound);
            if product as u64 >= bound || product as u64 >= bound.wrapping_neg() % bound {
                return (product >> 64) as u64;
            }
        }
    }

    fn many(self, keys: &[[u8; 8]], items: &mut [u64]) {
        let keys = keys.iter().map(|&key| u64::from_le_bytes(key));
        dispatch(
            items,
            #[inline(always)]
            |items, _| {
                // A narrow bound takes two vector products, and only a low word below 2^32 can
                // need a redraw.
                if let Ok(bound) = u32::try_from(self.0).map(u64::from) {
                    let mut least = u64::MAX;
                    for (item, key) in items.iter_mut().zip(keys.clone()) {
                        let upper = (key >> 32) * bound + ((u64::from(key as u32) * bound) >> 32);
                        *item = upper >> 32;
                        least &= !u64::from(upper as u32).wrapping_sub(1);
                    }
                    if least >> 63 == 1 {
                        return;
                    }
                }
                let threshold = self.0.wrapping_neg() % self.0;
                for (item, key) in items.iter_mut().zip(keys) {
                    let product = u128::from(key) * u128::from(self.0);
                    *item = if product as u64 >= threshold {
                        (product >> 64) as u64
                    } else {
                        self.one(key)
                    };
                }
            },
        );
    }
}

/// Fisher and Yates's swaps. Each has a key of its own, so they can be made in reverse too.
pub fn swap_each<T>(key: u64, places: impl Iterator<Item = usize>, items: &mut [T]) {
    for place in places {
        let key = mix(key.wrapping_add(GOLDEN_GAMMA.wrapping_mul(place as u64)));
        items.swap(place, Below(place as u64 + 1).one(key) as usize);
    }
}
