//! Fills in which each item is a function of one 64-bit key.

use super::{OutputRule, bytes, fill, single};
use crate::engine::{Engine, Jump, LANES, outlined};

/// Fills below this length are quicker by single calls.
const SHORT: usize = 96;

/// A distribution whose sample is a pure function of one 64-bit key, so that undoing the key undoes it.
pub trait KeyedDistribution: Copy + Sync {
    /// What a sample is.
    type Item: Send;

    /// The sample for `key`.
    fn one(self, key: u64) -> Self::Item;
    /// [`one`](Self::one) for each of `keys`, which are little-endian.
    fn many(self, keys: &[[u8; 8]], items: &mut [Self::Item]);
}

#[inline]
pub fn next<E: Engine, R: OutputRule<E>, S: KeyedDistribution>(
    engine: &mut E,
    buffer: &mut [S::Item],
    distribution: S,
) {
    #[repr(align(64))]
    struct Keys([[u8; 8]; 2 * LANES]);

    if buffer.len() >= SHORT {
        return outlined(engine, buffer, move |engine, buffer| {
            let Keys(keys) = &mut Keys([[0; 8]; _]);
            for block in buffer.chunks_mut(keys.len()) {
                let keys = &mut keys[..block.len()];
                bytes::whole_words::<E, R>(engine, keys.as_flattened_mut());
                distribution.many(keys, block);
            }
        });
    }
    for slot in buffer {
        *slot = distribution.one(single::next_word::<E, R, 64>(engine));
    }
}

/// Undoes [`next`].
#[inline]
pub fn prev<E: Jump, R: OutputRule<E>, S: KeyedDistribution>(
    engine: &mut E,
    buffer: &mut [S::Item],
    distribution: S,
) {
    if buffer.len() >= SHORT {
        let steps = buffer.len() as u128 * u128::from(R::scale_of(engine).steps_per_key());
        return fill::undo(engine, buffer, steps, |engine, buffer| {
            next::<E, R, S>(engine, buffer, distribution)
        });
    }
    for slot in buffer.iter_mut().rev() {
        *slot = distribution.one(single::prev_word::<E, R, 64>(engine));
    }
}
