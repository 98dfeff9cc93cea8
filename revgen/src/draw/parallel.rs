//! Any fill, on rayon's threads. Each task jumps to its own start.

use rayon::prelude::*;

use super::keyed::{self, KeyedDistribution};
use super::{OutputRule, fill};
use crate::engine::Jump;

/// Tens of microseconds of work: enough to pay for waking a thread. It must pay for its jump too.
const TASK: usize = 1 << 16;

/// Does what `fill` does, given the steps that it takes for each item.
pub fn next<E: Jump, T: Send>(
    engine: &mut E,
    buffer: &mut [T],
    steps: u32,
    fill: impl Fn(&mut E, &mut [T]) + Sync,
) {
    let length = TASK.max(2 * E::JUMP_COST);
    if buffer.len() <= length {
        return fill(engine, buffer);
    }
    let start = &*engine;
    buffer.par_chunks_mut(length).enumerate().for_each(|(task, part)| {
        let mut engine = start.clone();
        engine.advance((task * length) as u128 * u128::from(steps));
        fill(&mut engine, part);
    });
    engine.advance(buffer.len() as u128 * u128::from(steps));
}

/// Undoes [`next`].
pub fn prev<E: Jump, T: Send>(
    engine: &mut E,
    buffer: &mut [T],
    steps: u32,
    fill: impl Fn(&mut E, &mut [T]) + Sync,
) {
    let all = buffer.len() as u128 * u128::from(steps);
    fill::undo(engine, buffer, all, |engine, buffer| next(engine, buffer, steps, fill));
}

/// [`next`], for a fill of samples.
pub fn next_keyed<E: Jump, R: OutputRule<E>, S: KeyedDistribution>(
    engine: &mut E,
    buffer: &mut [S::Item],
    distribution: S,
) {
    let steps = R::scale_of(engine).steps_per_key();
    next(engine, buffer, steps, |engine, part| keyed::next::<E, R, S>(engine, part, distribution));
}

/// Undoes [`next_keyed`].
pub fn prev_keyed<E: Jump, R: OutputRule<E>, S: KeyedDistribution>(
    engine: &mut E,
    buffer: &mut [S::Item],
    distribution: S,
) {
    let steps = R::scale_of(engine).steps_per_key();
    prev(engine, buffer, steps, |engine, part| keyed::next::<E, R, S>(engine, part, distribution));
}
