//! Fills from jumped lanes: each lane of a vector steps through its own stripe of the buffer.

use super::{Linear, power_of_x};
use crate::arithmetic::InstructionSet;
use crate::engine::{BlockReader, Family, FillMode, fill_by_steps};

pub const WIDTH: usize = 8;
/// The steps that a lane takes while its state is in registers.
const DEPTH: usize = 4;

/// A vector that lies across two pages is many times slower to store.
#[repr(align(64))]
struct Aligned<T>(T);

/// An engine that is small enough to have a copy in each lane.
pub trait Lanes: Linear {
    /// The copies, word by word, as vectors hold them.
    type Columns: Copy;
    const BLANK: Self::Columns;
    /// A power of two, long enough to pay for the jumps. 0 if lanes would not gain.
    const STRIPE: usize;

    /// The states that are 0, 1, 2 and more stripes on, from here or else from a whole round back.
    fn spread(&self, forward: bool) -> Self::Columns;
    fn gather(columns: &Self::Columns, lane: usize) -> Self;
    fn scatter(&self, columns: &mut Self::Columns, lane: usize);
}

/// The shortest buffer that fills in lanes.
pub const fn shortest(stripe: usize) -> usize {
    if stripe == 0 { usize::MAX } else { WIDTH * stripe }
}

/// [`Lanes::spread`], for any stripe.
#[inline(never)]
fn spread<M: Lanes>(engine: &M, stripe: usize, forward: bool) -> M::Columns {
    let power = power_of_x(stripe as u128, forward);
    let mut engine = engine.clone();
    let mut columns = M::BLANK;
    for count in 0..WIDTH {
        if count > 0 || !forward {
            engine.apply(&power);
        }
        engine.scatter(&mut columns, if forward { count } else { WIDTH - 1 - count });
    }
    columns
}

#[inline(always)]
pub fn fill<M: Lanes, R: BlockReader<M>>(
    engine: &mut M,
    mut buffer: &mut [R::Item],
    mode: FillMode,
    reader: R,
) {
    if const { M::STRIPE > 0 } && (mode.set != InstructionSet::Portable || M::FAMILY == Family::Mrg)
    {
        while buffer.len() >= WIDTH * M::STRIPE {
            // Stripes of their own length take longer to reach, which a few rounds pay for.
            let is_long = buffer.len() >= 6 * WIDTH * M::STRIPE;
            let stripe = if is_long { buffer.len() / (WIDTH * DEPTH) * DEPTH } else { M::STRIPE };
            let round;
            if mode.forward {
                (round, buffer) = buffer.split_at_mut(WIDTH * stripe);
            } else {
                (buffer, round) = buffer.split_at_mut(buffer.len() - WIDTH * stripe);
            }
            let columns = if is_long {
                spread(engine, stripe, mode.forward)
            } else {
                engine.spread(mode.forward)
            };
            let Aligned(columns) = &mut Aligned(columns);
            let Aligned(tile) = &mut Aligned([[R::Item::default(); DEPTH]; WIDTH]);
            let start = M::gather(columns, 0);
            for place in (0..stripe).step_by(DEPTH) {
                for (lane, items) in tile.iter_mut().enumerate() {
                    let mut one = M::gather(columns, lane);
                    for item in items {
                        one.forward();
                        *item = reader.in_lane(&one, one.state());
                    }
                    one.scatter(columns, lane);
                }
                // Left to itself, the compiler would merge the loops, and keep both scalar.
                for (lane, items) in core::hint::black_box(&*tile).iter().enumerate() {
                    round[lane * stripe + place..][..DEPTH].copy_from_slice(items);
                }
            }
            *engine = if mode.forward { M::gather(columns, WIDTH - 1) } else { start };
        }
    }
    fill_by_steps(engine, buffer, mode, &reader);
}
