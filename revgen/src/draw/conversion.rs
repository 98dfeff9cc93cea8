//! Converts an output to what a call returns: the value, a float, or some bytes of a word.

use super::OutputRule;
use crate::arithmetic::Unsigned;
use crate::engine::Engine;
use crate::output::{OutputShape, Scale};

/// Turns an output into an item of a buffer. Its three functions give the same bits.
pub trait Conversion<V: Unsigned> {
    type Item: Copy + Default + Send + 'static;
    /// Whether it does more with a value than move its bits.
    const CONVERTS: bool = false;

    /// For vector lanes, if the output's float is the default one.
    fn of_value(value: u128, scale: &Scale) -> Self::Item;

    /// For vector lanes.
    #[inline(always)]
    fn in_lane<E: Engine, R: OutputRule<E, Item = V>>(engine: &E, state: E::State) -> Self::Item {
        Self::of_value(R::value_of(engine, state).into(), R::scale_of(engine))
    }

    /// For a single call.
    #[inline(always)]
    fn of_state<E: Engine, R: OutputRule<E, Item = V>>(engine: &E, state: E::State) -> Self::Item {
        Self::in_lane::<E, R>(engine, state)
    }
}

/// The conversion of `next`, which leaves a value as it is.
pub struct Values;

impl<V: Unsigned> Conversion<V> for Values {
    type Item = V;

    #[inline(always)]
    fn of_value(value: u128, _: &Scale) -> V {
        V::truncate(value)
    }
}

/// The conversion of `next_f64`.
pub struct Floats;

impl<V: Unsigned> Conversion<V> for Floats {
    type Item = f64;
    const CONVERTS: bool = true;

    #[inline(always)]
    fn of_value(value: u128, scale: &Scale) -> f64 {
        scale.float_in_lane(value)
    }

    #[inline(always)]
    fn in_lane<E: Engine, R: OutputRule<E, Item = V>>(engine: &E, state: E::State) -> f64 {
        R::lane_float_of(engine, state)
    }

    #[inline(always)]
    fn of_state<E: Engine, R: OutputRule<E, Item = V>>(engine: &E, state: E::State) -> f64 {
        R::float_of(engine, state)
    }
}

/// The conversion of `next_f32`.
pub struct Singles;

impl<V: Unsigned> Conversion<V> for Singles {
    type Item = f32;
    const CONVERTS: bool = true;

    #[inline(always)]
    fn of_value(value: u128, scale: &Scale) -> f32 {
        scale.single_of_value(value)
    }

    #[inline(always)]
    fn in_lane<E: Engine, R: OutputRule<E, Item = V>>(engine: &E, state: E::State) -> f32 {
        let scale = R::scale_of(engine);
        match R::shape_of(engine) {
            OutputShape::Unknown => scale.single_in_lane(R::lane_float_of(engine, state)),
            _ => scale.single_of_value(R::value_of(engine, state).into()),
        }
    }

    #[inline(always)]
    fn of_state<E: Engine, R: OutputRule<E, Item = V>>(engine: &E, state: E::State) -> f32 {
        R::scale_of(engine).single(R::float_of(engine, state))
    }
}

/// The piece that a step gives to a word, in `N` bytes.
pub struct Pieces<const N: usize>;

impl<V: Unsigned, const N: usize> Conversion<V> for Pieces<N>
where
    [u8; N]: Default,
{
    type Item = [u8; N];

    #[inline(always)]
    fn of_value(value: u128, scale: &Scale) -> [u8; N] {
        let bits = if N == 1 { scale.piece_bits } else { 8 * N as u32 };
        let piece = scale.piece(value, bits);
        let mut bytes = [0; N];
        match N {
            1 => bytes[0] = piece as u8,
            2 => bytes.copy_from_slice(&(piece as u16).to_le_bytes()),
            4 => bytes.copy_from_slice(&(piece as u32).to_le_bytes()),
            _ => bytes.copy_from_slice(&piece.to_le_bytes()),
        }
        bytes
    }
}
