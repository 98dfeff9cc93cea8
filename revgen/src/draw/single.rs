//! Single steps, and rand_core's words built from them.

use super::OutputRule;
use super::conversion::{Conversion, Values};
use super::sample::SampleRng;
use crate::engine::Engine;

/// Steps forward, and reads the state that the output reports on.
#[inline(always)]
pub fn next<E: Engine, R: OutputRule<E>, K: Conversion<R::Item>>(engine: &mut E) -> K::Item {
    let before = engine.state();
    // The order changes only the schedule. A narrow step is the critical path and is best issued
    // first; a wide one would keep the multiplier from the output.
    if R::READS_BEFORE_STEP && size_of::<E::State>() >= 16 {
        let result = K::of_state::<E, R>(engine, before);
        engine.forward();
        return result;
    }
    engine.forward();
    K::of_state::<E, R>(engine, if R::READS_BEFORE_STEP { before } else { engine.state() })
}

/// Undoes [`next`].
#[inline(always)]
pub fn prev<E: Engine, R: OutputRule<E>, K: Conversion<R::Item>>(engine: &mut E) -> K::Item {
    let after = engine.state();
    engine.backward();
    K::of_state::<E, R>(engine, if R::READS_BEFORE_STEP { engine.state() } else { after })
}

/// A word of `BITS` bits, in the low end of the result.
#[inline(always)]
pub fn next_word<E: Engine, R: OutputRule<E>, const BITS: u32>(engine: &mut E) -> u64 {
    let bits = R::scale_of(engine).piece_bits.min(BITS);
    let mut word = 0;
    for index in 0..BITS >> bits.trailing_zeros() {
        let value = next::<E, R, Values>(engine).into();
        word |= R::scale_of(engine).piece(value, bits) << (index * bits);
    }
    word
}

/// Undoes [`next_word`].
#[inline(always)]
pub fn prev_word<E: Engine, R: OutputRule<E>, const BITS: u32>(engine: &mut E) -> u64 {
    let bits = R::scale_of(engine).piece_bits.min(BITS);
    let mut word = 0;
    for index in (0..BITS >> bits.trailing_zeros()).rev() {
        let value = prev::<E, R, Values>(engine).into();
        word |= R::scale_of(engine).piece(value, bits) << (index * bits);
    }
    word
}

/// Draws a key or undoes one, and runs `sampler` on it. If that panics, the engine goes back to where it was.
#[inline(always)]
pub fn with_key<E: Engine, R: OutputRule<E>, T>(
    engine: &mut E,
    forward: bool,
    sampler: impl FnOnce(&mut SampleRng) -> T,
) -> T {
    struct Undo<F: FnMut()>(F);

    impl<F: FnMut()> Drop for Undo<F> {
        #[inline(always)]
        fn drop(&mut self) {
            self.0();
        }
    }

    #[inline(always)]
    fn key<E: Engine, R: OutputRule<E>>(engine: &mut E, forward: bool) -> u64 {
        if forward { next_word::<E, R, 64>(engine) } else { prev_word::<E, R, 64>(engine) }
    }

    let rng = &mut SampleRng::new(key::<E, R>(engine, forward));
    let undo = Undo(|| _ = key::<E, R>(engine, !forward));
    let sample = sampler(rng);
    core::mem::forget(undo);
    sample
}
