//! The standard normal, singly and in fills.

use rand_core::Rng;

use super::SampleRng;
use super::ziggurat::{LAYERS, Layer, TAIL_START, ZIGGURAT};
use crate::draw::Pieces;
use crate::elementary::{exp, ln};
use crate::engine::Engine;
use crate::fill::{self, Reading};
use crate::glue::drive;
use crate::simd::dispatch;
use crate::{Output, Reversible};

/// Fills below this length are quicker by single calls.
const SHORT: usize = 96;

#[inline(always)]
pub fn from_key(key: u64) -> f64 {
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
        let (bottom, top) = (ZIGGURAT.height[layer], ZIGGURAT.height[layer + 1]);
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

#[inline]
pub fn fill_next<G: Reversible>(generator: &mut G, buffer: &mut [f64]) {
    if buffer.len() < SHORT {
        buffer.fill_with(|| generator.next_normal());
    } else {
        drive(generator, |engine| blocks::<G>(engine, buffer));
    }
}

#[inline]
pub fn fill_prev<G: Reversible>(generator: &mut G, buffer: &mut [f64]) {
    if buffer.len() < SHORT {
        buffer.iter_mut().rev().for_each(|slot| *slot = generator.prev_normal());
    } else {
        let steps_per_key = const { Pieces::new(G::Rule::MAX, 64).count };
        generator.rewind(buffer.len() as u128 * u128::from(steps_per_key));
        blocks::<G>(&mut generator.to_engine(), buffer);
    }
}

/// Reads a state as the bits that it gives to a key.
#[derive(Clone, Copy)]
struct KeyPieces;

impl<O: Output> Reading<O> for KeyPieces {
    type Item = u64;

    #[inline(always)]
    fn read(state: O::State) -> u64 {
        const { &Pieces::new(O::MAX, 64) }.piece(O::value(state).into())
    }
}

/// Makes a block of keys with SIMD, and then looks each one up.
fn blocks<G: Reversible>(engine: &mut G::Engine, buffer: &mut [f64]) {
    const STEPS: usize = 256;

    let layout = const { &Pieces::new(G::Rule::MAX, 64) };
    let steps_per_key = layout.count as usize;
    let mut pieces = [0; STEPS];
    for block in buffer.chunks_mut(STEPS / steps_per_key) {
        let pieces = &mut pieces[..block.len() * steps_per_key];
        engine.set_state(fill::blocks::<G, KeyPieces>(*engine, pieces));
        if steps_per_key > 1 {
            for index in 0..block.len() {
                let own = (0..).zip(&pieces[index * steps_per_key..][..steps_per_key]);
                pieces[index] = own.map(|(place, piece)| piece << (place * layout.bits)).sum();
            }
        }
        look_up(&pieces[..block.len()], block);
    }
}

/// Gathers are slower than scalar loads, so this stays scalar. It is dispatched for the shorter
/// encodings, and takes eight keys a round, since the count of instructions is what limits it.
fn look_up(keys: &[u64], block: &mut [f64]) {
    dispatch(
        block,
        #[inline(always)]
        |block, _| {
            let ((rounds, rest), (keys, last_keys)) =
                (block.as_chunks_mut::<8>(), keys.as_chunks::<8>());
            for (round, keys) in rounds.iter_mut().zip(keys) {
                for index in 0..8 {
                    round[index] = from_key(keys[index]);
                }
            }
            rest.iter_mut().zip(last_keys).for_each(|(slot, &key)| *slot = from_key(key));
        },
    );
}
