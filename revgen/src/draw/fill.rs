//! Whole buffers at once, with one step for each item.

use core::marker::PhantomData;

use super::conversion::Conversion;
use super::{OutputRule, single};
use crate::arithmetic::{InstructionSet, dispatch_up_to};
use crate::engine::{BlockReader, Engine, FillMode, Jump, LANES, outlined};
use crate::output::OutputShape;

#[inline(always)]
pub fn next<E: Engine, R: OutputRule<E>, K: Conversion<R::Item>>(
    engine: &mut E,
    buffer: &mut [K::Item],
) {
    if buffer.len() >= E::SHORTEST_FILL[0] {
        return outlined(engine, buffer, R::fill_blocks::<K>);
    }
    for slot in buffer {
        *slot = single::next::<E, R, K>(engine);
    }
}

/// Undoes [`next`].
#[inline(always)]
pub fn prev<E: Jump, R: OutputRule<E>, K: Conversion<R::Item>>(
    engine: &mut E,
    buffer: &mut [K::Item],
) {
    if buffer.len() >= E::SHORTEST_FILL[1] {
        if const { E::FILLS_BACKWARD } {
            return outlined(engine, buffer, |engine, buffer| {
                blocks::<E, R, K>(engine, buffer, false)
            });
        }
        return undo(engine, buffer, buffer.len() as u128, next::<E, R, K>);
    }
    for slot in buffer.iter_mut().rev() {
        *slot = single::prev::<E, R, K>(engine);
    }
}

/// A fill or its undoing, with no loop for short buffers, for a caller that compiles it for many generators.
#[cfg(feature = "recover")]
#[inline(always)]
pub fn fill_either_way<E: Jump, R: OutputRule<E>, K: Conversion<R::Item>>(
    engine: &mut E,
    buffer: &mut [K::Item],
    forward: bool,
) {
    if const { E::FILLS_BACKWARD } {
        return blocks::<E, R, K>(engine, buffer, forward);
    }
    let mut copy;
    let start = if forward {
        engine
    } else {
        engine.rewind(buffer.len() as u128);
        copy = engine.clone();
        &mut copy
    };
    R::fill_blocks::<K>(start, buffer);
}

/// Undoes a `fill` that takes `steps` steps. It goes back first and then fills forward, which
/// is quickest where a jump costs little.
#[inline(always)]
pub fn undo<E: Jump, T>(
    engine: &mut E,
    buffer: &mut [T],
    steps: u128,
    fill: impl FnOnce(&mut E, &mut [T]),
) {
    outlined(engine, buffer, move |engine, buffer| {
        engine.rewind(steps);
        fill(&mut engine.clone(), buffer);
    });
}

/// [`OutputRule::fill_blocks`] for a rule whose numbers are constants, or else its undoing.
#[inline]
pub fn blocks<E: Engine, R: OutputRule<E>, K: Conversion<R::Item>>(
    engine: &mut E,
    buffer: &mut [K::Item],
    forward: bool,
) {
    if R::READS_BEFORE_STEP {
        engine.backward();
    }
    dispatch_up_to(
        engine.best_set(),
        buffer,
        #[inline(always)]
        |buffer, set| {
            let values = &mut [R::Item::default(); LANES];
            engine.fill(
                buffer,
                FillMode { forward, set },
                RuleReader::<E, R, K> { values, set, conversion: PhantomData },
            );
        },
    );
    if R::READS_BEFORE_STEP {
        engine.forward();
    }
}

/// Reads states by the rule `R`, as `K`.
struct RuleReader<'a, E: Engine, R: OutputRule<E>, K> {
    values: &'a mut [R::Item; LANES],
    set: InstructionSet,
    conversion: PhantomData<K>,
}

impl<E: Engine, R: OutputRule<E>, K: Conversion<R::Item>> BlockReader<E>
    for RuleReader<'_, E, R, K>
{
    type Item = K::Item;

    #[inline(always)]
    fn scalar(&self, engine: &E, state: E::State) -> K::Item {
        K::of_state::<E, R>(engine, state)
    }

    #[inline(always)]
    fn in_lane(&self, engine: &E, state: E::State) -> K::Item {
        K::in_lane::<E, R>(engine, state)
    }

    #[inline(always)]
    #[expect(clippy::needless_range_loop, reason = "an iterator would leave a scalar tail")]
    fn block(&mut self, engine: &E, items: &mut [K::Item], state: impl Fn(usize) -> E::State) {
        let count = items.len().min(LANES);
        // A wide state's product and its output are already as long a chain as the processor can
        // overlap, so anything more gets a loop of its own.
        let is_wide = size_of::<E::State>() >= 16;
        // SSE2 takes as long over two products of 32 bits as over four, and a loop of floats would give it two.
        let is_narrow = cfg!(target_arch = "x86_64")
            && size_of::<E::State>() == 4
            && self.set == InstructionSet::Portable;
        if (is_wide || is_narrow)
            && K::CONVERTS
            && matches!(R::shape_of(engine), OutputShape::Mixed | OutputShape::Bits(_))
        {
            for lane in 0..count {
                self.values[lane] = R::value_of(engine, state(lane));
            }
            for (item, &value) in items.iter_mut().zip(&*self.values) {
                *item = K::of_value(value.into(), R::scale_of(engine));
            }
        } else {
            for lane in 0..count {
                items[lane] = self.in_lane(engine, state(lane));
            }
        }
    }
}
