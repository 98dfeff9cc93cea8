//! Distances by search in both directions. A counter word tells the distance modulo a power of two, which
//! leaves few candidates to check.

use super::{MAX_SINGLE_STEPS, Nonlinear, NonlinearStep, members};
use crate::arithmetic::odd_inverse;
use crate::cycle::DistanceError;
use crate::families::words::Word;

/// How far a generator with no counter is searched.
pub const SEARCH: u128 = 1 << 26;

/// How many of a counter's laps are tried, where a jump is cheap.
const LAPS: u128 = 256;

/// The possible distances: those whose bits under `mask` are `residue`.
#[derive(Clone, Copy)]
struct Candidates {
    residue: u128,
    mask: u128,
}

pub fn between<D: NonlinearStep<W, K>, W: Word, const K: usize, const N: usize>(
    from: &Nonlinear<D, W, K, N>,
    to: &Nonlinear<D, W, K, N>,
    reach: u64,
) -> Result<u128, DistanceError> {
    if members(D::STRUCTURE.fixed).any(|word| from.words[word] != to.words[word]) {
        return Err(DistanceError::DifferentCycles);
    }
    let ahead = candidates(from, to).ok_or(DistanceError::DifferentCycles)?;
    let behind = Candidates { residue: ahead.residue.wrapping_neg() & ahead.mask, ..ahead };
    let lap = ahead.mask.saturating_add(1);
    let jumps_ahead = Nonlinear::<D, W, K, N>::JUMPS_AHEAD;
    let bound = if jumps_ahead { lap.saturating_mul(LAPS) } else { lap.min(MAX_SINGLE_STEPS) };
    let bound = bound.max(SEARCH);

    let search = |Candidates { residue, .. }, limit: u128, forward| {
        let mut walker = from.clone();
        let mut steps = residue;
        if steps > limit {
            return Ok(None);
        }
        walker.jump(steps, forward);
        let first = walker.words;
        while walker.words != to.words {
            let Some(next) = steps.checked_add(lap).filter(|&next| next <= limit) else {
                return Ok(None);
            };
            walker.jump(lap, forward);
            steps = next;
            if walker.words == first {
                return Err(DistanceError::DifferentCycles);
            }
        }
        Ok(Some(steps))
    };
    // Near states are the usual question, and a long search one way must not delay a quick answer the other way.
    let stages = [1 << 16, 1 << 22, SEARCH, bound];
    for (stage, limit) in stages.into_iter().enumerate().take(3 + usize::from(bound > SEARCH)) {
        if stage > 0 && limit.min(MAX_SINGLE_STEPS) > reach.into() {
            break;
        }
        let limit_ahead = if jumps_ahead { limit.max(ahead.residue) } else { limit };
        if let Some(steps) = search(ahead, limit_ahead, true)? {
            return Ok(steps);
        } else if let Some(steps) = search(behind, limit, false)? {
            return Err(DistanceError::Behind { steps });
        }
    }
    Err(DistanceError::NotWithin { steps: bound })
}

/// From the counter with the longest cycle. There are none if a counter cannot reach its goal.
fn candidates<D: NonlinearStep<W, K>, W: Word, const K: usize, const N: usize>(
    from: &Nonlinear<D, W, K, N>,
    to: &Nonlinear<D, W, K, N>,
) -> Option<Candidates> {
    let increments = from.increments();
    let mut best = Candidates { residue: 0, mask: 0 };
    for word in members(D::STRUCTURE.counters) {
        let increment: u128 = increments[word].into();
        let difference: u128 = to.words[word].minus(from.words[word]).into();
        let zeros = increment.trailing_zeros();
        if difference.trailing_zeros() < zeros {
            return None;
        } else if increment != 0 && W::LARGEST >> zeros > best.mask {
            let mask = W::LARGEST >> zeros;
            let residue = (difference >> zeros).wrapping_mul(odd_inverse(increment >> zeros));
            best = Candidates { residue: residue & mask, mask };
        }
    }
    Some(best)
}
