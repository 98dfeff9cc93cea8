//! How many steps lie between two states.

mod logarithm;
mod search;

use super::Orbit;
use crate::arithmetic::Modulus;
use crate::cycle::{DistanceError, SEARCHES};

/// All the distances of one map: `steps`, plus any multiple of the cycle's length.
#[derive(Clone, Copy)]
struct Congruence {
    steps: u128,
    /// One less than the cycle's length, or `None` if that is unknown or above 2^128.
    last_index: Option<u128>,
}

impl Congruence {
    const ANY: Self = Self { steps: 0, last_index: Some(0) };

    fn agrees_with(self, other: Self) -> bool {
        let (Some(x), Some(y)) = (self.last_index, other.last_index) else { return true };
        let shared = match x.min(y).checked_add(1) {
            Some(length) => Modulus::above(x.max(y)).gcd(length),
            None => return self.steps == other.steps,
        };
        self.steps % shared == other.steps % shared
    }

    /// The Chinese remainder theorem, for two that agree. `None` if the distance overflows.
    ///
    /// One with no cycle length has a single candidate, which the caller must check.
    fn and(self, other: Self) -> Option<Self> {
        let Some(length) = self.last_index.and_then(|last| last.checked_add(1)) else {
            return Some(self);
        };
        let Some(other_last) = other.last_index else { return Some(other) };
        let cycle = Modulus::above(other_last);
        let shared = cycle.gcd(length);
        let rounds = Modulus::above(cycle.max_multiple(length));
        let gap = cycle.sub(other.steps, cycle.reduce(self.steps)) / shared;
        let count = rounds.mul(gap, rounds.invert(rounds.reduce(length / shared)));
        Some(Self {
            steps: count.checked_mul(length)?.checked_add(self.steps)?,
            last_index: rounds.max().checked_mul(length).and_then(|n| n.checked_add(length - 1)),
        })
    }
}

/// Where the way forward is too hard to find, a state that is a little behind is still named so.
pub fn between(from: &[Orbit], to: &[Orbit]) -> Result<u128, DistanceError> {
    let distance = solve(from, to);
    if distance != Err(DistanceError::TooHard) {
        return distance;
    }
    let returns =
        |&steps: &u128| from.iter().zip(to).all(|(from, to)| to.state_after(steps) == from.state);
    (1..=SEARCHES[0].into())
        .find(returns)
        .map_or(distance, |steps| Err(DistanceError::Behind { steps }))
}

fn solve(from: &[Orbit], to: &[Orbit]) -> Result<u128, DistanceError> {
    let pairs = || from.iter().zip(to);
    if pairs().any(|(from, to)| from.map != to.map) {
        return Err(DistanceError::DifferentIncrements);
    }
    if let ([from], [to]) = (from, to) {
        return Ok(logarithm::solve(from, to.state)?.steps);
    }

    let mut parts = [Congruence::ANY; super::MAX_PARTS];
    // What a candidate that misses would mean.
    let mut failure = DistanceError::TooFar;
    for (index, (from, to)) in pairs().enumerate() {
        let part = match logarithm::solve(from, to.state) {
            // The other parts may still pin the distance down, or prove that there is none.
            Err(DistanceError::TooHard) => {
                failure = DistanceError::TooHard;
                continue;
            }
            result => result?,
        };
        if !parts.iter().all(|earlier| earlier.agrees_with(part)) {
            return Err(DistanceError::DifferentCycles);
        }
        if part.last_index.is_none() {
            failure = DistanceError::TooHard;
        }
        parts[index] = part;
    }
    let joint = parts.into_iter().try_fold(Congruence::ANY, Congruence::and).ok_or(failure)?;
    let arrives = pairs().all(|(from, to)| from.state_after(joint.steps) == to.state);
    if arrives { Ok(joint.steps) } else { Err(failure) }
}
