//! Fills in which each item is a function of one 64-bit key.

use super::{Rule, bytes, fill, single};
use crate::engine::{Engine, LANES, apart};

/// Fills below this length are quicker by single calls.
const SHORT: usize = 96;

pub trait Sampler: Copy + Sync {
    type Item: Send;

    fn one(self, key: u64) -> Self::Item;
    /// [`one`](Self::one) for each of `keys`, which are little-endian.
    fn many(self, keys: &[[u8; 8]], items: &mut [Self::Item]);
}

#[inline]
pub fn next<E: Engine, R: Rule<E>, S: Sampler>(engine: &mut E, buffer: &mut [S::Item], sampler: S) {
    #[repr(align(64))]
    struct Keys([[u8; 8]; 2 * LANES]);

    if buffer.len() >= SHORT {
        return apart(engine, buffer, move |engine, buffer| {
            let Keys(keys) = &mut Keys([[0; 8]; _]);
            for block in buffer.chunks_mut(keys.len()) {
                let keys = &mut keys[..block.len()];
                bytes::whole_words::<E, R>(engine, keys.as_flattened_mut());
                sampler.many(keys, block);
            }
        });
    }
    for slot in buffer {
        *slot = sampler.one(single::next_word::<E, R, 64>(engine));
    }
}

/// Undoes [`next`].
#[inline]
pub fn prev<E: Engine, R: Rule<E>, S: Sampler>(engine: &mut E, buffer: &mut [S::Item], sampler: S) {
    if buffer.len() >= SHORT {
        let steps = buffer.len() as u128 * u128::from(R::scale_of(engine).steps_per_key());
        return fill::undo(engine, buffer, steps, |engine, buffer| {
            next::<E, R, S>(engine, buffer, sampler)
        });
    }
    for slot in buffer.iter_mut().rev() {
        *slot = sampler.one(single::prev_word::<E, R, 64>(engine));
    }
}
