//! Trying every state of a modulus up to 2^32.
//!
//! As the state sought counts up, the state that a clue is about goes up by the clue's multiplier. So
//! each clue is a counter, whose fill gives it for a block of candidates at once.

use core::ops::ControlFlow;
use std::vec::Vec;

use super::clue::{Clue, Space, Test};
use super::{Progress, RecoverError};
use crate::arithmetic::{Modulus, dispatch};
use crate::engine::{Anchor, LANES, LaneTable, Shape};

/// The clues are tried on whole blocks until they tell this much. Few candidates are left by then.
const SIEVED_BITS: f64 = 7.5;

/// Both kinds of test, as ((bits − `least`) · `factor`, rotated) ≤ `limit`. For a residue that is
/// Granlund and Montgomery's test of divisibility.
struct Sieve {
    counter: LaneTable,
    shift: u32,
    least: u32,
    factor: u32,
    rotation: u32,
    limit: u32,
}

impl Sieve {
    fn new(clue: &Clue, space: &Space) -> Self {
        let counter = LaneTable::counting(clue.map.mul, &space.modulus);
        let (shift, least, stride, span) = match &clue.test {
            Test::Within(range) => (0, *range.start(), 1, range.end() - range.start()),
            &Test::Residue { of, is } => {
                (space.window.low, is, of, u128::from(u32::MAX).saturating_sub(is))
            }
        };
        let (stride, span) = u32::try_from(stride).map_or((1, 0), |stride| (stride, span as u32));
        let rotation = stride.trailing_zeros();
        let factor = Modulus::above(u32::MAX.into()).invert((stride >> rotation).into()) as u32;
        Self { counter, shift, least: least as u32, factor, rotation, limit: span / stride }
    }
}

/// Calls `visit` with every state that passes the first clues.
pub fn sweep(
    space: &Space,
    clues: &[Clue],
    progress: &mut Progress,
    visit: &mut dyn FnMut(u128) -> Result<(), RecoverError>,
) -> Result<(), RecoverError> {
    /// Blocks between reports: some hundredths of a second.
    const STRETCH: u128 = 1 << 16;

    let (mut sieves, mut told) = (Vec::new(), 0.0);
    for clue in clues.iter().take(16) {
        if told < SIEVED_BITS {
            sieves.push(Sieve::new(clue, space));
            told += clue.bits;
        }
    }
    let (max, mut survivors) = (space.modulus.max(), Vec::new());
    for from in (0..=max).step_by(STRETCH as usize * LANES) {
        if let ControlFlow::Break(()) = progress(from as f64 / (max + 1) as f64) {
            return Err(RecoverError::Stopped);
        }
        let blocks = STRETCH.min((max - from) / LANES as u128 + 1);
        sift(space, clues, &sieves, from, blocks as u32, &mut survivors);
        survivors
            .drain(..)
            .map(u128::from)
            .filter(|&state| state <= max)
            .try_for_each(&mut *visit)?;
    }
    Ok(())
}

fn sift(
    space: &Space,
    clues: &[Clue],
    sieves: &[Sieve],
    from: u128,
    blocks: u32,
    survivors: &mut Vec<u32>,
) {
    let mask = space.mask() as u32;
    // A lane is one step or more ahead of its anchor.
    let before = space.modulus.sub(from, 1);
    let mut anchors = Vec::from_iter(
        clues[..sieves.len()].iter().map(|clue| clue.map.apply(before, &space.modulus)),
    );
    dispatch(
        survivors,
        #[inline(always)]
        |survivors, set| {
            space.modulus.unswitch::<u32>(
                #[cfg_attr(not(debug_assertions), inline(always))]
                |modulus| {
                    for block in 0..blocks {
                        let mut alive = [u32::MAX; LANES];
                        for (sieve, state) in sieves.iter().zip(&mut anchors) {
                            let anchor = Anchor::new(*state, *state, Shape::Additive, modulus);
                            let ahead = |lane| {
                                sieve.counter.ahead(&anchor, lane, set, Shape::Additive, modulus)
                            };
                            for (alive, lane) in alive.iter_mut().zip(0..LANES) {
                                let bits = (ahead(lane) as u32 & mask) >> (sieve.shift % 32);
                                let quotient =
                                    bits.wrapping_sub(sieve.least).wrapping_mul(sieve.factor);
                                *alive &= if quotient.rotate_right(sieve.rotation) <= sieve.limit {
                                    u32::MAX
                                } else {
                                    0
                                };
                            }
                            *state = ahead(LANES - 1);
                        }
                        for (group, alive) in (0..).zip(alive.as_chunks::<32>().0) {
                            let mut bits =
                                (0..32).fold(0, |bits, lane| bits | alive[lane] & 1 << lane);
                            while bits != 0 {
                                survivors.push(
                                    from as u32
                                        + block * LANES as u32
                                        + group * 32
                                        + u32::trailing_zeros(bits),
                                );
                                bits &= bits - 1;
                            }
                        }
                    }
                },
            );
        },
    );
}
