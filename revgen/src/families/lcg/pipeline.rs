//! A fill in which scalar units take the steps, while vector units compute the outputs of earlier ones.
//!
//! It is for AVX2 and a state of 128 bits whose multiplier has 64, as `Pcg64Dxsm`'s has. A scalar step then
//! takes two products, and a vector lane ten.

use super::{Definition, Lcg};
use crate::arithmetic::{InstructionSet, Unsigned, in_scalar_register};
use crate::engine::{BlockReader, Engine, FillMode, Jump, fill_by_steps};

/// The words in a vector.
const WIDTH: usize = 4;
/// The rounds from storing a state to reading it. A vector cannot be loaded from scalar stores that are still under way.
const DELAY: usize = 4;

/// Successive states, as two vectors hold them.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Columns {
    low: [u64; WIDTH],
    high: [u64; WIDTH],
}

impl Columns {
    /// Takes the next states of `engine`.
    #[inline(always)]
    fn refill<N: Definition>(&mut self, engine: &mut Lcg<N>) {
        for lane in 0..WIDTH {
            engine.forward();
            self.low[lane] = in_scalar_register(engine.state as u64);
            self.high[lane] = in_scalar_register((engine.state >> 64) as u64);
            engine.state = self.state(lane);
        }
    }

    #[inline(always)]
    fn state(&self, lane: usize) -> u128 {
        u128::from(self.high[lane]) << 64 | u128::from(self.low[lane])
    }
}

/// Each half of the buffer has its own copy of the engine, so that neither waits for the other's products.
#[inline(always)]
pub fn fill<N: Definition, R: BlockReader<Lcg<N>>>(
    engine: &mut Lcg<N>,
    buffer: &mut [R::Item],
    reader: &R,
) {
    let length = buffer.len() / (2 * WIDTH) * WIDTH;
    let (first, rest) = buffer.split_at_mut(length);
    let (second, rest) = rest.split_at_mut(length);
    let mut copies = [engine.clone(), engine.clone()];
    engine.advance(length as u128);
    copies[1].state = engine.state;
    engine.advance(length as u128);

    let mut queue = [[Columns::default(); 2]; DELAY];
    for columns in &mut queue {
        columns[0].refill(&mut copies[0]);
        columns[1].refill(&mut copies[1]);
    }
    let rounds = first.as_chunks_mut::<WIDTH>().0.iter_mut().zip(second.as_chunks_mut().0);
    for (round, (first, second)) in rounds.enumerate() {
        for (half, items) in [first, second].into_iter().enumerate() {
            let columns = &mut queue[round % DELAY][half];
            let states = *columns;
            for (lane, item) in items.iter_mut().enumerate() {
                *item = reader.in_lane(engine, N::Packed::truncate(states.state(lane)));
            }
            columns.refill(&mut copies[half]);
        }
    }
    fill_by_steps(engine, rest, FillMode { forward: true, set: InstructionSet::Avx2 }, reader);
}
