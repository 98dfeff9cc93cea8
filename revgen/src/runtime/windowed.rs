//! The output of a run-time generator, and its fills.
//!
//! A declared generator's fill is one loop, compiled for its own numbers. Here it is two: one for each
//! kind of modulus that makes the values, and one for each kind of range that reads them. [`power_of_two`] is the exception.

use core::any::Any;
use core::marker::PhantomData;

use super::power_of_two;
use super::shared::{Shared, Tables};
use super::values::{Lanes, Word};
use crate::arithmetic::{Unsigned, dispatch};
use crate::draw::OutputRule;
use crate::draw::conversion::Conversion;
use crate::engine::{LANES, unaligned_prefix};
use crate::families::lcg::{Definition, LaneFormula, LaneTable, Lcg, LcgEngine, Strided};
use crate::output::{OutputShape, Scale};

/// A run-time LCG or its strided stream, either of which has the shared tables.
pub trait RuntimeEngine: LcgEngine<State = u128> {
    fn tables(&self) -> &Tables;
    fn lanes<'a>(&'a self, table: &'a Self::Table) -> (&'a LaneTable, LaneFormula);
}

impl RuntimeEngine for Lcg<Shared> {
    #[inline(always)]
    fn tables(&self) -> &Tables {
        &self.definition
    }

    #[inline]
    fn lanes(&self, (): &()) -> (&LaneTable, LaneFormula) {
        self.definition.lanes()
    }
}

impl RuntimeEngine for Strided<Shared> {
    #[inline(always)]
    fn tables(&self) -> &Tables {
        self.position.tables()
    }

    #[inline]
    fn lanes<'a>(&self, table: &'a LaneTable) -> (&'a LaneTable, LaneFormula) {
        (table, LaneFormula::General)
    }
}

/// Some of the state's bits, as a `V`.
pub struct Windowed<V>(PhantomData<V>);

impl<E: RuntimeEngine, V: Unsigned> OutputRule<E> for Windowed<V> {
    type Item = V;
    const READS_BEFORE_STEP: bool = false;
    const PIECE_BITS: u32 = 127;

    #[inline(always)]
    fn scale_of(engine: &E) -> &Scale {
        &engine.tables().scale
    }

    #[inline(always)]
    fn shape_of(engine: &E) -> OutputShape {
        OutputShape::Bits(engine.tables().window)
    }

    #[inline(always)]
    fn value_of(engine: &E, state: u128) -> V {
        let window = engine.tables().window;
        V::truncate(state >> window.low & window.mask())
    }

    #[inline]
    fn float_of(engine: &E, state: u128) -> f64 {
        Self::scale_of(engine).float(Self::value_of(engine, state).into())
    }

    fn lane_float_of(engine: &E, state: u128) -> f64 {
        Self::float_of(engine, state)
    }

    fn fill_blocks<K: Conversion<V>>(engine: &mut E, buffer: &mut [K::Item]) {
        let table = &engine.table(buffer.len());
        let tables = engine.tables();
        let (table, shape) = engine.lanes(table);
        let lanes = Lanes { tables, table, shape, map: engine.orbits().as_ref()[0].map };
        let modulus = &tables.parameters.modulus;
        let words =
            (modulus.is_power_of_two(), modulus.word_bits(), tables.scale.range.word_bits());
        let fill = match words {
            (true, 32, _) => power_of_two::fill::<u32, u32, V, K>,
            (true, 64, 32) => power_of_two::fill::<u64, u32, V, K>,
            (true, 64, _) if const { V::LARGEST >> 32 != 0 } => {
                power_of_two::fill::<u64, u64, V, K>
            }
            (.., 32) => in_two_loops::<V, K, u32>,
            (.., 64) if const { V::LARGEST >> 32 != 0 } => in_two_loops::<V, K, u64>,
            _ if const { V::LARGEST >> 64 != 0 } => in_two_loops::<V, K, u128>,
            _ => unreachable!("`V` holds every value"),
        };
        let state = fill(lanes, engine.state(), buffer);
        engine.set_state(state);
    }
}

fn in_two_loops<V: Unsigned, K: Conversion<V>, W: Word>(
    lanes: Lanes,
    mut state: u128,
    buffer: &mut [K::Item],
) -> u128 {
    /// Enough values to pay for choosing the loops.
    const STRETCH: usize = 4 * LANES;

    #[repr(align(64))]
    struct Values<W>([W; STRETCH]);

    let Values(values) = &mut Values([W::default(); STRETCH]);
    let (unaligned_prefix, rest) = buffer.split_at_mut(unaligned_prefix(buffer).unwrap_or(0));
    for stretch in unaligned_prefix.chunks_mut(STRETCH).chain(rest.chunks_mut(STRETCH)) {
        // Only raw values have the type of the words, and they need no reading.
        let whole = stretch.first_chunk_mut::<STRETCH>().map(|whole| whole as &mut dyn Any);
        if let Some(whole) = whole.and_then(<dyn Any>::downcast_mut::<[W; STRETCH]>) {
            state = W::make(lanes, state, whole);
        } else {
            state = W::make(lanes, state, &mut values[..stretch.len()]);
            read::<V, K, W>(values, &lanes.tables.scale, stretch);
        }
    }
    state
}

#[inline(never)]
fn read<V: Unsigned, K: Conversion<V>, W: Word>(
    values: &[W],
    scale: &Scale,
    block: &mut [K::Item],
) {
    if const { K::CONVERTS && size_of::<W>() == 4 } && scale.is_minstd {
        return dispatch(
            block,
            #[inline(always)]
            move |block, _| {
                for (slot, &value) in block.iter_mut().zip(values) {
                    *slot = K::of_value(value.into(), const { &Scale::new((1 << 31) - 2) });
                }
            },
        );
    }
    dispatch(
        block,
        #[inline(always)]
        move |block, _| {
            scale.unswitch::<W>(
                #[cfg_attr(not(debug_assertions), inline(always))]
                |scale| {
                    for (slot, &value) in block.iter_mut().zip(values) {
                        *slot = K::of_value(value.into(), scale);
                    }
                },
            );
        },
    );
}
