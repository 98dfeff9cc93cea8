//! Whole buffers at once.

use crate::InstructionSet;
use crate::engine::{Engine, LANES};
use crate::glue::drive;
use crate::simd::dispatch;
use crate::{Output, Reversible, draw};

type State<G> = <<G as Reversible>::Engine as Engine>::State;

/// What a buffer holds for each state.
pub trait Reading<O: Output>: Copy + Send + Sync {
    type Item: Send;
    fn read(state: O::State) -> Self::Item;
}

#[derive(Clone, Copy)]
pub struct Values;

impl<O: Output> Reading<O> for Values {
    type Item = O::Value;

    #[inline(always)]
    fn read(state: O::State) -> O::Value {
        O::value(state)
    }
}

#[derive(Clone, Copy)]
pub struct Floats;

impl<O: Output> Reading<O> for Floats {
    type Item = f64;

    #[inline(always)]
    fn read(state: O::State) -> f64 {
        O::float(state)
    }
}

/// Below this length, setting up a block costs more than it saves. Vectors gain least on the widest
/// states, and going back costs a jump.
const fn shortest_block<G: Reversible>(forward: bool) -> usize {
    match (size_of::<State<G>>() >= 16, forward) {
        (false, true) => 24,
        (false, false) => 40,
        (true, _) => 96,
    }
}

#[inline(always)]
pub fn next<G: Reversible, R: Reading<G::Rule>>(generator: &mut G, buffer: &mut [R::Item], _: R) {
    #[inline(never)]
    fn long<G: Reversible, R: Reading<G::Rule>>(generator: &mut G, buffer: &mut [R::Item]) {
        drive(generator, |engine| engine.set_state(blocks::<G, R>(*engine, buffer)));
    }
    if buffer.len() >= const { shortest_block::<G>(true) } {
        return long::<G, R>(generator, buffer);
    }
    drive(generator, |engine| {
        for slot in buffer {
            *slot = draw::next::<G::Rule, _>(engine, R::read);
        }
    });
}

/// Undoes [`next`]. It goes back first and then fills forward, since memory is quicker that way.
#[inline(always)]
pub fn prev<G: Reversible, R: Reading<G::Rule>>(generator: &mut G, buffer: &mut [R::Item], _: R) {
    #[inline(never)]
    fn long<G: Reversible, R: Reading<G::Rule>>(generator: &mut G, buffer: &mut [R::Item]) {
        generator.rewind(buffer.len() as u128);
        blocks::<G, R>(generator.to_engine(), buffer);
    }
    if buffer.len() >= const { shortest_block::<G>(false) } {
        return long::<G, R>(generator, buffer);
    }
    drive(generator, |engine| {
        for slot in buffer.iter_mut().rev() {
            *slot = draw::prev::<G::Rule, _>(engine, R::read);
        }
    });
}

/// Fills forward, and returns the state that this leads to.
#[inline]
pub fn blocks<G: Reversible, R: Reading<G::Rule>>(
    mut engine: G::Engine,
    buffer: &mut [R::Item],
) -> State<G> {
    dispatch(
        buffer,
        #[inline(always)]
        move |mut buffer, set| {
            let table = &engine.table(buffer.len());
            if G::Rule::BEFORE_STEP {
                engine.backward();
            }
            // In a long buffer, a short first block lets all the others start on a cache line.
            let mut length = match buffer.as_ptr().align_offset(64) {
                head @ 1..LANES if buffer.len() > 2 * LANES => head,
                _ => LANES,
            };
            while !buffer.is_empty() {
                let block;
                (block, buffer) = buffer.split_at_mut(length.min(buffer.len()));
                let anchor = &engine.anchor(table, block.len(), set);
                engine.set_state(G::Engine::ahead(
                    table,
                    anchor,
                    block.len() - 1,
                    InstructionSet::Portable,
                ));
                for (slot, lane) in block.iter_mut().zip(0..LANES) {
                    *slot = R::read(G::Engine::ahead(table, anchor, lane, set));
                }
                length = LANES;
            }
            if G::Rule::BEFORE_STEP {
                engine.forward();
            }
            engine.state()
        },
    )
}

/// [`next`], on rayon's threads. Each task jumps to its own start.
#[cfg(feature = "rayon")]
pub fn par_next<G: Reversible, R: Reading<G::Rule>>(
    generator: &mut G,
    buffer: &mut [R::Item],
    reading: R,
) {
    use rayon::prelude::*;

    /// Tens of microseconds of work: enough to pay for waking a thread.
    const TASK: usize = 1 << 16;

    if buffer.len() <= TASK {
        return next(generator, buffer, reading);
    }
    let start = generator.to_engine();
    buffer.par_chunks_mut(TASK).enumerate().for_each(|(task, part)| {
        let mut engine = start;
        engine.advance((task * TASK) as u128);
        blocks::<G, R>(engine, part);
    });
    generator.advance(buffer.len() as u128);
}

/// Undoes [`par_next`].
#[cfg(feature = "rayon")]
pub fn par_prev<G: Reversible, R: Reading<G::Rule>>(
    generator: &mut G,
    buffer: &mut [R::Item],
    reading: R,
) {
    generator.rewind(buffer.len() as u128);
    par_next(&mut generator.clone(), buffer, reading);
}
