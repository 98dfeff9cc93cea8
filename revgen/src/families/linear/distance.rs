//! Shanks's giant steps and baby steps. The giants go back from the goal, since a jump costs as much as
//! thousands of steps and so there are few enough to keep. One long walk from the start then meets one.

use super::{Linear, power_of_x};
use crate::arithmetic::{GOLDEN_GAMMA, mix};
use crate::cycle::{DistanceError, LONG_PERIOD, SEARCHES};

const REACH: u64 = SEARCHES[2];
pub const NOT_FOUND: DistanceError = DistanceError::NotWithin { steps: REACH as u128 };

/// With `std` they take 768 KiB, and without, 12 KiB of stack.
const MAX_GIANTS: usize = if cfg!(feature = "std") { 1 << 15 } else { 1 << 9 };

/// A state's key is made of the digests of this many steps after it.
const WINDOW: u64 = u64::BITS as u64;

pub fn between<M: Linear>(from: &M, to: &M, reach: u64) -> Result<u128, DistanceError> {
    let period = from.cycle(1).get();
    let all =
        period.and_then(|period| u64::try_from(period).ok()).filter(|&period| period <= REACH);
    for limit in SEARCHES.into_iter().filter(|&limit| limit <= reach) {
        if let Some(steps) = search(from, to, all.map_or(limit, |all| all.min(limit)), period) {
            return Ok(steps);
        } else if all.is_some_and(|all| all <= limit) {
            return Err(DistanceError::DifferentCycles);
        }
        // A state that is a little behind is a common mistake. On a short cycle it has a distance forward too.
        let is_long = period.is_none_or(|period| period > u128::from(REACH + limit));
        if is_long
            && limit < REACH
            && let Some(steps) = search(to, from, limit, period)
        {
            return Err(DistanceError::Behind { steps });
        }
    }
    Err(NOT_FOUND)
}

/// Takes a step, and rolls it into `key`, which has forgotten the step [`WINDOW`] before.
#[inline(always)]
fn roll<M: Linear>(engine: &mut M, key: u64) -> u64 {
    engine.forward();
    (key << 1).wrapping_add(mix(engine.digest()))
}

/// The least distance, if that is below `limit`.
fn search<M: Linear>(from: &M, to: &M, limit: u64, period: Option<u128>) -> Option<u128> {
    let count = ((limit / (M::APPLY_COST as u64 + WINDOW)).isqrt() as usize).clamp(1, MAX_GIANTS);
    let walk = limit.div_ceil(count as u64);
    let cells = count.next_power_of_two();
    #[cfg(feature = "std")]
    let (giants, filter) = (&mut std::vec![(0, 0); count][..], &mut std::vec![0u64; cells][..]);
    #[cfg(not(feature = "std"))]
    let (giants, filter) = (&mut [(0, 0); MAX_GIANTS][..count], &mut [0u64; MAX_GIANTS][..cells]);
    // One bit for each key spares the walk nearly all its searches.
    let locate = |key: u64| {
        let hash = key.wrapping_mul(GOLDEN_GAMMA);
        ((hash >> 32) as usize & (cells - 1), 1 << (hash >> 58))
    };
    let start = |mut engine: M| ((0..WINDOW).fold(0, |key, _| roll(&mut engine, key)), engine);

    let mut giant = to.clone();
    let mut power = None;
    for (index, slot) in giants.iter_mut().enumerate() {
        if index > 0 {
            giant.apply(power.get_or_insert_with(|| power_of_x(walk.into(), false)));
        }
        let (key, _) = start(giant.clone());
        let (cell, bit) = locate(key);
        (*slot, filter[cell]) = ((key, index as u64), filter[cell] | bit);
    }
    giants.sort_unstable();

    let (mut key, mut walker) = start(from.clone());
    let mut least = None;
    // A state with few bits set keeps one key for many steps, and must not cost a jump for each.
    let mut last_met: Option<(u64, M)> = None;
    for babies in 0..walk {
        let (cell, bit) = locate(key);
        if filter[cell] & bit != 0 {
            let matches = giants[giants.partition_point(|giant| giant.0 < key)..].iter();
            for &(_, index) in matches.take_while(|giant| giant.0 == key) {
                let steps = u128::from(index * walk + babies);
                if least.is_some_and(|least| least <= steps) {
                    break;
                }
                let (_, met) = last_met.take().filter(|met| met.0 == index).unwrap_or_else(|| {
                    let mut giant = to.clone();
                    giant.jump((index * walk).into(), false);
                    (index, start(giant).1)
                });
                if met == walker {
                    least = Some(period.map_or(steps, |period| steps % period));
                }
                last_met = Some((index, met));
            }
            // On a cycle of unknown length, a later meeting could be nearer.
            if least.is_some_and(|least| period.is_some() || least < walk.into() || is_long(from)) {
                break;
            }
        }
        key = roll(&mut walker, key);
    }
    least
}

fn is_long<M: Linear>(engine: &M) -> bool {
    engine.cycle(1) == LONG_PERIOD
}
