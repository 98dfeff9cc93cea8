//! How an engine hands a fill's states to the output.

use super::Engine;
use crate::arithmetic::InstructionSet;

/// The states in a block: enough to hide the scalar work between blocks.
pub const LANES: usize = 256;

/// The direction of a fill, and the instruction set that it is compiled for.
#[derive(Clone, Copy)]
pub struct FillMode {
    pub forward: bool,
    /// What it is compiled for.
    pub set: InstructionSet,
}

/// Makes a buffer's items from states. All three ways give the same bits.
pub trait BlockReader<E: Engine> {
    type Item: Copy + Default;

    /// For a scalar loop.
    fn scalar(&self, engine: &E, state: E::State) -> Self::Item;
    /// For the engine's own vector loop.
    fn in_lane(&self, engine: &E, state: E::State) -> Self::Item;
    /// At most [`LANES`] items, in a vector loop. No lane's `state` may wait for another.
    fn block(&mut self, engine: &E, items: &mut [Self::Item], state: impl Fn(usize) -> E::State);
}

/// In a long buffer, a short first block of this length lets all the others start on a cache line.
#[inline(always)]
pub fn unaligned_prefix<T>(buffer: &[T]) -> Option<usize> {
    let length = buffer.as_ptr().align_offset(64);
    ((1..LANES).contains(&length) && buffer.len() > 2 * LANES).then_some(length)
}

/// [`Engine::fill`], by single steps.
#[inline(always)]
pub fn fill_by_steps<E: Engine, R: BlockReader<E>>(
    engine: &mut E,
    buffer: &mut [R::Item],
    mode: FillMode,
    reader: &R,
) {
    let mut local = engine.clone();
    if mode.forward {
        for item in buffer {
            local.forward();
            *item = reader.scalar(&local, local.state());
        }
    } else {
        for item in buffer.iter_mut().rev() {
            *item = reader.scalar(&local, local.state());
            local.backward();
        }
    }
    *engine = local;
}
