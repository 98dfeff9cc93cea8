//! Whole buffers at once, with one step for each item.

use super::reading::Reading;
use super::{Rule, single};
use crate::arithmetic::{InstructionSet, dispatch_up_to};
use crate::engine::{Engine, LANES};
use crate::output::Form;

/// Below this length, setting up a block costs more than it saves. Vectors gain least on the widest
/// states, and going back costs a jump.
const fn shortest_block<E: Engine>(forward: bool) -> usize {
    match (size_of::<E::State>() >= 16, forward) {
        (false, true) => 24,
        (false, false) => 40,
        (true, _) => 96,
    }
}

#[inline(always)]
pub fn next<E: Engine, R: Rule<E>, K: Reading<R::Item>>(engine: &mut E, buffer: &mut [K::Item]) {
    #[inline(never)]
    fn long<E: Engine, R: Rule<E>, K: Reading<R::Item>>(
        engine: E,
        buffer: &mut [K::Item],
    ) -> E::State {
        R::fill_blocks::<K>(engine, buffer)
    }
    if buffer.len() >= const { shortest_block::<E>(true) } {
        return engine.set_state(long::<E, R, K>(engine.clone(), buffer));
    }
    for slot in buffer {
        *slot = single::next::<E, R, K>(engine);
    }
}

/// Undoes [`next`].
#[inline(always)]
pub fn prev<E: Engine, R: Rule<E>, K: Reading<R::Item>>(engine: &mut E, buffer: &mut [K::Item]) {
    if buffer.len() >= const { shortest_block::<E>(false) } {
        return undo(engine, buffer, buffer.len() as u128, next::<E, R, K>);
    }
    for slot in buffer.iter_mut().rev() {
        *slot = single::prev::<E, R, K>(engine);
    }
}

/// Undoes a `fill` that takes `steps` steps. It goes back first and then fills forward, since memory
/// is quicker that way.
#[inline(always)]
pub fn undo<E: Engine, T>(
    engine: &mut E,
    buffer: &mut [T],
    steps: u128,
    fill: impl FnOnce(&mut E, &mut [T]),
) {
    #[inline(never)]
    fn apart<E: Engine, T>(
        mut engine: E,
        buffer: &mut [T],
        steps: u128,
        fill: impl FnOnce(&mut E, &mut [T]),
    ) -> E::State {
        engine.rewind(steps);
        let start = engine.state();
        fill(&mut engine, buffer);
        start
    }
    engine.set_state(apart(engine.clone(), buffer, steps, fill));
}

/// [`Rule::fill_blocks`], for a rule whose numbers are constants.
#[inline]
#[expect(clippy::needless_range_loop, reason = "an iterator would leave a scalar tail")]
pub fn blocks<E: Engine, R: Rule<E>, K: Reading<R::Item>>(
    engine: E,
    buffer: &mut [K::Item],
) -> E::State {
    let limit = engine.orbits().as_ref()[0].modulus().best_set();
    dispatch_up_to(
        limit,
        buffer,
        #[inline(always)]
        move |buffer, set| {
            // A wide state's product and its output are already as long a chain as the processor can
            // overlap, so anything more gets a loop of its own.
            let is_split = size_of::<E::State>() >= 16
                && K::CONVERTS
                && matches!(R::form_of(&engine), Form::Mixed | Form::Bits(_));
            let mut values = [R::Item::default(); LANES];
            walk::<E, R, _>(
                engine,
                buffer,
                set,
                #[inline(always)]
                |engine, table, anchor, block| {
                    let count = block.len().min(LANES);
                    if is_split {
                        for lane in 0..count {
                            values[lane] =
                                R::value_of(engine, engine.ahead(table, anchor, lane, set));
                        }
                        for (slot, &value) in block.iter_mut().zip(&values) {
                            *slot = K::of_value(value.into(), R::scale_of(engine));
                        }
                    } else {
                        for lane in 0..count {
                            block[lane] =
                                K::in_lane::<E, R>(engine, engine.ahead(table, anchor, lane, set));
                        }
                    }
                },
            )
        },
    )
}

/// In a long buffer, a short first block of this length lets all the others start on a cache line.
#[inline(always)]
pub fn head<T>(buffer: &[T]) -> Option<usize> {
    let head = buffer.as_ptr().align_offset(64);
    ((1..LANES).contains(&head) && buffer.len() > 2 * LANES).then_some(head)
}

/// Hands `work` each block of at most [`LANES`] items with its anchor, and returns the state after.
#[inline(always)]
fn walk<E: Engine, R: Rule<E>, T>(
    mut engine: E,
    mut buffer: &mut [T],
    set: InstructionSet,
    mut work: impl FnMut(&E, &E::Table, &E::Anchor, &mut [T]),
) -> E::State {
    let table = &engine.table(buffer.len());
    if R::READS_BEFORE_STEP {
        engine.backward();
    }
    let mut length = head(buffer).unwrap_or(LANES);
    while !buffer.is_empty() {
        let block;
        (block, buffer) = buffer.split_at_mut(length.min(buffer.len()));
        let anchor = &engine.anchor(table, block.len(), set);
        engine.set_state(engine.ahead(table, anchor, block.len() - 1, InstructionSet::Portable));
        work(&engine, table, anchor, block);
        length = LANES;
    }
    if R::READS_BEFORE_STEP {
        engine.forward();
    }
    engine.state()
}
