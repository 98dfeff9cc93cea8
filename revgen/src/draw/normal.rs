//! The standard normal for a key.

use rand_core::Rng;

use super::keyed::KeyedDistribution;
use super::sample::SampleRng;
use super::ziggurat::{LAYERS, Layer, TAIL_START, ZIGGURAT};
use crate::arithmetic::{dispatch, exp, ln};

/// The standard normal distribution, by the ziggurat method.
#[derive(Clone, Copy)]
pub struct Normal;

impl KeyedDistribution for Normal {
    type Item = f64;

    #[inline(always)]
    fn one(self, key: u64) -> f64 {
        from_key(key)
    }

    /// Gathers are slower than scalar loads, so this stays scalar. It is dispatched for the shorter
    /// encodings, and takes eight keys a round, since the count of instructions is what limits it.
    fn many(self, keys: &[[u8; 8]], items: &mut [f64]) {
        dispatch(
            items,
            #[inline(always)]
            |items, _| {
                let (rounds, rest) = items.as_chunks_mut::<8>();
                let (keys, last_keys) = keys.as_chunks::<8>();
                for (round, keys) in rounds.iter_mut().zip(keys) {
                    for index in 0..8 {
                        round[index] = from_key(u64::from_le_bytes(keys[index]));
                    }
                }
                for (slot, &key) in rest.iter_mut().zip(last_keys) {
                    *slot = from_key(u64::from_le_bytes(key));
                }
            },
        );
    }
}

#[inline(always)]
fn from_key(key: u64) -> f64 {
    // The top bits move to the bottom, where they pick the layer. The whole word is then the place
    // across the layer, in which a plain generator's weak low bits matter least.
    let draw = key.rotate_left(LAYERS.ilog2());
    let (_, x, is_inside) = point(draw);
    if is_inside { x } else { from_rare(draw) }
}

/// A layer, a place across it, and whether all of the layer's height is under the curve there, as it
/// is for 99.6% of draws.
#[inline(always)]
fn point(draw: u64) -> (usize, f64, bool) {
    let layer = draw as usize % LAYERS;
    let Layer { unit, inner } = ZIGGURAT.layers[layer];
    (layer, draw as i64 as f64 * unit, draw.wrapping_add(inner) >> 1 < inner)
}

#[cold]
fn from_rare(draw: u64) -> f64 {
    let rng = &mut SampleRng::new(draw);
    loop {
        let (layer, x, is_inside) = point(rng.next_u64());
        if is_inside {
            return x;
        }
        if layer == 0 {
            return tail(rng).copysign(x);
        }
        let bottom = ZIGGURAT.height[layer];
        let top = ZIGGURAT.height[layer + 1];
        if bottom + above_zero(rng) * (top - bottom) < exp(-0.5 * x * x) {
            return x;
        }
    }
}

/// Marsaglia's method: an exponential, thinned to the curve's shape.
fn tail(rng: &mut SampleRng) -> f64 {
    loop {
        let excess = -ln(above_zero(rng)) / TAIL_START;
        if -2.0 * ln(above_zero(rng)) > excess * excess {
            return TAIL_START + excess;
        }
    }
}

/// Uniform in (0, 1].
fn above_zero(rng: &mut SampleRng) -> f64 {
    ((rng.next_u64() >> 11) + 1) as f64 / (1u64 << 53) as f64
}
