//! An LCG's map and state as plain data, and the length of the cycle that they lie on.

use super::Parameters;
use crate::arithmetic::{Affine, Modulus};
use crate::cycle::{Period, joint_period, period_above};
use crate::engine::RecoveryModel;

/// An affine map and a state, as plain data, for periods, distances and saving.
#[derive(Clone, Copy)]
pub struct Orbit<'a> {
    pub parameters: &'a Parameters,
    /// The primes that divide the declared period, smallest first.
    pub primes: &'a [u128],
    /// A power of the declared step, so the declared period is a multiple of its own.
    pub map: Affine,
    pub state: u128,
}

impl Orbit<'_> {
    pub(crate) fn modulus(&self) -> &Modulus {
        &self.parameters.modulus
    }

    /// What the next step adds to the state.
    pub(crate) fn movement(&self) -> u128 {
        self.modulus().sub(self.map.apply(self.state, self.modulus()), self.state)
    }

    pub(crate) fn state_after(&self, steps: u128) -> u128 {
        self.map.power(steps, self.modulus()).apply(self.state, self.modulus())
    }

    /// One less than the length of this state's cycle, if that is known.
    pub(crate) fn last_index(&self) -> Option<u128> {
        let modulus = self.modulus();
        if modulus.is_power_of_two() {
            let mut map = self.map;
            let mut last = 0;
            while map.apply(self.state, modulus) != self.state {
                map = map.then(map, modulus);
                last = last << 1 | 1;
            }
            return Some(last);
        }
        let mut length = self.parameters.period.get()?;
        for &prime in self.primes {
            while length % prime == 0 && self.state_after(length / prime) == self.state {
                length /= prime;
            }
        }
        Some(length - 1)
    }
}

pub fn period_of(orbits: &[Orbit]) -> Period {
    let periods = orbits.iter().map(|orbit| period_above(orbit.last_index()));
    periods.fold(period_above(Some(0)), |joint, next| joint_period(&[joint, next]))
}

pub fn recovery_model(orbit: Option<&Orbit>) -> RecoveryModel {
    orbit.map_or(RecoveryModel::Opaque, |orbit| RecoveryModel::Affine {
        modulus: *orbit.modulus(),
        map: orbit.map,
        state: orbit.state,
    })
}
