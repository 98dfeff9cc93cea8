//! The output of a run-time generator, and its fills.
//!
//! A declared generator's fill is one loop, compiled for its own numbers. Here it is two: one for each
//! kind of modulus that makes the values, and one for each kind of range that reads them.

use core::marker::PhantomData;

use super::shared::{Shared, Tables};
use crate::arithmetic::{InstructionSet, Unsigned, dispatch};
use crate::draw::reading::Reading;
use crate::draw::{Rule, fill};
use crate::engine::{Anchor, Definition, Engine, LANES, LaneTable, Lcg, Leaping, Shape};
use crate::output::{Form, Scale};

pub trait RuntimeEngine: Engine<State = u128, Anchor = Anchor> {
    fn tables(&self) -> &Tables;
    fn lanes<'a>(&'a self, table: &'a Self::Table) -> (&'a LaneTable, Shape);
}

impl RuntimeEngine for Lcg<Shared> {
    #[inline(always)]
    fn tables(&self) -> &Tables {
        &self.definition
    }

    #[inline]
    fn lanes(&self, (): &()) -> (&LaneTable, Shape) {
        self.definition.lanes()
    }
}

impl RuntimeEngine for Leaping<Shared> {
    #[inline(always)]
    fn tables(&self) -> &Tables {
        self.position.tables()
    }

    #[inline]
    fn lanes<'a>(&self, table: &'a LaneTable) -> (&'a LaneTable, Shape) {
        (table, Shape::General)
    }
}

/// Some of the state's bits, as a `V`.
pub struct Windowed<V>(PhantomData<V>);

impl<E: RuntimeEngine, V: Unsigned> Rule<E> for Windowed<V> {
    type Item = V;
    const READS_BEFORE_STEP: bool = false;
    const PIECE_BITS: u32 = 127;

    #[inline(always)]
    fn scale_of(engine: &E) -> &Scale {
        &engine.tables().scale
    }

    #[inline(always)]
    fn form_of(engine: &E) -> Form {
        Form::Bits(engine.tables().window)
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

    fn fill_blocks<K: Reading<V>>(engine: E, buffer: &mut [K::Item]) -> u128 {
        match engine.tables().parameters.modulus.word_bits() {
            32 => in_two_loops::<E, V, K, u32>(engine, buffer),
            64 => in_two_loops::<E, V, K, u64>(engine, buffer),
            _ => in_two_loops::<E, V, K, u128>(engine, buffer),
        }
    }
}

fn in_two_loops<E: RuntimeEngine, V: Unsigned, K: Reading<V>, W: Word>(
    engine: E,
    buffer: &mut [K::Item],
) -> u128 {
    #[repr(align(64))]
    struct Values<W>([W; LANES]);

    let Values(values) = &mut Values([W::default(); LANES]);
    fill::walk::<E, Windowed<V>, _>(
        engine,
        buffer,
        InstructionSet::Portable,
        |engine, table, anchor, block| {
            let values = &mut values[..block.len()];
            W::make_values(engine.tables(), engine.lanes(table), *anchor, values);
            read::<V, K, W>(values, engine.tables().scale, block);
        },
    )
}

#[inline(never)]
fn read<V: Unsigned, K: Reading<V>, W: Word>(values: &[W], scale: Scale, block: &mut [K::Item]) {
    dispatch(
        block,
        #[inline(always)]
        move |block, _| {
            for (slot, &value) in block.iter_mut().zip(values) {
                *slot = K::of_value(value.into(), &scale);
            }
        },
    );
}

/// The word that a modulus works in. Its loops are compiled once, here, for all users.
trait Word: Unsigned {
    fn make_values(
        tables: &Tables,
        lanes: (&LaneTable, Shape),
        anchor: Anchor,
        values: &mut [Self],
    );
}

macro_rules! words {
    ($($word:ty),+) => {$(
        impl Word for $word {
            fn make_values(tables: &Tables, (table, shape): (&LaneTable, Shape), anchor: Anchor, values: &mut [Self]) {
                let (low, mask) = (tables.window.low % Self::BITS, tables.window.mask() as Self);
                dispatch(
                    values,
                    #[inline(always)]
                    move |values, set| {
                        tables.parameters.modulus.unswitch::<{ Self::BITS }>(
                            // Unoptimised, the copies would only take up time and stack.
                            #[cfg_attr(not(debug_assertions), inline(always))]
                            |modulus| {
                                macro_rules! as_shape {
                                    ($shape:ident) => {
                                        for (value, lane) in values.iter_mut().zip(0..LANES) {
                                            *value = table.ahead(&anchor, lane, set, Shape::$shape, modulus) as Self >> low & mask;
                                        }
                                    };
                                }
                                match shape {
                                    Shape::General => as_shape!(General),
                                    Shape::Multiplicative => as_shape!(Multiplicative),
                                    Shape::Additive => as_shape!(Additive),
                                }
                            },
                        );
                    },
                );
            }
        }
    )+};
}

words!(u32, u64, u128);
