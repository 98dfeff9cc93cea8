//! How an engine hands a fill's states to the output.

use super::Engine;
use crate::arithmetic::InstructionSet;

/// The states in a block: enough to hide the scalar work between blocks.
pub const LANES: usize = 256;

/// How a fill runs.
#[derive(Clone, Copy)]
pub struct Way {
    pub forward: bool,
    /// What it is compiled for.
    pub set: InstructionSet,
}

/// Makes a buffer's items from states. All three ways give the same bits.
pub trait Reader<E: Engine> {
    type Item: Copy + Default;

    /// For a scalar loop.
    fn alone(&self, engine: &E, state: E::State) -> Self::Item;
    /// For the engine's own vector loop.
    fn in_lane(&self, engine: &E, state: E::State) -> Self::Item;
    /// At most [`LANES`] items, in a vector loop. No lane's `state` may wait for another.
    fn block(&mut self, engine: &E, items: &mut [Self::Item], state: impl Fn(usize) -> E::State);
}

/// In a long buffer, a short first block of this length lets all the others start on a cache line.
#[inline(always)]
pub fn head<T>(buffer: &[T]) -> Option<usize> {
    let head = buffer.as_ptr().align_offset(64);
    ((1..LANES).contains(&head) && buffer.len() > 2 * LANES).then_some(head)
}

/// [`Engine::fill`], by single steps.
#[inline(always)]
pub fn one_by_one<E: Engine, R: Reader<E>>(
    engine: &mut E,
    buffer: &mut [R::Item],
    way: Way,
    reader: &R,
) {
    let mut local = engine.clone();
    if way.forward {
        for item in buffer {
            local.forward();
            *item = reader.alone(&local, local.state());
        }
    } else {
        for item in buffer.iter_mut().rev() {
            *item = reader.alone(&local, local.state());
            local.backward();
        }
    }
    *engine = local;
}
