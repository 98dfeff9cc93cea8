//! The output function as the draws call it, whether its parameters are constants or come at run time.

use super::conversion::Conversion;
use super::fill;
use crate::arithmetic::Unsigned;
use crate::engine::Engine;
use crate::output::{Output, OutputShape, Scale};

/// An output function that may read its parameters from the engine. Every [`Output`] is one.
#[allow(missing_docs, reason = "each item is that of `Output`, and only some features export it")]
pub trait OutputRule<E: Engine>: Sized {
    type Item: Unsigned;
    const READS_BEFORE_STEP: bool;
    /// The sum of the widths that `Scale::piece_bits` can have.
    const PIECE_BITS: u32;

    fn scale_of(engine: &E) -> &Scale;
    fn shape_of(engine: &E) -> OutputShape;
    fn value_of(engine: &E, state: E::State) -> Self::Item;
    fn float_of(engine: &E, state: E::State) -> f64;
    fn lane_float_of(engine: &E, state: E::State) -> f64;

    /// Fills a buffer of any length forward with SIMD.
    fn fill_blocks<K: Conversion<Self::Item>>(engine: &mut E, buffer: &mut [K::Item]);
}

impl<E: Engine, O: Output<State = E::State>> OutputRule<E> for O {
    type Item = O::Value;
    const READS_BEFORE_STEP: bool = O::BEFORE_STEP;
    const PIECE_BITS: u32 = Scale::new(O::MAX).piece_bits;

    #[inline(always)]
    fn scale_of(_: &E) -> &Scale {
        const { &Scale::new(O::MAX).halved_at(O::GIVES_HIGH_HALF) }
    }

    #[inline(always)]
    fn shape_of(_: &E) -> OutputShape {
        O::SHAPE
    }

    #[inline(always)]
    fn value_of(_: &E, state: E::State) -> O::Value {
        O::value(state)
    }

    #[inline(always)]
    fn float_of(_: &E, state: E::State) -> f64 {
        O::float(state)
    }

    #[inline(always)]
    fn lane_float_of(_: &E, state: E::State) -> f64 {
        O::float_in_lane(state)
    }

    #[inline(always)]
    fn fill_blocks<K: Conversion<O::Value>>(engine: &mut E, buffer: &mut [K::Item]) {
        fill::blocks::<E, O, K>(engine, buffer, true);
    }
}
